#include "plugin/output/results/run_record.h"

#include "elements/analysis/condensation.h"
#include "elements/analysis/partials.h"
#include "elements/ranks/agreement.h"

namespace gusset {

RunRecord::RunRecord(const ProblemFile &problem, Results found_results, const SizingResult *sizing,
                     const History &history)
    : problem(problem), results(std::move(found_results)), sizing(sizing), history(history),
      spectra(summarize_spectra(analysis())) {
  Analysis &analysis = results.held().analysis;
  for (unsigned int i = 0; i < analysis.assembler.loadings.size(); ++i) {
    total_compliance += compliance(analysis.statics, analysis.statics.state_of(i));
    NodalVector lengths = NodalVector::Zero(analysis.assembler.structure.n_components());
    lengths.reshaped(6, Eigen::AutoSize).row(0) =
        results.held().displacements(i).reshaped(6, Eigen::AutoSize).topRows(3).colwise().norm();
    largest_displacements.emplace_back(ranks().max_of(lengths.maxCoeff()),
                                       analysis.assembler.mesh.describe_largest(lengths).first);
  }

  const auto modes_wanted = [&](unsigned int n, const char *quantity,
                                const std::string &load_case = "") {
    for (const Limit &limit : problem.settings.limits)
      if (limit.quantity == quantity &&
          (limit.cases.empty() ||
           std::count(limit.cases.begin(), limit.cases.end(), load_case) > 0))
        n = std::max({n, limit.mode, 1U});
    return n;
  };

  const AnalysisSettings &settings = analysis.model().analysis;
  WantedModes wanted{settings.n_modes};
  if (!spectra.empty() && settings.assumptions == Assumptions::as_given)
    wanted.of_vibration = analysis.shaking.systems[0].n_taken;
  else if (!spectra.empty() && settings.n_modes == 0)
    wanted.of_vibration = default_shaken_modes;
  wanted.of_vibration = modes_wanted(wanted.of_vibration, "frequency");
  for (unsigned int i = 0; i < analysis.assembler.loadings.size(); ++i)
    if (const Loading &loading = analysis.assembler.loadings[i]; loading.sign == 0)
      if (const unsigned int n =
              modes_wanted(settings.n_buckling_modes, "buckling factor", loading.name);
          n > 0)
        wanted.of_buckling[i] = n;
  find_modes(wanted);

  if (analysis.model().analysis.condensation != Condensation::none)
    on_first_rank(ranks(), [&] {
      std::optional<Analysis> alone;
      if (ranks().size > 1)
        alone.emplace(Part(part().whole, Ranks(MPI_COMM_SELF)), analysis.assembler.clock).solve();
      CondensedModel condensed(alone ? *alone : analysis);
      condensed_components = std::move(condensed.components);
      condensed_stiffness = std::move(condensed.stiffness);
      condensed_mass = std::move(condensed.mass);
    });
}

std::string RunRecord::title() const {
  const std::string &given = model().title;
  if (given.empty())
    return std::filesystem::path(problem.path).stem();
  return given.substr(given.rfind(failure_mark, 0) == 0 ? failure_mark.size() : 0);
}

void RunRecord::find_modes(const WantedModes &wanted) {
  finer = resolve_modes(results.held().analysis, wanted);
  Analysis &modal = finer != nullptr ? *finer : results.held().analysis;
  if (const unsigned int n = wanted.of_vibration; n > 0) {
    const Modes &modes = modal.vibration(n);
    frequencies.resize(std::min<Eigen::Index>(n, modes.values.size()));
    for (Eigen::Index i = 0; i < frequencies.size(); ++i)
      frequencies[i] = modes.frequency(i);
    const Participation shares(modal.assembler, modes);
    mode_shapes = shares.shapes.leftCols(frequencies.size());
    participation = shares.factors.topRows(frequencies.size());
  }
  for (const auto &[loading, n] : wanted.of_buckling)
    buckling.emplace_back(modal, loading, n);
}

std::string RunRecord::status() const {
  if (sizing == nullptr)
    return "analysed";
  if (!sizing->feasible)
    return "infeasible";
  if (sizing->termination == optimizer::Termination::interrupted)
    return "interrupted";
  return sizing->termination == optimizer::Termination::converged ? "converged" : "feasible";
}

} // namespace gusset
