#include "plugin/run/frames/results_data.h"

#include "elements/analysis/resolved_modes.h"
#include "elements/analysis/struts.h"
#include "elements/model/validation.h"
#include "elements/ranks/message.h"
#include "plugin/problem/quantities/assessment.h"
#include "plugin/problem/quantities/limit_subdivision.h"

#include <fmt/format.h>

namespace gusset {
namespace {

/// The caller's length of a member may be computed in another way.
constexpr double length_rounding = 1e-9;

template <typename Entry>
unsigned int index_of(Id id, const char *kind, const std::vector<Entry> &entries,
                      std::unordered_map<Id, unsigned int> &indices) {
  for (std::size_t i = indices.size(); i < entries.size(); ++i)
    indices.emplace(entries[i].id, i);
  const auto found = indices.find(id);
  if (found == indices.end())
    throw std::invalid_argument(fmt::format("there is no {} {}", kind, id));
  return found->second;
}

unsigned int loading_named(const Results &results, const std::string &name) {
  const std::vector<Loading> &loadings = results.held().analysis.assembler.loadings;
  for (unsigned int i = 0; i < loadings.size(); ++i)
    if (loadings[i].name == name)
      return i;
  const bool has_signs = std::any_of(loadings.begin(), loadings.end(), [&](const Loading &l) {
    return l.sign != 0 && l.name == name + '+';
  });
  throw std::invalid_argument(
      has_signs
          ? fmt::format("case '{0}' holds a response spectrum, so ask for '{0}+' or '{0}-'", name)
          : "there is no load case '" + name + "'");
}

PerComponent<double> at_node(const Results &results, const NodalVector &values, Id node) {
  PerComponent<double> found{};
  const unsigned int index =
      index_of(node, "node", results.model().nodes, results.held().node_indices);
  std::copy_n(values.data() + first_component(index), 6, found.begin());
  return found;
}

} // namespace

void prepare(Model &model, const SolverSettings &settings) {
  validate(model);
  if (settings.solver != "automatic" &&
      Registry<LinearSolverFactory>::find(settings.solver) == nullptr)
    throw InvalidSetting("Analysis", "Solver", "there is no solver '" + settings.solver + "'");
  const std::string &outline = settings.assumed_shape;
  if (outline != "none" && outline != "rectangle" && outline != "rod" && outline != "thin tube")
    throw InvalidSetting("Analysis", "Assumed shape",
                         "the assumed shape is none, rectangle, rod or thin tube");
  for (Section &section : model.sections)
    if (outline != "none" && section.shape.empty())
      assume_stress_moduli(outline, section.given);
}

Results::Data::Data(std::shared_ptr<const Model> model, const std::vector<Limit> &limits,
                    const SolverSettings &settings, const Ranks &ranks,
                    std::shared_ptr<PhaseClock> shared_clock,
                    const std::map<std::string, double> &scales)
    : clock(std::move(shared_clock)), subdivision(subdivision_for(limits)),
      analysis(Part(std::move(model), ranks, {needed_lines(limits), false, {}, subdivision}),
               *clock, settings.solver) {
  Constraints constraints(analysis, limits);
  constraints.copy_scales(scales);
  analysis.solve();
  assessment = assess(analysis, limits, constraints);
  member_reports = std::move(assessment.members);
  assessment.members = analysis.assembler.part.members.collect<MemberReport>(
      [&](std::size_t m, auto &own) { own.push_back(member_reports[m]); });
  for (unsigned int i = 0; i < analysis.assembler.loadings.size(); ++i) {
    reactions.emplace_back(analysis.statics, i);
    const Loading &loading = analysis.assembler.loadings[i];
    if (loading.sign == 0)
      continue;
    reactions[i].values += analysis.shaking.nodal_peaks(loading, [&](const ShakenModes &modes) {
      return modal_reactions(analysis.assembler, modes);
    });
    shaken_displacements[i] =
        analysis.statics.of(i).displacements + analysis.shaking.displacements(loading);
  }
  for (Constraints::Block &block : constraints.blocks)
    if (block.is_code)
      code_blocks.push_back(std::move(block));
}

void Results::Data::share() {
  const Part &part = analysis.assembler.part;
  if (part.nodes.ranks.size == 1)
    return;
  message::broadcast(part.nodes.ranks, assessment.members);
  shared.emplace(*this);
}

Results::Data::Shared::Shared(const Data &data)
    : model(with_plain_loads(data.analysis.assembler.part.whole)),
      floors(*data.analysis.assembler.part.whole),
      structure(*model, floors, pieces_of(*model, floors, data.subdivision)),
      loadings(make_loadings(structure)), masses(structure), design(*model),
      shaking(data.analysis.shaking) {
  const Part &part = data.analysis.assembler.part;
  for (unsigned int i = 0; i < loadings.size(); ++i) {
    displacements.emplace_back(
        part.nodes.gather_on_all(data.analysis.statics.of(i).displacements, 6));
    reactions.emplace_back(part.nodes.gather_on_all(data.reactions[i].values, 6));
  }
  for (ShakenModes &modes : shaking.systems) {
    modes.shapes = part.nodes.gather_on_all(modes.shapes, 6);
    if (modes.slack.empty())
      continue;
    const Eigen::VectorXd flags = part.members.gather_on_all(
        Eigen::VectorXd::NullaryExpr(static_cast<Eigen::Index>(modes.slack.size()),
                                     [&](Eigen::Index m) { return modes.slack[m] ? 1. : 0.; }));
    modes.slack.assign(flags.begin(), flags.end());
  }
  if (shaking.axial_forces.size() > 0) {
    const std::vector<unsigned int> &first_cell = part.structure->first_cell;
    std::vector<double> all = part.members.collect<double>([&](std::size_t m, auto &own) {
      own.assign(shaking.axial_forces.data() + first_cell[m],
                 shaking.axial_forces.data() + first_cell[m + 1]);
    });
    message::broadcast(part.nodes.ranks, all);
    shaking.axial_forces = Eigen::VectorXd::Map(all.data(), static_cast<Eigen::Index>(all.size()));
  }
  shaking.prepare(structure, masses, design, {});
}

CellEnvelope Results::Data::envelope_at(unsigned int loading, unsigned int member,
                                        double &x) const {
  return {analysis, loading, analysis.assembler.structure.cell_at(member, x)};
}

Results analyze(Model model, const std::vector<Limit> &limits, const SolverSettings &settings,
                MPI_Comm communicator) {
  const Ranks ranks(communicator);
  prepare(model, settings);
  Results results{std::make_shared<Results::Data>(std::make_shared<const Model>(std::move(model)),
                                                  limits, settings, ranks,
                                                  std::make_shared<PhaseClock>())};
  results.held().share();
  return results;
}

Results::Data &Results::held() const {
  if (data == nullptr)
    throw std::invalid_argument("these results are empty");
  return *data;
}

const Model &Results::model() const {
  return *held().analysis.assembler.part.whole;
}

const Assessment &Results::assessment() const {
  return held().assessment;
}

double Results::area(Id member) const {
  const std::vector<Member> &members = model().members;
  return model()
      .sections[members[index_of(member, "member", members, held().member_indices)].section]
      .properties()
      .A.value;
}

PerComponent<double> Results::displacement(const std::string &load_case, Id node) const {
  const unsigned int loading = loading_named(*this, load_case);
  const std::optional<Data::Shared> &shared = held().shared;
  if (!shared)
    return at_node(*this, held().displacements(loading), node);
  if (shared->loadings[loading].sign == 0)
    return at_node(*this, shared->displacements[loading], node);
  return at_node(*this,
                 shared->displacements[loading] +
                     shared->shaking.displacements(shared->loadings[loading]),
                 node);
}

PerComponent<double> Results::reaction(const std::string &load_case, Id node) const {
  const unsigned int loading = loading_named(*this, load_case);
  return at_node(
      *this, held().shared ? held().shared->reactions[loading] : held().reactions[loading].values,
      node);
}

PerComponent<double> Results::internal_forces(const std::string &load_case, Id member,
                                              double x) const {
  const std::vector<Member> &members = model().members;
  const unsigned int m = index_of(member, "member", members, held().member_indices);
  if (!(x >= 0 && x <= model().length(members[m]) * (1 + length_rounding)))
    throw std::invalid_argument(fmt::format("{} is outside member {}", x, member));
  const unsigned int loading = loading_named(*this, load_case);
  const std::optional<Data::Shared> &shared = held().shared;
  const CellEnvelope at = shared
                              ? CellEnvelope(shared->structure, shared->structure.cell_at(m, x),
                                             shared->design.sections[m], shared->loadings[loading],
                                             shared->displacements[loading], shared->shaking)
                              : held().envelope_at(loading, m, x);
  return at.internal_forces(x);
}

std::vector<double> Results::frequencies(unsigned int n) const {
  if (!model().has_mass())
    throw std::invalid_argument("the model has no mass, so it has no frequencies");
  const std::unique_ptr<Analysis> finer = resolve_modes(held().analysis, {n});
  const Modes &modes = (finer != nullptr ? *finer : held().analysis).vibration(n);
  std::vector<double> found;
  for (Eigen::Index i = 0; i < std::min<Eigen::Index>(n, modes.values.size()); ++i)
    found.push_back(modes.frequency(i));
  return found;
}

std::vector<double> Results::buckling_factors(const std::string &load_case, unsigned int n) const {
  const unsigned int loading = loading_named(*this, load_case);
  if (held().analysis.assembler.loadings[loading].sign != 0)
    throw std::invalid_argument("case '" + load_case +
                                "' holds a response spectrum, so it has no buckling factors");
  const std::unique_ptr<Analysis> finer = resolve_modes(held().analysis, {0, {{loading, n}}});
  const LowestBuckling lowest(finer != nullptr ? *finer : held().analysis, loading, n);
  return {lowest.factors.begin(), lowest.factors.end()};
}

} // namespace gusset
