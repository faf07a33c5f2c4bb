#include "elements/structure/spins.h"

#include "elements/numbers/symmetric_eigen.h"

#include <Eigen/SparseCholesky>

// With unit stiffnesses, the twists of the cells and the held rotations have an energy r^T G r.
// The spins are its null space. G less a small multiple of the identity has one negative pivot for
// each, at the last node that it turns.

namespace gusset {
namespace {

using SparseMatrix = Eigen::SparseMatrix<double>;

/// Far above rounding, and below the least energy of a row of a million cells.
constexpr double no_energy = 1e-12;

/// The place of each of some nodes in an order of elimination that keeps the factors sparse.
std::vector<int> places_of(const Structure &structure, const AxesByNode &nodes) {
  std::vector<int> places(structure.n_nodes(), -1);
  std::vector<Eigen::Triplet<double>> links;
  for (const auto &entry : nodes) {
    const int place = places[entry.first] = static_cast<int>(links.size());
    links.emplace_back(place, place, 1);
  }
  for (const Cell &cell : structure.cells)
    if (twists(cell) && places[cell.nodes[0]] >= 0 && places[cell.nodes[1]] >= 0)
      links.emplace_back(places[cell.nodes[0]], places[cell.nodes[1]], 1);

  const auto n = static_cast<Eigen::Index>(nodes.size());
  SparseMatrix graph(n, n);
  graph.setFromTriplets(links.begin(), links.end());
  Eigen::AMDOrdering<int>::PermutationType order;
  Eigen::AMDOrdering<int>()(graph, order);
  order = order.inverse().eval();
  for (const auto &entry : nodes)
    places[entry.first] = order.indices()[places[entry.first]];
  return places;
}

SparseMatrix shifted_energy(const Structure &structure, const AxesByNode &held,
                            const std::vector<int> &places) {
  std::vector<Eigen::Triplet<double>> entries;
  const auto add = [&](unsigned int a, unsigned int b, const Eigen::Matrix3d &block) {
    for (int k = 0; k < 9 && places[b] >= 0 && places[a] >= places[b]; ++k)
      entries.emplace_back(3 * places[a] + k / 3, 3 * places[b] + k % 3, block(k / 3, k % 3));
  };
  for (const auto &[node, axes] : held)
    add(node, node, axes - no_energy * Eigen::Matrix3d::Identity());
  for (const Cell &cell : structure.cells) {
    if (!twists(cell))
      continue;
    const Eigen::Matrix3d along = cell.axes.row(0).transpose() * cell.axes.row(0);
    for (const unsigned int a : cell.nodes)
      for (const unsigned int b : cell.nodes)
        add(a, b, (a == b ? 1 : -1) * along);
  }
  const auto n = static_cast<Eigen::Index>(3 * held.size());
  SparseMatrix matrix(n, n);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

} // namespace

AxesByNode find_spins(const Structure &structure, const AxesByNode &held) {
  AxesByNode spins;
  if (held.empty())
    return spins;
  const std::vector<int> places = places_of(structure, held);
  const Eigen::SimplicialLDLT<SparseMatrix, Eigen::Lower, Eigen::NaturalOrdering<int>> factors(
      shifted_energy(structure, held, places));
  if (factors.info() != Eigen::Success)
    return spins;

  const Eigen::VectorXd pivots = factors.vectorD();
  for (const auto &entry : held) {
    const int first = 3 * places[entry.first];
    if (pivots.segment<3>(first).minCoeff() > 0)
      continue;
    // The node's own block, once all nodes before it are eliminated
    Eigen::Matrix3d lower = Eigen::Matrix3d::Identity();
    for (const auto &[i, j] : {std::pair{1, 0}, {2, 0}, {2, 1}})
      lower(i, j) = factors.matrixL().nestedExpression().coeff(first + i, first + j);
    const SymmetricEigen block(lower * pivots.segment<3>(first).asDiagonal() * lower.transpose());
    const auto axes = block.vectors.leftCols((pivots.segment<3>(first).array() < 0).count());
    spins[entry.first] = axes * axes.transpose();
  }
  return spins;
}

} // namespace gusset
