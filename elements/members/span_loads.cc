#include "gusset/mechanics/span_loads.h"

#include <algorithm>

namespace gusset {

std::array<Dual, 4> CellLoads::integrate(unsigned int component, double start, double end,
                                         Dual area) const {
  std::array<Dual, 4> sums{};
  const auto add_point = [&](Dual force, double position) {
    const double arm = end - position;
    sums[0] += force;
    sums[1] += force * arm;
    sums[2] += force * (arm * arm / 2);
    sums[3] += force * (arm * arm * arm / 6);
  };
  // Three Gauss points are exact for a linear load times a cubic arm.
  const auto add_line = [&](double from, double to, const auto &intensity) {
    constexpr double abscissa = 0.7745966692414834;
    const double half = (to - from) / 2;
    for (const auto &[offset, share] :
         {std::pair{-abscissa, 5. / 9}, {0., 8. / 9}, {abscissa, 5. / 9}}) {
      const double position = from + half * (1 + offset);
      add_point(intensity(position) * (share * half), position);
    }
  };

  if (component < 3 && weight[component] != 0 && start < end)
    add_line(start, end, [&](double) { return area * weight[component]; });
  if (span == nullptr)
    return sums;

  for (const SpanLoads::Line &line : span->lines) {
    const double from = std::max(start, line.start);
    const double to = std::min(end, line.end);
    if (component < 3 && from < to)
      add_line(from, to, [&](double position) {
        const double share = (position - line.start) / (line.end - line.start);
        return Dual((1 - share) * line.at_start[component] + share * line.at_end[component]);
      });
  }
  for (const SpanLoads::Point &point : span->points)
    if (start <= point.position && point.position < end)
      add_point(point.values[component], point.position);
  return sums;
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
