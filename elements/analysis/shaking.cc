#include "elements/analysis/shaking.h"

#include "elements/ranks/ranks.h"

namespace gusset {
namespace {

/// The form of each column of `left` with the same of `right`.
Eigen::VectorXd forms_of(const Eigen::MatrixXd &left, const Eigen::MatrixXd &covariance,
                         const Eigen::MatrixXd &right) {
  return left.cwiseProduct(covariance * right).colwise().sum();
}

} // namespace

template <typename Peaks, typename Squares>
Peaks Shaking::combine(const Loading &loading, Peaks sum, const Squares &squares) const {
  std::size_t term = 0;
  for (const auto &[load_case, unused] : systems[0].covariances) {
    Peaks greatest = Peaks::Zero(sum.size());
    for (std::size_t s = 0; s < systems.size(); ++s, ++term)
      if (loading.factors[load_case] != 0)
        greatest = greatest.cwiseMax(squares(s, load_case, term));
    sum += loading.sign * std::abs(loading.factors[load_case]) * greatest.cwiseSqrt();
  }
  return sum;
}

Eigen::VectorXd Shaking::peaks(const Loading &loading, const ModalValues &values) const {
  return combine<Eigen::VectorXd>(loading, Eigen::VectorXd::Zero(values[0].cols()),
                                  [&](std::size_t s, unsigned int load_case, std::size_t /*term*/) {
                                    return forms_of(values[s], systems[s].covariances.at(load_case),
                                                    values[s]);
                                  });
}

NodalVector
Shaking::nodal_peaks(const Loading &loading,
                     const std::function<Eigen::MatrixXd(const ShakenModes &)> &of) const {
  ModalValues values;
  for (const ShakenModes &modes : systems)
    values.emplace_back(of(modes).transpose());
  return peaks(loading, values);
}

std::map<unsigned int, Eigen::MatrixXd> Shaking::peak_slopes(const Loading &loading,
                                                             const ModalValues &values) const {
  std::map<unsigned int, Eigen::MatrixXd> slopes;
  for (const auto &[load_case, unused] : systems[0].covariances) {
    std::pair<double, std::size_t> greatest;
    for (std::size_t s = 0; s < systems.size() && loading.factors[load_case] != 0; ++s)
      greatest = std::max(
          greatest, {forms_of(values[s], systems[s].covariances.at(load_case), values[s])[0], s});
    if (const auto [square, s] = greatest; square > 0)
      slopes.try_emplace(s, Eigen::MatrixXd::Zero(systems[s].n_used, 5)).first->second +=
          loading.sign * std::abs(loading.factors[load_case]) *
          systems[s].peak_slopes(load_case, values[s]);
  }
  return slopes;
}

Shaking::ModalStates Shaking::modal_states(const Structure &structure, unsigned int c,
                                           const SectionProperties &section) const {
  const Cell &cell =
      structure.cells[c].only == Only::both ? structure.cells[c] : linear_cells.at(c);
  ModalStates states;
  for (const ShakenModes &modes : systems) {
    states.emplace_back().reserve(modes.n_used);
    for (Eigen::Index m = 0; m < modes.n_used; ++m) {
      CellState &state = states.back().emplace_back(
          cell_state(structure, cell, section, {}, modes.shapes.col(m).data(), false));
      state.is_slack = !modes.slack.empty() && modes.slack[cell.member];
      if (state.is_slack) {
        state.end_forces = {};
        state.axial_force = 0;
      }
    }
  }
  return states;
}

LocalVector Shaking::geometric_forces(unsigned int c, const CellState &state) const {
  if (axial_forces.size() == 0)
    return {};
  LocalVector forces =
      state.cell.element->geometric_forces(state.cell, state.section, state.motion);
  for (Dual &force : forces)
    force = axial_forces[c] * force;
  return forces;
}

Shaking::ModalValues Shaking::modal_forces(const Structure &structure, unsigned int c,
                                           const ModalStates &states, double x) const {
  const Cell &cell = structure.cells[c];
  ModalValues values;
  for (std::size_t s = 0; s < systems.size(); ++s) {
    Eigen::MatrixXd &rows = values.emplace_back(systems[s].n_used, 6);
    for (Eigen::Index m = 0; m < rows.rows(); ++m) {
      const CellState &state = states[s][m];
      const auto add = [&](const PerComponent<Dual> &forces) {
        rows.row(m) += Vector6(values_of(forces).data());
      };
      rows.row(m).setZero();
      add(state.internal_forces(x));
      if (!is_loaded(cell))
        continue;
      add(between_ends(geometric_forces(c, state), x / cell.length));
      add(CellInertia{cell, state.section, masses->on(c)}.internal_forces(
          to_local(cell, borne_by(structure, cell, systems[s].acceleration(m, cell.nodes))), x));
    }
  }
  return values;
}

std::array<Eigen::MatrixXd, 6> Shaking::force_terms(const Structure &structure, unsigned int c,
                                                    const ShakenModes &modes,
                                                    const std::vector<CellState> &states) const {
  const Cell &cell = structure.cells[c];
  std::array<Eigen::MatrixXd, 6> terms;
  terms.fill(Eigen::MatrixXd::Zero(modes.n_used, is_loaded(cell) ? 6 : 2));
  for (Eigen::Index m = 0; m < modes.n_used; ++m) {
    const auto add = [&](const LocalVector &end_forces) {
      for (unsigned int k = 0; k < 6; ++k)
        terms[k].row(m).head<2>() += Eigen::Vector2d(-end_forces[k].value, end_forces[k + 6].value);
    };
    add(states[m].end_forces);
    if (!is_loaded(cell))
      continue;
    const CellInertia inertia{cell, states[m].section, masses->on(c)};
    const LocalVector acceleration =
        to_local(cell, borne_by(structure, cell, modes.acceleration(m, cell.nodes)));
    add(geometric_forces(c, states[m]));
    add(inertia.end_forces(acceleration));
    const CellInertia::Cubics cubics = inertia.cubics(acceleration);
    for (unsigned int k = 0; k < 6; ++k)
      for (unsigned int j = 0; j < 4; ++j)
        terms[k](m, 2 + j) = cubics[CellInertia::axis_of(k)][j].value;
  }
  return terms;
}

void Shaking::prepare(const Structure &structure, const AddedMasses &added_masses,
                      const Design &design, const std::vector<unsigned int> &cells) {
  masses = &added_masses;
  for (unsigned int c = 0; c < structure.cells.size(); ++c)
    if (structure.cells[c].only != Only::both)
      (linear_cells[c] = structure.cells[c]).only = Only::both;

  force_squares.assign(structure.cells.size(), {});
  const auto tabulate = [&](std::size_t place) {
    const unsigned int c = cells[place];
    const Cell &cell = structure.cells[c];
    if (cell.element->has_interior_peaks())
      return;
    const ModalStates states = modal_states(structure, c, design.sections[cell.member]);
    std::vector<std::array<Eigen::MatrixXd, 6>> terms;
    for (std::size_t s = 0; s < systems.size(); ++s)
      terms.push_back(force_terms(structure, c, systems[s], states[s]));
    const Eigen::Index n = terms[0][0].cols();
    for (const auto &[load_case, unused] : systems[0].covariances)
      for (std::size_t s = 0; s < systems.size(); ++s) {
        Eigen::MatrixXd &squares = force_squares[c].emplace_back(n, 6 * n);
        for (unsigned int k = 0; k < 6; ++k)
          squares.middleCols(k * n, n) =
              terms[s][k].transpose() * systems[s].covariances.at(load_case) * terms[s][k];
      }
  };
  for_indices(cells.size(), tabulate, 32);
}

std::optional<Vector6> Shaking::force_peaks(const Loading &loading, unsigned int c,
                                            const CellState &state, double x) const {
  if (force_squares[c].empty())
    return std::nullopt;
  Matrix6 functions; // A column for each force
  functions.row(0).setConstant(1 - x / state.cell.length);
  functions.row(1).setConstant(x / state.cell.length);
  const Eigen::Index n = force_squares[c][0].rows();
  if (n > 2) {
    const CellInertia::SimpleSpan span =
        CellInertia{state.cell, state.section, masses->on(c)}.simple_span(x);
    for (unsigned int k = 0; k < 6; ++k)
      for (unsigned int j = 0; j < 4; ++j)
        functions(2 + j, k) = span.factor(k, j).value;
  }
  return combine<Vector6>(
      loading, Vector6::Zero(),
      [&](std::size_t /*s*/, unsigned int /*load_case*/, std::size_t term) -> Vector6 {
        return Vector6::NullaryExpr([&](Eigen::Index k) {
          const auto own = functions.col(k).head(n);
          return own.dot(force_squares[c][term].middleCols(k * n, n).lazyProduct(own));
        });
      });
}

Vector12 borne_by(const Structure &structure, const Cell &cell, Vector12 acceleration) {
  const Floors &floors = structure.floors;
  for (int i = 0; i < 12 && floors.holds(cell.member); i += 6) {
    acceleration.segment<3>(i) -= floors.in_plan(acceleration.segment<3>(i));
    acceleration.segment<3>(i + 3) = floors.in_plan(acceleration.segment<3>(i + 3));
  }
  return acceleration;
}

} // namespace gusset
