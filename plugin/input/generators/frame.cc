#include "plugin/input/generators/generator.h"

#include <fmt/format.h>

namespace gusset {
namespace {

class Frame : public Generator {
public:
  void declare(Subsection &options) override {
    options.add("storeys", "The number of storeys.", storeys, 1, 100000);
    options.add("bays-x", "Bays along x.", bays_x, 1, 100000);
    options.add("bays-y", "Bays along y, with z up; 0 makes a planar frame, with y up.", bays_y, 0,
                100000);
    options.add("bay", "The width of a bay.", bay, tiny, huge);
    options.add("height", "Of a storey.", height, tiny, huge);
    options.add("group-storeys",
                "Storeys whose columns, and whose beams, share a section; 0 sizes each member.",
                grouped, 0);
    options.add("floor-load", "Downward, per length of beam.", floor_load, 0, huge);
    options.add("wind", "Along x, on each node of the face x = 0.", wind, -huge, huge);
    options.add("gravity", "Its acceleration, which also turns the floor load into mass.", gravity,
                tiny, huge);
    declare_material(options);
  }

  Model generate() const override {
    Model model =
        start_model("Regular frame", bays_y == 0, 3. * storeys * (bays_x + 1) * (bays_y + 1));
    const double depth = bay / 15;
    model.sections = {{"column", "box", {depth, depth, depth / 25, 0, 0}, {}},
                      {"beam", "I", {depth, 0.45 * depth, depth / 45, depth / 30, 0}, {}}};
    const unsigned int up = model.planar ? 1 : 2;
    model.load_cases = {{"gravity"}, {"wind"}};
    model.load_cases[0].gravity[up] = -gravity;
    model.combinations = {
        {"service", 0, 1}, {"service", 1, 1}, {"ultimate", 0, 1.35}, {"ultimate", 1, 1.5}};

    for (unsigned int level = 0; level <= storeys; ++level)
      for (unsigned int i = 0; i <= bays_x; ++i)
        for (unsigned int j = 0; j <= bays_y; ++j) {
          Triple position{i * bay, j * bay};
          position[up] = level * height;
          const unsigned int node = add_node(model, position);
          if (level == 0) {
            model.supports.push_back(
                {node, {true, true, !model.planar, !model.planar, !model.planar, true}});
            continue;
          }
          add_member(model, node - (bays_x + 1) * (bays_y + 1), node, "beam").group =
              group("columns", level);
          if (i > 0)
            add_beam(model, node - (bays_y + 1), node, level);
          else
            model.nodal_loads.push_back({1, node, {wind}});
          if (j > 0)
            add_beam(model, node - 1, node, level);
        }
    return model;
  }

private:
  std::string group(const char *kind, unsigned int level) const {
    return grouped == 0 ? "" : fmt::format("{}{}", kind, (level - 1) / grouped + 1);
  }

  void add_beam(Model &model, unsigned int from, unsigned int to, unsigned int level) const {
    Member &beam = add_member(model, from, to, "beam", 1);
    beam.group = group("beams", level);
    beam.roll = model.planar ? 0 : 90; // Stands the web upright
    beam.extra_mass = floor_load * bay / gravity;
    LineLoad load;
    load.member = model.members.size() - 1;
    load.global_axes = true;
    load.at_start[model.planar ? 1 : 2] = -floor_load;
    load.at_end = load.at_start;
    model.line_loads.push_back(load);
  }

  unsigned int storeys = 4;
  unsigned int bays_x = 2;
  unsigned int bays_y = 0;
  double bay = 6;
  double height = 3.5;
  unsigned int grouped = 1;
  double floor_load = 20e3;
  double wind = 15e3;
  double gravity = 9.81;
};

const Registration<GeneratorFactory>
    frame_registration("frame", "A rigid frame of storeys and bays, under gravity and wind.",
                       make_generator<Frame>);

} // namespace
} // namespace gusset
