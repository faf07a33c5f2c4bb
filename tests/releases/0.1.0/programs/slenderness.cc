// A quantity of your own, which a parameter file loads with `set Shared libraries`.

#include <gusset/extensions.h>

namespace {

using namespace gusset;

/// Slot 0 is about local y, and slot 1 about local z.
Dual slenderness(const Reading &reading) {
  const SectionProperties &section = reading.state.section;
  const Dual gyration_radius = sqrt((reading.slot == 0 ? section.Iy : section.Iz) / section.A);
  return reading.member.length_factors[reading.slot] * reading.length / gyration_radius;
}

std::vector<unsigned int> axes(const Request &request, const Member &member,
                               const SectionProperties &section) {
  require_property(request, member, section.Iy, "Iy");
  require_property(request, member, section.Iz, "Iz");
  return {0, 1};
}

const Registration<Quantity>
    registration("slenderness", "A member's effective length over its radius of gyration.",
                 {Quantity::members | Quantity::cases, [](const Request &request) {
                    return watch_members(request, {MemberQuantity::Where::once, slenderness, axes});
                  }});

} // namespace
