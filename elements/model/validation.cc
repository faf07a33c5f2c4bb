#include "elements/model/validation.h"

#include "elements/model/cases.h"
#include "elements/model/requirements.h"
#include "elements/model/spans.h"
#include "elements/structure/axes.h"
#include "gusset/mechanics/element.h"
#include "gusset/model/shape.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <unordered_set>

namespace gusset {
namespace {

using namespace requirements;

/// Dimensions that just fit may pass by the rounding of their digits.
constexpr double fit_slack = 1e-5;

/// A member that is shorter than this share of the coordinates is lost in their rounding.
constexpr double least_length = 1e-12;

constexpr int most_restraints = 200;

std::string mass_fault(const SectionProperties &section) {
  return section.gross_area().value < section.A.value ? "has an Am below its A" : "";
}

/// Tables round, and count fillets in their own ways. A property that is further from the shape's
/// own has other units, or is of the other axis.
std::string table_fault(const Section &section) {
  constexpr double widest_ratio = 2;
  Section bare = section;
  bare.is_tabulated = false;
  const SectionProperties computed = bare.properties();
  using P = SectionProperties;
  for (const auto &[name, field, power] : named_properties) {
    const double given = (section.given.*field).value;
    const double own = (field == &P::Am ? computed.A : computed.*field).value;
    const bool is_convention = field == &P::Asy || field == &P::Asz || field == &P::Avy ||
                               field == &P::Avz || field == &P::St;
    // Lower values are on the safe side: a slit tube has next to no J.
    if (!is_convention && own > 0 && given > widest_ratio * own)
      return fmt::format("has {} = {:g}, but its dimensions give {:.3g}; are they in one unit, and "
                         "is z the strong axis?",
                         name, given, own);
  }
  return mass_fault(section.properties());
}

class Validator {
public:
  explicit Validator(const Model &model) : model(model) {}

  void run() {
    check_each(ModelPart::settings, std::vector{model.analysis}, [&](auto &s) { check(s); });
    check_list(ModelPart::nodes, model.nodes);
    check_list(ModelPart::materials, model.materials);
    check_list(ModelPart::sections, model.sections);
    check_list(ModelPart::members, model.members);
    check_list(ModelPart::supports, model.supports);
    check_list(ModelPart::masses, model.masses);
    check_list(ModelPart::retained, model.retained);
    check_list(ModelPart::rigid_links, model.rigid_links);
    check_list(ModelPart::diaphragms, model.diaphragms);
    check_list(ModelPart::restraints, model.restraints);
    validate_loads(model, supports);
  }

private:
  template <typename Entry>
  void check_list(ModelPart part, const std::vector<Entry> &entries) {
    check_each(part, entries, [&](const Entry &entry) { check(entry); });
  }

  void check(const AnalysisSettings &settings) const {
    require(!model.members.empty(), "the model has no members");
    require(settings.subdivisions >= 1 && settings.subdivisions <= 1000,
            "subdivisions must be between 1 and 1000");
    const std::vector<NamedCase> cases = named_cases(model);
    const auto stresses = [&](const NamedCase &c) {
      return c.sign == 0 && c.given == settings.stressed_by;
    };
    require(settings.stressed_by.empty() || std::any_of(cases.begin(), cases.end(), stresses),
            "the modes are to be stressed by '{}', which is no load case{}", settings.stressed_by,
            model.spectrum_loads.empty() ? "" : " that is free of spectra");
    require(settings.condensation == Condensation::none || !model.retained.empty(),
            "condensation needs nodes to retain");
    require(settings.n_modes == 0 || model.has_mass(),
            "modes are asked for, but the model has no mass: give a density or nodal masses");
  }

  void check(const Node &node) {
    require(node_ids.insert(node.id).second, "node {} is defined twice", node.id);
    require(all_finite(node.position), "node {} has no finite position", node.id);
    require(!model.planar || node.position[2] == 0, "node {} is outside the x-y plane", node.id);
    require(non_negative(node.radius), "node {} has a negative radius", node.id);
    for (const double coordinate : node.position)
      extent = std::max(extent, std::abs(coordinate));
  }

  static void check(const Material &material) {
    require(positive(material.E), "material '{}' needs a positive E", material.name);
    require(non_negative(material.G), "material '{}' has a negative G", material.name);
    require(non_negative(material.density), "material '{}' has a negative density", material.name);
    require(non_negative(material.fy), "material '{}' has a negative fy", material.name);
    require(std::isfinite(material.expansion), "material '{}' has no finite alpha", material.name);
  }

  static void check(const Section &section) {
    const std::string fault = section_fault(section);
    require(fault.empty(), "section '{}' {}", section.name, fault);
  }

