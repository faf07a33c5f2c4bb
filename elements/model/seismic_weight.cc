#include "elements/model/seismic_weight.h"

#include "elements/model/cases.h"
#include "elements/model/imperfections.h"
#include "elements/model/plain_loads.h"
#include "elements/structure/axes.h"
#include "gusset/model/errors.h"

#include <fmt/format.h>

namespace gusset {
namespace {

/// Codes leave at least this share of a dead load in every combination with an earthquake.
constexpr double least_dead_factor = 0.9;

/// The masses that a model lists stand for a weight of up to so many times theirs. Beside those of
/// its mass sources, a weight may be missing up to this share.
constexpr double mass_slack = 1.25;
constexpr double negligible_weight = 0.05;

bool is_safely_shaken(const Model &model) {
  return !model.spectrum_loads.empty() && model.analysis.assumptions == Assumptions::safe;
}

/// What the load cases of a shaken model weigh.
struct SeismicCases {
  explicit SeismicCases(const Model &model)
      : model(model),
        down(model.mass_sources.empty() ? Lean(model, "").down
                                        : vector_of(model.mass_sources[0].gravity).normalized()) {
    for (const Eigen::Vector3d &resultant : case_resultants(model))
      weights.push_back(down.dot(resultant));
    for (const NamedCase &named : named_cases(model))
      if (named.is_combination && named.sign > 0)
        combinations.push_back(model.case_factors(named.given));
  }

  /// The size of the gravity by which a case gives the members their weight.
  double gravity_of(std::size_t c) const {
    return std::max(0., down.dot(vector_of(model.load_cases[c].gravity)));
  }

  const Model &model;
  Eigen::Vector3d down;
  std::vector<double> weights;                   ///< Of their loads, without the members' own
  std::vector<std::vector<double>> combinations; ///< The factors of each that has a spectrum
};

} // namespace

std::string massless_load(const Model &model) {
  if (model.analysis.assumptions == Assumptions::as_given)
    return "";
  const SeismicCases cases(model);
  double listed_mass = 0;
  for (const NodalMass &point : model.masses)
    listed_mass += point.mass;
  for (const Member &member : model.members)
    listed_mass += member.extra_mass;

  double gravity = 0;
  for (std::size_t c = 0; c < model.load_cases.size(); ++c)
    gravity = std::max(gravity, cases.gravity_of(c));
  std::vector<bool> is_named(model.load_cases.size());
  double named_weight = 0;
  bool names_own_weight = false;
  for (const MassSource &source : model.mass_sources) {
    gravity = vector_of(source.gravity).norm();
    is_named[source.load_case] = true;
    named_weight += source.factor * cases.weights[source.load_case];
    names_own_weight |= cases.gravity_of(source.load_case) > 0;
  }
  if (gravity == 0 && listed_mass > 0)
    return "";

  // Where a shaken model says nothing of its masses, every load is in doubt.
  const bool is_silent =
      !model.spectrum_loads.empty() && model.mass_sources.empty() && listed_mass == 0;
  const auto is_dead = [&](std::size_t c) {
    const auto &all = cases.combinations;
    if (all.empty())
      return is_silent || (cases.gravity_of(c) > 0 && !names_own_weight);
    return is_silent ? std::any_of(all.begin(), all.end(), [&](auto &one) { return one[c] > 0; })
                     : std::all_of(all.begin(), all.end(),
                                   [&](auto &one) { return one[c] >= least_dead_factor; });
  };
  for (std::size_t c = 0; c < is_named.size(); ++c)
    if (!is_named[c] && is_dead(c) &&
        cases.weights[c] > mass_slack * gravity * listed_mass + negligible_weight * named_weight)
      return fmt::format(
          "the loads of case '{}' weigh {:.4g}, and have no mass to vibrate with; name "
          "the case in [mass sources], with the factor 0 if it is to have none",
          model.load_cases[c].name, cases.weights[c]);
  return "";
}

void require_seismic_mass(const Model &model) {
  if (const std::string cause = is_safely_shaken(model) ? massless_load(model) : ""; !cause.empty())
    throw InvalidModel(ModelPart::spectrum_loads, 0, cause);
}

std::vector<double> swaying_weight(const Model &model) {
  if (!is_safely_shaken(model) || !model.analysis.stressed_by.empty())
    return {};
  const SeismicCases cases(model);
  std::vector<double> chosen;
  std::pair<double, double> heaviest; // Its loads, and its gravity
  for (std::vector<double> factors : cases.combinations) {
    std::pair<double, double> own;
    for (std::size_t c = 0; c < factors.size(); ++c) {
      if (cases.weights[c] <= 0 && cases.gravity_of(c) == 0)
        factors[c] = 0;
      own.first += factors[c] * cases.weights[c];
      own.second += factors[c] * cases.gravity_of(c);
    }
    if (own > heaviest)
      std::tie(heaviest, chosen) = std::pair(own, factors);
  }
  if (!chosen.empty())
    return chosen;

  chosen.resize(model.load_cases.size());
  for (const MassSource &source : model.mass_sources)
    chosen[source.load_case] += source.factor;
  std::optional<std::size_t> own_weight;
  for (std::size_t c = 0; c < chosen.size(); ++c)
    if (cases.gravity_of(c) > 0 && (!own_weight || chosen[c] > chosen[*own_weight]))
      own_weight = c;
  if (own_weight && chosen[*own_weight] == 0)
    chosen[*own_weight] = 1;
  return chosen;
}

} // namespace gusset
