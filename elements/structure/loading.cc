#include "elements/structure/loading.h"

#include "elements/model/cases.h"
#include "elements/model/plain_loads.h"
#include "elements/structure/axes.h"

#include <algorithm>

namespace gusset {
namespace {

/// A point load stays this share inside its cell, so that it acts on the member and not on the
/// node.
constexpr double off_node = 1e-12;

/// Adds loads to one loading, each times the factor of its load case.
class LoadingBuilder {
public:
  LoadingBuilder(const Structure &structure, Loading &loading)
      : structure(structure), model(structure.model), factors(loading.factors), loading(loading) {}

  void build() {
    loading.nodal_loads = NodalVector::Zero(structure.n_components());
    for (std::size_t c = 0; c < factors.size(); ++c)
      loading.gravity += factors[c] * Eigen::Vector3d(model.load_cases[c].gravity.data());
    add_all(model.nodal_loads);
    add_all(model.line_loads);
    add_all(model.point_loads);
    add_all(model.thermal_loads);
    add_all(model.prescribed);
  }

private:
  template <typename Load>
  void add_all(const std::vector<Load> &loads) {
    for (const Load &load : loads)
      if (factors[load.load_case] != 0)
        add(load, factors[load.load_case]);
  }

  Eigen::Vector3d local(const PointLoad &load, const double *values) const {
    const Eigen::Vector3d given(values);
    return load.global_axes ? structure.cells[structure.first_cell[load.member]].axes * given
                            : given;
  }

  void add(const NodalLoad &load, double factor) {
    loading.nodal_loads.segment<6>(first_component(load.node)) +=
        factor * Vector6(load.values.data());
  }

  void add(const LineLoad &load, double factor) {
    const LineLoad per_length = load.projected ? unprojected(model, load) : load;
    for (unsigned int c = structure.first_cell[load.member];
         c < structure.first_cell[load.member + 1]; ++c)
      add_line_load(structure, structure.cells[c], per_length, factor,
                    [&]() -> SpanLoads & { return loading.span_loads[c]; });
  }

  void add(const PointLoad &load, double factor) {
    unsigned int c = structure.first_cell[load.member];
    while (c + 1 < structure.first_cell[load.member + 1] &&
           structure.cells[c + 1].start <= load.position)
      ++c;
    const Cell &cell = structure.cells[c];
    SpanLoads::Point point{};
    point.is_global = load.global_axes;
    point.height = load.height;
    point.position = std::clamp(load.position - cell.start, off_node * cell.length,
                                (1 - off_node) * cell.length);
    Eigen::Map<Vector6>(point.values.data()) << factor * local(load, load.values.data()),
        factor * local(load, load.values.data() + 3);
    loading.span_loads[c].points.push_back(point);
  }

  void add(const ThermalLoad &load, double factor) {
    for (unsigned int c = structure.first_cell[load.member];
         c < structure.first_cell[load.member + 1]; ++c) {
      const double expansion = load.expansion.value_or(structure.cells[c].material->expansion);
      SpanLoads &span = loading.span_loads[c];
      span.strain += factor * (expansion * load.temperature + load.strain);
      // The warmer side grows, so the member curves away from it.
      for (const unsigned int i : {0, 1}) {
        const double slope =
            (load.gradient_at_end[i].value_or(load.gradient[i]) - load.gradient[i]) /
            model.length(model.members[load.member]);
        span.curvature[i] -=
            factor * expansion * (load.gradient[i] + slope * structure.cells[c].start);
        span.curvature_slope[i] -= factor * expansion * slope;
      }
    }
  }

  void add(const PrescribedDisplacement &motion, double factor) {
    if (motion.values == PerComponent<double>{})
      return;
    if (loading.prescribed.size() == 0)
      loading.prescribed = NodalVector::Zero(structure.n_components());
    const auto support = std::find_if(model.supports.begin(), model.supports.end(),
                                      [&](const Support &s) { return s.node == motion.node; });
    for (const unsigned int block : {0, 3})
      loading.prescribed.segment<3>(first_component(motion.node) + block) +=
          factor * support_axes(*support).transpose() *
          Eigen::Vector3d(motion.values.data() + block);
  }

