#include "plugin/output/results/code_checks.h"

#include "elements/model/seismic_weight.h"
#include "plugin/input/text/words.h"

#include <fmt/format.h>

namespace gusset {
namespace {

/// Relative. A sound solution is out of balance by far less.
constexpr double notable_imbalance = 1e-5;

/// Up to this share of its own Euler load, a cubic element is within about a percent.
constexpr double long_element = 0.5;

/// Likewise for a beam-column whose axial force varies by this share of that load.
constexpr double uneven_element = 0.05;

/// The stretching that a string's sag would cause is left out. It may be this share of its force.
constexpr double notable_stretch = 0.05;

/// A beam is doubted if one axis is so many times as stiff as the other, and the weak one takes so
/// many times the moment.
constexpr double strong_axis = 1.5;
constexpr double weak_bending = 3;

double euler_load(const CellState &state) {
  const SectionProperties &section = state.section;
  const double moment =
      state.cell.planar ? section.Iz.value : std::min(section.Iy.value, section.Iz.value);
  return square(pi / (state.face(1) - state.face(0))).value * state.cell.material->E * moment;
}

/// The range of the axial force along a cell.
double axial_range(const CellState &state) {
  double range = 0;
  for (const double sense : {-1, 1}) {
    const auto force = [&](double x) { return sense * state.internal_forces(x)[0].value; };
    range += state.loads.empty() ? 0 : force(state.peak_position(force));
  }
  return range;
}

/// What to doubt in the results of one load case.
class CaseDoubts {
public:
  CaseDoubts(const RunRecord &record, unsigned int loading, std::vector<std::string> &doubts)
      : record(record), analysis(record.analysis()), loading(loading), doubts(doubts) {}

  void check_balance(bool shortened) {
    const Reactions &reactions = record.results.held().reactions[loading];
    const double error = std::max(reactions.nodal_error, shortened ? 0 : reactions.overall_error);
    if (error > notable_imbalance)
      add(fmt::format("the forces are out of balance by {:.1e} of the largest", error));
  }

  void check_second_order() {
    const unsigned int state = analysis.statics.state_of(loading);
    check_cells(
        state, long_element,
        "the axial force in an element of member {} is {:.0f}% of its own Euler load, which is too "
        "much for "
        "a cubic; raise Analysis/Subdivisions, or for a beam set Analysis/Beam columns = exact",
        [](const CellState &at) {
          const Element &element = *at.cell.element;
          return element.bends() && !element.is_beam_column(at.cell)
                     ? std::abs(at.axial_force.value) / euler_load(at)
                     : 0;
        });
    check_cells(state, uneven_element,
                "the axial force along an element of member {} varies by {:.0f}% of its Euler "
                "load, and its "
                "mean is taken; raise Analysis/Subdivisions",
                [](const CellState &at) {
                  return at.cell.element->bends()
                             ? axial_range(at) /
                                   (euler_load(at) + std::max(0., at.axial_force.value))
                             : 0;
                });
    if (analysis.statics.needs_prestress())
      check_cells(
          state, notable_stretch,
          "between held ends the sway of member {} would add {:.0f}% to its tension, which small "
          "rotations leave out",
          [&](const CellState &at) {
            const double sway = chord_rotation(at.cell, analysis.statics.of(loading).displacements);
            const double added = at.cell.material->E * at.section.A.value * sway * sway / 2;
            return at.axial_force.value > 0 ? added / at.axial_force.value : 0;
          });
  }

  /// Modes have cubic elements, whatever the statics has.
  void check_modes() {
    for (const LowestBuckling &modes : record.buckling)
      if (modes.loading == loading)
        check_lengths(loading, modes.factors.size() > 0 ? modes.factors[0] : 1);
    if (record.frequencies.size() > 0 && analysis.model().analysis.stressed_by == name())
      check_lengths(analysis.statics.state_of(loading), 1);
  }

private:
  const std::string &name() const { return analysis.assembler.loadings[loading].name; }

  void add(const std::string &doubt) {
    const std::string text = fmt::format("in case {}, {}", in_quotes(name()), doubt);
    if (std::find(doubts.begin(), doubts.end(), text) == doubts.end())
      doubts.push_back(text);
  }

  /// Names the member in which a ratio is greatest, and its percentage, if that exceeds `most`.
  void check_cells(unsigned int state, double most, const char *message,
                   const std::function<double(const CellState &)> &ratio) {
    const std::vector<Cell> &cells = analysis.assembler.structure.cells;
    std::pair<double, unsigned int> worst;
    for (const unsigned int c : analysis.assembler.mesh.owned_cells)
      worst = std::max(worst,
                       {ratio(analysis.statics.cell_state(state, c, analysis.assembler.section(c))),
                        cells[c].member});
    Ranks::Claim own;
    if (worst.first > most)
      own.emplace(-worst.first,
                  fmt::format(fmt::runtime(message), analysis.model().members[worst.second].id,
                              100 * worst.first));
    if (const auto doubt = record.ranks().foremost(own))
      add(*doubt);
  }

  void check_lengths(unsigned int state, double load_factor) {
    check_cells(state, long_element,
                "an element of member {} reaches {:.0f}% of its own Euler load, so it is taken as "
                "too stiff; "
                "raise Analysis/Subdivisions",
                [&](const CellState &at) {
                  const Model &model = analysis.model();
                  const bool is_resolved = model.analysis.assumptions == Assumptions::safe &&
                                           can_divide(model.members[at.cell.member]);
                  return at.cell.element->bends() && !is_resolved
                             ? -load_factor * at.axial_force.value / euler_load(at)
                             : 0;
                });
  }

