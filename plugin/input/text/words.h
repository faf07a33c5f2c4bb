#pragma once

#include <string>
#include <string_view>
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

} // namespace gusset
