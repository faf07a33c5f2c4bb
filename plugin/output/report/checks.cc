#include "plugin/output/report/content.h"

#include "elements/ranks/message.h"
#include "plugin/output/results/code_checks.h"

#include <fmt/format.h>

namespace gusset::report {
namespace {

/// About what all clauses of one member take of the report.
constexpr double bytes_of_sheet = 1000;

constexpr std::array input_names{"E",  "G",  "fy", "A",  "Iy", "Iz", "J",  "Sy",
                                 "Sz", "Zy", "Zz", "Iw", "L",  "Ly", "Lz", "Lb"};

void add_inputs(const CodeChecks &checks, unsigned int m, std::vector<double> &values) {
  const Assembler &assembler = checks.record.analysis().assembler;
  const Member &member = assembler.structure.model.members[m];
  const Material &material = assembler.structure.model.materials[member.material];
  const SectionProperties &s = assembler.design.sections[m];
  values = {material.E, material.G, material.fy};
  for (const Dual property : {s.A, s.Iy, s.Iz, s.J, s.Sy, s.Sz, s.Zy, s.Zz, s.Iw})
    values.push_back(property.value);
  const std::array<double, 4> lengths = checks.lengths_of(m);
  values.insert(values.end(), lengths.begin(), lengths.end());
}

Json describe_code_limit(const Constraints::Block &block, const CodeResponse &response,
                         bool is_as_given) {
  Json factors = Json::array();
  for (std::size_t i = 0; i < response.factors.size(); ++i)
    factors.push_back({response.code.factors[i].name, response.factors[i]});
  std::vector<std::string> unchecked{"net sections at holes", "connections", "local loads on webs",
                                     "fatigue and fire"};
  if (is_as_given) {
    unchecked.insert(unchecked.end(), {"sway", "torsion", "loads above the shear centre"});
    unchecked.insert(unchecked.end(), response.code.unchecked_as_given.begin(),
                     response.code.unchecked_as_given.end());
  }
  unchecked.insert(unchecked.end(), response.code.unchecked.begin(), response.code.unchecked.end());
  return {{"name", plain_text(block.name)}, {"title", response.code.title},
          {"bound", block.given.limit},     {"factors", std::move(factors)},
          {"unchecked", unchecked},         {"cases", Json::array()}};
}

Json describe_imperfections(const Model &model) {
  Json described = Json::array();
  for (const Imperfection &given : model.imperfections) {
    const Lean lean(model, given.case_name);
    described.push_back({{"case", plain_text(given.case_name)},
                         {"sway", {lean.sway[0], lean.sway[1], lean.sway[2]}},
                         {"stiffness", lean.stiffness}});
  }
  return described;
}

/// How the stability of one combination is allowed for.
std::string describe_stability(const CodeChecks &checks, unsigned int block) {
  const Statics &statics = checks.record.analysis().statics;
  const Stability::Basis &basis = checks.basis(block);
  const Equilibrium &state = basis.states.empty() ? statics.of(checks.blocks[block].loading)
                                                  : statics.states[basis.states[0]];
  std::string text = state.second_order ? "second order" : "first order";
  if (const double sway = state.loading->sway.norm(); sway > 0)
    text += fmt::format(", sway 1/{:.0f}{}", 1 / sway,
                        basis.states.empty() ? "" : " in the worst direction");
  if (state.second_order && state.loading->stiffness != 1)
    text += fmt::format(", stiffness × {:g}", state.loading->stiffness);
  return text + (basis.leans && !basis.states.empty() ? "" : ", buckling lengths from the modes");
}

/// The rows of all members. A kind is a limit, a clause and the names of its terms.
class Sheets {
public:
  Sheets(const CodeChecks &checks, bool is_complete) : checks(checks), is_complete(is_complete) {
    for (std::size_t b = 0; b < checks.blocks.size(); ++b)
      limit_of_block.push_back(
          b == 0 ? 0
                 : limit_of_block.back() +
                       (checks.blocks[b].name == checks.blocks[b - 1].name ? 0 : 1));
  }

