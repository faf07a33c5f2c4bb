#include "elements/model/spans.h"

#include "elements/model/tied_nodes.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gusset {
namespace {

constexpr unsigned int none = ~0U;

/// Members are in line up to a kink of 1 in 50. That allows for rounded coordinates, camber and a
/// modelled imperfection.
bool are_in_line(const Triple &a, const Triple &b) {
  return std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]) < 0.02;
}

Triple opposite(const Triple &a) {
  return {-a[0], -a[1], -a[2]};
}

unsigned int other_node(const Member &member, unsigned int node) {
  return member.nodes[member.nodes[0] == node ? 1 : 0];
}

} // namespace

Spans::Spans(const Model &model, const std::vector<unsigned char> &is_cut, const Joins &joins)
    : model(model), first_at_node(model.nodes.size() + 1),
      members_by_node(2 * model.members.size()), span_of_member(model.members.size(), none) {
  for (const Member &member : model.members)
    for (const unsigned int node : member.nodes)
      ++first_at_node[node];
  std::partial_sum(first_at_node.begin(), first_at_node.end(), first_at_node.begin());
  for (unsigned int m = model.members.size(); m-- > 0;)
    for (const unsigned int node : model.members[m].nodes)
      members_by_node[--first_at_node[node]] = m;

  members_in_order.reserve(model.members.size());
  for (unsigned int m = 0; m < model.members.size(); ++m)
    if (span_of_member[m] == none)
      add_span(m, joins);
  measure();

  NodeSets tied(model);
  std::vector<unsigned int> n_holds(model.nodes.size());
  for (const Support &support : model.supports)
    if (support.fixed != PerComponent<bool>{} || support.springs != PerComponent<double>{})
      ++n_holds[tied.first(support.node)];
  for (unsigned int node = 0; node < n_holds.size(); ++node)
    n_holds[tied.first(node)] += members_at(node).size();
  for (Span &span : all)
    for (const unsigned int end : {0, 1})
      span.free[end] = n_holds[tied.first(span.nodes[end])] == 1 &&
                       (is_cut.empty() || is_cut[span.nodes[end]] == 0);
}

void Spans::measure() {
  for (Span &span : all) {
    span.length = 0;
    for (const unsigned int piece : pieces(span))
      span.length += model.length(model.members[piece]);
  }
}

Triple Spans::direction_from(unsigned int node, unsigned int member) const {
  const unsigned int end = model.members[member].nodes[0] == node ? 0 : 1;
  const Triple from = model.end(model.members[member], end);
  const Triple to = model.end(model.members[member], 1 - end);
  const double length = model.length(model.members[member]);
  return {(to[0] - from[0]) / length, (to[1] - from[1]) / length, (to[2] - from[2]) / length};
}

bool Spans::goes_on(unsigned int member, unsigned int node, unsigned int other) const {
  return are_in_line(opposite(direction_from(node, member)), direction_from(node, other));
}

std::optional<unsigned int> Spans::next(unsigned int member, unsigned int node,
                                        const Triple &heading, const Joins &joins) const {
  const std::string &name = model.members[member].span;
  for (const unsigned int other : members_at(node))
    if (span_of_member[other] == none &&
        ((!name.empty() && model.members[other].span == name) ||
         (joins && joins(member, node, other))) &&
        are_in_line(heading, direction_from(node, other)))
      return other;
  return std::nullopt;
}

void Spans::add_span(unsigned int member, const Joins &joins) {
  Span span{
      model.members[member].nodes, {}, 0, static_cast<unsigned int>(members_in_order.size()), 0};
  const auto add = [&](unsigned int piece) {
    members_in_order.push_back(piece);
    span_of_member[piece] = all.size();

    ++span.n_pieces;
  };
  add(member);

  // All pieces are held against the first, so that a span cannot creep round a curve.
  for (unsigned int end = 0; end < 2 && (joins || !model.members[member].span.empty()); ++end) {
    const Triple heading = opposite(direction_from(span.nodes[end], member));
    for (std::optional<unsigned int> piece = member;
         (piece = next(*piece, span.nodes[end], heading, joins));) {
      add(*piece);
      span.nodes[end] = other_node(model.members[*piece], span.nodes[end]);
    }
    if (end == 0)
      std::reverse(members_in_order.begin() + span.first_piece, members_in_order.end());
  }
  all.push_back(span);
}

} // namespace gusset
