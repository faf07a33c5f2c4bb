#include "plugin/input/models/analysis_size.h"

#include "gusset/mechanics/element.h"
#include "gusset/model/errors.h"
#include "plugin/input/text/input_limits.h"

#include <fmt/format.h>

#include <algorithm>

namespace gusset {
namespace {

/// The nodal vectors that a run holds at once, besides those of its cases.
double n_shapes_of(const Model &model, const std::vector<Limit> &limits, double n_cases,
                   double n_components) {
  double n_vibration = model.analysis.n_modes;
  double n_buckling = model.analysis.n_buckling_modes;
  for (const Limit &limit : limits)
    if (limit.mode > 0) {
      double &n = limit.quantity == "frequency" ? n_vibration : n_buckling;
      n = std::max<double>(n, limit.mode);
    }
  double n_retained = 0;
  if (model.analysis.condensation != Condensation::none)
    for (const RetainedNode &node : model.retained)
      n_retained += std::count(node.components.begin(), node.components.end(), true);
  for (const unsigned int mode : model.analysis.matched_modes)
    if (model.analysis.condensation == Condensation::dynamic)
      n_vibration = std::max<double>(n_vibration, mode);
  // The search for modes takes about ten times the memory of the shapes that it finds.
  n_buckling = std::min(n_buckling, n_components);
  return std::max(std::min(n_vibration, n_components), n_buckling) +
         (n_buckling * n_cases + n_retained) / 10;
}

} // namespace

void check_analysis_size(const Model &model, const std::vector<Limit> &limits, int n_ranks) {
  const unsigned int subdivisions = model.analysis.subdivisions;
  const auto is_divided = [&](const Member &member) {
    return subdivisions > 1 && find_element(member.element)->bends();
  };
  const double n_added =
      (subdivisions - 1.) * std::count_if(model.members.begin(), model.members.end(), is_divided);
  const double n_elements = model.members.size() + n_added;
  const double n_nodes = model.nodes.size() + n_added;
  const double n_cases = model.case_names().size();
  const double n_shapes = n_shapes_of(model, limits, n_cases, (model.planar ? 3 : 6) * n_nodes);

  const auto require = [&](double n, std::size_t limit, ModelPart part, const std::string &what,
                           const char *remedy) {
    if (n > static_cast<double>(limit) * n_ranks)
      throw InvalidModel(part, 0,
                         fmt::format("{}, and the limit is {} for each rank; {}, or use more ranks",
                                     what, limit, remedy));
  };
  require(n_added, input_limits::added_elements, ModelPart::settings,
          fmt::format("Subdivisions = {} adds {:.0f} elements", subdivisions, n_added),
          "lower Subdivisions");
  require(n_shapes * n_nodes, input_limits::modes_times_nodes, ModelPart::settings,
          fmt::format("{:.0f} modes times {:.0f} nodes, with those inside beams, make {:.0f}",
                      n_shapes, n_nodes, n_shapes * n_nodes),
          "lower Modes, Buckling modes or Subdivisions");
  require(n_cases * n_elements, input_limits::cases_times_elements,
          model.combinations.empty() ? ModelPart::load_cases : ModelPart::combinations,
          fmt::format("{:.0f} load cases and combinations times {:.0f} elements make {:.0f}",
                      n_cases, n_elements, n_cases * n_elements),
          "share the combinations among several runs");
}

} // namespace gusset
