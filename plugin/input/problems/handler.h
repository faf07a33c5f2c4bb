#pragma once

#include "plugin/input/problems/parameter.h"

#include <iosfwd>
#include <memory>

namespace dealii {
class ParameterHandler;
}

namespace gusset {

/// Declares a subsection below the handler's present one. Parsing then sets its variables.
void declare(dealii::ParameterHandler &handler, const Subsection &subsection);

/// A `ParameterHandler` of Gusset's own, behind a header that compiles fast.
class Handler {
public:
  explicit Handler(const std::vector<Subsection> &subsections);
  Handler(const Handler &) = delete;
  Handler &operator=(const Handler &) = delete;
  ~Handler();

  /// Throws `std::invalid_argument` for a bad value.
  void set(const std::string &subsection, const std::string &key, const std::string &value);

  /// Writes a parameter file of all entries, with their descriptions.
  void print(std::ostream &out) const;

private:
  std::unique_ptr<dealii::ParameterHandler> handler;
};

} // namespace gusset
