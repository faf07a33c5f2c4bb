#pragma once

#include "gusset/model/model.h"

#include <map>

namespace gusset {

/// Gives members that repeat their material and section on every line one shared entry of each.
class Interning {
public:
  explicit Interning(Model &model) : model(model) {}

  /// Sets the member's material and section, adding them to the model if they are new.
  void assign(Member &member, Material material, const SectionProperties &properties) {
    const auto known_material =
        materials.try_emplace({material.E, material.G, material.density}, materials.size());
    member.material = known_material.first->second;
    if (known_material.second) {
      material.name = "m" + std::to_string(materials.size());
      model.materials.push_back(std::move(material));
    }

    const SectionProperties &p = properties;
    const auto known_section = sections.try_emplace(
        {p.A.value, p.Asy.value, p.Asz.value, p.J.value, p.Iy.value, p.Iz.value}, sections.size());
    member.section = known_section.first->second;
    if (known_section.second)
      model.sections.push_back({"s" + std::to_string(sections.size()), "", {}, properties});
  }

private:
  Model &model;
  std::map<Triple, unsigned int> materials;
  std::map<std::array<double, 6>, unsigned int> sections;
};

} // namespace gusset
