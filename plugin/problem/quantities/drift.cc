#include "plugin/problem/quantities/response.h"

namespace gusset {
namespace {

/// Of the model's own nodes, whatever offsets lie between them and the member.
class Drift : public Response {
public:
  explicit Drift(const Request &request)
      : Response(request.bound), structure(analysis_of(request).assembler.structure),
        loading(analysis_of(request).assembler.loadings[request.loading]),
        state(analysis_of(request).statics.state_of(request.loading)) {
    for (const unsigned int component : request.components)
      if (component < 3)
        axes.push_back(component);
      else if (!request.limit.components.empty())
        request.refuse("Components", "drift has the components ux, uy and uz");

    // Where a limit has both signs of a case, one of them governs each of its bounds.
    if (const std::vector<std::string> &named = request.limit.cases;
        loading.sign * bound.sense >= 0 || std::count(named.begin(), named.end(), loading.name) > 0)
      members = request.members;
  }

  std::size_t size() const override { return members.size() * axes.size(); }

  Place place(std::size_t index) const override {
    return {static_cast<int>(members[index / axes.size()])};
  }

  void evaluate(Analysis &analysis, double *values) override {
    for_indices(
        size(), [&](std::size_t i) { values[i] = ratio(analysis, gauge(i)); }, 256);
  }

  void add_partials(const Analysis &analysis, std::size_t index, double weight,
                    Partials &partials) const override {
    const Gauge at = gauge(index);
    const double height = at.rise.norm();
    const std::vector<Partials::ByDisplacement> terms{{state, at.components[0], -weight / height},
                                                      {state, at.components[1], weight / height}};
    partials.by_displacement.insert(partials.by_displacement.end(), terms.begin(), terms.end());
    if (loading.sign != 0)
      for (auto &[system, slopes] : analysis.shaking.peak_slopes(loading, in_modes(analysis, at)))
        partials.add_peak(system, std::move(slopes), weight / height, {{}, terms, {}});

    const Eigen::Matrix3d &own_axes = structure.cells[structure.first_cell[at.member]].axes;
    for (const Shift &shift : analysis.assembler.design.shifts_of(at.member)) {
      const Eigen::Vector3d change(shift.stretch, shift.spin[2], -shift.spin[1]);
      partials.by_variable.push_back(
          {shift.variable, -weight * ratio(analysis, at) * chord_of(at.member).norm() *
                               change.dot(own_axes * at.rise) / at.rise.squaredNorm()});
    }
  }

private:
  struct Gauge {
    unsigned int member;
    std::array<unsigned int, 2> components; ///< In a nodal vector
    Eigen::Vector3d rise;                   ///< From the first node to the second
  };

  Eigen::Vector3d chord_of(unsigned int member) const {
    return structure.positions[structure.end_node(member, 1)] -
           structure.positions[structure.end_node(member, 0)];
  }

  Gauge gauge(std::size_t index) const {
    const unsigned int member = members[index / axes.size()];
    const unsigned int axis = axes[index % axes.size()];
    const auto [from, to] = structure.model.members[member].nodes;
    const Eigen::Vector3d rise = structure.positions[to] - structure.positions[from];
    return {member, {6 * from + axis, 6 * to + axis}, rise.isZero(0) ? chord_of(member) : rise};
  }

  static Shaking::ModalValues in_modes(const Analysis &analysis, const Gauge &at) {
    Shaking::ModalValues values;
    for (const ShakenModes &modes : analysis.shaking.systems)
      values.emplace_back((modes.shapes.row(at.components[1]) - modes.shapes.row(at.components[0]))
                              .head(modes.n_used)
                              .transpose());
    return values;
  }

  double ratio(const Analysis &analysis, const Gauge &at) const {
    const NodalVector &displacements = analysis.statics.states[state].displacements;
    const double peak =
        loading.sign == 0 ? 0 : analysis.shaking.peaks(loading, in_modes(analysis, at))[0];
    return (displacements[at.components[1]] - displacements[at.components[0]] + peak) /
           at.rise.norm();
  }

  const Structure &structure;
  const Loading &loading;
  unsigned int state;
  std::vector<unsigned int> members;
  std::vector<unsigned int> axes;
};

const Registration<Quantity> drift_registration(
    "drift",
    "The translation of a member's second node relative to its first, over their distance: a "
    "column's storey drift ratio.",
    {Quantity::members | Quantity::cases | Quantity::components, make_response<Drift>, nullptr,
     false});

} // namespace
} // namespace gusset
