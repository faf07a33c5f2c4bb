#pragma once

#include "elements/ranks/ranks.h"

#include <numeric>
#include <type_traits>
#include <vector>

namespace gusset {

/// The entries of all ranks, one rank after the other, on every rank.
template <typename Entry>
std::vector<Entry> gather(const Ranks &ranks, std::vector<Entry> own) {
  static_assert(std::is_trivially_copyable_v<Entry>);
  if (ranks.size == 1)
    return own;
  const int count = static_cast<int>(own.size());
  std::vector<int> counts(ranks.size);
  MPI_Allgather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, ranks.communicator);
  std::vector<int> starts(ranks.size + 1);
  std::partial_sum(counts.begin(), counts.end(), starts.begin() + 1);

  MPI_Datatype type = MPI_DATATYPE_NULL;
  MPI_Type_contiguous(sizeof(Entry), MPI_BYTE, &type);
  MPI_Type_commit(&type);
  std::vector<Entry> all(starts.back());
  MPI_Allgatherv(own.data(), count, type, all.data(), counts.data(), starts.data(), type,
                 ranks.communicator);
  MPI_Type_free(&type);
  return all;
}

} // namespace gusset
