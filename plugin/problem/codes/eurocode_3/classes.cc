#include "plugin/problem/codes/eurocode_3/eurocode_3.h"

namespace gusset::eurocode_3 {
namespace {

/// Table 5.2: the slenderness of flanges and of webs over the limit of class 2 or 3.
std::array<Dual, 2> over_limits(const SteelMember &member, const Factors &factors, int grade) {
  const double epsilon = epsilon_of(member);
  if (member.is(Profile::tube))
    return {grade == 2 ? member.profile.h / member.profile.tw / (70 * epsilon * epsilon) : 0, 0};
  const double strength = member.fy / factors.gamma_M0;
  const bool is_squeezed =
      member.is(Profile::box) && member.y.peak.value > 0.01 * member.section.Sy.value * member.fy;
  const Dual alpha =
      is_squeezed ? 1 : min(1, (1 + member.compression / (strength * member.webs().area())) / 2);
  const Dual psi =
      is_squeezed ? 1 : min(1, 2 * member.compression / (strength * member.section.A) - 1);
  const Dual web_limit = grade == 2 ? 456 / (13 * alpha - 1) : 42 / (0.67 + 0.33 * psi);
  const double flange_limit = member.is(Profile::I) ? (grade == 2 ? 10 : 14) : grade == 2 ? 38 : 42;
  return {member.flanges().slenderness() / (flange_limit * epsilon),
          member.webs().slenderness() / (web_limit * epsilon)};
}

/// EN 1993-1-5, 4.4: the area that plates of class 4 lose in pure compression.
Dual area_lost(const SteelMember &member, const Plates &plates, bool is_outstand) {
  const Dual slenderness = plates.slenderness() / epsilon_of(member);
  const Dual share = step_at(member, slenderness / (is_outstand ? 14 : 42));
  if (share.value == 0)
    return 0;
  const Dual lambda = slenderness / (28.4 * std::sqrt(is_outstand ? 0.43 : 4));
  const Dual rho = min(1, (lambda - (is_outstand ? 0.188 : 0.22)) / square(lambda));
  return share * (1 - rho) * plates.area();
}

} // namespace

Dual step_at(const SteelMember &member, Dual over_limit) {
  constexpr double width = 0.04;
  if (!member.profile.is_free)
    return exceeds(over_limit, 1) ? 1 : 0;
  const Dual s = clamped((over_limit - 1) / width + 1, 0, 1);
  return s * s * (3 - 2 * s);
}

Dual thinness(const SteelMember &member) {
  const double epsilon = epsilon_of(member);
  return member.is(Profile::tube) ? member.profile.h / member.profile.tw / (90 * epsilon * epsilon)
                                  : member.webs().slenderness() / (124 * epsilon);
}

Classification::Classification(const SteelMember &member, const Factors &factors) {
  for (; grade < 4; ++grade)
    if (const auto [flange, web] = over_limits(member, factors, grade);
        !exceeds(flange, 1) && !exceeds(web, 1)) {
      nearness = 1 - (1 - step_at(member, flange)) * (1 - step_at(member, web));
      return;
    }
}

Resistances::Resistances(const SteelMember &member, int grade) : grade(grade) {
  const SectionProperties &section = member.section;
  const Profile &p = member.profile;
  const bool has_plates = !member.is(Profile::tube);
  const Dual of_flanges =
      has_plates ? area_lost(member, member.flanges(), member.is(Profile::I)) : 0;
  const Dual of_webs = has_plates ? area_lost(member, member.webs(), false) : 0;
  effective_area = section.A - of_flanges - of_webs;

  axial = member.fy * (grade == 4 ? effective_area : section.A);
  about_z = member.fy * (grade == 2 ? section.Zz : section.Sz);
  about_y = member.fy * (grade == 2 ? section.Zy : section.Sy);
  plastic_z = member.fy * (section.Zz - of_flanges * (p.h - p.tf) / 2);
  if (grade < 4)
    return;
  about_z = about_z * (1 - of_flanges * square(p.h - p.tf) / (4 * section.Iz));
  about_y = about_y * (member.is(Profile::I) ? square(1 - of_flanges / (2 * p.b * p.tf))
                                             : 1 - of_webs * square(p.b - p.tw) / (4 * section.Iy));
}

} // namespace gusset::eurocode_3
