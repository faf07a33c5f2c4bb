#pragma once

#include "elements/ranks/ranks.h"

namespace gusset {

/// OpenBLAS maps a large buffer for each thread that calls it, and tries for ever if that fails.
/// So where the address space is limited, this has it map them beforehand, for at most `n_threads`.
/// Returns the number of threads that may run. Collective; throws `OutOfMemory` if none may.
unsigned int reserve_blas_buffers(const Ranks &ranks, unsigned int n_threads = 1);

void set_blas_threads(unsigned int n_threads);

/// While it lives, BLAS runs on one thread if that is wanted. Threads only slow small blocks down.
class SerialBlas {
public:
  explicit SerialBlas(bool is_wanted);
  SerialBlas(const SerialBlas &) = delete;
  SerialBlas &operator=(const SerialBlas &) = delete;
  ~SerialBlas();

private:
  int n_before = 1;
};

} // namespace gusset
