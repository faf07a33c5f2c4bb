#include "plugin/problem/quantities/straight_runs.h"

#include "elements/ranks/agreement.h"
#include "elements/ranks/message.h"
#include "elements/structure/axes.h"
#include "elements/structure/lateral_runs.h"
#include "plugin/problem/quantities/load_takedown.h"

#include <Eigen/Geometry>

#include <unordered_map>

namespace gusset {
namespace {

using CantileverKind = StraightRun::Cantilever::Kind;

/// The sine of 45 degrees. A steeper run is a column, which sways and does not sag.
constexpr double steepest_beam = 0.7071;

StraightRun run_of_span(const Model &model, const Spans &spans, const Span &span) {
  StraightRun run{pieces_of(model, spans, span)};
  if (span.free[0] == span.free[1])
    run.bays = {{0, span.n_pieces}};
  else {
    const unsigned int root = span.free[0] ? span.n_pieces : 0;
    run.cantilevers = {{CantileverKind::free, root, span.n_pieces - root, root}};
  }
  return run;
}

/// Finds the joints, the bearings and the cantilevers of one line of a whole model.
class RunSurvey {
public:
  RunSurvey(const Model &model, const Spans &lines, const Holds &holds,
            const LoadTakedown &takedown, const Span &line)
      : model(model), lines(lines), holds(holds), takedown(takedown), line(line),
        along(member_direction(model, model.members[*lines.pieces(line).begin()])),
        across((takedown.down() - takedown.down().dot(along) * along).normalized()),
        is_beam(std::abs(takedown.down().dot(along)) < steepest_beam) {}

  StraightRun survey() {
    run.pieces = pieces_of(model, lines, line);
    drop_stubs();
    for (unsigned int k = 0; k <= run.pieces.size(); ++k)
      stations.push_back(station(k));
    add_cantilevers(0, 1);
    add_cantilevers(last(), -1);
    add_bays();
    return std::move(run);
  }

private:
  struct Station {
    unsigned int node = 0;
    bool is_hinged = false;  ///< In the run, against sagging
    bool is_joint = false;   ///< Whether anything beside the run may hold it
    bool is_bearing = false; ///< Whether it ends a bay
    bool is_trussed = false; ///< Whether a diagonal meets it
    bool is_stayed = false;  ///< Whether one leads straight to a firm node
  };

  unsigned int last() const { return run.pieces.size(); }

  /// An unloaded stub in line is no part of the beam, unless nothing tells it from a piece of that.
  void drop_stubs() {
    for (unsigned int end = 0; end < 2; ++end) {
      std::reverse(run.pieces.begin(), run.pieces.end());
      std::size_t n_kept = run.pieces.size();
      for (std::size_t k = n_kept - 1; k > 0 && takedown.is_idle(run.pieces[k].member); --k) {
        const Member &outer = model.members[run.pieces[k].member];
        const Member &inner = model.members[run.pieces[k - 1].member];
        if (std::tie(outer.group, outer.span, outer.material) !=
            std::tie(inner.group, inner.span, inner.material))
          n_kept = k;
      }
      run.pieces.resize(n_kept);
    }
  }

  bool bends(unsigned int m) const { return find_element(model.members[m].element)->bends(); }

  /// Whether a member passes no sagging moment to one of its nodes.
  bool is_hinged(unsigned int m, unsigned int node) const {
    const Member &member = model.members[m];
    const Eigen::Vector3d axis = member_axes(model, member) * along.cross(across);
    const unsigned int about = std::abs(axis[1]) > std::abs(axis[2]) ? 4 : 5;
    return !bends(m) || member.released[end_at(member, node)][about];
  }

  /// The pieces before and behind a station; at an end, one of them twice.
  std::array<RunPiece, 2> pieces_at(unsigned int k) const {
    return {run.pieces[std::max(k, 1U) - 1], run.pieces[std::min(k, last() - 1)]};
  }

