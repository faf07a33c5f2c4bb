#pragma once

#include "elements/forms/form.h"
#include "plugin/input/text/text_file.h"

namespace gusset {

/// Runs `work` and returns its result. A `FormError` becomes an `InputError` in the file `path`.
template <typename Work>
auto in_form_file(const std::string &path, const Work &work) {
  try {
    return work();
  } catch (const forms::FormError &error) {
    throw InputError({path, error.line}, error.what());
  }
}

/// Throws `InputError`.
forms::FormFile read_form_file(const TextFile &text);

} // namespace gusset
