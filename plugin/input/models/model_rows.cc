#include "plugin/input/models/model_rows.h"

#include "gusset/mechanics/element.h"
#include "plugin/input/catalogs/section_row.h"
#include "plugin/input/forms/form_elements.h"
#include "plugin/input/text/input_limits.h"
#include "plugin/input/text/words.h"

#include <fmt/format.h>

#include <algorithm>

namespace gusset {
namespace {

template <typename Map>
std::vector<std::string> keys_of(const Map &map) {
  std::vector<std::string> keys;
  for (const auto &entry : map)
    keys.push_back(entry.first);
  std::sort(keys.begin(), keys.end());
  return keys;
}

template <typename Map, typename Key>
void add_unique(Map &map, const Key &key, const char *kind) {
  if (!map.emplace(key, map.size()).second)
    throw std::invalid_argument(
        fmt::format("{} {} is defined twice", kind, in_quotes(fmt::to_string(key))));
}

template <typename Entry>
void named(Row &row, const char *column, unsigned int &index, const std::vector<Entry> &entries,
           const std::unordered_map<std::string, unsigned int> &names,
           Row::Need need = Row::required) {
  row.word(
      column, need, [&] { return index < entries.size() ? entries[index].name : ""; },
      [&](const std::string &cell) {
        const auto found = names.find(cell);
        if (found == names.end())
          throw std::invalid_argument(fmt::format("there is no {} {}{}", column, in_quotes(cell),
                                                  suggestion(cell, keys_of(names))));
        index = found->second;
      });
}

template <typename Names, typename Values>
void numbers(Row &row, const Names &columns, Values &values) {
  for (std::size_t i = 0; i < values.size(); ++i)
    row.number(columns[i], values[i]);
}

void flags(Row &row, PerComponent<bool> &values) {
  for (std::size_t i = 0; i < values.size(); ++i)
    row.flag(motion_names[i], values[i]);
}

/// A column that holds one of some words. Returns the place of the one that it holds.
std::size_t one_of(Row &row, const char *column, Row::Need need, std::size_t chosen,
                   const std::vector<std::string> &words) {
  row.word(
      column, need, [&] { return words[chosen]; },
      [&](const std::string &cell) {
        chosen = std::find(words.begin(), words.end(), lower_case(cell)) - words.begin();
        if (chosen == words.size())
          throw std::invalid_argument(
              fmt::format("{} is neither {}", in_quotes(cell), fmt::join(words, " nor ")));
      });
  return chosen;
}

/// A spring of no stiffness is a hinge.
void end_spring(Row &row, const char *column, Member &member, unsigned int end, unsigned int axis) {
  double &spring = member.end_springs[end][axis];
  std::optional<double> given;
  if (spring != 0)
    given = spring;
  row.number(column, given);
  spring = given.value_or(0);
  member.released[end][4 + axis] |= given == 0;
}

void releases(Row &row, const char *column, PerComponent<bool> &released) {
  const auto show = [&] {
    std::string text;
    for (unsigned int c = 0; c < 6; ++c)
      if (released[c])
        (text += text.empty() ? "" : "+") += action_names[c];
    return text;
  };
  row.word(column, Row::optional, show, [&](const std::string &cell) {
    for (const std::string_view part : split(cell, "+ ,")) {
      const auto *const found =
          std::find(action_names.begin(), action_names.end(), lower_case(part));
      if (found != action_names.end())
        released[found - action_names.begin()] = true;
      else if (same_word(part, "pinned"))
        released[4] = released[5] = true;
      else if (!same_word(part, "none"))
        throw std::invalid_argument(in_quotes(part) +
                                    " is no release; there are: pinned, fx, mx, my, mz");
    }
  });
}

void load_height(Row &row, LoadHeight &height) {
  static const std::vector<std::string> levels{"", "top", "centre", "bottom"};
  const auto show = [&] {
    return height.level == LoadHeight::at_distance ? fmt::to_string(height.distance)
                                                   : levels[height.level];
  };
  row.word("height", Row::optional, show, [&](const std::string &cell) {
    const std::string word = same_word(cell, "center") ? "centre" : lower_case(cell);
    height.level = static_cast<LoadHeight::Level>(std::find(levels.begin(), levels.end(), word) -
                                                  levels.begin());
    if (height.level != LoadHeight::at_distance)
      return;
    const std::optional<double> distance = row.number_in(cell);
    if (!distance)
      throw std::invalid_argument(in_quotes(cell) +
                                  " is neither top, centre, bottom nor a distance");
    height.distance = *distance;
  });
}

} // namespace

void ModelRows::remember(const Node &node) {
  add_unique(nodes, node.id, "node");
}
void ModelRows::remember(const Material &material) {
  add_unique(materials, material.name, "material");
}
void ModelRows::remember(const Section &section) {
  add_unique(sections, section.name, "section");
}
void ModelRows::remember(const Member &member) {
  add_unique(members, member.id, "member");
}
void ModelRows::remember(const LoadCase &load_case) {
  if (load_cases.size() == input_limits::load_cases)
    throw std::invalid_argument(
        fmt::format("a model has at most {} load cases", input_limits::load_cases));
  add_unique(load_cases, load_case.name, "load case");
}
void ModelRows::remember(const CombinationTerm &term) {
  combinations.try_emplace(term.combination, combinations.size());
  if (combinations.size() > input_limits::combinations)
    throw std::invalid_argument(
        fmt::format("a model has at most {} combinations", input_limits::combinations));
}

unsigned int ModelRows::find(const std::string &cell, const char *kind, const Ids &ids,
                             const std::map<std::string, std::vector<unsigned int>> &sets) {
  if (const auto set = sets.find(cell); set != sets.end()) {
    n_repeats = set->second.size();
    return set->second.at(repeat);
  }
  const std::optional<Id> id = to_integer(cell);
  const auto found = id ? ids.find(*id) : ids.end();
  if (found == ids.end())
    throw std::invalid_argument(fmt::format("there is no {} {}{}", kind,
                                            id ? cell : in_quotes(cell),
                                            id ? "" : suggestion(cell, keys_of(sets))));
  return found->second;
}

void ModelRows::node(Row &row, const char *column, unsigned int &index) {
  row.word(
      column, Row::required, [&] { return std::to_string(model.nodes.at(index).id); },
      [&](const std::string &cell) { index = find(cell, "node", nodes, node_sets); });
}

void ModelRows::member(Row &row, unsigned int &index) {
  row.word(
      "member", Row::required, [&] { return std::to_string(model.members.at(index).id); },
      [&](const std::string &cell) { index = find(cell, "member", members, member_sets); });
}

void ModelRows::load_case(Row &row, unsigned int &index, bool may_be_new) {
  if (!may_be_new) {
    named(row, "case", index, model.load_cases, load_cases);
    return;
  }
  row.word(
      "case", Row::required, [&] { return model.load_cases.at(index).name; },
      [&](const std::string &cell) {
        if (load_cases.count(cell) == 0)
          remember(growing->load_cases.emplace_back(LoadCase{cell}));
        index = load_cases.at(cell);
      });
}

void ModelRows::describe(Row &row, Node &node) const {
  row.integer("id", node.id);
  row.number("x", node.position[0], Row::required);
  row.number("y", node.position[1], Row::required);
  row.number("z", node.position[2], model.planar ? Row::optional : Row::required);
  row.number("radius", node.radius);
}

void ModelRows::describe(Row &row, Material &material) {
  row.text("name", material.name, Row::required);
  row.number("E", material.E, Row::required);
  row.number("G", material.G);
  std::optional<double> poisson;
  row.number("nu", poisson);
  if (poisson && (material.G != 0 || *poisson <= -1 || *poisson > 0.5))
    throw std::invalid_argument("nu stands in place of G, and lies between -1 and 0.5");
  if (poisson)
    material.G = material.E / (2 * (1 + *poisson));
  row.number("density", material.density);
  row.number("alpha", material.expansion);
  row.number("fy", material.fy);
}

void ModelRows::describe(Row &row, Section &section) {
  describe_section(row, section);
}

void ModelRows::describe(Row &row, Member &member) {
  row.integer("id", member.id);
  node(row, "from", member.nodes[0]);
  node(row, "to", member.nodes[1]);
  describe_kind(row, member);
}

void ModelRows::describe_kind(Row &row, Member &member) {
  row.word(
      "element", Row::required,
      [&] {
        auto cell = form_elements.find(member.element);
        if (cell == form_elements.end())
          cell = form_elements.emplace(member.element, element_cell(member.element, path)).first;
        return cell->second;
      },
      [&](const std::string &cell) {
        auto form = form_elements.find(cell);
        if (form == form_elements.end())
          form = form_elements.emplace(cell, named_form_element(cell, path)).first;
        member.element = form->second;
        if (member.element.empty())
          member.element = find_element(cell) != nullptr ? cell : lower_case(cell);
        if (find_element(member.element) == nullptr)
          throw std::invalid_argument("unknown element " + in_quotes(cell) +
                                      suggestion(cell, ElementRegistry::names()));
      });
  named(row, "material", member.material, model.materials, materials);
  named(row, "section", member.section, model.sections, sections);
  constexpr unsigned int prismatic = ~0U;
  unsigned int far = member.section_to.value_or(prismatic);
  named(row, "section_to", far, model.sections, sections, Row::optional);
  if (far != prismatic)
    member.section_to = far;
  static const std::vector<std::string> senses{"compression", "both", "tension"};
  member.only =
      static_cast<Only>(static_cast<int>(one_of(row, "only", Row::optional,
                                                static_cast<int>(member.only) + 1, senses)) -
                        1);
  numbers(row, std::array{"yx", "yy", "yz"}, member.y_vector);
  row.number("roll", member.roll);
  releases(row, "release_from", member.released[0]);
  releases(row, "release_to", member.released[1]);
  end_spring(row, "kry_from", member, 0, 0);
  end_spring(row, "krz_from", member, 0, 1);
  end_spring(row, "kry_to", member, 1, 0);
  end_spring(row, "krz_to", member, 1, 1);
  numbers(row, std::array{"dx_from", "dy_from", "dz_from"}, member.offsets[0]);
  numbers(row, std::array{"dx_to", "dy_to", "dz_to"}, member.offsets[1]);
  numbers(row, std::array{"Ky", "Kz"}, member.length_factors);
  row.number("cost", member.cost);
  row.number("extra_mass", member.extra_mass);
  row.number("width", member.width);
  row.number("Ly", member.buckling_lengths[0]);
  row.number("Lz", member.buckling_lengths[1]);
  row.number("Lb", member.unbraced_length);
  row.number("Cb", member.gradient_factor);
  row.text("group", member.group);
  row.text("span", member.span);
}

void ModelRows::describe(Row &row, Support &support) {
  node(row, "node", support.node);
  flags(row, support.fixed);
  numbers(row, std::array{"kx", "ky", "kz", "krx", "kry", "krz"}, support.springs);
  numbers(row, std::array{"angle_z", "angle_y", "angle_x"}, support.angles);
}

void ModelRows::describe(Row &row, NodalMass &mass) {
  node(row, "node", mass.node);
  row.number("mass", mass.mass);
  numbers(row, std::array{"Ixx", "Iyy", "Izz"}, mass.inertia);
}

void ModelRows::describe(Row &row, RetainedNode &retained) {
  node(row, "node", retained.node);
  flags(row, retained.components);
}

void ModelRows::describe(Row &row, LoadCase &load_case) {
  row.text("case", load_case.name, Row::required);
  numbers(row, std::array{"gx", "gy", "gz"}, load_case.gravity);
}

void ModelRows::describe(Row &row, NodalLoad &load) {
  load_case(row, load.load_case);
  node(row, "node", load.node);
  numbers(row, action_names, load.values);
}

void ModelRows::describe(Row &row, LineLoad &load) {
  load_case(row, load.load_case);
  member(row, load.member);
  static const std::vector<std::string> kinds{"local", "global", "projected"};
  const std::size_t kind = one_of(row, "axes", Row::required,
                                  load.projected     ? 2
                                  : load.global_axes ? 1
                                                     : 0,
                                  kinds);
  load.global_axes = kind > 0;
  load.projected = kind == 2;
  const Triple before = load.at_start;
  numbers(row, std::array{"wx", "wy", "wz"}, load.at_start);
  for (std::size_t i = 0; i < 3; ++i) {
    std::optional<double> own;
    if (load.at_end[i] != before[i])
      own = load.at_end[i];
    row.number(std::array{"wx_end", "wy_end", "wz_end"}[i], own);
    load.at_end[i] = own.value_or(load.at_start[i]);
  }
  row.number("start", load.start);
  row.number("end", load.end);
  load_height(row, load.height);
}

void ModelRows::describe(Row &row, PointLoad &load) {
  load_case(row, load.load_case);
  member(row, load.member);
  load.global_axes =
      one_of(row, "axes", Row::required, load.global_axes ? 1 : 0, {"local", "global"}) == 1;
  row.number("position", load.position, Row::required);
  numbers(row, action_names, load.values);
  load_height(row, load.height);
}

void ModelRows::describe(Row &row, ThermalLoad &load) {
  load_case(row, load.load_case);
  member(row, load.member);
  row.number("temperature", load.temperature);
  numbers(row, std::array{"gradient_y", "gradient_z"}, load.gradient);
  row.number("gradient_y_end", load.gradient_at_end[0]);
  row.number("gradient_z_end", load.gradient_at_end[1]);
  row.number("strain", load.strain);
  row.number("alpha", load.expansion);
}

void ModelRows::describe(Row &row, PrescribedDisplacement &motion) {
  load_case(row, motion.load_case);
  node(row, "node", motion.node);
  numbers(row, motion_names, motion.values);
}

void ModelRows::describe(Row &row, CombinationTerm &term) {
  row.text("name", term.combination, Row::required);
  load_case(row, term.load_case, false);
  row.number("factor", term.factor, Row::required);
}

void ModelRows::describe(Row &row, Imperfection &imperfection) {
  row.text("case", imperfection.case_name, Row::required);
  row.word(
      "code", Row::optional, [&] { return imperfection.code; },
      [&](const std::string &cell) { imperfection.code = lower_case(cell); });
  numbers(row, std::array{"dx", "dy", "dz"}, imperfection.direction);
  row.number("height", imperfection.height);
  row.number("columns", imperfection.columns);
  row.number("sway", imperfection.sway);
  row.number("stiffness", imperfection.stiffness);
}

void ModelRows::describe(Row &row, RigidLink &link) {
  node(row, "from", link.nodes[0]);
  node(row, "to", link.nodes[1]);
}

void ModelRows::describe(Row &row, DiaphragmNode &entry) {
  row.text("name", entry.diaphragm, Row::required);
  node(row, "node", entry.node);
}

void ModelRows::describe(Row &row, Restraint &restraint) {
  unsigned int n_named = 0;
  for (const unsigned int kind : {0, 1}) {
    const char *column = kind == 0 ? "span" : "group";
    auto &sets = members_by_name[kind];
    row.word(
        column, Row::optional, [] { return ""; },
        [&](const std::string &cell) {
          if (sets.empty())
            for (unsigned int m = 0; m < model.members.size(); ++m)
              sets[kind == 0 ? model.members[m].span : model.members[m].group].push_back(m);
          restraint.member = find(cell, column, {}, sets);
          ++n_named;
        });
  }
  row.word(
      "member", Row::optional,
      [&] { return std::to_string(model.members.at(restraint.member).id); },
      [&](const std::string &cell) {
        restraint.member = find(cell, "member", members, member_sets);
        ++n_named;
      });
  restraint.face = static_cast<Restraint::Face>(
      one_of(row, "face", Row::required, restraint.face, {"top", "bottom", "both"}));
  row.number("every", restraint.every);
  row.number("at", restraint.at);
  if (n_named != 1 && (restraint.every || restraint.at) && growing != nullptr)
    throw std::invalid_argument("a restraint names one of a span, a group and a member");
}

void ModelRows::describe(Row &row, AreaLoad &load) {
  load_case(row, load.load_case);
  row.word(
      "corners", Row::required,
      [&] {
        std::string text;
        for (const unsigned int corner : load.corners)
          (text += text.empty() ? "" : "+") += std::to_string(model.nodes.at(corner).id);
        return text;
      },
      [&](const std::string &cell) {
        for (const std::string_view corner : split(cell, "+"))
          load.corners.push_back(find(std::string(corner), "node", nodes, {}));
      });
  load.two_way =
      one_of(row, "spans", Row::required, load.two_way ? 1 : 0, {"one-way", "two-way"}) == 1;
  numbers(row, std::array{"px", "py", "pz"}, load.pressure);
}

void ModelRows::describe(Row &row, MassSource &source) {
  load_case(row, source.load_case, false);
  row.number("factor", source.factor);
  numbers(row, std::array{"gx", "gy", "gz"}, source.gravity);
}

void ModelRows::describe(Row &row, SpectrumPoint &point) {
  row.text("name", point.spectrum, Row::required);
  row.number("period", point.period, Row::required);
  row.number("acceleration", point.acceleration, Row::required);
}

void ModelRows::describe(Row &row, SpectrumLoad &load) {
  load_case(row, load.load_case);
  row.text("spectrum", load.spectrum, Row::required);
  numbers(row, std::array{"dx", "dy", "dz"}, load.direction);
  row.number("damping", load.damping);
  load.srss = one_of(row, "rule", Row::optional, load.srss ? 1 : 0, {"cqc", "srss"}) == 1;
}

} // namespace gusset
