#pragma once

#include "gusset/sizing/input_error.h"

#include <cstdint>
#include <limits>
#include <string_view>

namespace gusset {

/// How a binary file holds a number.
struct NumberType {
  enum Kind { whole, natural, real };

  Kind kind;
  std::size_t size; ///< In bytes
};

/// Reads the words of a mesh file on whatever lines they stand, and its blocks of raw numbers.
/// Every error names the line and the field that was expected.
class Scanner {
public:
  enum Encoding { text, little_endian, big_endian };
  static constexpr std::int64_t any = std::numeric_limits<std::int64_t>::max();

  /// `start` is the place of the first byte.
  Scanner(Location start, std::string_view bytes) : start(std::move(start)), bytes(bytes) {}

  /// The next word, which is empty at the end.
  std::string_view peek() const;
  std::string_view word(std::string_view field);

  /// What is left of the line, trimmed. Reading goes on with the next.
  std::string_view rest_of_line();

  /// Goes to the first byte after `mark`. False if that does not come.
  bool skip_past(std::string_view mark);

  /// A number that is text in every encoding.
  std::int64_t integer(std::string_view field, std::int64_t least = 0, std::int64_t most = any);

  /// A count of things to come, as text. Nothing should be allocated on its word alone.
  std::size_t count(std::string_view field);

  /// Numbers in the file's encoding. In a binary one they have this type.
  double number(NumberType type, std::string_view field);
  std::int64_t integer(NumberType type, std::string_view field, std::int64_t least = 0,
                       std::int64_t most = any);
  void skip(NumberType type, std::size_t n, std::string_view field);

  /// Says that numbers in the file's encoding follow. Raw ones start on the next line.
  void begin_data();

  /// The place of the last field read.
  Location here() const;
  [[noreturn]] void fail(const std::string &cause) const { throw InputError(here(), cause); }

  Encoding encoding = text;

  /// If false, the bytes were unpacked from one place in the file and have no lines of their own.
  bool has_lines = true;

private:
  std::string_view take(std::size_t n, std::string_view field);
  std::uint64_t bits(NumberType type, std::string_view field);
  [[noreturn]] void expected(std::string_view field, const std::string &instead) const;

  Location start;
  std::string_view bytes;
  std::size_t cursor = 0;
  std::size_t last = 0;
  mutable std::size_t counted = 0;
  mutable std::size_t n_breaks = 0; ///< In the bytes that are counted
};

} // namespace gusset
