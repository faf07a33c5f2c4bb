#include "plugin/problem/codes/eurocode_3/eurocode_3.h"

#include "plugin/problem/codes/lateral_beam.h"

namespace gusset::eurocode_3 {
namespace {

/// (6.49), and with another plateau and beta (6.57).
Dual reduction(Dual lambda, Dual curve, double plateau = 0.2, double beta = 1) {
  if (lambda.value <= plateau)
    return 1;
  const Dual phi = (1 + curve * (lambda - plateau) + beta * square(lambda)) / 2;
  return min(1, 1 / (phi + sqrt(square(phi) - beta * square(lambda))));
}

/// 6.3.1.1. It takes the effective area in any class, since a web that passes for class 2 under a
/// small compression would not under its resistance.
void check_buckling(const SteelMember &member, const Factors &factors, Dual area, Clause clause,
                    Dual critical, Dual curve, Verdicts &verdicts) {
  const Dual lambda = sqrt(area * member.fy / critical);
  const Dual chi = reduction(lambda, curve);
  verdicts.add(
      clause, member.compression, chi * area * member.fy / factors.gamma_M1,
      {{"Aeff", area}, {"Ncr", critical}, {"lambda", lambda}, {"alpha", curve}, {"chi", chi}});
}

/// C1, from a mean of the moment's fourth power that is weighted as the buckled shape twists.
Dual gradient_factor(const SteelMember &member) {
  if (member.gradient_factor || !member.is_whole)
    return member.gradient_factor.value_or(1);
  constexpr double outer = 0.14644660940672624; // The square of the sine of pi / 8
  constexpr std::array<double, 9> weights{0, outer, 0.5, 1 - outer, 1, 1 - outer, 0.5, outer, 0};
  Dual mean;
  for (unsigned int i = 1; i < 8; ++i)
    mean += weights[i] / 4 * square(square(member.z.share(i)));
  return 1 / max(sqrt(sqrt(mean)), 0.4);
}

bool may_buckle_sideways(const Profile &profile) {
  return profile.kind == Profile::I ||
         (profile.kind == Profile::box && exceeds(profile.h / profile.b, 1));
}

/// 6.3.2.3 for an I, and 6.3.2.2 for a box.
Dual lateral_reduction(const Profile &profile, const Factors &factors, Dual lambda, Dual kc) {
  if (!may_buckle_sideways(profile))
    return 1;
  if (profile.kind == Profile::box)
    return lambda.value <= factors.lambda_LT0 ? 1 : reduction(lambda, curve_d);
  constexpr std::array curves{curve_b, curve_c, curve_d}; // Table 6.5
  const double curve =
      curves[(exceeds(profile.h / profile.b, 2) ? 1 : 0) + (profile.is_welded() ? 1 : 0)];
  const Dual f = 1 - (1 - kc) * max(0, 1 - 2 * square(lambda - 0.8)) / 2;
  const Dual chi = reduction(lambda, curve, factors.lambda_LT0, factors.beta_LT);
  return lambda.value <= 1 ? min(1, chi / f) : min(1 / square(lambda), chi / f);
}

/// 6.3.2.1. Returns the resistance.
Dual check_lateral_torsional(const SteelMember &member, const Factors &factors,
                             const Resistances &resistances, Verdicts &verdicts) {
  const Dual by_formula = gradient_factor(member);
  const Dual uniform = member.uniform_critical_moment(member.twisting_length());

  // Between forks a uniform moment is the worst, unless loads tip the beam.
  const bool is_stocky =
      member.is_whole && member.lateral != nullptr && !member.lateral->may_tip() &&
      resistances.about_z.value <= square(factors.lambda_LT0).value * uniform.value;
  const Dual critical = !may_buckle_sideways(member.profile) || (is_stocky && !verdicts.keeps_terms)
                            ? by_formula * uniform
                            : member.critical_moment(by_formula);
  const Dual C1 = critical / uniform;
  const Dual lambda = sqrt(resistances.about_z / critical);

  // Table 6.6 is for a few diagrams. For those that it does not have, kc stays near 1 / sqrt(C1).
  const Dual by_table = !member.is_safe ? 0 : member.is_whole ? correction_factor(member.z) : 1;
  const Dual kc = min(
      1, max(max(1 / sqrt((member.is_safe ? 1.25 : 1) * by_formula), by_table), factors.kc_min));
  const Dual chi = lateral_reduction(member.profile, factors, lambda, kc);
  const Dual resistance = chi * resistances.about_z / factors.gamma_M1;
  verdicts.add(lateral_torsional, member.z.peak, resistance,
               {{"class", resistances.grade},
                {"Rz", resistances.about_z},
                {"C1", C1},
                {"Mcr", member.unbraced_length.value > 0 ? critical : HUGE_VAL},
                {"lambda_LT", member.unbraced_length.value > 0 ? lambda : 0},
                {"kc", member.is_safe && member.is(Profile::I) ? kc : HUGE_VAL},
                {"chi_LT", chi}});
  return resistance;
}

/// Table B.3, for a load that is spread.
Dual uniform_moment_factor(const SpanAxis &axis) {
  const Dual end = axis.end_moment();
  const Dual middle = axis.diagram[4];
  const Dual reversal = min(axis.end_ratio(), 0);
  if (axis.peak.value > 1.3 * max(abs(end), abs(middle)).value)
    return 1;
  if (abs(end).value >= abs(middle).value) {
    const Dual s = ratio_or_zero(middle, end);
    return max(0.4, s.value >= 0 ? 0.2 + 0.8 * s : 0.1 * (1 - reversal) - 0.8 * s);
  }
  const Dual s = end / middle;
  return 0.95 + 0.05 * s * (s.value < 0 ? 1 + 2 * reversal : 1);
}

/// What Annex B needs of one axis.
struct ColumnAxis {
  ColumnAxis(const SteelMember &member, const Factors &factors, const Resistances &resistances,
             const SpanAxis &axis, Dual critical, Dual curve)
      : lambda(sqrt(resistances.axial / critical)), capped(min(lambda, 1)),
        chi(reduction(lambda, curve)),
        n(member.compression * factors.gamma_M1 / (chi * resistances.axial)),
        Cm(axis.has_other_length ? 1 : max(uniform_moment_factor(axis), axis.sways ? 0.9 : 0)) {}

