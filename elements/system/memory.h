#pragma once

#include "elements/ranks/ranks.h"

#include <cstdint>
#include <new>
#include <string>
#include <vector>

namespace gusset {

/// A lack of memory that was foreseen, or that a library reported.
class OutOfMemory : public std::bad_alloc {
public:
  explicit OutOfMemory(const std::string &cause) : message("out of memory: " + cause) {}
  const char *what() const noexcept override { return message.c_str(); }

private:
  std::string message;
};

/// Memory that several processes draw on: that of the machine, or of a control group.
struct MemoryPool {
  std::uint64_t id; ///< The same for all processes of a machine that share the pool
  double free;      ///< In bytes, with the cached files that would make way
};

/// The pools that this process draws on. `root` is the folder that has proc/ and sys/.
std::vector<MemoryPool> memory_pools(const std::string &root = "");

/// The bytes that `ulimit -v` and `ulimit -d` let this process add. Infinite if neither is set.
double free_address_space();

/// Hands back to the system what the heap has free. Large arrays would not reuse it.
void release_free_memory();

/// Whether all ranks can have the `bytes` that each asks for, at once. All get the same answer.
bool fits_in_memory(const Ranks &ranks, double bytes);

} // namespace gusset