  /// Collective.
  void describe(Json &described) {
    const Order &members = checks.record.part().members;
    std::vector<std::vector<CodeChecks::Row>> rows(members.size());
    for_indices(rows.size(), [&](std::size_t m) { rows[m] = shown_rows(m); });
    std::map<Kind, unsigned int> kinds;
    for (const auto &own : rows)
      for (const CodeChecks::Row &row : own)
        kinds.try_emplace(kind_of(row));
    for (const auto &others : message::from_each(members.ranks, kinds))
      kinds.insert(others.begin(), others.end());
    for (auto &[kind, index] : kinds) {
      index = described["kinds"].size();
      const auto [limit, clause] = kind.first;
      const auto block =
          std::find(limit_of_block.begin(), limit_of_block.end(), limit) - limit_of_block.begin();
      const Code::Clause &named = checks.response(block).code.clauses[clause];
      described["kinds"].push_back({{"limit", limit},
                                    {"clause", named.name},
                                    {"formula", named.formula},
                                    {"terms", kind.second}});
    }

    const auto by_row = [&](const auto &index) {
      return pack_indices(members.collect<unsigned int>([&](std::size_t m, auto &own) {
        std::transform(rows[m].begin(), rows[m].end(), std::back_inserter(own), index);
      }));
    };
    described["n_rows"] = pack_indices(members.collect<unsigned int>(
        [&](std::size_t m, auto &own) { own.push_back(rows[m].size()); }));
    described["row_kinds"] =
        by_row([&](const CodeChecks::Row &row) { return kinds.at(kind_of(row)); });
    described["row_cases"] =
        by_row([&](const CodeChecks::Row &row) { return checks.blocks[row.block].loading; });
    described["numbers"] = pack_reals(members.collect<double>([&](std::size_t m, auto &own) {
      for (const auto &[block, clause, x, verdict] : rows[m]) {
        own.insert(own.end(), {std::isnan(x) ? -1 : x, verdict.demand.value, verdict.capacity.value,
                               verdict.utilization.value});
        for (const Term &term : verdict.terms)
          own.push_back(term.value.value);
      }
    }));
  }

  std::vector<unsigned int> limit_of_block;

private:
  using Kind = std::pair<std::array<unsigned int, 2>, std::vector<std::string>>;

  Kind kind_of(const CodeChecks::Row &row) const {
    Kind kind{{limit_of_block[row.block], row.clause}, {}};
    for (const Term &term : row.verdict.terms)
      kind.second.emplace_back(term.name);
    return kind;
  }

  std::vector<CodeChecks::Row> shown_rows(unsigned int m) const {
    std::vector<CodeChecks::Row> rows = checks.worst_rows_of(m);
    const auto use = [&](const CodeChecks::Row &row) {
      return row.verdict.utilization.value / checks.blocks[row.block].given.limit;
    };
    if (is_complete || rows.empty())
      return rows;
    return {*std::max_element(rows.begin(), rows.end(),
                              [&](const auto &a, const auto &b) { return use(a) < use(b); })};
  }

  const CodeChecks &checks;
  bool is_complete;
};

} // namespace

Json describe_checks(const Outline &outline, double room) {
  const CodeChecks checks(outline.record);
  if (checks.blocks.empty())
    return {};
  const Ranks &ranks = outline.record.ranks();
  const bool is_complete = !ranks.any(
      ranks.is_first() &&
      bytes_of_sheet * static_cast<double>(outline.record.part().totals.n_members) > room);
  const Assembler &assembler = outline.record.analysis().assembler;
  Json described{{"complete", is_complete},
                 {"kinds", Json::array()},
                 {"limits", Json::array()},
                 {"imperfections", describe_imperfections(assembler.structure.model)},
                 {"input_names", input_names}};
  Sheets sheets(checks, is_complete);
  sheets.describe(described);
  for (unsigned int b = 0; b < checks.blocks.size(); ++b) {
    if (sheets.limit_of_block[b] == described["limits"].size())
      described["limits"].push_back(describe_code_limit(checks.blocks[b], checks.response(b),
                                                        assembler.structure.holds.empty()));
    Json &limit = described["limits"].back();
    limit["cases"].push_back(checks.blocks[b].loading);
    if (!assembler.structure.holds.empty())
      limit["stability"][describe_stability(checks, b)].push_back(checks.blocks[b].loading);
  }
  described["checked"] = pack_indices(
      outline.record.part().members.collect<unsigned int>([&](std::size_t m, auto &own) {
        own.push_back(0);
        for (unsigned int b = 0; b < checks.blocks.size(); ++b)
          own[0] = own[0] > 0 || checks.is_checked(b, m) ? 1 : 0;
      }));
  described["inputs"] =
      pack_reals(outline.by_member([&](std::size_t m, auto &own) { add_inputs(checks, m, own); }));
  return described;
}

} // namespace gusset::report
