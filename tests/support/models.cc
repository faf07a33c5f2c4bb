#include "tests/support/models.h"

#include "plugin/input/models/model_file.h"

#include <sstream>

namespace gusset::test {

Model model_of(const std::string &text, const std::string &name) {
  const ModelFile file = read_model(TextFile(name, text));
  validate(file);
  return file.model;
}

std::string text_of(const Model &model, const std::string &name) {
  ModelFile file;
  file.model = model;
  std::ostringstream out;
  format_for(name).write(file, out);
  return out.str();
}

Model with_units(Model model, double length, double force) {
  const auto scale = [](auto &values, double factor) {
    for (double &value : values)
      value *= factor;
  };
  for (Node &node : model.nodes)
    scale(node.position, length);
  for (Section &section : model.sections)
    section = section.scaled(length);
  for (Material &material : model.materials) {
    for (double *stress : {&material.E, &material.G, &material.fy})
      *stress *= force / (length * length);
    material.density *= force / std::pow(length, 4);
  }
  for (NodalMass &point : model.masses)
    point.mass *= force / length;
  for (NodalLoad &load : model.nodal_loads)
    for (unsigned int c = 0; c < 6; ++c)
      load.values[c] *= c < 3 ? force : force * length;
  for (PointLoad &load : model.point_loads) {
    scale(load.values, force);
    load.position *= length;
  }
  for (LineLoad &load : model.line_loads)
    for (Triple *intensity : {&load.at_start, &load.at_end})
      scale(*intensity, force / length);
  for (LoadCase &load_case : model.load_cases)
    scale(load_case.gravity, length);
  for (MassSource &source : model.mass_sources)
    scale(source.gravity, length);
  return model;
}

} // namespace gusset::test
