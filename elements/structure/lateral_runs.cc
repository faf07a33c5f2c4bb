#include "elements/structure/lateral_runs.h"

namespace gusset {
namespace {

using Brace = LateralRun::Brace;
using Restraints = std::multimap<unsigned int, const Restraint *>; ///< By member

/// Braces within this share of a run's length are one.
constexpr double same_brace = 1e-3;

/// The gaps between the braces that count. A free end's gap `a` gives `overhang(a, b)`, where `b`
/// is the gap behind it, or zero at a root that is built in.
template <typename Counts, typename Overhang>
double longest_gap(const LateralRun &run, const Counts &counts, const Overhang &overhang) {
  std::vector<double> places;
  for (const Brace &brace : run.braces)
    if (counts(brace))
      places.push_back(brace.position);
  const std::size_t n = places.size();
  double longest = 0;
  for (std::size_t i = 1; i < n; ++i)
    longest = std::max(longest, places[i] - places[i - 1]);
  if (places[0] > 0)
    longest = std::max(longest, overhang(places[0], n > 1 ? places[1] - places[0] : 0));
  if (places[n - 1] < run.length)
    longest = std::max(
        longest, overhang(run.length - places[n - 1], n > 1 ? places[n - 1] - places[n - 2] : 0));
  return longest;
}

/// Just above the buckling length of an overhang `a` with a back span `b`, both under one force.
double overhanging_length(double a, double b) {
  return std::max(2 * a + 0.7 * b, a + b);
}

class RunBuilder {
public:
  RunBuilder(const Structure &structure, LateralRun &run)
      : structure(structure), model(structure.model), run(run) {}

  void build(const Restraints &restraints) {
    std::vector<double> starts;
    for (const auto &[m, first_end] : run.pieces) {
      starts.push_back(run.length);
      add_joint(structure.holds[m][first_end], run.length == 0);
      run.length += model.length(model.members[m]);
    }
    add_joint(structure.holds[run.pieces.back().member][1 - run.pieces.back().first_end], true);
    if (run.braces.empty()) // Nothing holds an unrestrained structure.
      run.braces = {{0, true, true}, {run.length, true, true}};
    const bool has_one_root = run.braces.size() == 1;

    double up = 1;
    for (std::size_t k = 0; k < run.pieces.size(); ++k) {
      if (k > 0)
        up = std::copysign(1.,
                           up * y_axis(run.pieces[k].member).dot(y_axis(run.pieces[k - 1].member)));
      add_restraints(restraints, run.pieces[k], starts[k], up);
    }
    if (Brace &root = run.braces[0]; has_one_root) {
      root.holds_warping = root.is_built_in;
      root.top = root.bottom = root.is_built_in = true;
    } else if (model.planar)
      for (Brace &brace : run.braces)
        brace.is_built_in = false;
    merge_braces();
  }

private:
  Eigen::Vector3d y_axis(unsigned int m) const {
    return structure.cells[structure.first_cell[m]].axes.row(1);
  }

  void add_joint(const Hold &hold, bool is_end) {
    if (const bool twist = hold.twist || (is_end && !hold.is_free()); twist || hold.braced[0])
      run.braces.push_back({run.length, twist, twist, hold.is_built_in});
  }

  /// The distance of a member's `from` end from the first end of its span, and 1 or -1 as the
  /// member runs with the span or against it.
  std::pair<double, double> place_in(const Spans &spans, unsigned int member) const {
    double start = 0;
    for (const auto &[m, first_end] : pieces_of(model, spans, spans.of(member))) {
      const double length = model.length(model.members[m]);
      if (m == member)
        return first_end == 0 ? std::pair(start, 1.) : std::pair(start + length, -1.);
      start += length;
    }
    return {};
  }

