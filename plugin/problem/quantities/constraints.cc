#include "plugin/problem/quantities/constraints.h"

#include "elements/ranks/agreement.h"
#include "gusset/model/errors.h"
#include "plugin/problem/codes/code.h"
#include "plugin/problem/quantities/selection.h"
#include "plugin/problem/quantities/strut_buckling.h"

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

Part::Needs::Lines needed_lines(const std::vector<Limit> &limits) {
  Part::Needs::Lines lines = Part::Needs::no_lines;
  for (const Limit &limit : limits) {
    if (limit.quantity == "deflection")
      return Part::Needs::all_lines;
    if (limit.quantity == "member buckling" || Registry<Code>::find(limit.quantity) != nullptr)
      lines = Part::Needs::lines_of_beams;
  }
  return lines;
}

Constraints::Constraints(Analysis &analysis, const std::vector<Limit> &limits)
    : part(analysis.assembler.part) {
  std::vector<Block> made;
  agree(part.nodes.ranks, [&] {
    Selector selector(analysis);
    std::set<std::string> names;
    for (const Limit &limit : limits) {
      Request request = selector.select(limit);
      if (!names.insert(limit.name).second)
        request.refuse("Quantity", "two limits have this name");
      const Quantity &quantity = Selector::quantity_of(limit);
      const bool has_cases = (quantity.selectors & Quantity::cases) != 0;
      for (const unsigned int loading : selector.loadings(request))
        for (const Bound &bound : bounds_of(request)) {
          request.loading = loading;
          request.bound = bound;
          made.push_back({limit.name, limit.quantity, bound, limit.lower == limit.upper,
                          has_cases ? static_cast<int>(loading) : -1, quantity.watch(request),
                          Registry<Code>::find(limit.quantity) != nullptr});
          if (limit.quantity == "buckling factor" && bound.sense < 0 && limit.mode <= 1)
            made.push_back({limit.name, limit.quantity, bound, false, static_cast<int>(loading),
                            watch_struts(request)});
        }
    }
  });
  add(std::move(made));
  for (const Block &block : blocks)
    if (block.is_code)
      analysis.stability.design_to(block.quantity, block.loading);
    else if (block.quantity == "member buckling")
      analysis.stability.find_lengths(block.loading);
  std::set<std::string_view> watched;
  for (const Block &block : blocks)
    watched.insert(block.name);
  for (const Limit &limit : limits)
    if (watched.count(limit.name) == 0)
      throw InvalidSetting("Limit " + limit.name, "Quantity",
                           "none of the selected members has the quantity '" + limit.quantity +
                               "'");
}

void Constraints::add(std::vector<Block> more) {
  const Ranks &ranks = part.nodes.ranks;
  std::vector<double> counts(more.size());
  for (std::size_t b = 0; b < more.size(); ++b)
    counts[b] = more[b].is_counted(ranks) ? static_cast<double>(more[b].size()) : 0;
  ranks.sum(counts);
  for (std::size_t b = 0; b < more.size(); ++b) {
    if (counts[b] == 0)
      continue;
    Block &block = blocks.emplace_back(std::move(more[b]));
    block.first = size;
    block.first_coupling = n_couplings;
    block.n_all = static_cast<Eigen::Index>(counts[b]);
    size += block.size();
    n_couplings += largest_cluster * largest_cluster;
  }
}

// A key counts the blocks, then the nodes and the members, and then the values of each.
Order Constraints::order() const {
  const Ranks &ranks = part.nodes.ranks;
  if (ranks.size == 1)
    return {ranks, static_cast<std::size_t>(size)};
  const auto n_nodes = static_cast<Order::Key>(part.totals.n_nodes);
  std::vector<Order::Key> keys;
  std::vector<Order::Key> turns;
  std::vector<double> widths;
  for (const Block &block : blocks) {
    double &width = widths.emplace_back(0);
    for (Eigen::Index i = 0; i < block.size(); ++i) {
      const Place place = block.response->place(i);
      keys.push_back(place.member >= 0 ? n_nodes + part.members.keys[place.member]
                     : place.node >= 0 ? part.nodes.keys[place.node]
                                       : 0);
      turns.push_back(i > 0 && keys.back() == keys[keys.size() - 2] ? turns.back() + 1 : 0);
      width = std::max(width, static_cast<double>(turns.back() + 1));
    }
  }
  ranks.max(widths);

  std::vector<bool> owned;
  Order::Key first = 0;
  for (std::size_t b = 0; b < blocks.size(); ++b) {
    const auto width = static_cast<Order::Key>(widths[b]);
    for (Eigen::Index j = blocks[b].first; j < blocks[b].first + blocks[b].size(); ++j)
      keys[j] = first + keys[j] * width + turns[j];
    owned.insert(owned.end(), blocks[b].size(), blocks[b].is_counted(ranks));
    first += width * (n_nodes + static_cast<Order::Key>(part.totals.n_members));
  }
  keys.resize(n_values(), first);
  owned.resize(n_values(), false);
  return {ranks, std::move(keys), std::move(owned)};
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

// Where the second-order states buckle, the members are checked with buckling lengths, by which
// they should fail. If none does, no utilization can stand for the loss of stability.
void Constraints::require_failure_where_buckled(const Analysis &analysis,
                                                const Eigen::VectorXd &values) const {
  for (const Block &block : blocks) {
    const std::string &failure = analysis.stability.basis(block.quantity, block.loading).failure;
    const auto fails = [&](const Block &other) {
      return other.is_code && other.loading == block.loading &&
             (values.segment(other.first, other.size()).array() > 1e-3).any();
    };
    if (!failure.empty() && !part.nodes.ranks.any(std::any_of(blocks.begin(), blocks.end(), fails)))
      throw BuckledStructure(failure + ", to second order as " + block.quantity + " asks");
  }
}

Eigen::VectorXd Constraints::evaluate(Analysis &analysis) {
  const PhaseClock::Scope scope(analysis.assembler.clock, "responses");
  Eigen::VectorXd values = Eigen::VectorXd::Constant(n_values(), -1);
  const auto evaluate_blocks = [&](bool global) {
    for (Block &block : blocks)
      if (block.response->is_global() == global)
        block.response->evaluate(analysis,
                                 values.segment(block.first, block.size()).setZero().data());
  };
  agree(part.nodes.ranks, [&] { evaluate_blocks(false); }); // A user's own quantity may throw.
  evaluate_blocks(true);

  for (Block &block : blocks) {
    auto own = values.segment(block.first, block.size());
    Bound &bound = block.response->bound;
    if (bound.scale == 0)
      bound.scale = part.nodes.ranks.max_of(own.lpNorm<Eigen::Infinity>());
    if (bound.scale == 0)
      bound.scale = 1;
    own = bound.sense * (own.array() - bound.limit) / bound.scale;
  }
  require_failure_where_buckled(analysis, values);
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
