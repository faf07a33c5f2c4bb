#pragma once

#include "elements/ranks/ranks.h"

#include <exception>

namespace gusset {

/// Runs `work`, which must not communicate. If it throws on any rank, all ranks throw what the
/// lowest of those did. An exception of an unknown class keeps its message and its standard base.
void agree(const Ranks &ranks, const std::function<void()> &work);

/// The same for work that the first rank does alone.
inline void on_first_rank(const Ranks &ranks, const std::function<void()> &work) {
  agree(ranks, [&] {
    if (ranks.is_first())
      work();
  });
}

/// Lets `agree` carry a further class of exception. Register one with `Registration<Carrier>`.
struct Carrier {
  /// Empty for an exception of another class.
  std::string (*pack)(const std::exception &);
  void (*raise)(const std::string &bytes);
};

} // namespace gusset
