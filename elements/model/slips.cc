#include "elements/model/validation.h"

#include "elements/model/node_tree.h"
#include "elements/model/spans.h"
#include "elements/model/tied_nodes.h"
#include "elements/structure/axes.h"
#include "gusset/mechanics/element.h"

#include <fmt/format.h>

#include <map>
#include <set>

namespace gusset {
namespace {

/// A node touches a member within a thousandth of its length, or of the shortest at that node.
void find_unjoined_nodes(const Model &model, const Spans &spans,
                         std::vector<ModelWarning> &warnings) {
  constexpr double touching = 1e-3;
  const NodeTree tree(model.nodes);
  const std::vector<bool> is_tied = tied_nodes(model);
  std::set<std::pair<unsigned int, unsigned int>> coincident;
  for (const Member &member : model.members) {
    const Eigen::Vector3d from = vector_of(model.nodes[member.nodes[0]].position);
    const Eigen::Vector3d to = vector_of(model.nodes[member.nodes[1]].position);
    const double length = (to - from).norm();
    Triple least{};
    Triple greatest{};
    Eigen::Vector3d::Map(least.data()) = from.cwiseMin(to).array() - touching * length;
    Eigen::Vector3d::Map(greatest.data()) = from.cwiseMax(to).array() + touching * length;

    tree.for_nodes_in(least, greatest, [&](unsigned int n) {
      const Eigen::Vector3d arm = vector_of(model.nodes[n].position) - from;
      const double x = std::clamp(arm.dot(to - from) / length, 0., length);
      const double gap = (arm - x / length * (to - from)).norm();
      double tolerance = touching * length;
      if (n == member.nodes[0] || n == member.nodes[1] || gap > tolerance ||
          (is_tied[n] && (is_tied[member.nodes[0]] || is_tied[member.nodes[1]])))
        return;
      for (const unsigned int m : spans.members_at(n))
        tolerance = std::min(tolerance, touching * model.length(model.members[m]));
      if (gap > tolerance)
        return;
      if (std::min(x, length - x) <= tolerance)
        coincident.insert(std::minmax(n, member.nodes[x <= tolerance ? 0 : 1]));
      else
        warnings.push_back(
            {ModelPart::nodes, n,
             fmt::format("node {} lies on member {}, but they are not joined; to join them, "
                         "divide the member there",
                         model.nodes[n].id, member.id)});
    });
  }
  for (const auto &[first, later] : coincident)
    warnings.push_back({ModelPart::nodes, later,
                        fmt::format("node {} coincides with node {}, but they are not joined",
                                    model.nodes[later].id, model.nodes[first].id)});
}

void find_connection_slips(const Model &model, const Spans &spans,
                           std::vector<ModelWarning> &warnings) {
  const std::vector<bool> is_tied = tied_nodes(model);
  for (unsigned int n = 0; n < model.nodes.size(); ++n)
    if (spans.members_at(n).size() == 0 && !is_tied[n])
      warnings.push_back(
          {ModelPart::nodes, n, fmt::format("no member meets node {}", model.nodes[n].id)});

  std::vector<std::pair<std::pair<unsigned int, unsigned int>, std::size_t>> ends;
  for (const Member &member : model.members)
    ends.emplace_back(std::minmax(member.nodes[0], member.nodes[1]), ends.size());
  std::sort(ends.begin(), ends.end());
  for (std::size_t i = 1; i < ends.size(); ++i)
    if (ends[i].first == ends[i - 1].first &&
        model.members[ends[i].second].offsets == model.members[ends[i - 1].second].offsets)
      warnings.push_back(
          {ModelPart::members, ends[i].second,
           fmt::format("member {} joins the same nodes as member {}",
                       model.members[ends[i].second].id, model.members[ends[i - 1].second].id)});
}

void find_broken_spans(const Model &model, const Spans &spans,
                       std::vector<ModelWarning> &warnings) {
  std::map<std::string, std::vector<unsigned int>> by_name;
  for (const Span &span : spans.all)
    if (const unsigned int m = *spans.pieces(span).begin(); !model.members[m].span.empty())
      by_name[model.members[m].span].push_back(m);
  for (const auto &[name, firsts] : by_name)
    if (firsts.size() > 1)
      warnings.push_back(
          {ModelPart::members, firsts[1],
           fmt::format("the span '{}' is taken as {} spans, since members {} and {} are not "
                       "joined in one straight line",
                       name, firsts.size(), model.members[firsts[0]].id,
                       model.members[firsts[1]].id)});
}

/// A column that leans by up to 1 in 50 is meant to be upright, but its axes follow the lean.
void find_leaning_columns(const Model &model, std::vector<ModelWarning> &warnings) {
  for (std::size_t m = 0; m < model.members.size() && !model.planar; ++m) {
    const Member &member = model.members[m];
    const Eigen::Vector3d along = member_direction(model, member);
    const double lean = along.head<2>().norm();
    const double turn = std::atan2(std::abs(along[1]), std::abs(along[0])) * 180 / pi;
    if (lean < plumb_tolerance || lean > 0.02 || turn < 1 || member.roll != 0 ||
        member.y_vector != Triple{})
      continue;
    if (const SectionProperties p = model.sections[member.section].properties();
        find_element(member.element)->bends() && p.Iy.value != p.Iz.value)
      warnings.push_back(
          {ModelPart::members, m,
           fmt::format("member {} is 1 in {:.0f} off plumb, which turns its section by {:.0f} "
                       "degrees from that of a vertical member; give it a roll",
                       member.id, 1 / lean, turn)});
  }
}

/// A mass is in order if some load case has its weight as a load in the same place.
void find_weightless_masses(const Model &model, std::vector<ModelWarning> &warnings) {
  const auto weighed =
      std::find_if(model.load_cases.begin(), model.load_cases.end(),
                   [](const LoadCase &load_case) { return load_case.gravity != Triple{}; });
  if (weighed == model.load_cases.end())
    return;
  const Eigen::Vector3d per_force =
      vector_of(weighed->gravity) / vector_of(weighed->gravity).squaredNorm();

  // The masses that the loads stand for, by node or member and then by load case
  using Carried = std::map<unsigned int, std::map<unsigned int, double>>;
  Carried at_nodes;
  Carried on_members;
  const auto add_to_member = [&](const auto &load, Eigen::Vector3d force) {
    if (!load.global_axes)
      force = member_axes(model, model.members[load.member]).transpose() * force;
    on_members[load.member][load.load_case] += per_force.dot(force);
  };
  for (const NodalLoad &load : model.nodal_loads)
    at_nodes[load.node][load.load_case] += per_force.dot(Eigen::Vector3d(load.values.data()));
  for (const PointLoad &load : model.point_loads)
    add_to_member(load, Eigen::Vector3d(load.values.data()));
  for (const LineLoad &load : model.line_loads)
    add_to_member(load,
                  (vector_of(load.at_start) + vector_of(load.at_end)) / 2 *
                      (load.end.value_or(model.length(model.members[load.member])) - load.start));

  std::optional<ModelWarning> first;
  std::size_t n_weightless = 0;
  const auto check = [&](double mass, Carried &carried, unsigned int place,
                         const ModelWarning &warning) {
    const auto is_enough = [&](const auto &entry) { return entry.second > 0.95 * mass; };
    if (mass > 0 && std::none_of(carried[place].begin(), carried[place].end(), is_enough) &&
        n_weightless++ == 0)
      first = warning;
  };
  for (std::size_t i = 0; i < model.masses.size(); ++i)
    check(model.masses[i].mass, at_nodes, model.masses[i].node,
          {ModelPart::masses, i,
           fmt::format("the mass at node {}", model.nodes[model.masses[i].node].id)});
  for (unsigned int m = 0; m < model.members.size(); ++m)
    if (const Member &member = model.members[m]; member.extra_mass > 0)
      check(member.extra_mass, on_members, m,
            {ModelPart::members, m, fmt::format("the extra mass of member {}", member.id)});
  if (!first)
    return;
  first->message +=
      fmt::format("{} no weight under the gravity of load case '{}', which acts on the "
                  "members' own mass alone; add the weight as a load",
                  n_weightless > 1 ? fmt::format(", and {} more, have", n_weightless - 1) : " has",
                  weighed->name);
  warnings.push_back(*first);
}

void find_empty_cases(const Model &model, std::vector<ModelWarning> &warnings) {
  std::vector<bool> loaded;
  for (const LoadCase &load_case : model.load_cases)
    loaded.push_back(load_case.gravity != Triple{});
  const auto mark = [&](const auto &loads) {
    for (const auto &load : loads)
      if (load.values != PerComponent<double>{})
        loaded[load.load_case] = true;
  };
  mark(model.nodal_loads);
  mark(model.point_loads);
  mark(model.prescribed);
  for (const LineLoad &load : model.line_loads)
    if (load.at_start != Triple{} || load.at_end != Triple{})
      loaded[load.load_case] = true;
  const auto mark_all = [&](const auto &loads) {
    for (const auto &load : loads)
      loaded[load.load_case] = true;
  };
  mark_all(model.thermal_loads);
  mark_all(model.area_loads);
  mark_all(model.spectrum_loads);

  for (std::size_t c = 0; c < loaded.size(); ++c)
    if (!loaded[c])
      warnings.push_back({ModelPart::load_cases, c,
                          fmt::format("load case '{}' has no load", model.load_cases[c].name)});
}

/// A point whose name is misspelt makes a spectrum of its own, and is missing from the other.
void find_unused_spectra(const Model &model, std::vector<ModelWarning> &warnings) {
  std::set<std::string> known;
  for (const SpectrumLoad &load : model.spectrum_loads)
    known.insert(load.spectrum);
  for (std::size_t i = 0; i < model.spectra.size(); ++i)
    if (known.insert(model.spectra[i].spectrum).second)
      warnings.push_back(
          {ModelPart::spectra, i,
           fmt::format("no load uses the spectrum '{}'", model.spectra[i].spectrum)});
}

} // namespace

std::vector<ModelWarning> find_slips(const Model &model) {
  std::vector<ModelWarning> warnings;
  const Spans spans(model);
  // Only the first few are printed, so the kinds that come once go first.
  find_weightless_masses(model, warnings);
  find_unjoined_nodes(model, spans, warnings);
  find_leaning_columns(model, warnings);
  find_connection_slips(model, spans, warnings);
  find_broken_spans(model, spans, warnings);
  find_empty_cases(model, warnings);
  find_unused_spectra(model, warnings);
  return warnings;
}

} // namespace gusset
