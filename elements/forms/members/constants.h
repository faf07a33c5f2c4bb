#pragma once

#include "elements/forms/form.h"
#include "gusset/mechanics/cell.h"

namespace gusset::forms {

/// The values of a member form's constants. Those that are named as a section property, or as E, G
/// or density, come from the member. The others are given.
class Constants {
public:
  /// `file` must outlive this. Throws `std::invalid_argument` unless just the others are given.
  Constants(const FormFile &file, const std::map<std::string, double> &given);

  /// Throws `InvalidModel` if the member lacks a property, or if the value is not finite.
  Dual evaluate(const Polynomial &polynomial, const Cell &cell,
                const SectionProperties &section) const;

private:
  struct Source {
    Dual SectionProperties::*of_section = nullptr;
    double Material::*of_material = nullptr;
    double given = 0;
  };

  struct Evaluation;

  const FormFile &file;
  std::vector<Source> sources; ///< By function
};

} // namespace gusset::forms
