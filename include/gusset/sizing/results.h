#pragma once

#include "gusset/model/errors.h"
#include "gusset/sizing/assessment.h"
#include "gusset/sizing/settings.h"

#include <mpi.h>

#include <memory>

namespace gusset {

/// The analysis of one design. Every rank has all values. A call with an unknown id or name throws
/// `std::invalid_argument`. Calls that say so are collective.
class Results {
public:
  /// With the sections that were analysed.
  const Model &model() const;

  /// The design against the limits, if there are any.
  const Assessment &assessment() const;

  /// Of a member's section.
  double area(Id member) const;

  /// ux to rz, in global axes.
  PerComponent<double> displacement(const std::string &load_case, Id node) const;

  /// fx to mz that the supports exert, in global axes.
  PerComponent<double> reaction(const std::string &load_case, Id node) const;

  /// N, Vy, Vz, T, My and Mz in the member's axes, at a distance from its first node.
  PerComponent<double> internal_forces(const std::string &load_case, Id member, double x = 0) const;

  /// The lowest `n` frequencies, in cycles per unit time. Collective.
  std::vector<double> frequencies(unsigned int n) const;

  /// The `n` least positive buckling factors. Collective.
  std::vector<double> buckling_factors(const std::string &load_case, unsigned int n) const;

  /// Internal.
  struct Data;

  /// Internal.
  Data &held() const;
  std::shared_ptr<Data> data; ///< Internal
};

/// Analyses a model, and holds it against `limits`. MPI must be running, and all ranks of the
/// communicator must call with the same arguments.
/// Throws `InvalidModel`, `InvalidSetting` and `UnstableStructure`.
Results analyze(Model model, const std::vector<Limit> &limits = {},
                const SolverSettings &settings = {}, MPI_Comm communicator = MPI_COMM_WORLD);

} // namespace gusset
