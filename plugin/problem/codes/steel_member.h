#pragma once

#include "elements/sections/profile.h"
#include "plugin/problem/codes/steel_scale.h"

#include <optional>

namespace gusset {

class LateralBeam;

/// The forces on one cross-section. Tension is positive.
struct SectionForces {
  Dual N;
  Dual Vy;
  Dual Vz;
  Dual My;
  Dual Mz;
  Dual T; ///< Zero where torsion is not checked

  SectionForces times(Dual factor) const {
    return {factor * N, factor * Vy, factor * Vz, factor * My, factor * Mz, factor * T};
  }
};

/// Bending and buckling of a span about one axis.
struct SpanAxis {
  /// The end moment that is larger in size, and the other's ratio to it.
  Dual end_moment() const;
  Dual end_ratio() const;

  /// The size of the moment at an eighth point, over the peak.
  Dual share(unsigned int point) const;

  Dual peak;                   ///< The greatest size of the moment
  std::array<Dual, 9> diagram; ///< The moment at the eighth points
  Dual buckling_length;
  bool sways = false;         ///< Whether it buckles in a mode of sway
  bool lacks_p_delta = false; ///< Whether that mode has yet to amplify its moments

  /// Whether a buckling length is given that is not the span's, so that the diagram tells nothing.
  bool has_other_length = false;
};

/// The flat plates of one kind in a section.
struct Plates {
  Dual slenderness() const { return width / thickness; }
  Dual area() const { return count * width * thickness; }

  Dual width;
  Dual thickness;
  double count;
};

/// All that a design code may know of one member under one combination. z is its strong axis.
struct SteelMember {
  bool is(Profile::Kind kind) const { return profile.kind == kind; }

  /// Of an I, its four half flanges. Neither applies to a tube.
  Plates flanges() const;
  Plates webs() const;

  Dual euler_load_z() const { return square(pi / z.buckling_length) * E * section.Iz; }
  Dual euler_load_y() const { return square(pi / y.buckling_length) * E * section.Iy; }
  Dual twisting_load() const;

  /// The elastic critical moment between forks that are so far apart, under a uniform moment.
  Dual uniform_critical_moment(Dual between) const;

  /// That of the member as it is loaded and held. `gradient_factor` serves where it has no
  /// `lateral` beam.
  Dual critical_moment(Dual gradient_factor) const;

  /// The torque over the greatest shear stress in the walls, away from fillets.
  Dual torsion_modulus() const {
    return is(Profile::I) ? section.J / max(profile.tf, profile.tw) : section.St;
  }

  /// The length between restraints, kept above zero so that formulas may divide by it.
  Dual twisting_length() const { return max(unbraced_length, 1e-9 * length); }

  /// The sizes of the shear forces along y and z. A tube has their resultant along y.
  std::array<Dual, 2> shears(const SectionForces &forces) const;

  /// Makes z the strong axis of a box that is wider than it is deep.
  void stand_upright();

  Profile profile;
  SectionProperties section;
  double E = 0;
  double G = 0;
  double fy = 0;

  Dual length; ///< Of the span
  Dual unbraced_length;
  std::optional<double> gradient_factor;
  bool is_whole = false; ///< Whether the span is restrained at both ends, and nowhere between
  bool is_second_order = false; ///< Whether its moments hold the effect of its own bow

  /// False if the assumptions are as given. The members from here to the forces then stay as they
  /// are.
  bool is_safe = false;
  bool is_tie = false;  ///< Whether it takes tension alone
  double stiffness = 1; ///< The factor on E in the analysis
  std::optional<SteelScale> scale;
  const LateralBeam *lateral = nullptr; ///< Null where Lb or Cb say how it buckles sideways
  std::array<Dual, 2> load_heights{};   ///< See `LateralBeam::Load`: of an equivalent line load
  Dual least_tension;                   ///< In the span, or zero

  Dual compression; ///< The greatest in the span, or zero
  Dual tension;
  SpanAxis y;
  SpanAxis z;
  std::vector<SectionForces> stations; ///< Along this member alone
};

/// A quotient that is zero where its divisor is.
inline Dual ratio_or_zero(Dual above, Dual below) {
  return below.value == 0 ? 0 : above / below;
}

/// For a base that may be zero, and an exponent of at least one.
inline Dual raised(Dual base, Dual exponent) {
  if (base.value <= 0)
    return 0;
  const Dual power = exponent.value == 2 ? square(base) : pow(base, exponent.value);
  return exponent.slope == 0 ? power : power * Dual(1, exponent.slope * std::log(base.value));
}

inline Dual clamped(Dual value, double least, double greatest) {
  return min(max(value, least), greatest);
}

/// Whether a ratio of dimensions is above a limit by more than their rounding.
inline bool exceeds(Dual ratio, double limit) {
  return ratio.value > limit * (1 + 1e-9);
}

} // namespace gusset
