#pragma once

#include "elements/forms/code/generate.h"
#include "gusset/internal/cell_data.h"

#include <memory>

namespace gusset::forms {

/// The forms of a file, compiled just in time and loaded. Misuse throws `std::invalid_argument`.
class CompiledForms {
public:
  /// Throws `FormError`.
  explicit CompiledForms(FormFile given, const Options &options = {});

  /// The sum of the form's integrals over the cell and its facets. The last index runs fastest.
  std::vector<double> tensor(const std::string &form, const CellData &cell) const;

  /// The derivative of `tensor` as the coefficient at that place changes by `change`.
  std::vector<double> derivative(const std::string &form, const CellData &cell,
                                 unsigned int coefficient, const std::vector<double> &change) const;

  const Form &form(const std::string &name) const;

  const FormFile &file() const { return forms; }
  const std::string &library_path() const { return path; }

private:
  using Pointer = void (*)(double *, const double *const *, const double *, const double *,
                           unsigned int);

  std::vector<double> sum(const std::string &name, const CellData &cell,
                          std::optional<unsigned int> by, const double *change) const;

  FormFile forms;
  bool has_derivatives;
  std::vector<Kernel> kernels;
  std::map<std::string, std::set<unsigned int>> needed; ///< The coefficients of each form
  std::string path;
  std::shared_ptr<void> library;
  const Pointer *pointers = nullptr; ///< One for each kernel
};

} // namespace gusset::forms
