#include "gusset/mechanics/span_loads.h"

#include <algorithm>

namespace gusset {

namespace {

/// The entries of `CellLoads::integrate`, for loads that no size changes.
using Integrals = std::array<double, 4>;

/// Adds integrals that were taken about a place `arm` before the end.
void add_from(double arm, const Integrals &own, Integrals &sums) {
  sums[0] += own[0];
  sums[1] += own[1] + arm * own[0];
  sums[2] += own[2] + arm * (own[1] + arm / 2 * own[0]);
  sums[3] += own[3] + arm * (own[2] + arm / 2 * (own[1] + arm * (1. / 3) * own[0]));
}

/// Those of a load that goes linearly from `first` to `last` over a length, about its end.
Integrals of_line(double first, double last, double length) {
  const double squared = length * length;
  return {(first + last) * length / 2, (2 * first + last) * squared * (1. / 6),
          (3 * first + last) * squared * length * (1. / 24),
          (4 * first + last) * squared * squared * (1. / 120)};
}

} // namespace

std::array<Dual, 4> CellLoads::integrate(unsigned int component, double start, double end,
                                         Dual area) const {
  Integrals sums{};
  if (span != nullptr) {
    for (const SpanLoads::Line &line : span->lines) {
      const double from = std::max(start, line.start);
      const double to = std::min(end, line.end);
      if (component >= 3 || from >= to ||
          (line.at_start[component] == 0 && line.at_end[component] == 0))
        continue;
      const double first = line.at_start[component];
      const double slope = (line.at_end[component] - first) / (line.end - line.start);
      add_from(end - to,
               of_line(first + slope * (from - line.start), first + slope * (to - line.start),
                       to - from),
               sums);
    }
    for (const SpanLoads::Point &point : span->points)
      if (start <= point.position && point.position < end)
        add_from(end - point.position, {point.values[component]}, sums);
  }
  if (component >= 3 || weight[component] == 0 || start >= end)
    return {sums[0], sums[1], sums[2], sums[3]};
  const Integrals own = of_line(weight[component], weight[component], end - start);
  return {sums[0] + area * own[0], sums[1] + area * own[1], sums[2] + area * own[2],
          sums[3] + area * own[3]};
}

std::vector<double> CellLoads::breaks() const {
  std::vector<double> positions;
  if (span == nullptr)
    return positions;
  for (const SpanLoads::Line &line : span->lines)
    positions.insert(positions.end(), {line.start, line.end});
  for (const SpanLoads::Point &point : span->points)
    positions.push_back(point.position);
  return positions;
}

} // namespace gusset
