#include "plugin/input/forms/form_file.h"

namespace gusset {

forms::FormFile read_form_file(const TextFile &text) {
  // One line beyond the limit is enough for the reader to refuse the file.
  std::vector<std::string> lines;
  for (std::size_t bytes = 0; lines.size() < text.n_lines() && bytes <= forms::limits::file_bytes;)
    bytes += lines.emplace_back(text.line(lines.size() + 1)).size() + 1;
  return in_form_file(text.name, [&] { return forms::read_forms(lines); });
}

} // namespace gusset