  void check(const Member &member) {
    require(member_ids.insert(member.id).second, "member {} is defined twice", member.id);
    check_node(model, member.nodes[0]);
    check_node(model, member.nodes[1]);
    require(member.material < model.materials.size(), "member {} has no material", member.id);
    require(member.section < model.sections.size(), "member {} has no section", member.id);
    const Element *element = find_element(member.element);
    require(element != nullptr, "member {} has the unknown element '{}'; there are: {}", member.id,
            member.element, fmt::join(ElementRegistry::names(), ", "));
    for (const Triple &vector : {member.offsets[0], member.offsets[1], member.y_vector})
      require(
          all_finite(vector) && (!model.planar || vector[2] == 0),
          "the offsets and the y vector of member {} must be finite, and in a planar model's plane",
          member.id);
    const double length = model.length(member);
    require(length > least_length * extent || member.offsets == Member().offsets,
            "the offsets of member {} leave it no length", member.id);
    require(length > least_length * extent, "member {} has zero length: nodes {} and {} coincide",
            member.id, model.nodes[member.nodes[0]].id, model.nodes[member.nodes[1]].id);
    require(std::isfinite(length), "member {} has no finite length", member.id);
    check_direction(member);
    require(std::isfinite(member.roll) && (!model.planar || member.roll == 0),
            "member {} has a roll angle, which a planar model cannot hold", member.id);
    require(positive(member.length_factors[0]) && positive(member.length_factors[1]),
            "member {} needs positive effective-length factors", member.id);
    for (const std::optional<double> &given : member.buckling_lengths)
      require(positive(given.value_or(1)), "member {} needs positive buckling lengths Ly and Lz",
              member.id);
    require(non_negative(member.unbraced_length.value_or(0)), "member {} has a negative Lb",
            member.id);
    require(positive(member.gradient_factor.value_or(1)), "member {} needs a positive Cb",
            member.id);
    require(non_negative(member.cost), "member {} has a negative cost", member.id);
    require(non_negative(member.extra_mass), "member {} has a negative extra mass", member.id);
    require(non_negative(member.width), "member {} has a negative width", member.id);
    require(member.only == Only::both || member.element == "truss",
            "member {} carries force in one sense only, so it must be a truss", member.id);
    check_springs(member);
    if (member.section_to)
      check_taper(member);
    if (element->bends())
      check_beam(member, length);
    else
      require(member.released == decltype(member.released){},
              "member {} does not bend, so it has no end to release", member.id);
  }

  void check_direction(const Member &member) const {
    const Eigen::Vector3d along = member_direction(model, member);
    require(along.dot(vector_of(model.nodes[member.nodes[1]].position) -
                      vector_of(model.nodes[member.nodes[0]].position)) >= 0,
            "the offsets of member {} overlap, and turn it round", member.id);
    const Eigen::Vector3d y = vector_of(member.y_vector);
    require((y - y.dot(along) * along).norm() >= plumb_tolerance * y.norm(),
            "the y vector of member {} lies along it", member.id);
  }

  static void check_springs(const Member &member) {
    for (const unsigned int end : {0, 1})
      for (const unsigned int axis : {0, 1})
        if (const double spring = member.end_springs[end][axis]; spring != 0) {
          require(positive(spring), "member {} has a negative end spring", member.id);
          require(member.element == "beam", "member {} has an end spring, so it must be a beam",
                  member.id);
          require(!member.released[end][4 + axis],
                  "member {} has a spring on {}, which it releases", member.id,
                  action_names[4 + axis]);
        }
  }

  void check_taper(const Member &member) const {
    require(*member.section_to < model.sections.size(), "member {} has no section_to", member.id);
    require(member.element == "beam", "member {} tapers, so it must be a beam", member.id);
    const Section &from = model.sections[member.section];
    const Section &to = model.sections[*member.section_to];
    require(!from.shape.empty() && from.shape == to.shape,
            "member {} tapers, so its sections '{}' and '{}' need the same shape", member.id,
            from.name, to.name);
    require(!from.is_tabulated && !to.is_tabulated,
            "member {} tapers, so its sections must give their dimensions and no properties",
            member.id);
    require(model.nodes[member.nodes[0]].radius + model.nodes[member.nodes[1]].radius == 0,
            "member {} tapers, so it takes offsets in place of its nodes' radii", member.id);
  }

  void check_beam(const Member &member, double length) const {
    require(model.nodes[member.nodes[0]].radius + model.nodes[member.nodes[1]].radius < length,
            "the joint zones at the ends of member {} leave it no length", member.id);
    for (const auto &end : member.released)
      require(!end[1] && !end[2], "member {} releases shear; only fx, mx, my and mz can be",
              member.id);
    require(!member.released[0][0] || !member.released[1][0],
            "member {} releases fx at both ends, so it could slide", member.id);

    const Section &section = model.sections[member.section];
    const SectionProperties p = section.properties();
    const auto need = [&](Dual property, const char *name) {
      require(property.value > 0, "member {} is a beam, so its section '{}' needs {}", member.id,
              section.name, name);
    };
    const bool shear = model.analysis.shear_deformation;
    need(p.Iz, "Iz");
    if (shear)
      need(p.Asy, "Asy for shear deformation");
    if (!model.planar) {
      need(p.Iy, "Iy");
      need(p.J, "J");
      if (shear)
        need(p.Asz, "Asz for shear deformation");
    }
    const Material &material = model.materials[member.material];
    require(material.G > 0 || (model.planar && !shear),
            "member {} twists or shears, so its material '{}' needs G", member.id, material.name);
  }

