#include "plugin/input/generators/generator.h"

namespace gusset {
namespace {

/// A square top layer, and below the middle of each of its cells a node of the bottom layer.
class Grid : public Generator {
public:
  void declare(Subsection &options) override {
    options.add("modules", "Along each side. There are 8 bars to a module.", n, 1, 100000);
    options.add("module", "The side of a module.", module, tiny, huge);
    options.add("depth", "Between the layers.", depth, tiny, huge);
    options.add("columns", "The modules between pinned columns.", bay, 1);
    options.add(
        "snow",
        "Downward on each top node. In the case 'drift' it is 120% and 20% in alternate bays.",
        snow, -huge, huge);
    options.add("wind", "Along x on each top node, in the case 'drift'.", wind, -huge, huge);
    options.add("area", "Of the tubes at the start. Their second moment is its square.", area, tiny,
                huge);
    declare_material(options);
  }

  Model generate() const override {
    Model model = start_model("Double-layer space grid", false, 8. * n * n);
    Section &tube = model.sections.emplace_back();
    tube.name = "tube";
    tube.given.A = area;
    tube.given.Iy = tube.given.Iz = area * area;
    model.load_cases = {{"snow"}, {"drift"}};

    const auto is_column_line = [&](unsigned int i) { return i % bay == 0 || i == n; };
    for (unsigned int i = 0; i <= n; ++i)
      for (unsigned int j = 0; j <= n; ++j) {
        const unsigned int node =
            add_layer_node(model, {i * module, j * module, depth}, i > 0 ? n + 1 : 0, j > 0);
        if (is_column_line(i) && is_column_line(j))
          model.supports.push_back({node, {true, true, true}});
        model.nodal_loads.push_back({0, node, {0, 0, -snow}});
        model.nodal_loads.push_back({1, node, {wind, 0, -snow * (i / bay % 2 == 0 ? 6 : 1) / 5}});
      }
    for (unsigned int i = 0; i < n; ++i)
      for (unsigned int j = 0; j < n; ++j) {
        const unsigned int node = add_layer_node(model, {(i + 0.5) * module, (j + 0.5) * module, 0},
                                                 i > 0 ? n : 0, j > 0);
        for (const unsigned int corner : {0U, 1U, n + 1, n + 2})
          add_member(model, node, i * (n + 1) + j + corner, "truss");
      }
    return model;
  }

private:
  /// Adds a node with its chords to the one before it and to that `row` nodes back, if not zero.
  static unsigned int add_layer_node(Model &model, const Triple &position, unsigned int row,
                                     bool follows) {
    const unsigned int node = add_node(model, position);
    if (row > 0)
      add_member(model, node - row, node, "truss");
    if (follows)
      add_member(model, node - 1, node, "truss");
    return node;
  }

  unsigned int n = 14;
  double module = 3;
  double depth = 1.5;
  unsigned int bay = 7;
  double snow = 20e3;
  double wind = 3e3;
  double area = 2e-3;
};

const Registration<GeneratorFactory>
    grid_registration("grid", "A double-layer space grid on columns, under even and drifted snow.",
                      make_generator<Grid>);

} // namespace
} // namespace gusset
