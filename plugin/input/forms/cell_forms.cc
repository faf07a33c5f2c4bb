#include "gusset/internal/cell_forms.h"

#include "elements/forms/jit/compiled_forms.h"
#include "plugin/input/forms/form_file.h"

#include <fmt/format.h>

#include <cmath>

namespace gusset::internal {

namespace {

/// Support points of the same element agree to rounding, on a reference cell of size one.
constexpr double same_point = 1e-10;

forms::CompiledForms load_forms(const std::string &path, unsigned int dim,
                                const forms::Options &options) {
  forms::FormFile file = read_form_file(TextFile(path));
  if (file.dim != dim)
    throw InputError(
        {path}, fmt::format("the forms have dimension {}, and the mesh has {}", file.dim, dim));
  return in_form_file(path, [&] { return forms::CompiledForms(std::move(file), options); });
}

std::vector<SupportPoint> support_points(const forms::Function &function) {
  std::vector<SupportPoint> dofs;
  for (unsigned int c = 0; c < function.components.size(); ++c) {
    if (function.components[c].family == forms::Basis::Family::hermite)
      throw std::invalid_argument(
          fmt::format("CellForms: '{}' is a Hermite function, which has slopes", function.name));
    for (const forms::Point &point : function.components[c].nodes())
      dofs.push_back({c, point});
  }
  return dofs;
}

} // namespace

LoadedForms::LoadedForms(const std::string &path, unsigned int dim, const forms::Options &options)
    : compiled(std::make_shared<const forms::CompiledForms>(load_forms(path, dim, options))) {}

std::size_t LoadedForms::n_coefficients() const {
  return compiled->file().coefficients.size();
}

LoadedForms::Coefficient LoadedForms::coefficient(const std::string &name) const {
  for (const unsigned int id : compiled->file().coefficients)
    if (const forms::Function &function = compiled->file().functions[id]; function.name == name)
      return {function.place, function.components.size(), support_points(function)};
  throw std::invalid_argument("CellForms: the file has no coefficient '" + name + "'");
}

std::size_t LoadedForms::n_arguments(const std::string &form) const {
  return compiled->form(form).arguments.size();
}

std::vector<double> LoadedForms::tensor(const std::string &form,
                                        const forms::CellData &cell) const {
  return compiled->tensor(form, cell);
}

std::vector<double> LoadedForms::derivative(const std::string &form, const forms::CellData &cell,
                                            const Coefficient &by) const {
  return compiled->derivative(form, cell, by.place, std::vector(by.dofs.size(), 1.));
}

std::vector<unsigned int> LoadedForms::match(const std::string &form, unsigned int argument,
                                             const std::vector<SupportPoint> &dofs) const {
  const forms::Function &function =
      compiled->file().functions[compiled->form(form).arguments.at(argument)];
  std::vector<unsigned int> indices;
  for (const SupportPoint &own : support_points(function)) {
    const bool uniform = function.components[own.component].degree == 0;
    const auto found = std::find_if(dofs.begin(), dofs.end(), [&](const SupportPoint &dof) {
      return dof.component == own.component &&
             (uniform || std::hypot(dof.point[0] - own.point[0], dof.point[1] - own.point[1],
                                    dof.point[2] - own.point[2]) < same_point);
    });
    if (found == dofs.end() || dofs.size() != function.n_dofs())
      throw std::invalid_argument(fmt::format(
          "CellForms: the finite element is not that of '{}' in the form file", function.name));
    indices.push_back(found - dofs.begin());
  }
  return indices;
}

} // namespace gusset::internal
