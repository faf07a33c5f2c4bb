#include "plugin/problem/codes/eurocode_3/eurocode_3.h"

namespace gusset::eurocode_3 {
namespace {

using Pair = std::array<Dual, 2>;

/// 6.2.6 (3), along y and z. A web that may buckle in shear counts as in EN 1993-1-5, 5.3, with an
/// end post that is not rigid.
Pair shear_areas(const SteelMember &member, const Factors &factors) {
  const Profile &p = member.profile;
  const Dual A = member.section.A;
  if (member.is(Profile::tube))
    return {2 * A / pi, 2 * A / pi};
  const double epsilon = epsilon_of(member);
  const auto unbuckled = [&](Dual area, Dual depth) {
    const double per_web = 0.83 * 86.4 * epsilon * factors.gamma_M0 / factors.gamma_M1;
    return exceeds(depth / p.tw, 72 * epsilon / factors.eta)
               ? min(area, member.webs().count * per_web * square(p.tw))
               : area;
  };
  const Dual clear_depth = p.h - 2 * p.tf;
  if (member.is(Profile::box))
    return {unbuckled(A * p.h / (p.b + p.h), clear_depth),
            unbuckled(A * p.b / (p.b + p.h), p.b - 2 * p.tw)};
  const Dual rolled = p.is_welded() ? 0 : A - 2 * p.b * p.tf + (p.tw + 2 * p.r) * p.tf;
  return {unbuckled(max(rolled, factors.eta * clear_depth * p.tw), clear_depth), 2 * p.b * p.tf};
}

/// 6.2.7, with all of the torque carried as St Venant's. The walls of a box may buckle as in shear.
Dual torsion_resistance(const SteelMember &member, const Factors &factors) {
  const Profile &p = member.profile;
  const Dual unbuckled = member.is(Profile::box)
                             ? min(1, 0.83 * 86.4 * epsilon_of(member) * p.tw / (p.h - 2 * p.tf))
                             : 1;
  return unbuckled * member.torsion_modulus() * (member.fy / (std::sqrt(3.) * factors.gamma_M0));
}

/// 6.2.8 (3): the share of the shear area's strength that the shear uses up.
Dual shear_loss(Dual force, Dual capacity) {
  return min(0.99, square(max(2 * force / capacity - 1, 0)));
}

/// 6.2.8: the characteristic resistances about z and y that the shear leaves.
Pair bending_with_shear(const SteelMember &member, const Resistances &whole, const Pair &rho) {
  if (!member.is(Profile::I))
    return {whole.about_z * (1 - max(rho[0], rho[1])), whole.about_y * (1 - max(rho[0], rho[1]))};
  const Profile &p = member.profile;
  const Dual web_modulus = square(p.h - 2 * p.tf) * p.tw / 4;
  return {min(whole.about_z, whole.plastic_z - member.fy * rho[0] * web_modulus) * (1 - rho[1]),
          whole.about_y * (1 - rho[1])};
}

/// 6.2.9.1 (5): the shares of the plastic moments about z and y that an axial force leaves.
Pair plastic_shares(const SteelMember &member, Dual n) {
  if (member.is(Profile::tube)) {
    const Dual share = 1 - raised(n, 1.7);
    return {share, share};
  }
  const Profile &p = member.profile;
  const auto outside = [&](Dual width) {
    return min(0.5, 1 - 2 * width * p.tf / member.section.A);
  };
  const auto across = [&](Dual a) { return min(1, (1 - n) / (1 - a / 2)); };
  const Dual a = outside(p.b);
  return {across(a),
          member.is(Profile::box) ? across(outside(p.h)) : 1 - square(max(n - a, 0) / (1 - a))};
}

/// 6.2.9.1 (6): the exponents of (6.41).
Pair biaxial_exponents(const SteelMember &member, Dual n) {
  if (member.is(Profile::box)) {
    const Dual exponent = 1.66 / max(1 - 1.13 * square(n), 1.66 / 6);
    return {exponent, exponent};
  }
  return {2, member.is(Profile::I) ? max(1, 5 * n) : 2};
}

/// 6.2.9, from the resistances to the axial force and to each moment alone.
void check_bending_with_axial(const SteelMember &member, int grade, const SectionForces &at,
                              Dual axial, const Pair &moments, Verdicts &verdicts) {
  const Dual n = min(0.999, abs(at.N) / axial);
  const Pair shares = grade == 2 ? plastic_shares(member, n) : Pair{1 - n, 1 - n};
  const Dual Mz = abs(at.Mz);
  const Dual My = abs(at.My);
  const Dual MNz = shares[0] * moments[0];
  const Dual MNy = shares[1] * moments[1];
  verdicts.add(reduced_z, Mz, MNz,
               {{"class", grade},
                {"N", at.N},
                {"NRd", axial},
                {"n", n},
                {"MVz", moments[0]},
                {"k", shares[0]}});
  verdicts.add(reduced_y, My, MNy,
               {{"class", grade},
                {"N", at.N},
                {"NRd", axial},
                {"n", n},
                {"MVy", moments[1]},
                {"k", shares[1]}});
  if (grade == 2) {
    const auto [p, q] = biaxial_exponents(member, n);
    verdicts.add(
        biaxial, raised(Mz / MNz, p) + raised(My / MNy, q), 1,
        {{"class", grade}, {"Mz", Mz}, {"MNz", MNz}, {"p", p}, {"My", My}, {"MNy", MNy}, {"q", q}});
    return;
  }
  const Dual z = Mz / moments[0];
  const Dual y = My / moments[1];
  verdicts.add(biaxial, n + (member.is(Profile::tube) ? hypot(z, y) : z + y), 1,
               {{"class", grade},
                {"n", n},
                {"Mz", Mz},
                {"MVz", moments[0]},
                {"My", My},
                {"MVy", moments[1]}});
}

} // namespace

void check_sections(const SteelMember &member, const Factors &factors,
                    const Resistances &resistances, Verdicts &verdicts) {
  const Dual A = member.section.A;
  const double strength = member.fy / factors.gamma_M0;
  const Pair Av = shear_areas(member, factors);
  const Dual TRd = torsion_resistance(member, factors);
  const int grade = resistances.grade;

  const auto check = [&](const SectionForces &at, Verdicts &found) {
    found.add(tension, at.N, A * strength);
    found.add(compression, -at.N, resistances.effective_area * strength,
              {{"Aeff", resistances.effective_area}});

    // 6.2.7 (9) for the shear. What torsion leaves of the normal stress follows from (6.1).
    const Dual twist = at.T.value == 0 ? 0 : min(0.999, abs(at.T) / TRd);
    const Dual for_shear =
        (member.is(Profile::I) ? sqrt(1 - twist / 1.25) : 1 - twist) * (strength / std::sqrt(3.));
    const Dual for_stress = sqrt(1 - square(twist)) / factors.gamma_M0;
    const Dual shown = twist.value > 1e-4 ? twist : HUGE_VAL;
    const Pair Vpl{Av[0] * for_shear, Av[1] * for_shear};
    const Pair V = member.shears(at);
    found.add(shear_y, V[0], Vpl[0], {{"Av", Av[0]}, {"T/TRd", shown}});
    found.add(shear_z, V[1], Vpl[1], {{"Av", Av[1]}, {"T/TRd", shown}});

    const Pair rho{shear_loss(V[0], Vpl[0]), shear_loss(V[1], Vpl[1])};
    const Pair left = bending_with_shear(member, resistances, rho);
    const Pair moments{left[0] * for_stress, left[1] * for_stress};
    found.add(bending_z, abs(at.Mz), moments[0],
              {{"class", grade},
               {"Rz", resistances.about_z},
               {"rho_y", rho[0]},
               {"rho_z", rho[1]},
               {"T/TRd", shown}});
    found.add(bending_y, abs(at.My), moments[1],
              {{"class", grade},
               {"Ry", resistances.about_y},
               {"rho_y", rho[0]},
               {"rho_z", rho[1]},
               {"T/TRd", shown}});

    const Dual whole = at.N.value < 0 ? resistances.axial : member.fy * A;
    const Dual n = min(0.999, abs(at.N) * factors.gamma_M0 / whole);
    found.add(torsion, abs(at.T), TRd * sqrt(1 - square(n)),
              {{"Wt", member.torsion_modulus()}, {"n", n}});

    // 6.2.10: the shear takes its part of the axial resistance too.
    check_bending_with_axial(member, grade, at,
                             whole * for_stress * (1 - max(rho[0] * Av[0], rho[1] * Av[1]) / A),
                             moments, found);
  };
  verdicts.along(member, [&](const SectionForces &at) { check(at, verdicts); });
  if (!member.is_safe)
    return;

  // In proportion, a clause is at most the sum of the plain ratios that it has.
  const auto at_most = [&](Clause clause, const SectionForces &at) {
    const Pair V = member.shears(at);
    const double n = std::abs(at.N.value) * factors.gamma_M0 /
                     (at.N.value < 0 ? resistances.axial : member.fy * A).value;
    const double v =
        std::max(V[0].value / Av[0].value, V[1].value / Av[1].value) * std::sqrt(3.) / strength;
    const double t = std::abs(at.T.value) / TRd.value;
    if (clause == shear_y || clause == shear_z || clause == torsion)
      return t + (clause == torsion ? n : v);
    const double z = clause == bending_y || clause == reduced_y
                         ? 0
                         : std::abs(at.Mz.value) / resistances.about_z.value;
    const double y = clause == bending_z || clause == reduced_z
                         ? 0
                         : std::abs(at.My.value) / resistances.about_y.value;
    return std::max(2 * (v + t),
                    std::hypot(t, (clause <= bending_y ? 0 : n) + (z + y) * factors.gamma_M0));
  };

  // For sizing, a clause that cannot be the greatest may keep the code's own ratio.
  double greatest = 0;
  for (unsigned int clause = buckling_z; clause <= interaction_y; ++clause)
    greatest = std::max(greatest, verdicts.by_clause[clause].utilization.value);
  Verdicts scaled(verdicts.by_clause.size(), false);
  for (const Clause clause :
       {biaxial, reduced_z, reduced_y, bending_z, bending_y, shear_y, shear_z, torsion}) {
    const Verdict &verdict = verdicts.by_clause[clause];
    if (verdict.station < 0)
      continue;
    const SectionForces &at = member.stations[verdict.station];
    const bool is_within_biaxial = clause >= bending_z && clause <= reduced_y &&
                                   verdict.station == verdicts.by_clause[biaxial].station;
    if (!verdicts.keeps_terms && verdict.utilization.value <= 1 &&
        (is_within_biaxial || at_most(clause, at) < greatest))
      continue;
    verdicts.put_in_proportion(clause, [&](Dual multiple) {
      scaled.by_clause[clause].utilization = 0;
      check(at.times(multiple), scaled);
      return scaled.by_clause[clause].utilization;
    });
    greatest = std::max(greatest, verdict.utilization.value);
  }
}

} // namespace gusset::eurocode_3
