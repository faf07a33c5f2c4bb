#pragma once

#include <cstdint>

namespace gusset {

/// A number between -1/2 and 1/2 that looks random, but follows from a key and a seed alone. So it
/// is the same on whichever rank has the key. The mixing is that of SplitMix64.
inline double scattered(std::uint64_t key, std::uint64_t seed) {
  std::uint64_t bits = (key + 1 + (seed << 40U)) * 0x9e3779b97f4a7c15;
  bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111eb;
  return static_cast<double>(bits ^ (bits >> 31U)) * 0x1p-64 - 0.5;
}

} // namespace gusset
