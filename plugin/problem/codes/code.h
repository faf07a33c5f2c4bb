#pragma once

#include "elements/model/imperfections.h"
#include "plugin/problem/codes/steel_member.h"

#include <functional>

namespace gusset {

/// A value on the way to a verdict, for whoever checks the calculation.
struct Term {
  const char *name;
  Dual value;
};

/// How a member fares under one clause, where it fares worst.
struct Verdict {
  Dual demand;
  Dual capacity = 1;
  Dual utilization;
  int station = -1; ///< Among the member's; -1 for a clause on the whole span
  std::vector<Term> terms;
};

/// What a code finds of one member.
class Verdicts {
public:
  Verdicts(std::size_t n_clauses, bool keeps_terms)
      : by_clause(n_clauses), keeps_terms(keeps_terms) {}

  /// Keeps this if it is the clause's worst so far. What cannot be computed fails.
  void add(unsigned int clause, Dual demand, Dual capacity,
           std::initializer_list<Term> terms = {}) {
    if (demand.value <= 0)
      return;
    const double utilization = demand.value / capacity.value;
    if (station >= 0)
      by_station[station * by_clause.size() + clause] = utilization;
    if (!(capacity.value > 0 && utilization <= by_clause[clause].utilization.value))
      keep(clause, demand, capacity, terms);
  }

  /// Calls `check(forces)` at each station, and notes where its verdicts are taken.
  template <typename Check>
  void along(const SteelMember &member, const Check &check) {
    by_station.assign(member.stations.size() * by_clause.size(), 0);
    for (station = 0; station < static_cast<int>(member.stations.size()); ++station)
      check(member.stations[station]);
    station = -1;
  }

  double at(std::size_t place, std::size_t clause) const {
    return by_station[place * by_clause.size() + clause];
  }

  /// A code's ratio, such as a moment over what the axial force leaves of its resistance, need not
  /// grow in proportion to the forces. This replaces a clause's utilization by the factor that they
  /// must be divided by to just meet it. `ratio` gives the code's own for a multiple of the forces.
  void put_in_proportion(unsigned int clause, const std::function<Dual(Dual)> &ratio);

  /// Gives a clause another utilization, and keeps the code's own among its terms.
  void restate(unsigned int clause, Dual utilization);

  double greatest() const;

  std::vector<Verdict> by_clause;
  const bool keeps_terms;

private:
  void keep(unsigned int clause, Dual demand, Dual capacity, std::initializer_list<Term> terms);

  int station = -1;
  std::vector<double> by_station;
};

/// A design code for steel members.
struct Code {
  struct Clause {
    const char *name;
    const char *formula;         ///< Of the utilization, in the names of its terms
    bool grows_with_sway = true; ///< False for the buckling of a column, whose force hardly does
  };

  /// A number that a limit may change, as a national annex does.
  struct Factor {
    const char *name;
    double value;
  };

  std::string title;

  /// The first is the ratio of a section's thinness to the greatest that the others cover.
  std::vector<Clause> clauses;
  std::vector<Factor> factors;

  /// `factors` has their values, in their order.
  void (*check)(const SteelMember &member, const std::vector<double> &factors, Verdicts &verdicts);

  double greatest_yield_strain;       ///< fy / E
  bool needs_scale;                   ///< Whether it reads `SteelMember::scale`
  std::vector<std::string> unchecked; ///< What it leaves to the engineer, beyond what all codes do
  std::vector<std::string> unchecked_as_given; ///< The same, if the assumptions are as given
  StabilityRule stability;
};

/// Makes a code known by a name: as a quantity of limits, and in the table of imperfections.
struct CodeRegistration {
  CodeRegistration(const std::string &name, const Code &code);
};

} // namespace gusset
