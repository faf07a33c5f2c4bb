#pragma once

#include <string>
#include <string_view>
#include <unordered_map>
#include <unordered_set>
#include <vector>

namespace gusset {

std::string_view trimmed(std::string_view text);
std::string lower_case(std::string_view text);

/// Compares without regard to the case of ASCII letters.
bool same_word(std::string_view a, std::string_view b);

/// The trimmed, non-empty parts between any of the separators.
std::vector<std::string_view> split(std::string_view text, std::string_view separators);

/// A user's text in quotes for a message: shortened, and with no control characters.
std::string in_quotes(std::string_view text);

/// A user's text with blanks for control characters, which could steer a terminal or end a line.
std::string printable(std::string_view text);

/// "; did you mean 'x'?" if a known word is near, or else a list of them if that is short.
std::string suggestion(std::string_view word, const std::vector<std::string> &known);

/// Finds names that differ only in letter case, in any script, or in how an accent is encoded.
class SimilarNames {
public:
  /// "'a' and 'A' differ only in letter case" if a new name is like an earlier one. Else empty.
  std::string add(const std::string &name);

private:
  std::unordered_set<std::string> known;
  std::unordered_map<std::string, std::string> by_folded;
};

} // namespace gusset
