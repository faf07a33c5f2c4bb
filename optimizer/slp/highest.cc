#include "optimizer/slp/highest.h"

#include <algorithm>

namespace gusset::optimizer {
namespace {

template <typename Entry, typename Rank>
void keep_foremost(std::vector<Entry> &entries, Index most, const Rank &rank) {
  const auto end = entries.begin() + std::min(most, static_cast<Index>(entries.size()));
  std::partial_sort(entries.begin(), end, entries.end(),
                    [&](const Entry &a, const Entry &b) { return rank(a) > rank(b); });
  entries.erase(end, entries.end());
}

} // namespace

std::vector<Index> places_above(const VectorXd &values, double floor) {
  std::vector<Index> places;
  for (Index j = 0; j < values.size(); ++j)
    if (values[j] > floor)
      places.push_back(j);
  return places;
}

std::vector<Index> highest_places(const VectorXd &values, double floor, Index most) {
  std::vector<Index> places = places_above(values, floor);
  keep_foremost(places, most, [&](Index j) { return std::pair(values[j], -j); });
  return places;
}

std::vector<Listed> list_foremost(const Run &run, const Point &point, std::vector<Index> own,
                                  const VectorXd &multipliers, Index most) {
  const Division &division = run.division;
  const auto multiplier = [&](Index j) { return multipliers.size() > 0 ? multipliers[j] : 0; };
  own.erase(std::remove_if(own.begin(), own.end(), [&](Index j) { return !division.counts(j); }),
            own.end());
  keep_foremost(own, most,
                [&](Index j) { return std::tuple(multiplier(j), point.constraints[j], -j); });
  std::vector<double> numbers;
  for (const Index j : own)
    numbers.insert(numbers.end(),
                   {static_cast<double>(division.constraint_key(j)), point.constraints[j],
                    multiplier(j), run.problem.is_equality(j) ? 1. : 0.});
  numbers = division.constraints->gather(std::move(numbers));

  std::vector<Listed> list;
  for (std::size_t k = 0; k < numbers.size(); k += 4) {
    const auto key = static_cast<Index>(numbers[k]);
    list.push_back(
        {key, division.constraint_place(key), numbers[k + 1], numbers[k + 2], numbers[k + 3] > 0});
  }
  keep_foremost(list, most,
                [](const Listed &c) { return std::tuple(c.multiplier, c.value, -c.key); });
  return list;
}

std::vector<Listed> list_highest(const Run &run, const Point &point, double floor, Index most) {
  return list_foremost(run, point, places_above(point.constraints, floor), {}, most);
}

std::vector<Index> places_of(const std::vector<Listed> &list) {
  std::vector<Index> places(list.size());
  for (std::size_t k = 0; k < list.size(); ++k)
    places[k] = list[k].place;
  return places;
}

VectorXd values_of(const std::vector<Listed> &list) {
  VectorXd values(list.size());
  for (Index k = 0; k < values.size(); ++k)
    values[k] = list[k].value;
  return values;
}

} // namespace gusset::optimizer
