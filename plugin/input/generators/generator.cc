#include "plugin/input/generators/generator.h"

#include "gusset/sizing/input_error.h"
#include "plugin/input/text/input_limits.h"

#include <fmt/format.h>

namespace gusset {

void Generator::declare_material(Subsection &options) {
  options.add("E", "Young's modulus.", material.E, tiny, huge);
  options.add("nu", "Poisson's ratio.", poisson, -0.99, 0.5);
  options.add("density", "Mass per volume.", material.density, 0, huge);
}

Model Generator::start_model(const std::string &title, bool planar, double n_members) const {
  if (n_members > input_limits::generated_members)
    throw std::invalid_argument(
        fmt::format("these sizes give about {:.3g} members, and the limit is {}", n_members,
                    input_limits::generated_members));
  Model model;
  model.title = title;
  model.planar = planar;
  model.materials = {material};
  model.materials[0].G = material.E / (2 * (1 + poisson));
  return model;
}

unsigned int Generator::add_node(Model &model, const Triple &position) {
  model.nodes.push_back({static_cast<Id>(model.nodes.size() + 1), position});
  return model.nodes.size() - 1;
}

Member &Generator::add_member(Model &model, unsigned int from, unsigned int to, const char *element,
                              unsigned int section) {
  return model.members.emplace_back(
      Member{static_cast<Id>(model.members.size() + 1), {from, to}, element, 0, section});
}

} // namespace gusset
