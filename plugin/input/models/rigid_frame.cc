#include "plugin/input/models/rigid_frame.h"

#include "elements/structure/axes.h"
#include "gusset/mechanics/element.h"

namespace gusset {
namespace {

/// I over A L^2 of a beam that stands for a truss: its bending changes no result.
constexpr double truss_bending = 1e-12;

/// Other programs take a member for vertical if its cosine rounds to one.
constexpr double plumb_elsewhere = 1e-8;

} // namespace

RigidFrame::RigidFrame(const Model &model, Losses &losses) : fixed(model.nodes.size()) {
  std::vector<bool> bent(model.nodes.size());
  for (const Member &member : model.members) {
    SectionProperties p = model.sections[member.section].properties();
    if (find_element(member.element)->bends())
      bent[member.nodes[0]] = bent[member.nodes[1]] = true;
    else
      p.Iy = p.Iz = p.J = truss_bending * p.A * square(model.length(member));
    for (Dual *moment : {&p.Iy, &p.J})
      if (moment->value == 0)
        *moment = p.Iz;
    for (Dual *area : {&p.Asy, &p.Asz})
      if (area->value == 0)
        *area = p.A;
    sections.push_back(p);
    const Material &material = model.materials[member.material];
    shear_moduli.push_back(material.G > 0 ? material.G : material.E / 2.6);
  }

  for (std::size_t n = 0; n < fixed.size(); ++n)
    for (unsigned int c = 0; c < 6; ++c)
      fixed[n][c] = (model.planar && !in_plane(c)) || (c >= 3 && !bent[n]);
  for (const Support &support : model.supports)
    for (unsigned int c = 0; c < 6; ++c)
      fixed[support.node][c] = fixed[support.node][c] || support.fixed[c];

  note_loss(losses.harmless, "trusses, which become very slender beams", model.members,
            [](const Member &m) { return m.element == "truss"; });
  note_loss(losses.harmful, "elements other than trusses and beams", model.members,
            [](const Member &m) { return m.element != "truss" && m.element != "beam"; });
  note_loss(losses.harmful, "the axes of columns that are almost plumb", model.members,
            [&](const Member &m) {
              const Triple &a = model.nodes[m.nodes[0]].position;
              const Triple &b = model.nodes[m.nodes[1]].position;
              const double lean = std::hypot(b[0] - a[0], b[1] - a[1]) / model.length(m);
              return m.element != "truss" && lean > plumb_elsewhere && lean < plumb_tolerance &&
                     a[1] != b[1];
            });
  note_loss(losses.harmful, "end releases", model.members,
            [](const Member &m) { return m.released != Member().released; });
  note_loss(losses.harmful, "springs", model.supports,
            [](const Support &s) { return s.springs != Support().springs; });
  note_loss(losses.harmful, "inclined supports", model.supports,
            [](const Support &s) { return s.angles != Triple{}; });
}

} // namespace gusset
