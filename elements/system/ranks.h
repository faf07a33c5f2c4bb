#pragma once

#include <mpi.h>

#include <cstddef>
#include <functional>

namespace gusset {

/// The processes that share a model. Vectors are whole on every rank; matrices and the work on
/// cells are divided.
class Ranks {
public:
  explicit Ranks(MPI_Comm communicator);

  /// Replaces each value by its sum over the ranks. All ranks get the same bits.
  void sum(double *values, std::size_t n) const;

  template <typename Dense>
  void sum(Dense &values) const {
    sum(values.data(), values.size());
  }

  double sum_of(double value) const {
    sum(&value, 1);
    return value;
  }

  /// Gives every rank the values of the first.
  void broadcast(double *values, std::size_t n) const;

  bool is_first() const { return rank == 0; }

  MPI_Comm communicator;
  int rank = 0;
  int size = 1;
};

/// Calls `work(begin, end)` on parts of the range from 0 to `n`, on this rank's threads.
void for_ranges(std::size_t n, const std::function<void(std::size_t, std::size_t)> &work);

/// Sets the number of threads of this rank, for Gusset's own loops and for OpenBLAS.
/// Zero shares the machine's cores among the ranks that run on it. Returns the number, which is
/// lower where the address space is short. Collective; throws `OutOfMemory`.
unsigned int set_threads(const Ranks &ranks, unsigned int n_threads);

} // namespace gusset
