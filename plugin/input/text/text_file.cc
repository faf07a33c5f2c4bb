#include "plugin/input/text/text_file.h"

#include "plugin/input/text/encoding.h"
#include "plugin/input/text/input_limits.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <optional>
#include <utility>

namespace gusset {
namespace {

thread_local std::optional<std::set<std::string>> files_read;

} // namespace

std::set<std::string> files_read_by(const std::function<void()> &work) {
  files_read.emplace();
  try {
    work();
  } catch (...) {
    files_read.reset();
    throw;
  }
  return *std::exchange(files_read, std::nullopt);
}

std::string read_bytes(const std::string &path) {
  std::ifstream in(path, std::ios::binary);
  if (!in)
    throw InputError({path}, fmt::format("cannot be read: {}", std::strerror(errno)));
  std::error_code error;
  if (std::filesystem::is_directory(path, error))
    throw InputError({path}, "is a folder, not a file");
  if (files_read)
    files_read->insert(path);

  const std::uintmax_t size = std::filesystem::file_size(path, error);
  bool too_large = !error && size > input_limits::file_bytes;
  std::string bytes;
  std::array<char, 1 << 16> block{};
  while (!too_large && (in.read(block.data(), block.size()) || in.gcount() > 0)) {
    bytes.append(block.data(), in.gcount());
    too_large = bytes.size() > input_limits::file_bytes;
  }
  if (too_large)
    throw InputError({path}, fmt::format("is larger than {} GiB", input_limits::file_bytes >> 30));
  if (in.bad())
    throw InputError({path}, fmt::format("cannot be read: {}", std::strerror(errno)));
  return bytes;
}

std::string path_beside(const std::string &anchor, std::string path) {
  const std::filesystem::path folder = std::filesystem::path(anchor).parent_path();
  if (std::error_code error; !std::filesystem::exists(folder / path, error))
    std::replace(path.begin(), path.end(), '\\', '/');
  return folder / path;
}

TextFile::TextFile(const std::string &path) : TextFile(path, read_bytes(path)) {}

TextFile::TextFile(std::string file_name, std::string bytes)
    : name(std::move(file_name)), text(plain_text(name, std::move(bytes))), starts{0} {
  if (!text.empty() && text.back() != '\n')
    text += '\n';
  while (starts.back() < text.size()) {
    const std::size_t next = text.find('\n', starts.back()) + 1;
    if (next - starts.back() > input_limits::line_bytes)
      throw InputError(at(starts.size()), fmt::format("the line is longer than {} MiB",
                                                      input_limits::line_bytes >> 20));
    starts.push_back(next);
  }
}

} // namespace gusset
