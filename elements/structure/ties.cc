#include "elements/structure/ties.h"

#include "elements/structure/axes.h"
#include "gusset/model/errors.h"

#include <Eigen/Geometry>
#include <deal.II/lac/affine_constraints.h>
#include <fmt/format.h>

namespace gusset {
namespace {

using State = Freedoms::State;

/// What rounding and typed coordinates leave of a coefficient that is zero.
constexpr double no_coefficient = 1e-9;

/// A follower's own component is solved for if it has at least this coefficient.
constexpr double fair_pivot = 0.3;

/// Gauss's elimination on the equations, one at a time. A component is counted as in a
/// `NodalVector`, in its node's own axes.
class TieSolver {
public:
  TieSolver(const Structure &structure, const Bodies &bodies, const Freedoms &freedoms)
      : structure(structure), model(structure.model), bodies(bodies), freedoms(freedoms) {
    for (const auto &[node, leader] : bodies.leaders)
      follow(node, leader, false);
    for (const auto &[node, leader] : bodies.floor_leaders)
      follow(node, leader, true);
  }

  std::map<unsigned int, Freedoms::Tie> ties() {
    constraints.close();
    std::map<unsigned int, Freedoms::Tie> found;
    for (const auto &line : constraints.get_lines()) {
      const unsigned int node = line.index / 6;
      Freedoms::Tie &tie =
          found.try_emplace(node, Freedoms::Tie{{node, Matrix6::Identity()}}).first->second;
      tie.at(node)(line.index % 6, line.index % 6) = 0;
      for (const auto &[other, weight] : line.entries)
        tie.try_emplace(other / 6, Matrix6::Zero()).first->second(line.index % 6, other % 6) =
            weight;
    }
    return found;
  }

private:
  using Terms = std::map<unsigned int, double>;

  Matrix6 to_global(unsigned int node) const {
    return freedoms.axes(node) == nullptr ? Matrix6::Identity().eval()
                                          : freedoms.axes(node)->transpose();
  }

  /// That by which a component's motion becomes a length.
  double lever(unsigned int component) const {
    return component % 6 < 3 ? 1 : structure.mean_length;
  }

  State state(unsigned int component) const { return freedoms.state(component / 6, component % 6); }

  /// Rows take the motion of a node to those parts of it that follow its leader, as lengths.
  using Rows = Eigen::Matrix<double, Eigen::Dynamic, 6>;

  Rows tied_parts(unsigned int node, bool in_floor) const {
    Matrix6 all = Matrix6::Identity();
    all.bottomRows<3>() *= structure.mean_length;
    if (!in_floor)
      return model.planar ? Rows(all(std::array{0, 1, 5}, Eigen::all)) : Rows(all);

    const Eigen::Vector3d &normal = structure.floors.normal;
    const Eigen::Matrix3d plan = plan_axes(normal, model.planar);
    Rows rows(3, 6);
    rows << plan.row(0) * all.topRows<3>(), plan.row(2) * all.topRows<3>(),
        plan.row(1) * all.bottomRows<3>();
    const auto sliding = bodies.sliding.find(node);
    if (sliding == bodies.sliding.end())
      return rows.topRows(model.planar ? 1 : 3);
    const Eigen::Vector3d along = member_direction(model, model.members[sliding->second]);
    rows.row(1).head<3>() = normal.cross(along).normalized();
    return rows.bottomRows(model.planar ? 0 : 2);
  }

  /// A node that supports hold in all that ties it to another such node needs no tie.
  bool stands_still(unsigned int node, const Rows &parts) const {
    const Rows own = parts * to_global(node);
    for (unsigned int c = 0; c < 6; ++c)
      if (own.col(c).norm() > no_coefficient * lever(c) && freedoms.state(node, c) != State::fixed)
        return false;
    return std::none_of(model.prescribed.begin(), model.prescribed.end(),
                        [&](const PrescribedDisplacement &motion) { return motion.node == node; });
  }

