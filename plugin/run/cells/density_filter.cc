#include "plugin/run/cells/density_filter.h"

#include "elements/numbers/point_grid.h"
#include "elements/ranks/gather.h"

#include <Eigen/Geometry>

namespace gusset::internal {
namespace {

/// A rank's cells are outlined by so many boxes.
constexpr std::size_t boxes_of_rank = 32;

struct FilteredCell {
  std::array<double, 3> centre;
  double measure;
  unsigned int index;
  int rank;

  Eigen::Vector3d point() const { return Eigen::Vector3d(centre.data()); }
};

/// The cells of other ranks that may be within the radius of this rank's.
std::vector<FilteredCell> cells_nearby(const Ranks &ranks, const std::vector<FilteredCell> &own,
                                       double radius) {
  using Corners = std::array<double, 6>;
  std::vector<Eigen::AlignedBox3d> boxes(boxes_of_rank);
  for (std::size_t c = 0; c < own.size(); ++c)
    boxes[c * boxes_of_rank / own.size()].extend(own[c].point());
  std::vector<Corners> corners(boxes_of_rank);
  for (std::size_t b = 0; b < boxes_of_rank; ++b)
    Eigen::Matrix<double, 6, 1>::Map(corners[b].data()) << boxes[b].min().array() - radius,
        boxes[b].max().array() + radius;
  corners = gather(ranks, std::move(corners));

  const auto is_near = [&](const FilteredCell &cell, int rank) {
    const Corners *first = &corners[rank * boxes_of_rank];
    return rank != cell.rank && std::any_of(first, first + boxes_of_rank, [&](const Corners &box) {
             return Eigen::AlignedBox3d(Eigen::Vector3d(box.data()),
                                        Eigen::Vector3d(box.data() + 3))
                 .contains(cell.point());
           });
  };
  std::vector<FilteredCell> cells;
  for (const FilteredCell &cell : own)
    for (int rank = 0; rank < ranks.size; ++rank)
      if (is_near(cell, rank)) {
        cells.push_back(cell);
        break;
      }
  cells = gather(ranks, std::move(cells));
  cells.erase(std::remove_if(cells.begin(), cells.end(),
                             [&](const FilteredCell &cell) { return !is_near(cell, ranks.rank); }),
              cells.end());
  return cells;
}

} // namespace

DensityFilter::DensityFilter(const CellDescription &description) {
  const Ranks ranks(description.communicator);
  const double radius = description.filter_radius;
  std::vector<FilteredCell> cells;
  for (const CellDescription::Cell &cell : description.cells)
    cells.push_back({cell.centre, cell.measure, cell.index, ranks.rank});
  const auto n_own = static_cast<Eigen::Index>(cells.size());
  for (const FilteredCell &cell : cells_nearby(ranks, cells, radius))
    cells.push_back(cell);

  Order order(ranks, 0);
  PointGrid grid(radius);
  for (unsigned int c = 0; c < cells.size(); ++c) {
    order.keys.push_back(cells[c].index);
    order.owned.push_back(c < n_own);
    grid.at(cells[c].point()).push_back(c);
  }
  halo.emplace(order);

  weights.resize(n_own, static_cast<Eigen::Index>(cells.size()));
  std::vector<std::pair<unsigned int, double>> row;
  for (Eigen::Index c = 0; c < n_own; ++c) {
    double sum = 0;
    row.clear();
    grid.for_near(cells[c].point(), [&](unsigned int other) {
      if (const double cone = radius - (cells[other].point() - cells[c].point()).norm(); cone > 0)
        sum += row.emplace_back(other, cone * cells[other].measure).second;
    });
    std::sort(row.begin(), row.end());
    weights.startVec(c);
    for (const auto &[other, weight] : row)
      weights.insertBack(c, other) = weight / sum;
  }
  weights.finalize();
}

Eigen::MatrixXd DensityFilter::apply(const Eigen::MatrixXd &values) const {
  Eigen::MatrixXd near(weights.cols(), values.cols());
  near.topRows(values.rows()) = values;
  halo->update(near);
  return weights * near;
}

Eigen::MatrixXd DensityFilter::apply_transposed(const Eigen::MatrixXd &derivatives) const {
  Eigen::MatrixXd near = weights.transpose() * derivatives;
  halo->add_to_owners(near);
  return near.topRows(derivatives.rows());
}

} // namespace gusset::internal
