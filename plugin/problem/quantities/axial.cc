#include "plugin/problem/quantities/response.h"

namespace gusset {
namespace {

using Where = MemberQuantity::Where;

const Registration<Quantity>
    force("force", "Axial force, tension positive.",
          {Quantity::members | Quantity::cases, [](const Request &request) {
             MemberQuantity quantity{Where::axial_peak, [](const Reading &r) {
                                       return r.state.internal_forces(r.x)[0];
                                     }};
             quantity.is_local = false;
             return watch_members(request, quantity);
           }});

const Registration<Quantity>
    axial_stress("axial stress", "Axial force over area, with no bending.",
                 {Quantity::members | Quantity::cases, [](const Request &request) {
                    const auto value = [](const Reading &r) {
                      return r.state.internal_forces(r.x)[0] / r.state.section.A;
                    };
                    return watch_members(request, {Where::axial_peak, value});
                  }});

const Registration<Quantity>
    elongation("elongation", "The change of a member's length.",
               {Quantity::members | Quantity::cases, [](const Request &request) {
                  return watch_members(
                      request, {Where::once, [](const Reading &r) { return r.state.drift[0]; },
                                nullptr, [](const Reading &r) { return r.state.section.A; }});
                }});

} // namespace
} // namespace gusset
