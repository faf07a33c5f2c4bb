#pragma once

#include "plugin/input/problems/problem_file.h"

#include <chrono>

namespace gusset::benchmark {

template <typename Work>
double seconds_of(const Work &work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

struct Process {
  double seconds = 0;
  double gigabytes = 0; ///< The peak resident memory of its largest process
};

/// Runs a shell command to its end. Throws if it fails.
Process run_process(const std::string &command);

/// The unit F: the best of some single-threaded numeric factorizations by CHOLMOD, of a truss.
double cholmod_seconds(const Model &model);

/// The best of some analyses at new sizes, with the values of all limits, on `threads` threads.
double reanalysis_seconds(const ProblemFile &file, unsigned int threads);

/// A truss and its first load case, as input for CalculiX with T3D2 bars.
void write_calculix(const Model &model, std::ostream &out);

struct PeerRun {
  double seconds = 0;
  unsigned int analyses = 0;
  double objective = 0; ///< The best that was feasible to 1e-6; infinite if none was
  bool finished = false;
};

enum class PeerMethod { slsqp, mma };

/// A method of NLopt's on Gusset's own analysis and gradients, with variables and objective scaled
/// to one at the start. It is finished when it is feasible and within `goal`, or has converged.
PeerRun run_peer(PeerMethod method, const ProblemFile &problem, double goal, double most_seconds);

} // namespace gusset::benchmark
