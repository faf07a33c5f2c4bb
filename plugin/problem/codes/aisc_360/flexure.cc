#include "plugin/problem/codes/aisc_360/aisc_360.h"

#include "plugin/problem/codes/lateral_beam.h"

namespace gusset::aisc_360 {
namespace {

/// The straight line from `first` at `low` to `last` at `high`, and level outside them.
Dual line_between(Dual x, Dual low, Dual high, Dual first, Dual last) {
  return first + (last - first) * clamped((x - low) / (high - low), 0, 1);
}

/// (F1-1)
Dual modification_factor(const SteelMember &member) {
  if (member.gradient_factor || !member.is_whole)
    return member.gradient_factor.value_or(1);
  const SpanAxis &z = member.z;
  return 12.5 / (2.5 + 3 * z.share(2) + 4 * z.share(4) + 3 * z.share(6));
}

/// Whether (F1-1), or the Cb that is given, holds for a member.
bool takes_formula(const SteelMember &member) {
  const auto is_stated = [](const LateralBeam::Load &load) { return load.is_stated; };
  return member.lateral == nullptr ||
         (member.is_whole &&
          std::none_of(member.lateral->loads.begin(), member.lateral->loads.end(), is_stated));
}

/// The length between forks at which a uniform moment is critical.
Dual equivalent_length(const SteelMember &member, Dual moment) {
  const Dual by_twist = member.E * member.section.Iy * member.G * member.section.J / 2;
  const Dual by_warping = square(member.E) * member.section.Iy * member.section.Iw;
  return pi * sqrt(by_twist + sqrt(square(by_twist) + by_warping * square(moment))) / moment;
}

/// F2.2 and F7.4, from the limiting lengths. `elastic` gives the strength of a length under a
/// uniform moment. Where the formula does not hold, Cb is the eigenvalue over that of a uniform
/// moment. One below 1 is taken as a greater length, since a short beam still reaches its plastic
/// moment.
template <typename Elastic>
void add_lateral_buckling(const SteelMember &member, Dual Lp, Dual Lr, const Elastic &elastic,
                          FlexuralStrength &strength) {
  strength.Lp = Lp;
  strength.Lr = Lr;
  Dual Lb = member.unbraced_length;
  Dual Cb = modification_factor(member);
  if (!takes_formula(member)) {
    strength.critical = member.critical_moment(1);
    Lb = member.lateral->run.unbraced_length() * member.length / member.length.value;
    Cb = clamped(strength.critical / member.uniform_critical_moment(Lb), 1, 3);
    strength.Lb = Lb = max(Lb, equivalent_length(member, strength.critical));
  }
  if (Lb.value <= Lp.value)
    return;
  if (member.is(Profile::I)) // H1.2
    Cb = Cb * sqrt(1 + member.least_tension / (square(pi / Lb) * member.E * member.section.Iy));
  strength.Cb = Cb;
  const Dual Mr = 0.7 * member.fy * member.section.Sz;
  strength.lateral =
      Cb * (Lb.value <= Lr.value ? line_between(Lb, Lp, Lr, strength.plastic, Mr) : elastic(Lb));
}

/// F2 and F3
FlexuralStrength i_about_strong_axis(const SteelMember &member) {
  const SectionProperties &s = member.section;
  const double e = root_of(member);
  FlexuralStrength strength{member.fy * s.Zz};

  const Dual rts = sqrt(sqrt(s.Iy * s.Iw) / s.Sz);
  const Dual j = s.J / (s.Sz * (member.profile.h - member.profile.tf));
  const double strain = 0.7 / (e * e);
  const auto elastic = [&](Dual length) {
    const Dual slenderness = length / rts;
    return s.Sz * member.E * square(pi / slenderness) * sqrt(1 + 0.078 * j * square(slenderness));
  };
  add_lateral_buckling(member, 1.76 * e * sqrt(s.Iy / s.A),
                       1.95 * rts / strain * sqrt(j + sqrt(square(j) + 6.76 * strain * strain)),
                       elastic, strength);

  const Dual flange = flanges_of(member).slenderness();
  const Dual limit = member.profile.is_welded() ? 0.95 * e * sqrt(kc_of(member) / 0.7) : e;
  strength.local =
      flange.value <= limit.value
          ? line_between(flange, 0.38 * e, limit, strength.plastic, 0.7 * member.fy * s.Sz)
          : 0.9 * member.E * kc_of(member) * s.Sz / square(flange);
  return strength;
}

/// F6
FlexuralStrength i_about_weak_axis(const SteelMember &member) {
  const SectionProperties &s = member.section;
  const double e = root_of(member);
  const Dual plastic = member.fy * min(s.Zy, 1.6 * s.Sy);
  const Dual flange = flanges_of(member).slenderness();
  return {plastic, flange.value <= e
                       ? line_between(flange, 0.38 * e, e, plastic, 0.7 * member.fy * s.Sy)
                       : 0.69 * member.E * s.Sy / square(flange)};
}

/// F7.1 to F7.3, for the axis that has these walls, depth and properties.
FlexuralStrength box_about(const SteelMember &member, const Plates &flanges, const Plates &webs,
                           Dual depth, Dual I, Dual S, Dual Z) {
  const double e = root_of(member);
  const Dual plastic = member.fy * Z;
  const Dual elastic = member.fy * S;
  const Dual flange = flanges.slenderness();
  const Dual t = flanges.thickness;
  Dual by_flange = line_between(flange, 1.12 * e, 1.40 * e, plastic, elastic);
  if (flange.value > 1.40 * e) {
    const Dual lost = 2 * square(t) * max(0, flange - 1.92 * e * (1 - 0.38 * e / flange));
    by_flange = elastic * (1 - lost * square(depth - t) / (4 * I));
  }
  return {plastic,
          min(by_flange, line_between(webs.slenderness(), 2.42 * e, 5.70 * e, plastic, elastic))};
}

/// F7
std::array<FlexuralStrength, 2> box_strengths(const SteelMember &member) {
  const SectionProperties &s = member.section;
  const Profile &p = member.profile;
  FlexuralStrength strong =
      box_about(member, member.flanges(), member.webs(), p.h, s.Iz, s.Sz, s.Zz);
  if (exceeds(p.h / p.b, 1)) {
    const Dual Q = member.E * sqrt(s.Iy * s.J);
    add_lateral_buckling(
        member, 0.13 * Q / strong.plastic, 2 * Q / (0.7 * member.fy * s.Sz),
        [&](Dual length) { return 2 * Q / length; }, strong);
  }
  return {strong, box_about(member, member.webs(), member.flanges(), p.b, s.Iy, s.Sy, s.Zy)};
}

/// F8, and F11 for a rod
FlexuralStrength tube_strength(const SteelMember &member) {
  if (member.profile.is_solid)
    return {member.fy * min(member.section.Zz, 1.6 * member.section.Sz)};
  const Dual stress = member.E * member.profile.tw / member.profile.h;
  const Dual critical =
      0.31 * stress.value >= member.fy ? 0.021 * stress + member.fy : 0.33 * stress;
  return {member.fy * member.section.Zz, critical * member.section.Sz};
}

} // namespace

std::array<FlexuralStrength, 2> flexural_strengths(const SteelMember &member) {
  if (member.is(Profile::I))
    return {i_about_strong_axis(member), i_about_weak_axis(member)};
  if (member.is(Profile::box))
    return box_strengths(member);
  return {tube_strength(member), tube_strength(member)};
}

} // namespace gusset::aisc_360
