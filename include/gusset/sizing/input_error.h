#pragma once

#include <stdexcept>
#include <string>
#include <vector>

namespace gusset {

/// A place in an input. Line 0 stands for the whole file.
struct Location {
  std::string file;     ///< Its path
  std::size_t line = 0; ///< From 1

  /// "file:line: cause"
  std::string describe(const std::string &cause) const {
    return file + (line > 0 ? ":" + std::to_string(line) : "") + ": " + cause;
  }
};

/// Bad input, or a file that cannot be read or written.
class InputError : public std::runtime_error {
public:
  /// The message is "file:line: cause".
  InputError(const Location &location, const std::string &cause)
      : std::runtime_error(location.describe(cause)) {}
};

} // namespace gusset