  Station station(unsigned int k) const {
    const auto [before, behind] = pieces_at(k);
    Station found{
        model.members[behind.member].nodes[k < last() ? behind.first_end : 1 - behind.first_end]};
    const unsigned int node = found.node;
    found.is_hinged = is_hinged(before.member, node) || is_hinged(behind.member, node);
    const LoadTakedown::Restraint *restraint = takedown.restraint(node);
    found.is_joint = restraint != nullptr || takedown.is_tied(node);

    bool is_crossed = false;
    bool has_post = false;
    for (const unsigned int m : lines.members_at(node)) {
      const Span &other = lines.of(m);
      if (&other == &line || !takedown.may_hold(m, node))
        continue;
      found.is_joint = true;
      if (takedown.is_plumb(m))
        has_post = true;
      else if (std::abs(member_direction(model, model.members[m]).dot(across)) > least_stand_off) {
        found.is_trussed = true;
        found.is_stayed =
            found.is_stayed || takedown.is_firm(other.nodes[0]) || takedown.is_firm(other.nodes[1]);
      } else
        is_crossed = is_crossed || (!is_hinged(m, node) && passes_through(m, node));
    }

    // Joists that are pinned to both sides of a girder are two beams. The chord of a truss is one.
    const bool is_parted = found.is_hinged && is_crossed && !has_post && !found.is_trussed;
    const bool is_on_column = has_post && takedown.is_grounded(node);
    found.is_bearing =
        (is_beam && (is_parted || is_on_column)) || (restraint != nullptr && pins(*restraint));
    found.is_joint = found.is_joint || (found.is_hinged && k > 0 && k < last());
    if (k == 0 || k == last())
      found.is_joint = found.is_joint &&
                       !holds[behind.member][end_at(model.members[behind.member], node)].is_free();
    return found;
  }

  bool passes_through(unsigned int m, unsigned int node) const {
    const IndexRange meeting = lines.members_at(node);
    return std::any_of(meeting.begin(), meeting.end(), [&](unsigned int other) {
      return other != m && &lines.of(other) == &lines.of(m) && takedown.may_hold(other, node);
    });
  }

  /// Whether a support holds the run firmly both ways across it.
  bool pins(const LoadTakedown::Restraint &restraint) const {
    const Eigen::Matrix3d normal = Eigen::Matrix3d::Identity() - along * along.transpose();
    return (normal * restraint.fixed).trace() > (model.planar ? 0.5 : 1.5);
  }

  /// Whether something at a station can take the moment of a cantilever that leaves it by `m`.
  bool takes_moment(unsigned int k, unsigned int m) const {
    const unsigned int node = stations[k].node;
    const Eigen::Vector3d axis = along.cross(across);
    const LoadTakedown::Restraint *restraint = takedown.restraint(node);
    const IndexRange meeting = lines.members_at(node);
    return !is_hinged(m, node) &&
           ((restraint != nullptr && axis.dot(restraint->clamped * axis) > 0.5) ||
            takedown.is_linked(node) ||
            std::any_of(meeting.begin(), meeting.end(), [&](unsigned int other) {
              return other != m && takedown.may_hold(other, node) && !is_hinged(other, node) &&
                     std::abs(member_direction(model, model.members[other]).dot(axis)) <
                         steepest_beam;
            }));
  }

  /// The first station from one on, in steps of 1 or -1, that passes a test.
  template <typename Test>
  std::optional<unsigned int> first_from(unsigned int k, int step, const Test &test) const {
    for (; k <= last(); k += step) // It wraps round below zero.
      if (test(stations[k]))
        return k;
    return std::nullopt;
  }

  void add_cantilevers(unsigned int tip, int inwards) {
    const auto add = [&](CantileverKind kind, unsigned int root, unsigned int back) {
      run.cantilevers.push_back({kind, root, tip, back});
      stations[root].is_joint = stations[root].is_bearing = true;
    };
    const auto joint_from = [&](unsigned int k) {
      return first_from(k, inwards, [](const Station &s) { return s.is_joint; });
    };
    const std::optional<unsigned int> joint = joint_from(tip);
    if (joint && *joint != tip)
      add(CantileverKind::free, *joint, *joint);

    const Eigen::Vector3d outwards = vector_of(model.nodes[stations[tip].node].position) -
                                     vector_of(model.nodes[stations[last() - tip].node].position);
    const std::optional<unsigned int> root = first_from(
        tip, inwards, [&](const Station &s) { return takedown.is_firm(s.node) || s.is_stayed; });
    if (!is_beam || !root || root == joint || root == tip ||
        !takedown.overhangs(stations[tip].node, outwards))
      return;
    bool is_trussed = stations[tip].is_trussed;
    bool is_hinged = false;
    for (unsigned int k = tip + inwards; k != *root; k += inwards) {
      is_trussed = is_trussed || stations[k].is_trussed;
      is_hinged = is_hinged || stations[k].is_hinged;
    }
    if (is_trussed) {
      const unsigned int firm = first_from(*root, inwards, [&](const Station &s) {
                                  return takedown.is_firm(s.node);
                                }).value_or(*root);
      if (is_hinged || stations[*root].is_hinged || firm == last() - tip)
        return add(CantileverKind::trussed, firm, joint_from(firm + inwards).value_or(firm));
    }
    if (!is_hinged && takes_moment(*root, pieces_at(*root)[inwards > 0 ? 0 : 1].member))
      add(CantileverKind::sagging, *root, *root);
  }