  const RunRecord &record;
  const Analysis &analysis;
  unsigned int loading;
  std::vector<std::string> &doubts;
};

/// One warning for all cases that leave a mechanism unloaded.
void doubt_play(const Analysis &analysis, std::vector<std::string> &doubts) {
  if (!analysis.assembler.part.totals.can_go_slack || analysis.statics.needs_prestress())
    return;
  std::vector<const Equilibrium *> loose;
  for (unsigned int i = 0; i < analysis.assembler.loadings.size(); ++i)
    if (const Equilibrium &state = analysis.statics.states[i];
        state.loading->sign >= 0 && state.stiffness->has_play())
      loose.push_back(&state);
  if (!loose.empty())
    doubts.push_back(
        fmt::format("in case {}{}, slack members leave a mechanism that no load drives: {} until "
                    "one of them is taut",
                    in_quotes(loose[0]->loading->name),
                    loose.size() > 1 ? fmt::format(" and {} more", loose.size() - 1) : "",
                    loose[0]->stiffness->softest_motion()));
}

void doubt_massless_loads(const RunRecord &record, std::vector<std::string> &doubts) {
  if (record.frequencies.size() == 0)
    return;
  std::string doubt =
      record.ranks().is_first() ? massless_load(*with_plain_loads(record.part().whole)) : "";
  record.ranks().broadcast(doubt);
  if (!doubt.empty())
    doubts.push_back(doubt);
}

void doubt_weak_axes(const RunRecord &record, const BeamPeaks &peaks,
                     std::vector<std::string> &doubts) {
  const Assembler &assembler = record.analysis().assembler;
  const auto greatest = [&](unsigned int m, unsigned int force) {
    double size = 0;
    for (unsigned int i = 0; i < assembler.loadings.size(); ++i)
      size = std::max({size, -peaks.of(i, m)[force].least, peaks.of(i, m)[force].greatest});
    return size;
  };
  double largest = 0;
  for (const unsigned int m : peaks.beams)
    largest = std::max({largest, greatest(m, 4), greatest(m, 5)});
  largest = record.ranks().max_of(largest);

  Ranks::Claim worst;
  double n_weak = 0;
  for (const unsigned int m : peaks.beams) {
    const Member &member = assembler.structure.model.members[m];
    const SectionProperties &section = assembler.design.sections[m];
    const auto [low, high] = std::minmax(section.Iy.value, section.Iz.value);
    const unsigned int weak = section.Iy.value < section.Iz.value ? 4 : 5;

    // A strut, a strip of a plate, or a member that hardly bends, carries its load in another way.
    const double moment = greatest(m, weak);
    if (low == 0 || member.width > 0 || high < strong_axis * low ||
        moment <= weak_bending * greatest(m, 9 - weak) ||
        moment <
            0.01 * std::max(largest, greatest(m, 0) * assembler.structure.model.length(member)))
      continue;
    ++n_weak;
    if (const auto key = static_cast<double>(assembler.part.members.keys[m]); !worst)
      worst.emplace(key, fmt::format("member {} bends about its weak axis, local {}", member.id,
                                     weak == 4 ? 'y' : 'z'));
  }
  n_weak = record.ranks().sum_of(n_weak);
  if (const std::optional<std::string> first = record.ranks().foremost(worst))
    doubts.push_back(
        fmt::format("{}{}; if that is a slip, turn the section with roll, or with yx, yy and yz",
                    *first, n_weak > 1 ? fmt::format(", and so do {} more", n_weak - 1) : ""));
}

} // namespace

std::vector<std::string> doubts_about(const RunRecord &record, const BeamPeaks &peaks) {
  const Model &model = record.analysis().model();
  std::vector<std::string> doubts;
  for (const auto &[subsection, message] : record.results.assessment().warnings)
    doubts.push_back(record.problem.locate(InvalidSetting(subsection, "", ""))
                         .describe(subsection + ": " + message));

  const bool shortened =
      model.analysis.shortened_joints &&
      record.ranks().any(std::any_of(model.nodes.begin(), model.nodes.end(),
                                     [](const Node &node) { return node.radius > 0; }));
  if (shortened)
    doubts.emplace_back(
        "node radii only shorten the beams, as in Frame3DD, so moments are too small and do not "
        "balance; set Analysis/Joint zones = rigid for true offsets");
  for (unsigned int i = 0; i < record.analysis().assembler.loadings.size(); ++i) {
    CaseDoubts of_case(record, i, doubts);
    of_case.check_balance(shortened);
    if (model.analysis.second_order)
      of_case.check_second_order();
    of_case.check_modes();
  }
  if (record.frequencies.size() < model.analysis.n_modes)
    doubts.push_back(
        fmt::format("the model has only {} modes with mass", record.frequencies.size()));
  doubt_massless_loads(record, doubts);
  doubt_play(record.analysis(), doubts);
  doubt_weak_axes(record, peaks, doubts);
  add_spectrum_doubts(model, record.spectra, doubts);
  CodeChecks(record).add_doubts(doubts);
  return doubts;
}

} // namespace gusset
