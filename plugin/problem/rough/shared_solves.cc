#include "plugin/problem/rough/shared_solves.h"

#include "elements/numbers/point_grid.h"
#include "elements/ranks/gather.h"

#include <bitset>

namespace gusset {
namespace {

/// From this priority on, a candidate may take one of so many solves.
constexpr double urgent = 300;
constexpr std::size_t most_solves = 64;

std::size_t solves_for(const Candidate &candidate) {
  return candidate.priority > urgent ? most_solves : usual_solves;
}

void thin(std::vector<Candidate> &candidates, double radius) {
  std::sort(candidates.begin(), candidates.end(), [](const Candidate &a, const Candidate &b) {
    return std::pair(a.priority, b.key) > std::pair(b.priority, a.key);
  });
  // No two of one cube can share a solve.
  PointGrid cubes(radius > 0 ? radius : HUGE_VAL);
  std::vector<Candidate> kept;
  for (const Candidate &candidate : candidates) {
    std::vector<unsigned int> &before = cubes.at(candidate.position());
    if (candidate.is_global || before.size() < solves_for(candidate))
      kept.push_back(candidate);
    if (!candidate.is_global && before.size() < most_solves)
      before.push_back(0);
  }
  candidates = std::move(kept);
}

} // namespace

std::vector<Candidate> shortlist(const Ranks &ranks, std::vector<Candidate> own, double radius) {
  thin(own, radius);
  std::vector<Candidate> all = gather(ranks, std::move(own));
  thin(all, radius);
  return all;
}

std::vector<std::vector<Candidate>> pack_solves(const std::vector<Candidate> &candidates,
                                                double radius) {
  std::vector<std::vector<Candidate>> groups;
  std::vector<std::size_t> group_of(candidates.size());
  PointGrid placed(2 * radius);
  for (unsigned int k = 0; k < candidates.size() && candidates[k].priority > 0; ++k) {
    const Candidate &candidate = candidates[k];
    std::bitset<most_solves> is_crowded;
    placed.for_near(candidate.position(), [&](unsigned int other) {
      if ((candidates[other].position() - candidate.position()).norm() <= 2 * radius)
        is_crowded.set(group_of[other]);
    });
    // Constraints of different load cases need different solves anyway.
    std::size_t &g = group_of[k] = candidate.is_global ? groups.size() : 0;
    while (g < groups.size() &&
           (is_crowded[g] || groups[g][0].is_global || groups[g][0].loading != candidate.loading))
      ++g;
    if (g == groups.size() && g >= solves_for(candidate))
      continue;
    groups.resize(std::max(groups.size(), g + 1));
    groups[g].push_back(candidate);
    placed.at(candidate.position()).push_back(k);
  }
  return groups;
}

} // namespace gusset
