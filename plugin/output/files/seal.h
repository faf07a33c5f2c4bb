#pragma once

#include "plugin/output/files/output_folder.h"

#include <string_view>

namespace gusset {

/// People edit the models and the code that Gusset writes. So such a file ends in a comment with a
/// checksum, which tells later whether it still holds nothing but Gusset's work.
enum class Seal { none, intact, broken };

/// `comment` starts a comment in the file's format.
void write_sealed(std::ostream &out, std::string_view comment, const Writer &write);

Seal seal_of(const std::filesystem::path &path);

/// As `replace_file`, with a seal. Unless `is_forced`, it throws `InputError` where that would lose
/// anything but an intact sealed file.
void replace_sealed_file(const std::filesystem::path &path, std::string_view comment,
                         bool is_forced, const Writer &write);

} // namespace gusset
