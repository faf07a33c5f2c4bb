#include "plugin/input/models/frame3dd.h"

#include "elements/model/plain_loads.h"
#include "elements/structure/axes.h"
#include "plugin/input/models/rigid_frame.h"
#include "plugin/input/text/words.h"

#include <fmt/ostream.h>

#include <numeric>

namespace gusset {
namespace {

/// Writes the count of some records with a comment, and then the records.
void write_records(std::ostream &out, const char *kind, const char *columns,
                   const std::vector<std::string> &records) {
  fmt::print(out, "\n{}\t# number of {}\n", records.size(), kind);
  if (!records.empty())
    fmt::print(out, "# {}\n{}\n", columns, fmt::join(records, "\n"));
}

template <typename Values>
std::string record(std::size_t index, const Values &values) {
  return fmt::format("{}\t{}", index + 1, fmt::join(values, "\t"));
}

template <typename Values>
std::vector<std::string> records(const std::map<unsigned int, Values> &by_index) {
  std::vector<std::string> lines;
  lines.reserve(by_index.size());
  for (const auto &[index, values] : by_index)
    lines.push_back(record(index, values));
  return lines;
}

std::string flag_record(std::size_t node, const PerComponent<bool> &flags) {
  return fmt::format("{}\t{:d}", node + 1, fmt::join(flags, " "));
}

/// One load case or combination. Frame3DD takes one load of most kinds at a place, so they are
/// summed.
class CaseWriter {
public:
  CaseWriter(const Model &model, std::vector<double> factors)
      : model(model), factors(std::move(factors)) {}

  void write(std::ostream &out) {
    Triple gravity{};
    for (std::size_t c = 0; c < factors.size(); ++c)
      for (unsigned int i = 0; i < 3; ++i)
        gravity[i] += factors[c] * model.load_cases[c].gravity[i];
    fmt::print(out, "{}\t# gravity along X, Y and Z\n", fmt::join(gravity, " "));
    write_records(out, "loaded nodes", "node Fx Fy Fz Mxx Myy Mzz", at_nodes(model.nodal_loads));
    write_line_loads(out);

    std::vector<std::string> points;
    for (const PointLoad &load : model.point_loads)
      if (factors[load.load_case] != 0)
        points.push_back(fmt::format("{}\t{}", record(load.member, local(load, load.values.data())),
                                     inside(load.member, load.position)));
    write_records(out, "interior point loads", "element Px Py Pz x", points);
    write_records(out, "temperature loads", "element alpha hy hz Ty+ Ty- Tz+ Tz-", temperatures());
    write_records(out, "prescribed displacements", "node Dx Dy Dz Dxx Dyy Dzz",
                  at_nodes(model.prescribed));
  }

private:
  template <typename Load>
  std::vector<std::string> at_nodes(const std::vector<Load> &loads) const {
    std::map<unsigned int, PerComponent<double>> sums;
    for (const Load &load : loads)
      for (unsigned int c = 0; c < 6 && factors[load.load_case] != 0; ++c)
        sums[load.node][c] += factors[load.load_case] * load.values[c];
    return records(sums);
  }

  template <typename Load>
  Triple local(const Load &load, const double *values) const {
    Eigen::Vector3d force = factors[load.load_case] * Eigen::Vector3d(values);
    if (load.global_axes)
      force = member_axes(model, model.members[load.member]) * force;
    return {force[0], force[1], force[2]};
  }

  /// Frame3DD reads positions in single precision, and refuses one that rounds to past the end.
  double inside(unsigned int member, double position) const {
    const double length = model.length(model.members[member]);
    return static_cast<float>(position) <= length * (1 - 1e-7) ? position : length * (1 - 2e-7);
  }

  void write_line_loads(std::ostream &out) const {
    std::map<unsigned int, Triple> uniform;
    std::vector<std::string> trapezoids;
    for (const LineLoad &load : model.line_loads) {
      if (factors[load.load_case] == 0)
        continue;
      const Triple first = local(load, load.at_start.data());
      const Triple last = local(load, load.at_end.data());
      const bool is_uniform = first == last && load.start == 0 && !load.end;
      const double end =
          inside(load.member, load.end.value_or(model.length(model.members[load.member])));
      std::string text = std::to_string(load.member + 1);
      for (unsigned int i = 0; i < 3; ++i)
        if (is_uniform)
          uniform[load.member][i] += first[i];
        else
          text += fmt::format("{}\t{}\t{}\t{}\t{}", i > 0 ? "\n" : "", load.start, end, first[i],
                              last[i]);
      if (!is_uniform)
        trapezoids.push_back(text);
    }
    write_records(out, "uniform loads", "element Ux Uy Uz", records(uniform));
    write_records(out, "trapezoidal loads", "element x1 x2 w1 w2, along local x, y and z",
                  trapezoids);
  }

