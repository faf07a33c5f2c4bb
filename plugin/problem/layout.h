#pragma once

#include "elements/ranks/halo.h"
#include "optimizer/ranks/divided_problem.h"

namespace gusset {

/// How a problem's variables and constraints lie on the ranks.
///
/// An analysis has *local* variables: its rank's own and their ghosts. The optimizer has the *own*
/// ones, or on every rank all of them if they are not divided. Calls are collective.
class Layout {
public:
  /// Unless they are `divided`, every rank has all `variables`.
  Layout(Order variables, bool divided, Order constraints);
  Layout(const Layout &) = delete;
  Layout &operator=(const Layout &) = delete;
  ~Layout() = default;

  /// Local values from the optimizer's.
  Eigen::VectorXd with_ghosts(const Eigen::VectorXd &own) const;

  /// The optimizer's rows, from each rank's terms in local ones.
  Eigen::MatrixXd summed(Eigen::MatrixXd local) const;

  /// Whole arrays from the optimizer's, on the first rank or on all.
  Eigen::VectorXd gather(optimizer::Extent extent, const Eigen::VectorXd &own, bool on_all) const;
  optimizer::Checkpoint gather(optimizer::Checkpoint own, bool on_all) const;

  /// The optimizer's arrays from those of the first rank. One that does not fit there fits nowhere.
  Eigen::VectorXd scatter(optimizer::Extent extent, const Eigen::VectorXd &whole) const;
  optimizer::Checkpoint scatter(const optimizer::Checkpoint &whole) const;

  const Ranks ranks;
  const Order variables; ///< The local ones
  const Order constraints;
  optimizer::Division division;
  std::vector<unsigned int> own_places; ///< Among the local variables, of the optimizer's
  Eigen::Index n_variables = 0;         ///< Of all ranks
  Eigen::Index n_constraints = 0;       ///< Likewise

private:
  /// The ranks, as the optimizer knows them.
  struct RanksTeam : optimizer::Team {
    explicit RanksTeam(const Ranks &ranks);
    void reduce(double *values, Eigen::Index n_sums, Eigen::Index n_maxima) const override;
    std::vector<double> gather(std::vector<double> own) const override;
    Ranks ranks;
  };

  RanksTeam team;
  std::optional<Halo> halo; ///< If the variables are divided
};

} // namespace gusset
