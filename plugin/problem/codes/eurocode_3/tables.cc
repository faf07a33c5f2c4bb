#include "plugin/problem/codes/eurocode_3/eurocode_3.h"

namespace gusset::eurocode_3 {
namespace {

/// A wall that is given as it weighs marks a tube as cold-formed. So do a box's corners, if they
/// are as round as EN 10219 has them: 2 t, where a hot-finished one has 1.5 t.
Dual coldness(const SteelMember &member) {
  const Profile &profile = member.profile;
  if (!member.is_safe)
    return member.section.Am.value > member.section.A.value ? 1 : 0;
  if (profile.source->is_tabulated && profile.source->given.Am.value > 0)
    return 1;
  return member.is(Profile::box) ? step_at(member, profile.r / (1.98 * profile.tw)) : 0;
}

bool is_s460(const SteelMember &member) {
  return member.scale && member.fy > 459 * member.scale->megapascal;
}

} // namespace

Thickness::Thickness(const SteelMember &member) {
  if (!member.is_safe)
    return;
  if (!member.scale) {
    range = above_40;
    return;
  }
  const Profile &profile = member.profile;
  const Dual thickest = member.is(Profile::other) ? sqrt(member.section.A)
                        : profile.is_solid        ? profile.h
                                                  : max(profile.tf, profile.tw);
  for (const double limit : {40, 80, 100, 150}) {
    const Dual over_limit = thickest / (limit * member.scale->millimetre);
    if (!exceeds(over_limit, 1)) {
      nearness = step_at(member, over_limit);
      return;
    }
    range = static_cast<Range>(range + 1);
  }
}

// Table 3.1 takes off 20 MPa up to S355, and 30 from higher grades. It ends at 80 mm. The shares
// beyond are the least of EN 10025-2's grades.
double yield_strength(const SteelMember &member, Thickness::Range range) {
  const double megapascal = member.scale ? member.scale->megapascal : member.E / 200e3;
  const double loss = (member.fy > 360 * megapascal ? 30 : 20) * megapascal;
  const std::array<double, 5> shares{1, std::max(1 - loss / member.fy, 0.9), 0.85, 0.81, 0.74};
  return shares[range] * member.fy;
}

std::array<Dual, 2> buckling_curves(const SteelMember &member, Thickness::Range range) {
  const Profile &profile = member.profile;
  if (profile.is_solid)
    return {curve_c, curve_c};
  if (!member.is(Profile::I)) {
    // The welds of a box are not known. They count as thick where that matters.
    const Dual to_c = profile.is_welded() && member.is_safe
                          ? step_at(member, 30 * profile.tw / max(profile.h, profile.b))
                          : 0;
    const double hot = profile.is_welded() ? curve_b : is_s460(member) ? curve_a0 : curve_a;
    const Dual curve = hot + (curve_c - hot) * max(to_c, coldness(member));
    return {curve, curve};
  }
  using Curves = std::array<Dual, 2>;
  if (profile.is_welded())
    return range == Thickness::thin ? Curves{curve_b, curve_c} : Curves{curve_c, curve_d};
  if (range >= Thickness::above_100)
    return is_s460(member) ? Curves{curve_c, curve_c} : Curves{curve_d, curve_d};
  if (range == Thickness::thin && exceeds(profile.h / profile.b, 1.2))
    return is_s460(member) ? Curves{curve_a0, curve_a0} : Curves{curve_a, curve_b};
  return is_s460(member) ? Curves{curve_a, curve_a} : Curves{curve_b, curve_c};
}

// The table has linear diagrams, and those of a spread or a central load with no, one or both ends
// built in. This goes between them by the diagram's sag, its shape, and its hogging moments.
Dual correction_factor(const SpanAxis &axis) {
  const std::array<Dual, 9> &M = axis.diagram;
  const Dual of_linear = 1 / (1.33 - 0.33 * axis.end_ratio());
  const Dual sag = M[4] - (M[0] + M[8]) / 2;
  if (abs(sag).value <= 1e-9 * axis.peak.value)
    return abs(M[2] - (3 * M[0] + M[8]) / 4).value > 0.01 * axis.peak.value ? 1 : of_linear;

  // A quarter point has 3/4 of the sag under a spread load, 1/2 under a central one, and all of it
  // under loads near the ends.
  const Dual fullness = (M[2] + M[6] - M[0] - M[8]) / (2 * sag);
  const Dual spread = clamped(4 * fullness - 2, 0, 1);
  const Dual hogging_0 = max(-M[0] / sag, 0);
  const Dual hogging_8 = max(-M[8] / sag, 0);
  const auto between = [&](double pinned, double propped, double fixed, double at_prop,
                           double at_both) {
    const Dual one = min(max(hogging_0, hogging_8) / at_prop, 1);
    const Dual both = min(min(hogging_0, hogging_8) / at_both, 1);
    return (1 - both) * (pinned + one * (propped - pinned)) + both * fixed;
  };
  const Dual of_load = spread * between(0.94, 0.91, 0.90, 1, 2. / 3) +
                       (1 - spread) * between(0.86, 0.82, 0.77, 0.75, 0.5);
  const Dual flatness = clamped(4 * fullness - 3, 0, 1);
  const Dual share = min(abs(sag) / axis.peak, 1);
  return (1 - share) * of_linear + share * (of_load + flatness * (1 - of_load));
}

} // namespace gusset::eurocode_3
