#include "gusset/model/model.h"

#include <algorithm>
#include <cmath>

namespace gusset {

double Model::length(const Member &member) const {
  const Triple &a = nodes[member.nodes[0]].position;
  const Triple &b = nodes[member.nodes[1]].position;
  return std::hypot(b[0] - a[0], b[1] - a[1], b[2] - a[2]);
}

bool Model::has_mass() const {
  const auto in_member = [&](const Member &member) {
    return member.extra_mass > 0 ||
           (member.material < materials.size() && materials[member.material].density > 0);
  };
  const auto at_node = [](const NodalMass &point) {
    return point.mass > 0 || point.inertia != Triple{};
  };
  return std::any_of(members.begin(), members.end(), in_member) ||
         std::any_of(masses.begin(), masses.end(), at_node);
}

std::vector<std::string> Model::case_names() const {
  std::vector<std::string> names;
  for (const LoadCase &load_case : load_cases)
    names.push_back(load_case.name);
  for (const CombinationTerm &term : combinations)
    if (std::find(names.begin(), names.end(), term.combination) == names.end())
      names.push_back(term.combination);
  return names;
}

std::vector<double> Model::case_factors(const std::string &name) const {
  std::vector<double> factors;
  for (const LoadCase &load_case : load_cases)
    factors.push_back(load_case.name == name ? 1 : 0);
  for (const CombinationTerm &term : combinations)
    if (term.combination == name)
      factors[term.load_case] += term.factor;
  return factors;
}

} // namespace gusset