  /// Over a unit depth. A prestress is the heating that gives the same strain.
  std::vector<std::string> temperatures() const {
    std::map<unsigned int, std::array<double, 7>> sums;
    for (const ThermalLoad &load : model.thermal_loads) {
      const double factor = factors[load.load_case];
      if (factor == 0)
        continue;
      const double alpha =
          load.expansion.value_or(model.materials[model.members[load.member].material].expansion);
      auto &sum = sums.try_emplace(load.member, std::array<double, 7>{alpha != 0 ? alpha : 1, 1, 1})
                      .first->second;
      for (unsigned int face = 0; face < 4; ++face) {
        const double warming =
            load.temperature + (face % 2 == 0 ? 0.5 : -0.5) * load.gradient[face / 2];
        sum[3 + face] += factor * (alpha / sum[0] * warming + load.strain / sum[0]);
      }
    }
    return records(sums);
  }

  const Model &model;
  std::vector<double> factors;
};

void write_frame(const Model &model, const RigidFrame &frame, std::ostream &out) {
  std::vector<std::string> nodes;
  std::vector<std::string> reactions;
  for (std::size_t n = 0; n < model.nodes.size(); ++n) {
    nodes.push_back(
        fmt::format("{}\t{}", record(n, model.nodes[n].position), model.nodes[n].radius));
    if (frame.fixed[n] != PerComponent<bool>{})
      reactions.push_back(flag_record(n, frame.fixed[n]));
  }
  write_records(out, "nodes", "node x y z radius", nodes);
  write_records(out, "nodes with reactions", "node x y z xx yy zz; 1 is fixed", reactions);

  std::vector<std::string> elements;
  for (std::size_t m = 0; m < model.members.size(); ++m) {
    const Member &member = model.members[m];
    const Material &material = model.materials[member.material];
    const SectionProperties &p = frame.sections[m];
    // Frame3DD refuses a density of zero.
    const double density = material.density > 0 ? material.density : 1e-30;
    elements.push_back(record(
        m, std::array<double, 12>{member.nodes[0] + 1., member.nodes[1] + 1., p.A.value,
                                  p.Asy.value, p.Asz.value, p.J.value, p.Iy.value, p.Iz.value,
                                  material.E, frame.shear_moduli[m], member.roll, density}));
  }
  write_records(out, "frame elements", "element n1 n2 Ax Asy Asz Jx Iy Iz E G roll density",
                elements);
}

void write_masses(const ModelFile &file, std::ostream &out) {
  const Model &model = file.model;
  const AnalysisSettings &settings = model.analysis;
  const Frame3ddSettings &plots = file.frame3dd;
  const double shift = !settings.unrestrained ? 0 : plots.shift != 0 ? plots.shift : 1;
  fmt::print(out,
             "\n{}\t# modal method\n{:d}\t# 1: lumped mass\n{}\t# tolerance "
             "of mode shapes\n"
             "{}\t# frequency shift\n{}\t# exaggeration of modal plots\n",
             plots.modal_method, settings.lumped_mass, plots.modal_tolerance, shift,
             plots.modal_exaggeration);

  std::map<unsigned int, std::array<double, 4>> at_nodes;
  for (const NodalMass &point : model.masses)
    for (unsigned int i = 0; i < 4; ++i)
      at_nodes[point.node][i] += i == 0 ? point.mass : point.inertia[i - 1];
  write_records(out, "nodes with extra inertia", "node mass Ixx Iyy Izz", records(at_nodes));
  std::vector<std::string> carried;
  for (std::size_t m = 0; m < model.members.size(); ++m)
    if (model.members[m].extra_mass > 0)
      carried.push_back(record(m, std::array{model.members[m].extra_mass}));
  write_records(out, "elements with extra mass", "element mass", carried);
}

/// One for each retained component. Frame3DD's second method is Guyan's where the first is 0.
std::vector<unsigned int> modes_to_match(const Model &model) {
  std::size_t n = 0;
  for (const RetainedNode &node : model.retained)
    n += std::count(node.components.begin(), node.components.end(), true);
  std::vector<unsigned int> modes = model.analysis.matched_modes;
  const bool lowest = modes.empty() && model.analysis.condensation != Condensation::guyan;
  modes.resize(n);
  if (lowest)
    std::iota(modes.begin(), modes.end(), 1);
  return modes;
}

void write_condensation(const Model &model, std::ostream &out) {
  fmt::print(out, "\n{}\t# condensation: 0 none, 1 static, 2 Guyan, 3 dynamic\n",
             static_cast<int>(model.analysis.condensation));
  std::vector<std::string> retained;
  for (const RetainedNode &node : model.retained)
    retained.push_back(flag_record(node.node, node.components));
  write_records(out, "condensed nodes", "node x y z xx yy zz; 1 is kept", retained);
  if (!retained.empty())
    fmt::print(out, "{}\t# modes to match\n", fmt::join(modes_to_match(model), " "));
}

void write_modal_blocks(const ModelFile &file, std::ostream &out) {
  const Model &model = file.model;
  unsigned int n_modes = model.analysis.n_modes;
  if (model.analysis.condensation == Condensation::dynamic)
    for (const unsigned int mode : modes_to_match(model))
      n_modes = std::max(n_modes, mode);
  fmt::print(out, "\n{}\t# number of modes\n", n_modes);
  if (n_modes == 0) {
    // Frame3DD then reads the condensation and no further, so the masses can be kept after it.
    write_condensation(model, out);
    write_masses(file, out);
    return;
  }
  write_masses(file, out);
  const Frame3ddSettings &plots = file.frame3dd;
  fmt::print(out, "\n{}\t# number of modes to animate\n{}\n{}\t# pan rate\n",
             plots.animated_modes.size(), fmt::join(plots.animated_modes, " "), plots.pan);
  if (!model.retained.empty())
    write_condensation(model, out);
}

void note_frame3dd_losses(const Model &model, Losses &losses) {
  losses.note_labels(model);
  const AnalysisSettings &settings = model.analysis;
  const auto note = [](std::vector<std::string> &list, bool lost, const char *what) {
    if (lost)
      list.emplace_back(what);
  };
  note(losses.harmless, !model.combinations.empty(), "combinations, which become load cases");
  note(losses.harmless, settings.second_order && !settings.cubic_beams,
       "exact beam-columns, which become cubics");
  note(losses.harmless, !model.restraints.empty(), "restraints, which only design codes read");
  note(losses.harmless, settings.n_buckling_modes > 0, "the request for buckling modes");
  note_loss(losses.harmful, "moments inside a span", model.point_loads, [](const PointLoad &l) {
    return l.values[3] != 0 || l.values[4] != 0 || l.values[5] != 0;
  });
  note_loss(losses.harmful, "rigid offsets at joints, which become shortened beams", model.nodes,
            [&](const Node &node) { return node.radius > 0 && !settings.shortened_joints; });
  const bool trusses = std::any_of(model.members.begin(), model.members.end(),
                                   [](const Member &member) { return member.element == "truss"; });
  const bool weighed =
      std::any_of(model.load_cases.begin(), model.load_cases.end(),
                  [](const LoadCase &load_case) { return load_case.gravity != Triple{}; });
  note(losses.harmful, trusses && (weighed || settings.second_order || settings.n_modes > 0),
       "the self-weight, mass and geometric stiffness of trusses, which become those of beams");
  note(losses.harmful, settings.subdivisions > 1, "subdivisions");
  Model stressed;
  stressed.load_cases = model.load_cases;
  stressed.analysis = settings;
  stress_modes_as_frame3dd(stressed);
  note(losses.harmful,
       settings.n_modes > 0 && (!settings.rotary_inertia || settings.polar_inertia ||
                                settings.stressed_by != stressed.analysis.stressed_by),
       "other modal settings than Frame3DD's own");
}

} // namespace

Losses write_frame3dd(const ModelFile &file, std::ostream &out) {
  const std::shared_ptr<const Model> plain = with_plain_loads(borrowed(file.model));
  const Model &model = *plain;
  Losses losses;
  out << (model.title.empty() ? "Written by Gusset" : printable(model.title)) << '\n';
  write_frame(model, RigidFrame(model, losses), out);

  const std::vector<std::string> names = model.case_names();
  const std::size_t n_cases = std::max<std::size_t>(1, names.size());
  fmt::print(out,
             "\n{:d}\t# 1: shear deformation\n{:d}\t# 1: geometric stiffness\n{}\t# exaggeration "
             "of static plots\n"
             "{}\t# zoom scale\n{}\t# increment for internal forces; -1 for none\n\n{}\t# number "
             "of static load cases\n",
             model.analysis.shear_deformation, model.analysis.second_order,
             file.frame3dd.static_exaggeration, file.frame3dd.zoom, file.frame3dd.increment,
             n_cases);
  for (std::size_t c = 0; c < n_cases; ++c) {
    fmt::print(out, "\n# Load case {}\n", c < names.size() ? printable(names[c]) : "1");
    CaseWriter(model, c < names.size() ? model.case_factors(names[c]) : std::vector<double>())
        .write(out);
  }
  write_modal_blocks(file, out);
  note_frame3dd_losses(model, losses);
  return losses;
}

} // namespace gusset
