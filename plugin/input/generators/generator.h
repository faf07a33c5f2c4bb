#pragma once

#include "gusset/model/model.h"
#include "gusset/registry.h"
#include "plugin/input/problems/parameter.h"

#include <memory>
#include <stdexcept>

namespace gusset {

/// Makes a regular model from a few numbers. Its defaults are in newtons, metres and kilograms.
class Generator {
public:
  virtual ~Generator() = default;

  /// Ties its options to its members.
  virtual void declare(Subsection &options) = 0;

  /// Throws `std::invalid_argument` for options that contradict each other.
  virtual Model generate() const = 0;

  /// Where the model falls short of what it stands for.
  virtual std::vector<std::string> warnings() const { return {}; }

protected:
  static constexpr double tiny = 1e-100;
  static constexpr double huge = 1e100;

  void declare_material(Subsection &options);

  /// A model with `material`, for about that many members. Refuses more than the limit.
  Model start_model(const std::string &title, bool planar, double n_members) const;

  static unsigned int add_node(Model &model, const Triple &position);
  static Member &add_member(Model &model, unsigned int from, unsigned int to, const char *element,
                            unsigned int section = 0);

  Material material{"steel", 210e9, 0, 7850};
  double poisson = 0.3;
};

using GeneratorFactory = std::unique_ptr<Generator> (*)();

template <typename Kind>
std::unique_ptr<Generator> make_generator() {
  return std::make_unique<Kind>();
}

} // namespace gusset
