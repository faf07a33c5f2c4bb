#pragma once

#include "elements/ranks/ranks.h"

#include <Eigen/Core>

#include <cstdint>

namespace gusset {

/// Entries that are divided among ranks. Each has a key, which gives its place among all of them
/// on any number of ranks. One rank owns it, and others may have it as a *ghost*.
///
/// An array has `block` rows for each entry. A *whole* one has all entries in the order of their
/// keys, and only the first rank has it. Calls that move arrays are collective.
class Order {
public:
  using Key = std::int64_t;

  /// The keys are ascending.
  Order(const Ranks &ranks, std::vector<Key> keys, std::vector<bool> owned)
      : ranks(ranks), keys(std::move(keys)), owned(std::move(owned)) {}

  /// All of `n` entries, for a rank that is alone.
  Order(const Ranks &ranks, std::size_t n);

  std::size_t size() const { return keys.size(); }

  /// The places of this rank's own entries, below `end`.
  std::vector<unsigned int> own_places(std::size_t end = ~std::size_t{0}) const;

  /// Each rank appends bytes for its own entries. The first is handed those of all, in order and a
  /// few at a time.
  void stream(const std::function<void(std::size_t place, std::string &bytes)> &produce,
              const std::function<void(std::string_view)> &consume) const;

  /// The same for any number of values for each entry.
  template <typename Value, typename Produce>
  std::vector<Value> collect(const Produce &produce) const {
    std::vector<Value> own;
    std::vector<Value> all;
    stream(
        [&](std::size_t place, std::string &bytes) {
          own.clear();
          produce(place, own);
          bytes.append(reinterpret_cast<const char *>(own.data()), own.size() * sizeof(Value));
        },
        [&](std::string_view bytes) {
          const std::size_t n_before = all.size();
          all.resize(n_before + bytes.size() / sizeof(Value));
          bytes.copy(reinterpret_cast<char *>(all.data() + n_before), bytes.size());
        });
    return all;
  }

  Eigen::MatrixXd gather(const Eigen::Ref<const Eigen::MatrixXd> &local,
                         Eigen::Index block = 1) const;

  /// Gives every rank the whole.
  Eigen::MatrixXd gather_on_all(const Eigen::Ref<const Eigen::MatrixXd> &local,
                                Eigen::Index block = 1) const;

  /// Each rank's rows of the whole, ghosts included. An entry that no rank owns gets zeros.
  Eigen::MatrixXd scatter(const Eigen::Ref<const Eigen::MatrixXd> &whole) const;

  Ranks ranks;
  std::vector<Key> keys;
  std::vector<bool> owned;
};

} // namespace gusset
