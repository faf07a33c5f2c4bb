#pragma once

#include "elements/solvers/linear_solver.h"

namespace gusset {

/// What MUMPS reports in INFOG(1) and INFOG(2). All ranks have the same.
struct MumpsStatus {
  bool failed() const { return code < 0; }

  /// One of its arrays or message buffers was too small, which a larger ICNTL(14) cures.
  bool wants_workspace() const;

  /// The system refused it memory.
  bool lacks_memory() const;

  /// After an analysis or a factorization. Throws for an error that is no such outcome.
  LinearSolver::Outcome outcome() const;

  /// Throws if it failed: `OutOfMemory`, or else `std::runtime_error`.
  void check() const;

  int code = 0;
  int detail = 0;
};

} // namespace gusset
