#include "elements/analysis/modal_sensitivities.h"

#include "elements/analysis/prestress_partials.h"
#include "elements/analysis/pseudo_loads.h"
#include "gusset/model/errors.h"

// A response has the derivatives b by a shape x of unit mass, l by its omega^2, and g by its
// participations r' M x. With b += M r g, and with z the solution of (K - omega^2 M) z = b that is
// free of x, it changes by
//
//   (l x - z)' (dK - omega^2 dM) x + (r g - x x' b / 2)' dM x.
//
// The part of z in the known modes is written out, since they may be as close as they like. A
// derivative c by the mode's acceleration omega^2 x adds omega^2 c to b, and c' x to l.
//
// A static response u = K^-1 M r changes it by (K^-1 b)' (dM r - dK u).

namespace gusset {
namespace {

/// How far below a mode's omega^2 the singular matrix is factorized.
constexpr double mode_detuning = 3e-8;

} // namespace

class ModalSensitivities::OfSystem {
public:
  /// `chosen` are the responses that depend on the system. `by_prestress` is empty if nothing
  /// stresses the modes.
  OfSystem(const Assembler &assembler, const ShakenModes &modes, unsigned int system,
           const std::vector<Partials> &responses, const std::vector<Eigen::Index> &chosen,
           Eigen::MatrixXd &result, std::vector<Prestress> &by_prestress)
      : assembler(assembler), mesh(assembler.mesh), modes(modes), known(modes.found),
        system(system), responses(responses), result(result), by_prestress(by_prestress),
        translations(unit_translations(assembler.structure)),
        momenta(assembler.multiply_columns({0, 1}, translations)),
        inertia(assembler.multiply_columns({0, 1}, known.shapes)) {
    for (auto first = chosen.begin(); first != chosen.end();) {
      const auto last = first + std::min(block_size(mesh), chosen.end() - first);
      blocks.emplace_back(first, last);
      first = last;
    }
  }

  void add_mode(Eigen::Index m, SystemMatrix &detuned) {
    assembler.assemble(modes.stiffness.plus(-(1 - mode_detuning) * modes.squares[m], {0, 1}),
                       detuned);
    if (!detuned.factorize())
      throw UnstableStructure("the derivatives of mode " + std::to_string(modes.used[m] + 1) +
                              " cannot be computed");
    const PseudoLoads elastic(assembler, modes.stiffness, modes.shapes.col(m).data());
    const PseudoLoads inertial(assembler, {0, 1}, modes.shapes.col(m).data());
    for (const Block &some : blocks) {
      const auto [on_dynamic, on_inertial] = adjoints(m, some, detuned);
      result(Eigen::all, some) += elastic.work_on(on_dynamic) +
                                  inertial.work_on(on_inertial - modes.squares[m] * on_dynamic);
      add_by_prestress(on_dynamic, m, some);
    }
  }

  void add_static_response(Eigen::Index axis) {
    const Eigen::Index shape = modes.n_modes() + axis;
    const PseudoLoads elastic(assembler, modes.stiffness, modes.shapes.col(shape).data());
    const PseudoLoads inertial(assembler, {0, 1}, translations.col(axis).data());
    for (const Block &some : blocks) {
      Eigen::MatrixXd loads = Eigen::MatrixXd::Zero(modes.shapes.rows(), size_of(some));
      for_peaks(some, [&](Eigen::Index j, const Partials::ByModes &peak) {
        for (const Partials::ByDisplacement &term : peak.by_motion)
          loads(term.component, j) += peak.slopes(shape, 0) * term.value;
      });
      mesh.halo.add_to_owners(loads, 6);
      const Eigen::MatrixXd motions = modes.factors->solve(loads);
      result(Eigen::all, some) += inertial.work_on(motions) - elastic.work_on(motions);
      add_by_prestress(-motions, shape, some);
    }
  }

private:
  using Block = std::vector<Eigen::Index>; ///< Responses that are solved for together

  static Eigen::Index size_of(const Block &some) { return static_cast<Eigen::Index>(some.size()); }

  /// Calls `visit(place in the block, peak)`.
  template <typename Visit>
  void for_peaks(const Block &some, const Visit &visit) const {
    for (Eigen::Index j = 0; j < size_of(some); ++j)
      for (const Partials::ByModes &peak : responses[some[j]].by_modes)
        if (peak.system == system)
          visit(j, peak);
  }

  /// As `Assembler::add_by_prestress` for each column, with the cells' forces made once for all.
  void add_by_prestress(const Eigen::MatrixXd &motions, Eigen::Index shape, const Block &some) {
    if (by_prestress.empty())
      return;
    const double *own = modes.shapes.col(shape).data();
    for (const unsigned int c : mesh.owned_cells) {
      const Cell &cell = assembler.structure.cells[c];
      const Vector12 forces = to_global(
          cell, cell.element->geometric_forces(cell, assembler.section(c), to_local(cell, own)));
      for (Eigen::Index j = 0; j < motions.cols(); ++j)
        by_prestress[some[j]].axial[c] +=
            forces.dot(at_nodes_of(cell.nodes, motions.col(j).data()));
    }
    for (Eigen::Index a = 0; a < modes.stiffness.prestress->on_arms.cols(); ++a) {
      const Freedoms::Arm &arm = assembler.freedoms.arms[a];
      const Eigen::Index turn = first_component(arm.node) + 3;
      Eigen::Matrix3d moments; // A row for each unit force
      for (int i = 0; i < 3; ++i)
        moments.row(i) = arm.stiffness(Eigen::Vector3d::Unit(i)) * Eigen::Vector3d(own + turn);
      for (Eigen::Index j = 0; j < motions.cols(); ++j)
        by_prestress[some[j]].on_arms.col(a) += moments * motions.col(j).segment<3>(turn);
    }
  }

