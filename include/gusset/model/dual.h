#pragma once

#include <cmath>

namespace gusset {

/// A number and its derivative along one direction. Sections, elements and quantities are
/// written in these, so each formula carries its own exact derivative.
struct Dual {
  double value = 0; ///< The number
  double slope = 0; ///< Its derivative

  constexpr Dual() = default;

  /// A plain number has no slope.
  constexpr Dual(double value, double slope = 0) : value(value), slope(slope) {}

  /// Adds values and slopes.
  constexpr Dual &operator+=(Dual other) {
    value += other.value;
    slope += other.slope;
    return *this;
  }

  /// Subtracts them.
  constexpr Dual &operator-=(Dual other) { return *this += Dual(-other.value, -other.slope); }
};

/// @name Arithmetic
/// @{

/// The usual operations, each with its rule for the slope.
constexpr Dual operator-(Dual a) {
  return {-a.value, -a.slope};
}
constexpr Dual operator+(Dual a, Dual b) {
  return a += b;
}
constexpr Dual operator-(Dual a, Dual b) {
  return a -= b;
}
constexpr Dual operator*(Dual a, double b) {
  return {a.value * b, a.slope * b};
}
constexpr Dual operator*(double a, Dual b) {
  return b * a;
}
constexpr Dual operator/(Dual a, double b) {
  return {a.value / b, a.slope / b};
}
constexpr Dual operator*(Dual a, Dual b) {
  return {a.value * b.value, a.slope * b.value + a.value * b.slope};
}
constexpr Dual operator/(Dual a, Dual b) {
  const double quotient = a.value / b.value;
  return {quotient, (a.slope - quotient * b.slope) / b.value};
}
constexpr Dual square(Dual a) {
  return a * a;
}
constexpr Dual cube(Dual a) {
  return a * a * a;
}
constexpr Dual abs(Dual a) {
  return a.value < 0 ? -a : a;
}
constexpr Dual min(Dual a, Dual b) {
  return b.value < a.value ? b : a;
}
constexpr Dual max(Dual a, Dual b) {
  return b.value > a.value ? b : a;
}

/// @}

/// At zero the slope is taken as zero, which is a subgradient of a norm.
inline Dual sqrt(Dual a) {
  const double root = std::sqrt(a.value);
  return {root, root > 0 ? a.slope / (2 * root) : 0};
}

/// The length of a vector.
inline Dual hypot(Dual a, Dual b) {
  return sqrt(a * a + b * b);
}

/// For a positive base.
inline Dual pow(Dual base, double exponent) {
  const double power = std::pow(base.value, exponent);
  return {power, exponent * power / base.value * base.slope};
}

/// The exponential function.
inline Dual exp(Dual a) {
  const double power = std::exp(a.value);
  return {power, power * a.slope};
}

/// Half a turn, in radians.
constexpr double pi = 3.14159265358979323846;

} // namespace gusset
