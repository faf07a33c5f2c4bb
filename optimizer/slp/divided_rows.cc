#include "optimizer/slp/divided_rows.h"

namespace gusset::optimizer {
namespace {

/// So few rows of several entries are all shared, since a solver for dense rows may get them.
constexpr double most_dense_rows = 1000;

/// Where the entries of a row are to be found.
struct RowSource {
  enum Kind : unsigned char { own, spread, message };
  Index key;
  Index at; ///< The row, or its start in the message
  Kind kind;
  bool is_wide;
};

bool has_own_columns(const Division &division, const SparseRows &rows, Index k) {
  for (SparseRows::InnerIterator entry(rows, k); entry; ++entry)
    if (division.variable_place(entry.col()) < 0)
      return false;
  return true;
}

/// Drops those of some rows with one entry that neither have a multiplier nor govern.
void keep_governing(const Point &point, const std::vector<Index> &chosen, const SparseRows &rows,
                    const VectorXd &multipliers, std::vector<Index> &some) {
  std::map<std::pair<Index, bool>, std::pair<double, Index>> governing;
  std::vector<Index> kept;
  for (const Index k : some) {
    const double ratio = 1 + point.constraints[chosen[k]];
    const SparseRows::InnerIterator entry(rows, k);
    if (rows.row(k).nonZeros() > 1 || multipliers[chosen[k]] > 0)
      kept.push_back(k);
    else if (ratio > 0 && entry.value() != 0) {
      const std::pair own{ratio * std::log(ratio) / std::abs(entry.value()), -k};
      auto &best = governing.try_emplace({entry.col(), entry.value() > 0}, own).first->second;
      best = std::max(best, own);
    }
  }
  for (const auto &[bound, best] : governing)
    kept.push_back(-best.second);
  some = std::move(kept);
}

/// Gives all ranks some rows of each, as a key, a count, and then columns and values in turn.
std::vector<double> share_rows(const Division &division, const std::vector<Index> &chosen,
                               const SparseRows &rows, const std::vector<Index> &some,
                               std::vector<RowSource> &sources) {
  std::vector<double> message;
  for (const Index k : some) {
    message.insert(message.end(), {static_cast<double>(division.constraint_key(chosen[k])),
                                   static_cast<double>(rows.row(k).nonZeros())});
    for (SparseRows::InnerIterator entry(rows, k); entry; ++entry)
      message.insert(message.end(), {static_cast<double>(entry.col()), entry.value()});
  }
  message = division.constraints->gather(std::move(message));
  for (Index at = 0; at < static_cast<Index>(message.size());
       at += 2 + 2 * static_cast<Index>(message[at + 1]))
    sources.push_back(
        {static_cast<Index>(message[at]), at, RowSource::message, message[at + 1] > 1});
  return message;
}

/// Adds the spread rows that are chosen, and returns how many of the others have several entries.
double add_spread_rows(const Division &division, const std::vector<Index> &chosen,
                       const RoughGradients &found, std::vector<RowSource> &sources) {
  const auto n = static_cast<Index>(found.spread_keys.size());
  VectorXd wanted(n);
  VectorXd lengths = VectorXd::Zero(n + 1);
  for (Index k = 0; k < n; ++k) {
    const Index place = division.constraint_place(found.spread_keys[k]);
    wanted[k] = std::binary_search(chosen.begin(), chosen.end(), place) ? 1 : 0;
    if (division.variables->size > 1 || division.constraints->rank == 0)
      lengths[k] = static_cast<double>(found.spread.row(k).nonZeros());
  }
  for (Index k = 0; k < found.own.rows(); ++k)
    lengths[n] += found.own.row(k).nonZeros() > 1 ? 1 : 0;
  division.constraints->sum(wanted, lengths);
  for (Index k = 0; k < n; ++k)
    if (wanted[k] > 0 && lengths[k] > 0)
      sources.push_back({found.spread_keys[k], k, RowSource::spread, lengths[k] > 1});
  return lengths[n];
}

} // namespace

DividedRows::DividedRows(const Run &run, const Point &point, const std::vector<Index> &chosen,
                         const VectorXd *multipliers) {
  const Division &division = run.division;
  const RoughGradients found = run.rough_gradients(chosen);
  std::vector<RowSource> sources;
  const bool shares_wide = add_spread_rows(division, chosen, found, sources) <= most_dense_rows;

  const bool is_alone = division.constraints->size == 1;
  std::vector<RowSource> kept;
  std::vector<Index> sent;
  for (Index k = 0; k < found.own.rows(); ++k) {
    const Index length = found.own.row(k).nonZeros();
    if (length == 0)
      continue;
    if (is_alone || (run.variables.size > 1 && !(length > 1 && shares_wide) &&
                     has_own_columns(division, found.own, k)))
      (is_alone ? sources : kept)
          .push_back({division.constraint_key(chosen[k]), k, RowSource::own, length > 1});
    else
      sent.push_back(k);
  }
  if (multipliers != nullptr)
    keep_governing(point, chosen, found.own, *multipliers, sent);
  const std::vector<double> message = share_rows(division, chosen, found.own, sent, sources);
  std::stable_sort(sources.begin(), sources.end(),
                   [](const RowSource &a, const RowSource &b) { return a.key < b.key; });
  n_shared = static_cast<Index>(sources.size());
  sources.insert(sources.end(), kept.begin(), kept.end());

  slopes.resize(static_cast<Index>(sources.size()), point.design.size());
  slopes.reserve(found.own.nonZeros() + found.spread.nonZeros());
  for (Index j = 0; j < slopes.rows(); ++j) {
    const auto &[key, at, kind, wide] = sources[j];
    keys.push_back(key);
    places.push_back(kind == RowSource::own ? chosen[at] : division.constraint_place(key));
    is_wide.push_back(wide);
    slopes.startVec(j);
    const auto add = [&](Index i, double value) {
      if (i >= 0)
        slopes.insertBack(j, i) = value * point.design[i];
    };
    if (kind == RowSource::message)
      for (Index e = at + 2; e < at + 2 + 2 * static_cast<Index>(message[at + 1]); e += 2)
        add(division.variable_place(static_cast<Index>(message[e])), message[e + 1]);
    else
      for (SparseRows::InnerIterator entry(kind == RowSource::own ? found.own : found.spread, at);
           entry; ++entry)
        add(kind == RowSource::own ? division.variable_place(entry.col()) : entry.col(),
            entry.value());
  }
  slopes.finalize();
  values = division.fetch(point.constraints, places, n_shared);
}

} // namespace gusset::optimizer
