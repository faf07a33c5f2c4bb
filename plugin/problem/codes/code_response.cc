#include "plugin/problem/codes/code_response.h"

#include "plugin/input/text/words.h"

#include <fmt/format.h>

namespace gusset {
namespace {

std::vector<double> factors_of(const Request &request, const Code &code) {
  std::vector<std::string> names;
  std::vector<double> values;
  for (const auto &[name, value] : code.factors) {
    names.emplace_back(name);
    values.push_back(value);
  }
  for (const auto &given : request.limit.factors) {
    const auto found = std::find_if(names.begin(), names.end(), [&](const std::string &name) {
      return same_word(name, given.first);
    });
    if (found == names.end())
      request.refuse("Factors", "this code has no factor " + in_quotes(given.first) +
                                    suggestion(given.first, names));
    if (!(given.second > 0 && given.second <= 2))
      request.refuse("Factors", *found + " must be above 0, and at most 2");
    values[found - names.begin()] = given.second;
  }
  return values;
}

void require_covered(const Request &request, const Code &code, unsigned int m) {
  const Assembler &assembler = analysis_of(request).assembler;
  const Structure &structure = assembler.structure;
  const Member &member = structure.model.members[m];
  const Material &material = structure.model.materials[member.material];
  const auto refuse = [&](const std::string &cause) {
    request.refuse("Quantity", fmt::format("member {} cannot be checked to {}: {}", member.id,
                                           request.limit.quantity, cause));
  };
  if (material.fy == 0 || material.G == 0)
    refuse(fmt::format("its material {} has no {}", in_quotes(material.name),
                       material.fy == 0 ? "fy" : "G"));
  if (material.fy > code.greatest_yield_strain * material.E)
    refuse(fmt::format("its material {} has fy = {:g}, and with its E the checks hold up to {:.3g}",
                       in_quotes(material.name), material.fy,
                       code.greatest_yield_strain * material.E));
  if (member.section_to)
    refuse("it tapers, and the checks cover prismatic members; limit its stress instead");
  if (const Profile &profile = assembler.design.profiles[m];
      structure.holds.empty() ? profile.kind == Profile::other || profile.is_solid
                              : profile.kind == Profile::other && member.only != Only::tension)
    refuse(fmt::format(
        "the section {} has {}, and the checks cover I, box{}", in_quotes(profile.source->name),
        profile.source->shape.empty() ? "no shape" : "the shape " + profile.source->shape,
        structure.holds.empty() ? " and tube" : ", tube and rod"));

  const unsigned int first = *structure.spans().pieces(structure.spans().of(m)).begin();
  for (const unsigned int piece : structure.spans().pieces(structure.spans().of(m)))
    if (structure.bends(piece) &&
        std::abs(structure.cells[structure.first_cell[piece]].axes.row(1).dot(
            structure.cells[structure.first_cell[first]].axes.row(2))) > 1e-2)
      refuse("the members of its span " + in_quotes(member.span) + " differ in roll");
}

} // namespace

CodeResponse::CodeResponse(const Request &request)
    : Response(request.bound), code(*Registry<Code>::find(request.limit.quantity)),
      factors(factors_of(request, code)), members(request.members), name(request.limit.quantity),
      loading(request.loading) {
  if (request.bound.sense < 0 || request.bound.limit <= 0)
    request.refuse(request.bound.sense < 0 ? "Lower" : "Upper",
                   "a utilization takes a positive Upper bound only; 1 passes the code");
  for (const unsigned int m : members)
    require_covered(request, code, m);
}

Place CodeResponse::place(std::size_t index) const {
  Place found{static_cast<int>(members[index / n_clauses()])};
  found.clause = code.clauses[index % n_clauses()].name;
  return found;
}

SteelMember CodeResponse::Calculation::member(const SectionProperties &own) const {
  SteelMember made = forces->member(index);
  if (stability)
    stability->complete(made, own);
  return made;
}

Verdicts CodeResponse::check(const Calculation &calculation, SteelMember member,
                             const SectionProperties &section, const Profile &profile,
                             bool keeps_terms) const {
  member.section = section;
  member.profile = profile;
  member.stand_upright();
  Verdicts verdicts(n_clauses(), keeps_terms);
  code.check(member, factors, verdicts);
  for (unsigned int clause = 1; clause < n_clauses() && calculation.stability; ++clause)
    if (const Dual own = verdicts.by_clause[clause].utilization;
        own.value > 1 && code.clauses[clause].grows_with_sway)
      if (const Dual taken = calculation.stability->in_proportion(own); taken.value != own.value)
        verdicts.restate(clause, taken);

  // Thinness uses up no strength, so it counts only once it fails. An optimizer must see it coming.
  Verdict &thinness = verdicts.by_clause[0];
  if (profile.is_free)
    thinness.utilization = thinness.utilization * (std::min(1., bound.limit) * (1 + 1e-5));
  else if (!exceeds(thinness.utilization, 1))
    thinness = {};
  return verdicts;
}

CodeResponse::Calculation CodeResponse::calculate(const Analysis &analysis, unsigned int member,
                                                  const CheckBasis &basis, unsigned int state,
                                                  bool keeps_terms,
                                                  const Calculation *previous) const {
  constexpr unsigned int most_rounds = 6;
  const Design &design = analysis.assembler.design;
  const Span &span = analysis.assembler.structure.joined_spans().of(member);
  if (previous != nullptr && (&previous->forces->span != &span || previous->state != state))
    previous = nullptr;
  Calculation made{member,
                   state,
                   previous != nullptr
                       ? previous->forces
                       : std::make_shared<SpanForces>(analysis, loading, state, span),
                   {},
                   {}};
  SpanForces &forces = *made.forces;
  if (forces.row.is_safe)
    made.stability.emplace(analysis, loading, basis, state, member, forces,
                           previous != nullptr ? &*previous->stability : nullptr);

  for (unsigned int round = 1;; ++round) {
    const Verdicts &verdicts =
        made.verdicts.emplace(check(made, made.member(design.sections[member]),
                                    design.sections[member], design.profiles[member], keeps_terms));
    const auto range = forces.stations_of(member);

    // For sizing, a clause far below the greatest is near enough at the peaks of the moments.
    const double notable = keeps_terms ? 0 : verdicts.greatest() / 2;
    for (std::size_t clause = 0; clause < n_clauses() && round < most_rounds; ++clause)
      if (const Verdict &verdict = verdicts.by_clause[clause];
          verdict.station >= 0 && verdict.utilization.value > notable)
        forces.seek_peaks(
            range, [&](std::size_t s) { return verdicts.at(s - range.first, clause); }, 1e-9);
    if (!forces.add_sought())
      return made;
  }
}

std::vector<CodeResponse::Calculation>
CodeResponse::calculations(const Analysis &analysis, unsigned int member, bool keeps_terms,
                           const std::vector<Calculation> &of_previous) const {
  const CheckBasis basis(analysis, code, basis_of(analysis), loading, member);
  std::vector<Calculation> all;
  all.reserve(basis.states.size());
  for (const unsigned int state : basis.states)
    all.push_back(calculate(analysis, member, basis, state, keeps_terms,
                            all.size() < of_previous.size() ? &of_previous[all.size()] : nullptr));
  return all;
}

CodeResponse::Calculation CodeResponse::governing(const Analysis &analysis,
                                                  std::size_t index) const {
  const unsigned int member = members[index / n_clauses()];
  const CheckBasis basis(analysis, code, basis_of(analysis), loading, member);
  return calculate(analysis, member, basis, basis.states[worst_states[index]], false, nullptr);
}

void CodeResponse::evaluate(Analysis &analysis, double *values) {
  worst_states.assign(size(), 0);
  for_ranges(
      members.size(),
      [&](std::size_t begin, std::size_t end) {
        std::vector<Calculation> found;
        for (std::size_t k = begin; k < end; ++k) {
          found = calculations(analysis, members[k], false, found);
          for (std::size_t s = 0; s < found.size(); ++s)
            for (std::size_t clause = 0, i = k * n_clauses(); clause < n_clauses(); ++clause, ++i)
              if (const double own = found[s].verdicts->by_clause[clause].utilization.value;
                  own > values[i]) {
                values[i] = own;
                worst_states[i] = s;
              }
        }
      },
      16);
}

void CodeResponse::add_by_section(const Design &design, const Calculation &calculation,
                                  std::size_t index, bool is_frozen, double weight,
                                  Partials &partials) const {
  const unsigned int m = calculation.index;
  for (unsigned int v = design.first_variation[m]; v < design.first_variation[m + 1]; ++v) {
    const SectionProperties &section = design.variations[v].section;
    const Verdicts verdicts =
        check(calculation, calculation.member(is_frozen ? design.sections[m] : section), section,
              design.varied_profiles[v]);
    partials.by_variable.push_back(
        {design.variations[v].variable,
         weight * verdicts.by_clause[index % n_clauses()].utilization.slope});
  }
}

void CodeResponse::add_frozen_partials(const Analysis &analysis, std::size_t index, double weight,
                                       Partials &partials) const {
  add_by_section(analysis.assembler.design, governing(analysis, index), index, true, weight,
                 partials);
}

// The stations are at peaks, so to first order their moving with the design changes nothing.
void CodeResponse::add_partials(const Analysis &analysis, std::size_t index, double weight,
                                Partials &partials) const {
  const Design &design = analysis.assembler.design;
  Calculation calculation = governing(analysis, index);
  add_by_section(design, calculation, index, false, weight, partials);

  const SectionProperties &section = design.sections[calculation.index];
  const auto clause = [&] {
    return check(calculation, calculation.member(section), section,
                 design.profiles[calculation.index])
        .by_clause[index % n_clauses()]
        .utilization;
  };
  const auto add_by_cells = [&](auto &forces, const std::vector<CellEnvelope> &cells) {
    for (unsigned int c = 0; c < cells.size(); ++c) {
      const auto utilization = [&](const CellState &seeded) -> Dual {
        if (std::all_of(seeded.end_forces.begin(), seeded.end_forces.end(),
                        [](Dual force) { return force.slope == 0; }) &&
            !seeded.second_order && seeded.moved == nullptr &&
            !seeded.cell.element->has_interior_peaks() &&
            (seeded.cell.element->bends() || seeded.loads.weight.isZero(0)))
          return 0;
        forces.take_from(c, seeded);
        return clause();
      };
      cells[c].add_partials(analysis, utilization, weight, partials);
      forces.take_from(c, cells[c].state);
    }
  };
  calculation.forces->add_peak_partials(analysis.assembler, clause, weight, partials);
  add_by_cells(*calculation.forces, calculation.forces->row.cells);
  if (!calculation.stability)
    return;

  MemberStability &stability = *calculation.stability;
  if (stability.run_forces != nullptr)
    add_by_cells(*stability.run_forces, stability.run_forces->cells);
  for (unsigned int k = 0; k < 3; ++k)
    if (stability.modes[k] != SwayModes::no_mode) {
      stability.eigenvalues[k].slope = 1;
      partials.by_sway.push_back(
          {loading, static_cast<unsigned int>(stability.modes[k]), weight * clause().slope});
      stability.eigenvalues[k].slope = 0;
    }
}

} // namespace gusset