  void add_bays() {
    std::vector<unsigned int> bay;
    const auto close = [&] {
      for (std::size_t j = 1; j + 1 < bay.size(); ++j)
        run.is_trussed = run.is_trussed || stations[bay[j]].is_trussed;
      if (bay.size() > 1)
        run.bays.push_back(bay);
    };
    for (unsigned int k = 0; k <= last(); ++k) {
      if (!stations[k].is_joint)
        continue;
      bay.push_back(k);
      if (stations[k].is_bearing) {
        close();
        bay = {k};
      }
    }
    close();
    if (run.bays.empty() && run.cantilevers.empty()) // It floats.
      run.bays = {{0, last()}};
  }

  const Model &model;
  const Spans &lines;
  const Holds &holds;
  const LoadTakedown &takedown;
  const Span &line;
  const Eigen::Vector3d along;
  const Eigen::Vector3d across; ///< As near to downwards as can be
  const bool is_beam;
  StraightRun run;
  std::vector<Station> stations;
};

/// All but those of one member between two joints, which need no telling.
std::vector<StraightRun> survey_runs(const Model &model, Eigen::Vector3d &down) {
  const Spans lines(model, {}, [](auto...) { return true; });
  const Holds holds = find_holds(model, lines);
  const LoadTakedown takedown(model, lines);
  down = takedown.down();
  std::vector<StraightRun> runs;
  for (const Span &line : lines.all)
    if (StraightRun run = RunSurvey(model, lines, holds, takedown, line).survey();
        run.pieces.size() > 1 || !run.cantilevers.empty())
      runs.push_back(std::move(run));
  return runs;
}

} // namespace

StraightRuns::StraightRuns(const Part &part) : places(part.model->members.size()) {
  if (part.model->analysis.assumptions == Assumptions::as_given) {
    const Spans &spans = part.structure->spans();
    for (const Span &span : spans.all)
      add(run_of_span(*part.model, spans, span));
    return;
  }

  std::vector<StraightRun> found;
  on_first_rank(part.members.ranks,
                [&] { found = survey_runs(*with_plain_loads(part.whole), down); });
  message::broadcast(part.members.ranks, found, down);
  std::unordered_map<Order::Key, unsigned int> members;
  for (unsigned int m = 0; m < places.size(); ++m)
    members.emplace(part.members.keys[m], m);
  for (StraightRun &run : found) {
    const auto is_here = [&](const RunPiece &piece) { return members.count(piece.member) > 0; };
    if (!std::all_of(run.pieces.begin(), run.pieces.end(), is_here))
      continue;
    for (RunPiece &piece : run.pieces)
      piece.member = members.at(piece.member);
    add(std::move(run));
  }
  for (unsigned int m = 0; m < places.size(); ++m)
    if (places[m].run == Place().run)
      add({{{m, 0}}, {{0, 1}}});
}

void StraightRuns::measure(const Structure &structure) {
  for (StraightRun &run : all) {
    run.reach.assign(1, 0);
    for (const RunPiece &piece : run.pieces)
      run.reach.push_back(run.reach.back() +
                          structure.model.length(structure.model.members[piece.member]));
  }
}

void StraightRuns::add(StraightRun run) {
  for (unsigned int k = 0; k < run.pieces.size(); ++k)
    places[run.pieces[k].member] = {static_cast<unsigned int>(all.size()), k};
  all.push_back(std::move(run));
}

} // namespace gusset
