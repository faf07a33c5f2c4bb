#include "elements/model/holds.h"

#include "elements/model/imperfections.h"
#include "elements/structure/axes.h"
#include "gusset/mechanics/element.h"

#include <algorithm>
#include <map>

namespace gusset {
namespace {

/// The cosine of 15 degrees. A sharper kink is a corner of the frame.
constexpr double gentle_kink = 0.9659;

/// A brace must stand off by about three degrees. This is the square of that sine.
constexpr double least_brace = 0.0025;

/// The graph of a model's members, rigid links, diaphragms and supports. One more vertex is the
/// ground, and each diaphragm is another.
class LoadPaths {
public:
  explicit LoadPaths(const Model &model) : ground(model.nodes.size()), neighbours(ground + 1) {
    const auto join = [&](unsigned int a, unsigned int b) {
      neighbours.resize(std::max<std::size_t>(neighbours.size(), b + 1));
      neighbours[a].push_back(b);
      neighbours[b].push_back(a);
    };
    for (const Member &member : model.members)
      join(member.nodes[0], member.nodes[1]);
    for (const RigidLink &link : model.rigid_links)
      join(link.nodes[0], link.nodes[1]);
    for (const auto &[name, node] : model.diaphragms)
      join(node, floors.try_emplace(name, neighbours.size()).first->second);
    for (const Support &support : model.supports)
      if (support.fixed != Support().fixed || support.springs != Support().springs)
        join(support.node, ground);
    find_cut_vertices();
  }

  /// Whether a neighbour of a node has a path to the ground that does not go through that node.
  bool carries(unsigned int neighbour, unsigned int node) const { return roots[neighbour] != node; }

  std::size_t degree(unsigned int node) const { return neighbours[node].size(); }

  std::map<std::string, unsigned int> floors; ///< Their vertices

private:
  /// Hopcroft and Tarjan's search for biconnected components.
  void find_cut_vertices() {
    constexpr unsigned int unseen = ~0U;
    std::vector<unsigned int> order{ground};
    std::vector<unsigned int> numbers(neighbours.size(), unseen);
    std::vector<unsigned int> parents(neighbours.size(), ground);
    std::vector<unsigned int> lowest(neighbours.size());
    std::vector<unsigned int> n_visited(neighbours.size());
    numbers[ground] = 0;
    for (unsigned int v = ground; v != ground || n_visited[v] < degree(v);)
      if (n_visited[v] == degree(v)) {
        lowest[parents[v]] = std::min(lowest[parents[v]], lowest[v]);
        v = parents[v];
      } else if (const unsigned int next = neighbours[v][n_visited[v]++]; numbers[next] == unseen) {
        numbers[next] = lowest[next] = order.size();
        order.push_back(next);
        parents[next] = std::exchange(v, next);
      } else
        lowest[v] = std::min(lowest[v], numbers[next]);

    roots.assign(neighbours.size(), ground);
    for (const unsigned int v : order)
      roots[v] = lowest[v] >= numbers[parents[v]] ? parents[v] : roots[parents[v]];
  }

  unsigned int ground;
  std::vector<std::vector<unsigned int>> neighbours;
  std::vector<unsigned int> roots; ///< By vertex: the one from which its component hangs
};

class HoldFinder {
public:
  HoldFinder(const Model &model, const Spans &spans)
      : model(model), spans(spans), paths(model), is_idle(model.members.size()) {
    for (const Member &member : model.members) {
      axes.push_back(member_axes(model, member));
      bends.push_back(find_element(member.element)->bends());
    }
    find_idle_stubs();
    for (const Support &support : model.supports)
      add_support(support);
    for (const auto &[nodes] : model.rigid_links)
      for (const unsigned int end : {0, 1})
        if (paths.carries(nodes[1 - end], nodes[end]))
          fixtures[nodes[end]].is_firm = true;
    for (const auto &[name, node] : model.diaphragms)
      if (paths.carries(paths.floors.at(name), node))
        fixtures[node].is_in_floor = true;
  }

