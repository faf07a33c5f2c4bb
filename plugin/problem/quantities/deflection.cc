#include "plugin/problem/quantities/baseline.h"
#include "plugin/problem/quantities/bracing.h"

#include <algorithm>

namespace gusset {
namespace {

/// A cell's elastic curve is sampled at so many steps, to choose among its chords.
constexpr Eigen::Index n_curve_steps = 8;

/// Up to so many chords that come within this share of the worst are measured exactly.
constexpr std::size_t most_measured = 3;
constexpr double near_tie = 0.03;

/// The greatest deflection of one cell, over all the stretches that it lies in.
class CellDeflection {
public:
  CellDeflection(const Analysis &analysis, unsigned int state, unsigned int c,
                 const StraightRuns &runs)
      : structure(analysis.assembler.structure), cell(structure.cells[c]),
        run(runs.of(cell.member)), piece(runs.place_of(cell.member)),
        displacements(analysis.statics.states[state].displacements),
        at(analysis.statics.cell_state(state, c, analysis.assembler.section(c))),
        sagging((cell.axes.bottomRows<2>() * runs.down).normalized()) {}

  struct Peak {
    Baseline baseline;
    double x;
    Eigen::Vector2d ratios; ///< The distances along local y and z, over the stretch's length
  };

  Peak peak() const {
    std::optional<Peak> worst;
    const auto consider = [&](const Baseline &baseline) {
      if (const Peak found = peak_from(baseline);
          !worst || found.ratios.norm() > worst->ratios.norm())
        worst = found;
    };
    for (const StraightRun::Cantilever &cantilever : run.cantilevers)
      if ((cantilever.root <= piece) != (cantilever.tip <= piece))
        consider(Baseline(structure, run, cantilever));
    const auto bay =
        std::partition_point(run.bays.begin(), run.bays.end(),
                             [&](const auto &joints) { return joints.back() <= piece; });
    if (bay != run.bays.end() && bay->front() <= piece)
      for (const Baseline &chord : worst_chords(*bay))
        consider(chord);
    return worst.value();
  }

  Eigen::Vector3d position(double x) const {
    return structure.positions[cell.nodes[0]] + x * cell.axes.row(0).transpose();
  }

private:
  /// Indices in a bay: of a joint before the cell, and of one behind it.
  using Ends = std::array<int, 2>;

  Eigen::Vector2d curve(double x) const {
    const PerComponent<Dual> motion = at.displacement(x);
    return {motion[1].value, motion[2].value};
  }

  Eigen::Vector2d across(const Baseline &baseline, double x) const {
    return cell.axes.bottomRows<2>() * baseline.motion(displacements, position(x));
  }

  Peak peak_from(const Baseline &baseline) const {
    const Eigen::Vector2d start = across(baseline, 0);
    const Eigen::Vector2d slope = (across(baseline, cell.length) - start) / cell.length;
    const auto ratios = [&](double x) -> Eigen::Vector2d {
      const Eigen::Vector2d whole = (curve(x) - start - x * slope) / baseline.length;
      return baseline.is_for_sag ? whole.dot(sagging) * sagging : whole;
    };
    const auto distance = [&](double x) { return ratios(x).norm(); };
    double x = cell.element->bends() ? at.peak_position(distance) : 0;
    // A truss stays straight, and the peak of a cantilever lies beyond a rigid zone at its tip.
    for (const unsigned int end : {0, 1})
      if ((cell.rigid[end] > 0 || !cell.element->bends()) &&
          distance(end * cell.length) > distance(x))
        x = end * cell.length;
    return {baseline, x, ratios(x)};
  }

  /// The joints from one to another, at distances that grow by half.
  static std::vector<int> ladder(int nearest, int farthest) {
    std::vector<int> joints;
    for (int d = 0; d < std::abs(farthest - nearest); d += 1 + d / 3)
      joints.push_back(farthest > nearest ? nearest + d : nearest - d);
    joints.push_back(farthest);
    return joints;
  }

