#include "elements/analysis/stability.h"

#include "elements/model/cases.h"
#include "elements/structure/axes.h"

#include <set>

namespace gusset {
namespace {

/// Where all modes give lengths, they are sought down to this eigenvalue.
constexpr double faint_sway = 0.02;

/// Whether a loading has any load along `down`.
bool has_weight(const Assembler &assembler, const Loading &loading, const Eigen::Vector3d &down) {
  const auto weighs = [&](const Eigen::Vector3d &force) {
    return std::abs(force.dot(down)) > 1e-9 * force.norm();
  };
  bool found = weighs(loading.gravity);
  for (unsigned int node = 0; node < assembler.structure.n_nodes() && !found; ++node)
    found = weighs(loading.nodal_loads.segment<3>(first_component(node)));
  for (const auto &[c, loads] : loading.span_loads) {
    const Eigen::Matrix3d to_global = assembler.structure.cells[c].axes.transpose();
    for (const SpanLoads::Line &line : loads.lines)
      found = found || weighs(to_global * line.at_start) || weighs(to_global * line.at_end);
    for (const SpanLoads::Point &point : loads.points)
      found = found || weighs(to_global * Eigen::Vector3d(point.values.data()));
  }
  return assembler.mesh.ranks.any(found);
}

/// A floor or a beam that lies on its supports has nothing to lean.
bool is_level(const Assembler &assembler, const Eigen::Vector3d &down) {
  const Structure &structure = assembler.structure;
  const auto stands_off = [&](const Eigen::Vector3d &position) {
    return std::abs(down.dot(position - vector_of(structure.centre))) > 1e-9 * structure.extent;
  };
  return assembler.part.movable == nullptr &&
         !assembler.mesh.ranks.any(
             std::any_of(structure.positions.begin(), structure.positions.end(), stands_off));
}

/// A horizontal axis of the structure: the mean of its columns' axes, which repeat every quarter
/// turn. With no columns it is along the lateral loads on the nodes.
Eigen::Vector3d main_axis(const Assembler &assembler, const Loading &loading,
                          const Eigen::Vector3d &down) {
  if (assembler.structure.model.planar)
    return down.cross(Eigen::Vector3d::UnitZ());
  const Eigen::Vector3d east = down.unitOrthogonal();
  const Eigen::Vector3d north = east.cross(down);
  Eigen::Vector4d sums = Eigen::Vector4d::Zero();
  for (const unsigned int m : assembler.part.members.own_places())
    if (const Eigen::Matrix3d &axes =
            assembler.structure.cells[assembler.structure.first_cell[m]].axes;
        assembler.structure.bends(m) && std::abs(axes.row(0).dot(down)) > 1 - 1e-6) {
      const double angle = 4 * std::atan2(axes.row(1).dot(north), axes.row(1).dot(east));
      sums.head<2>() += Eigen::Vector2d(std::cos(angle), std::sin(angle));
    }
  for (unsigned int node = 0; node < assembler.structure.n_nodes(); ++node) {
    const Eigen::Vector3d force = loading.nodal_loads.segment<3>(first_component(node));
    sums.tail<2>() += Eigen::Vector2d(force.dot(east), force.dot(north));
  }
  assembler.mesh.ranks.sum(sums);
  const double angle = sums.head<2>().norm() > 1e-6 ? std::atan2(sums[1], sums[0]) / 4
                                                    : std::atan2(sums[3], sums[2]);
  return std::cos(angle) * east + std::sin(angle) * north;
}

} // namespace

bool has_sway_length(const Structure &structure, unsigned int m) {
  const Member &member = structure.model.members[m];
  const double length = structure.joined_spans().of(m).length;
  for (unsigned int axis = structure.model.planar ? 1 : 0; axis < 2; ++axis)
    if (const double given = member.buckling_length(axis, structure.spans().of(m).length);
        given > length && !is_same_length(given, length))
      return true;
  return false;
}

std::vector<Lean> Stability::leans_of(const std::string &code, unsigned int loading) const {
  const Model &model = assembler.structure.model;
  const std::string name = named_cases(model)[loading].given;
  const Loading plain = [&] {
    Loading made = loading_of(assembler.structure, assembler.loadings[loading].factors);
    assembler.mesh.clear_ghosts(made.nodal_loads);
    return made;
  }();
  Lean lean(model, name, code);
  const double size = lean.size;
  if (size == 0 || is_level(assembler, lean.down) || !has_weight(assembler, plain, lean.down)) {
    lean.sway.setZero();
    return {lean};
  }
  if (lean.sway.isZero(0))
    lean.sway = size * main_axis(assembler, plain, lean.down);
  std::vector<Lean> leans;
  for (unsigned int k = 0; k < (model.planar ? 2 : 4); ++k) {
    leans.push_back(lean);
    lean.sway = model.planar ? -lean.sway.eval() : lean.sway.cross(lean.down).eval();
  }
  return leans;
}

Loading Stability::leaned(unsigned int loading, const Lean &lean) {
  const Loading &own = assembler.loadings[loading];
  Loading made = loading_of(assembler.structure, own.factors);
  made.name = own.name;
  made.prescribed = own.prescribed;
  (leaner ? *leaner : leaner.emplace(assembler.structure)).apply(lean, made);
  assembler.mesh.clear_ghosts(made.nodal_loads);
  return made;
}

void Stability::design_to(const std::string &code, unsigned int loading) {
  if (assembler.structure.holds.empty() || leaning_of.count({code, loading}) > 0)
    return;
  const std::vector<unsigned int> own = assembler.part.members.own_places();
  if (!runs)
    runs.emplace(assembler.structure, own);
  modals[loading].is_always_needed |=
      assembler.mesh.ranks.any(std::any_of(own.begin(), own.end(), [&](unsigned int m) {
        return has_sway_length(assembler.structure, m);
      }));

  const std::vector<Lean> leans = leans_of(code, loading);
  const auto is_same = [&](const Leaning &known) {
    return assembler.loadings[known.loading].factors == assembler.loadings[loading].factors &&
           std::is_permutation(known.leans.begin(), known.leans.end(), leans.begin(), leans.end(),
                               [](const Lean &a, const Lean &b) {
                                 return a.sway == b.sway && a.stiffness == b.stiffness;
                               });
  };
  const auto known = std::find_if(leanings.begin(), leanings.end(), is_same);
  leaning_of[{code, loading}] = known - leanings.begin();
  if (known != leanings.end())
    return;
  Leaning &added = leanings.emplace_back(Leaning{loading, leans, {}});
  added.basis.leans = leans.size() > 1;
  for (const Lean &lean : leans)
    added.states.push_back(statics.add_state(loadings.emplace_back(leaned(loading, lean))));
}

// A truss buckles between its nodes, whose own stability is that of the whole.
void Stability::find_lengths(unsigned int loading) {
  const std::vector<Cell> &cells = assembler.structure.cells;
  if (!assembler.structure.holds.empty() &&
      assembler.mesh.ranks.any(std::any_of(cells.begin(), cells.end(),
                                           [](const Cell &cell) { return cell.element->bends(); })))
    modals[loading].is_always_needed = true;
}

void Stability::solve(Leaning &leaning, bool is_needed) {
  leaning.basis.failure.clear();
  leaning.basis.states.clear();
  if (!is_needed)
    return;
  try {
    for (std::size_t k = 0; k < leaning.states.size(); ++k)
      statics.solve_added(leaning.states[k],
                          k == 0 ? statics.state_of(leaning.loading) : leaning.states[k - 1],
                          k > 0);
    leaning.basis.states = leaning.states;
  } catch (const BuckledStructure &error) {
    leaning.basis.failure = error.what();
  }
}

bool Stability::may_need_modes(const Stiffness &stiffness) {
  worst_forces = statics.prestress(modals.begin()->first);
  for (const auto &[loading, modal] : modals) {
    const Prestress &own = statics.prestress(loading);
    worst_forces.axial = worst_forces.axial.cwiseMin(own.axial);
    for (Eigen::Index a = 0; a < own.on_arms.cols(); ++a)
      if (own.on_arms.col(a).norm() > worst_forces.on_arms.col(a).norm())
        worst_forces.on_arms.col(a) = own.on_arms.col(a);
  }
  worst_modes.find(assembler, stiffness, worst_forces, notable_sway);
  double softest = 1;
  for (const Loading &loading : loadings)
    softest = std::min(softest, loading.stiffness);
  return worst_modes.has_unleaning || (worst_modes.values.array() > strong_sway * softest).any();
}

void Stability::solve(const std::function<const Stiffness &(unsigned int)> &stiffness) {
  if (assembler.part.movable != nullptr) {
    leaner.reset();
    if (runs)
      runs.emplace(assembler.structure, assembler.part.members.own_places());
    auto next = loadings.begin();
    for (const Leaning &leaning : leanings)
      for (const Lean &lean : leaning.leans)
        *next++ = leaned(leaning.loading, lean);
  }
  for (Leaning &leaning : leanings)
    solve(leaning, leaning.basis.leans);

  std::set<unsigned int> without_lean;
  for (const auto &[key, index] : leaning_of)
    if (const Basis &own = leanings[index].basis; !own.leans || own.states.empty())
      without_lean.insert(key.second);
  // One search with the worst forces mostly spares those of all loadings.
  std::optional<bool> is_doubtful;
  if (modals.size() < 3 || assembler.part.totals.can_go_slack)
    is_doubtful = true;
  for (auto &[loading, modal] : modals) {
    const bool needs_all = modal.is_always_needed || without_lean.count(loading) > 0;
    modal.is_found = false;
    if (statics.needs_prestress())
      continue;
    if (!needs_all && !is_doubtful)
      is_doubtful = may_need_modes(stiffness(loading));
    if (!needs_all && !*is_doubtful)
      continue;
    modal.modes.find(assembler, stiffness(loading), statics.prestress(loading),
                     needs_all ? faint_sway : notable_sway);
    modal.is_found = modal.modes.values.size() > 0;
  }

  for (Leaning &leaning : leanings)
    if (const SwayModes *modes = modes_of(leaning.loading); !leaning.basis.leans)
      solve(leaning, modes != nullptr && modes->values.maxCoeff() >= notable_sway);
}

const Stability::Basis &Stability::basis(const std::string &code, unsigned int loading) const {
  static const Basis as_given;
  const auto found = leaning_of.find({code, loading});
  return found == leaning_of.end() ? as_given : leanings[found->second].basis;
}

const SwayModes *Stability::modes_of(unsigned int loading) const {
  const auto found = modals.find(loading);
  return found != modals.end() && found->second.is_found ? &found->second.modes : nullptr;
}

} // namespace gusset
