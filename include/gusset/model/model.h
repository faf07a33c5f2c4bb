#pragma once

#include "gusset/model/section.h"

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace gusset {

/// The user's number for a node or member. Within a model, parts refer to each other by index.
using Id = std::int64_t;

/// Along x, y and z.
using Triple = std::array<double, 3>;

/// Three translations or forces, then three rotations or moments.
template <typename T>
using PerComponent = std::array<T, 6>;

/// As files name the components of a motion.
inline constexpr PerComponent<const char *> motion_names{"ux", "uy", "uz", "rx", "ry", "rz"};
/// As files name those of a load.
inline constexpr PerComponent<const char *> action_names{"fx", "fy", "fz", "mx", "my", "mz"};

/// Whether a planar model, which lies in x-y, has this component.
constexpr bool in_plane(unsigned int component) {
  return component < 2 || component == 5;
}

/// A joint.
struct Node {
  Id id = 0;         ///< Distinct among the nodes
  Triple position{}; ///< In global axes
  double radius = 0; ///< Of the rigid zone that beams have around the node
};

/// Linear and isotropic.
struct Material {
  std::string name;     ///< Distinct among the materials
  double E = 0;         ///< Young's modulus
  double G = 0;         ///< The shear modulus; zero if nothing twists or shears
  double density = 0;   ///< Mass per volume
  double expansion = 0; ///< Strain per degree
  double fy = 0;        ///< The yield strength, which a design code needs
};

/// The one sense in which a truss may carry force. In the other it goes slack.
enum class Only : signed char { compression = -1, both = 0, tension = 1 };

/// A straight bar or beam between two nodes.
struct Member {
  Id id = 0;                           ///< Distinct among the members
  std::array<unsigned int, 2> nodes{}; ///< Indices in `Model::nodes`; local x runs from the first
  std::string element = "truss";       ///< A registered name
  unsigned int material = 0;           ///< An index in `Model::materials`
  unsigned int section = 0;            ///< An index in `Model::sections`
  std::string group = {};              ///< Members of one group share their size. Empty for none.
  double roll = 0;                     ///< Degrees about local x

  /// For each end, the local components in which it passes nothing to its node.
  std::array<PerComponent<bool>, 2> released{};

  std::array<double, 2> length_factors{1, 1}; ///< For buckling about local y and local z
  double cost = 1;                            ///< Per unit volume
  double extra_mass = 0;                      ///< Carried along it; by a truss, half at each end

  /// In a grid that stands for a plate: the width of the member's strip. The strip's thickness is
  /// twice the area over this, since the members that cross it hold the other half.
  double width = 0;

  /// Collinear, connected members of one name are one physical member. Empty for a span of its own.
  std::string span = {};

  /// For buckling about local y and local z. If empty, the length factor times the span's length.
  std::array<std::optional<double>, 2> buckling_lengths{};

  /// Between restraints against lateral-torsional buckling; zero for full restraint. If empty, the
  /// span's length.
  std::optional<double> unbraced_length = {};

  /// A design code's Cb or C1. If empty, it follows from the moment diagram.
  std::optional<double> gradient_factor = {};

  /// For each end, the stiffness of a rotational spring between it and its node, about local y and
  /// local z. Zero for none.
  std::array<std::array<double, 2>, 2> end_springs{};

  /// For each end, the rigid arm to it from its node, in global axes.
  std::array<Triple, 2> offsets{};

  /// A global vector in the local x-y plane, on the side of +y. Zero for the default axes.
  Triple y_vector{};

  /// The section at the second end of a tapered beam, of the same shape as `section`.
  std::optional<unsigned int> section_to = {};

  Only only = Only::both; ///< For a truss

  /// About local y (0) or local z (1), in a span of this length.
  double buckling_length(unsigned int axis, double span_length) const {
    return buckling_lengths[axis].value_or(length_factors[axis] * span_length);
  }
};

/// What holds a node, in axes of its own.
struct Support {
  unsigned int node = 0;          ///< An index in `Model::nodes`
  PerComponent<bool> fixed{};     ///< ux to rz
  PerComponent<double> springs{}; ///< Stiffnesses, likewise

  /// The support's axes are the global ones turned about z, then their y, then their x; degrees.
  Triple angles{};
};

/// Two nodes that move as one body.
struct RigidLink {
  std::array<unsigned int, 2> nodes{}; ///< Indices in `Model::nodes`
};

/// Nodes of one name move as one body in plan, which is normal to gravity. They are at one level.
struct DiaphragmNode {
  std::string diaphragm; ///< Its name
  unsigned int node = 0; ///< An index in `Model::nodes`
};

/// Purlins or rails that hold a face of a member's span sideways. Design codes count on them, and
/// the analysis does not.
struct Restraint {
  /// The top is at the member's local +y. Holding both holds the twist too.
  enum Face { top, bottom, both };
  unsigned int member = 0;          ///< An index in `Model::members`
  Face face = both;                 ///< See `Face`
  std::optional<double> every = {}; ///< Their spacing
  std::optional<double> at = {};    ///< Or the distance of one from the span's first end
};

/// Inertia for vibration. Gravity does not act on it.
struct NodalMass {
  unsigned int node = 0; ///< An index in `Model::nodes`
  double mass = 0;       ///< Along each axis
  Triple inertia{};      ///< About the global axes
};

/// Loads that act together.
struct LoadCase {
  std::string name; ///< Distinct among load cases and combinations
  Triple gravity{}; ///< The acceleration, which gives the members their weight
};

/// A force and a moment at a node.
struct NodalLoad {
  unsigned int load_case = 0;    ///< An index in `Model::load_cases`
  unsigned int node = 0;         ///< An index in `Model::nodes`
  PerComponent<double> values{}; ///< fx to mz, in global axes
};

/// Where in the depth of its section a load acts, for lateral-torsional buckling.
struct LoadHeight {
  /// `pushed` is the flange that the load pushes, which is the worse one. The top is at local +y.
  enum Level { pushed, top, centre, bottom, at_distance };
  Level level = pushed; ///< See `Level`
  double distance = 0;  ///< Along local y, for `at_distance`
};

/// A force per length of member that varies linearly between two distances from its first node.
struct LineLoad {
  unsigned int load_case = 0; ///< An index in `Model::load_cases`
  unsigned int member = 0;    ///< An index in `Model::members`
  bool global_axes = false;   ///< Else in the member's axes
  double start = 0;           ///< From the first node
  std::optional<double> end;  ///< The member's length, if empty
  Triple at_start{};          ///< Along x, y and z
  Triple at_end{};            ///< Likewise

  /// With global axes: each component is per length of the member's projection on the plane normal
  /// to it.
  bool projected = false;
  LoadHeight height = {}; ///< Where it acts
};

/// A force per area of a flat, convex panel, which the members around it and the beams
/// across it carry.
struct AreaLoad {
  unsigned int load_case = 0;        ///< An index in `Model::load_cases`
  std::vector<unsigned int> corners; ///< Indices in `Model::nodes`, in order around the panel
  bool two_way = false; ///< Each point goes to its nearest edge; else along the first edge
  Triple pressure{};    ///< In global axes
};

/// A force and a moment at a distance from the member's first node.
struct PointLoad {
  unsigned int load_case = 0;    ///< An index in `Model::load_cases`
  unsigned int member = 0;       ///< An index in `Model::members`
  bool global_axes = false;      ///< Else in the member's axes
  double position = 0;           ///< From the first node
  PerComponent<double> values{}; ///< fx to mz
  LoadHeight height = {};        ///< Where it acts
};

/// Heating, or prestress as the strain that the member would take if it were free.
struct ThermalLoad {
  unsigned int load_case = 0;       ///< An index in `Model::load_cases`
  unsigned int member = 0;          ///< An index in `Model::members`
  double temperature = 0;           ///< The rise at the axis
  std::array<double, 2> gradient{}; ///< Degrees per length along local y and local z
  double strain = 0;                ///< Negative for a pretension
  std::optional<double> expansion;  ///< In place of the material's

  /// At the second end, if the gradient varies linearly along the member.
  std::array<std::optional<double>, 2> gradient_at_end{};
};

/// The motion of a support's fixed components, in the support's axes.
struct PrescribedDisplacement {
  unsigned int load_case = 0;    ///< An index in `Model::load_cases`
  unsigned int node = 0;         ///< An index in `Model::nodes`
  PerComponent<double> values{}; ///< ux to rz
};

/// The loads of a case along a gravity, over its size and times a factor, vibrate as masses.
struct MassSource {
  unsigned int load_case = 0; ///< An index in `Model::load_cases`
  double factor = 1;          ///< The share that counts
  Triple gravity{};           ///< The acceleration
};

/// One point of a response spectrum. Those of one name make up a spectrum, by rising period.
struct SpectrumPoint {
  std::string spectrum;    ///< Its name
  double period = 0;       ///< Of an oscillator
  double acceleration = 0; ///< Its peak
};

/// The ground shakes with a spectrum. Several of one case are independent: their squares add up.
struct SpectrumLoad {
  unsigned int load_case = 0; ///< An index in `Model::load_cases`
  std::string spectrum;       ///< Its name
  Triple direction{};         ///< Its length is a factor on the accelerations
  double damping = 0.05;      ///< The share of critical, for the correlation of modes
  bool srss = false;          ///< Modes are combined by the root of their squares; else by CQC
};

/// One term of a factored combination. Terms of the same name make up one combination.
struct CombinationTerm {
  std::string combination;    ///< Its name
  unsigned int load_case = 0; ///< An index in `Model::load_cases`
  double factor = 1;          ///< On that case's loads
};

/// How far a structure leans, and how much softer it is, in one load case or combination. What is
/// left empty follows from the design code.
struct Imperfection {
  std::string case_name; ///< Of a load case or a combination
  std::string code;      ///< Such as "eurocode 3"; may be empty
  Triple direction{};    ///< A horizontal vector along which it leans

  std::optional<double> height = {};    ///< Of the structure in metres, for Eurocode 3
  std::optional<double> columns = {};   ///< Their number in a row, likewise
  std::optional<double> sway = {};      ///< The horizontal force for each unit of vertical load
  std::optional<double> stiffness = {}; ///< The factor on all stiffnesses, to second order
};

/// The components of a node that a condensed model keeps.
struct RetainedNode {
  unsigned int node = 0;           ///< An index in `Model::nodes`
  PerComponent<bool> components{}; ///< ux to rz
};

/// How a model is reduced to its retained components.
enum class Condensation { none, static_stiffness, guyan, dynamic };

/// What is made of all that a model leaves unsaid.
enum class Assumptions {
  safe,    ///< Buckling lengths, imperfections, elements and modes are found
  as_given ///< Nothing is added, as in a hand calculation
};

/// The theory by which a model is analysed, and what is asked of it.
struct AnalysisSettings {
  bool second_order = false;      ///< Axial forces change the stiffness
  bool shear_deformation = false; ///< Timoshenko beams in place of Euler-Bernoulli's
  unsigned int subdivisions = 1;  ///< The least number of elements in each beam

  /// Treat joint zones as Frame3DD does: beams are that much shorter, with no offset.
  bool shortened_joints = false;

  unsigned int n_modes = 0;          ///< Of vibration, to report
  unsigned int n_buckling_modes = 0; ///< To report for each load case
  bool lumped_mass = false;          ///< In place of consistent mass; of beams only as given
  bool rotary_inertia = false;       ///< Sections have inertia as they turn in bending

  /// Take a beam's polar moment from Iy + Iz. Frame3DD takes J for it.
  bool polar_inertia = true;

  /// Let axial force change the torsional stiffness. Without warping stiffness to go with it,
  /// that makes open sections twist far too soon.
  bool torsional_buckling = false;

  /// The structure may move freely: it has modes and no static response.
  bool unrestrained = false;

  /// The load case or combination whose axial forces stiffen the modes. Empty for none.
  std::string stressed_by;

  Condensation condensation = Condensation::none; ///< To the components of `Model::retained`
  std::vector<unsigned int> matched_modes;        ///< For dynamic condensation, counted from 1

  /// To second order, give beams the geometric stiffness of a cubic, as Frame3DD does.
  bool cubic_beams = false;
  Assumptions assumptions = Assumptions::safe; ///< See `Assumptions`
};

/// A structure and its loads, in any consistent units.
struct Model {
  std::string title;         ///< Free text
  bool planar = false;       ///< The model lies in x-y, and moves in that plane alone
  AnalysisSettings analysis; ///< The table [analysis]

  std::vector<Node> nodes;            ///< The table [nodes]
  std::vector<Material> materials;    ///< The table [materials]
  std::vector<Section> sections;      ///< The table [sections]
  std::vector<Member> members;        ///< The table [members]
  std::vector<Support> supports;      ///< The table [supports]
  std::vector<NodalMass> masses;      ///< The table [masses]
  std::vector<RetainedNode> retained; ///< The table [retained]

  std::vector<LoadCase> load_cases;               ///< The table [load cases]
  std::vector<NodalLoad> nodal_loads;             ///< The table [nodal loads]
  std::vector<LineLoad> line_loads;               ///< The table [line loads]
  std::vector<PointLoad> point_loads;             ///< The table [point loads]
  std::vector<ThermalLoad> thermal_loads;         ///< The table [thermal loads]
  std::vector<PrescribedDisplacement> prescribed; ///< The table [prescribed displacements]
  std::vector<CombinationTerm> combinations;      ///< The table [combinations]
  std::vector<Imperfection> imperfections = {};   ///< The table [imperfections]

  std::vector<RigidLink> rigid_links = {};       ///< The table [rigid links]
  std::vector<DiaphragmNode> diaphragms = {};    ///< The table [diaphragms]
  std::vector<AreaLoad> area_loads = {};         ///< The table [area loads]
  std::vector<MassSource> mass_sources = {};     ///< The table [mass sources]
  std::vector<SpectrumPoint> spectra = {};       ///< The table [spectra]
  std::vector<SpectrumLoad> spectrum_loads = {}; ///< The table [spectrum loads]
  std::vector<Restraint> restraints = {};        ///< The table [restraints]

  /// The position of a member's first (0) or second (1) end: that of its node, plus its offset.
  Triple end(const Member &member, unsigned int which) const;

  /// From end to end.
  double length(const Member &member) const;

  /// Whether anything could vibrate.
  bool has_mass() const;

  /// The names of the load cases, and then of the combinations. One that holds a spectrum stands
  /// twice, as NAME+ and NAME-.
  std::vector<std::string> case_names() const;

  /// The factor on each load case in the load case or combination of this name.
  std::vector<double> case_factors(const std::string &name) const;
};

} // namespace gusset