  const Structure &structure;
  const Model &model;
  const std::vector<double> &factors;
  Loading &loading;
};

/// Adds the horizontal forces that stand for a lean. Those of loads on members act at the ends of
/// their spans, as they would through a floor. Self-weight changes with the design, so it is
/// tilted.
void add_sway_forces(const Structure &structure, Loading &loading) {
  const auto at_node = [&](unsigned int node) {
    return loading.nodal_loads.segment<3>(first_component(node));
  };
  loading.gravity += loading.sway * loading.gravity;
  for (unsigned int node = 0; node < structure.n_nodes(); ++node)
    at_node(node) += loading.sway * at_node(node);

  for (unsigned int c = 0; c < structure.cells.size(); ++c)
    if (const SpanLoads *loads = loading.on(structure, c).span) {
      const Cell &cell = structure.cells[c];
      const std::array<Eigen::Vector3d, 2> forces =
          sway_forces(structure, cell, *loads, loading.sway);
      for (const unsigned int end : {0, 1})
        at_node(sway_nodes(structure, cell)[end]) += forces[end];
    }
}

} // namespace

void add_line_load(const Structure &structure, const Cell &cell, const LineLoad &load,
                   double factor, const std::function<SpanLoads &()> &target) {
  const double end =
      load.end.value_or(structure.model.length(structure.model.members[load.member]));
  const auto intensity = [&](double x) -> Eigen::Vector3d {
    const double share = (x - load.start) / (end - load.start);
    const Eigen::Vector3d given =
        factor * ((1 - share) * vector_of(load.at_start) + share * vector_of(load.at_end));
    return load.global_axes ? cell.axes * given : given;
  };
  const double from = std::max(load.start, cell.start);
  const double to = std::min(end, cell.start + cell.length);
  if (from - cell.start < to - cell.start)
    target().lines.push_back({from - cell.start, to - cell.start, intensity(from), intensity(to),
                              load.global_axes, load.height});
}

std::array<Eigen::Vector3d, 2> sway_forces(const Structure &structure, const Cell &cell,
                                           const SpanLoads &loads, const Eigen::Matrix3d &sway) {
  const Span &span = structure.joined_spans().of(cell.member);
  const std::array<unsigned int, 2> ends = sway_nodes(structure, cell);
  const Eigen::Vector3d &first = structure.positions[ends[0]];
  const Eigen::Vector3d heading = (structure.positions[ends[1]] - first) / span.length;
  const double cell_end = heading.dot(structure.positions[cell.nodes[1]] - first);
  Eigen::Vector3d total;
  Eigen::Vector3d at_second;
  for (unsigned int axis = 0; axis < 3; ++axis) {
    const std::array<Dual, 4> sums = CellLoads{&loads}.integrate(axis, 0, cell.length, 0);
    total[axis] = sums[0].value;
    at_second[axis] =
        (sums[0] * cell_end - sums[1] * heading.dot(cell.axes.row(0))).value / span.length;
  }
  return {sway * cell.axes.transpose() * (total - at_second),
          sway * cell.axes.transpose() * at_second};
}

SoftenedCells::SoftenedCells(const Structure &structure, double factor)
    : materials(structure.model.materials), cells(structure.cells) {
  for (Material &material : materials) {
    material.E *= factor;
    material.G *= factor;
  }
  for (Cell &cell : cells) {
    cell.material = &materials[structure.model.members[cell.member].material];
    for (std::array<Dual, 2> &springs : cell.end_springs)
      springs = {factor * springs[0], factor * springs[1]};
  }
}

CellState cell_state(const Structure &structure, const Cell &cell, const SectionProperties &section,
                     const CellLoads &loads, const double *nodal, bool second_order) {
  CellState state(cell, section, loads, to_local(cell, nodal), second_order);
  if (structure.cells.size() == structure.model.members.size()) {
    for (unsigned int i = 0; i < 3; ++i)
      state.drift[i] = state.motion[i + 6] - state.motion[i];
    return state;
  }
  const unsigned int from = structure.end_node(cell.member, 0);
  const unsigned int to = structure.end_node(cell.member, 1);
  const Eigen::Vector3d drift = cell.axes * (Eigen::Vector3d(nodal + first_component(to)) -
                                             Eigen::Vector3d(nodal + first_component(from)));
  state.drift = {drift[0], drift[1], drift[2]};
  return state;
}

Loading loading_of(const Structure &structure, const std::vector<double> &factors) {
  Loading loading;
  loading.factors = factors;
  LoadingBuilder(structure, loading).build();
  return loading;
}

void Leaner::apply(const Lean &lean, Loading &loading) {
  loading.sway = lean.sway * lean.down.transpose();
  if (!lean.sway.isZero(0))
    add_sway_forces(structure, loading);
  if (softened.count(lean.stiffness) == 0)
    softened[lean.stiffness] = std::make_shared<SoftenedCells>(structure, lean.stiffness);
  loading.stiffness = lean.stiffness;
  loading.softened = softened[lean.stiffness];
}

std::vector<Loading> make_loadings(const Structure &structure) {
  const Model &model = structure.model;
  std::vector<Loading> loadings;
  Leaner leaner(structure);
  for (const NamedCase &named : named_cases(model)) {
    Loading &loading =
        loadings.emplace_back(loading_of(structure, model.case_factors(named.given)));
    loading.name = named.name();
    loading.is_combination = named.is_combination;
    loading.sign = named.sign;
    leaner.apply(Lean(model, named.given), loading);
  }
  return loadings;
}

} // namespace gusset
