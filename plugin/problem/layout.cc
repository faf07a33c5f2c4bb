#include "plugin/problem/layout.h"

#include "elements/ranks/gather.h"
#include "elements/ranks/message.h"

namespace gusset {

using optimizer::Extent;

Layout::RanksTeam::RanksTeam(const Ranks &ranks) : ranks(ranks) {
  rank = ranks.rank;
  size = ranks.size;
}

void Layout::RanksTeam::reduce(double *values, Eigen::Index n_sums, Eigen::Index n_maxima) const {
  ranks.reduce(values, n_sums, n_maxima);
}

std::vector<double> Layout::RanksTeam::gather(std::vector<double> own) const {
  return gusset::gather(ranks, std::move(own));
}

Layout::Layout(Order local_variables, bool divided, Order own_constraints)
    : ranks(local_variables.ranks), variables(std::move(local_variables)),
      constraints(std::move(own_constraints)), team(ranks) {
  Eigen::Vector2d counts(std::count(variables.owned.begin(), variables.owned.end(), true),
                         std::count(constraints.owned.begin(), constraints.owned.end(), true));
  ranks.sum(counts);
  n_variables = static_cast<Eigen::Index>(counts[0]);
  n_constraints = static_cast<Eigen::Index>(counts[1]);
  divided = divided && ranks.size > 1;
  for (unsigned int i = 0; i < variables.size(); ++i)
    if (!divided || variables.owned[i])
      own_places.push_back(i);
  if (ranks.size == 1)
    return;

  division.constraints = &team;
  division.constraint_keys.assign(constraints.keys.begin(), constraints.keys.end());
  for (Eigen::Index j = 0; j < static_cast<Eigen::Index>(constraints.size()); ++j)
    if (!constraints.owned[j])
      division.copies.push_back(j);
  if (!divided)
    return;
  division.variables = &team;
  for (const unsigned int i : own_places)
    division.variable_keys.push_back(variables.keys[i]);
  halo.emplace(variables);
}

Eigen::VectorXd Layout::with_ghosts(const Eigen::VectorXd &own) const {
  if (!halo)
    return own;
  Eigen::VectorXd local(variables.size());
  local(own_places) = own;
  halo->update(local);
  return local;
}

Eigen::MatrixXd Layout::summed(Eigen::MatrixXd local) const {
  if (!halo) {
    ranks.sum(local);
    return local;
  }
  halo->add_to_owners(local);
  return local(own_places, Eigen::all);
}

Eigen::VectorXd Layout::gather(Extent extent, const Eigen::VectorXd &own, bool on_all) const {
  if (ranks.size == 1 || own.size() == 0 || extent == Extent::whole ||
      (extent == Extent::variables && !halo))
    return own;
  const Order &order = extent == Extent::variables ? variables : constraints;
  Eigen::VectorXd local = Eigen::VectorXd::Zero(static_cast<Eigen::Index>(order.size()));
  if (extent == Extent::variables)
    local(own_places) = own;
  else
    local = own;
  return on_all ? order.gather_on_all(local) : order.gather(local);
}

optimizer::Checkpoint Layout::gather(optimizer::Checkpoint own, bool on_all) const {
  for (auto &[name, values] : own)
    values = gather(optimizer::extent_of(name), values, on_all);
  return own;
}

Eigen::VectorXd Layout::scatter(Extent extent, const Eigen::VectorXd &whole) const {
  Eigen::VectorXd own;
  if (ranks.size == 1 || extent == Extent::whole) {
    message::broadcast(ranks, own = whole);
    return own;
  }
  Eigen::Index n = whole.size();
  message::broadcast(ranks, n);
  const bool of_variables = extent == Extent::variables;
  if (n != (of_variables ? n_variables : n_constraints))
    return Eigen::VectorXd::Zero(
        n == 0
            ? 0
            : 1 + static_cast<Eigen::Index>(of_variables ? own_places.size() : constraints.size()));
  own = (of_variables ? variables : constraints).scatter(whole);
  return of_variables ? Eigen::VectorXd(own(own_places)) : own;
}

optimizer::Checkpoint Layout::scatter(const optimizer::Checkpoint &whole) const {
  std::vector<std::string> names;
  for (const auto &[name, values] : whole)
    names.push_back(name);
  message::broadcast(ranks, names);
  optimizer::Checkpoint own;
  for (const std::string &name : names)
    own[name] =
        scatter(optimizer::extent_of(name), ranks.is_first() ? whole.at(name) : Eigen::VectorXd());
  return own;
}

} // namespace gusset
