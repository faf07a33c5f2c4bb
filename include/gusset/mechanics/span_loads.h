#pragma once

#include "gusset/mechanics/cell.h"

namespace gusset {

/// The loads of one case between the nodes of one cell, in its axes and from its first node.
struct SpanLoads {
  /// A force per length that varies linearly.
  struct Line {
    double start;             ///< Where it begins
    double end;               ///< Where it ends
    Eigen::Vector3d at_start; ///< Along local x, y and z
    Eigen::Vector3d at_end;   ///< Likewise
    bool is_global = false;   ///< Whether it keeps its direction as nodes move
    LoadHeight height = {};   ///< Where it acts
  };

  /// A force and a moment at one place.
  struct Point {
    double position;             ///< Strictly between the nodes
    PerComponent<double> values; ///< fx to mz
    bool is_global = false;      ///< As for a line
    LoadHeight height = {};      ///< Likewise
  };

  std::vector<Line> lines;           ///< They add up
  std::vector<Point> points;         ///< Likewise
  double strain = 0;                 ///< That the cell would take if it were free
  std::array<double, 2> curvature{}; ///< Likewise, the second derivatives of v and of w

  /// The rise of those per length. `curvature` is that at the first node.
  std::array<double, 2> curvature_slope{};

  /// For a deflection along local y (1) or z (2).
  double curvature_at(unsigned int across, double x) const {
    return curvature[across - 1] + x * curvature_slope[across - 1];
  }
};

/// All that acts on a cell between its nodes, self-weight included.
struct CellLoads {
  const SpanLoads *span = nullptr;                  ///< Null for none
  Eigen::Vector3d weight = Eigen::Vector3d::Zero(); ///< Per unit volume, in the cell's axes

  /// Whether nothing acts.
  bool empty() const { return span == nullptr && weight.isZero(0); }

  /// Entry n is the integral of w(a) (end - a)^n / n! over start <= a < end, where w is one
  /// component of the load. Shear, moment, slope and deflection are sums of these.
  std::array<Dual, 4> integrate(unsigned int component, double start, double end, Dual area) const;

  /// The positions at which the load changes its law, unsorted.
  std::vector<double> breaks() const;
};

} // namespace gusset