  void check(const Support &support) {
    check_node(model, support.node);
    const Id id = model.nodes[support.node].id;
    require(all_finite(support.angles), "the support of node {} has no finite angles", id);
    require(!model.planar || (support.angles[1] == 0 && support.angles[2] == 0),
            "the support of node {} is tilted out of the model's plane", id);
    require(std::all_of(support.springs.begin(), support.springs.end(), non_negative),
            "the support of node {} has a negative spring", id);
    Support &merged = supports.try_emplace(support.node, support).first->second;
    require(merged.angles == support.angles, "node {} has two supports with different axes", id);
    for (unsigned int c = 0; c < 6; ++c)
      merged.fixed[c] = merged.fixed[c] || support.fixed[c];
  }

  void check(const NodalMass &mass) const {
    check_node(model, mass.node);
    require(non_negative(mass.mass) &&
                std::all_of(mass.inertia.begin(), mass.inertia.end(), non_negative),
            "node {} has a negative mass or inertia", model.nodes[mass.node].id);
  }

  void check(const RetainedNode &retained) const { check_node(model, retained.node); }

  void check(const Restraint &restraint) {
    require(restraint.member < model.members.size(), "there is no member of index {}",
            restraint.member);
    require(restraint.every.has_value() != restraint.at.has_value(),
            "a restraint stands either every so far, or at one place");
    const double length = (spans ? *spans : spans.emplace(model)).of(restraint.member).length;
    const Id id = model.members[restraint.member].id;
    require(restraint.every.value_or(length) >= length / most_restraints,
            "the span of member {} takes {} restraints at most, at a positive spacing", id,
            most_restraints);
    require(non_negative(restraint.at.value_or(0)) &&
                restraint.at.value_or(0) <= length * (1 + position_slack),
            "the restraint is outside the span of member {}, of length {:.8g}", id, length);
  }

  void check(const RigidLink &link) const {
    check_node(model, link.nodes[0]);
    check_node(model, link.nodes[1]);
    require(link.nodes[0] != link.nodes[1], "the link joins node {} to itself",
            model.nodes[link.nodes[0]].id);
  }

  void check(const DiaphragmNode &entry) {
    check_node(model, entry.node);
    if (diaphragm_sizes.empty())
      for (const DiaphragmNode &other : model.diaphragms)
        ++diaphragm_sizes[other.diaphragm];
    require(diaphragm_sizes[entry.diaphragm] > 1, "the diaphragm '{}' has only this node",
            entry.diaphragm);
  }

  const Model &model;
  std::optional<Spans> spans;
  double extent = 0;
  std::unordered_set<Id> node_ids;
  std::unordered_set<Id> member_ids;
  std::map<std::string, unsigned int> diaphragm_sizes;
  std::map<unsigned int, Support> supports;
};

} // namespace

std::string section_fault(const Section &section) {
  for (const NamedProperty &property : named_properties)
    if ((section.shape.empty() || section.is_tabulated) &&
        !non_negative((section.given.*property.field).value))
      return fmt::format("has a negative {}", property.name);
  if (section.shape.empty()) {
    if (!std::all_of(section.exponents.begin(), section.exponents.end(),
                     [](double exponent) { return exponent >= 0 && exponent <= 10; }))
      return "needs an exponent between 0 and 10";
    return section.given.A.value > 0 ? mass_fault(section.given) : "needs a positive A";
  }

  const Shape *shape = find_shape(section.shape);
  if (shape == nullptr)
    return fmt::format("has the unknown shape '{}'; there are: {}", section.shape,
                       fmt::join(Registry<Shape>::names(), ", "));
  const std::vector<double> &size = section.dimensions;
  if (size.size() != shape->dimensions.size())
    return fmt::format("needs the dimensions {}", fmt::join(shape->dimensions, ", "));
  for (std::size_t i = 0; i < size.size(); ++i)
    if (i + shape->n_optional < size.size() ? !positive(size[i]) : !non_negative(size[i]))
      return fmt::format("needs a positive {}", shape->dimensions[i]);
  for (const Shape::Fit &fit : shape->fits)
    if (std::inner_product(size.begin(), size.end(), fit.parts.begin(), 0.) >
        size[fit.whole] * (1 + fit_slack))
      return fmt::format("cannot exist: it needs {}", fit.description);
  return section.is_tabulated ? table_fault(section) : "";
}

void validate(const Model &model) {
  Validator(model).run();
}

} // namespace gusset
