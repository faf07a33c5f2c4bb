#include "plugin/input/text/base64.h"

#include <deal.II/base/utilities.h>

namespace gusset {

std::string to_base64(const std::vector<unsigned char> &bytes) {
  return dealii::Utilities::encode_base64(bytes);
}

std::optional<std::vector<unsigned char>> from_base64(const std::string &text) {
  const std::size_t n_letters = text.find_last_not_of('=') + 1;
  if (text.size() % 4 != 0 || text.size() - n_letters > 2 || text.find('=') < n_letters)
    return std::nullopt;
  try {
    return dealii::Utilities::decode_base64(text);
  } catch (const std::exception &) {
    return std::nullopt;
  }
}

} // namespace gusset
