#pragma once

#include "elements/forms/code/source_text.h"
#include "elements/forms/form.h"
#include "elements/forms/reference_tensor.h"
#include "gusset/mechanics/form_options.h"

namespace gusset::forms {

/// Keeps the code of a file, and the time to write it, within `limits`.
class Budget {
public:
  /// Counts `numbers` that each take `cost` operations. Throws `FormError` once it is too much.
  void spend(double numbers, double cost = 1);

private:
  double n_numbers = 0;
  double n_operations = 0;
};

/// An integral over a cell or a facet, pulled back to the reference cell.
struct ReferenceIntegral {
  /// Derivatives are by reference coordinates here.
  struct Term {
    Monomial arguments;    ///< One factor for each, in their order
    Monomial coefficients; ///< Those that vary over the cell
    Expression geometry;   ///< All that does not
  };

  ReferenceIntegral(const FormFile &file, const Form &form, const Polynomial &integrand,
                    bool boundary, const Options &options, Budget &budget);

  Shapes shapes(const Factor &factor) const {
    return {file.functions[factor.function].components[factor.component], factor.derivative};
  }

  /// The first degree of freedom of a factor's component.
  unsigned int offset(const Factor &factor) const {
    return file.functions[factor.function].offset(factor.component);
  }

  const FormFile &file;
  std::vector<unsigned int> extents; ///< Of the element tensor
  std::size_t size = 1;              ///< Their product
  std::vector<Term> terms;
  std::vector<Rule> rules; ///< The cell's, or one for each facet
};

/// The array that holds a function's degrees of freedom in the code. A user's name gets a prefix,
/// so that it cannot be a keyword, a macro or another variable.
std::string array_name(const FormFile &file, unsigned int function);

/// Both write the statements that set the element tensor A.
void write_contraction(const ReferenceIntegral &integral, SourceText &out, Budget &budget);
void write_quadrature(const ReferenceIntegral &integral, SourceText &out, Budget &budget);

} // namespace gusset::forms
