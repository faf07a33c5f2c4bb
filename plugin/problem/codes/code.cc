#include "plugin/problem/codes/code_response.h"
#include "plugin/problem/quantities/bracing.h"

#include <boost/math/tools/roots.hpp>

namespace gusset {

void Verdicts::keep(unsigned int clause, Dual demand, Dual capacity,
                    std::initializer_list<Term> terms) {
  constexpr double hopeless = 1e6;
  Dual utilization = demand / capacity;
  if (!(capacity.value > 0 && std::isfinite(utilization.value)))
    utilization = hopeless;
  Verdict &verdict = by_clause[clause];
  if (utilization.value <= verdict.utilization.value)
    return;
  verdict.demand = demand;
  verdict.capacity = capacity;
  verdict.utilization = utilization;
  verdict.station = station;
  if (keeps_terms)
    verdict.terms = terms;
}

void Verdicts::put_in_proportion(unsigned int clause, const std::function<Dual(Dual)> &ratio) {
  const double own = by_clause[clause].utilization.value;
  if (own < 1e-12)
    return;

  // It grows at least in proportion, so the root lies between these two.
  const auto excess = [&](double power) {
    return std::log(std::max(ratio(std::exp(power)).value, 1e-300));
  };
  const double far = -std::log(own);
  const double at_far = excess(far);
  if (std::abs(at_far) < 1e-12 || at_far * far < 0)
    return;
  std::uintmax_t n_steps = 60;
  const auto is_found = [](double a, double b) { return std::abs(a - b) < 1e-11; };
  const auto [low, high] =
      far > 0 ? boost::math::tools::toms748_solve(excess, 0., far, -far, at_far, is_found, n_steps)
              : boost::math::tools::toms748_solve(excess, far, 0., at_far, -far, is_found, n_steps);
  const double multiple = std::exp((low + high) / 2);
  const double slope = ratio(multiple).slope;
  const double growth = slope == 0 ? 1 : ratio({multiple, 1}).slope - slope;
  restate(clause, {1 / multiple, growth > 0 ? slope / (growth * multiple * multiple) : 0});
}

void Verdicts::restate(unsigned int clause, Dual utilization) {
  Verdict &verdict = by_clause[clause];
  if (keeps_terms &&
      (verdict.terms.empty() || std::string_view(verdict.terms.back().name) != "ratio"))
    verdict.terms.push_back({"ratio", verdict.utilization});
  verdict.utilization = utilization;
  if (verdict.capacity.value == 1)
    verdict.demand = utilization;
  else
    verdict.capacity = verdict.demand / utilization;
}

double Verdicts::greatest() const {
  double found = 0;
  for (const Verdict &verdict : by_clause)
    found = std::max(found, verdict.utilization.value);
  return found;
}

CodeRegistration::CodeRegistration(const std::string &name, const Code &code) {
  const Registration<Code> as_code(name, code.title, code);
  const Registration<StabilityRule> as_rule(name, code.title, code.stability);
  const Registration<Quantity> as_quantity(
      name, "A steel member's greatest utilization under " + code.title + ". See steel.md.",
      {Quantity::members | Quantity::cases | Quantity::factors, make_response<CodeResponse>,
       review_buckling_lengths, false});
}

} // namespace gusset
