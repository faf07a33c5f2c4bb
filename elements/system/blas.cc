#include "elements/system/blas.h"

#include "elements/system/memory.h"

#include <dlfcn.h>

#include <algorithm>
#include <cmath>

namespace gusset {
namespace {

/// A buffer has 128 MiB on x86-64. The rest is for a thread's stack.
constexpr double bytes_per_thread = 140 << 20;

unsigned int n_reserved = 0;

/// Which BLAS runs is the system's choice, so OpenBLAS is looked for and not linked.
template <typename Function>
Function *openblas(const char *name) {
  return reinterpret_cast<Function *>(dlsym(RTLD_DEFAULT, name));
}

unsigned int reserve(unsigned int n_threads) {
  auto *const take = openblas<void *(int)>("blas_memory_alloc");
  auto *const give_back = openblas<void(void *)>("blas_memory_free");
  const double room = free_address_space() / bytes_per_thread;
  if (std::isinf(room) || take == nullptr || give_back == nullptr)
    return n_threads;

  // The first thread is needed. More may take a quarter of the room, which the matrices need more.
  const double wanted = std::min<double>(n_threads, std::max(std::min(room, 1.), room / 4));
  if (wanted >= n_reserved + 1) {
    // A buffer that is given back stays mapped, for the next thread that asks.
    std::vector<void *> buffers(static_cast<std::size_t>(wanted));
    for (void *&buffer : buffers)
      buffer = take(0);
    std::for_each(buffers.begin(), buffers.end(), give_back);
    n_reserved = buffers.size();
  }
  return std::min(n_threads, n_reserved);
}

} // namespace

unsigned int reserve_blas_buffers(const Ranks &ranks, unsigned int n_threads) {
  const unsigned int n_allowed = reserve(n_threads);
  if (ranks.sum_of(n_allowed == 0 ? 1 : 0) > 0)
    throw OutOfMemory("OpenBLAS needs 140 MB more address space; raise ulimit -v or ulimit -d");
  return n_allowed;
}

void set_blas_threads(unsigned int n_threads) {
  static auto *const set = openblas<void(int)>("openblas_set_num_threads");
  if (set != nullptr)
    set(static_cast<int>(n_threads));
}

SerialBlas::SerialBlas(bool is_wanted) {
  static auto *const get = openblas<int()>("openblas_get_num_threads");
  if (is_wanted && get != nullptr && (n_before = get()) > 1)
    set_blas_threads(1);
}

SerialBlas::~SerialBlas() {
  if (n_before > 1)
    set_blas_threads(n_before);
}

} // namespace gusset
