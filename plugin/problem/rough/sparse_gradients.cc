#include "plugin/problem/rough/sparse_gradients.h"

#include <numeric>

namespace gusset {
namespace {

/// In calls: the age that a missing row counts as, that at which a row is dropped, and the time
/// after which the radius is measured again.
constexpr unsigned int missing_age = 8;
constexpr unsigned int oldest_age = 16;
constexpr unsigned int calls_of_radius = 8;

/// The gradients that the radius is measured on.
constexpr std::size_t n_samples = 5;

/// A constraint that is further than this from active gets no solve.
constexpr double far = 0.3;

/// Entries below this share of the mean, weighted by size, hold little of the sum, and are most of
/// the number.
constexpr double faint_entry = 0.02;

/// Symmetry makes many constraints equal. Their keys are to rank them, and not the rounding errors,
/// which differ with the number of ranks.
double coarse(double value) {
  constexpr double step = 1e-5;
  return step * std::round(value / step);
}

} // namespace

optimizer::SparseRows SparseGradients::local_rows(const std::vector<Eigen::Index> &chosen) const {
  const Design &design = analysis.assembler.design;
  optimizer::SparseRows rows(static_cast<Eigen::Index>(chosen.size()), layout.n_variables);
  rows.reserve(static_cast<Eigen::Index>(chosen.size()));
  for (Eigen::Index k = 0; k < rows.rows(); ++k) {
    rows.startVec(k);
    const Constraints::Block &block = constraints.block_of(chosen[k]);
    if (block.response->is_local())
      for (const Design::Variation &variation :
           design.of(block.response->place(chosen[k] - block.first).member))
        rows.insertBack(k, layout.variables.keys[variation.variable]) = 0;
  }
  rows.finalize();

  for_ranges(chosen.size(), [&](std::size_t begin, std::size_t end) {
    Partials partials;
    for (std::size_t k = begin; k < end; ++k) {
      const Constraints::Block &block = constraints.block_of(chosen[k]);
      const Bound &bound = block.response->bound;
      partials.by_variable.clear();
      if (block.response->is_local())
        block.response->add_frozen_partials(analysis, chosen[k] - block.first,
                                            bound.sense / bound.scale, partials);
      for (std::size_t i = 0; i < partials.by_variable.size(); ++i)
        rows.valuePtr()[rows.outerIndexPtr()[k] + i] = partials.by_variable[i].value;
    }
  });
  return rows;
}

int SparseGradients::node_of(Eigen::Index constraint) const {
  const Constraints::Block &block = constraints.block_of(constraint);
  const Place place = block.response->place(constraint - block.first);
  return place.member >= 0 ? static_cast<int>(analysis.model().members[place.member].nodes[1])
                           : place.node;
}

Eigen::VectorXd SparseGradients::highest_around(const Eigen::VectorXd &values,
                                                const std::vector<Eigen::Index> &wide) const {
  const std::vector<Constraints::Block> &blocks = constraints.blocks;
  std::vector<Eigen::Index> columns{0};
  for (const Constraints::Block &block : blocks)
    columns.push_back(columns.back() + (block.response->is_local() ? 0 : 1));
  Eigen::MatrixXd at_node =
      Eigen::MatrixXd::Constant(analysis.assembler.structure.n_nodes(), columns.back(), -1);
  const auto column_of = [&](Eigen::Index j) {
    return columns[&constraints.block_of(j) - blocks.data()];
  };
  for (const Eigen::Index j : wide)
    if (const int node = node_of(j); node >= 0)
      at_node(node, column_of(j)) = std::max(at_node(node, column_of(j)), values[j]);
  analysis.assembler.mesh.halo.max(at_node);

  Eigen::MatrixXd near = at_node;
  for (Eigen::Index c = 0; c < near.cols(); ++c)
    for (const Member &member : analysis.model().members)
      for (const unsigned int end : {0, 1})
        near(member.nodes[end], c) =
            std::max(near(member.nodes[end], c), at_node(member.nodes[1 - end], c));
  Eigen::VectorXd highest(wide.size());
  for (Eigen::Index k = 0; k < highest.size(); ++k)
    highest[k] =
        node_of(wide[k]) < 0 ? values[wide[k]] : near(node_of(wide[k]), column_of(wide[k]));
  return highest;
}

/// Peaks come first, since they keep their neighbours down too. Then rows that are missing or old.
std::vector<Candidate> SparseGradients::rank(const Eigen::VectorXd &values,
                                             const std::vector<Eigen::Index> &wide) const {
  const Eigen::VectorXd highest = highest_around(values, wide);
  std::vector<Candidate> candidates;
  for (Eigen::Index k = 0; k < highest.size(); ++k) {
    const Eigen::Index j = wide[k];
    if (!layout.division.counts(j))
      continue;
    const int node = node_of(j);
    const Eigen::Index key = layout.division.constraint_key(j);
    const auto row = kept.find(key);
    const double age = row == kept.end() ? missing_age : n_calls - row->second.call;
    const double distance = coarse(std::max(0., -values[j]) + 5 * (highest[k] - values[j]));
    candidates.push_back({key, node < 0 ? Triple{} : analysis.model().nodes[node].position,
                          node < 0         ? 1e9 + coarse(values[j])
                          : distance > far ? -distance
                                           : age / (0.01 + distance),
                          constraints.block_of(j).loading, node < 0});
  }
  return candidates;
}

Eigen::MatrixXd SparseGradients::solve(const Eigen::VectorXd &design, const Groups &groups) {
  std::vector<Partials> partials(groups.size());
  for (std::size_t g = 0; g < groups.size(); ++g)
    for (const Candidate &candidate : groups[g])
      if (const Eigen::Index place = layout.division.constraint_place(candidate.key); place >= 0)
        constraints.add_partials(analysis, place, 1, partials[g]);
  Eigen::MatrixXd gradients = layout.summed(sensitivities.gradients(partials));
  gradients.array().colwise() *= design.array();
  return gradients;
}

SparseGradients::Groups SparseGradients::choose(const Eigen::VectorXd &design,
                                                std::vector<Candidate> own) {
  Groups alone;
  if (layout.ranks.sum_of(static_cast<double>(own.size())) <= usual_solves) {
    for (const Candidate &candidate : shortlist(layout.ranks, std::move(own), 0))
      alone.push_back({candidate});
    return alone;
  }
  if (!surroundings)
    surroundings.emplace(analysis.assembler, layout);
  if (surroundings->radius() == 0 || n_calls % calls_of_radius == 0) {
    std::vector<Eigen::Vector3d> points;
    for (const Candidate &candidate : shortlist(layout.ranks, own, 0))
      if (!candidate.is_global && alone.size() < n_samples) {
        alone.push_back({candidate});
        points.push_back(candidate.position());
      }
    surroundings->measure(solve(design, alone), points);
  }
  own.erase(
      std::remove_if(own.begin(), own.end(), [](const Candidate &c) { return c.priority <= 0; }),
      own.end());
  return pack_solves(shortlist(layout.ranks, std::move(own), surroundings->radius()),
                     surroundings->radius());
}

void SparseGradients::refresh(const Eigen::VectorXd &design, const Groups &groups) {
  const Eigen::MatrixXd gradients = solve(design, groups);
  std::vector<std::vector<unsigned int>> reached;
  std::vector<double> sums; // For each row: of the sizes of its entries, and of their squares
  for (Eigen::Index g = 0; g < gradients.cols(); ++g)
    for (const Candidate &candidate : groups[g]) {
      std::vector<unsigned int> &variables =
          reached.emplace_back(groups[g].size() == 1 ? design.size() : 0);
      std::iota(variables.begin(), variables.end(), 0);
      if (groups[g].size() > 1)
        variables = surroundings->around(candidate.position());
      const Eigen::VectorXd entries = gradients.col(g)(variables);
      sums.insert(sums.end(), {entries.lpNorm<1>(), entries.squaredNorm()});
    }
  layout.division.variables->sum(sums);

  std::size_t k = 0;
  for (Eigen::Index g = 0; g < gradients.cols(); ++g)
    for (const Candidate &candidate : groups[g]) {
      const double threshold = sums[2 * k] > 0 ? faint_entry * sums[2 * k + 1] / sums[2 * k] : 0;
      std::vector<unsigned int> variables = std::move(reached[k++]);
      variables.erase(
          std::remove_if(variables.begin(), variables.end(),
                         [&](unsigned int v) { return std::abs(gradients(v, g)) <= threshold; }),
          variables.end());
      std::sort(variables.begin(), variables.end());
      variables.erase(std::unique(variables.begin(), variables.end()), variables.end());
      KeptRow &row = kept[candidate.key] = {{}, n_calls};
      row.factors.reserve(variables.size());
      for (const unsigned int v : variables)
        row.factors.emplace_back(v, gradients(v, g) * design[v]);
    }
}

optimizer::RoughGradients SparseGradients::rows(const Eigen::VectorXd &design,
                                                const Eigen::VectorXd &values,
                                                const std::vector<Eigen::Index> &chosen) {
  std::vector<Eigen::Index> wide;
  std::copy_if(chosen.begin(), chosen.end(), std::back_inserter(wide),
               [&](Eigen::Index j) { return !constraints.block_of(j).response->is_local(); });
  ++n_calls;
  refresh(design, choose(design, rank(values, wide)));
  Eigen::Index n_entries = 0;
  for (auto row = kept.begin(); row != kept.end();) {
    n_entries += static_cast<Eigen::Index>(row->second.factors.size());
    row = n_calls - row->second.call > oldest_age ? kept.erase(row) : std::next(row);
  }

  optimizer::RoughGradients found;
  optimizer::SparseRows own = local_rows(chosen);
  found.own.swap(own);
  found.spread.resize(static_cast<Eigen::Index>(kept.size()), design.size());
  found.spread.reserve(n_entries);
  for (const auto &[key, row] : kept) {
    const auto k = static_cast<Eigen::Index>(found.spread_keys.size());
    found.spread_keys.push_back(key);
    found.spread.startVec(k);
    for (const auto &[v, factor] : row.factors)
      found.spread.insertBack(k, v) = factor / (design[v] * design[v]);
  }
  found.spread.finalize();
  return found;
}

} // namespace gusset
