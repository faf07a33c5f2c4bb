#include "plugin/run/frames/results_data.h"

#include "elements/model/validation.h"
#include "plugin/problem/quantities/assessment.h"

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

unsigned int loading_of(const Results &results, const std::string &name) {
  const std::vector<Loading> &loadings = results.held().analysis.assembler.loadings;
  for (unsigned int i = 0; i < loadings.size(); ++i)
    if (loadings[i].name == name)
      return i;
  throw std::invalid_argument("there is no load case '" + name + "'");
}

PerComponent<double> at_node(const Results &results, const NodalVector &values, Id node) {
  PerComponent<double> found{};
  const unsigned int index =
      index_of(node, "node", results.model().nodes, results.held().node_indices);
  std::copy_n(values.data() + first_component(index), 6, found.begin());
  return found;
}

} // namespace

Ranks prepare(Model &model, const SolverSettings &settings, MPI_Comm communicator) {
  const Ranks ranks(communicator);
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
  return ranks;
}

Results::Data::Data(Model model, const std::vector<Limit> &limits, const SolverSettings &settings,
                    const Ranks &ranks, std::shared_ptr<PhaseClock> shared_clock,
                    const std::map<std::string, double> &scales)
    : clock(std::move(shared_clock)), analysis(std::move(model), ranks, *clock, settings.solver) {
  Constraints constraints(analysis, limits);
  constraints.copy_scales(scales);
  analysis.solve();
  assessment = assess(analysis, limits, constraints);
  for (unsigned int i = 0; i < analysis.assembler.loadings.size(); ++i)
    reactions.emplace_back(analysis.statics, i);
}

CellState Results::Data::state_at(unsigned int loading, unsigned int member, double &x) const {
  const Structure &structure = analysis.assembler.structure;
  unsigned int c = structure.first_cell[member];
  while (c + 1 < structure.first_cell[member + 1] && structure.cells[c + 1].start <= x)
    ++c;
  x = std::clamp(x - structure.cells[c].start, 0., structure.cells[c].length);
  return analysis.statics.cell_state(analysis.statics.state_of(loading), c,
                                     analysis.assembler.section(c));
}

Results analyze(Model model, const std::vector<Limit> &limits, const SolverSettings &settings,
                MPI_Comm communicator) {
  const Ranks ranks = prepare(model, settings, communicator);
  return {std::make_shared<Results::Data>(std::move(model), limits, settings, ranks,
                                          std::make_shared<PhaseClock>())};
}

Results::Data &Results::held() const {
  if (data == nullptr)
    throw std::invalid_argument("these results are empty");
  return *data;
}

const Model &Results::model() const {
  return held().analysis.model();
}

const Assessment &Results::assessment() const {
  return held().assessment;
}

double Results::area(Id member) const {
  const std::vector<Member> &members = model().members;
  return held()
      .analysis.assembler.design
      .sections[index_of(member, "member", members, held().member_indices)]
      .A.value;
}

PerComponent<double> Results::displacement(const std::string &load_case, Id node) const {
  return at_node(*this, held().analysis.statics.of(loading_of(*this, load_case)).displacements,
                 node);
}

PerComponent<double> Results::reaction(const std::string &load_case, Id node) const {
  return at_node(*this, held().reactions[loading_of(*this, load_case)].values, node);
}

PerComponent<double> Results::internal_forces(const std::string &load_case, Id member,
                                              double x) const {
  const std::vector<Member> &members = model().members;
  const unsigned int m = index_of(member, "member", members, held().member_indices);
  if (!(x >= 0 && x <= model().length(members[m]) * (1 + length_rounding)))
    throw std::invalid_argument(fmt::format("{} is outside member {}", x, member));
  const CellState state = held().state_at(loading_of(*this, load_case), m, x);
  return values_of(state.internal_forces(x));
}

std::vector<double> Results::frequencies(unsigned int n) const {
  if (!model().has_mass())
    throw std::invalid_argument("the model has no mass, so it has no frequencies");
  const Modes &modes = held().analysis.vibration(n);
  std::vector<double> found;
  for (Eigen::Index i = 0; i < std::min<Eigen::Index>(n, modes.values.size()); ++i)
    found.push_back(modes.frequency(i));
  return found;
}

std::vector<double> Results::buckling_factors(const std::string &load_case, unsigned int n) const {
  const Modes &modes = held().analysis.buckling(loading_of(*this, load_case), n);
  std::vector<double> found;
  for (Eigen::Index i = 0; i < std::min<Eigen::Index>(n, modes.values.size()); ++i)
    found.push_back(modes.buckling_factor(i));
  return found;
}

} // namespace gusset
