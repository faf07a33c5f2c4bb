#pragma once

#include <cmath>
#include <optional>

namespace gusset {

/// A millimetre and a megapascal in a model's units. Eurocode 3 needs them for thick plates and for
/// the grade of steel.
struct SteelScale {
  double millimetre;
  double megapascal;
};

/// From the usual units in which a modulus is that of steel. Where several fit, it takes those in
/// which the members' mean length is nearest to a storey's height.
inline std::optional<SteelScale> steel_scale(double modulus, double mean_length) {
  constexpr double foot = 0.3048;
  constexpr double pound = 4.4482216152605;
  constexpr double kilogram = 9.80665;
  std::optional<SteelScale> best;
  double least_miss = HUGE_VAL;
  for (const double length : {1., 1e-2, 1e-3, foot / 12, foot})
    for (const double force :
         {1e-3, 1., 10., 1e3, 1e6, kilogram, 1e3 * kilogram, pound, 1e3 * pound}) {
      const bool is_metric = length != foot / 12 && length != foot;
      const double pascals = force / (length * length);
      if (is_metric == (force == pound || force == 1e3 * pound) || modulus * pascals < 189e9 ||
          modulus * pascals > 217e9)
        continue;
      if (const double miss = std::abs(std::log(mean_length * length / 4)); miss < least_miss) {
        best = {1e-3 / length, 1e6 / pascals};
        least_miss = miss;
      }
    }
  return best;
}

} // namespace gusset
