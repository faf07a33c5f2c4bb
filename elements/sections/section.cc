#include "gusset/model/section.h"

#include "gusset/model/shape.h"

namespace gusset {
namespace {

/// The usual exponent needs no call of `pow`, which matters with a million members.
Dual power(Dual base, double exponent) {
  return exponent == 2 ? base * base : pow(base, exponent);
}

} // namespace

SectionProperties Section::properties() const {
  if (shape.empty())
    return given;
  return find_shape(shape)->properties({dimensions.begin(), dimensions.end()});
}

SectionProperties Section::properties_at(Dual area) const {
  if (!shape.empty()) {
    const Dual factor = sqrt(area / properties().A);
    std::vector<Dual> scaled;
    for (const double dimension : dimensions)
      scaled.push_back(factor * dimension);
    return find_shape(shape)->properties(scaled);
  }

  const Dual ratio = area / given.A;
  SectionProperties result = given;
  result.A = area;
  result.Asy = given.Asy * ratio;
  result.Asz = given.Asz * ratio;
  result.Avy = given.Avy * ratio;
  result.Avz = given.Avz * ratio;
  // The distance to the extreme fibre goes as the radius of gyration, so S goes as sqrt(I A).
  const auto scale = [&](Dual &moment, Dual &modulus, double exponent) {
    const Dual factor = power(ratio, exponent);
    moment = moment * factor;
    if (modulus.value > 0)
      modulus = modulus * sqrt(factor * ratio);
  };
  scale(result.J, result.St, exponents[0]);
  scale(result.Iy, result.Sy, exponents[1]);
  scale(result.Iz, result.Sz, exponents[2]);
  return result;
}

Section Section::resized(double area) const {
  Section result = *this;
  if (shape.empty())
    result.given = properties_at(area);
  const double factor = std::sqrt(area / properties().A.value);
  for (double &dimension : result.dimensions)
    dimension *= factor;
  return result;
}

void assume_stress_moduli(const std::string &outline, SectionProperties &properties) {
  const bool rectangle = outline == "rectangle";
  const bool rod = outline == "rod";
  const double fibre_over_gyration = rectangle ? std::sqrt(3.) : rod ? 2 : std::sqrt(2.);
  const double mean_over_peak_shear = rectangle ? 2. / 3 : rod ? 0.75 : 0.5;
  const Dual cy = fibre_over_gyration * sqrt(properties.Iz / properties.A);
  const Dual cz = fibre_over_gyration * sqrt(properties.Iy / properties.A);

  if (properties.Sy.value == 0 && properties.Sz.value == 0)
    properties.round = !rectangle;
  const auto fill = [](Dual &modulus, Dual moment, Dual distance) {
    if (modulus.value == 0 && distance.value > 0)
      modulus = moment / distance;
  };
  fill(properties.Sy, properties.Iy, cz);
  fill(properties.Sz, properties.Iz, cy);
  // A rectangle's peak torsional stress is at most T t / J, with t its shorter side.
  fill(properties.St, properties.J, rectangle ? 2 * min(cy, cz) : max(cy, cz));
  fill(properties.Avy, properties.A * mean_over_peak_shear, 1);
  fill(properties.Avz, properties.A * mean_over_peak_shear, 1);
}

} // namespace gusset