  Hold of(unsigned int m, unsigned int end) const {
    const unsigned int node = model.members[m].nodes[end];
    Hold hold;
    if (const unsigned int next = straightest(m, node);
        next != Hold::no_member && straightest(next, node) == m)
      hold.next = next;

    static const Fixture none;
    const auto found = fixtures.find(node);
    const Fixture &fixture = found == fixtures.end() ? none : found->second;
    const auto along = [&](const Eigen::Matrix3d &directions, unsigned int axis) {
      return axes[m].row(axis).dot(directions * axes[m].row(axis).transpose());
    };
    Eigen::Matrix3d held = fixture.translations;
    if (fixture.is_in_floor)
      held += Eigen::Matrix3d::Identity() - down * down.transpose();
    hold.twist = fixture.is_firm ||
                 along(fixture.translations, 1) + along(fixture.translations, 2) > least_brace ||
                 along(fixture.rotations, 0) > 0.5 ||
                 (fixture.is_in_floor && std::abs(axes[m].row(0).dot(down)) > gentle_kink);
    bool is_carried = hold.twist || fixture.is_in_floor;
    for (const unsigned int other : spans.members_at(node)) {
      if (other == m || other == hold.next || !paths.carries(far_node(other, node), node))
        continue;
      const Eigen::Matrix3d direction = axes[other].row(0).transpose() * axes[other].row(0);
      is_carried = true;
      held += direction;
      hold.twist = hold.twist ||
                   (bends[other] && (!is_hinged(other, node) || along(direction, 2) > least_brace));
    }

    hold.braced = {fixture.is_firm || along(held, 2) > least_brace,
                   fixture.is_firm || along(held, 1) > least_brace};
    // A planar model says nothing of what holds it out of its plane. Its joints are taken as held,
    // but for those inside a named span.
    const std::string &name = model.members[m].span;
    if (model.planar && hold.goes_on() && !name.empty() && model.members[hold.next].span == name)
      hold.twist = hold.braced[0] = found != fixtures.end();
    else if (is_carried && (model.planar || !hold.goes_on()))
      hold.twist = hold.braced[0] = true;
    hold.is_bare = hold.goes_on() && !is_carried && !is_hinged(m, node) &&
                   !is_hinged(hold.next, node) &&
                   std::abs(axes[m].row(1).dot(axes[hold.next].row(2))) < 1e-2;
    hold.is_built_in =
        along(fixture.rotations, model.planar ? 2 : 1) > gentle_kink && !is_hinged(m, node);
    return hold;
  }

private:
  /// What holds a node beside members. The matrices are sums of a a^T over the axes a that are
  /// held.
  struct Fixture {
    Eigen::Matrix3d translations = Eigen::Matrix3d::Zero();
    Eigen::Matrix3d rotations = Eigen::Matrix3d::Zero();
    bool is_in_floor = false;
    bool is_firm = false; ///< By a rigid link
  };

  void add_support(const Support &support) {
    const Eigen::Matrix3d own = support_axes(support);
    Fixture &fixture = fixtures[support.node];
    for (unsigned int c = 0; c < 6; ++c)
      if ((support.fixed[c] || (c < 3 && support.springs[c] > 0)) && (!model.planar || in_plane(c)))
        (c < 3 ? fixture.translations : fixture.rotations) +=
            own.row(c % 3).transpose() * own.row(c % 3);
  }

  /// Members that end in the air, with no load on them or beyond them.
  void find_idle_stubs() {
    const bool is_weighed = std::any_of(model.load_cases.begin(), model.load_cases.end(),
                                        [](const LoadCase &c) { return c.gravity != Triple{}; });
    std::vector<bool> is_loaded;
    for (const Member &member : model.members)
      is_loaded.push_back(is_weighed && model.materials[member.material].density > 0);
    for (const LineLoad &load : model.line_loads)
      is_loaded[load.member] = true;
    for (const PointLoad &load : model.point_loads)
      is_loaded[load.member] = true;
    std::vector<std::size_t> degrees;
    for (unsigned int node = 0; node < model.nodes.size(); ++node)
      degrees.push_back(paths.degree(node));
    for (const NodalLoad &load : model.nodal_loads)
      ++degrees[load.node];

    for (unsigned int tip = 0; tip < model.nodes.size(); ++tip)
      for (unsigned int node = tip; degrees[node] == 1;) {
        const IndexRange meeting = spans.members_at(node);
        const auto *const stub = std::find_if(meeting.begin(), meeting.end(), [&](unsigned int m) {
          return !is_idle[m] && !is_loaded[m];
        });
        if (stub == meeting.end())
          break;
        is_idle[*stub] = true;
        --degrees[node];
        node = far_node(*stub, node);
        --degrees[node];
      }
  }

