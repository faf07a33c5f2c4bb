#include "elements/analysis/condensation.h"

#include "elements/analysis/resolved_modes.h"
#include "elements/numbers/symmetric_eigen.h"
#include "gusset/model/errors.h"

#include <Eigen/LU>
#include <fmt/format.h>

#include <numeric>

namespace gusset {
namespace {

/// The least eigenvalue, for a unit diagonal, of a matrix whose inverse keeps two digits.
constexpr double least_inverted = 1e-14;

/// How far below a natural frequency, squared, the dynamic stiffness is factorized.
constexpr double detuning = 1e-5;

/// The last correction of a shape; its energies are good to the square of that.
constexpr double settled_shape = 1e-7;

/// Frequencies this close are one, to the accuracy of the eigensolver.
constexpr double same_frequency = 1e-7;

/// The least square of the retained share of a mode's motion that is more than rounding.
constexpr double least_retained = 1e-13;

/// The inverse of a symmetric matrix, or nothing unless it is safely positive definite.
std::optional<Eigen::MatrixXd> inverse(const Eigen::MatrixXd &matrix) {
  if (!(matrix.diagonal().minCoeff() > 0))
    return std::nullopt;
  const SymmetricEigen scaled(matrix, matrix.diagonal().asDiagonal());
  if (scaled.values[0] < least_inverted)
    return std::nullopt;
  return scaled.vectors * scaled.values.cwiseInverse().asDiagonal() * scaled.vectors.transpose();
}

/// The motions at a frequency in which one retained component moves by 1, the other retained ones
/// rest, and no force acts elsewhere. `loads` are unit loads on the `retained` components.
Eigen::MatrixXd vibrating_shapes(const Assembler &assembler, const Blend &stiffness,
                                 double frequency, const std::vector<Eigen::Index> &retained,
                                 const Eigen::MatrixXd &loads) {
  // K - omega^2 M is singular at a natural frequency. So it is factorized a little below, and the
  // shapes are then corrected.
  const double square = std::pow(2 * pi * frequency, 2);
  SystemMatrix detuned(assembler.mesh, assembler.clock, "mumps", true);
  assembler.assemble(stiffness.plus(-(1 - detuning) * square, {0, 1}), detuned);
  const auto solve = [&](const Eigen::MatrixXd &forces) {
    Eigen::MatrixXd columns = assembler.mesh.to_unknowns(forces);
    detuned.solve(columns);
    return assembler.mesh.to_nodes(columns);
  };
  if (detuned.factorize()) {
    const Eigen::MatrixXd responses = solve(loads);
    const Eigen::MatrixXd start =
        responses * Eigen::MatrixXd(responses(retained, Eigen::all)).inverse();
    Eigen::MatrixXd shapes = start;
    for (unsigned int step = 0; step < 12; ++step) {
      Eigen::MatrixXd forces = assembler.multiply_columns(stiffness.plus(-square, {0, 1}), shapes);
      forces(retained, Eigen::all).setZero();
      Eigen::MatrixXd excess = solve(forces);
      excess -= start * Eigen::MatrixXd(excess(retained, Eigen::all));
      shapes -= excess;
      if ((excess.colwise().norm().array() <= settled_shape * shapes.colwise().norm().array())
              .all())
        return shapes;
    }
  }
  throw InvalidModel(ModelPart::retained, 0,
                     "with the retained components held, the structure resonates at the frequency "
                     "of the mode to match; retain a component that this mode moves");
}

void condense_at(double frequency, Analysis &analysis, CondensedModel &condensed) {
  const Assembler &assembler = analysis.assembler;
  // The shift that lets an unrestrained structure have modes must not hold it here.
  Blend blend = analysis.vibration_stiffness().blend();
  blend.mass = 0;
  Stiffness supported(assembler, "mumps");
  if (!supported.factorize(blend))
    throw BuckledStructure("the structure to be condensed is unstable: " +
                           supported.softest_motion());
  const auto n = static_cast<Eigen::Index>(condensed.components.size());
  Eigen::MatrixXd loads = Eigen::MatrixXd::Zero(assembler.structure.n_components(), n);
  for (Eigen::Index j = 0; j < n; ++j)
    loads(condensed.components[j], j) = 1;
  const Eigen::MatrixXd responses = supported.solve(loads);
  const auto stiffness = inverse(responses(condensed.components, Eigen::all));
  if (!stiffness)
    throw InvalidModel(ModelPart::retained, 0,
                       "the retained components cannot move freely and independently");
  condensed.stiffness = *stiffness;
  if (analysis.model().analysis.condensation != Condensation::guyan)
    return;
  Eigen::MatrixXd shapes = responses * condensed.stiffness;
  if (frequency > 0) {
    shapes = vibrating_shapes(assembler, blend, frequency, condensed.components, loads);
    condensed.stiffness = shapes.transpose() * assembler.multiply_columns(blend, shapes);
  }
  condensed.mass = shapes.transpose() * assembler.multiply_columns({0, 1}, shapes);
}

/// The eigenpairs of P^T P, where P has the rows of the retained components.
SymmetricEigen retained_motion(const Eigen::MatrixXd &lengths,
                               const std::vector<Eigen::Index> &retained) {
  const Eigen::MatrixXd rows = lengths(retained, Eigen::all);
  return SymmetricEigen(rows.transpose() * rows);
}

/// The shapes of the `matched` modes. Any mix of modes with one frequency is a mode too, so of
/// these it takes the mixes that move the retained components most.
Eigen::MatrixXd matched_shapes(const Assembler &assembler, const Modes &modes,
                               const std::vector<unsigned int> &matched,
                               const std::vector<Eigen::Index> &retained) {
  Eigen::MatrixXd shapes = Participation(assembler, modes).shapes;
  for (Eigen::Index first = 0, end = 0; first < shapes.cols(); first = end) {
    while (end < shapes.cols() &&
           modes.frequency(end) <= (1 + same_frequency) * modes.frequency(first))
      ++end;
    const Eigen::MatrixXd equals = shapes.middleCols(first, end - first);
    const SymmetricEigen mixes =
        retained_motion(with_rotations_times(assembler.structure.mean_length, equals), retained);
    Eigen::Index best = equals.cols();
    for (Eigen::Index mode = first; mode < end; ++mode)
      if (std::find(matched.begin(), matched.end(), mode) != matched.end())
        shapes.col(mode) = equals * mixes.vectors.col(--best);
  }
  return shapes(Eigen::all, matched);
}

/// Whether every mix of the `shapes` moves the retained components by more than the shapes' errors.
bool all_move(const Structure &structure, const Eigen::MatrixXd &shapes,
              const std::vector<Eigen::Index> &retained) {
  Eigen::MatrixXd lengths = with_rotations_times(structure.mean_length, shapes);
  for (Eigen::Index j = 0; j < lengths.cols(); ++j)
    lengths.col(j) /= lengths.col(j).cwiseAbs().maxCoeff();
  return retained_motion(lengths, retained).values[0] > least_retained;
}

/// With the matched modes P at the retained components, M^-1 = P P^T and K = M P Omega^2 P^T M.
void condense_dynamically(Analysis &given, CondensedModel &condensed) {
  std::vector<unsigned int> matched = given.model().analysis.matched_modes;
  if (matched.empty()) {
    matched.resize(condensed.components.size());
    std::iota(matched.begin(), matched.end(), 1);
  }
  const unsigned int highest = *std::max_element(matched.begin(), matched.end());
  const std::unique_ptr<Analysis> finer = resolve_modes(given, {highest});
  Analysis &analysis = finer != nullptr ? *finer : given;
  // The next modes may have the frequency of the highest, as do the six of a rigid body.
  const Modes &modes = analysis.vibration(highest + 5);
  if (matched.size() != condensed.components.size() || modes.values.size() < highest ||
      *std::min_element(matched.begin(), matched.end()) == 0)
    throw InvalidModel(ModelPart::retained, 0,
                       fmt::format("dynamic condensation needs one existing mode for each of the "
                                   "{} retained components",
                                   condensed.components.size()));
  Eigen::VectorXd squares(matched.size());
  for (Eigen::Index j = 0; j < squares.size(); ++j)
    squares[j] = modes.squared_circular_frequency(--matched[j]);
  const Eigen::MatrixXd whole =
      matched_shapes(analysis.assembler, modes, matched, condensed.components);
  const Eigen::MatrixXd shapes = whole(condensed.components, Eigen::all);
  const auto mass = inverse(shapes * shapes.transpose());
  if (!mass || !all_move(analysis.assembler.structure, whole, condensed.components))
    throw InvalidModel(ModelPart::retained, 0,
                       "a mode to match leaves the retained components still, or the modes are not "
                       "independent there; match other modes, or retain other components");
  condensed.mass = *mass;
  const Eigen::MatrixXd momenta = condensed.mass * shapes;
  condensed.stiffness = momenta * squares.asDiagonal() * momenta.transpose();
}

} // namespace

CondensedModel::CondensedModel(Analysis &analysis, double frequency) {
  for (const RetainedNode &retained : analysis.model().retained)
    for (unsigned int c = 0; c < 6; ++c)
      if (retained.components[c])
        components.push_back(first_component(retained.node) + c);
  if (components.empty())
    throw InvalidModel(ModelPart::retained, 0, "no component is retained");
  if (analysis.model().analysis.condensation == Condensation::dynamic)
    condense_dynamically(analysis, *this);
  else
    condense_at(frequency, analysis, *this);
}

} // namespace gusset
