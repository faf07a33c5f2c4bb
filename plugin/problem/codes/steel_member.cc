#include "plugin/problem/codes/steel_member.h"

#include "plugin/problem/codes/lateral_beam.h"

namespace gusset {

Dual SpanAxis::end_moment() const {
  return std::abs(diagram[0].value) >= std::abs(diagram[8].value) ? diagram[0] : diagram[8];
}

Dual SpanAxis::end_ratio() const {
  return ratio_or_zero(diagram[0] + diagram[8] - end_moment(), end_moment());
}

Dual SpanAxis::share(unsigned int point) const {
  return ratio_or_zero(abs(diagram[point]), peak);
}

Plates SteelMember::flanges() const {
  const Profile &p = profile;
  if (is(Profile::I))
    return {(p.b - p.tw) / 2 - p.r, p.tf, 4};
  return {p.b - (p.is_welded() ? 2 : 3) * p.tw, p.tf, 2};
}

Plates SteelMember::webs() const {
  const Profile &p = profile;
  if (is(Profile::I))
    return {p.h - 2 * (p.tf + p.r), p.tw, 1};
  return {p.h - (p.is_welded() ? 2 : 3) * p.tf, p.tw, 2};
}

Dual SteelMember::uniform_critical_moment(Dual between) const {
  const Dual load = square(pi / between) * E * section.Iy;
  return load * sqrt(section.Iw / section.Iy + G * section.J / load);
}

// With one half wave of twist, (M / M0)^2 + M / M1 = 1, where M1 would twist it by the height of
// its loads alone.
Dual SteelMember::critical_moment(Dual gradient_factor) const {
  if (lateral != nullptr)
    return lateral->critical_moment(*this);
  const Dual at_centre = gradient_factor * uniform_critical_moment(twisting_length());
  const Dual tipping = max(0, load_heights[0] * profile.h / 2 + load_heights[1]);
  const Dual rigidity = G * section.J + square(pi / twisting_length()) * E * section.Iw;
  const Dual half = ratio_or_zero(tipping * square(min(twisting_length(), length) / pi), z.peak) /
                    rigidity * at_centre / 2;
  return at_centre / (half + hypot(half, 1));
}

Dual SteelMember::twisting_load() const {
  if (lateral != nullptr && lateral->run.has_rails())
    return lateral->critical_force(*this);
  const Dual rigidity = G * section.J + square(pi / twisting_length()) * E * section.Iw;
  return rigidity * section.A / (section.Iy + section.Iz);
}

std::array<Dual, 2> SteelMember::shears(const SectionForces &forces) const {
  if (is(Profile::tube))
    return {hypot(forces.Vy, forces.Vz), 0};
  return {abs(forces.Vy), abs(forces.Vz)};
}

void SteelMember::stand_upright() {
  if (!is(Profile::box) || !exceeds(profile.b / profile.h, 1))
    return;
  std::swap(profile.h, profile.b);
  std::swap(section.Iy, section.Iz);
  std::swap(section.Sy, section.Sz);
  std::swap(section.Zy, section.Zz);
  std::swap(y, z);
  if (is_safe) { // What holds it along y is not known to hold its twist.
    unbraced_length = unbraced_length.value > 0 ? max(unbraced_length, y.buckling_length) : 0;
    is_whole = is_whole && lateral != nullptr;
    lateral = nullptr;
    load_heights = {};
  }
  for (SectionForces &forces : stations) {
    std::swap(forces.Vy, forces.Vz);
    std::swap(forces.My, forces.Mz);
  }
}

} // namespace gusset