  // Those of any piece of a named span count for all of it. A spacing runs on through bare joints.
  void add_restraints(const Restraints &restraints, const RunPiece &piece, double start,
                      double up) {
    const double length = model.length(model.members[piece.member]);
    for (const unsigned int other : structure.spans().pieces(structure.spans().of(piece.member)))
      for (auto [row, last] = restraints.equal_range(other); row != last; ++row) {
        const Restraint &restraint = *row->second;
        const Spans &spans = restraint.every ? structure.joined_spans() : structure.spans();
        const auto [from, sense] = place_in(spans, piece.member);
        const bool is_top = (restraint.face == Restraint::top) ==
                            (up * y_axis(other).dot(y_axis(piece.member)) > 0);
        const double span_length = spans.of(piece.member).length;
        std::vector<double> places;
        if (restraint.at)
          places.push_back(*restraint.at);
        for (int k = 1; restraint.every && k * *restraint.every < span_length * (1 - same_brace);
             ++k)
          places.push_back(k * *restraint.every);
        for (const double place : places)
          if (const double x = sense * (place - from);
              std::abs(x - length / 2) <= length / 2 + same_brace * length) {
            const bool is_both = restraint.face == Restraint::both;
            run.braces.push_back({start + (piece.first_end == 0 ? x : length - x),
                                  is_both || is_top, is_both || !is_top});
            run.has_restraints = true;
          }
      }
  }

  void merge_braces() {
    std::stable_sort(run.braces.begin(), run.braces.end(),
                     [](const Brace &a, const Brace &b) { return a.position < b.position; });
    const double near = same_brace * run.length;
    std::vector<Brace> merged;
    for (Brace brace : run.braces) {
      brace.position = brace.position < near                ? 0
                       : brace.position > run.length - near ? run.length
                                                            : brace.position;
      if (merged.empty() || brace.position - merged.back().position >= near) {
        merged.push_back(brace);
        continue;
      }
      Brace &known = merged.back();
      known = {known.position, known.top || brace.top, known.bottom || brace.bottom,
               known.is_built_in || brace.is_built_in, known.holds_warping || brace.holds_warping};
    }
    run.braces = std::move(merged);
  }

  const Structure &structure;
  const Model &model;
  LateralRun &run;
};

} // namespace

double LateralRun::unbraced_length() const {
  return longest_gap(
      *this, [](const Brace &) { return true; }, [](double a, double /*b*/) { return a; });
}

double LateralRun::flexural_length() const {
  return longest_gap(
      *this, [](const Brace &) { return true; }, overhanging_length);
}

double LateralRun::torsional_length() const {
  return longest_gap(
      *this, [](const Brace &brace) { return brace.holds_twist(); }, overhanging_length);
}

std::vector<RunPiece> pieces_of(const Model &model, const Spans &spans, const Span &span) {
  std::vector<RunPiece> pieces;
  unsigned int node = span.nodes[0];
  for (const unsigned int m : spans.pieces(span)) {
    pieces.push_back({m, end_at(model.members[m], node)});
    node = model.members[m].nodes[1 - pieces.back().first_end];
  }
  return pieces;
}

LateralRuns::LateralRuns(const Structure &structure, const std::vector<unsigned int> &members)
    : by_member(structure.model.members.size()) {
  const Model &model = structure.model;
  const Spans &spans = structure.joined_spans();
  Restraints restraints;
  for (const Restraint &restraint : model.restraints)
    restraints.emplace(restraint.member, &restraint);
  for (const unsigned int m : members) {
    std::vector<RunPiece> pieces =
        is_same_length(model.members[m].unbraced_length.value_or(0), spans.of(m).length)
            ? pieces_of(model, spans, spans.of(m))
            : lateral_run(model, structure.holds, m);
    const auto [first, last] = std::minmax(pieces.front().member, pieces.back().member);
    LateralRun &run = runs[{first, last}];
    by_member[m] = &run;
    if (!run.pieces.empty())
      continue;
    run.pieces = std::move(pieces);
    RunBuilder(structure, run).build(restraints);
  }
}

} // namespace gusset
