#include "plugin/problem/codes/aisc_360/aisc_360.h"

namespace gusset::aisc_360 {
namespace {

enum Clause : unsigned int {
  proportions,
  tension,
  buckling_z,
  buckling_y,
  torsional,
  bending_z,
  bending_y,
  shear_y,
  shear_z,
  mostly_axial,
  mostly_bending,
  torsion,
  with_torsion
};

enum Factor : unsigned int { phi_t, phi_c, phi_b, phi_v, phi_v_rolled, phi_torsion };

/// Table B4.1b: a web over the limit of F2 or F7, or a tube's wall over that of F8.
Dual thinness(const SteelMember &member) {
  const double e = root_of(member);
  if (member.is(Profile::tube))
    return member.profile.h / member.profile.tw / (0.45 * e * e);
  return member.webs().slenderness() / ((member.is(Profile::I) ? 3.76 : 5.70) * e);
}

/// D2, E3 and E4. Returns the greatest of their utilizations.
Dual check_axial(const SteelMember &member, const std::vector<double> &factors,
                 Verdicts &verdicts) {
  const auto add = [&](Clause clause, Dual elastic_load) {
    const auto [Fe, Fcr, Ae] = ColumnStrength(member, elastic_load);
    verdicts.add(clause, member.compression, factors[phi_c] * Fcr * Ae,
                 {{"Fe", Fe}, {"Fcr", Fcr}, {"Ae", Ae}});
  };
  add(buckling_z, member.euler_load_z());
  add(buckling_y, member.euler_load_y());
  // E4 holds for a built-up member at any length.
  const double short_length =
      member.profile.is_welded() ? 0 : 1.001 * member.y.buckling_length.value;
  if (member.is(Profile::I) && member.unbraced_length.value > short_length)
    add(torsional, member.twisting_load());
  Dual greatest;
  for (const Clause clause : {tension, buckling_z, buckling_y, torsional})
    greatest = max(greatest, verdicts.by_clause[clause].utilization);
  return greatest;
}

/// (A-8-4) where nothing loads the span across this axis, and else 1.
Dual equivalent_moment_factor(const SpanAxis &axis) {
  const std::array<Dual, 9> &M = axis.diagram;
  for (unsigned int i = 1; i < 8; ++i)
    if (abs(M[i] - M[0] - (M[8] - M[0]) * (i / 8.)).value > 0.01 * axis.peak.value)
      return 1;
  return axis.has_other_length ? 1 : 0.6 + 0.4 * axis.end_ratio();
}

/// B1 of Appendix 8, for a multiple of the forces. Where no analysis has amplified a sway, it is
/// B2.
Dual amplifier(const SteelMember &member, const SpanAxis &axis, Dual second_moment, Dual multiple) {
  if (member.is_second_order)
    return 1;
  const Dual length = axis.has_other_length || axis.lacks_p_delta
                          ? axis.buckling_length
                          : min(axis.buckling_length, member.length);
  const Dual Pe = square(pi / length) * (member.stiffness * member.E) * second_moment;
  return max(1, (axis.lacks_p_delta ? 1 : equivalent_moment_factor(axis)) /
                    max(1 - multiple * member.compression / Pe, 0.1));
}

/// Chapters F and H1, for a multiple of the forces. `axial` is the utilization by chapters D and E.
void check_flexure(const SteelMember &member, const std::array<FlexuralStrength, 2> &strengths,
                   double phi, Dual axial, Dual multiple, Verdicts &verdicts) {
  const auto add = [&](Clause clause, const SpanAxis &axis, Dual I, const FlexuralStrength &found) {
    const Dual B1 = amplifier(member, axis, I, multiple);
    verdicts.add(clause, multiple * B1 * axis.peak, phi * found.nominal(),
                 {{"M", axis.peak},
                  {"B1", B1},
                  {"Mp", found.plastic},
                  {"M_local", found.local},
                  {"Lp", found.Lp},
                  {"Lr", found.Lr},
                  {"Mcr", found.critical},
                  {"Lb", found.Lb},
                  {"Cb", found.Cb},
                  {"M_LTB", found.lateral}});
    return verdicts.by_clause[clause].utilization;
  };
  const Dual p = multiple * axial;
  const Dual m = add(bending_z, member.z, member.section.Iz, strengths[0]) +
                 add(bending_y, member.y, member.section.Iy, strengths[1]);

  // H1.1 picks one of these by p. Both together pass the same members, and have no jump.
  verdicts.add(mostly_axial, p + 8. / 9 * m, 1, {{"p", p}, {"m", m}});
  verdicts.add(mostly_bending, p / 2 + m, 1, {{"p", p}, {"m", m}});
}

/// Chapter G, and H3. `normal` is the sum of the utilizations by axial force and bending.
void check_shear(const SteelMember &member, const std::vector<double> &factors, Dual normal,
                 Verdicts &verdicts) {
  const std::array<ShearStrength, 2> strengths = shear_strengths(member);
  const Dual Fcr = torsional_stress(member);
  verdicts.along(member, [&](const SectionForces &at) {
    const std::array<Dual, 2> forces = member.shears(at);
    Dual v;
    for (const unsigned int i : {0, 1}) {
      const auto &[Aw, Cv, is_stocky] = strengths[i];
      const double phi = factors[is_stocky ? phi_v_rolled : phi_v];
      const Dual capacity = phi * 0.6 * member.fy * Aw * Cv;
      verdicts.add(shear_y + i, forces[i], capacity, {{"phi", phi}, {"Aw", Aw}, {"Cv", Cv}});
      v = max(v, forces[i] / capacity);
    }
    if (at.T.value == 0)
      return;
    const Dual capacity = factors[phi_torsion] * Fcr * member.torsion_modulus();
    verdicts.add(torsion, abs(at.T), capacity, {{"Fcr", Fcr}, {"C", member.torsion_modulus()}});

    // The root of (H3-6) in the load. The code waives it up to t = 0.2, and it comes in before
    // that.
    const Dual t = abs(at.T) / capacity;
    verdicts.add(with_torsion, clamped(20 * t - 3, 0, 1) * (normal / 2 + hypot(normal / 2, v + t)),
                 1, {{"a", normal}, {"v", v}, {"t", t}});
  });
}

void check(const SteelMember &member, const std::vector<double> &factors, Verdicts &verdicts) {
  verdicts.add(tension, member.tension, factors[phi_t] * member.fy * member.section.A);
  if (member.is_tie)
    return;
  verdicts.add(proportions, thinness(member), 1);
  const Dual p = check_axial(member, factors, verdicts);
  const std::array<FlexuralStrength, 2> strengths = flexural_strengths(member);
  check_flexure(member, strengths, factors[phi_b], p, 1, verdicts);
  for (const Clause clause : {bending_z, bending_y, mostly_axial, mostly_bending})
    if (member.is_safe && verdicts.by_clause[clause].utilization.value > 1)
      verdicts.put_in_proportion(clause, [&](Dual multiple) {
        Verdicts scaled(verdicts.by_clause.size(), false);
        check_flexure(member, strengths, factors[phi_b], p, multiple, scaled);
        return scaled.by_clause[clause].utilization;
      });
  check_shear(member, factors,
              p + verdicts.by_clause[bending_z].utilization +
                  verdicts.by_clause[bending_y].utilization,
              verdicts);
}

/// C2.2b, and the further notional load for which C2.3 (c) lets tau_b be 1.
double notional_load(const Imperfection & /*frame*/) {
  return 0.002 + 0.001;
}

const CodeRegistration registration(
    "aisc 360",
    {"ANSI/AISC 360-16 (LRFD)",
     {{"B4 proportions", "web h/t over 3.76 √(E/fy), in a box 5.70 √(E/fy); or d/t over 0.45 E/fy"},
      {"D2 tension", "T over phi_t fy A"},
      {"E3 buckling z", "P over phi_c Fcr Ae, with Fe = π² E Iz / (A Lz²)", false},
      {"E3 buckling y", "P over phi_c Fcr Ae, with Fe = π² E Iy / (A Ly²)", false},
      {"E4 torsional", "P over phi_c Fcr Ae, with Fe = (G J + π² E Iw / Lb²) / (Iy + Iz)", false},
      {"F bending z", "B1 M over phi_b times the least of Mp, M_local and M_LTB"},
      {"F bending y", "B1 M over phi_b times the lesser of Mp and M_local"},
      {"G shear y", "Vy over phi 0.6 fy Aw Cv"},
      {"G shear z", "Vz over phi 0.6 fy Aw Cv"},
      {"H1-1a", "p + 8 m / 9, with p the greatest of D and E, and m the sum of F"},
      {"H1-1b", "p / 2 + m, with p the greatest of D and E, and m the sum of F"},
      {"H3 torsion", "T over phi_torsion Fcr C"},
      {"H3-6", "a / 2 + √(a² / 4 + (v + t)²), with a = p + m, where t is notable"}},
     {{"phi_t", 0.9},
      {"phi_c", 0.9},
      {"phi_b", 0.9},
      {"phi_v", 0.9},
      {"phi_v_rolled", 1},
      {"phi_torsion", 0.9}},
     check,
     101. / 29000,
     false,
     {"the recommended limits on slenderness", "the seismic provisions of AISC 341"},
     {},
     {notional_load, 0.8, false}});

} // namespace
} // namespace gusset::aisc_360
