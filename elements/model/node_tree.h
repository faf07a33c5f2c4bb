#pragma once

#include "gusset/model/model.h"

#include <algorithm>
#include <numeric>

namespace gusset {

/// A k-d tree of nodes, which must outlive it. The middle entry of each range parts the rest.
class NodeTree {
public:
  explicit NodeTree(const std::vector<Node> &nodes)
      : nodes(nodes), order(nodes.size()), axes(nodes.size()) {
    std::iota(order.begin(), order.end(), 0);
    build(0, order.size());
  }

  /// Calls `visit(index)` for each node in a box.
  template <typename Visit>
  void for_nodes_in(const Triple &least, const Triple &greatest, const Visit &visit) const {
    search(0, order.size(), least, greatest, visit);
  }

private:
  void build(std::ptrdiff_t first, std::ptrdiff_t last) {
    if (last - first < 2)
      return;
    const auto along = [&](unsigned int axis) {
      return [this, axis](unsigned int a, unsigned int b) {
        return nodes[a].position[axis] < nodes[b].position[axis];
      };
    };
    Triple widths{};
    for (unsigned int axis = 0; axis < 3; ++axis) {
      const auto [low, high] =
          std::minmax_element(order.begin() + first, order.begin() + last, along(axis));
      widths[axis] = nodes[*high].position[axis] - nodes[*low].position[axis];
    }
    const std::ptrdiff_t middle = (first + last) / 2;
    axes[middle] = std::max_element(widths.begin(), widths.end()) - widths.begin();
    std::nth_element(order.begin() + first, order.begin() + middle, order.begin() + last,
                     along(axes[middle]));
    build(first, middle);
    build(middle + 1, last);
  }

  template <typename Visit>
  void search(std::size_t first, std::size_t last, const Triple &least, const Triple &greatest,
              const Visit &visit) const {
    if (first == last)
      return;
    const std::size_t middle = (first + last) / 2;
    const Triple &position = nodes[order[middle]].position;
    const auto is_within = [&](unsigned int i) {
      return least[i] <= position[i] && position[i] <= greatest[i];
    };
    if (is_within(0) && is_within(1) && is_within(2))
      visit(order[middle]);
    const unsigned int axis = axes[middle];
    if (least[axis] <= position[axis])
      search(first, middle, least, greatest, visit);
    if (position[axis] <= greatest[axis])
      search(middle + 1, last, least, greatest, visit);
  }

  const std::vector<Node> &nodes;
  std::vector<unsigned int> order;
  std::vector<unsigned char> axes;
};

} // namespace gusset
