#pragma once

#include "gusset/sizing/input_error.h"

#include <functional>
#include <set>
#include <string_view>

namespace gusset {

/// A file's text as lines of UTF-8, however it was saved.
///
/// It follows a byte-order mark, knows UTF-16 without one, and takes what is not valid UTF-8 for
/// Windows-1252. Any line end will do. Typographic blanks and minus signs become plain ones.
class TextFile {
public:
  /// Both throw `InputError`.
  explicit TextFile(const std::string &path);
  TextFile(std::string name, std::string bytes);

  std::size_t n_lines() const { return starts.size() - 1; }

  /// Lines count from 1.
  std::string_view line(std::size_t number) const {
    return std::string_view(text).substr(starts[number - 1],
                                         starts[number] - starts[number - 1] - 1);
  }

  Location at(std::size_t line) const { return {name, line}; }

  std::string name;

private:
  std::string text;
  std::vector<std::size_t> starts;
};

/// The bytes of a file. Throws `InputError`.
std::string read_bytes(const std::string &path);

/// Runs `work`, and returns the paths of the files that it has read on this thread.
std::set<std::string> files_read_by(const std::function<void()> &work);

/// `path` as it is if absolute, and else beside the file `anchor`. Backslashes may separate
/// folders.
std::string path_beside(const std::string &anchor, std::string path);

} // namespace gusset
