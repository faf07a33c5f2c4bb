#include "plugin/input/text/encoding.h"

#include "gusset/sizing/input_error.h"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <tuple>

namespace gusset {
namespace {

using namespace std::string_view_literals;

/// The text in UTF-8, as far as it is valid in `encoding`, and whether that is all of it.
std::pair<std::string, bool> convert(std::string_view bytes, const char *encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1)
    throw std::runtime_error(fmt::format("this system cannot convert from {}", encoding));
  std::string text(3 * bytes.size(), '\0');
  char *in = const_cast<char *>(bytes.data());
  char *out = text.data();
  std::size_t n_in = bytes.size();
  std::size_t n_out = text.size();
  iconv(converter, &in, &n_in, &out, &n_out);
  iconv_close(converter);
  text.resize(text.size() - n_out);
  return {std::move(text), n_in == 0};
}

bool is_ascii(std::string_view bytes) {
  return std::all_of(bytes.begin(), bytes.end(), [](unsigned char c) { return c > 0 && c < 0x80; });
}

std::string decode(const std::string &name, std::string_view bytes) {
  constexpr std::array<std::pair<std::string_view, const char *>, 5> marks{
      {{"\xff\xfe\0\0"sv, "UTF-32LE"},
       {"\0\0\xfe\xff"sv, "UTF-32BE"},
       {"\xff\xfe"sv, "UTF-16LE"},
       {"\xfe\xff"sv, "UTF-16BE"},
       {"\xef\xbb\xbf"sv, "UTF-8"}}};
  const char *encoding = nullptr;
  for (const auto &[mark, marked] : marks)
    if (encoding == nullptr && bytes.substr(0, mark.size()) == mark) {
      encoding = marked;
      bytes.remove_prefix(mark.size());
    }
  // With no mark, UTF-16 shows by its many zero bytes. A stray one is damage.
  if (const std::string_view head = bytes.substr(0, 256);
      encoding == nullptr && std::count(head.begin(), head.end(), '\0') > 3)
    encoding = head.find('\0') % 2 == 0 ? "UTF-16BE" : "UTF-16LE";

  auto [text, whole] = convert(bytes, encoding != nullptr ? encoding : "UTF-8");
  // Five bytes have no meaning in Windows-1252, and Latin-1 takes any.
  for (const char *legacy : {"WINDOWS-1252", "ISO-8859-1"})
    if (!whole && encoding == nullptr)
      std::tie(text, whole) = convert(bytes, legacy);
  if (!whole)
    throw InputError(
        {name, 1 + static_cast<std::size_t>(std::count(text.begin(), text.end(), '\n'))},
        fmt::format("this is not valid {} text", encoding));
  return text;
}

void replace_typography(std::string &text) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 6> replacements{
      {{"\u2212", "-"},
       {"\u00a0", " "},
       {"\u202f", " "},
       {"\u2009", " "},
       {"\ufeff", ""},
       {"\u200b", ""}}};
  std::size_t kept = 0;
  for (std::size_t i = 0; i < text.size();) {
    const auto *const match =
        std::find_if(replacements.begin(), replacements.end(), [&](const auto &pair) {
          return (text[i] & 0x80) != 0 && text.compare(i, pair.first.size(), pair.first) == 0;
        });
    if (match == replacements.end()) {
      text[kept++] = text[i++];
      continue;
    }
    kept += match->second.copy(&text[kept], match->second.size());
    i += match->first.size();
  }
  text.resize(kept);
}

} // namespace

std::string plain_text(const std::string &name, std::string bytes) {
  std::string text = std::move(bytes);
  if (text.compare(0, 4, "PK\3\4") == 0 || text.compare(0, 4, "\xd0\xcf\x11\xe0") == 0)
    throw InputError({name}, "is a workbook or an archive; save it as CSV or plain text");
  if (!is_ascii(text)) {
    text = decode(name, text);
    replace_typography(text);
  }
  if (!text.empty() && text.back() == '\x1a') // The end-of-file mark of DOS
    text.pop_back();

  std::size_t kept = 0;
  std::size_t line = 1;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\0')
      throw InputError({name, line}, "holds a zero byte, so it is not a text file");
    if (text[i] == '\r' && text.compare(i, 3, "\r\r\n") == 0)
      ++i;
    if (text[i] == '\r' && text[i + 1] == '\n')
      ++i;
    text[kept++] = text[i] == '\r' ? '\n' : text[i];
    line += text[kept - 1] == '\n' ? 1 : 0;
  }
  text.resize(kept);
  return text;
}

} // namespace gusset
