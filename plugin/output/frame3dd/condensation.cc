#include "plugin/output/frame3dd/writers.h"

#include "elements/analysis/condensation.h"

namespace gusset::frame3dd {
namespace {

SparseRows rows_of(const Eigen::MatrixXd &matrix, std::size_t n) {
  SparseRows rows(n);
  for (Eigen::Index i = 0; i < matrix.rows(); ++i)
    for (Eigen::Index j = 0; j < matrix.cols(); ++j)
      rows[i][j] = matrix(i, j);
  return rows;
}

/// Frame3DD's second method is exact at the first of the modes to match.
double matched_frequency(const Solution &solution) {
  const AnalysisSettings &settings = solution.model.analysis;
  if (settings.condensation != Condensation::guyan || settings.matched_modes.empty() ||
      settings.n_modes == 0)
    return 0;
  const unsigned int mode = settings.matched_modes[0];
  if (mode > solution.frequencies.size())
    throw InvalidModel(ModelPart::retained, 0, "the mode to match is not among those computed");
  return solution.frequencies[mode - 1];
}

} // namespace

Condensed condense(const Solution &solution) {
  const CondensedModel condensed(solution.analysis, matched_frequency(solution));
  // Frame3DD's third method gives the mass matrix the trace of the whole structure's.
  const double scale =
      solution.model.analysis.condensation == Condensation::dynamic
          ? free_trace(solution, assemble(solution, {0, 1})) / condensed.mass.trace()
          : 1;
  const std::size_t n = condensed.components.size();
  return {rows_of(scale * condensed.stiffness, n), rows_of(scale * condensed.mass, n)};
}

} // namespace gusset::frame3dd
