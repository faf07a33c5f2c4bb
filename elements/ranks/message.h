#pragma once

#include "elements/ranks/ranks.h"

#include <Eigen/Core>

#include <cstring>
#include <map>

/// Values as bytes, for other ranks of the same program. A class that cannot be copied as bytes
/// needs a function `fields(value, visit)` in its namespace, which calls `visit` with its members.
namespace gusset::message {

template <typename T>
inline constexpr bool is_list = false;
template <typename T>
inline constexpr bool is_list<std::vector<T>> = true;
template <>
inline constexpr bool is_list<std::string> = true;

template <typename T>
inline constexpr bool is_map = false;
template <typename Key, typename T>
inline constexpr bool is_map<std::map<Key, T>> = true;

/// Writes values to bytes, or reads them back in the same order.
template <bool reads>
class Cursor {
public:
  explicit Cursor(std::string &bytes) : bytes(bytes) {}

  template <typename... Values>
  void operator()(Values &...values) {
    (pass(values), ...);
  }

private:
  void pass_bytes(void *start, std::size_t n) {
    if constexpr (reads)
      done += bytes.copy(static_cast<char *>(start), n, done);
    else
      bytes.append(static_cast<const char *>(start), n);
  }

  template <typename Count>
  Count pass_count(Count n) {
    pass(n);
    return n;
  }

  template <typename T>
  void pass(T &value) {
    if constexpr (std::is_trivially_copyable_v<T>)
      pass_bytes(&value, sizeof(T));
    else if constexpr (is_list<T>) {
      value.resize(pass_count(value.size()));
      if constexpr (std::is_trivially_copyable_v<typename T::value_type>)
        pass_bytes(value.data(), value.size() * sizeof(value[0]));
      else
        for (auto &entry : value)
          pass(entry);
    } else if constexpr (is_map<T>) {
      std::vector<std::pair<typename T::key_type, typename T::mapped_type>> entries(value.begin(),
                                                                                    value.end());
      pass(entries);
      if constexpr (reads)
        value = T(entries.begin(), entries.end());
    } else if constexpr (std::is_base_of_v<Eigen::EigenBase<T>, T>) {
      const Eigen::Index n_rows = pass_count(value.rows());
      value.resize(n_rows, pass_count(value.cols()));
      pass_bytes(value.data(), value.size() * sizeof(*value.data()));
    } else
      fields(value, *this);
  }

  template <typename A, typename B>
  void pass(std::pair<A, B> &pair) {
    (*this)(pair.first, pair.second);
  }

  std::string &bytes;
  std::size_t done = 0;
};

template <typename... Values>
std::string pack(const Values &...values) {
  std::string bytes;
  Cursor<false>{bytes}(const_cast<Values &>(values)...); // Writing changes none.
  return bytes;
}

template <typename... Values>
void unpack(std::string bytes, Values &...values) {
  Cursor<true>{bytes}(values...);
}

/// Gives every rank the values of the first.
template <typename... Values>
void broadcast(const Ranks &ranks, Values &...values) {
  if (ranks.size == 1)
    return;
  std::string bytes = ranks.is_first() ? pack(values...) : "";
  ranks.broadcast(bytes);
  if (!ranks.is_first())
    unpack(std::move(bytes), values...);
}

/// The value of each rank, on every rank.
template <typename Value>
std::vector<Value> from_each(const Ranks &ranks, const Value &own) {
  std::vector<std::string> parts = ranks.collect(pack(own));
  broadcast(ranks, parts);
  std::vector<Value> values(parts.size());
  for (std::size_t r = 0; r < parts.size(); ++r)
    unpack(std::move(parts[r]), values[r]);
  return values;
}

} // namespace gusset::message
