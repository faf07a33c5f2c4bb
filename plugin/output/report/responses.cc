#include "plugin/output/report/content.h"

namespace gusset::report {
namespace {

/// A diagram that stays below this share of the largest force is rounding, and is not drawn.
constexpr double force_noise = 1e-10;

/// Calls `visit(member, station, state, x)` for every station, on several threads. `state_of` gives
/// the state of a cell of the structure, and `x` is the distance in it.
template <typename StateOf, typename Visit>
void for_stations(const Outline &outline, const Structure &structure, const StateOf &state_of,
                  const Visit &visit) {
  for_ranges(structure.model.members.size(), [&](std::size_t begin, std::size_t end) {
    for (std::size_t m = begin; m < end; ++m) {
      if (!outline.record.part().members.owned[m])
        continue;
      const double length = structure.model.length(structure.model.members[m]);
      unsigned int s = outline.first_station[m];
      for (unsigned int c = structure.first_cell[m]; c < structure.first_cell[m + 1]; ++c) {
        const auto at = state_of(c);
        const Cell &cell = structure.cells[c];
        const bool is_last = c + 1 == structure.first_cell[m + 1];
        for (; s < outline.first_station[m + 1]; ++s) {
          const double x = outline.fractions[s] * length - cell.start;
          if (x > cell.length && !is_last)
            break;
          visit(m, s, at, std::clamp(x, 0., cell.length));
        }
      }
    }
  });
}

/// Collects the translations of the nodes, and then of the stations inside members.
class Motion {
public:
  Motion(const Outline &outline, const double *nodal)
      : outline(outline), nodal(nodal), inside(outline.fractions.size()) {}

  /// `motion()` gives that of the station, in its member's axes.
  template <typename Local>
  void sample(std::size_t member, unsigned int station, const Local &motion) {
    if (station != outline.first_station[member] &&
        station + 1 != outline.first_station[member + 1])
      inside[station] =
          outline.structure.cells[outline.structure.first_cell[member]].axes.transpose() *
          Eigen::Vector3d(motion().data());
  }

  Json json() const {
    std::vector<double> values = outline.by_node([&](std::size_t n, auto &own) {
      append(Eigen::Vector3d(nodal + first_component(n)), own);
    });
    const std::vector<double> more = outline.by_member([&](std::size_t m, auto &own) {
      for (unsigned int s = outline.first_station[m] + 1; s + 1 < outline.first_station[m + 1]; ++s)
        append(inside[s], own);
    });
    values.insert(values.end(), more.begin(), more.end());
    double largest = 0;
    for (std::size_t k = 0; k < values.size(); k += 3)
      largest = std::max(largest, Eigen::Vector3d(&values[k]).norm());
    return {{"translations", pack_coarsely(values)}, {"largest", largest}};
  }

private:
  const Outline &outline;
  const double *nodal;
  std::vector<Eigen::Vector3d> inside; ///< By station
};

double larger(double a, double b) {
  return std::abs(a) > std::abs(b) ? a : b;
}

/// One internal force: each member's peak, and the stations' shares of that. A light member thus
/// keeps as many digits as a heavy one. Null if the force is nothing but rounding error.
Json describe_force(const Outline &outline, std::vector<double> peaks, std::vector<double> values,
                    double noise) {
  bool acts = false;
  for (std::size_t m = 0; m < peaks.size(); ++m) {
    for (unsigned int s = outline.first_station[m]; s < outline.first_station[m + 1]; ++s)
      peaks[m] = larger(values[s], peaks[m]);
    if (std::abs(peaks[m]) <= noise)
      peaks[m] = 0;
    for (unsigned int s = outline.first_station[m]; s < outline.first_station[m + 1]; ++s)
      values[s] = peaks[m] == 0 ? 0 : values[s] / peaks[m];
    acts = acts || peaks[m] != 0;
  }
  if (!outline.record.ranks().any(acts))
    return {};
  Json described{{"peaks", pack_reals(outline.by_member(
                               [&](std::size_t m, auto &own) { own.push_back(peaks[m]); }))}};
  described["shares"] = pack_coarsely(outline.by_member([&](std::size_t m, auto &own) {
    own.assign(values.begin() + outline.first_station[m],
               values.begin() + outline.first_station[m + 1]);
  }));
  return described;
}

} // namespace

Json describe_shape(const Outline &outline, const double *nodal) {
  const Assembler &assembler = outline.record.modal_assembler();
  Motion motion(outline, nodal);
  for_stations(
      outline, assembler.structure,
      [&](unsigned int c) {
        const Cell &cell = assembler.structure.cells[c];
        return CellState(cell, assembler.section(c), {}, to_local(cell, nodal), false);
      },
      [&](std::size_t member, unsigned int station, const CellState &state, double x) {
        motion.sample(member, station, [&] { return values_of(state.displacement(x)); });
      });
  return motion.json();
}

Json describe_case(const Outline &outline, const BeamPeaks &peaks, unsigned int loading) {
  const Analysis &analysis = outline.record.analysis();
  Motion motion(outline, outline.record.results.held().displacements(loading).data());
  const unsigned int n_forces = peaks.has_beams ? 6 : 1;
  std::vector<std::vector<double>> forces(n_forces, std::vector<double>(outline.fractions.size()));
  for_stations(
      outline, outline.structure,
      [&](unsigned int c) { return CellEnvelope(analysis, loading, c); },
      [&](std::size_t member, unsigned int station, const CellEnvelope &at, double x) {
        motion.sample(member, station, [&] { return at.displacement(x); });
        const PerComponent<double> found =
            at.internal_forces(std::clamp(x, at.state.face(0), at.state.face(1)));
        for (unsigned int q = 0; q < n_forces; ++q)
          forces[q][station] = found[q];
      });

  const auto lever = [&](unsigned int q) { return q < 3 ? 1 : outline.structure.mean_length; };
  double largest = 0;
  for (unsigned int q = 0; q < n_forces; ++q)
    for (const double value : forces[q])
      largest = std::max(largest, std::abs(value) / lever(q));

  largest = outline.record.ranks().max_of(largest);

  Json described = Json::array();
  for (unsigned int q = 0; q < n_forces; ++q) {
    std::vector<double> exact(analysis.model().members.size());
    for (const unsigned int m : peaks.beams)
      exact[m] = larger(peaks.of(loading, m)[q].least, peaks.of(loading, m)[q].greatest);
    described.push_back(describe_force(outline, std::move(exact), std::move(forces[q]),
                                       force_noise * largest * lever(q)));
  }
  return {{"index", loading},
          {"motion", motion.json()},
          {"forces", std::move(described)},
          {"loads", describe_loads(outline, loading)}};
}

} // namespace gusset::report
