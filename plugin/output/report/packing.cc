#include "plugin/output/report/packing.h"

#include "plugin/input/text/base64.h"
#include "plugin/input/text/words.h"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace gusset::report {
namespace {

/// `bits_of` gives the bits of a value, of which the lowest `width` bytes are kept.
template <typename Value, typename Bits>
Json pack(const char *type, unsigned int width, const std::vector<Value> &values,
          const Bits &bits_of) {
  std::vector<unsigned char> bytes;
  bytes.reserve(values.size() * width);
  for (const Value value : values) {
    const std::uint32_t bits = bits_of(value);
    for (unsigned int byte = 0; byte < width; ++byte)
      bytes.push_back(bits >> 8 * byte & 0xff);
  }
  return {{"type", type}, {"data", to_base64(bytes)}};
}

} // namespace

Json pack_reals(const std::vector<double> &values) {
  return pack("f32", 4, values, [](double value) {
    const auto single = static_cast<float>(value);
    std::uint32_t bits = 0;
    std::memcpy(&bits, &single, sizeof(bits));
    return bits;
  });
}

Json pack_indices(const std::vector<unsigned int> &values) {
  const unsigned int largest = values.empty() ? 0 : *std::max_element(values.begin(), values.end());
  const unsigned int width = largest <= 0xff ? 1 : largest <= 0xffff ? 2 : 4;
  const std::string type = "u" + std::to_string(8 * width);
  return pack(type.c_str(), width, values, [](unsigned int value) { return value; });
}

Json pack_coarsely(const std::vector<double> &values) {
  double largest = 0;
  for (const double value : values)
    largest = std::max(largest, std::abs(value));
  const double scale = largest > 0 ? largest / 32767 : 1;
  Json packed = pack("i16", 2, values, [&](double value) { return std::lrint(value / scale); });
  packed["scale"] = scale;
  return packed;
}

std::vector<double> unpack(const Json &packed) {
  static const std::map<std::string, unsigned int> widths{
      {"u8", 1}, {"u16", 2}, {"u32", 4}, {"i16", 2}, {"f32", 4}};
  const std::string type = packed.at("type");
  const unsigned int width = widths.at(type);
  const double scale = packed.value("scale", 1.);
  const auto decoded = from_base64(packed.at("data").get_ref<const std::string &>());
  if (!decoded)
    throw std::out_of_range("an array is not in base 64");
  const std::vector<unsigned char> &bytes = *decoded;
  std::vector<double> values(bytes.size() / width);
  for (std::size_t i = 0; i < values.size(); ++i) {
    std::uint32_t bits = 0;
    for (unsigned int byte = 0; byte < width; ++byte)
      bits |= std::uint32_t{bytes[i * width + byte]} << 8 * byte;
    float single = 0;
    std::memcpy(&single, &bits, sizeof(single));
    values[i] = type[0] == 'u'   ? bits
                : type[0] == 'i' ? scale * static_cast<std::int16_t>(bits)
                                 : single;
  }
  return values;
}

std::string plain_text(const std::string &text) {
  std::string plain = printable(text);
  if (std::all_of(plain.begin(), plain.end(), [](unsigned char byte) { return byte < 0x80; }))
    return plain;
  plain = Json::parse(Json(plain).dump(-1, ' ', false, Json::error_handler_t::replace));
  for (const char *forbidden : {"\uFFFE", "\uFFFF"})
    for (std::size_t at = 0; (at = plain.find(forbidden, at)) != std::string::npos;)
      plain.replace(at, 3, "\uFFFD");
  return plain;
}

} // namespace gusset::report
