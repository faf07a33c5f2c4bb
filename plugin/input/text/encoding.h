#pragma once

#include <string>

namespace gusset {

/// The bytes of the file `name` as `TextFile` takes them: in UTF-8, and with line feeds for line
/// ends. Lines may have any length. Throws `InputError`.
std::string plain_text(const std::string &name, std::string bytes);

} // namespace gusset
