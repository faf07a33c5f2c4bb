#pragma once

#include <optional>
#include <string>
#include <vector>

namespace gusset {

/// deal.II's own, behind a header that compiles fast.
std::string to_base64(const std::vector<unsigned char> &bytes);

/// Empty unless the text is whole groups of four letters, of which only the last may be padded.
std::optional<std::vector<unsigned char>> from_base64(const std::string &text);

} // namespace gusset
