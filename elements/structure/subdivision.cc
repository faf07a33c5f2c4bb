#include "elements/structure/subdivision.h"

#include "elements/model/spans.h"
#include "elements/model/tied_nodes.h"
#include "elements/structure/axes.h"
#include "gusset/mechanics/element.h"

#include <Eigen/Geometry>

namespace gusset {
namespace {

/// An element takes the mean of its axial force. With so many, a mast buckles under its own weight
/// within 0.3%, and a column that is held at its top within 2%. Both are on the safe side.
constexpr unsigned int mast_pieces = 12;
constexpr unsigned int column_pieces = 4;

/// Under a spectrum, a beam with much of the mass gets its third mode within 0.4%. One that has
/// only its own beside heavier masses gets its first within 2%.
constexpr unsigned int heavy_pieces = 6;
constexpr unsigned int light_pieces = 2;

/// `pieces_for_modes` is for the worst case: all waves in one beam, whose ends are clamped. A model
/// gets that up to about so many elements. A larger one gets what keeps the first mode of that beam
/// within 1%, and a piece more for each of the next few.
constexpr std::size_t most_modal_elements = 2000;
constexpr unsigned int vibrating_pieces = 3;
constexpr unsigned int buckling_pieces = 4;
constexpr unsigned int modes_of_one_beam = 3;

/// The sine of the angle from which a member is shaken across its length.
constexpr double least_crossing = 0.1;

/// The cosine of the sharpest kink in a chain.
constexpr double chain_kink = 0.96;

/// Beams that follow each other with nothing else at their joints are divided as one.
struct Chain {
  double length = 0;
  bool has_free_end = false;
};

/// What lies on a member, beside its own weight.
struct Burden {
  bool has_mass = false;
  bool is_loaded_along = false; ///< By a line load that is within 60 degrees of its axis
};

/// By load case: whether its loads are masses.
std::vector<bool> vibrating_cases(const Model &model) {
  std::vector<bool> vibrates(model.load_cases.size());
  for (const MassSource &source : model.mass_sources)
    if (source.factor > 0)
      vibrates[source.load_case] = true;
  return vibrates;
}

template <typename Load>
double axial_part(const Model &model, const Load &load, const Eigen::Vector3d &force) {
  return load.global_axes ? member_direction(model, model.members[load.member]).dot(force)
                          : force[0];
}

class SubdivisionPlanner {
public:
  SubdivisionPlanner(const Model &model, const Floors &floors, const Subdivision &wanted)
      : model(model), floors(floors), wanted(wanted), links(model.members.size()),
        chains(model.members.size()), burdens(model.members.size()) {
    find_chains();
    find_burdens();
  }

  std::vector<unsigned int> pieces() {
    std::vector<unsigned int> found(model.members.size());
    for (unsigned int m = 0; m < found.size(); ++m) {
      const Chain &chain = chains[links.first(m)];
      const unsigned int in_chain = std::max(for_inertia(m, chain), for_axial_force(m, chain));
      const double share = model.length(model.members[m]) / chain.length;
      if (is_divisible(m))
        found[m] = static_cast<unsigned int>(std::ceil((1 - 1e-6) * share * in_chain));
    }
    for (const PointLoad *load : cutting_loads(model))
      if (is_divisible(load->member) && feels_axial_force())
        found[load->member] = std::max(found[load->member], 1U);
    return found;
  }

private:
  bool is_divisible(unsigned int m) const { return can_divide(model.members[m]); }

  bool feels_axial_force() const {
    return wanted.second_order || model.analysis.second_order || wanted.buckling_mode > 0;
  }

  /// `for_first` is the least for the first mode.
  unsigned int for_mode(unsigned int mode, unsigned int for_first) const {
    if (mode == 0)
      return 0;
    return std::clamp<std::size_t>(most_modal_elements / model.members.size(),
                                   for_first + std::min(mode, modes_of_one_beam) - 1,
                                   pieces_for_modes(mode));
  }

  void find_chains() {
    const Spans spans(model);
    std::vector<bool> is_held = tied_nodes(model);
    for (const Support &support : model.supports)
      is_held[support.node] = true;
    for (unsigned int node = 0; node < model.nodes.size(); ++node)
      if (const IndexRange at = spans.members_at(node);
          at.size() == 2 && !is_held[node] && is_divisible(at.first[0]) &&
          is_divisible(at.first[1]) &&
          -vector_of(spans.direction_from(node, at.first[0]))
                  .dot(vector_of(spans.direction_from(node, at.first[1]))) > chain_kink)
        links.join(at.first[0], at.first[1]);
    for (unsigned int m = 0; m < model.members.size(); ++m) {
      Chain &chain = chains[links.first(m)];
      chain.length += model.length(model.members[m]);
      for (const unsigned int node : model.members[m].nodes)
        chain.has_free_end |= !is_held[node] && spans.members_at(node).size() == 1;
    }
  }

