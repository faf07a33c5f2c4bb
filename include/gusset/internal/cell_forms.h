#pragma once

#include "gusset/internal/cell_data.h"
#include "gusset/mechanics/form_options.h"

#include <array>
#include <memory>
#include <string>

namespace gusset::forms {
class CompiledForms;
}

/// Internal: the part of `CellForms` that does not depend on the user's dimension.
namespace gusset::internal {

/// A degree of freedom of a Lagrange element.
struct SupportPoint {
  unsigned int component;
  std::array<double, 3> point; ///< On the reference cell
};

/// The forms of a file, compiled and loaded. Misuse throws `std::invalid_argument`.
class LoadedForms {
public:
  struct Coefficient {
    unsigned int place; ///< In `CellData::coefficients`
    std::size_t n_components;
    std::vector<SupportPoint> dofs;
  };

  /// Throws `InputError`, also for another dimension.
  LoadedForms(const std::string &path, unsigned int dim, const forms::Options &options);

  std::size_t n_coefficients() const;
  Coefficient coefficient(const std::string &name) const;

  std::size_t n_arguments(const std::string &form) const;

  /// For each degree of freedom of a form's argument, its index among `dofs`.
  std::vector<unsigned int> match(const std::string &form, unsigned int argument,
                                  const std::vector<SupportPoint> &dofs) const;

  std::vector<double> tensor(const std::string &form, const forms::CellData &cell) const;

  /// The derivative of `tensor` as a coefficient rises by one everywhere.
  std::vector<double> derivative(const std::string &form, const forms::CellData &cell,
                                 const Coefficient &by) const;

private:
  std::shared_ptr<const forms::CompiledForms> compiled;
};

} // namespace gusset::internal
