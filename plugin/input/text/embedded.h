#pragma once

#include <map>
#include <string_view>

namespace gusset {

/// The files that are built into the library, by their paths from `plugin/`.
const std::map<std::string_view, std::string_view> &embedded_files();

} // namespace gusset
