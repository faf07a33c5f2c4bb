#pragma once

#include "plugin/problem/codes/code.h"

/// ANSI/AISC 360-16, by LRFD. Its strong axis x is z here. Strengths are nominal.
namespace gusset::aisc_360 {

/// The root of E / Fy, of which the limits on slenderness are multiples.
inline double root_of(const SteelMember &member) {
  return std::sqrt(member.E / member.fy);
}

/// Table B4.1 measures the flange of an I from the middle of its web.
inline Plates flanges_of(const SteelMember &member) {
  return member.is(Profile::I) ? Plates{member.profile.b / 2, member.profile.tf, 4}
                               : member.flanges();
}

/// Table B4.1, note a.
inline Dual kc_of(const SteelMember &member) {
  return clamped(4 / sqrt(member.webs().slenderness()), 0.35, 0.76);
}

/// Chapter E, from an elastic buckling load.
struct ColumnStrength {
  ColumnStrength(const SteelMember &member, Dual elastic_load);

  Dual Fe;
  Dual Fcr;
  Dual Ae;
};

/// Chapter F, about one axis. A limit state that does not apply is infinite.
struct FlexuralStrength {
  Dual nominal() const { return min(plastic, min(local, lateral)); }

  Dual plastic;
  Dual local = HUGE_VAL;
  Dual lateral = HUGE_VAL;
  Dual Cb = HUGE_VAL;
  Dual Lp = HUGE_VAL;
  Dual Lr = HUGE_VAL;
  Dual critical = HUGE_VAL; ///< The eigenvalue, if Cb comes from that
  Dual Lb = HUGE_VAL;       ///< The length that goes with it
};

/// About z and about y.
std::array<FlexuralStrength, 2> flexural_strengths(const SteelMember &member);

/// Chapter G: the strength is 0.6 Fy Aw Cv.
struct ShearStrength {
  Dual Aw;
  Dual Cv;
  bool is_stocky = false; ///< G2.1 (a), which has a resistance factor of its own
};

/// H3.1 and H3.3: the shear stress that a section takes in torsion.
Dual torsional_stress(const SteelMember &member);

/// Along y and along z.
std::array<ShearStrength, 2> shear_strengths(const SteelMember &member);

} // namespace gusset::aisc_360
