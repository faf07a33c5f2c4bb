#include "plugin/problem/codes/member_stability.h"

namespace gusset {
namespace {

bool has_length(const Member &member, unsigned int axis) {
  return member.buckling_lengths[axis] || member.length_factors[axis] != 1;
}

/// The line load that tips a stretch of a span as much as its own loads may. Where there are
/// restraints along the span, its point loads are taken to stand at them.
std::array<Dual, 2> equivalent_heights(const SpanForces &span, const Member &member) {
  const bool with_points = member.unbraced_length.value_or(HUGE_VAL) > 0.999 * span.span.length;
  std::array<Dual, 2> sums{};
  for (const LateralBeam::Load &load : loads_along(span.row, span.span.length))
    for (const unsigned int i : {0, 1})
      sums[i] += (load.is_spread ? 1
                  : with_points  ? 2
                                 : 0) *
                 load.heights[i] / span.row.state_of(0).stretched(span.span.length);
  return sums;
}

} // namespace

CheckBasis::CheckBasis(const Analysis &analysis, const Code &code, const Stability::Basis &basis,
                       unsigned int loading, unsigned int member)
    : states{analysis.statics.state_of(loading)} {
  const Structure &structure = analysis.assembler.structure;
  if (structure.holds.empty())
    return;
  const Member &given = structure.model.members[member];
  const SwayModes *found = analysis.stability.modes_of(loading);
  std::array<SwayModes::Share, 2> shares{};
  for (unsigned int axis = structure.model.planar ? 1 : 0; axis < 2 && found != nullptr; ++axis) {
    // The modes know nothing of the braces that a shorter length, or a restraint, stands for.
    const double length = given.buckling_length(axis, structure.spans().of(member).length);
    if (has_length(given, axis) ? length > 1.001 * structure.joined_spans().of(member).length
                                : axis == 1 || !analysis.stability.runs->of(member).has_restraints)
      shares[axis] = found->share_of(member, axis);
  }

  // EN 1993-1-1, 5.2.2 (8): a column that has a length for sway is checked with the forces of first
  // order, since that length stands for both the imperfection and its growth.
  const auto has_mode = [&](const SwayModes::Share &share) {
    return (basis.leans ? share.unleaning : share.lowest) != SwayModes::no_mode;
  };
  is_own_state =
      basis.states.empty() ||
      (code.stability.has_equivalent_columns &&
       (has_sway_length(structure, member) || has_mode(shares[0]) || has_mode(shares[1])));
  for (const unsigned int axis : {0, 1})
    modes[axis] = is_own_state || !basis.leans ? shares[axis].lowest : shares[axis].unleaning;
  if (!is_own_state)
    states = basis.states;
}

MemberStability::MemberStability(const Analysis &analysis, unsigned int loading,
                                 const CheckBasis &basis, unsigned int state, unsigned int member,
                                 const SpanForces &span, const MemberStability *previous)
    : modes{basis.modes[0], basis.modes[1], SwayModes::no_mode},
      structure(analysis.assembler.structure), given(structure.model.members[member]), span(span),
      run(analysis.stability.runs->of(member)), equilibrium(analysis.statics.states[state]),
      is_own_state(basis.is_own_state),
      scale(steel_scale(structure.model.materials[given.material].E, structure.mean_length)) {
  if (const SwayModes *found = analysis.stability.modes_of(loading)) {
    if (!is_own_state)
      found->values.maxCoeff(&modes[2]);
    for (unsigned int k = 0; k < 3; ++k)
      eigenvalues[k] = modes[k] == SwayModes::no_mode ? 0 : found->values[modes[k]];
  }

  const std::vector<CellEnvelope> &cells = span.row.cells;
  for (const unsigned int end : {0, 1}) {
    const unsigned int piece = (end == 0 ? cells.front() : cells.back()).state.cell.member;
    is_cantilever =
        is_cantilever ||
        structure.holds[piece][end_at(structure.model.members[piece], span.span.nodes[end])]
            .is_free();
  }
  const bool is_as_long =
      is_same_length(given.unbraced_length.value_or(span.span.length), span.span.length);
  if (given.gradient_factor || (given.unbraced_length && (!is_as_long || is_cantilever))) {
    takes_heights = !is_cantilever && given.unbraced_length != 0;
    if (takes_heights)
      load_heights = equivalent_heights(span, given);
  } else if (previous != nullptr && previous->lateral != nullptr && &previous->run == &run &&
             previous->given.material == given.material) {
    run_forces = previous->run_forces;
    lateral = previous->lateral;
  } else {
    const RunPiece &first = run.pieces.front();
    if (first.member != cells.front().state.cell.member ||
        (first.first_end == 0) != (span.row.places[0].sense > 0) ||
        run.pieces.back().member != cells.back().state.cell.member)
      run_forces = std::make_shared<RunForces>(analysis, loading, state, run.pieces);
    lateral =
        std::make_shared<LateralBeam>(run, run_forces != nullptr ? *run_forces : span.row, span);
  }
}

void MemberStability::complete(SteelMember &member, const SectionProperties &section) const {
  const Dual growth = member.length / span.span.length;
  member.is_safe = true;
  member.is_tie = given.only == Only::tension;
  member.stiffness = equilibrium.second_order ? equilibrium.loading->stiffness : 1;
  member.scale = scale;
  member.lateral = lateral.get();
  member.load_heights =
      takes_heights && span.row.is_moved() ? equivalent_heights(span, given) : load_heights;
  if (!given.unbraced_length)
    member.unbraced_length = growth * run.torsional_length();
  member.is_whole = is_same_length(member.unbraced_length.value, span.span.length) &&
                    !is_cantilever && is_same_length(run.unbraced_length(), span.span.length);

  // The analysis knows neither restraints nor how a planar model buckles out of its plane.
  if (!has_length(given, 0) && (structure.model.planar || run.has_restraints)) {
    member.y.buckling_length = growth * run.flexural_length();
    member.y.has_other_length = !is_same_length(member.y.buckling_length.value, span.span.length);
  }
  for (const unsigned int i : {0, 1}) {
    SpanAxis &axis = i == 0 ? member.y : member.z;
    axis.sways = axis.sways || is_cantilever;
    if (modes[i] == SwayModes::no_mode)
      continue;
    const Dual rigidity = member.E * (i == 0 ? section.Iy : section.Iz);
    const Dual length =
        pi * sqrt(ratio_or_zero(rigidity * eigenvalues[i], span.static_compression()));
    if (length.value > axis.buckling_length.value)
      axis.buckling_length = length;
    if (length.value > span.span.length) {
      axis.sways = true;
      axis.lacks_p_delta = !equilibrium.second_order;
    }
  }
}

// If all of a utilization u grew as 1 / (1 - mu), the loads would be too great by mu + (1 - mu) u.
// Only a part of it does, so mu is counted from `strong_sway` on.
Dual MemberStability::in_proportion(Dual utilization) const {
  const Dual softened = eigenvalues[2] / equilibrium.loading->stiffness;
  const Dual mu = clamped((softened - strong_sway) / (1 - strong_sway), 0, 0.9999);
  return mu + (1 - mu) * utilization;
}

} // namespace gusset
