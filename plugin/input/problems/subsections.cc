#include "plugin/input/problems/subsections.h"

#include "gusset/optimization/linear_program.h"
#include "gusset/sizing/quantity.h"
#include "plugin/input/text/words.h"

namespace gusset {
namespace {

void add_named_numbers(Subsection &section, const char *key, const char *help, const char *example,
                       std::map<std::string, double> &bounds) {
  section.add_number_list(
      key, help, [&bounds] { bounds.clear(); },
      [&bounds, example](const std::string &item) {
        const std::vector<std::string_view> parts = split(item, ":=");
        if (parts.size() != 2)
          throw std::invalid_argument(in_quotes(item) + " is not of the form " +
                                      in_quotes(example));
        bounds[lower_case(parts[0])] = parameter_number(std::string(parts[1]));
      });
}

Proportion parse_proportion(const std::string &item) {
  const std::vector<std::string_view> parts = split(item, "/<>=");
  const bool is_upper = item.find('<') != std::string::npos;
  if (parts.size() != 3 || item.find('/') > item.find_first_of("<>") ||
      is_upper == (item.find('>') != std::string::npos))
    throw std::invalid_argument(in_quotes(item) + " is not of the form 'd/t <= 50' or 'h/b >= 1'");
  return {lower_case(parts[0]), lower_case(parts[1]), parameter_number(std::string(parts[2])),
          is_upper};
}

Triple parse_vector(const std::string &text) {
  const std::vector<std::string_view> parts = split(text, " \t");
  if (parts.size() != 2 && parts.size() != 3)
    throw std::invalid_argument(in_quotes(text) +
                                " is not of the form '1 0 0', or in a plane '1 0'");
  Triple vector{};
  for (std::size_t i = 0; i < parts.size(); ++i)
    vector[i] = parameter_number(std::string(parts[i]));
  return vector;
}

void add_vector(Subsection &section, const char *key, const char *help, Triple &vector) {
  section.parameters.push_back({key, help, "", [&vector](const std::string &text) {
                                  vector = text.empty() ? Triple{} : parse_vector(text);
                                }});
}

void add_rules(Subsection &section, SizingRules &rules, CatalogNames &catalogs) {
  section.add_choice(
      "Variables",
      "What is sized. `area` scales a section, `dimensions` sizes each dimension of a shape, and "
      "`fixed` keeps the model's section. `automatic`, the default, takes the dimensions if a "
      "bound "
      "or proportion names one, and else the area.",
      rules.variables, {"automatic", "area", "dimensions", "fixed"});
  section.add("Minimum area", "By default a millionth of the model's largest area.",
              rules.minimum_area);
  section.add("Maximum area", "By default none.", rules.maximum_area);
  add_named_numbers(
      section, "Minimum dimensions",
      "For shapes, as in `d: 0.05, t: 0.003`. By default a thousandth of the model's.", "t: 0.004",
      rules.minimum_dimensions);
  add_named_numbers(section, "Maximum dimensions", "Likewise. By default none.", "t: 0.004",
                    rules.maximum_dimensions);
  section.add("Maximum depth",
              "The greatest h or d of a shape, from a catalog or not. By default none.",
              rules.maximum_depth);
  section.add_number_list(
      "Proportions", "Bounds on ratios of dimensions, as in `d/t <= 50, h/b >= 1`.",
      [&rules] { rules.proportions.clear(); },
      [&rules](const std::string &item) { rules.proportions.push_back(parse_proportion(item)); });
  section.add("Available areas", "The areas to choose from.", rules.available_areas);
  section.add(
      "Catalog",
      "The sections to choose from: CSV files, relative to this file, or the shipped IPE, "
      "HEA, HEB, CHS, SHS, RHS, W, HSS and HSSR. Those are in metres; for other units "
      "write `IPE in mm`, `in cm`, `in in` or `in ft`. `stock.csv from mm to m` converts a file.",
      catalogs);
}

} // namespace

Subsection design_subsection(DesignSettings &settings, CatalogNames &catalogs) {
  Subsection section{
      "Design",
      "There is one set of variables for each group, and for each member outside any group."};
  section.add_choice(
      "Objective",
      "What to minimize: of the members alone, or the compliance summed over all load cases. "
      "`automatic` is mass if every member has a density, and else volume.",
      settings.objective, {"automatic", "mass", "volume", "cost", "compliance"});
  add_rules(section, settings.all, catalogs);
  section.add("Prune",
              "Whether to remove vanishing members, as far as the structure stays stable, and size "
              "the rest again.",
              settings.prune);
  section.add("Prune factor",
              "A member vanishes if its area is at most this multiple of its minimum.",
              settings.prune_factor, 1, 1e9);
  section.add("Simplify",
              "Whether to make a sized ground structure a truss that can be built: prune it, merge "
              "its chains and its close nodes, and move its free nodes.",
              settings.simplify);
  section.add("Merge distance",
              "Within which Simplify merges nodes. By default a third of the shortest member.",
              settings.merge_distance);
  return section;
}

Subsection group_subsection(const std::string &group, SizingRules &rules, CatalogNames &catalogs) {
  Subsection section{"Group " + group,
                     "The rules of the group NAME, where they differ from those under Design."};
  add_rules(section, rules, catalogs);
  return section;
}

Subsection limit_subsection(Limit &limit) {
  Subsection section{"Limit " + limit.name,
                     "Any number of limits may appear. An empty selector selects everything."};
  section.add_choice("Quantity", "What is limited.", limit.quantity, Registry<Quantity>::names());
  section.add("Lower", "The least value.", limit.lower);
  section.add("Upper", "The greatest value. Equal bounds make an equality.", limit.upper);
  section.add("Groups", "The names of groups of members.", limit.groups);
  section.add("Members", "Ids, or ranges such as `5:12`. They add to Groups.", limit.members);
  section.add("Nodes", "Ids or ranges.", limit.nodes);
  section.add_list(
      "Components", "Of ux, uy, uz, rx, ry and rz.", [&limit] { limit.components.clear(); },
      [&limit](const std::string &item) { limit.components.push_back(lower_case(item)); });
  section.add("Cases", "The names of load cases and combinations.", limit.cases);
  section.add("Ends", "Of `from` and `to`.", limit.ends);
  section.add("Mode", "The mode, counted from 1. 0 also means the lowest.", limit.mode, 0, 10000);
  add_named_numbers(
      section, "Factors",
      "A design code's factors where they differ from its own, as in `gamma_M1: 1.1`.",
      "gamma_M1: 1.1", limit.factors);
  return section;
}

Subsection variety_subsection(Variety &variety) {
  Subsection section{"Variety " + variety.name,
                     "A bound on the number of different sections that are taken from lists."};
  section.add("Groups", "The names of groups. By default all that is chosen from lists.",
              variety.groups);
  section.add("Most sections", "How many different ones they may have. It must be set.",
              variety.most, 0);
  return section;
}

Subsection move_subsection(Move &move) {
  Subsection section{
      "Move " + move.name,
      "A variable that shifts nodes, and is 0 at the start. Several moves of one node add up."};
  section.add("Nodes", "Ids or ranges.", move.nodes);
  section.add_number_list(
      "Directions",
      "A node is shifted by the variable times its direction. One for all nodes, or one for each, "
      "as in `1 0 0; -1 0 0`.",
      [&move] { move.directions.clear(); },
      [&move](const std::string &item) { move.directions.push_back(parse_vector(item)); });
  section.add("Lower", "The least value, at most 0. It must be set.", move.lower);
  section.add("Upper", "The greatest value, at least 0. It must be set.", move.upper);
  section.add("Each", "Whether every node has a variable of its own, named NAME.ID.", move.each);
  return section;
}

Subsection mirror_subsection(Mirror &mirror) {
  Subsection section{
      mirror.name.empty() ? "Mirror" : "Mirror " + mirror.name,
      "A plane of symmetry. Images share their sizes and their moves. One mirror needs no name."};
  add_vector(section, "Normal", "Of the plane, as in `1 0 0`. It must be set.", mirror.normal);
  add_vector(section, "Point", "On the plane. By default the origin.", mirror.point);
  return section;
}

Subsection optimizer_subsection(optimizer::Options &options) {
  Subsection section{"Optimizer", "The defaults need no tuning."};
  section.add_choice(
      "Method",
      "`thesis` is MacBain's own algorithm. `dense` and `sparse` mean the same as `automatic`.",
      options.method, {"automatic", "dense", "sparse", "thesis"});
  std::vector<std::string> solvers = Registry<optimizer::LpSolverFactory>::names();
  solvers.insert(solvers.begin(), "automatic");
  section.add_choice("LP solver",
                     "For the automatic method, which by default takes `interior point`, and `dual "
                     "newton` for large subproblems.",
                     options.lp_solver, solvers);
  section.add(
      "Starts",
      "The number of starts. The first has the model's own sizes, and the others random ones.",
      options.starts, 1);
  section.add("Seed", "Of the random starts.", options.seed, 0);
  section.add("Maximum cycles", "In each start. The thesis's flag i.", options.max_cycles, 0);
  section.add("Tolerance",
              "A start has converged when a step promises less than this fraction of the "
              "objective, and the optimality residual is below the root of it.",
              options.tolerance, 1e-12, 0.1);
  section.add("Maximum discrete analyses",
              "The most designs that the search among listed sizes may analyse.",
              options.max_discrete_analyses, 1);
  section.add("Step size",
              "For the thesis method: the greatest relative change in a cycle. Its flag a.",
              options.thesis.step_size, 1e-6, 0.99);
  section.add("Explore factor",
              "For the thesis method: how far inside the limits it scales. Its flag x.",
              options.thesis.explore_factor, 1, 100);
  section.add("LP iterations", "For the thesis method: where it cuts off the LP. Its flag I.",
              options.thesis.lp_iterations, 1);
  return section;
}

} // namespace gusset
