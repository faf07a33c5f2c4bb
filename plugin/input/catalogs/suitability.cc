#include "plugin/input/catalogs/suitability.h"

#include "elements/model/steel_units.h"
#include "gusset/mechanics/element.h"
#include "plugin/input/text/words.h"

#include <fmt/format.h>

#include <algorithm>

namespace gusset {
namespace {

/// Areas in two units differ by 6.45 at least, and by 100 in all but centimetres and inches.
constexpr double foreign_areas = 20;

/// A catalog whose middle section is stockier than this against the whole structure is too large,
/// and one whose largest is more slender against the longest member is too small.
constexpr double least_slenderness = 4;
constexpr double greatest_slenderness = 200;

/// As `steel_length_unit`, also for kips or pounds with feet, and kilograms with centimetres.
double unit_shown_by(const Material &material) {
  for (const auto &[usual, unit] :
       {std::pair{4.176e6, 12 * inch}, {4.176e9, 12 * inch}, {2.1e6, 1e-2}})
    if (std::abs(material.E / usual - 1) < 0.04)
      return unit;
  return steel_length_unit(material.E);
}

/// The depth of the rectangle that has this area and second moment.
double depth_of_section(const Section &section) {
  const SectionProperties p = section.properties();
  return std::sqrt(std::max(p.A.value, 12 * std::max(p.Iy.value, p.Iz.value) / p.A.value));
}

double extent_of(const Model &model) {
  Triple sizes{};
  for (unsigned int axis = 0; axis < 3; ++axis) {
    const auto [low, high] = std::minmax_element(
        model.nodes.begin(), model.nodes.end(),
        [&](const Node &a, const Node &b) { return a.position[axis] < b.position[axis]; });
    sizes[axis] = high->position[axis] - low->position[axis];
  }
  return std::hypot(sizes[0], sizes[1], sizes[2]);
}

/// How the sections are out of scale, or an empty string.
std::string misfit_of(const std::vector<Section> &sections, const Model &model,
                      const std::vector<const Member *> &members) {
  double longest = 0;
  std::set<unsigned int> own;
  for (const Member *member : members) {
    longest = std::max(longest, model.length(*member));
    own.insert(member->section);
  }
  const auto area_of = [](const Section &section) { return section.properties().A.value; };
  double least = HUGE_VAL;
  double greatest = 0;
  for (const unsigned int section : own) {
    least = std::min(least, area_of(model.sections[section]));
    greatest = std::max(greatest, area_of(model.sections[section]));
  }

  const double extent = extent_of(model);
  const Section &middle = sections[sections.size() / 2];
  if (depth_of_section(sections.front()) > extent ||
      (area_of(middle) > foreign_areas * greatest &&
       least_slenderness * depth_of_section(middle) > extent))
    return fmt::format("{} is about {:.3g} deep, in a structure that measures {:.3g}",
                       in_quotes(middle.name), depth_of_section(middle), extent);
  if (foreign_areas * area_of(sections.back()) < least &&
      greatest_slenderness * depth_of_section(sections.back()) < longest)
    return fmt::format("its largest section {} is about {:.3g} deep, for a member {:.3g} long",
                       in_quotes(sections.back().name), depth_of_section(sections.back()), longest);
  return "";
}

bool is_selected(const Member &member, const Limit &limit) {
  return (limit.groups.empty() && limit.members.empty()) ||
         std::count(limit.groups.begin(), limit.groups.end(), member.group) > 0 ||
         std::count(limit.members.begin(), limit.members.end(), member.id) > 0;
}

/// The properties that some of the members need, each with what needs it.
std::map<std::string, std::string> needs_of(const Model &model,
                                            const std::vector<const Member *> &members,
                                            const SizingSettings &settings) {
  std::map<std::string, std::string> needs;
  const auto need = [&](const std::string &user, const char *in_plane, const char *in_space) {
    for (const char *names : {in_plane, model.planar ? "" : in_space})
      for (const std::string_view name : split(names, " "))
        needs.emplace(name, user);
  };
  const auto bends = [](const Member *member) { return find_element(member->element)->bends(); };
  if (std::any_of(members.begin(), members.end(), bends)) {
    need("a beam", "Iz", "Iy J");
    if (model.analysis.shear_deformation)
      need("shear deformation", "Asy", "Asz");
  }
  for (const Limit &limit : settings.limits) {
    const std::string user = "the limit " + in_quotes(limit.name);
    const auto selects = [&](bool beams_only) {
      return std::any_of(members.begin(), members.end(), [&](const Member *member) {
        return (!beams_only || bends(member)) && is_selected(*member, limit);
      });
    };
    const std::string &quantity = limit.quantity;
    if (quantity == "member buckling" && selects(false))
      need(user, "Iz", "Iy");
    if (settings.analysis.assumed_shape != "none")
      continue;
    if ((quantity == "stress" || quantity == "combined stress") && selects(true))
      need(user, "Sz", "Sy");
    if ((quantity == "shear stress" || quantity == "combined stress") && selects(true))
      need(user, "Avy", "Avz St");
  }
  return needs;
}

} // namespace

std::string unit_fault(const std::string &name, const Catalog &catalog, const Model &model,
                       const std::vector<const Member *> &members) {
  if (catalog.naming == Catalog::both_units)
    return "";
  double shown = 0;
  for (const Material &material : model.materials) {
    const double unit = unit_shown_by(material);
    if (unit > 0 && unit == catalog.unit)
      return "";
    shown = std::max(shown, unit);
  }
  const std::string file = printable(catalog.name);
  const std::string misfit = misfit_of(catalog.sections, model, members);
  if (catalog.unit == 0)
    return misfit.empty()
               ? ""
               : fmt::format("{} is not in the model's unit of length: {}; name both units, as in "
                             "'{} from mm to m', or the same one twice if they do agree",
                             in_quotes(name), misfit, file);

  const bool is_suspect = catalog.naming == Catalog::no_unit
                              ? shown > 0 || !catalog.is_shipped || !misfit.empty()
                              : shown > 0 && !misfit.empty();
  if (!is_suspect)
    return "";
  return fmt::format(
      "the lengths of {} are in '{}', and no material has the E of steel in such units{}{}; name "
      "the model's unit of length, as in '{} in {}'",
      in_quotes(name), name_of_unit(catalog.unit), misfit.empty() ? "" : ", and ", misfit, file,
      name_of_unit(shown > 0 ? shown : catalog.unit));
}

std::string unit_fault(const std::vector<double> &areas, const Model &model) {
  if (areas.empty() || model.nodes.empty())
    return "";
  const double least = *std::min_element(areas.begin(), areas.end());
  const double extent = extent_of(model);
  if (least <= extent * extent)
    return "";
  return fmt::format("the areas are not in the model's unit of length: the least is {:g}, in a "
                     "structure that measures {:.3g}",
                     least, extent);
}

void check_properties(const Catalog &catalog, const Model &model,
                      const std::vector<const Member *> &members, const SizingSettings &settings) {
  const std::map<std::string, std::string> needs = needs_of(model, members, settings);
  for (const Section &section : catalog.sections) {
    const SectionProperties properties = section.properties();
    for (const NamedProperty &property : named_properties)
      if (const auto need = needs.find(property.name);
          need != needs.end() && !((properties.*property.field).value > 0))
        throw InputError({catalog.path, catalog.lines.at(section.name)},
                         fmt::format("section {} lacks {}, which {} needs; give it with enough "
                                     "digits, or remove the row",
                                     in_quotes(section.name), property.name, need->second));
  }
}

} // namespace gusset
