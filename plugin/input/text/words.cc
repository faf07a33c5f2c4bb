#include "plugin/input/text/words.h"

#include <fmt/format.h>
#include <unicode/bytestream.h>
#include <unicode/normalizer2.h>

#include <algorithm>
#include <numeric>
#include <stdexcept>

namespace gusset {
namespace {

char lower_letter(char c) {
  return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
}

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t replaced =
          diagonal + (lower_letter(letter) == lower_letter(b[j - 1]) ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

/// In one of Unicode's normal forms.
std::string normalized(std::string_view name, const icu::Normalizer2 *(*form)(UErrorCode &)) {
  UErrorCode status = U_ZERO_ERROR;
  std::string result;
  icu::StringByteSink<std::string> sink(&result);
  if (const icu::Normalizer2 *normalizer = form(status))
    normalizer->normalizeUTF8(0, {name.data(), static_cast<std::int32_t>(name.size())}, sink,
                              nullptr, status);
  if (U_FAILURE(status) != 0)
    throw std::runtime_error(u_errorName(status));
  return result;
}

std::string folded(std::string_view name) {
  return normalized(name, icu::Normalizer2::getNFKCCasefoldInstance);
}

/// For two names that fold alike.
const char *difference_between(std::string_view a, std::string_view b) {
  return normalized(a, icu::Normalizer2::getNFKCInstance) ==
                 normalized(b, icu::Normalizer2::getNFKCInstance)
             ? "how an accent or a letter is encoded"
             : "letter case";
}

} // namespace

std::string_view trimmed(std::string_view text) {
  const auto blank = [](char c) { return c == ' ' || c == '\t'; };
  while (!text.empty() && blank(text.front()))
    text.remove_prefix(1);
  while (!text.empty() && blank(text.back()))
    text.remove_suffix(1);
  return text;
}

std::string lower_case(std::string_view text) {
  std::string result(text);
  std::transform(result.begin(), result.end(), result.begin(), lower_letter);
  return result;
}

bool same_word(std::string_view a, std::string_view b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [](char x, char y) { return lower_letter(x) == lower_letter(y); });
}

std::vector<std::string_view> split(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> parts;
  while (!text.empty()) {
    const std::size_t end = std::min(text.find_first_of(separators), text.size());
    if (const std::string_view part = trimmed(text.substr(0, end)); !part.empty())
      parts.push_back(part);
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return parts;
}

std::string printable(std::string_view text) {
  std::string result(text);
  std::replace_if(
      result.begin(), result.end(), [](unsigned char c) { return c < 0x20 || c == 0x7f; }, ' ');
  return result;
}

std::string in_quotes(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 60);
  while (length > 0 && length < text.size() && (text[length] & 0xc0) == 0x80)
    --length;
  return "'" + printable(text.substr(0, length)) + (length < text.size() ? "...'" : "'");
}

std::string suggestion(std::string_view word, const std::vector<std::string> &known) {
  const std::string plain = folded(word);
  for (const std::string &candidate : known)
    if (!same_word(candidate, word) && folded(candidate) == plain)
      return fmt::format("; did you mean {}? They differ only in {}", in_quotes(candidate),
                         difference_between(word, candidate));

  const std::string *nearest = nullptr;
  std::size_t least = 1 + (word.size() + 1) / 3;
  for (const std::string &candidate : known)
    if (word.size() < 100 && candidate.size() < 100)
      if (const std::size_t distance = edit_distance(word, candidate); distance < least) {
        least = distance;
        nearest = &candidate;
      }
  if (nearest != nullptr && (least < word.size() || known.size() > 30))
    return "; did you mean " + in_quotes(*nearest) + "?";
  if (known.empty() || known.size() > 30)
    return "";
  return printable(fmt::format("; there are: {}", fmt::join(known, ", ")));
}

std::string SimilarNames::add(const std::string &name) {
  if (name.empty() || !known.insert(name).second)
    return "";
  const auto [entry, is_new] = by_folded.try_emplace(folded(name), name);
  return is_new ? ""
                : fmt::format("{} and {} differ only in {}", in_quotes(entry->second),
                              in_quotes(name), difference_between(entry->second, name));
}

} // namespace gusset
