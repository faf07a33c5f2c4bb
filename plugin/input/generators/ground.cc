#include "plugin/input/generators/generator.h"

#include <numeric>

namespace gusset {
namespace {

class Ground : public Generator {
public:
  void declare(Subsection &options) override {
    options.add("nodes-x", "Nodes along x.", counts[0], 2, 100000);
    options.add("nodes-y", "Nodes along y, which points up.", counts[1], 2, 100000);
    options.add("nodes-z", "Nodes along z; 1 makes a planar truss.", counts[2], 1, 100000);
    options.add("length", "Along x.", sizes[0], tiny, huge);
    options.add("height", "Along y.", sizes[1], tiny, huge);
    options.add("depth", "Along z.", sizes[2], tiny, huge);
    options.add("reach", "The most cells that a bar may span along an axis; 0 for any.", reach, 0);
    options.add_choice(
        "supports",
        "A cantilever is pinned at x = 0 and loaded at the middle of its far end. A span is pinned "
        "at its lower corners and loaded between them.",
        supports, {"cantilever", "span"});
    options.add("load", "Downward.", load, -huge, huge);
    options.add("diameter", "Of the rods at the start.", diameter, tiny, huge);
    declare_material(options);
  }

  Model generate() const override {
    std::array<int, 3> spans{};
    double n_pairs = 0.5;
    for (unsigned int a = 0; a < 3; ++a) {
      spans[a] = static_cast<int>(reach == 0 ? counts[a] - 1 : std::min(reach, counts[a] - 1));
      n_pairs *= counts[a] * std::min<double>(counts[a], 2 * spans[a] + 1);
    }
    Model model = start_model("Ground structure", counts[2] == 1, n_pairs);
    model.sections = {{"bar", "rod", {diameter}, {}}};
    const unsigned int n_nodes = counts[0] * counts[1] * counts[2];
    for (unsigned int n = 0; n < n_nodes; ++n) {
      Triple position{};
      for (unsigned int a = 0; a < 3; ++a)
        position[a] = counts[a] > 1 ? sizes[a] * place(n)[a] / (counts[a] - 1) : 0;
      add_node(model, position);
    }
    for (unsigned int n = 0; n < n_nodes; ++n)
      add_bars(model, n, spans);
    add_supports_and_load(model);
    return model;
  }

private:
  std::array<int, 3> place(unsigned int n) const {
    return {static_cast<int>(n / (counts[1] * counts[2])),
            static_cast<int>(n / counts[2] % counts[1]), static_cast<int>(n % counts[2])};
  }

  /// A bar that would pass through a node is left out.
  void add_bars(Model &model, unsigned int from, const std::array<int, 3> &spans) const {
    const auto [i, j, k] = place(from);
    const auto last = [&](unsigned int a, int own) {
      return std::min(own + spans[a], static_cast<int>(counts[a]) - 1);
    };
    for (int p = i; p <= last(0, i); ++p)
      for (int q = std::max(0, j - spans[1]); q <= last(1, j); ++q)
        for (int r = std::max(0, k - spans[2]); r <= last(2, k); ++r)
          if (const unsigned int to = (p * counts[1] + q) * counts[2] + r;
              to > from && std::gcd(p - i, std::gcd(q - j, r - k)) == 1)
            add_member(model, from, to, "truss");
  }

  void add_supports_and_load(Model &model) const {
    const auto at_end = [&](unsigned int a, int own) {
      return own == 0 || own + 1 == static_cast<int>(counts[a]);
    };
    const auto in_middle = [&](unsigned int a, int own) {
      return std::abs(2 * own + 1 - static_cast<int>(counts[a])) <= 1;
    };
    const bool span = supports == "span";
    model.load_cases = {{"load"}};
    for (unsigned int n = 0; n < model.nodes.size(); ++n) {
      const auto [i, j, k] = place(n);
      if (span ? j == 0 && at_end(0, i) && at_end(2, k) : i == 0)
        model.supports.push_back({n, {true, true, !model.planar}});
      if (in_middle(2, k) &&
          (span ? j == 0 && in_middle(0, i) : i > 0 && at_end(0, i) && in_middle(1, j)))
        model.nodal_loads.push_back({0, n});
    }
    for (NodalLoad &share : model.nodal_loads)
      share.values[1] = -load / static_cast<double>(model.nodal_loads.size());
  }

  std::array<unsigned int, 3> counts{5, 3, 1};
  Triple sizes{8, 3, 3};
  unsigned int reach = 0;
  std::string supports = "cantilever";
  double load = 100e3;
  double diameter = 0.04;
};

const Registration<GeneratorFactory>
    ground_registration("ground",
                        "A ground structure: an array of nodes with a bar between each pair.",
                        make_generator<Ground>);

} // namespace
} // namespace gusset
