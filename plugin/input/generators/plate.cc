#include "plugin/input/generators/generator.h"

#include "plugin/input/text/words.h"

namespace gusset {
namespace {

/// The grid analogy. A strip of width b has the plate's bending rigidity b D and the torsional
/// rigidity b H, with H = D1 + 2 Dxy, so that the grid obeys the plate's equation. It has half of
/// the strip's area, as the strips that cross it hold the rest.
class Plate : public Generator {
public:
  void declare(Subsection &options) override {
    options.add("length", "Along x.", sizes[0], tiny, huge);
    options.add("width", "Along y.", sizes[1], tiny, huge);
    options.add("thickness", "At the start.", thickness, tiny, huge);
    options.add("cells-x", "Cells along x.", cells[0], 2, 100000);
    options.add("cells-y", "Cells along y.", cells[1], 2, 100000);
    options.add(
        "edges",
        "At x = 0, y = 0, the far x and the far y: S simply supported, C clamped or F free.",
        edges);
    options.add("pressure", "Downward, as the case 'pressure'.", pressure, -huge, huge);
    options.add("compression-x", "Force per length of edge along x, in the case 'compression'.",
                compression[0], -huge, huge);
    options.add("compression-y", "Likewise along y.", compression[1], -huge, huge);
    declare_material(options);
    options.add(
        "Ey",
        "For an orthotropic plate: the modulus along y. E is then that along x, and nu is nu_xy.",
        modulus_y);
    options.add("G", "For an orthotropic plate: the shear modulus.", shear_modulus);
  }

  Model generate() const override {
    const std::string kinds = lower_case(edges);
    if (kinds.size() != 4 || kinds.find_first_not_of("scf") != std::string::npos)
      throw std::invalid_argument("the edges are four letters of S, C and F");
    if (modulus_y && !shear_modulus)
      throw std::invalid_argument("an orthotropic plate needs G");
    Model model =
        start_model("Plate as a grid of beams", false, 2. * (cells[0] + 1) * (cells[1] + 1));
    add_strips(model);

    for (unsigned int i = 0; i <= cells[0]; ++i)
      for (unsigned int j = 0; j <= cells[1]; ++j) {
        const unsigned int node =
            add_node(model, {sizes[0] * i / cells[0], sizes[1] * j / cells[1], 0});
        if (i > 0)
          add_rib(model, node - (cells[1] + 1), node, 0, j);
        if (j > 0)
          add_rib(model, node - 1, node, 1, i);
        add_support(model, node, {i, j}, kinds);
      }
    add_loads(model);
    return model;
  }

  std::vector<std::string> warnings() const override {
    if (poisson == 0 || lower_case(edges).find('f') == std::string::npos)
      return {};
    return {"a grid lacks Poisson's effect at a free edge, and can be much too stiff there; "
            "check the design with plate elements (see docs/plates.md)"};
  }

private:
  /// The width of the strip on grid line `line` of those that divide `axis`.
  double strip_width(unsigned int axis, unsigned int line) const {
    return sizes[axis] / cells[axis] / (line == 0 || line == cells[axis] ? 2 : 1);
  }

  /// A material for each direction, and for each an inner section and one for the edges.
  void add_strips(Model &model) const {
    const std::array moduli{material.E, modulus_y.value_or(material.E)};
    const double shear = shear_modulus.value_or(model.materials[0].G);
    const double confinement = 1 - poisson * poisson * moduli[1] / moduli[0];
    if (!(moduli[1] > 0 && shear > 0 && confinement > 0 &&
          poisson * moduli[1] / confinement + 2 * shear > 0))
      throw std::invalid_argument("no material has these elastic constants");
    const double per_width = std::pow(thickness, 3) / 12;
    const double twisting = (poisson * moduli[1] / confinement + 2 * shear) * per_width;

    model.materials.clear();
    for (const unsigned int axis : {0, 1}) {
      const std::string name = axis == 0 ? "x" : "y";
      model.materials.push_back({"along_" + name, moduli[axis], shear, material.density});
      const double length = sizes[axis] / cells[axis];
      for (const unsigned int line : {1, 0}) {
        const double width = strip_width(1 - axis, line);
        Section &section = model.sections.emplace_back();
        section.name = (line == 0 ? "edge_" : "strip_") + name;
        SectionProperties &p = section.given;
        p.A = width * thickness / 2;
        p.Iy = width * per_width / confinement;
        p.J = width * twisting / shear;
        p.Sy = width * thickness * thickness / 6;
        // In its own plane the grid resists shear by bending, as stiffly as the plate's half does.
        p.Iz = shear * thickness * width * length * length / (12 * moduli[axis]);
        p.Sz = thickness * width * length / 2;
        section.exponents = {3, 3, 1};
      }
    }
  }

  void add_rib(Model &model, unsigned int from, unsigned int to, unsigned int axis,
               unsigned int line) const {
    const bool on_edge = line == 0 || line == cells[1 - axis];
    Member &rib = add_member(model, from, to, "beam", 2 * axis + (on_edge ? 1 : 0));
    rib.material = axis;
    rib.width = strip_width(1 - axis, line);
  }

  void add_support(Model &model, unsigned int node, std::array<unsigned int, 2> place,
                   const std::string &kinds) const {
    Support support{node};
    for (unsigned int edge = 0; edge < 4; ++edge) {
      const unsigned int axis = edge % 2;
      if (place[axis] != (edge < 2 ? 0 : cells[axis]) || kinds[edge] == 'f')
        continue;
      // A held edge has no slope along itself, and a clamped one none across.
      support.fixed[2] = support.fixed[3 + axis] = true;
      support.fixed[4 - axis] = support.fixed[4 - axis] || kinds[edge] == 'c';
    }
    // Just enough to hold the plate in its plane, so that no support takes any compression.
    support.fixed[0] = node == 0;
    support.fixed[1] = place[1] == 0 && (place[0] == 0 || place[0] == cells[0]);
    if (support.fixed != PerComponent<bool>{})
      model.supports.push_back(support);
  }

  void add_loads(Model &model) const {
    const bool compressed = compression != std::array<double, 2>{};
    if (pressure != 0)
      model.load_cases.push_back({"pressure"});
    if (compressed)
      model.load_cases.push_back({"compression"});
    for (unsigned int node = 0; node < model.nodes.size(); ++node) {
      const std::array place{node / (cells[1] + 1), node % (cells[1] + 1)};
      const std::array widths{strip_width(0, place[0]), strip_width(1, place[1])};
      if (pressure != 0)
        model.nodal_loads.push_back({0, node, {0, 0, -pressure * widths[0] * widths[1]}});
      NodalLoad edge{static_cast<unsigned int>(model.load_cases.size() - 1), node};
      for (const unsigned int axis : {0, 1})
        edge.values[axis] = (place[axis] == 0             ? 1
                             : place[axis] == cells[axis] ? -1
                                                          : 0) *
                            compression[axis] * widths[1 - axis];
      if (edge.values != PerComponent<double>{})
        model.nodal_loads.push_back(edge);
    }
  }

  std::array<double, 2> sizes{1, 1};
  std::array<unsigned int, 2> cells{10, 10};
  double thickness = 0.01;
  std::string edges = "SSSS";
  double pressure = 0;
  std::array<double, 2> compression{};
  std::optional<double> modulus_y;
  std::optional<double> shear_modulus;
};

const Registration<GeneratorFactory>
    plate_registration("plate", "A thin rectangular plate as a grid of beams.",
                       make_generator<Plate>);

} // namespace
} // namespace gusset