  /// Table B.1: the factor on the moment about this same axis.
  Dual own_factor(bool is_plastic, bool is_across_flanges) const {
    const Dual growth = !is_plastic         ? 0.6 * capped
                        : is_across_flanges ? 2 * capped - 0.6
                                            : capped - 0.2;
    return max(0, Cm * (1 + growth * n));
  }

  Dual lambda;
  Dual capped;
  Dual chi;
  Dual n;
  Dual Cm;
};

/// Table B.2: the factor on the strong moment in buckling about the weak axis, where a member
/// twists.
Dual twisting_factor(const ColumnAxis &weak, Dual CmLT, bool is_plastic) {
  const Dual k = 1 - (is_plastic ? 0.1 : 0.05) * weak.capped * weak.n / (CmLT - 0.25);
  return max(0, is_plastic && weak.lambda.value < 0.4 ? min(k, 0.6 + weak.lambda) : k);
}

/// 6.3.3: (6.61) and (6.62), for a multiple of the forces.
void check_interaction(const SteelMember &member, const Factors &factors,
                       const Resistances &resistances, ColumnAxis z, ColumnAxis y, Dual Mb,
                       Dual multiple, Verdicts &verdicts) {
  z.n = multiple * z.n;
  y.n = multiple * y.n;
  const bool is_plastic = resistances.is_plastic();
  const Dual kzz = z.own_factor(is_plastic, false);
  const Dual kyy = y.own_factor(is_plastic, member.is(Profile::I));
  const Dual kzy = (is_plastic ? 0.6 : 1) * kyy;
  const bool twists = member.is(Profile::I) && member.unbraced_length.value > 0;
  const Dual CmLT = member.is_whole ? uniform_moment_factor(member.z) : 1;
  const Dual kyz = twists ? twisting_factor(y, CmLT, is_plastic) : (is_plastic ? 0.6 : 0.8) * kzz;
  const Dual My = resistances.about_y / factors.gamma_M1;
  const auto add = [&](Clause clause, const ColumnAxis &axis, Dual kz, Dual ky) {
    verdicts.add(
        clause, axis.n + multiple * kz * member.z.peak / Mb + multiple * ky * member.y.peak / My, 1,
        {{"class", resistances.grade},
         {"P", member.compression},
         {"NRk", resistances.axial},
         {"lambda", axis.lambda},
         {"chi", axis.chi},
         {"n", axis.n},
         {"Cmz", z.Cm},
         {"Cmy", y.Cm},
         {"CmLT", twists && clause == interaction_y ? CmLT : HUGE_VAL},
         {"kz", kz},
         {"Mz", member.z.peak},
         {"Mb", Mb},
         {"ky", ky},
         {"My", member.y.peak},
         {"MyRd", My}});
  };
  add(interaction_z, z, kzz, kzy);
  add(interaction_y, y, kyz, kyy);
}

} // namespace

void check_stability(const SteelMember &member, const Factors &factors,
                     const Resistances &resistances, const std::array<Dual, 2> &curves,
                     Verdicts &verdicts) {
  const Dual area = resistances.effective_area;
  check_buckling(member, factors, area, buckling_z, member.euler_load_z(), curves[0], verdicts);
  check_buckling(member, factors, area, buckling_y, member.euler_load_y(), curves[1], verdicts);
  const Dual twisting = member.is(Profile::I) ? member.twisting_load() : HUGE_VAL;
  if (member.is(Profile::I))
    check_buckling(member, factors, area, torsional, twisting, curves[1], verdicts);
  const Dual Mb = check_lateral_torsional(member, factors, resistances, verdicts);

  // On rails a column buckles sideways by twisting about them.
  const bool has_rails = member.lateral != nullptr && member.lateral->run.has_rails();
  const ColumnAxis z(member, factors, resistances, member.z, member.euler_load_z(), curves[0]);
  const ColumnAxis y(member, factors, resistances, member.y,
                     has_rails ? min(member.euler_load_y(), twisting) : member.euler_load_y(),
                     curves[1]);
  check_interaction(member, factors, resistances, z, y, Mb, 1, verdicts);
  for (const Clause clause : {interaction_z, interaction_y})
    if (member.is_safe && verdicts.by_clause[clause].utilization.value > 1)
      verdicts.put_in_proportion(clause, [&](Dual multiple) {
        Verdicts scaled(verdicts.by_clause.size(), false);
        check_interaction(member, factors, resistances, z, y, Mb, multiple, scaled);
        return scaled.by_clause[clause].utilization;
      });
}

} // namespace gusset::eurocode_3
