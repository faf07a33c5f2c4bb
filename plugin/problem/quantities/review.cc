#include "plugin/problem/quantities/review.h"

#include "elements/model/cases.h"
#include "elements/ranks/agreement.h"
#include "elements/ranks/message.h"
#include "plugin/input/text/words.h"
#include "plugin/problem/codes/code.h"
#include "plugin/problem/quantities/selection.h"

#include <fmt/format.h>

#include <set>

namespace gusset {
namespace {

/// The side that has no bound may pass the other by this factor.
constexpr double notable_excess = 1.01;

/// What the constraints of one limit have in view.
struct Coverage {
  Coverage(const Request &request, const Constraints &constraints, const Eigen::VectorXd &values)
      : members(request.analysis.model().members.size()) {
    for (const Constraints::Block &block : constraints.blocks) {
      const Bound &bound = block.response->bound;
      for (std::size_t i = 0; block.name == request.limit.name && i < block.response->size(); ++i) {
        responds = responds || values[block.first + static_cast<Eigen::Index>(i)] !=
                                   -bound.sense * bound.limit / bound.scale;
        if (const int m = block.response->place(i).member; m >= 0)
          members[m] = true;
      }
    }
  }

  bool responds = false; ///< Whether any value is not zero
  std::vector<bool> members;
};

std::vector<std::string> review(const Request &request, const Coverage &coverage) {
  const Limit &limit = request.limit;
  const Quantity &quantity = Selector::quantity_of(limit);
  const Part &part = analysis_of(request).assembler.part;
  const Ranks &ranks = part.nodes.ranks;
  std::vector<std::string> own;
  if (quantity.review != nullptr)
    agree(ranks, [&] { own = quantity.review(request); });
  std::vector<std::string> found;
  for (const std::vector<std::string> &texts : message::from_each(ranks, own))
    std::copy_if(
        texts.begin(), texts.end(), std::back_inserter(found),
        [&](const std::string &text) { return std::count(found.begin(), found.end(), text) == 0; });
  if (!ranks.any(coverage.responds))
    found.push_back(fmt::format("it holds nothing, since no load gives a {} to what it selects",
                                limit.quantity));

  const auto is_covered = [&](unsigned int m) { return coverage.members[m]; };
  const auto missed = std::find_if_not(request.members.begin(), request.members.end(), is_covered);
  if ((limit.groups.empty() && limit.members.empty()) ||
      (quantity.selectors & Quantity::nodes) != 0 ||
      !ranks.any(std::any_of(request.members.begin(), request.members.end(), is_covered)))
    return found;
  Ranks::Claim first;
  if (missed != request.members.end())
    first.emplace(part.members.keys[*missed],
                  std::to_string(request.analysis.model().members[*missed].id));
  if (const auto member = ranks.foremost(first))
    found.push_back(fmt::format("it selects member {}, which has no {}", *member, limit.quantity));
  return found;
}

bool is_among_quantities(const Limit &limit, std::initializer_list<std::string_view> quantities) {
  return std::find(quantities.begin(), quantities.end(), limit.quantity) != quantities.end();
}

/// Whether two limits may hold the same values. An empty selector selects everything.
bool overlap(const Limit &a, const Limit &b) {
  const auto meet = [](const auto &some, const auto &others) {
    const std::set known(others.begin(), others.end());
    return some.empty() || others.empty() ||
           std::any_of(some.begin(), some.end(), [&](const auto &x) { return known.count(x) > 0; });
  };
  return meet(a.components, b.components) && meet(a.cases, b.cases) && meet(a.groups, b.groups) &&
         meet(a.members, b.members) && meet(a.nodes, b.nodes) && meet(a.ends, b.ends);
}

/// The greatest of the constraints of one limit. Collective.
double worst_of(const Analysis &analysis, const Limit &limit, const Constraints &constraints,
                const Eigen::VectorXd &values) {
  double worst = -1;
  for (const Constraints::Block &block : constraints.blocks)
    if (block.name == limit.name && block.size() > 0)
      worst = std::max(worst, values.segment(block.first, block.size()).maxCoeff());
  return analysis.assembler.mesh.ranks.max_of(worst);
}

/// What is amiss with a limit that has one bound, or an empty string. Collective.
std::string review_sides(Analysis &analysis, const Limit &limit, const std::vector<Limit> &limits,
                         const Constraints &constraints, const Eigen::VectorXd &values) {
  const bool is_upper = limit.upper.has_value();
  const bool is_stress = is_among_quantities(limit, {"stress", "axial stress", "force"});
  const auto holds_other_side = [&](const Limit &other) {
    // Compression is often left to a limit on buckling, and both sides to a code.
    const bool holds_strength = Registry<Code>::find(other.quantity) != nullptr ||
                                other.quantity == "combined stress" ||
                                (is_upper && other.quantity == "member buckling");
    return (other.quantity == limit.quantity ? (is_upper ? other.lower : other.upper).has_value()
                                             : is_stress && holds_strength) &&
           overlap(limit, other);
  };
  if ((limit.lower && limit.upper) || std::any_of(limits.begin(), limits.end(), holds_other_side))
    return "";

  const double bound = is_upper ? *limit.upper : *limit.lower;
  const char *own = is_upper ? "Upper" : "Lower";
  const char *missing = is_upper ? "Lower" : "Upper";
  const bool is_signed = is_stress || is_among_quantities(limit, {"displacement", "drift",
                                                                  "elongation", "end rotation"});
  // A least force keeps a cable taut.
  const bool asks_for_size =
      is_signed && limit.quantity != "force" && (is_upper ? -bound : bound) > 0;
  if (asks_for_size || (is_upper ? is_among_quantities(limit, {"frequency", "buckling factor"})
                                 : is_among_quantities(limit, {"deflection", "compliance"})))
    return fmt::format("{} = {:g} asks for a {} of at {} that size, which a weaker structure meets "
                       "better; is {} meant?",
                       own, bound, limit.quantity, is_upper && !is_signed ? "most" : "least",
                       missing);
  if (!is_signed || (is_upper ? bound : -bound) <= 0)
    return "";

  // Along a beam a bound sees only the peaks of its own side, so the other needs its own look.
  std::vector<Limit> mirrored{limit};
  mirrored[0].lower = is_upper ? std::optional(-bound) : std::nullopt;
  mirrored[0].upper = is_upper ? std::nullopt : std::optional(-bound);
  Constraints other_side(analysis, mirrored);
  const double beyond = worst_of(analysis, limit, other_side, other_side.evaluate(analysis));
  if (1 + beyond <=
      notable_excess * std::max(1., 1 + worst_of(analysis, limit, constraints, values)))
    return "";
  return fmt::format("the {} reaches {:.4g}, which {} = {:g} does not hold; add {} = {:g}",
                     limit.quantity, -bound * (1 + beyond), own, bound, missing, -bound);
}

/// Whether a load case is there to be a mass, or to stress the modes.
bool serves_modes(const Model &model, const std::string &name) {
  return name == model.analysis.stressed_by ||
         std::any_of(model.mass_sources.begin(), model.mass_sources.end(),
                     [&](const MassSource &source) {
                       return model.load_cases[source.load_case].name == name;
                     });
}

/// Names the combinations in which no limit holds, or the load cases if there are none.
std::optional<SettingWarning> review_cases(const Model &model, const std::vector<Limit> &limits,
                                           const Constraints &constraints) {
  const auto first = std::find_if(limits.begin(), limits.end(),
                                  [](const Limit &limit) { return !limit.cases.empty(); });
  if (first == limits.end())
    return std::nullopt;
  const std::vector<NamedCase> cases = named_cases(model);
  std::vector<bool> is_held(cases.size());
  for (const Constraints::Block &block : constraints.blocks)
    if (block.loading >= 0 && static_cast<std::size_t>(block.loading) < cases.size())
      is_held[block.loading] = true;

  const bool has_combinations = !model.combinations.empty();
  std::vector<std::string> names;
  for (std::size_t i = 0; i < cases.size(); ++i)
    if (!is_held[i] && cases[i].is_combination == has_combinations &&
        !serves_modes(model, cases[i].given))
      names.push_back(in_quotes(cases[i].name()));
  if (names.empty())
    return std::nullopt;
  constexpr std::size_t most = 20;
  const std::string more =
      names.size() > most ? fmt::format(" and {} more", names.size() - most) : "";
  names.resize(std::min(names.size(), most));
  return SettingWarning{"Limit " + first->name,
                        fmt::format("neither this limit nor any other holds in the {}{} {}{}",
                                    has_combinations ? "combination" : "load case",
                                    names.size() > 1 ? "s" : "", fmt::join(names, ", "), more)};
}

} // namespace

std::vector<ModelWarning> find_unused_cases(const Model &model, const std::vector<Limit> &limits) {
  std::vector<bool> is_combined(model.load_cases.size(), model.combinations.empty());
  for (const CombinationTerm &term : model.combinations)
    is_combined[term.load_case] = true;
  std::set<std::string> limited;
  for (const Limit &limit : limits)
    limited.insert(limit.cases.begin(), limit.cases.end());

  std::vector<ModelWarning> warnings;
  for (std::size_t c = 0; c < is_combined.size(); ++c)
    if (const std::string &name = model.load_cases[c].name;
        !is_combined[c] && !serves_modes(model, name) &&
        limited.count(name) + limited.count(name + '+') + limited.count(name + '-') == 0)
      warnings.push_back({ModelPart::load_cases, c,
                          fmt::format("load case {} is in no combination, and no limit names it",
                                      in_quotes(name))});
  return warnings;
}

std::vector<SettingWarning> review_limits(Analysis &analysis, const std::vector<Limit> &limits,
                                          const Constraints &constraints,
                                          const Eigen::VectorXd &values) {
  std::vector<SettingWarning> warnings;
  Selector selector(analysis);
  for (const Limit &limit : limits) {
    const Request request = selector.select(limit);
    for (const std::string &text : review(request, Coverage(request, constraints, values)))
      warnings.push_back({"Limit " + limit.name, text});
    if (const std::string text = review_sides(analysis, limit, limits, constraints, values);
        !text.empty())
      warnings.push_back({"Limit " + limit.name, text});
  }
  if (const auto warning = review_cases(analysis.model(), limits, constraints))
    warnings.insert(warnings.begin(), *warning);
  return warnings;
}

} // namespace gusset