  /// The two brackets of the formula for a used mode, with a column for each of some responses.
  std::pair<Eigen::MatrixXd, Eigen::MatrixXd> adjoints(Eigen::Index m, const Block &some,
                                                       const SystemMatrix &detuned) const {
    const Eigen::Index own = modes.used[m];
    const Eigen::Index n_known = known.squares.size();
    Eigen::MatrixXd loads = Eigen::MatrixXd::Zero(known.shapes.rows(), size_of(some));
    Eigen::MatrixXd sums =
        Eigen::MatrixXd::Zero(4 + n_known, size_of(some)); // l, g, and b along each mode
    for_peaks(some, [&](Eigen::Index j, const Partials::ByModes &peak) {
      const auto add_load = [&](unsigned int component, double value) {
        loads(component, j) += value;
        sums.col(j).tail(n_known) += value * known.shapes.row(component);
      };
      sums.col(j).head<4>() += peak.slopes.row(m).tail<4>();
      for (const Partials::ByDisplacement &term : peak.by_motion)
        add_load(term.component, peak.slopes(m, 0) * term.value);
      for (const Partials::ByDisplacement &term : peak.by_acceleration) {
        add_load(term.component, peak.slopes(m, 0) * term.value * modes.squares[m]);
        sums(0, j) += peak.slopes(m, 0) * term.value * modes.shapes(term.component, m);
      }
    });
    mesh.halo.add_to_owners(loads, 6);
    mesh.ranks.sum(sums);
    const Eigen::MatrixXd by_participation = sums.middleRows<3>(1);
    const Eigen::MatrixXd along = sums.bottomRows(n_known) + known.participation * by_participation;

    Eigen::MatrixXd unknowns =
        mesh.to_unknowns(loads + momenta * by_participation - inertia * along);
    detuned.solve(unknowns);
    const Eigen::MatrixXd rest = mesh.to_nodes(unknowns);
    Eigen::MatrixXd mix = inertia.transpose() * rest;
    mesh.ranks.sum(mix);
    for (Eigen::Index k = 0; k < n_known; ++k)
      if (k != own)
        mix.row(k) += along.row(k) / (known.squares[own] - known.squares[k]);
    mix.row(own) += sums.row(0);
    return {known.shapes * mix - rest,
            translations * by_participation - known.shapes.col(own) * along.row(own) / 2};
  }

  const Assembler &assembler;
  const Mesh &mesh;
  const ShakenModes &modes;
  const ShakenModes::Found &known;
  unsigned int system;
  const std::vector<Partials> &responses;
  Eigen::MatrixXd &result;
  std::vector<Prestress> &by_prestress;
  std::vector<Block> blocks;
  Eigen::MatrixXd translations; ///< r
  Eigen::MatrixXd momenta;      ///< M r
  Eigen::MatrixXd inertia;      ///< M times the known shapes
};

std::vector<Partials> ModalSensitivities::add(const std::vector<Partials> &responses,
                                              Eigen::MatrixXd &result) {
  const std::vector<ShakenModes> &systems = analysis.shaking.systems;
  if (systems.empty())
    return {};
  Eigen::MatrixXd depends =
      Eigen::MatrixXd::Zero(result.cols(), static_cast<Eigen::Index>(systems.size()));
  for (Eigen::Index r = 0; r < result.cols(); ++r)
    for (const Partials::ByModes &peak : responses[r].by_modes)
      depends(r, peak.system) = 1;
  assembler.mesh.ranks.sum(depends);

  std::vector<Prestress> by_prestress(systems[0].stiffness.geometric != 0 ? responses.size() : 0);
  const std::vector<Eigen::Index> stressed = places_of_positive(
      depends.rowwise().sum().head(static_cast<Eigen::Index>(by_prestress.size())));
  for (const Eigen::Index r : stressed) {
    by_prestress[r] = systems[0].stiffness.prestress->times(0);
    for (const Partials::ByModes &peak : responses[r].by_modes)
      by_prestress[r].axial[peak.cell] += peak.by_axial_force;
  }

  for (unsigned int s = 0; s < systems.size(); ++s) {
    const std::vector<Eigen::Index> chosen = places_of_positive(depends.col(s));
    if (chosen.empty())
      continue;
    if (!detuned)
      detuned.emplace(assembler.mesh, assembler.clock, "mumps", true);
    const ShakenModes &modes = systems[s];
    OfSystem system(assembler, modes, s, responses, chosen, result, by_prestress);
    for (Eigen::Index m = 0; m < modes.n_modes(); ++m)
      system.add_mode(m, *detuned);
    for (Eigen::Index axis = 0; axis < modes.n_used - modes.n_modes(); ++axis)
      if (std::any_of(modes.shakes.begin(), modes.shakes.end(),
                      [&](const ShakenModes::Shake &shake) { return shake.direction[axis] != 0; }))
        system.add_static_response(axis);
  }

  std::vector<Partials> through_state(by_prestress.size());
  for (const auto &[state, factor] : analysis.stressing_states()) {
    PrestressPartials partials(analysis.statics, state);
    for (const Eigen::Index r : stressed)
      partials.add(by_prestress[r].times(factor), result.col(r), through_state[r]);
  }
  return through_state;
}

} // namespace gusset
