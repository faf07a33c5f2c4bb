#include "plugin/problem/quantities/constraints.h"

#include "plugin/problem/quantities/selection.h"

#include <set>

namespace gusset {
namespace {

/// Room for the couplings of a cluster, which has at most this many values.
constexpr Eigen::Index largest_cluster = 64;

std::vector<Bound> bounds_of(const Request &request) {
  const Limit &limit = request.limit;
  if (!limit.lower && !limit.upper)
    request.refuse("Quantity", "neither Lower nor Upper is set");
  if (!std::isfinite(limit.lower.value_or(0)) || !std::isfinite(limit.upper.value_or(0)))
    request.refuse("Upper", "a bound must be finite");
  if (limit.lower && limit.upper && *limit.lower > *limit.upper)
    request.refuse("Lower", "Lower exceeds Upper");
  std::vector<Bound> bounds;
  const auto add = [&](std::optional<double> own, std::optional<double> other, int sense) {
    if (own)
      bounds.push_back({*own, sense, std::abs(*own != 0 ? *own : other.value_or(0))});
  };
  add(limit.lower, limit.upper, -1);
  add(limit.upper, limit.lower, 1);
  return bounds;
}

std::string scale_key(const Constraints::Block &block) {
  return block.name + '\n' + std::to_string(block.given.sense) + '\n' +
         std::to_string(block.loading);
}

} // namespace

std::optional<Eigenpairs> Response::eigenpairs() const {
  return std::nullopt;
}

Constraints::Constraints(const Analysis &analysis, const std::vector<Limit> &limits) {
  Selector selector(analysis);
  std::set<std::string> names;
  for (const Limit &limit : limits) {
    Request request = selector.select(limit);
    if (!names.insert(limit.name).second)
      request.refuse("Quantity", "two limits have this name");
    const Quantity &quantity = Selector::quantity_of(limit);
    const bool has_cases = (quantity.selectors & Quantity::cases) != 0;
    const Eigen::Index size_before = size;
    for (const unsigned int loading : selector.loadings(request))
      for (const Bound &bound : bounds_of(request)) {
        request.loading = loading;
        request.bound = bound;
        add({limit.name, limit.quantity, bound, limit.lower == limit.upper,
             has_cases ? static_cast<int>(loading) : -1, quantity.watch(request)});
      }
    if (size == size_before)
      request.refuse("Quantity",
                     "none of the selected members has the quantity '" + limit.quantity + "'");
  }
}

void Constraints::add(Block block) {
  if (block.response->size() == 0)
    return;
  block.first = size;
  block.first_coupling = n_couplings;
  size += static_cast<Eigen::Index>(block.response->size());
  n_couplings += largest_cluster * largest_cluster;
  blocks.push_back(std::move(block));
}

std::map<std::string, double> Constraints::scales() const {
  std::map<std::string, double> found;
  for (const Block &block : blocks)
    if (block.given.scale == 0)
      found[scale_key(block)] = block.response->bound.scale;
  return found;
}

void Constraints::copy_scales(const std::map<std::string, double> &scales) {
  for (Block &block : blocks)
    if (const auto found = scales.find(scale_key(block)); found != scales.end())
      block.response->bound.scale = found->second;
}

Eigen::VectorXd Constraints::evaluate(Analysis &analysis) {
  const PhaseClock::Scope scope(analysis.assembler.clock, "responses");
  Eigen::VectorXd values = Eigen::VectorXd::Zero(size);
  for (Block &block : blocks)
    block.response->evaluate(analysis, values.data() + block.first);
  analysis.assembler.mesh.ranks.sum(values);

  for (Block &block : blocks) {
    auto own = values.segment(block.first, static_cast<Eigen::Index>(block.response->size()));
    Bound &bound = block.response->bound;
    if (bound.scale == 0)
      bound.scale = own.cwiseAbs().maxCoeff();
    if (bound.scale == 0)
      bound.scale = 1;
    own = bound.sense * (own.array() - bound.limit) / bound.scale;
  }
  return values;
}

std::vector<optimizer::Cluster> Constraints::clusters() const {
  std::vector<optimizer::Cluster> found;
  for (const Block &block : blocks)
    if (std::optional<Eigenpairs> pairs = block.response->eigenpairs())
      found.push_back({block.first, size + block.first_coupling, std::move(pairs->shapes),
                       std::move(pairs->forces)});
  return found;
}

const Constraints::Block &Constraints::block_of(Eigen::Index index) const {
  if (index >= size)
    return blocks.at((index - size) / (largest_cluster * largest_cluster));
  return *std::prev(
      std::upper_bound(blocks.begin(), blocks.end(), index,
                       [](Eigen::Index i, const Block &block) { return i < block.first; }));
}

void Constraints::add_partials(const Analysis &analysis, Eigen::Index index, double weight,
                               Partials &partials) const {
  const Block &block = block_of(index);
  const Response &response = *block.response;
  const std::size_t own =
      index < size ? index - block.first : response.size() + (index - size - block.first_coupling);
  response.add_partials(analysis, own, weight * response.bound.sense / response.bound.scale,
                        partials);
}

} // namespace gusset
