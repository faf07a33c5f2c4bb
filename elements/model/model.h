#pragma once

#include "elements/sections/section.h"

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace gusset {

/// The user's number for a node or member. Within a model, parts refer to each other by index.
using Id = std::int64_t;

using Triple = std::array<double, 3>;

/// Three translations or forces, then three rotations or moments.
template <typename T>
using PerComponent = std::array<T, 6>;

inline constexpr PerComponent<const char *> motion_names{"ux", "uy", "uz", "rx", "ry", "rz"};
inline constexpr PerComponent<const char *> action_names{"fx", "fy", "fz", "mx", "my", "mz"};

/// Whether a planar model, which lies in x-y, has this component.
constexpr bool in_plane(unsigned int component) {
  return component < 2 || component == 5;
}

struct Node {
  Id id = 0;
  Triple position{};
  double radius = 0; ///< Of the rigid zone that beams have around the node
};

struct Material {
  std::string name;
  double E = 0;
  double G = 0;
  double density = 0;
  double expansion = 0; ///< Strain per degree
};

struct Member {
  Id id = 0;
  std::array<unsigned int, 2> nodes{};
  std::string element = "truss";
  unsigned int material = 0;
  unsigned int section = 0;
  std::string group = {}; ///< Members of one group share their size. Empty for none.
  double roll = 0;        ///< Degrees about local x

  /// For each end, the local components in which it passes nothing to its node.
  std::array<PerComponent<bool>, 2> released{};

  std::array<double, 2> length_factors{1, 1}; ///< For buckling about local y and local z
  double cost = 1;                            ///< Per unit volume
  double extra_mass = 0;                      ///< Carried, half at each end

  /// In a grid that stands for a plate: the width of the member's strip. The strip's thickness is
  /// twice the area over this, since the members that cross it hold the other half.
  double width = 0;

  /// Collinear, connected members of one name are one physical member. Empty for a span of its own.
  std::string span = {};

  /// For buckling about local y and local z. If empty, the length factor times the span's length.
  std::array<std::optional<double>, 2> buckling_lengths{};
};

struct Support {
  unsigned int node = 0;
  PerComponent<bool> fixed{};
  PerComponent<double> springs{};

  /// The support's axes are the global ones turned about z, then their y, then their x; degrees.
  Triple angles{};
};

/// Inertia for vibration. Gravity does not act on it.
struct NodalMass {
  unsigned int node = 0;
  double mass = 0;
  Triple inertia{};
};

struct LoadCase {
  std::string name;
  Triple gravity{};
};

struct NodalLoad {
  unsigned int load_case = 0;
  unsigned int node = 0;
  PerComponent<double> values{};
};

/// A force per length of member that varies linearly between two distances from its first node.
struct LineLoad {
  unsigned int load_case = 0;
  unsigned int member = 0;
  bool global_axes = false;
  double start = 0;
  std::optional<double> end; ///< The member's length, if empty
  Triple at_start{};
  Triple at_end{};
};

/// A force and a moment at a distance from the member's first node.
struct PointLoad {
  unsigned int load_case = 0;
  unsigned int member = 0;
  bool global_axes = false;
  double position = 0;
  PerComponent<double> values{};
};

/// Heating, or prestress as the strain that the member would take if it were free.
struct ThermalLoad {
  unsigned int load_case = 0;
  unsigned int member = 0;
  double temperature = 0;
  std::array<double, 2> gradient{}; ///< Degrees per length along local y and local z
  double strain = 0;
  std::optional<double> expansion; ///< In place of the material's
};

/// The motion of a support's fixed components, in the support's axes.
struct PrescribedDisplacement {
  unsigned int load_case = 0;
  unsigned int node = 0;
  PerComponent<double> values{};
};

/// One term of a factored combination. Terms of the same name make up one combination.
struct CombinationTerm {
  std::string combination;
  unsigned int load_case = 0;
  double factor = 1;
};

/// The components of a node that a condensed model keeps.
struct RetainedNode {
  unsigned int node = 0;
  PerComponent<bool> components{};
};

enum class Condensation { none, static_stiffness, guyan, dynamic };

struct AnalysisSettings {
  bool second_order = false;
  bool shear_deformation = false;
  unsigned int subdivisions = 1;

  /// Treat joint zones as Frame3DD does: beams are that much shorter, with no offset.
  bool shortened_joints = false;

  unsigned int n_modes = 0;
  unsigned int n_buckling_modes = 0;
  bool lumped_mass = false;
  bool rotary_inertia = false;

  /// Take a beam's polar moment from Iy + Iz. Frame3DD takes J for it.
  bool polar_inertia = true;

  /// Let axial force change the torsional stiffness. Without warping stiffness to go with it,
  /// that makes open sections twist far too soon.
  bool torsional_buckling = false;

  /// The structure may move freely: it has modes and no static response.
  bool unrestrained = false;

  /// The load case or combination whose axial forces stiffen the modes. Empty for none.
  std::string stressed_by;

  Condensation condensation = Condensation::none;
  std::vector<unsigned int> matched_modes; ///< For dynamic condensation, counted from 1

  /// To second order, give beams the geometric stiffness of a cubic, as Frame3DD does.
  bool cubic_beams = false;
};

/// A structure and its loads, in any consistent units.
struct Model {
  std::string title;
  bool planar = false;
  AnalysisSettings analysis;

  std::vector<Node> nodes;
  std::vector<Material> materials;
  std::vector<Section> sections;
  std::vector<Member> members;
  std::vector<Support> supports;
  std::vector<NodalMass> masses;
  std::vector<RetainedNode> retained;

  std::vector<LoadCase> load_cases;
  std::vector<NodalLoad> nodal_loads;
  std::vector<LineLoad> line_loads;
  std::vector<PointLoad> point_loads;
  std::vector<ThermalLoad> thermal_loads;
  std::vector<PrescribedDisplacement> prescribed;
  std::vector<CombinationTerm> combinations;

  double length(const Member &member) const;
  bool has_mass() const;

  /// The names of the load cases, and then of the combinations.
  std::vector<std::string> case_names() const;

  /// The factor on each load case in the load case or combination of this name.
  std::vector<double> case_factors(const std::string &name) const;
};

} // namespace gusset
