#include "plugin/problem/quantities/selection.h"

#include "plugin/input/text/words.h"

#include <fmt/format.h>

#include <numeric>
#include <set>

namespace gusset {
namespace {

/// The places of `words` among those that are `known`, or all places if there are no words.
std::vector<unsigned int> places(const Request &request, const char *key, const char *kind,
                                 const std::vector<std::string> &words,
                                 const std::vector<std::string> &known) {
  std::set<unsigned int> found;
  for (const std::string &word : words) {
    const auto place = std::find(known.begin(), known.end(), word);
    if (place == known.end())
      request.refuse(
          key, fmt::format("there is no {} {}{}", kind, in_quotes(word), suggestion(word, known)));
    found.insert(place - known.begin());
  }
  for (unsigned int i = 0; words.empty() && i < known.size(); ++i)
    found.insert(i);
  return {found.begin(), found.end()};
}

template <typename Entry>
void mark_ids(const Request &request, const char *key, const char *kind, const std::vector<Id> &ids,
              const std::vector<Entry> &entries, std::unordered_map<Id, unsigned int> &indices,
              std::vector<bool> &chosen) {
  for (std::size_t i = indices.size(); !ids.empty() && i < entries.size(); ++i)
    indices.emplace(entries[i].id, i);
  for (const Id id : ids) {
    const auto found = indices.find(id);
    if (found == indices.end())
      request.refuse(key, fmt::format("there is no {} {}", kind, id));
    chosen[found->second] = true;
  }
}

std::vector<unsigned int> marked(const std::vector<bool> &chosen) {
  std::vector<unsigned int> indices;
  for (unsigned int i = 0; i < chosen.size(); ++i)
    if (chosen[i])
      indices.push_back(i);
  return indices;
}

} // namespace

const Quantity &Selector::quantity_of(const Limit &limit) {
  const Quantity *quantity = Registry<Quantity>::find(limit.quantity);
  if (quantity == nullptr)
    throw InvalidSetting("Limit " + limit.name, "Quantity",
                         (limit.quantity.empty()
                              ? "no Quantity is set"
                              : "unknown quantity " + in_quotes(limit.quantity)) +
                             suggestion(limit.quantity, Registry<Quantity>::names()));
  return *quantity;
}

Request Selector::select(const Limit &limit) {
  Request request{limit, analysis, {}, {}, {}, {true, true}, 0, {}};
  const unsigned int selectors = quantity_of(limit).selectors;
  const auto check = [&](const char *key, bool given, unsigned int selector) {
    if (given && (selectors & selector) == 0)
      request.refuse(key,
                     fmt::format("{} does not apply to the quantity '{}'", key, limit.quantity));
  };
  check("Groups", !limit.groups.empty(), Quantity::members);
  check("Members", !limit.members.empty(), Quantity::members);
  check("Nodes", !limit.nodes.empty(), Quantity::nodes);
  check("Components", !limit.components.empty(), Quantity::components);
  check("Cases", !limit.cases.empty(), Quantity::cases);
  check("Ends", !limit.ends.empty(), Quantity::ends);
  check("Mode", limit.mode > 0, Quantity::mode);

  select_members(request);
  if ((selectors & Quantity::nodes) != 0)
    select_nodes(request);
  request.components = places(request, "Components", "component", limit.components,
                              {motion_names.begin(), motion_names.end()});
  const auto absent = std::remove_if(request.components.begin(), request.components.end(),
                                     [&](unsigned int c) { return model.planar && !in_plane(c); });
  request.components.erase(absent, request.components.end());
  if (request.components.empty())
    request.refuse("Components", "a planar model has the components ux, uy and rz only");
  request.ends = {};
  for (const unsigned int end : places(request, "Ends", "end", limit.ends, {"from", "to"}))
    request.ends[end] = true;
  return request;
}

void Selector::select_members(Request &request) {
  const Limit &limit = request.limit;
  std::vector<bool> chosen(model.members.size(), limit.groups.empty() && limit.members.empty());
  mark_ids(request, "Members", "member", limit.members, model.members, member_indices, chosen);
  if (!limit.groups.empty()) {
    const std::set<std::string> wanted(limit.groups.begin(), limit.groups.end());
    std::set<std::string> groups;
    for (std::size_t m = 0; m < chosen.size(); ++m)
      if (const std::string &group = model.members[m].group; !group.empty()) {
        groups.insert(group);
        chosen[m] = chosen[m] || wanted.count(group) > 0;
      }
    places(request, "Groups", "group", limit.groups, {groups.begin(), groups.end()});
  }
  request.members = marked(chosen);
}

void Selector::select_nodes(Request &request) {
  const Limit &limit = request.limit;
  std::vector<bool> chosen(model.nodes.size());
  mark_ids(request, "Nodes", "node", limit.nodes, model.nodes, node_indices, chosen);
  if (limit.nodes.empty() || !limit.groups.empty() || !limit.members.empty())
    for (const unsigned int m : request.members)
      chosen[model.members[m].nodes[0]] = chosen[model.members[m].nodes[1]] = true;
  request.nodes = marked(chosen);
}

std::vector<unsigned int> Selector::loadings(const Request &request) const {
  if ((quantity_of(request.limit).selectors & Quantity::cases) == 0)
    return {0};
  if (model.load_cases.empty())
    request.refuse("Quantity", fmt::format("the {} needs loads, and the model has none",
                                           request.limit.quantity));
  return places(request, "Cases", "load case", request.limit.cases, model.case_names());
}

} // namespace gusset