  void find_burdens() {
    const std::vector<bool> vibrates = vibrating_cases(model);
    for (unsigned int m = 0; m < burdens.size(); ++m)
      burdens[m].has_mass = model.members[m].extra_mass > 0;
    for (const PointLoad &load : model.point_loads)
      burdens[load.member].has_mass |= vibrates[load.load_case];
    for (const LineLoad &load : model.line_loads) {
      const Eigen::Vector3d force = vector_of(load.at_start) + vector_of(load.at_end);
      burdens[load.member].has_mass |= vibrates[load.load_case];
      burdens[load.member].is_loaded_along |=
          std::abs(axial_part(model, load, force)) > force.norm() / 2;
    }
    has_added_mass = !model.masses.empty() ||
                     std::count(vibrates.begin(), vibrates.end(), true) > 0 ||
                     std::any_of(burdens.begin(), burdens.end(),
                                 [](const Burden &burden) { return burden.has_mass; });
  }

  bool has_density(unsigned int m) const {
    return model.materials[model.members[m].material].density > 0;
  }

  bool is_shaken_across(unsigned int m) const {
    const Eigen::Vector3d axis = member_direction(model, model.members[m]);
    return std::any_of(model.spectrum_loads.begin(), model.spectrum_loads.end(),
                       [&](const SpectrumLoad &load) {
                         const Eigen::Vector3d along = vector_of(load.direction).normalized();
                         return (floors.holds(m) ? std::abs(along.dot(floors.normal))
                                                 : along.cross(axis).norm()) > least_crossing;
                       });
  }

  unsigned int for_inertia(unsigned int m, const Chain &chain) const {
    if (!has_density(m) && !burdens[m].has_mass)
      return 0;
    const bool is_heavy = burdens[m].has_mass || !has_added_mass || chain.has_free_end;
    const unsigned int for_spectra = !is_shaken_across(m) ? 0
                                     : is_heavy           ? heavy_pieces
                                                          : light_pieces;
    return std::max(for_spectra,
                    for_mode(wanted.vibration_mode, is_heavy ? vibrating_pieces : light_pieces));
  }

  unsigned int for_axial_force(unsigned int m, const Chain &chain) const {
    if (!feels_axial_force())
      return 0;
    const Eigen::Vector3d axis = member_direction(model, model.members[m]);
    const bool stands =
        has_density(m) &&
        std::any_of(model.load_cases.begin(), model.load_cases.end(), [&](const LoadCase &c) {
          return std::abs(axis.dot(vector_of(c.gravity))) > vector_of(c.gravity).norm() / 2;
        });
    const bool is_loaded_along = burdens[m].is_loaded_along;
    return std::max({for_mode(wanted.buckling_mode, buckling_pieces),
                     chain.has_free_end && (stands || is_loaded_along) ? mast_pieces : 0,
                     is_loaded_along ? column_pieces : 0});
  }

  const Model &model;
  const Floors &floors;
  const Subdivision &wanted;
  NodeSets links;            ///< Of the members of each chain
  std::vector<Chain> chains; ///< By the first member of each
  std::vector<Burden> burdens;
  bool has_added_mass = false;
};

} // namespace

bool can_divide(const Member &member) {
  return member.width == 0 && find_element(member.element)->is_divisible();
}

std::vector<const PointLoad *> cutting_loads(const Model &model) {
  const std::vector<bool> vibrates = vibrating_cases(model);
  std::vector<const PointLoad *> found;
  for (const PointLoad &load : model.point_loads)
    if (const Eigen::Vector3d force(load.values.data());
        vibrates[load.load_case] ||
        std::abs(axial_part(model, load, force)) > least_crossing * force.norm())
      found.push_back(&load);
  return found;
}

std::vector<unsigned int> pieces_of(const Model &model, const Floors &floors,
                                    const Subdivision &subdivision) {
  if (model.analysis.assumptions == Assumptions::as_given)
    return {};
  if (!subdivision.least.empty())
    return subdivision.least;
  if (subdivision.vibration_mode == 0 && subdivision.buckling_mode == 0 &&
      !subdivision.second_order && !model.analysis.second_order && model.spectrum_loads.empty())
    return {};
  return SubdivisionPlanner(model, floors, subdivision).pieces();
}

} // namespace gusset
