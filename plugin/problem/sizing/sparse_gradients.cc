#include "plugin/problem/sizing/sparse_gradients.h"

#include "elements/system/gather.h"

#include <numeric>
#include <utility>

namespace gusset {
namespace {

/// The adjoint solves of one call: the usual number, and the most when active rows are missing or
/// old.
constexpr std::size_t usual_solves = 16;
constexpr std::size_t most_solves = 64;
constexpr double urgent = 300;

/// The share of a gradient, by the sum of its relative entries, that a row should hold.
constexpr double coverage = 0.85;

/// In calls: the age that a missing row counts as, and that at which a row is dropped.
constexpr unsigned int missing_age = 8;
constexpr unsigned int oldest_age = 16;

/// A constraint that is further than this from active gets no solve.
constexpr double far = 0.3;

} // namespace

optimizer::SparseRows SparseGradients::local_rows(const std::vector<Eigen::Index> &chosen) const {
  // Every rank lays out the same rows, and fills in those of its own cells.
  const Design &design = analysis.assembler.design;
  optimizer::SparseRows rows(static_cast<Eigen::Index>(chosen.size()), design.n_variables);
  rows.reserve(static_cast<Eigen::Index>(chosen.size()));
  for (Eigen::Index k = 0; k < rows.rows(); ++k) {
    rows.startVec(k);
    const Constraints::Block &block = constraints.block_of(chosen[k]);
    if (block.response->is_local())
      for (const Design::Variation &variation :
           design.of(block.response->place(chosen[k] - block.first).member))
        rows.insertBack(k, variation.variable) = 0;
  }
  rows.finalize();

  for_ranges(chosen.size(), [&](std::size_t begin, std::size_t end) {
    Partials partials;
    for (std::size_t k = begin; k < end; ++k) {
      const Constraints::Block &block = constraints.block_of(chosen[k]);
      const Bound &bound = block.response->bound;
      partials.by_variable.clear();
      block.response->add_frozen_partials(analysis, chosen[k] - block.first,
                                          bound.sense / bound.scale, partials);
      for (std::size_t i = 0; i < partials.by_variable.size(); ++i)
        rows.valuePtr()[rows.outerIndexPtr()[k] + i] = partials.by_variable[i].value;
    }
  });
  analysis.assembler.mesh.ranks.sum(rows.valuePtr(), rows.nonZeros());
  return rows;
}

/// Peaks come first, since they keep their neighbours down too. Then rows that are missing or old.
std::vector<SparseGradients::Candidate>
SparseGradients::rank(const Eigen::VectorXd &values, const std::vector<Eigen::Index> &wide) {
  const Model &model = analysis.model();
  std::vector<Candidate> candidates;
  for (const Eigen::Index j : wide) {
    const Constraints::Block &block = constraints.block_of(j);
    const Place place = block.response->place(j - block.first);
    const int node =
        place.member >= 0 ? static_cast<int>(model.members[place.member].nodes[1]) : place.node;
    candidates.push_back(
        {j, node, static_cast<unsigned int>(&block - constraints.blocks.data()), 0});
  }

  std::vector<double> highest(model.nodes.size());
  for (auto first = candidates.begin(); first != candidates.end();) {
    const auto last = std::find_if(first, candidates.end(),
                                   [&](const Candidate &c) { return c.block != first->block; });
    std::fill(highest.begin(), highest.end(), -1e30);
    for (auto c = first; c != last; ++c)
      if (c->node >= 0)
        highest[c->node] = std::max(highest[c->node], values[c->constraint]);
    for (; first != last; ++first) {
      const double value = values[first->constraint];
      double shade = 0;
      if (first->node >= 0)
        for (const Neighbourhoods::Reached &near : neighbourhoods->around(first->node, 1))
          shade = std::max(shade, highest[near.node] - value);
      const auto row = kept.find(first->constraint);
      const double age = row == kept.end() ? missing_age : n_calls - row->second.call;
      const double distance = std::max(0., -value) + 5 * shade;
      first->priority = first->node < 0  ? 1e9 + value
                        : distance > far ? -1
                                         : age / (0.01 + distance);
    }
  }
  std::stable_sort(candidates.begin(), candidates.end(),
                   [](const auto &a, const auto &b) { return a.priority > b.priority; });
  return candidates;
}

void SparseGradients::measure_radius(const Eigen::VectorXd &design,
                                     const std::vector<Candidate> &candidates) {
  std::vector<Candidate> samples;
  std::copy_if(candidates.begin(), candidates.end(), std::back_inserter(samples),
               [](const Candidate &c) { return c.node >= 0; });
  samples.resize(std::min<std::size_t>(samples.size(), 5));
  std::vector<Partials> partials(samples.size());
  for (std::size_t k = 0; k < samples.size(); ++k)
    constraints.add_partials(analysis, samples[k].constraint, 1, partials[k]);
  const Eigen::MatrixXd sizes =
      (design.asDiagonal() * sensitivities.gradients(partials)).cwiseAbs();

  std::vector<unsigned int> radii;
  for (Eigen::Index k = 0; k < sizes.cols(); ++k) {
    Eigen::VectorXd left = sizes.col(k);
    double missing = coverage * left.sum();
    unsigned int steps = 1;
    for (const Neighbourhoods::Reached &near : neighbourhoods->around(samples[k].node, ~0U)) {
      steps = missing > 0 ? near.steps : steps;
      neighbourhoods->for_members_from(near.node, [&](unsigned int m) {
        for (const Design::Variation &variation : analysis.assembler.design.of(m))
          missing -= std::exchange(left[variation.variable], 0);
      });
    }
    radii.push_back(steps);
  }
  std::sort(radii.begin(), radii.end());
  radius = radii.empty() ? 0 : std::max(2U, radii[radii.size() / 2]);
}

std::vector<std::vector<SparseGradients::Candidate>>
SparseGradients::pack(const std::vector<Candidate> &candidates) {
  std::vector<std::vector<Candidate>> groups;
  std::vector<std::vector<bool>> crowded; // By group and node
  const bool plenty = candidates.size() <= usual_solves;
  for (const Candidate &candidate : candidates) {
    if (!plenty && candidate.priority <= 0)
      break;
    // Constraints of different load cases need different solves anyway.
    const int loading = constraints.blocks[candidate.block].loading;
    std::size_t g = plenty || candidate.node < 0 ? groups.size() : 0;
    while (g < groups.size() && (groups[g][0].node < 0 || crowded[g][candidate.node] ||
                                 constraints.blocks[groups[g][0].block].loading != loading))
      ++g;
    if (g == groups.size() && g >= (candidate.priority > urgent ? most_solves : usual_solves))
      continue;
    if (g == groups.size()) {
      groups.emplace_back();
      crowded.emplace_back(analysis.model().nodes.size());
    }
    groups[g].push_back(candidate);
    if (!plenty && candidate.node >= 0)
      for (const Neighbourhoods::Reached &near : neighbourhoods->around(candidate.node, 2 * radius))
        crowded[g][near.node] = true;
  }
  return groups;
}

void SparseGradients::cut_out(const Candidate &candidate, bool alone, const Eigen::VectorXd &design,
                              const Eigen::Ref<const Eigen::VectorXd> &gradient,
                              std::vector<Factor> &factors) {
  std::vector<unsigned int> variables(alone ? design.size() : 0);
  std::iota(variables.begin(), variables.end(), 0);
  if (!alone)
    for (const Neighbourhoods::Reached &near : neighbourhoods->around(candidate.node, radius))
      neighbourhoods->for_members_from(near.node, [&](unsigned int m) {
        for (const Design::Variation &variation : analysis.assembler.design.of(m))
          variables.push_back(variation.variable);
      });

  // Entries far below the mean hold little of the sum, and are most of the number.
  const Eigen::ArrayXd sizes = (gradient(variables).array() * design(variables).array()).abs();
  const double threshold = sizes.sum() > 0 ? 0.02 * sizes.square().sum() / sizes.sum() : 0;
  std::size_t n_large = 0;
  for (Eigen::Index k = 0; k < sizes.size(); ++k)
    if (sizes[k] > threshold)
      variables[n_large++] = variables[k];
  variables.resize(n_large);
  std::sort(variables.begin(), variables.end());
  variables.erase(std::unique(variables.begin(), variables.end()), variables.end());
  for (const unsigned int v : variables)
    factors.push_back(
        {static_cast<int>(candidate.constraint), v, gradient[v] * design[v] * design[v]});
}

void SparseGradients::refresh(const Eigen::VectorXd &design,
                              const std::vector<std::vector<Candidate>> &groups) {
  std::vector<Partials> partials(groups.size());
  for (std::size_t g = 0; g < groups.size(); ++g)
    for (const Candidate &candidate : groups[g])
      constraints.add_partials(analysis, candidate.constraint, 1, partials[g]);
  const Eigen::MatrixXd gradients = sensitivities.gradients(partials);

  // The ranks take the candidates in turn.
  const Ranks &ranks = analysis.assembler.mesh.ranks;
  std::vector<Factor> factors;
  int turn = 0;
  for (Eigen::Index g = 0; g < gradients.cols(); ++g)
    for (const Candidate &candidate : groups[g]) {
      kept[candidate.constraint] = {{}, n_calls};
      if (turn++ % ranks.size == ranks.rank)
        cut_out(candidate, groups[g].size() == 1, design, gradients.col(g), factors);
    }
  factors = gather(ranks, std::move(factors));
  for (auto first = factors.begin(); first != factors.end();) {
    const auto last = std::find_if(first, factors.end(), [&](const Factor &factor) {
      return factor.constraint != first->constraint;
    });
    auto &row = kept[first->constraint].factors;
    row.reserve(last - first);
    for (; first != last; ++first)
      row.emplace_back(first->variable, first->value);
  }
}

optimizer::SparseRows SparseGradients::rows(const Eigen::VectorXd &design,
                                            const Eigen::VectorXd &values,
                                            const std::vector<Eigen::Index> &chosen) {
  std::vector<Eigen::Index> wide;
  std::copy_if(chosen.begin(), chosen.end(), std::back_inserter(wide),
               [&](Eigen::Index j) { return !constraints.block_of(j).response->is_local(); });
  std::sort(wide.begin(), wide.end());
  if (!neighbourhoods)
    neighbourhoods.emplace(analysis.model());
  ++n_calls;
  const std::vector<Candidate> candidates = rank(values, wide);
  if (candidates.size() > usual_solves && (radius == 0 || n_calls % 8 == 0))
    measure_radius(design, candidates);
  refresh(design, pack(candidates));
  for (auto row = kept.begin(); row != kept.end();)
    row = n_calls - row->second.call > oldest_age ? kept.erase(row) : std::next(row);

  const optimizer::SparseRows local = local_rows(chosen);
  optimizer::SparseRows rows(local.rows(), local.cols());
  Eigen::Index n_entries = local.nonZeros();
  for (const auto &[constraint, row] : kept)
    n_entries += static_cast<Eigen::Index>(row.factors.size());
  rows.reserve(n_entries);
  for (Eigen::Index k = 0; k < rows.rows(); ++k) {
    rows.startVec(k);
    optimizer::SparseRows::InnerIterator entry(local, k);
    const auto row = entry ? kept.end() : kept.find(chosen[k]);
    for (; entry; ++entry)
      rows.insertBack(k, entry.col()) = entry.value();
    if (row != kept.end())
      for (const auto &[v, factor] : row->second.factors)
        rows.insertBack(k, v) = factor / (design[v] * design[v]);
  }
  rows.finalize();
  return rows;
}

} // namespace gusset
