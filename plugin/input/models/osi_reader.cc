#include "plugin/input/models/osi.h"

#include "plugin/input/models/interning.h"
#include "plugin/input/text/tokens.h"

#include <fmt/format.h>

namespace gusset {
namespace {

/// The three forms are told apart by the number of fields on the first node's line.
class OsiReader {
public:
  explicit OsiReader(const TextFile &text) : tokens(text, ",;", "%#"), interning(model) {
    file.path = text.name;
    file.format = "osi";
  }

  ModelFile read() {
    tokens.begin("the first line");
    const unsigned int n_members = tokens.count("the number of members");
    const unsigned int n_nodes = tokens.count("the number of nodes");
    const unsigned int third = tokens.count("the number of supports or degrees of freedom");
    tokens.end();
    file.note(ModelPart::settings, tokens.here().line);
    model.load_cases.push_back({"1"});
    file.note(ModelPart::load_cases, tokens.here().line);

    n_fields = tokens.n_left();
    model.planar = n_fields < 9;
    if (model.planar && third > n_nodes)
      tokens.fail("there are more supports than nodes");
    for (unsigned int n = 0; n < n_nodes; ++n)
      read_node(n, model.planar && n >= n_nodes - third);
    for (unsigned int m = 0; m < n_members; ++m)
      read_member(m);
    if (!model.planar)
      read_flags(third);
    if (!tokens.at_end()) {
      tokens.skip_line();
      tokens.fail("expected the end of the file; is the number of members right?");
    }
    if (in_radians)
      for (Member &member : model.members)
        member.roll *= 180 / pi;
    return std::move(file);
  }

private:
  void read_node(unsigned int n, bool is_support) {
    tokens.begin(fmt::format("node {}", n + 1));
    Node &node = model.nodes.emplace_back(Node{n + 1});
    for (unsigned int i = 0; i < (model.planar ? 2U : 3U); ++i)
      node.position[i] = tokens.number(std::array{"x", "y", "z"}[i]);
    NodalLoad load{0, n};
    for (unsigned int c = 0; c < 6; ++c)
      if (!model.planar || c < 2 || (c == 5 && n_fields > 4))
        load.values[c] = tokens.number(action_names[c]);
    if (n_fields > 9 && tokens.number("the tenth number") != 0)
      tokens.fail("the tenth number of a node has no known meaning, so it must be 0");
    tokens.end();

    const std::size_t line = tokens.here().line;
    file.note(ModelPart::nodes, line);
    if (load.values != PerComponent<double>{}) {
      model.nodal_loads.push_back(load);
      file.note(ModelPart::nodal_loads, line);
    }
    if (is_support) {
      model.supports.push_back({n, {true, true, false, false, false, n_fields > 4}});
      file.note(ModelPart::supports, line);
    }
  }

  void read_member(unsigned int m) {
    tokens.begin(fmt::format("member {}", m + 1));
    Member &member = model.members.emplace_back(Member{m + 1});
    const auto n_nodes = static_cast<std::int64_t>(model.nodes.size());
    member.nodes[0] = tokens.integer("the negative node", 1, n_nodes) - 1;
    member.nodes[1] = tokens.integer("the positive node", 1, n_nodes) - 1;
    member.element = n_fields > 4 ? "beam" : "truss";
    SectionProperties section;
    Material material;
    section.A = tokens.number("the area");
    if (!model.planar) {
      section.J = tokens.number("the torsion constant");
      section.Iy = tokens.number("Iy");
    }
    if (n_fields > 4)
      section.Iz = tokens.number(model.planar ? "I" : "Iz");
    material.E = tokens.number("E");
    if (!model.planar) {
      material.G = tokens.number("G");
      read_angles(member);
    }
    tokens.end();
    interning.assign(member, material, section);
    file.note(ModelPart::members, tokens.here().line);
    file.lines[ModelPart::sections].resize(model.sections.size(), tokens.here().line);
    file.lines[ModelPart::materials].resize(model.materials.size(), tokens.here().line);
  }

  /// Two of the angles repeat the member's direction, which shows their unit.
  void read_angles(Member &member) {
    member.roll = tokens.number("the angle about x");
    const Triple direction = osi_angles(model, member);
    for (const unsigned int i : {1, 2}) {
      const double given = tokens.number(i == 1 ? "the angle about y" : "the angle about z");
      const double radians = std::abs(direction[i]) * pi / 180;
      in_radians = in_radians || (radians > 0.1 && std::abs(std::abs(given) - radians) < 0.01);
    }
  }

  void read_flags(unsigned int n_declared) {
    unsigned int n_free = 0;
    for (unsigned int n = 0; n < model.nodes.size(); ++n) {
      tokens.begin(fmt::format("the flags of node {}", n + 1));
      Support support{n};
      for (unsigned int c = 0; c < 6; ++c) {
        support.fixed[c] = tokens.integer(motion_names[c], 0, 1) == 1;
        n_free += support.fixed[c] ? 0 : 1;
      }
      tokens.end();
      if (support.fixed != PerComponent<bool>{}) {
        model.supports.push_back(support);
        file.note(ModelPart::supports, tokens.here().line);
      }
    }
    if (n_declared != n_free && n_declared != 6 * model.nodes.size())
      file.warnings.push_back(
          file.locate(ModelPart::settings, 0)
              .describe(fmt::format("{} degrees of freedom are declared, but the flags leave {}",
                                    n_declared, n_free)));
  }

  Tokens tokens;
  ModelFile file;
  Model &model = file.model;
  Interning interning;
  std::size_t n_fields = 0;
  bool in_radians = false;
};

const Registration<ModelFormat> osi_reader_registration(
    "osi", "The planar truss, planar frame and space frame forms of MacBain's thesis.",
    {{".osi"},
     [](const TextFile &) { return false; },
     [](const TextFile &text) { return OsiReader(text).read(); },
     write_osi});

} // namespace
} // namespace gusset