  /// Trying every pair of a bay's n joints would take n^3 steps in all. So it tries those on a
  /// ladder each way, and climbs from the worst of them.
  std::vector<Baseline> worst_chords(const std::vector<unsigned int> &joints) const {
    const auto chord = [&](const Ends &ends) {
      return Baseline(structure, run, joints[ends[0]], joints[ends[1]]);
    };
    const int last = static_cast<int>(joints.size()) - 1;
    if (last == 1)
      return {chord({0, 1})};

    using Shares = Eigen::Matrix<double, 1, n_curve_steps + 1>;
    const Shares shares = Shares::LinSpaced(0, 1);
    using Samples = Eigen::Matrix<double, 2, n_curve_steps + 1>;
    Samples samples;
    for (Eigen::Index i = 0; i <= n_curve_steps; ++i)
      samples.col(i) = curve(shares[i] * cell.length);
    std::vector<std::pair<double, Ends>> tried;
    std::pair<double, Ends> worst{-1, {}};
    const auto is_worse = [&](const Ends &ends) {
      const Baseline line = chord(ends);
      const Eigen::Vector2d start = across(line, 0);
      const Eigen::Vector2d end = across(line, cell.length);
      const Samples offsets = (samples - (end - start) * shares).colwise() - start;
      tried.emplace_back(std::sqrt(offsets.colwise().squaredNorm().maxCoeff()) / line.length, ends);
      if (!(tried.back().first > worst.first))
        return false;
      worst = tried.back();
      return true;
    };

    const auto behind =
        static_cast<int>(std::upper_bound(joints.begin(), joints.end(), piece) - joints.begin());
    const std::vector<int> ahead = ladder(behind, last);
    for (const int first : ladder(behind - 1, 0))
      for (const int second : ahead)
        is_worse({first, second});
    const auto climbs = [&](int step) {
      const auto [first, second] = worst.second;
      bool has_climbed = false;
      for (const int a : {first - step, first, first + step})
        for (const int b : {second - step, second, second + step})
          if (a >= 0 && a < behind && b >= behind && b <= last)
            has_climbed = is_worse({a, b}) || has_climbed;
      return has_climbed;
    };
    for (int step = 1 + (worst.second[1] - worst.second[0]) / 4; step > 0;)
      if (!climbs(step))
        step /= 2;

    const auto is_far = [&](const auto &entry) {
      return entry.first < (1 - near_tie) * worst.first;
    };
    tried.erase(std::remove_if(tried.begin(), tried.end(), is_far), tried.end());
    std::sort(tried.rbegin(), tried.rend());
    tried.erase(std::unique(tried.begin(), tried.end()), tried.end());
    std::vector<Baseline> chords;
    for (std::size_t k = 0; k < std::min(tried.size(), most_measured); ++k)
      chords.push_back(chord(tried[k].second));
    return chords;
  }

  const Structure &structure;
  const Cell &cell;
  const StraightRun &run;
  unsigned int piece;
  const NodalVector &displacements;
  const CellState at;
  const Eigen::Vector2d sagging; ///< Downwards, along local y and z
};

/// The runs of a part, which all its limits and cases share. Finding them is collective, and
/// setting up a response is not, so that waits for the first evaluation.
std::shared_ptr<std::optional<StraightRuns>> shared_runs(const Part &part) {
  thread_local std::pair<const Part *, std::weak_ptr<std::optional<StraightRuns>>> latest;
  std::shared_ptr<std::optional<StraightRuns>> runs = latest.second.lock();
  if (runs == nullptr || latest.first != &part)
    latest = {&part, runs = std::make_shared<std::optional<StraightRuns>>()};
  return runs;
}

/// One value for each cell of a beam, and for each truss that is in line with another member.
class Deflection : public Response {
public:
  explicit Deflection(const Request &request)
      : Response(request.bound), structure(analysis_of(request).assembler.structure),
        runs(shared_runs(analysis_of(request).assembler.part)), loading(request.loading),
        state(analysis_of(request).statics.state_of(loading)) {
    refuse_spectra(request);
    if (request.bound.sense < 0)
      request.refuse("Lower", "a deflection has no sign, so it takes an Upper bound only");
    const bool has_chords = structure.model.analysis.assumptions == Assumptions::safe;
    for (const unsigned int m : request.members)
      if (structure.bends(m) || (has_chords && structure.lines().of(m).n_pieces > 1))
        for (unsigned int c = structure.first_cell[m]; c < structure.first_cell[m + 1]; ++c)
          cells.push_back(c);
  }

  std::size_t size() const override { return cells.size(); }

  Place place(std::size_t index) const override {
    return {static_cast<int>(structure.cells[cells[index]].member)};
  }

  void evaluate(Analysis &analysis, double *values) override {
    const Part &part = analysis.assembler.part;
    if (!*runs)
      runs->emplace(part);
    if (!is_mostly_bent)
      is_mostly_bent = count_bent(part.members.ranks);
    (*runs)->measure(structure);
    for_indices(
        cells.size(), [&](std::size_t i) { values[i] = of_cell(analysis, i).peak().ratios.norm(); },
        32);
  }

