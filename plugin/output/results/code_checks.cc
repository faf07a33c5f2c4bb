#include "plugin/output/results/code_checks.h"

#include "plugin/output/results/extremes.h"

#include <fmt/compile.h>
#include <fmt/format.h>

namespace gusset {
namespace {

/// A smaller utilization is the rounding of a force that is zero.
constexpr double no_demand = 1e-9;

/// The share of the shear yield stress from which torsion is pointed out.
constexpr double notable_torsion = 0.2;

} // namespace

CodeChecks::CodeChecks(const RunRecord &record)
    : record(record), blocks(record.results.held().code_blocks),
      down(Lean(record.analysis().model(), "").down) {}

std::vector<CodeChecks::Row> CodeChecks::rows_of(unsigned int block, unsigned int member) const {
  std::vector<Row> rows;
  if (!is_checked(block, member))
    return rows;
  std::vector<CodeResponse::Calculation> all =
      response(block).calculations(record.analysis(), member, true);
  for (unsigned int clause = 0; clause < response(block).n_clauses(); ++clause) {
    CodeResponse::Calculation &worst =
        *std::max_element(all.begin(), all.end(), [&](const auto &a, const auto &b) {
          return a.verdicts->by_clause[clause].utilization.value <
                 b.verdicts->by_clause[clause].utilization.value;
        });
    const SpanForces &forces = *worst.forces;
    const std::size_t first = forces.stations_of(member).first;
    Verdict &verdict = worst.verdicts->by_clause[clause];
    if (verdict.utilization.value < no_demand)
      continue;
    std::vector<Term> &terms = verdict.terms;
    terms.erase(std::remove_if(terms.begin(), terms.end(),
                               [](const Term &term) { return std::isinf(term.value.value); }),
                terms.end());
    const Eigen::Vector3d lean = record.analysis().statics.states[worst.state].loading->sway * down;
    for (const int axis : {0, 1, 2})
      if (std::abs(lean[axis]) > no_demand)
        terms.push_back({std::array{"lean_x", "lean_y", "lean_z"}[axis], lean[axis]});
    // Stations lie a hair off the ends.
    const double length =
        record.analysis().model().length(record.analysis().model().members[member]);
    const double x =
        verdict.station < 0
            ? std::nan("")
            : std::round(forces.position(first + verdict.station) / length * 1e6) / 1e6 * length;
    rows.push_back({block, clause, x, std::move(verdict)});
  }
  return rows;
}

std::vector<CodeChecks::Row> CodeChecks::worst_rows_of(unsigned int member) const {
  std::map<std::pair<unsigned int, unsigned int>, Row>
      worst; // By a limit's first block, and clause
  for (unsigned int b = 0, first = 0; b < blocks.size(); ++b) {
    first = blocks[b].name == blocks[first].name ? first : b;
    for (Row &row : rows_of(b, member))
      if (Row &known = worst[{first, row.clause}];
          row.verdict.utilization.value > known.verdict.utilization.value)
        known = std::move(row);
  }
  std::vector<Row> rows;
  rows.reserve(worst.size());
  for (auto &[key, row] : worst)
    rows.push_back(std::move(row));
  return rows;
}

std::array<double, 4> CodeChecks::lengths_of(unsigned int member) const {
  std::array<double, 4> longest{};
  for (unsigned int b = 0; b < blocks.size(); ++b)
    if (is_checked(b, member) &&
        (longest[0] == 0 || record.analysis().stability.modes_of(blocks[b].loading) != nullptr)) {
      const SteelMember found =
          response(b).calculations(record.analysis(), member, false)[0].member(
              record.analysis().assembler.design.sections[member]);
      longest = {found.length.value, std::max(longest[1], found.y.buckling_length.value),
                 std::max(longest[2], found.z.buckling_length.value), found.unbraced_length.value};
    }
  return longest;
}

void CodeChecks::add_design_forces(unsigned int member, Csv &csv) const {
  const Analysis &analysis = record.analysis();
  const Structure &structure = analysis.assembler.structure;
  const Member &given = structure.model.members[member];
  for (const unsigned int end : {0, 1}) {
    const unsigned int cell =
        end == 0 ? structure.first_cell[member] : structure.first_cell[member + 1] - 1;
    PerComponent<Extremes<unsigned int>> found;
    for (unsigned int b = 0; b < blocks.size(); ++b) {
      const unsigned int loading = blocks[b].loading;
      const std::vector<unsigned int> own{analysis.statics.state_of(loading)};
      for (const unsigned int state : basis(b).states.empty() ? own : basis(b).states) {
        const PerComponent<double> forces =
            CellEnvelope(analysis, loading, cell, state).end_forces(end);
        for (unsigned int k = 0; k < 6; ++k)
          found[k].add(forces[k], loading);
      }
    }
    for (unsigned int k = 0; k < 6; ++k)
      if (const Extremes<unsigned int> &own = found[k]; own.least != 0 || own.greatest != 0)
        csv.row(given.id, structure.model.nodes[given.nodes[end]].id, action_names[k], own.least,
                analysis.assembler.loadings[own.least_at].name, own.greatest,
                analysis.assembler.loadings[own.greatest_at].name);
  }
}

void CodeChecks::write(SharedFolder &folder) const {
  if (blocks.empty())
    return;
  const Assembler &assembler = record.analysis().assembler;
  const Model &model = assembler.structure.model;
  if (!assembler.structure.holds.empty())
    folder.write_table(
        "design_forces.csv", "member,node,quantity,min,min_case,max,max_case",
        record.part().members, 1,
        [&](unsigned int /*pass*/, unsigned int m, Csv &csv) { add_design_forces(m, csv); });
  folder.write_table(
      "checks.csv", "member,case,clause,demand,capacity,utilization,x,section,limit,values",
      record.part().members, 1, [&](unsigned int /*pass*/, unsigned int m, Csv &csv) {
        std::string values;
        for (unsigned int b = 0; b < blocks.size(); ++b)
          for (const auto &[block, clause, x, verdict] : rows_of(b, m)) {
            values.clear();
            for (const auto &[name, value] : verdict.terms)
              fmt::format_to(std::back_inserter(values), FMT_COMPILE("{}{}={:.5g}"),
                             values.empty() ? "" : " ", name, value.value);
            csv.row(model.members[m].id, assembler.loadings[blocks[b].loading].name,
                    response(b).code.clauses[clause].name, verdict.demand.value,
                    verdict.capacity.value, verdict.utilization.value, x,
                    model.sections[model.members[m].section].name, blocks[b].name, values);
          }
      });
}

void CodeChecks::add_doubts(std::vector<std::string> &doubts) const {
  if (blocks.empty())
    return;
  const Assembler &assembler = record.analysis().assembler;
  const Structure &structure = assembler.structure;
  for (unsigned int b = 0; b < blocks.size(); ++b)
    if (!basis(b).failure.empty()) {
      doubts.push_back("to second order " + basis(b).failure +
                       "; its members are checked to first order, with buckling lengths");
      break;
    }

  std::array<Ranks::Claim, 3> found;
  const auto claim = [](Ranks::Claim &own, double rank, const char *text, const auto &...values) {
    if (!own || rank < own->first)
      own.emplace(rank, fmt::format(fmt::runtime(text), values...));
  };
  for (const unsigned int m : record.part().members.own_places()) {
    const Member &member = structure.model.members[m];
    const Material &material = structure.model.materials[member.material];
    const auto key = static_cast<double>(record.part().members.keys[m]);
    bool is_seen = false;
    for (unsigned int b = 0; b < blocks.size(); ++b) {
      if (!is_checked(b, m))
        continue;
      is_seen = true;
      const std::optional<SteelScale> scale = steel_scale(material.E, structure.mean_length);
      const bool is_safe = !structure.holds.empty();
      if (response(b).code.needs_scale && is_safe && !scale)
        claim(found[1], key,
              "the E of member {} shows none of the usual units, so its plates are taken as "
              "thicker than 40 mm",
              member.id);
      if (is_safe)
        continue;
      if (response(b).code.needs_scale && scale &&
          exceeds(assembler.design.profiles[m].tf, 40 * scale->millimetre))
        claim(found[1], key,
              "member {} seems to have plates thicker than 40 mm, for which {} is less "
              "favourable than these checks",
              member.id, response(b).code.title);
      for (unsigned int c = structure.first_cell[m];
           c < structure.first_cell[m + 1] && !structure.model.planar; ++c) {
        const CellEnvelope at(record.analysis(), blocks[b].loading, c);
        const double torque =
            std::max(std::abs(at.end_forces(0)[3]), std::abs(at.end_forces(1)[3]));
        if (const double share = torque / at.state.section.St.value * std::sqrt(3.) / material.fy;
            share > notable_torsion)
          claim(found[2], -share,
                "torsion is not checked, and it takes {:.0f}% of the shear strength of member {}",
                100 * share, member.id);
      }
    }
    if (!is_seen)
      claim(found[0], key, "member {} is checked to no design code, while others are", member.id);
  }
  for (const Ranks::Claim &own : found)
    if (const std::optional<std::string> doubt = record.ranks().foremost(own))
      doubts.push_back(*doubt);
}

} // namespace gusset
