#pragma once

#include "gusset/model/model.h"

// What elements/ranks/message.h needs to send a model. The bindings name every member, so a new one
// does not compile until it is sent too.

namespace gusset {

template <typename Visit>
void fields(Material &material, Visit &visit) {
  auto &[name, E, G, density, expansion, fy] = material;
  visit(name, E, G, density, expansion, fy);
}

template <typename Visit>
void fields(Section &section, Visit &visit) {
  auto &[name, shape, dimensions, given, exponents, is_tabulated] = section;
  visit(name, shape, dimensions, given, exponents, is_tabulated);
}

template <typename Visit>
void fields(Member &member, Visit &visit) {
  auto &[id, nodes, element, material, section, group, roll, released, factors, cost, mass, width,
         span, lengths, unbraced, gradient, springs, offsets, y_vector, section_to, only] = member;
  visit(id, nodes, element, material, section, group, roll, released, factors, cost, mass, width,
        span, lengths, unbraced, gradient, springs, offsets, y_vector, section_to, only);
}

template <typename Visit>
void fields(LoadCase &load_case, Visit &visit) {
  auto &[name, gravity] = load_case;
  visit(name, gravity);
}

template <typename Visit>
void fields(CombinationTerm &term, Visit &visit) {
  auto &[combination, load_case, factor] = term;
  visit(combination, load_case, factor);
}

template <typename Visit>
void fields(Imperfection &imperfection, Visit &visit) {
  auto &[case_name, code, direction, height, columns, sway, stiffness] = imperfection;
  visit(case_name, code, direction, height, columns, sway, stiffness);
}

template <typename Visit>
void fields(SpectrumPoint &point, Visit &visit) {
  auto &[spectrum, period, acceleration] = point;
  visit(spectrum, period, acceleration);
}

template <typename Visit>
void fields(SpectrumLoad &load, Visit &visit) {
  auto &[load_case, spectrum, direction, damping, srss] = load;
  visit(load_case, spectrum, direction, damping, srss);
}

template <typename Visit>
void fields(AnalysisSettings &settings, Visit &visit) {
  auto &[order, shear, subdivisions, joints, modes, buckling, lumped, rotary, polar, torsional,
         unrestrained, stress, condensation, matched, cubic, assumptions] = settings;
  visit(order, shear, subdivisions, joints, modes, buckling, lumped, rotary, polar, torsional,
        unrestrained, stress, condensation, matched, cubic, assumptions);
}

template <typename Visit>
void fields(Model &model, Visit &visit) {
  auto &[title, planar, analysis, nodes, materials, sections, members, supports, masses, retained,
         cases, nodal, lines, points, thermal, prescribed, combinations, imperfections, links,
         diaphragms, areas, sources, spectra, shakes, restraints] = model;
  // A part has its ties in its freedoms, and its area loads on its members.

  visit(title, planar, analysis, nodes, materials, sections, members, supports, masses, retained,
        cases, nodal, lines, points, thermal, prescribed, combinations, imperfections, sources,
        spectra, shakes, restraints);
}

} // namespace gusset
