#include "plugin/input/problems/osc.h"

#include "plugin/input/text/tokens.h"
#include "plugin/input/text/words.h"

#include <fmt/format.h>

#include <limits>
#include <map>

namespace gusset {
namespace {

template <typename Entry>
std::map<Id, unsigned int> indices_of(const std::vector<Entry> &entries) {
  std::map<Id, unsigned int> indices;
  for (const Entry &entry : entries)
    indices.emplace(entry.id, indices.size());
  return indices;
}

std::pair<Id, unsigned int> read_id(Tokens &tokens, const char *kind,
                                    const std::map<Id, unsigned int> &indices) {
  const Id id = tokens.integer(fmt::format("the {}", kind), 0, std::numeric_limits<int>::max());
  const auto found = indices.find(id);
  if (found == indices.end())
    tokens.fail(fmt::format("there is no {} {}", kind, id));
  return *found;
}

/// A member's negative end is its first node.
Limit limit_of_item(Tokens &tokens, const std::string &item) {
  const std::map<std::string, const char *> quantities{
      {"l", "elongation"},   {"s", "axial stress"}, {"f", "force"},
      {"m", "area"},         {"x", "displacement"}, {"y", "displacement"},
      {"p", "end rotation"}, {"n", "end rotation"}, {"g", "buckling factor"}};
  const auto found = quantities.find(item);
  if (found == quantities.end())
    tokens.fail(in_quotes(item) + " is no item; there are L, S, F, M, X, Y, P, N and G");
  Limit limit{found->second, found->second};
  if (item == "x" || item == "y")
    limit.name = limit.components.emplace_back("u" + item);
  if (item == "p" || item == "n")
    limit.name += " at " + limit.ends.emplace_back(item == "p" ? "to" : "from");
  return limit;
}

} // namespace

OscFile::OscFile(const TextFile &text, const Model &model) {
  const auto members = indices_of(model.members);
  const auto nodes = indices_of(model.nodes);
  std::map<std::string, std::size_t> by_name;
  Tokens tokens(text, ",;", "%");

  const auto read_constraint = [&] {
    Limit limit = limit_of_item(tokens, lower_case(tokens.word("the item")));
    const bool at_node = !limit.components.empty();
    std::optional<Id> id;
    if (limit.quantity == "buckling factor")
      limit.lower = 1;
    else {
      id = read_id(tokens, at_node ? "node" : "member", at_node ? nodes : members).first;
      const std::string side = lower_case(tokens.word("UPPER or LOWER"));
      if (side != "upper" && side != "lower")
        tokens.fail("expected UPPER or LOWER, but found " + in_quotes(side));
      const double value = tokens.number("the bound");
      (side == "upper" ? limit.upper : limit.lower) = value;
      limit.name += fmt::format(" {} {}", side == "upper" ? "<=" : ">=", value);
    }
    const auto [entry, is_new] = by_name.try_emplace(limit.name, limits.size());
    if (is_new)
      limits.emplace_back(limit, tokens.here());
    Limit &joined = limits[entry->second].first;
    if (id)
      (at_node ? joined.nodes : joined.members).push_back(*id);
  };
  const auto read_coefficient = [&] {
    const unsigned int member = read_id(tokens, "member", members).second;
    if (coefficients.emplace_back(member, tokens.number("the coefficient")).second < 0)
      tokens.fail("the coefficient is negative");
  };

  do {
    tokens.begin("a block's heading");
    const std::string heading = lower_case(tokens.word("*OBJECTIVE or *CONSTRAINTS"));
    if (heading != "*objective" && heading != "*constraints")
      tokens.fail("expected *OBJECTIVE or *CONSTRAINTS, but found " + in_quotes(heading) +
                  "; is the last count right?");
    const unsigned int n = tokens.count("the count");
    tokens.end();
    for (unsigned int i = 1; i <= n; ++i) {
      tokens.begin(fmt::format("entry {} of {}", i, n));
      if (heading == "*objective")
        read_coefficient();
      else
        read_constraint();
      tokens.end();
    }
  } while (!tokens.at_end());
}

} // namespace gusset
