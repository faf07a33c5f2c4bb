#include "elements/solvers/mumps_status.h"

#include "elements/system/memory.h"

#include <stdexcept>

namespace gusset {

bool MumpsStatus::wants_workspace() const {
  return code == -8 || code == -9 || code == -11 || code == -12 || code == -14 || code == -15 ||
         code == -17 || code == -20;
}

bool MumpsStatus::lacks_memory() const {
  return code == -5 || code == -7 || code == -13 || code == -19;
}

LinearSolver::Outcome MumpsStatus::outcome() const {
  if (code == -6 || code == -10)
    return LinearSolver::Outcome::singular;
  if (lacks_memory())
    return LinearSolver::Outcome::too_large;
  check();
  return LinearSolver::Outcome::ready;
}

void MumpsStatus::check() const {
  if (!failed())
    return;
  const std::string message =
      "MUMPS failed with error " + std::to_string(code) + ", " + std::to_string(detail);
  if (lacks_memory())
    throw OutOfMemory(message);
  throw std::runtime_error(message);
}

} // namespace gusset
