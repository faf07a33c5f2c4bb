#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace gusset {

/// A finite number with a decimal point. It may have a plus sign or a Fortran exponent (1.5D3).
std::optional<double> to_number(std::string_view text);

/// A whole number, also as a spreadsheet may write it (7.0).
std::optional<std::int64_t> to_integer(std::string_view text);

/// 1 or 0, true or false, yes or no.
std::optional<bool> to_flag(std::string_view text);

/// The shortest text that reads back as the same number.
std::string exact(double value);

/// What the numbers of a file show of its decimal mark.
class DecimalMarks {
public:
  void observe(std::string_view text);
  bool has_seen_points() const { return points; }

  /// Reads a number with either mark. Throws `std::invalid_argument` with the cause, also where the
  /// mark could be a thousands separator (1,000) and the rest of the file does not settle that.
  double read(std::string_view text) const;

private:
  bool commas = false;
  bool points = false;
};

} // namespace gusset
