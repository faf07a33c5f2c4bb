#include "plugin/problem/codes/eurocode_3/eurocode_3.h"

namespace gusset::eurocode_3 {
namespace {

/// Resistances drop from one class or range of thickness to the next. An optimizer is shown a ramp
/// up to that.
template <typename Check>
void ramp_up(Dual nearness, Verdicts &verdicts, const Check &check_next) {
  if (nearness.value == 0)
    return;
  Verdicts next(verdicts.by_clause.size(), false);
  check_next(next);
  for (std::size_t clause = 0; clause < next.by_clause.size(); ++clause) {
    Dual &own = verdicts.by_clause[clause].utilization;
    own += nearness * max(0, next.by_clause[clause].utilization - own);
  }
}

void check_in_range(const SteelMember &given, const Factors &factors, Thickness::Range range,
                    Verdicts &verdicts) {
  std::optional<SteelMember> thick;
  if (range != Thickness::thin)
    thick.emplace(given).fy = yield_strength(given, range);
  const SteelMember &member = thick ? *thick : given;
  if (member.is_tie)
    return verdicts.along(member, [&](const SectionForces &at) {
      verdicts.add(tension, at.N, member.section.A * member.fy / factors.gamma_M0,
                   {{"fy", member.fy}});
    });

  verdicts.add(proportions, thinness(member), 1, {{"epsilon", epsilon_of(member)}});
  const auto check_in_class = [&](int grade, Verdicts &found) {
    const Resistances resistances(member, grade);
    check_stability(member, factors, resistances, buckling_curves(given, range), found);
    check_sections(member, factors, resistances, found);
  };
  const Classification found(member, factors);
  check_in_class(found.grade, verdicts);
  ramp_up(found.nearness, verdicts, [&](Verdicts &next) { check_in_class(found.grade + 1, next); });
  for (Verdict &verdict : verdicts.by_clause)
    if (thick && verdicts.keeps_terms)
      verdict.terms.insert(verdict.terms.begin(), {"fy", member.fy});
}

void check(const SteelMember &member, const std::vector<double> &values, Verdicts &verdicts) {
  const Factors factors{values[0], values[1], values[2], values[3], values[4], values[5]};
  const Thickness thickness(member);
  check_in_range(member, factors, thickness.range, verdicts);
  ramp_up(thickness.nearness, verdicts, [&](Verdicts &next) {
    check_in_range(member, factors, static_cast<Thickness::Range>(thickness.range + 1), next);
  });
}

/// 5.3.2 (3). What is not known of the frame reduces nothing.
double sway_imperfection(const Imperfection &frame) {
  const double by_height = frame.height ? std::clamp(2 / std::sqrt(*frame.height), 2. / 3, 1.) : 1;
  return by_height * std::sqrt((1 + 1 / frame.columns.value_or(1)) / 2) / 200;
}

const CodeRegistration registration(
    "eurocode 3",
    {"EN 1993-1-1:2005",
     {{"5.5 proportions", "web c/t over 124 epsilon, or d/t over 90 epsilon²"},
      {"6.2.3 tension", "N over A fy / gamma_M0"},
      {"6.2.4 compression", "N over Aeff fy / gamma_M0"},
      {"6.2.6 shear y", "Vy over Av fy / (√3 gamma_M0)"},
      {"6.2.6 shear z", "Vz over Av fy / (√3 gamma_M0)"},
      {"6.2.5 bending z", "Mz over MVz = Rz / gamma_M0, with Rz = fy Z, S or Seff by class; rho "
                          "weakens the shear area (6.2.8)"},
      {"6.2.5 bending y", "My over MVy = Ry / gamma_M0, with Ry likewise"},
      {"6.2.9 reduced z", "Mz over MNz = k MVz, with k from n = N / NRd"},
      {"6.2.9 reduced y", "My over MNy = k MVy, with k from n = N / NRd"},
      {"6.2.9 biaxial", "(Mz / MNz)^p + (My / MNy)^q; in classes 3 and 4, n + Mz / MVz + My / MVy"},
      {"6.3.1 buckling z", "P over chi Aeff fy / gamma_M1, with lambda = √(Aeff fy / Ncr)", false},
      {"6.3.1 buckling y", "P over chi Aeff fy / gamma_M1, with lambda = √(Aeff fy / Ncr)", false},
      {"6.3.1 torsional", "P over chi Aeff fy / gamma_M1, with lambda = √(Aeff fy / Ncr)", false},
      {"6.3.2 lateral-torsional",
       "Mz over Mb = chi_LT Rz / gamma_M1, with lambda_LT = √(Rz / Mcr)"},
      {"6.3.3 interaction z", "n + kz Mz / Mb + ky My / MyRd, with n = gamma_M1 P / (chi NRk)"},
      {"6.3.3 interaction y", "n + kz Mz / Mb + ky My / MyRd, with n = gamma_M1 P / (chi NRk)"},
      {"6.2.7 torsion", "T over Wt fy / (√3 gamma_M0), times √(1 - n²)"}},
     {{"gamma_M0", 1},
      {"gamma_M1", 1},
      {"eta", 1.2},
      {"lambda_LT0", 0.4},
      {"beta_LT", 0.75},
      {"kc_min", 0.5}},
     check,
     460. / 200000,
     true,
     {},
     {"cold-formed tubes other than HSS",
      "the lower fy and buckling curves of plates thicker than 40 mm"},
     {sway_imperfection, 1, true}});

} // namespace
} // namespace gusset::eurocode_3
