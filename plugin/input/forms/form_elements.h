#pragma once

#include "gusset/sizing/files.h"

namespace gusset {

/// The file of an element that `form_element` has named, or nothing for any other element.
std::string form_file_of(const std::string &element);

/// The name of an element as the file `model_path` holds it: a form is named relative to that file.
std::string element_cell(const std::string &element, const std::string &model_path);

/// The element that a cell such as `foundation.form:k=4e7` of the file `model_path` names, or
/// nothing if the cell names no form. Throws as `form_element` does.
std::string named_form_element(const std::string &cell, const std::string &model_path);

} // namespace gusset
