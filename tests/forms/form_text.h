#pragma once

#include "plugin/input/forms/form_file.h"

namespace gusset::test {

inline forms::FormFile forms_of(const std::string &text) {
  return read_form_file({"test.form", text});
}

/// Three lines that declare `element`, the test function v and the trial function u.
inline std::string declare(const std::string &element) {
  return "element = " + element + "\nv = TestFunction(element)\nu = TrialFunction(element)\n";
}

inline std::string lagrange(const std::string &shape, unsigned int degree,
                            const std::string &kind = "Finite") {
  return kind + "Element('Lagrange', '" + shape + "', " + std::to_string(degree) + ")";
}

} // namespace gusset::test
