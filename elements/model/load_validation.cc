#include "elements/model/cases.h"
#include "elements/model/imperfections.h"
#include "elements/model/plain_loads.h"
#include "elements/model/requirements.h"
#include "elements/model/validation.h"
#include "elements/structure/axes.h"
#include "gusset/mechanics/element.h"

#include <unordered_set>

namespace gusset::requirements {
namespace {

/// What turning a load into a member's axes leaves in the other components.
constexpr double turning_error = 1e-9;

class LoadValidator {
public:
  LoadValidator(const Model &model, const std::map<unsigned int, Support> &supports)
      : model(model), supports(supports) {}

  void run() {
    check_list(ModelPart::load_cases, model.load_cases);
    check_list(ModelPart::nodal_loads, model.nodal_loads);
    check_list(ModelPart::line_loads, model.line_loads);
    check_list(ModelPart::point_loads, model.point_loads);
    check_list(ModelPart::thermal_loads, model.thermal_loads);
    check_list(ModelPart::prescribed, model.prescribed);
    check_list(ModelPart::combinations, model.combinations);
    check_list(ModelPart::spectra, model.spectra);
    check_list(ModelPart::spectrum_loads, model.spectrum_loads);
    check_list(ModelPart::area_loads, model.area_loads);
    plain = with_plain_loads(borrowed(model));
    check_list(ModelPart::mass_sources, model.mass_sources);
    check_list(ModelPart::imperfections, model.imperfections);
  }

private:
  template <typename Entry>
  void check_list(ModelPart part, const std::vector<Entry> &entries) {
    check_each(part, entries, [&](const Entry &entry) { check(entry); });
  }

  void check(const LoadCase &load_case) {
    require(case_names.insert(load_case.name).second, "load case '{}' is defined twice",
            load_case.name);
    check_components(load_case.gravity);
  }

  void check(const NodalLoad &load) const {
    check_case(load.load_case);
    check_node(model, load.node);
    check_components(load.values);
  }

  void check(const LineLoad &load) const {
    const Member &member = loaded_member(load);
    const double end = load.end.value_or(model.length(member));
    check_position(member, load.start);
    check_position(member, end);
    require(load.start < end, "the load on member {} must start before it ends", member.id);
    require(load.global_axes || !load.projected, "a projected load is in global axes");
    require(std::isfinite(load.height.distance), "the height is not finite");
    const LineLoad per_length = unprojected(model, load);
    for (const Triple &force : {per_length.at_start, per_length.at_end})
      check_span_load(member, load.global_axes, {force[0], force[1], force[2], 0, 0, 0});
  }

  void check(const PointLoad &load) const {
    const Member &member = loaded_member(load);
    check_position(member, load.position);
    require(std::isfinite(load.height.distance), "the height is not finite");
    check_span_load(member, load.global_axes, load.values);
  }

  void check(const ThermalLoad &load) const {
    const Member &member = loaded_member(load);
    const std::array<double, 2> at_end{load.gradient_at_end[0].value_or(load.gradient[0]),
                                       load.gradient_at_end[1].value_or(load.gradient[1])};
    require(all_finite(std::array{load.temperature, load.gradient[0], load.gradient[1], at_end[0],
                                  at_end[1], load.strain, load.expansion.value_or(0)}),
            "the load is not finite");
    require(!model.planar || (load.gradient[1] == 0 && at_end[1] == 0),
            "a planar model takes no gradient along z");
    require(at_end == load.gradient || member.element == "beam",
            "the gradient varies along member {}, so it must be a beam", member.id);
    const bool heated = load.temperature != 0 || load.gradient != std::array<double, 2>{} ||
                        at_end != load.gradient;
    const Material &material = model.materials[member.material];
    require(!heated || load.expansion || material.expansion != 0,
            "member {} is heated, so its material '{}' needs alpha", member.id, material.name);
  }

  void check(const PrescribedDisplacement &motion) const {
    check_case(motion.load_case);
    check_node(model, motion.node);
    check_components(motion.values);
    const auto support = supports.find(motion.node);
    for (unsigned int c = 0; c < 6; ++c)
      require(motion.values[c] == 0 || (support != supports.end() && support->second.fixed[c]),
              "{} of node {} is prescribed, but no support fixes it", motion_names[c],
              model.nodes[motion.node].id);
  }

  void check(const CombinationTerm &term) const {
    check_case(term.load_case);
    require(std::isfinite(term.factor), "the factor is not finite");
    require(case_names.count(term.combination) == 0,
            "'{}' names both a combination and a load case", term.combination);
  }

  void check(const AreaLoad &load) const {
    check_case(load.load_case);
    for (const unsigned int corner : load.corners)
      check_node(model, corner);
    check_components(load.pressure);
  }

