#include "elements/model/imperfections.h"

#include "elements/model/cases.h"

#include <fmt/format.h>

#include <algorithm>

namespace gusset {
namespace {

/// Codes ask for a hundredth at most. More than this is a ratio that is upside down.
constexpr double greatest_sway = 0.1;

const Imperfection *imperfection_of(const Model &model, const std::string &case_name) {
  const auto found = std::find_if(model.imperfections.begin(), model.imperfections.end(),
                                  [&](const Imperfection &i) { return i.case_name == case_name; });
  return found == model.imperfections.end() ? nullptr : &*found;
}

/// That of the case itself, or else the first among those of its load cases.
const Imperfection *inherited_imperfection(const Model &model, const std::string &case_name) {
  const Imperfection *own = imperfection_of(model, case_name);
  if (own != nullptr || model.analysis.assumptions == Assumptions::as_given)
    return own;
  for (const Imperfection &row : model.imperfections)
    for (const auto &[combination, load_case, factor] : model.combinations)
      if (combination == case_name && factor != 0 &&
          model.load_cases[load_case].name == row.case_name)
        return &row;
  return nullptr;
}

} // namespace

Lean::Lean(const Model &model, const std::string &case_name, const std::string &code)
    : down(-Eigen::Vector3d::Unit(model.planar ? 1 : 2)) {
  const auto weighed = std::find_if(model.load_cases.begin(), model.load_cases.end(),
                                    [](const LoadCase &c) { return c.gravity != Triple{}; });
  if (weighed != model.load_cases.end())
    down = Eigen::Vector3d(weighed->gravity.data()).normalized();
  else if (!model.mass_sources.empty())
    down = Eigen::Vector3d(model.mass_sources[0].gravity.data()).normalized();
  static const Imperfection none;
  const Imperfection *found = inherited_imperfection(model, case_name);
  const Imperfection &given = found != nullptr ? *found : none;
  const StabilityRule *rule = Registry<StabilityRule>::find(code.empty() ? given.code : code);
  size = given.sway.value_or(rule != nullptr ? rule->sway(given) : 0);
  sway = size * Eigen::Vector3d(given.direction.data()).normalized();
  stiffness = given.stiffness.value_or(rule != nullptr ? rule->stiffness : 1);
}

std::string imperfection_fault(const Model &model, const Imperfection &imperfection) {
  const auto &[name, code, direction, height, columns, sway, stiffness] = imperfection;
  if (const std::vector<NamedCase> cases = named_cases(model);
      std::none_of(cases.begin(), cases.end(),
                   [&](const NamedCase &c) { return c.given == imperfection.case_name; }))
    return fmt::format("there is no load case or combination '{}'", name);
  if (imperfection_of(model, name) != &imperfection)
    return fmt::format("'{}' has an imperfection already; each direction needs a combination of "
                       "its own",
                       name);
  if (!code.empty() && Registry<StabilityRule>::find(code) == nullptr)
    return fmt::format("there is no code '{}'; there are: {}", code,
                       fmt::join(Registry<StabilityRule>::names(), ", "));
  if (code.empty() && !sway && !stiffness)
    return "an imperfection needs a code, a sway or a stiffness";
  if (!(height.value_or(1) > 0) || !(columns.value_or(1) >= 1))
    return "the height must be positive, and the columns at least one";
  if (!(sway.value_or(0) >= 0 && sway.value_or(0) <= greatest_sway))
    return fmt::format("the sway is a ratio from 0 to {}, such as 0.005", greatest_sway);
  if (!(stiffness.value_or(1) > 0 && stiffness.value_or(1) <= 1))
    return "the stiffness is a factor above 0, and at most 1";

  const Lean lean(model, name);
  if (const Eigen::Vector3d along(direction.data());
      !(along.norm() > 0 && std::abs(along.normalized().dot(lean.down)) < 1e-6) ||
      (model.planar && direction[2] != 0))
    return "the direction must be horizontal, and in a planar model within its plane";
  if (lean.stiffness != 1 && !model.analysis.second_order)
    return fmt::format("the reduced stiffness of '{}' needs a second-order analysis", name);
  return "";
}

} // namespace gusset
