#include "plugin/input/meshes/packed_array.h"

#include "plugin/input/text/base64.h"
#include "plugin/input/text/input_limits.h"

#include <zlib.h>

#include <algorithm>
#include <cctype>

namespace gusset {
namespace {

class Unpacker {
public:
  Unpacker(std::string_view packed, const ArrayPacking &packing, const Location &place)
      : packed(packed), packing(packing), place(place) {}

  std::string unpack() {
    if (!packing.is_compressed)
      return take(size());
    const std::size_t n_blocks = size();
    const std::size_t full_size = size();
    const std::size_t last_size = size(); // 0 if the last block is full
    std::vector<std::size_t> packed_sizes;
    while (packed_sizes.size() < n_blocks)
      packed_sizes.push_back(size());
    std::string bytes;
    for (std::size_t b = 0; b < n_blocks; ++b)
      expand(take(packed_sizes[b]), b + 1 == n_blocks && last_size > 0 ? last_size : full_size,
             bytes);
    return bytes;
  }

private:
  std::size_t size() {
    const std::string bytes = take(packing.header_type.size);
    Scanner in(place, bytes);
    in.encoding = packing.byte_order;
    return in.integer(packing.header_type, "a size of the array", 0, input_limits::file_bytes);
  }

  std::string take(std::size_t n) {
    while (packing.is_base64 && decoded.size() < n)
      decode_group();
    std::string bytes(packing.is_base64 ? std::string_view(decoded).substr(0, n)
                                        : packed.substr(0, n));
    if (bytes.size() < n)
      throw InputError(place, "the data of this array end too soon");
    if (packing.is_base64)
      decoded.erase(0, n);
    else
      packed.remove_prefix(n);
    return bytes;
  }

  /// Some writers encode the sizes apart from the data, so any group of letters may be padded.
  void decode_group() {
    std::string letters(4, ' ');
    for (std::size_t n = 0; n < letters.size(); packed.remove_prefix(1)) {
      if (packed.empty())
        throw InputError(place, "the data of this array end too soon");
      letters[n] = packed.front();
      n += std::isspace(static_cast<unsigned char>(letters[n])) != 0 ? 0 : 1;
    }
    const auto bytes = from_base64(letters);
    if (!bytes)
      throw InputError(place, "the data of this array are not valid base64");
    decoded.append(bytes->begin(), bytes->end());
  }

  void expand(const std::string &block, std::size_t n, std::string &bytes) const {
    const std::size_t greatest_ratio = 1032; // Of the deflate method
    const std::size_t start = bytes.size();
    if (n > greatest_ratio * block.size() || start + n > input_limits::file_bytes)
      throw InputError(place, "the compressed data of this array claim too large a size");
    bytes.resize(start + n);
    uLongf n_expanded = n;
    if (uncompress(reinterpret_cast<Bytef *>(&bytes[start]), &n_expanded,
                   reinterpret_cast<const Bytef *>(block.data()), block.size()) != Z_OK ||
        n_expanded != n)
      throw InputError(place, "the compressed data of this array are damaged");
  }

  std::string_view packed;
  const ArrayPacking &packing;
  const Location &place;
  std::string decoded;
};

} // namespace

std::string unpack_array(std::string_view packed, const ArrayPacking &packing,
                         const Location &place) {
  return Unpacker(packed, packing, place).unpack();
}

} // namespace gusset