  void check(const MassSource &source) const {
    check_case(source.load_case);
    check_components(source.gravity);
    require(source.gravity != Triple{}, "a mass source needs the gravity that its loads come from");
    require(non_negative(source.factor), "the factor of a mass source cannot be negative");
    bool weighs = model.load_cases[source.load_case].gravity != Triple{};
    const auto check_weight = [&](const auto &load, const Eigen::Vector3d &force) {
      const double weight = force.dot(vector_of(source.gravity).normalized());
      if (load.load_case != source.load_case || std::abs(weight) <= turning_error * force.norm())
        return;
      require(weight > 0, "a load of case '{}' points against this gravity, so it is no mass",
              model.load_cases[source.load_case].name);
      weighs = true;
    };
    const auto check_on_member = [&](const auto &load, const double *values) {
      const Eigen::Vector3d given(values);
      check_weight(load, load.global_axes
                             ? given
                             : member_axes(model, model.members[load.member]).transpose() * given);
    };
    for (const NodalLoad &load : plain->nodal_loads)
      check_weight(load, Eigen::Vector3d(load.values.data()));
    for (const PointLoad &load : plain->point_loads)
      check_on_member(load, load.values.data());
    for (const LineLoad &load : plain->line_loads)
      for (const Triple &force : {load.at_start, load.at_end})
        check_on_member(load, force.data());
    require(weighs, "case '{}' has no load along this gravity",
            model.load_cases[source.load_case].name);
  }

  void check(const SpectrumPoint &point) {
    require(non_negative(point.period) && non_negative(point.acceleration),
            "a period or an acceleration is negative");
    require(std::exchange(last_periods.try_emplace(point.spectrum, -1).first->second,
                          point.period) < point.period,
            "the periods of spectrum '{}' must rise from row to row", point.spectrum);
  }

  void check(const SpectrumLoad &load) const {
    check_case(load.load_case);
    check_components(load.direction);
    require(last_periods.count(load.spectrum) > 0, "there is no spectrum '{}'", load.spectrum);
    require(load.direction != Triple{}, "the ground needs a direction to shake in");
    require(load.damping > 0 && load.damping < 1,
            "the damping is a share of critical, above 0 and below 1, such as 0.05");
    require(model.has_mass(), "a spectrum needs mass: give a density, masses or mass sources");
    require(!model.analysis.unrestrained, "an unrestrained structure has no ground to shake it");
    std::unordered_set<std::string> names;
    for (const std::string &name : model.case_names())
      require(names.insert(name).second,
              "'{}' is taken: a case with a spectrum stands as NAME+ and NAME-", name);
  }

  void check(const Imperfection &imperfection) const {
    const std::string fault = imperfection_fault(model, imperfection);
    require(fault.empty(), "{}", fault);
  }

  void check_case(unsigned int load_case) const {
    require(load_case < model.load_cases.size(), "there is no load case of index {}", load_case);
  }

  template <typename Values>
  void check_components(const Values &values) const {
    require(all_finite(values), "the load is not finite");
    for (unsigned int c = 0; c < values.size(); ++c)
      require(!model.planar || in_plane(c) || values[c] == 0,
              "a planar model has no {} or {}; give the nodes a z column to make it spatial",
              action_names[c], motion_names[c]);
  }

  template <typename Load>
  const Member &loaded_member(const Load &load) const {
    check_case(load.load_case);
    require(load.member < model.members.size(), "there is no member of index {}", load.member);
    return model.members[load.member];
  }

  void check_position(const Member &member, double position) const {
    const double length = model.length(member);
    require(position >= 0 && position <= length * (1 + position_slack),
            "the position {} is outside member {}, of length {:.8g}", position, member.id, length);
  }

  void check_span_load(const Member &member, bool global, PerComponent<double> values) const {
    check_components(values);
    const Eigen::Matrix3d turn = global ? member_axes(model, member) : Eigen::Matrix3d::Identity();
    const Eigen::Vector3d force = turn * Eigen::Vector3d(values.data());
    const Eigen::Vector3d moment = turn * Eigen::Vector3d(values.data() + 3);
    require(find_element(member.element)->bends() ||
                (moment.norm() == 0 && force.tail<2>().norm() <= turning_error * force.norm()),
            "member {} does not bend, so it takes loads along its axis only; make it a beam with "
            "released ends",
            member.id);
    require(!member.released[0][3] || !member.released[1][3] ||
                std::abs(moment[0]) <= turning_error * moment.norm(),
            "member {} releases mx at both ends, so it can take no torque", member.id);
  }

  const Model &model;
  const std::map<unsigned int, Support> &supports;
  std::shared_ptr<const Model> plain;
  std::unordered_set<std::string> case_names;
  std::map<std::string, double> last_periods; ///< By spectrum
};

} // namespace

void validate_loads(const Model &model, const std::map<unsigned int, Support> &supports) {
  LoadValidator(model, supports).run();
}

} // namespace gusset::requirements
