#include "plugin/problem/moves/preparation.h"

#include "elements/model/tied_nodes.h"
#include "elements/structure/axes.h"
#include "elements/structure/freedoms.h"
#include "elements/structure/spins.h"
#include "gusset/model/errors.h"
#include "plugin/problem/moves/moved_panel.h"

#include <fmt/format.h>

namespace gusset {
namespace {

/// Vectors that agree to this are the same.
constexpr double same_slope = 1e-9;

using Vectors = std::map<unsigned int, MovedVector>;

Eigen::Vector3d slope_of(const Vectors &vectors, unsigned int index, unsigned int move) {
  const auto vector = vectors.find(index);
  if (vector == vectors.end() || vector->second.slopes.count(move) == 0)
    return Eigen::Vector3d::Zero();
  return vector->second.slopes.at(move);
}

class MoveChecker {
public:
  MoveChecker(const Model &model, const std::vector<NodeMove> &moves, const MovedGeometry &geometry)
      : model(model), moves(moves), geometry(geometry), structure(model) {}

  void run() const {
    check_ties();
    for (const auto &[m, chord] : geometry.chords)
      for (const auto &[k, slope] : chord.slopes) {
        check_member(model.members[m], moves[k]);
        check_span(m, k);
      }
    check_hinges();
    for (const MovedPanel &panel : moved_panels(model, geometry))
      check_panel(panel);
  }

private:
  void check_ties() const {
    const auto check = [&](unsigned int a, unsigned int b, const char *tie) {
      for (const unsigned int node : {a, b})
        if (const auto found = geometry.positions.find(node); found != geometry.positions.end())
          for (const auto &[k, slope] : found->second.slopes)
            if ((slope_of(geometry.positions, a, k) - slope_of(geometry.positions, b, k)).norm() >
                same_slope * slope.norm())
              moves[k].refuse(
                  "Nodes", fmt::format("nodes {} and {} are tied by a {}, so they must move alike",
                                       model.nodes[a].id, model.nodes[b].id, tie));
    };
    for (const RigidLink &link : model.rigid_links)
      check(link.nodes[0], link.nodes[1], "rigid link");
    for (const RigidLink &pair : diaphragm_pairs(model))
      check(pair.nodes[0], pair.nodes[1], "diaphragm");
  }

  void check_member(const Member &member, const NodeMove &move) const {
    if (member.element != "truss" && member.element != "beam")
      move.refuse("Nodes", fmt::format("it changes member {}, which is neither a truss nor a beam",
                                       member.id));
    if (member.element == "beam" &&
        model.nodes[member.nodes[0]].radius + model.nodes[member.nodes[1]].radius > 0)
      move.refuse(
          "Nodes",
          fmt::format("it changes member {}, whose nodes have radii; give it offsets instead",
                      member.id));
  }

  void check_span(unsigned int m, unsigned int k) const {
    const MovedVector &own = geometry.chords.at(m);
    for (const unsigned int piece : structure.spans().pieces(structure.spans().of(m))) {
      const Member &other = model.members[piece];
      const Eigen::Vector3d chord = member_chord(model, other);
      const double ratio = chord.dot(own.start) / own.start.squaredNorm();
      if (!chord.isApprox(ratio * own.start, 1e-6) ||
          !slope_of(geometry.chords, piece, k).isApprox(ratio * own.slopes.at(k), 1e-6))
        moves[k].refuse(
            "Nodes",
            fmt::format(
                "the span '{}' must be straight, and stay so with its members in proportion",
                other.span));
    }
  }

  /// The axis about which a node turns freely would move too.
  void check_hinges() const {
    if (model.planar ||
        std::none_of(geometry.chords.begin(), geometry.chords.end(),
                     [&](const auto &entry) { return structure.bends(entry.first); }))
      return;
    const Freedoms freedoms(structure);
    for (const auto &[m, chord] : geometry.chords)
      for (const unsigned int node : model.members[m].nodes) {
        unsigned int n_loose = 0;
        for (unsigned int c = 3; c < 6; ++c)
          n_loose += freedoms.state(node, c) == Freedoms::State::idle ||
                             freedoms.state(node, c) == Freedoms::State::steadied
                         ? 1
                         : 0;
        const bool is_ball = n_loose == 3 && !twists(structure.cells[structure.first_cell[m]]) &&
                             model.analysis.subdivisions == 1;
        if (structure.bends(m) && n_loose > 0 && !is_ball)
          moves[chord.slopes.begin()->first].refuse(
              "Nodes", fmt::format("it changes member {}, whose node {} is free to turn about some "
                                   "axis; hold that rotation",
                                   model.members[m].id, model.nodes[node].id));
      }
  }

  void check_panel(const MovedPanel &panel) const {
    const MovedGeometry own(panel.model, moves);
    for (const unsigned int k : own.variables())
      for (const double sense : {-1, 1}) {
        tried[k].value = std::clamp(sense * moves[k].scale / 10, moves[k].lower, moves[k].upper);
        try {
          panel.carried(own, tried);
        } catch (const InvalidModel &error) {
          moves[k].refuse("Nodes",
                          fmt::format("it spoils the area load with a corner at node {}: {}",
                                      panel.model.nodes[0].id, error.what()));
        }
        tried[k].value = 0;
      }
  }

  const Model &model;
  const std::vector<NodeMove> &moves;
  const MovedGeometry &geometry;
  const Structure structure;
  mutable std::vector<NodeMove> tried = moves;
};

} // namespace

void check_moves(const Model &model, const std::vector<NodeMove> &moves,
                 const MovedGeometry &geometry) {
  if (!moves.empty())
    MoveChecker(model, moves, geometry).run();
}

} // namespace gusset
