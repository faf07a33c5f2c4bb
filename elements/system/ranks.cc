#include "elements/system/ranks.h"

#include "elements/system/blas.h"
#include "elements/system/neighbours.h"

#include <sched.h>
#include <tbb/blocked_range.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <stdexcept>

namespace gusset {
namespace {

constexpr std::size_t largest_message = std::size_t{1} << 28;

/// Until told otherwise, leave the cores to the program that uses the library.
unsigned int thread_limit = 1;

unsigned int share_of_cores(const Ranks &ranks) {
  cpu_set_t own;
  CPU_ZERO(&own);
  sched_getaffinity(0, sizeof(own), &own);
  cpu_set_t all = own;
  const Neighbours neighbours(ranks);
  MPI_Allreduce(MPI_IN_PLACE, &all, sizeof(all), MPI_BYTE, MPI_BOR, neighbours.communicator);
  return std::max(1, std::min(CPU_COUNT(&own), CPU_COUNT(&all) / neighbours.size));
}

} // namespace

Ranks::Ranks(MPI_Comm communicator) : communicator(communicator) {
  int started = 0;
  int ended = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&ended);
  if (started == 0 || ended != 0 || communicator == MPI_COMM_NULL)
    throw std::invalid_argument("Gusset needs a communicator of a running MPI: make a "
                                "dealii::Utilities::MPI::MPI_InitFinalize first");
  MPI_Comm_rank(communicator, &rank);
  MPI_Comm_size(communicator, &size);
}

void Ranks::sum(double *values, std::size_t n) const {
  // The ranks must decide alike, and MPI_Allreduce does not promise them equal rounding.
  // Two summands commute, though.
  for (std::size_t done = 0; size > 1 && done < n; done += largest_message) {
    const int count = static_cast<int>(std::min(largest_message, n - done));
    double *part = values + done;
    if (size == 2)
      MPI_Allreduce(MPI_IN_PLACE, part, count, MPI_DOUBLE, MPI_SUM, communicator);
    else
      MPI_Reduce(is_first() ? MPI_IN_PLACE : part, part, count, MPI_DOUBLE, MPI_SUM, 0,
                 communicator);
  }
  if (size > 2)
    broadcast(values, n);
}

void Ranks::broadcast(double *values, std::size_t n) const {
  for (std::size_t done = 0; size > 1 && done < n; done += largest_message)
    MPI_Bcast(values + done, static_cast<int>(std::min(largest_message, n - done)), MPI_DOUBLE, 0,
              communicator);
}

void for_ranges(std::size_t n, const std::function<void(std::size_t, std::size_t)> &work) {
  constexpr std::size_t grain = 512;
  if (thread_limit == 1 || n < 4 * grain) {
    work(0, n);
    return;
  }
  tbb::task_arena(static_cast<int>(thread_limit)).execute([&] {
    tbb::parallel_for(tbb::blocked_range<std::size_t>(0, n, grain),
                      [&](const auto &range) { work(range.begin(), range.end()); });
  });
}

unsigned int set_threads(const Ranks &ranks, unsigned int n_threads) {
  thread_limit = reserve_blas_buffers(ranks, n_threads > 0 ? n_threads : share_of_cores(ranks));
  set_blas_threads(thread_limit);
  return thread_limit;
}

} // namespace gusset
