#include "elements/analysis/assembler.h"

namespace gusset {
namespace {

std::vector<Loading> own_loadings(const Structure &structure, const Mesh &mesh) {
  std::vector<Loading> loadings = make_loadings(structure);
  for (Loading &loading : loadings) {
    mesh.clear_ghosts(loading.nodal_loads);
    if (loading.prescribed.size() > 0 && !mesh.freedoms.ties.empty())
      loading.prescribed = mesh.freedoms.supported_part(loading.prescribed);
  }
  return loadings;
}

/// A beam stretches, twists and bends in two planes without coupling. So one motion gives a column
/// of each of the four, and its slopes give another.
template <typename Forces>
Matrix12 beam_matrix(const Cell &cell, const Forces &forces_of) {
  constexpr std::array<int, 6> action{0, 1, 2, 3, 2, 1};
  Matrix12 matrix = Matrix12::Zero();
  for (const auto &[begin, end] : {std::pair{0, 4}, {4, 6}}) {
    LocalVector motion{};
    for (int j = begin; j < end; ++j) {
      motion[j].value = 1;
      motion[j + 6].slope = 1;
    }
    const LocalVector forces = forces_of(motion);
    for (int j = begin; j < end; ++j)
      for (int i = 0; i < 12 && (!cell.planar || in_plane(j)); ++i)
        if (action[i % 6] == action[j]) {
          matrix(i, j) = forces[i].value;
          matrix(i, j + 6) = forces[i].slope;
        }
  }
  for (int i = 0; i < 12; i += 3)
    for (int j = 0; j < 12; j += 3)
      matrix.block<3, 3>(i, j) = cell.axes.transpose() * matrix.block<3, 3>(i, j) * cell.axes;
  return matrix;
}

} // namespace

Assembler::Assembler(Part given, PhaseClock &clock)
    : part(std::move(given)), structure(*part.structure), freedoms(part.freedoms), mesh(part),
      loadings(own_loadings(structure, mesh)), added_masses(structure), clock(clock),
      design(structure.model) {}

void Assembler::reshape() {
  part.structure->reshape();
  std::vector<Loading> moved = own_loadings(structure, mesh);
  std::move(moved.begin(), moved.end(), loadings.begin()); // States point to them.
  added_masses = AddedMasses(structure);
}

LocalVector Assembler::cell_forces(const Blend &blend, unsigned int c,
                                   const SectionProperties &section,
                                   const LocalVector &motion) const {
  const Cell &cell = structure.cells[c];
  if (blend.slack != nullptr && (*blend.slack)[cell.member])
    return cell_forces(
        {blend.slack_share * blend.elastic, blend.mass, blend.geometric, blend.prestress}, c,
        section, motion);
  if (blend.second_order != nullptr)
    return cell.element->stressed_forces(blend.second_order->cell(structure, c, true), section, {},
                                         motion, blend.prestress->axial[c]);
  if (blend.elastic == 1 && blend.mass == 0 && blend.geometric == 0)
    return cell.element->elastic_forces(cell, section, motion);

  LocalVector sum{};
  const auto add = [&](double factor, const LocalVector &forces) {
    for (unsigned int i = 0; i < 12; ++i)
      sum[i] += factor * forces[i];
  };
  if (blend.elastic != 0)
    add(blend.elastic, cell.element->elastic_forces(cell, section, motion));
  if (blend.geometric != 0)
    add(blend.geometric * blend.prestress->axial[c],
        cell.element->geometric_forces(cell, section, motion));
  if (blend.mass != 0) {
    add(blend.mass, cell.element->inertia_forces(cell, section, motion));
    add_carried_inertia(c, cell, section, blend.mass, motion, sum);
  }
  return sum;
}

void Assembler::add_carried_inertia(unsigned int c, const Cell &cell,
                                    const SectionProperties &section, double factor,
                                    const LocalVector &motion, LocalVector &forces) const {
  for (const unsigned int i : {0, 1, 2, 6, 7, 8})
    forces[i] += factor * cell.extra_mass / 2 * motion[i];
  if (const CarriedMass *carried = added_masses.on(c))
    carried->add_inertia(cell, section, factor, motion, forces);
}

std::map<unsigned int, Matrix6> Assembler::node_blocks(const Blend &blend) const {
  std::map<unsigned int, Matrix6> blocks;
  if (blend.elastic != 0)
    for (const auto &[node, spring] : freedoms.springs)
      blocks[node] = blend.elastic * spring;
  if (blend.mass != 0)
    for (const NodalMass &point : added_masses.at_nodes) {
      auto diagonal = blocks.try_emplace(point.node, Matrix6::Zero()).first->second.diagonal();
      diagonal.head<3>().array() += blend.mass * point.mass;
      diagonal.tail<3>() += blend.mass * Eigen::Vector3d(point.inertia.data());
    }
  if (const Eigen::Vector3d &normal = structure.floors.normal; blend.mass != 0)
    for (const auto &[node, excess] : structure.floors.excess_inertia)
      blocks.try_emplace(node, Matrix6::Zero()).first->second.bottomRightCorner<3, 3>() -=
          blend.mass * excess * normal * normal.transpose();
  for (Eigen::Index a = 0; blend.geometric != 0 && a < blend.prestress->on_arms.cols(); ++a)
    blocks.try_emplace(freedoms.arms[a].node, Matrix6::Zero())
        .first->second.bottomRightCorner<3, 3>() +=
        blend.geometric * freedoms.arms[a].stiffness(blend.prestress->on_arms.col(a));
  return blocks;
}

Matrix12 Assembler::cell_matrix(const Blend &blend, unsigned int c) const {
  const Cell &cell = structure.cells[c];
  static const Element *const beam = find_element("beam");
  if (cell.element == beam)
    return beam_matrix(
        cell, [&](const LocalVector &motion) { return cell_forces(blend, c, section(c), motion); });

  const bool elastic_only = blend.mass == 0 && blend.geometric == 0;
  const unsigned int n_active = cell.element->bends() ? 6 : elastic_only ? 1 : 3;
  Matrix12 global = Matrix12::Zero();
  // Column j of the local matrix is the response to a unit motion j. It adds to the global
  // columns of j's block, in proportion to the direction cosines of j.
  for (unsigned int j = 0; j < 12; ++j) {
    if (j % 6 >= n_active || (cell.planar && !in_plane(j % 6)))
      continue;
    LocalVector unit{};
    unit[j] = 1;
    global.middleCols<3>(j - j % 3).noalias() +=
        to_global(cell, cell_forces(blend, c, section(c), unit)) * cell.axes.row(j % 3);
  }
  return global;
}

void Assembler::assemble(const Blend &blend, SystemMatrix &matrix) const {
  matrix.assemble([&](unsigned int c) { return cell_matrix(blend, c); }, node_blocks(blend));
}

NodalVector Assembler::multiply(const Blend &blend, const NodalVector &motion) const {
  NodalVector forces = NodalVector::Zero(motion.size());
  for (const unsigned int c : mesh.assembled_cells) {
    const Cell &cell = structure.cells[c];
    const LocalVector local = cell_forces(blend, c, section(c), to_local(cell, motion.data()));
    add_to_nodes(cell, to_global(cell, local), forces.data());
  }
  mesh.clear_ghosts(forces);
  for (const auto &[node, block] : node_blocks(blend))
    forces.segment<6>(first_component(node)) += block * motion.segment<6>(first_component(node));
  return forces;
}

Eigen::MatrixXd Assembler::multiply_columns(const Blend &blend, Eigen::MatrixXd motions) const {
  for (Eigen::Index j = 0; j < motions.cols(); ++j)
    motions.col(j) = multiply(blend, motions.col(j));
  return motions;
}

double Assembler::energy(const Blend &blend, const NodalVector &motion) const {
  double sum = 0;
  for (const unsigned int c : mesh.owned_cells) {
    const LocalVector local = to_local(structure.cells[c], motion.data());
    sum += dot(local, cell_forces(blend, c, section(c), local)).value;
  }

  for (const auto &[node, block] : node_blocks(blend)) {
    const Vector6 own = motion.segment<6>(first_component(node));
    sum += own.dot(block * own);
  }
  return mesh.ranks.sum_of(sum);
}

NodalVector Assembler::imbalance_of_cells(const Loading &loading, const NodalVector &displacements,
                                          bool second_order, Prestress *prestress) const {
  const bool at_rest = displacements.isZero(0);
  if (prestress != nullptr) {
    prestress->axial.setZero(static_cast<Eigen::Index>(structure.cells.size()));
    prestress->slack.assign(part.totals.can_go_slack ? structure.model.members.size() : 0, false);
  }
  if (at_rest && loading.span_loads.empty() && loading.gravity.isZero(0))
    return loading.nodal_loads;

  NodalVector resisted = NodalVector::Zero(displacements.size());
  for (const unsigned int c : mesh.assembled_cells) {
    const CellState state =
        cell_state(structure, c, section(c), loading, displacements, second_order);
    add_to_nodes(state.cell, to_global(state.cell, state.end_forces), resisted.data());
    if (prestress != nullptr)
      prestress->axial[c] = state.axial_force.value;
    if (prestress != nullptr && state.is_slack)
      prestress->slack[state.cell.member] = true;
  }
  mesh.clear_ghosts(resisted);
  for (const auto &[node, spring] : freedoms.springs)
    resisted.segment<6>(first_component(node)) += (second_order ? loading.stiffness : 1) * spring *
                                                  displacements.segment<6>(first_component(node));
  return loading.nodal_loads - resisted;
}

NodalVector Assembler::imbalance(const Loading &loading, const NodalVector &displacements,
                                 bool second_order, Prestress *prestress) const {
  NodalVector left = imbalance_of_cells(loading, displacements, second_order, prestress);
  if (freedoms.arms.empty() || (!second_order && prestress == nullptr))
    return left;

  const NodalVector outside = left + freedoms.reactions_to(left);
  Eigen::Matrix3Xd on_arms(3, freedoms.arms.size());
  for (Eigen::Index a = 0; a < on_arms.cols(); ++a) {
    const Eigen::Index first = first_component(freedoms.arms[a].node);
    on_arms.col(a) = outside.segment<3>(first);
    if (second_order)
      left.segment<3>(first + 3) -=
          freedoms.arms[a].stiffness(on_arms.col(a)) * displacements.segment<3>(first + 3);
  }
  if (prestress != nullptr)
    prestress->on_arms = std::move(on_arms);
  return left;
}

void Assembler::add_by_prestress(const double *left, const double *right, double weight,
                                 Prestress &slopes) const {
  if (slopes.axial.size() == 0) {
    slopes.axial.setZero(static_cast<Eigen::Index>(structure.cells.size()));
    slopes.on_arms.setZero(3, static_cast<Eigen::Index>(freedoms.arms.size()));
  }
  for (const unsigned int c : mesh.owned_cells) {
    const Cell &cell = structure.cells[c];
    slopes.axial[c] +=
        weight * dot(to_local(cell, left),
                     cell.element->geometric_forces(cell, section(c), to_local(cell, right)))
                     .value;
  }
  for (Eigen::Index a = 0; a < slopes.on_arms.cols(); ++a)
    slopes.on_arms.col(a) += weight * freedoms.arms[a].by_force(left, right);
}

NodalVector Assembler::arm_motion(const Eigen::Matrix3Xd &shifts) const {
  NodalVector motion = NodalVector::Zero(structure.n_components());
  for (Eigen::Index a = 0; a < shifts.cols(); ++a)
    motion.segment<3>(first_component(freedoms.arms[a].node)) = shifts.col(a);
  return motion - freedoms.supported_part(motion);
}

} // namespace gusset