  void follow(unsigned int node, unsigned int leader, bool in_floor) {
    const Rows parts = tied_parts(node, in_floor);
    if (node == leader || (stands_still(node, parts) && stands_still(leader, parts)))
      return;
    const Eigen::Vector3d arm = structure.positions[node] - structure.positions[leader];
    const Eigen::Vector3d level_arm = in_floor ? structure.floors.in_plan(arm) : arm;
    // An offset beam is held where it meets the floor.
    const Eigen::Vector3d lift =
        (level_arm - arm) * static_cast<double>(bodies.sliding.count(node));
    const Rows own = parts * rigid_transfer(lift) * to_global(node);
    const Rows led = parts * rigid_transfer(level_arm) * to_global(leader);
    for (Eigen::Index row = 0; row < parts.rows(); ++row) {
      Terms terms;
      for (unsigned int k = 0; k < 6; ++k) {
        add_term(6 * node + k, own(row, k), terms);
        add_term(6 * leader + k, -led(row, k), terms);
      }
      eliminate(std::move(terms), node, leader, in_floor);
    }
  }

  void add_term(unsigned int component, double coefficient, Terms &terms) const {
    if (coefficient == 0)
      return;
    if (const auto *entries = constraints.get_constraint_entries(component))
      for (const auto &[other, weight] : *entries)
        add_term(other, coefficient * weight, terms);
    else
      terms[component] += coefficient;
  }

  void eliminate(Terms terms, unsigned int node, unsigned int leader, bool in_floor) {
    std::optional<unsigned int> pivot;
    std::pair<bool, double> best;
    bool meets_support = false;
    for (const auto &[component, coefficient] : terms) {
      const double size = std::abs(coefficient) / lever(component);
      const std::pair rank(size >= fair_pivot &&
                               bodies.leader_of(component / 6) == bodies.leader_of(node) &&
                               component / 6 != leader,
                           size);
      if (size < no_coefficient)
        continue;
      meets_support = meets_support || state(component) == State::fixed;
      if (state(component) == State::free && rank > best) {
        pivot = component;
        best = rank;
      }
    }
    if (!pivot && meets_support)
      refuse(node, leader, in_floor);
    if (!pivot)
      return;
    const double divisor = -terms.extract(*pivot).mapped();
    constraints.add_line(*pivot);
    for (const auto &[component, coefficient] : terms)
      if (std::abs(coefficient) > 1e-14 * lever(component))
        constraints.add_entry(*pivot, component, coefficient / divisor);
  }

  [[noreturn]] void refuse(unsigned int node, unsigned int leader, bool in_floor) const {
    const auto &links = model.rigid_links;
    const auto &floors = model.diaphragms;
    const std::size_t index = in_floor
                                  ? std::find_if(floors.begin(), floors.end(),
                                                 [&](auto &entry) { return entry.node == node; }) -
                                        floors.begin()
                                  : std::find_if(links.begin(), links.end(), [&](auto &link) {
                                      return link.nodes[0] == node || link.nodes[1] == node;
                                    }) - links.begin();
    throw InvalidModel(
        in_floor ? ModelPart::diaphragms : ModelPart::rigid_links, index,
        fmt::format("{} and {} move as one body, which supports already hold in that direction; "
                    "they contradict "
                    "each other, or leave their reactions open, so remove a support or a rigid tie",
                    structure.describe_node(leader), structure.describe_node(node)));
  }

  const Structure &structure;
  const Model &model;
  const Bodies &bodies;
  const Freedoms &freedoms;
  dealii::AffineConstraints<double> constraints;
};

} // namespace

std::map<unsigned int, Freedoms::Tie> tie_nodes(const Structure &structure, const Bodies &bodies,
                                                const Freedoms &freedoms) {
  return TieSolver(structure, bodies, freedoms).ties();
}

} // namespace gusset
