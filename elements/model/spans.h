#pragma once

#include "gusset/model/model.h"

#include <functional>

namespace gusset {

/// Some entries of a vector, for a range-based loop.
struct IndexRange {
  const unsigned int *first;
  const unsigned int *last;

  const unsigned int *begin() const { return first; }
  const unsigned int *end() const { return last; }
  std::size_t size() const { return last - first; }
};

/// A physical member: one member, or a straight row of members that have one span name.
struct Span {
  std::array<unsigned int, 2> nodes; ///< Its ends
  std::array<bool, 2> free;          ///< Whether no other member or support holds that end
  double length;
  unsigned int first_piece;
  unsigned int n_pieces;
};

/// The physical members of a valid model, which must outlive this.
class Spans {
public:
  /// Whether a member is of one span with another that goes straight on from it at a node.
  using Joins = std::function<bool(unsigned int member, unsigned int node, unsigned int other)>;

  /// `is_cut` marks the nodes that are held from outside, if the model is a part of another.
  /// Members of one span name are always joined.
  explicit Spans(const Model &model, const std::vector<unsigned char> &is_cut = {},
                 const Joins &joins = {});

  /// Takes the lengths anew, once nodes have moved.
  void measure();

  const Span &of(unsigned int member) const { return all[span_of_member[member]]; }

  /// The members of a span, from its first end to its second.
  IndexRange pieces(const Span &span) const {
    return {&members_in_order[span.first_piece],
            &members_in_order[span.first_piece] + span.n_pieces};
  }

  IndexRange members_at(unsigned int node) const {
    return {members_by_node.data() + first_at_node[node],
            members_by_node.data() + first_at_node[node + 1]};
  }

  /// Whether a member goes straight on into another at a node that both have.
  bool goes_on(unsigned int member, unsigned int node, unsigned int other) const;

  /// The unit vector from a node of a member towards its other one.
  Triple direction_from(unsigned int node, unsigned int member) const;

  std::vector<Span> all;

private:
  /// The member of the same span beyond a node of this one, if there is one.
  std::optional<unsigned int> next(unsigned int member, unsigned int node, const Triple &heading,
                                   const Joins &joins) const;
  void add_span(unsigned int member, const Joins &joins);

  const Model &model;
  std::vector<unsigned int> first_at_node;
  std::vector<unsigned int> members_by_node;
  std::vector<unsigned int> members_in_order;
  std::vector<unsigned int> span_of_member;
};

} // namespace gusset
