#include "plugin/problem/sizing/variables.h"

#include "elements/ranks/ranks.h"
#include "gusset/model/shape.h"
#include "gusset/sizing/quantity.h"
#include "plugin/input/text/words.h"

#include <fmt/format.h>

#include <set>
#include <unordered_map>

namespace gusset {
namespace {

/// A dimension or property with no bound may shrink by this factor, or grow by its inverse.
constexpr double default_range = 1e-3;

/// The properties of a catalog that are variables in the search among its sections. Each costs
/// derivatives, and design codes take what they need from the sections themselves.
std::vector<NamedProperty> varied_properties(const Model &model, const std::vector<Limit> &limits,
                                             bool is_steel) {
  const auto needs_stiffness_only = [](const Limit &limit) {
    const Quantity *quantity = Registry<Quantity>::find(limit.quantity);
    return quantity != nullptr && !quantity->reads_moduli;
  };
  std::set<std::string_view> names{"A", "J", "Iy", "Iz", "Am"};
  const bool needs_all =
      !is_steel || !std::all_of(limits.begin(), limits.end(), needs_stiffness_only);
  if (needs_all || model.analysis.shear_deformation)
    names.insert({"Asy", "Asz"});
  if (needs_all)
    names.insert({"Sy", "Sz", "St", "Avy", "Avz"});
  std::vector<NamedProperty> varied;
  std::copy_if(named_properties.begin(), named_properties.end(), std::back_inserter(varied),
               [&](const NamedProperty &property) { return names.count(property.name) > 0; });
  return varied;
}

} // namespace

using Kind = Variables::Unit::Kind;

Variables::Variables(const Model &model, const SizingSettings &settings, Stage stage)
    : model(model), stage(stage) {
  for (const Section &section : model.sections)
    largest_area = std::max(largest_area, section.properties().A.value);
  form_units(settings);
  check_groups(settings.design);
  check_dimension_names();
  set_ranges();
  limit_depths();
}

Variables::Variables(const Model &part, const SizingSettings &settings, Stage stage,
                     double largest_area)
    : model(part), stage(stage), largest_area(largest_area) {
  form_units(settings);
}

Kind Variables::kind_of(const Rules &own, const Section &section) const {
  if (own.variables == "fixed")
    return Kind::fixed;
  if (own.is_discrete())
    return !own.catalog.empty() && stage == Stage::discrete ? Kind::properties : Kind::area;
  const Shape *shape = find_shape(section.shape);
  if (own.variables == "dimensions" && shape == nullptr)
    own.refuse("Variables",
               "section " + in_quotes(section.name) + " has no shape, so it has no dimensions");
  const bool bounded =
      shape != nullptr && std::any_of(shape->dimensions.begin(), shape->dimensions.end(),
                                      [&](const std::string &name) { return own.mentions(name); });
  return own.variables == "dimensions" || (own.variables == "automatic" && bounded)
             ? Kind::dimensions
             : Kind::area;
}

void Variables::form_units(const SizingSettings &settings) {
  const bool is_steel = has_steel(model);
  const std::vector<NamedProperty> varied = varied_properties(model, settings.limits, is_steel);
  const auto add_rules = [&](const std::string &group) -> const Rules & {
    return rules.emplace_back(settings.design, group, largest_area, is_steel, varied);
  };
  add_rules("");

  std::map<std::string, unsigned int> unit_of_group;
  unsigned int n_variables = 0;
  for (const Member &member : model.members) {
    const Section &section = model.sections[member.section];
    const unsigned int index =
        member.group.empty() ? units.size()
                             : unit_of_group.try_emplace(member.group, units.size()).first->second;
    unit_of_member.push_back(index);
    if (index < units.size()) {
      const Unit &unit = units[index];
      const Member &first = model.members[unit.member];
      if ((unit.kind == Kind::dimensions || kind_of(*unit.rules, section) == Kind::dimensions) &&
          (model.sections[first.section].shape != section.shape ||
           first.section_to.has_value() != member.section_to.has_value()))
        unit.rules->refuse("Variables",
                           fmt::format("members {} and {} are in one group but differ in shape{}",
                                       first.id, member.id,
                                       first.section_to || member.section_to ? " or taper" : ""));
      continue;
    }
    const Rules &own =
        settings.design.groups.count(member.group) > 0 ? add_rules(member.group) : rules.front();
    const Kind kind = kind_of(own, section);
    unsigned int n = kind == Kind::fixed ? 0 : kind == Kind::properties ? own.properties.size() : 1;
    if (kind == Kind::dimensions)
      n = (member.section_to ? 2 : 1) *
          (section.dimensions.size() - find_shape(section.shape)->n_optional);
    units.push_back(
        {kind, static_cast<unsigned int>(unit_of_member.size() - 1), n_variables, n, &own});
    n_variables += n;
  }

  start = lower = upper = Eigen::VectorXd::Zero(n_variables);
}

void Variables::check_groups(const DesignSettings &settings) const {
  std::set<std::string> groups;
  for (const Unit &unit : units)
    groups.insert(model.members[unit.member].group);
  groups.erase("");
  for (const auto &[group, own] : settings.groups)
    if (groups.count(group) == 0)
      throw InvalidSetting("Group " + group, "",
                           "the model has no such group" +
                               suggestion(group, {groups.begin(), groups.end()}));
  for (std::size_t m = 0; m < model.members.size(); ++m)
    if (const Unit &unit = units[unit_of_member[m]];
        model.members[m].section_to && is_listed(unit) && !unit.rules->catalog.empty())
      unit.rules->refuse(
          "Catalog",
          fmt::format("member {} tapers, so it cannot come from a catalog", model.members[m].id));
  if (start.size() == 0 && settings.moves.empty())
    rules.front().refuse("Variables", "every member is fixed, so there is nothing to size");
}

/// A bound on a dimension that nothing has would be ignored in silence.
void Variables::check_dimension_names() const {
  std::set<std::string> sized;
  std::map<const Rules *, std::set<std::string>> sized_under;
  for (const Unit &unit : units)
    for (unsigned int k = 0; unit.kind == Kind::dimensions && k < unit.n_variables / n_ends(unit);
         ++k)
      sized.insert(*sized_under[unit.rules]
                        .insert(find_shape(base_section(unit.member).shape)->dimensions[k])
                        .first);

  for (const Rules &own : rules) {
    const bool general = &own == &rules.front();
    const std::set<std::string> &known = general ? sized : sized_under[&own];
    const auto check = [&](const char *key, const std::string &name) {
      if (known.count(name) == 0 && (general || !rules.front().mentions(name)))
        own.refuse(key, "no section here has a dimension " + in_quotes(name) + " to size" +
                            suggestion(name, {known.begin(), known.end()}));
    };
    for (const auto &entry : own.minimum_dimensions)
      check("Minimum dimensions", entry.first);
    for (const auto &entry : own.maximum_dimensions)
      check("Maximum dimensions", entry.first);
    for (const Proportion &proportion : own.proportions) {
      check("Proportions", proportion.numerator);
      check("Proportions", proportion.denominator);
    }
  }
}

void Variables::set_ranges() {
  // A group starts from the mean area of its members.
  std::vector<double> volumes(units.size());
  std::vector<double> lengths(units.size());
  for (std::size_t m = 0; m < model.members.size(); ++m) {
    const Member &member = model.members[m];
    volumes[unit_of_member[m]] +=
        model.length(member) * model.sections[member.section].properties().A.value;
    lengths[unit_of_member[m]] += model.length(member);
  }

  for (std::size_t u = 0; u < units.size(); ++u) {
    const Unit &unit = units[u];
    const Rules &own = *unit.rules;
    const Section &section = model.sections[model.members[unit.member].section];
    for (unsigned int k = 0, v = unit.first_variable; k < unit.n_variables; ++k, ++v)
      if (unit.kind == Kind::area) {
        start[v] = volumes[u] / lengths[u];
        lower[v] = own.least_area;
        upper[v] = own.greatest_area;
      } else if (unit.kind == Kind::properties) {
        // Only Am can be missing from the family.
        const double area = volumes[u] / lengths[u];
        const double typical = (own.family.properties_at(area).*own.properties[k].field).value;
        start[v] = typical > 0 ? typical : area;
        lower[v] = std::min(default_range * start[v], own.options.row(k).minCoeff());
        upper[v] = std::max(start[v] / default_range, own.options.row(k).maxCoeff());
      } else {
        const unsigned int n = unit.n_variables / n_ends(unit);
        const std::string &name = find_shape(section.shape)->dimensions[k % n];
        const auto bound = [&](const std::map<std::string, double> &given, double fallback) {
          return given.count(name) > 0 ? given.at(name) : fallback;
        };
        start[v] = base_section(unit.member, k / n).dimensions[k % n];
        upper[v] = bound(own.maximum_dimensions, std::numeric_limits<double>::infinity());
        lower[v] = bound(own.minimum_dimensions, default_range * std::min(start[v], upper[v]));
        if (!(lower[v] > 0 && lower[v] <= upper[v]))
          own.refuse("Minimum dimensions",
                     "the minimum of " + name + " must be positive, and at most its maximum");
      }
  }
}

void Variables::limit_depths() {
  for (unsigned int m = 0; m < model.members.size(); ++m) {
    const Unit &unit = units[unit_of_member[m]];
    const Rules &own = *unit.rules;
    if (!own.maximum_depth || unit.kind == Kind::fixed || !own.catalog.empty())
      continue;
    if (own.is_discrete())
      own.refuse("Maximum depth", "this goes with a Catalog; shorten the Available areas instead");
    for (unsigned int end = 0; end < (model.members[m].section_to ? 2U : 1U); ++end) {
      const Section &section = base_section(m, end);
      const double growth = *own.maximum_depth / own.depth_of(section);
      unsigned int v = unit.first_variable;
      double most = growth * growth * base_section(m).properties().A.value;
      if (unit.kind == Kind::dimensions) {
        const std::vector<std::string> &names = find_shape(section.shape)->dimensions;
        v += end * unit.n_variables / 2 +
             (std::find(names.begin(), names.end(), own.depth_name(section)) - names.begin());
        most = *own.maximum_depth;
      }
      if (upper[v] = std::min(upper[v], most); upper[v] < lower[v])
        own.refuse("Maximum depth", "the least size that is allowed is deeper");
    }
  }
}

Eigen::VectorXd Variables::given() const {
  Eigen::VectorXd values = start;
  for (const Unit &unit : units) {
    if (unit.kind != Kind::properties)
      continue;
    SectionProperties own = model.sections[model.members[unit.member].section].properties();
    own.Am = own.gross_area();
    for (unsigned int k = 0; k < unit.n_variables; ++k)
      if (const double value = (own.*unit.rules->properties[k].field).value; value > 0)
        values[unit.first_variable + k] = value;
  }
  return values;
}

Eigen::Index Variables::option_of(const Unit &unit, const Eigen::VectorXd &values) {
  const Rules &own = *unit.rules;
  const auto taken = values.segment(unit.first_variable, unit.n_variables);
  for (Eigen::Index j = 0; unit.kind == Kind::properties && j < own.options.cols(); ++j)
    if (own.options(0, j) == taken[0] && own.options.col(j) == taken)
      return j;
  const auto area = std::find(own.available_areas.begin(), own.available_areas.end(),
                              unit.kind == Kind::area ? taken[0] : 0);
  return area == own.available_areas.end() ? -1 : area - own.available_areas.begin();
}

const Section &Variables::base_section(unsigned int member, unsigned int end) const {
  const Unit &unit = units[unit_of_member[member]];
  if (unit.kind != Kind::fixed && !unit.rules->catalog.empty())
    return unit.rules->family;
  const Member &source = model.members[unit.kind == Kind::dimensions ? unit.member : member];
  return model.sections[end == 0 ? source.section : source.section_to.value()];
}

std::vector<Dual> Variables::dimensions(const Unit &unit, const Eigen::VectorXd &values, int seed,
                                        unsigned int end) const {
  const std::vector<double> &given = base_section(unit.member, end).dimensions;
  std::vector<Dual> result(given.begin(), given.end());
  const unsigned int n = unit.n_variables / n_ends(unit);
  for (unsigned int k = end * n; k < (end + 1) * n; ++k)
    result[k % n] = Dual(values[unit.first_variable + k], static_cast<int>(k) == seed ? 1 : 0);
  return result;
}

// An area is that of the first end, and it scales both.
Taper Variables::taper(unsigned int member, const Eigen::VectorXd &values, int seed) const {
  const Unit &unit = units[unit_of_member[member]];
  Taper made(model, model.members[member]);
  if (unit.kind == Kind::dimensions)
    made.ends = {dimensions(unit, values, seed, 0), dimensions(unit, values, seed, 1)};
  else if (unit.kind == Kind::area)
    made.scale(sqrt(properties(member, values, seed).A / base_section(member).properties().A));
  return made;
}

SectionProperties Variables::properties(unsigned int member, const Eigen::VectorXd &values,
                                        int seed) const {
  const Unit &unit = units[unit_of_member[member]];
  const Section &section = base_section(member);
  if (unit.kind == Kind::area)
    return section.properties_at(Dual(values[unit.first_variable], seed == 0 ? 1 : 0));
  if (unit.kind == Kind::dimensions)
    return find_shape(section.shape)->properties(dimensions(unit, values, seed));
  const Eigen::Index option = option_of(unit, values);
  SectionProperties result = unit.kind == Kind::fixed ? section.properties()
                             : option >= 0            ? unit.rules->listed[option]
                                           : section.properties_at(values[unit.first_variable]);
  for (int k = 0; k < static_cast<int>(unit.n_variables); ++k)
    result.*unit.rules->properties[k].field =
        Dual(values[unit.first_variable + k], k == seed ? 1 : 0);
  return result;
}

Profile Variables::profile(unsigned int member, const Eigen::VectorXd &values, int seed) const {
  const Unit &unit = units[unit_of_member[member]];
  const Section &section = base_section(member);
  if (unit.kind == Kind::fixed)
    return Profile(section);
  if (const Eigen::Index option = option_of(unit, values);
      unit.kind == Kind::properties && option >= 0)
    return Profile(unit.rules->catalog[option]);
  std::vector<Dual> size(section.dimensions.begin(), section.dimensions.end());
  if (unit.kind == Kind::dimensions)
    size = dimensions(unit, values, seed);
  else {
    const Dual factor =
        sqrt(Dual(values[unit.first_variable], seed == 0 ? 1 : 0) / section.properties().A);
    for (Dual &dimension : size)
      dimension = factor * dimension;
  }
  Profile found(section, size);
  found.is_free = stage == Stage::continuous || !is_listed(unit);
  return found;
}

void Variables::apply(const Eigen::VectorXd &values, Design &design) const {
  design.n_variables = values.size();
  for (std::size_t m = 0; m < unit_of_member.size(); ++m)
    design.first_variation[m + 1] =
        design.first_variation[m] + units[unit_of_member[m]].n_variables;
  design.variations.resize(design.first_variation.back());
  const bool has_profiles = !design.profiles.empty();
  design.varied_profiles.resize(has_profiles ? design.variations.size() : 0);

  for_ranges(unit_of_member.size(), [&](std::size_t begin, std::size_t end) {
    for (std::size_t m = begin; m < end; ++m) {
      const Unit &unit = units[unit_of_member[m]];
      design.sections[m] = properties(m, values);
      for (unsigned int k = 0; k < unit.n_variables; ++k)
        design.variations[design.first_variation[m] + k] = {
            unit.first_variable + k, properties(m, values, static_cast<int>(k))};
      if (!has_profiles)
        continue;
      design.profiles[m] = profile(m, values);
      for (unsigned int k = 0; k < unit.n_variables; ++k)
        design.varied_profiles[design.first_variation[m] + k] =
            profile(m, values, static_cast<int>(k));
    }
  });

  design.tapers.clear();
  for (unsigned int m = 0; m < model.members.size(); ++m) {
    if (!model.members[m].section_to)
      continue;
    design.sections[m] = design.tapers.emplace_back(taper(m, values)).whole();
    for (unsigned int k = 0; k < units[unit_of_member[m]].n_variables; ++k)
      design.variations[design.first_variation[m] + k].section =
          design.tapers.emplace_back(taper(m, values, static_cast<int>(k))).whole();
  }
}

optimizer::Choice Variables::choice_of(const Unit &unit) {
  const Rules &own = *unit.rules;
  if (unit.kind == Kind::area)
    return {unit.first_variable,
            Eigen::RowVectorXd::Map(own.available_areas.data(),
                                    static_cast<Eigen::Index>(own.available_areas.size()))};
  return {unit.first_variable, own.options};
}

Section Variables::sized_section(unsigned int member, unsigned int end,
                                 const Eigen::VectorXd &values) const {
  const Unit &unit = units[unit_of_member[member]];
  Section section = base_section(member, end);
  if (unit.kind == Kind::fixed)
    return section;
  const auto own_values = values.segment(unit.first_variable, unit.n_variables);
  if (unit.kind == Kind::properties) {
    if (const Eigen::Index option = option_of(unit, values); option >= 0)
      return unit.rules->catalog[option];
    section = section.resized(own_values[0]);
    section.given = properties(member, values);
  } else if (unit.kind == Kind::area)
    section = section.resized(end == 0 ? own_values[0]
                                       : own_values[0] * section.properties().A.value /
                                             base_section(member).properties().A.value);
  else {
    const unsigned int n = unit.n_variables / n_ends(unit);
    std::copy_n(own_values.data() + (end == 0 ? 0 : n), n, section.dimensions.begin());
    section.is_tabulated = false;
  }

  const Member &first = model.members[unit.member];
  section.name = section.name.substr(0, section.name.find('@')) + '@' +
                 (first.group.empty() ? std::to_string(first.id) : first.group);
  return section;
}

Model Variables::sized_model(const Eigen::VectorXd &values) const {
  Model sized = model;
  sized.sections.clear();
  sized.sections.reserve(units.size());
  std::unordered_map<std::string, unsigned int> by_name;
  const auto same = [](const Section &a, const Section &b) {
    return a.shape == b.shape && a.dimensions == b.dimensions && a.exponents == b.exponents &&
           a.given.round == b.given.round && a.is_tabulated == b.is_tabulated &&
           std::all_of(named_properties.begin(), named_properties.end(),
                       [&](const NamedProperty &p) {
                         return (a.given.*p.field).value == (b.given.*p.field).value;
                       });
  };
  const auto index_of = [&](Section section) {
    auto entry = by_name.try_emplace(section.name, sized.sections.size());
    while (!entry.second && !same(sized.sections[entry.first->second], section))
      entry = by_name.try_emplace(section.name += '_', sized.sections.size());
    if (entry.second)
      sized.sections.push_back(std::move(section));
    return entry.first->second;
  };
  for (unsigned int m = 0; m < sized.members.size(); ++m) {
    sized.members[m].section = index_of(sized_section(m, 0, values));
    if (sized.members[m].section_to)
      sized.members[m].section_to = index_of(sized_section(m, 1, values));
  }
  return sized;
}

} // namespace gusset
