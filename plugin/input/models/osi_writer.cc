#include "plugin/input/models/osi.h"

#include "plugin/input/models/analysis_options.h"
#include "plugin/input/models/rigid_frame.h"

#include <fmt/ostream.h>

#include <numeric>

namespace gusset {
namespace {

/// The loads of the first case, by node.
std::vector<PerComponent<double>> first_loads(const Model &model) {
  std::vector<PerComponent<double>> loads(model.nodes.size());
  for (const NodalLoad &load : model.nodal_loads)
    for (unsigned int c = 0; c < 6 && load.load_case == 0; ++c)
      loads[load.node][c] += load.values[c];
  return loads;
}

void note_osi_losses(const Model &model, Losses &losses) {
  losses.note_labels(model);
  const auto any = [](const auto &) { return true; };
  note_loss(losses.harmless, "densities", model.materials,
            [](const Material &m) { return m.density > 0; });
  note_loss(losses.harmless, "nodal masses", model.masses, any);
  if (model.load_cases.size() > 1 || !model.combinations.empty())
    losses.harmful.emplace_back("load cases after the first");
  note_loss(losses.harmful, "gravity", model.load_cases,
            [](const LoadCase &c) { return c.gravity != Triple{}; });
  note_loss(losses.harmful, "line loads", model.line_loads, any);
  note_loss(losses.harmful, "point loads", model.point_loads, any);
  note_loss(losses.harmful, "thermal loads", model.thermal_loads, any);
  note_loss(losses.harmful, "prescribed displacements", model.prescribed, any);
  note_loss(losses.harmful, "joint zones", model.nodes, [](const Node &n) { return n.radius > 0; });
  note_loss(
      losses.harmful, "analysis settings", analysis_options(),
      [&](const AnalysisOption &option) { return option.show(model.analysis) != option.show({}); });
}

/// Which nodes are supports, if a planar form can hold the model: one kind of member, and supports
/// that are fully fixed.
std::optional<std::vector<bool>> planar_supports(const Model &model) {
  const std::string &element = model.members[0].element;
  if (!model.planar || std::any_of(model.members.begin(), model.members.end(),
                                   [&](const Member &m) { return m.element != element; }))
    return std::nullopt;
  std::vector<bool> is_support(model.nodes.size());
  for (const Support &support : model.supports) {
    if (!support.fixed[0] || !support.fixed[1] || (element != "truss" && !support.fixed[5]))
      return std::nullopt;
    is_support[support.node] = true;
  }
  return is_support;
}

void write_planar(const Model &model, const std::vector<bool> &is_support, Losses &losses,
                  std::ostream &out) {
  const bool beams = model.members[0].element != "truss";
  std::vector<unsigned int> order(model.nodes.size());
  std::iota(order.begin(), order.end(), 0);
  const auto supports =
      std::stable_partition(order.begin(), order.end(), [&](auto n) { return !is_support[n]; });
  if (!std::is_sorted(order.begin(), order.end()))
    losses.harmless.emplace_back("the order of nodes, since supports come last");

  fmt::print(out, "{} {} {}\n", model.members.size(), order.size(), order.end() - supports);
  const auto loads = first_loads(model);
  std::vector<unsigned int> number(order.size());
  for (unsigned int k = 0; k < order.size(); ++k) {
    const unsigned int n = order[k];
    number[n] = k + 1;
    fmt::print(out, "{} {} {} {}{}\n", model.nodes[n].position[0], model.nodes[n].position[1],
               loads[n][0], loads[n][1], beams ? fmt::format(" {}", loads[n][5]) : "");
  }
  for (const Member &member : model.members) {
    const SectionProperties p = model.sections[member.section].properties();
    fmt::print(out, "{} {} {}{} {}\n", number[member.nodes[0]], number[member.nodes[1]], p.A.value,
               beams ? fmt::format(" {}", p.Iz.value) : "", model.materials[member.material].E);
  }
}

void write_space(const Model &model, const RigidFrame &frame, std::ostream &out) {
  std::size_t n_free = 0;
  for (const PerComponent<bool> &fixed : frame.fixed)
    n_free += std::count(fixed.begin(), fixed.end(), false);
  fmt::print(out, "{} {} {}\n", model.members.size(), model.nodes.size(), n_free);
  const auto loads = first_loads(model);
  for (std::size_t n = 0; n < loads.size(); ++n)
    fmt::print(out, "{} {} 0\n", fmt::join(model.nodes[n].position, " "), fmt::join(loads[n], " "));
  for (std::size_t m = 0; m < model.members.size(); ++m) {
    const Member &member = model.members[m];
    const SectionProperties &p = frame.sections[m];
    fmt::print(out, "{} {} {} {} {} {} {} {} {}\n", member.nodes[0] + 1, member.nodes[1] + 1,
               p.A.value, p.J.value, p.Iy.value, p.Iz.value, model.materials[member.material].E,
               frame.shear_moduli[m], fmt::join(osi_angles(model, member), " "));
  }
  for (const PerComponent<bool> &fixed : frame.fixed)
    fmt::print(out, "{:d}\n", fmt::join(fixed, " "));
}

} // namespace

Losses write_osi(const ModelFile &file, std::ostream &out) {
  Losses losses;
  const RigidFrame frame(file.model, losses);
  if (const auto supports = planar_supports(file.model)) {
    losses.harmless.clear(); // The planar forms have trusses.
    write_planar(file.model, *supports, losses, out);
  } else
    write_space(file.model, frame, out);
  note_osi_losses(file.model, losses);
  return losses;
}

} // namespace gusset