  unsigned int far_node(unsigned int m, unsigned int node) const {
    return model.members[m].nodes[1 - end_at(model.members[m], node)];
  }

  bool is_hinged(unsigned int m, unsigned int node) const {
    const Member &member = model.members[m];
    const unsigned int end = end_at(member, node);
    return member.released[end][4] || member.released[end][5] ||
           member.end_springs[end] != std::array<double, 2>{};
  }

  unsigned int straightest(unsigned int m, unsigned int node) const {
    std::pair<double, unsigned int> best(gentle_kink, Hold::no_member);
    for (const unsigned int other : spans.members_at(node))
      if (other != m && bends[m] && bends[other] && !is_idle[m] && !is_idle[other] &&
          std::abs(axes[m].row(2).dot(axes[other].row(2))) > gentle_kink)
        best = std::max(best, {-vector_of(spans.direction_from(node, m))
                                    .dot(vector_of(spans.direction_from(node, other))),
                               other});
    return best.second;
  }

  const Model &model;
  const Spans &spans;
  const LoadPaths paths;
  const Eigen::Vector3d down = Lean(model, "").down;
  std::vector<Eigen::Matrix3d> axes;
  std::vector<bool> bends;
  std::vector<bool> is_idle;
  std::map<unsigned int, Fixture> fixtures; ///< By node
};

/// Appends the beams beyond the last of a row, up to a joint that is held against twist. With
/// `crosses`, it first crosses the joint at which the row ends.
void extend(const Model &model, const Holds &holds, std::vector<RunPiece> &run, bool crosses) {
  while (true) {
    const auto [m, first_end] = run.back();
    const Hold &hold = holds[m][1 - first_end];
    if (!hold.goes_on() || hold.next == run.front().member || (hold.twist && !crosses))
      return;
    run.push_back(
        {hold.next, end_at(model.members[hold.next], model.members[m].nodes[1 - first_end])});
    crosses = false;
  }
}

void turn_round(std::vector<RunPiece> &run) {
  std::reverse(run.begin(), run.end());
  for (RunPiece &piece : run)
    piece.first_end = 1 - piece.first_end;
}

} // namespace

Holds find_holds(const Model &model, const Spans &spans) {
  const HoldFinder finder(model, spans);
  Holds holds;
  holds.reserve(model.members.size());
  for (unsigned int m = 0; m < model.members.size(); ++m)
    holds.push_back({finder.of(m, 0), finder.of(m, 1)});
  return holds;
}

std::vector<RunPiece> lateral_run(const Model &model, const Holds &holds, unsigned int member) {
  std::vector<RunPiece> run{{member, 1}};
  const auto last = [&]() -> const Hold & {
    return holds[run.back().member][1 - run.back().first_end];
  };
  extend(model, holds, run, false);
  turn_round(run);
  extend(model, holds, run, false);
  if (last().is_free())
    turn_round(run);
  if (!holds[run[0].member][run[0].first_end].is_free() || last().is_built_in)
    return run;

  const std::size_t n_overhanging = run.size();
  extend(model, holds, run, true);
  if (last().is_free()) // Two arms of one post have no back span.
    run.resize(n_overhanging);
  else if (const std::size_t n_inner = run.size(); !last().is_built_in) {
    extend(model, holds, run, true);
    if (!last().is_free())
      run.resize(n_inner);
  }
  return run;
}

} // namespace gusset
