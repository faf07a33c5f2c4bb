#pragma once

#include "plugin/problem/codes/code.h"

/// EN 1993-1-1:2005. Its axes y-y and z-z are z and y here.
namespace gusset::eurocode_3 {

enum Clause : unsigned int {
  proportions,
  tension,
  compression,
  shear_y,
  shear_z,
  bending_z,
  bending_y,
  reduced_z,
  reduced_y,
  biaxial,
  buckling_z,
  buckling_y,
  torsional,
  lateral_torsional,
  interaction_z,
  interaction_y,
  torsion
};

struct Factors {
  double gamma_M0;
  double gamma_M1;
  double eta;
  double lambda_LT0;
  double beta_LT;
  double kc_min;
};

/// Table 5.2, in a form that holds in any units.
inline double epsilon_of(const SteelMember &member) {
  return std::sqrt(235. / 210000 * member.E / member.fy);
}

/// 1 where a ratio is beyond 1, and else 0. For a free profile the step is smooth, and comes early,
/// which is on the safe side.
Dual step_at(const SteelMember &member, Dual over_limit);

/// The range of thickness that a section's thickest plate is in, for tables 3.1 and 6.2.
struct Thickness {
  enum Range { thin, above_40, above_80, above_100, above_150 };

  explicit Thickness(const SteelMember &member);

  Range range = thin;
  Dual nearness; ///< To the next, as in `Classification`
};

/// The yield strength of plates in a range, for the member's own as that of thin ones.
double yield_strength(const SteelMember &member, Thickness::Range range);

/// Table 6.2: the imperfection factors about z and y.
std::array<Dual, 2> buckling_curves(const SteelMember &member, Thickness::Range range);

// Table 6.1
constexpr double curve_a0 = 0.13;
constexpr double curve_a = 0.21;
constexpr double curve_b = 0.34;
constexpr double curve_c = 0.49;
constexpr double curve_d = 0.76;

/// Table 6.6, for a span that is restrained at its ends alone.
Dual correction_factor(const SpanAxis &axis);

/// The wall's slenderness over the greatest that class 3 allows.
Dual thinness(const SteelMember &member);

/// The class of a section under a member's forces.
struct Classification {
  Classification(const SteelMember &member, const Factors &factors);

  int grade = 2; ///< Class 1 counts as 2

  /// For a free profile: rises smoothly from 0 to 1 over the last stretch before the next class.
  Dual nearness;
};

/// The characteristic resistances of a section in one class.
struct Resistances {
  Resistances(const SteelMember &member, int grade);

  bool is_plastic() const { return grade == 2; }

  int grade;
  Dual effective_area; ///< In pure compression, whatever the class
  Dual axial;          ///< To compression with bending
  Dual about_z;
  Dual about_y;
  Dual plastic_z; ///< Of the whole web, and of what counts of the flanges
};

/// 6.2
void check_sections(const SteelMember &member, const Factors &factors,
                    const Resistances &resistances, Verdicts &verdicts);

/// 6.3
void check_stability(const SteelMember &member, const Factors &factors,
                     const Resistances &resistances, const std::array<Dual, 2> &curves,
                     Verdicts &verdicts);

} // namespace gusset::eurocode_3
