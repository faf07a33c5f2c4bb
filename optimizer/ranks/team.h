#pragma once

#include "gusset/optimization/problem.h"

namespace gusset::optimizer {

/// The processes among which something is divided; by default one alone. Calls are collective, and
/// all get the same answer.
class Team {
public:
  virtual ~Team() = default;

  static const Team &alone() {
    static const Team instance;
    return instance;
  }

  /// Replaces the first values by their sums, and those after them by their maxima.
  virtual void reduce(double * /*values*/, Index /*n_sums*/, Index /*n_maxima*/) const {}

  /// The numbers of all, one process after the other.
  virtual std::vector<double> gather(std::vector<double> own) const { return own; }

  /// Several sums and maxima in one exchange.
  void combine(std::initializer_list<double *> sums,
               std::initializer_list<double *> maxima = {}) const {
    std::vector<double *> places(sums);
    places.insert(places.end(), maxima);
    std::vector<double> values(places.size());
    std::transform(places.begin(), places.end(), values.begin(), [](auto *at) { return *at; });
    reduce(values.data(), static_cast<Index>(sums.size()), static_cast<Index>(maxima.size()));
    for (std::size_t k = 0; k < places.size(); ++k)
      *places[k] = values[k];
  }

  /// Replaces the entries of matrices or vectors by their sums, in one exchange.
  template <typename... Dense>
  void sum(Dense &&...arrays) const {
    if (size == 1)
      return;
    std::vector<double> values;
    (values.insert(values.end(), arrays.data(), arrays.data() + arrays.size()), ...);
    reduce(values.data(), static_cast<Index>(values.size()), 0);
    const double *next = values.data();
    ((std::copy_n(next, arrays.size(), arrays.data()), next += arrays.size()), ...);
  }

  double sum_of(double value) const {
    reduce(&value, 1, 0);
    return value;
  }

  double max_of(double value) const {
    reduce(&value, 0, 1);
    return value;
  }

  bool any(bool holds) const { return max_of(holds ? 1 : 0) > 0; }

  int rank = 0;
  int size = 1;
};

} // namespace gusset::optimizer