  // To first order, neither the place nor the direction of the peak changes its height.
  void add_partials(const Analysis &analysis, std::size_t index, double weight,
                    Partials &partials) const override {
    const Cell &cell = structure.cells[cells[index]];
    const CellDeflection deflection = of_cell(analysis, index);
    const CellDeflection::Peak peak = deflection.peak();
    if (peak.ratios.isZero(0))
      return;
    const NodalVector &displacements = analysis.statics.states[state].displacements;
    const Eigen::Vector3d position = deflection.position(peak.x);
    Eigen::Vector3d base = peak.baseline.motion(displacements, position);
    const Eigen::Vector2d direction = peak.ratios.normalized();
    const Eigen::Vector3d in_space = cell.axes.bottomRows<2>().transpose() * direction;
    const Eigen::Vector3d down = std::copysign(1., in_space.dot((*runs)->down)) * (*runs)->down;

    // The partials of a truss leave out its motion across itself, so that is taken at its node.
    const bool bends = cell.element->bends();
    const unsigned int node = cell.nodes[peak.x > 0 ? 1 : 0];
    if (!bends)
      base -= displacements.segment<3>(first_component(node));

    const auto distance = [&](const CellState &at) {
      const auto component = [&](unsigned int axis, const Eigen::Vector3d &vector) {
        return at.axis(axis, 0) * vector[0] + at.axis(axis, 1) * vector[1] +
               at.axis(axis, 2) * vector[2];
      };
      const Dual y = peak.baseline.is_for_sag ? component(1, down) : direction[0];
      const Dual z = peak.baseline.is_for_sag ? component(2, down) : direction[1];
      const PerComponent<Dual> motion = bends ? at.displacement(peak.x) : PerComponent<Dual>{};
      return (y * (motion[1] - component(1, base)) + z * (motion[2] - component(2, base))) /
             hypot(y, z);
    };
    weight /= peak.baseline.length;
    CellEnvelope(analysis, loading, cells[index])
        .add_partials(analysis, distance, weight, partials);
    for (unsigned int axis = 0; axis < 3 && !bends; ++axis)
      partials.by_displacement.push_back({state, 6 * node + axis, weight * in_space[axis]});
    peak.baseline.add_motion_partials(state, position, -weight * in_space, partials);
    if (const Design &design = analysis.assembler.design; !design.shifts.empty())
      peak.baseline.add_shift_partials(design, displacements, (*runs)->place_of(cell.member),
                                       position, -weight * in_space, -weight * peak.ratios.norm(),
                                       partials);
  }

  /// The sag of a truss hangs on all its members.
  bool is_local() const override { return is_mostly_bent.value_or(true); }

  /// Under given forces, the deflection in each plane goes inversely with its second moment, and
  /// that of a truss with its area.
  void add_frozen_partials(const Analysis &analysis, std::size_t index, double weight,
                           Partials &partials) const override {
    const unsigned int member = structure.cells[cells[index]].member;
    const Eigen::Vector2d ratios = of_cell(analysis, index).peak().ratios;
    const auto softened = [&](double ratio, Dual moment, Dual area) {
      const Dual rigidity = is_bent(member) ? moment : area;
      return ratio == 0 ? 0 : ratio * rigidity.value / rigidity;
    };
    for (const auto &[variable, section] : analysis.assembler.design.of(member))
      partials.by_variable.push_back(
          {variable, weight * hypot(softened(ratios[0], section.Iz, section.A),
                                    softened(ratios[1], section.Iy, section.A))
                                  .slope});
  }

private:
  bool is_bent(unsigned int member) const {
    return structure.bends(member) && !(*runs)->of(member).is_trussed;
  }

  /// Whether beams are at least half of the cells of all ranks.
  bool count_bent(const Ranks &ranks) const {
    double majority = 0;
    for (const unsigned int c : cells)
      majority += is_bent(structure.cells[c].member) ? 1 : -1;
    return ranks.sum_of(majority) >= 0;
  }

  CellDeflection of_cell(const Analysis &analysis, std::size_t index) const {
    return {analysis, state, cells[index], **runs};
  }

  const Structure &structure;
  std::shared_ptr<std::optional<StraightRuns>> runs;
  unsigned int loading;
  unsigned int state;
  std::vector<unsigned int> cells;
  std::optional<bool> is_mostly_bent;
};

std::vector<std::string> review_deflection(const Request &request) {
  if (request.analysis.model().analysis.assumptions == Assumptions::safe)
    return {};
  std::vector<UnbracedJoint> joints =
      unbraced_joints(analysis_of(request).assembler, request.members);
  const auto is_braced = [](const UnbracedJoint &joint) { return joint.n_braced > 0; };
  joints.erase(std::remove_if(joints.begin(), joints.end(), is_braced), joints.end());
  return warn_of(request.analysis.model(), joints, "each is measured from its own chord");
}

const Registration<Quantity> deflection_registration(
    "deflection",
    "The greatest distance of members in line from the chord between any two joints of a bay, over "
    "the length of that chord: 0.004 is L/250. A cantilever is measured from the tangent at its "
    "root.",
    {Quantity::members | Quantity::cases, make_response<Deflection>, review_deflection, false});

} // namespace
} // namespace gusset
