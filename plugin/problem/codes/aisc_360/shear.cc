#include "plugin/problem/codes/aisc_360/aisc_360.h"

namespace gusset::aisc_360 {
namespace {

/// G2.1
ShearStrength web_of_i(const SteelMember &member) {
  const Dual slenderness = member.webs().slenderness() / root_of(member);
  return {member.profile.h * member.profile.tw, min(1, 1.10 * std::sqrt(5.34) / slenderness),
          !member.profile.is_welded() && slenderness.value <= 2.24};
}

/// G4 and G6, with the coefficient Cv2 of G2.2.
ShearStrength of_plates(const SteelMember &member, const Plates &plates, double kv) {
  const Dual x = plates.slenderness() / (root_of(member) * std::sqrt(kv));
  return {plates.area(), x.value <= 1.37 ? min(1, 1.10 / x) : 1.51 / square(x)};
}

/// G5, for a tube of any length.
ShearStrength of_tube(const SteelMember &member) {
  const Dual critical = 0.78 * member.E * pow(member.profile.tw / member.profile.h, 1.5);
  return {member.section.A / 2, min(1, critical / (0.6 * member.fy))};
}

} // namespace

Dual torsional_stress(const SteelMember &member) {
  const Dual yield = 0.6 * member.fy;
  if (member.is(Profile::I) || member.profile.is_solid)
    return yield;
  if (member.is(Profile::tube)) {
    const Dual stoutness = member.profile.tw / member.profile.h;
    return min(yield,
               member.E * max(1.23 * pow(stoutness, 1.25) * sqrt(member.profile.h / member.length),
                              0.60 * pow(stoutness, 1.5)));
  }
  const Dual x = member.webs().slenderness() / root_of(member);
  return x.value <= 3.07 ? yield * min(1, 2.45 / x) : 0.458 * pi * pi * member.fy / square(x);
}

std::array<ShearStrength, 2> shear_strengths(const SteelMember &member) {
  if (member.is(Profile::I))
    return {web_of_i(member), of_plates(member, flanges_of(member), 1.2)};
  if (member.is(Profile::box))
    return {of_plates(member, member.webs(), 5), of_plates(member, member.flanges(), 5)};
  return {of_tube(member), of_tube(member)};
}

} // namespace gusset::aisc_360
