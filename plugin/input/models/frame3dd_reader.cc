#include "plugin/input/models/frame3dd.h"

#include "elements/model/validation.h"
#include "plugin/input/models/interning.h"
#include "plugin/input/text/input_limits.h"
#include "plugin/input/text/numbers.h"
#include "plugin/input/text/tokens.h"
#include "plugin/input/text/words.h"

#include <fmt/format.h>

#include <set>
#include <tuple>
#include <utility>

namespace gusset {
namespace {

Tokens tokens_of(const TextFile &text) {
  return {text, ",;\"", "#%?", 2};
}

/// Frame3DD takes its numbers as one stream, so that a lost one shifts all after it. Here a line
/// may hold several records, but only whole ones, so a shift is caught at the end of a line. A file
/// whose lines have been wrapped is read as a stream, which must then end exactly where it should.
class Frame3ddReader {
public:
  explicit Frame3ddReader(const TextFile &text)
      : text(text), tokens(tokens_of(text)), interning(model) {}

  /// Whether `read` has failed at a record that runs over a line's end.
  bool may_be_wrapped() const { return tokens.met_line_end(); }

  ModelFile read_as_stream() {
    tokens.read_as_stream();
    is_stream = true;
    return read();
  }

  ModelFile read() {
    file.path = text.name;
    file.format = "frame3dd";
    if (text.n_lines() > 0) {
      const std::string_view title =
          text.line(1).substr(0, text.line(1).find_last_not_of(" \t,;\"") + 1);
      model.title = title.substr(std::min(title.find_first_not_of(" \t\""), title.size()));
    }
    model.analysis.assumptions = Assumptions::as_given;
    model.analysis.shortened_joints = true;
    model.analysis.cubic_beams = true;
    model.analysis.rotary_inertia = true;
    model.analysis.polar_inertia = false;
    model.analysis.torsional_buckling = true;
    try {
      read_nodes();
      read_reactions();
      read_elements();
      const unsigned int n_cases = read_header();
      for (unsigned int c = 0; c < n_cases; ++c)
        read_load_case(c);
      read_modal_blocks();
    } catch (const InputError &error) {
      throw Frame3ddError(with_suspect(error), exit_code);
    }
    stress_modes_as_frame3dd(model);
    return std::move(file);
  }

private:
  /// Runs `read`, and gives a fault in it Frame3DD's exit code of that kind.
  template <typename Read>
  auto as(int code, const Read &read) {
    const int general = std::exchange(exit_code, code);
    auto value = read();
    exit_code = general;
    return value;
  }

  void require(bool holds, int code, const std::string &cause) {
    if (holds)
      return;
    exit_code = code;
    tokens.fail(cause);
  }

  void warn(const std::string &message) {
    file.warnings.push_back(tokens.here().describe(message));
  }

  /// Ends a single value or a list. If its line goes on, a number may have slipped from one such
  /// part into the next, which only the exact end of the file then rules out.
  void end_part() {
    if (tokens.line_goes_on() && !is_stream)
      shared_line = tokens.here().line;
  }

  bool may_have_shifted() const { return is_stream || shared_line; }

  InputError with_suspect(const InputError &error) const {
    if (!shared_line || *shared_line == tokens.here().line)
      return error;
    const std::string_view cause = error.what() + tokens.here().describe("").size();
    return {tokens.here(),
            fmt::format("{}; or line {} has a number too many or too few", cause, *shared_line)};
  }

  /// Runs `read`. If that fails, it takes back all that was read, and returns the error.
  template <typename Read>
  std::optional<InputError> attempt(const Read &read) {
    auto before = std::tuple(file, tokens, shared_line, exit_code);
    try {
      read();
      return std::nullopt;
    } catch (const InputError &error) {
      std::tie(file, tokens, shared_line, exit_code) = std::move(before);
      return error;
    }
  }

  std::int64_t single_integer(const std::string &what, std::int64_t least, std::int64_t most) {
    tokens.begin(what);
    const std::int64_t value = tokens.integer("", least, most);
    end_part();
    return value;
  }

  double single_number(const std::string &what) {
    tokens.begin(what);
    const double value = tokens.number("");
    end_part();
    return value;
  }

  unsigned int index(const char *field, std::size_t n, int code) {
    return as(code, [&] { return tokens.integer(field, 1, static_cast<std::int64_t>(n)); }) - 1;
  }

  /// Reads a count, and then that many records.
  template <typename Read>
  void read_records(const std::string &kind, const Read &read) {
    const std::int64_t n = single_integer("the number of " + kind, 0, input_limits::count);
    for (std::int64_t i = 1; i <= n; ++i) {
      tokens.begin(fmt::format("entry {} of the {} {}", i, n, kind));
      read();
    }
    end_part();
  }

  /// Reads records that are numbered from 1, in any order.
  template <typename Entry, typename Read>
  void read_numbered(const char *kind, ModelPart part, std::vector<Entry> &entries, int code,
                     const Read &read) {
    std::map<Id, std::pair<Entry, std::size_t>> found;
    const auto n = to_integer(tokens.peek()).value_or(0);
    read_records(fmt::format("{}s", kind), [&] {
      Entry entry;
      entry.id = index("the number", n, code) + 1;
      read(entry);
      require(found.try_emplace(entry.id, entry, tokens.here().line).second, code,
              fmt::format("{} {} is defined twice", kind, entry.id));
    });
    for (auto &[id, entry] : found) {
      entries.push_back(std::move(entry.first));
      file.note(part, entry.second);
    }
  }

  template <typename Entry>
  void add(ModelPart part, std::vector<Entry> &entries, const Entry &entry) {
    entries.push_back(entry);
    file.note(part, tokens.here().line);
  }

  template <typename Names, typename Values>
  void numbers(const Names &names, Values &values) {
    for (std::size_t i = 0; i < names.size(); ++i)
      values[i] = tokens.number(names[i]);
  }

  void read_nodes() {
    read_numbered("node", ModelPart::nodes, model.nodes, 41, [&](Node &node) {
      numbers(std::array{"x", "y", "z"}, node.position);
      node.radius = std::abs(tokens.number("the radius"));
    });
  }

  PerComponent<bool> flags(int code) {
    PerComponent<bool> set{};
    for (unsigned int c = 0; c < 6; ++c)
      set[c] = as(code, [&] {
                 return tokens.integer(fmt::format("the flag for {}", motion_names[c]), 0, 1);
               }) == 1;
    return set;
  }

  void read_reactions() {
    read_records("nodes with reactions", [&] {
      const unsigned int node = index("the node", model.nodes.size(), 81);
      add(ModelPart::supports, model.supports, {node, flags(82)});
    });
  }

  void read_elements() {
    read_numbered("frame element", ModelPart::members, model.members, 51, [&](Member &member) {
      member.element = "beam";
      member.nodes[0] = index("the first node", model.nodes.size(), 52);
      member.nodes[1] = index("the second node", model.nodes.size(), 52);
      std::array<double, 6> p{};
      numbers(std::array{"Ax", "Asy", "Asz", "Jx", "Iy", "Iz"}, p);
      Material material;
      material.E = tokens.number("E");
      material.G = tokens.number("G");
      member.roll = tokens.number("the roll angle");
      material.density = tokens.number("the density");

      const auto check = [&](bool holds, int code, const char *cause) {
        if (!holds)
          require(false, code, fmt::format("frame element {} {}", member.id, cause));
      };
      check(*std::min_element(p.begin(), p.end()) >= 0, 53, "has a negative section property");
      check(p[0] > 0, 54, "has no area");
      check(p[3] > 0, 56, "has no torsion constant");
      check(p[4] > 0 && p[5] > 0, 57, "has a second moment of zero");
      check(material.E > 0 && material.G > 0, 58, "needs positive moduli E and G");
      check(material.density >= 0, 59, "has a negative density");
      check(member.nodes[0] != member.nodes[1], 60,
            "has zero length: it starts and ends at one node");
      check(model.length(member) > 0, 61, "has zero length");
      interning.assign(member, material,
                       {p[0], p[1], p[2], p[3], p[4], p[5], 0, 0, 0, 0, 0, false});
      file.lines[ModelPart::sections].resize(model.sections.size(), tokens.here().line);
      file.lines[ModelPart::materials].resize(model.materials.size(), tokens.here().line);
    });
  }

  /// Older files have no zoom scale, so the line of gravity comes one line sooner. Where values
  /// share lines, that could not be told from a lost number.
  bool lacks_zoom() const {
    Tokens ahead = tokens;
    for (const std::size_t n_fields : {1, 1, 3}) {
      if (ahead.n_left() != n_fields)
        return false;
      ahead.skip_line();
    }
    return !may_have_shifted();
  }

  /// Returns the number of load cases.
  unsigned int read_header() {
    model.analysis.shear_deformation =
        as(71, [&] { return single_integer("the flag for shear deformation", 0, 1); }) == 1;
    file.note(ModelPart::settings, tokens.here().line);
    model.analysis.second_order =
        as(72, [&] { return single_integer("the flag for geometric stiffness", 0, 1); }) == 1;
    Frame3ddSettings &plots = file.frame3dd;
    plots.static_exaggeration = single_number("the exaggeration of static plots");
    require(plots.static_exaggeration >= 0, 73, "the exaggeration of static plots is negative");

    if (lacks_zoom())
      warn("no zoom scale follows, as in older files");
    else
      plots.zoom = single_number("the zoom scale");
    plots.increment = single_number("the increment for internal forces");
    plots.increment_line = tokens.here().line;
    require(plots.increment > 0 || plots.increment == -1, 74,
            "the increment for internal forces must be positive, or -1");
    return as(101, [&] {
      return single_integer("the number of static load cases", 1, input_limits::load_cases);
    });
  }

  void read_load_case(unsigned int c) {
    const std::string of_case = fmt::format(" in load case {}", c + 1);
    LoadCase load_case{std::to_string(c + 1)};
    tokens.begin("gravity" + of_case);
    numbers(std::array{"gX", "gY", "gZ"}, load_case.gravity);
    end_part();
    add(ModelPart::load_cases, model.load_cases, load_case);

    std::set<unsigned int> loaded;
    read_records("loaded nodes" + of_case, [&] {
      NodalLoad load{c, index("the node", model.nodes.size(), 121)};
      numbers(std::array{"Fx", "Fy", "Fz", "Mxx", "Myy", "Mzz"}, load.values);
      if (!loaded.insert(load.node).second)
        warn("this node is loaded twice; the loads add up, where Frame3DD keeps the last one");
      add(ModelPart::nodal_loads, model.nodal_loads, load);
    });
    read_records("uniform loads" + of_case, [&] {
      LineLoad load;
      load.load_case = c;
      load.member = index("the element", model.members.size(), 132);
      numbers(std::array{"Ux", "Uy", "Uz"}, load.at_start);
      load.at_end = load.at_start;
      add(ModelPart::line_loads, model.line_loads, load);
    });
    read_records("trapezoidal loads" + of_case, [&] { read_trapezoid(c); });
    read_records("interior point loads" + of_case, [&] {
      PointLoad load{c, index("the element", model.members.size(), 151)};
      numbers(std::array{"Px", "Py", "Pz"}, load.values);
      load.position = tokens.number("the position");
      require(load.position >= 0 && within(load.position, load.member), 152,
              "the position is outside the element");
      add(ModelPart::point_loads, model.point_loads, load);
    });
    read_records("temperature loads" + of_case, [&] { read_temperature(c); });
    read_records("prescribed displacements" + of_case, [&] {
      PrescribedDisplacement motion{c, index("the node", model.nodes.size(), 171)};
      numbers(std::array{"Dx", "Dy", "Dz", "Dxx", "Dyy", "Dzz"}, motion.values);
      add(ModelPart::prescribed, model.prescribed, motion);
    });
  }

  bool within(double position, unsigned int member) const {
    return position <= model.length(model.members[member]) * (1 + position_slack);
  }

  void read_trapezoid(unsigned int c) {
    const unsigned int member = index("the element", model.members.size(), 141);
    for (unsigned int axis = 0; axis < 3; ++axis) {
      // Each axis may have a line of its own.
      if (tokens.next_line() != tokens.here().line)
        tokens.allow_line_break();
      std::array<double, 4> v{};
      for (unsigned int i = 0; i < 4; ++i)
        v[i] = tokens.number(
            fmt::format("{} along local {}", std::array{"x1", "x2", "w1", "w2"}[i], "xyz"[axis]));
      require(v[0] >= 0, 142, "x1 is negative");
      require(v[0] <= v[1], 143, "x1 is greater than x2");
      require(within(v[1], member), 144, "x2 is beyond the end of the element");
      LineLoad load{c, member, false, v[0], v[1]};
      load.at_start[axis] = v[2];
      load.at_end[axis] = v[3];
      if (v[0] < v[1] && (v[2] != 0 || v[3] != 0))
        add(ModelPart::line_loads, model.line_loads, load);
    }
  }

  void read_temperature(unsigned int c) {
    ThermalLoad load;
    load.load_case = c;
    load.member = index("the element", model.members.size(), 161);
    load.expansion = tokens.number("alpha");
    std::array<double, 2> depths{};
    std::array<double, 4> faces{};
    numbers(std::array{"hy", "hz"}, depths);
    numbers(std::array{"Ty+", "Ty-", "Tz+", "Tz-"}, faces);
    load.temperature = (faces[0] + faces[1] + faces[2] + faces[3]) / 4;
    for (const std::size_t i : {0, 1}) {
      const double difference = faces[2 * i] - faces[2 * i + 1];
      require(depths[i] > 0 || (depths[i] == 0 && difference == 0), 162,
              "the depths hy and hz must be positive");
      load.gradient[i] = difference == 0 ? 0 : difference / depths[i];
    }
    add(ModelPart::thermal_loads, model.thermal_loads, load);
  }

  void read_modal_blocks() {
    if (tokens.at_end() && !is_stream)
      return;
    model.analysis.n_modes = single_integer("the number of modes", 0, input_limits::modes);
    if (model.analysis.n_modes > 0) {
      read_masses();
      read_animation_and_condensation();
      return;
    }

    // With no modes, Frame3DD reads the condensation next. It has no use for masses that stand
    // before or after that, but a frequency limit would want them.
    const std::int64_t method = to_integer(tokens.peek()).value_or(0);
    if (masses_follow()) {
      if (read_if_sound([&] { read_masses(); }))
        read_if_sound([&] { read_animation_and_condensation(); });
    } else if (method < 1 || method > 3)
      read_if_sound([&] { read_condensation_and_masses(); });
    else
      read_condensation_and_masses();
    model.analysis.unrestrained = false;
  }

  /// For the parts that Frame3DD does not read when no modes are asked for.
  template <typename Read>
  bool read_if_sound(const Read &read) {
    if (may_have_shifted()) {
      read();
      return true;
    }
    const std::optional<InputError> error = attempt(read);
    if (error)
      file.warnings.push_back(std::string(error->what()) +
                              "; as no modes are asked for, the rest is left out");
    return !error;
  }

  /// Masses start with a method, a flag and a tolerance. A condensation starts with a method, a
  /// count and a node.
  bool masses_follow() const {
    Tokens ahead = tokens;
    std::array<std::int64_t, 3> values{};
    for (std::int64_t &value : values) {
      if (ahead.at_end())
        return false;
      ahead.allow_line_break();
      value = to_integer(ahead.word("")).value_or(-1);
    }
    return (values[0] == 1 || values[0] == 2) &&
           (values[1] == 0 || (values[1] == 1 && values[2] < 1));
  }

  void read_masses() {
    Frame3ddSettings &plots = file.frame3dd;
    plots.modal_method = static_cast<int>(single_integer("the modal method", 1, 2));
    model.analysis.lumped_mass = single_integer("the flag for lumped mass", 0, 1) == 1;
    plots.modal_tolerance = single_number("the tolerance of mode shapes");
    plots.shift = single_number("the frequency shift");
    model.analysis.unrestrained = plots.shift != 0;
    plots.modal_exaggeration = single_number("the exaggeration of modal plots");
    read_records("nodes with extra inertia", [&] {
      NodalMass point{index("the node", model.nodes.size(), 86)};
      point.mass = tokens.number("the mass");
      numbers(std::array{"Ixx", "Iyy", "Izz"}, point.inertia);
      add(ModelPart::masses, model.masses, point);
    });
    read_records("elements with extra mass", [&] {
      Member &member = model.members[index("the element", model.members.size(), 87)];
      member.extra_mass += tokens.number("the mass");
    });
  }

  /// An entry of a list of modes, which may stand on any lines.
  unsigned int read_mode(std::size_t place, std::int64_t least, std::int64_t most) {
    tokens.allow_line_break();
    return tokens.integer(fmt::format("number {}", place + 1), least, most);
  }

  void read_animation_and_condensation() {
    if (model.analysis.n_modes == 0 && tokens.at_end())
      return;
    const std::int64_t n = single_integer("the number of modes to animate", 0, input_limits::modes);
    tokens.begin("the modes to animate");
    for (std::int64_t i = 0; i < n; ++i)
      file.frame3dd.animated_modes.push_back(read_mode(i, 1, input_limits::modes));
    end_part();

    const auto read_rest = [&] {
      if (n > 0 || may_have_shifted() || !tokens.at_end())
        file.frame3dd.pan = single_number("the pan rate");
      read_condensation(model.analysis.n_modes > 0 ? model.analysis.n_modes : input_limits::modes);
      read_end();
    };
    // People leave the list in place when they set its length to zero.
    if (n == 0 && !may_have_shifted() && tokens.n_left() > 1) {
      const auto past_list = [&] {
        tokens.skip_line();
        read_rest();
      };
      if (attempt(past_list) && attempt(read_rest))
        past_list();
    } else
      read_rest();
  }

  void read_condensation_and_masses() {
    read_condensation(0);
    if (masses_follow())
      read_masses();
    read_end();
  }

  /// Dynamic condensation may match the lowest `n_modes`.
  void read_condensation(unsigned int n_modes) {
    if (tokens.at_end())
      return;
    AnalysisSettings &settings = model.analysis;
    settings.condensation =
        static_cast<Condensation>(single_integer("the condensation method", 0, 3));
    std::size_t n_components = 0;
    if (!tokens.at_end() || settings.condensation != Condensation::none)
      read_records("condensed nodes", [&] {
        const unsigned int node = index("the node", model.nodes.size(), 91);
        add(ModelPart::retained, model.retained, {node, flags(40)});
        const PerComponent<bool> &kept = model.retained.back().components;
        n_components += std::count(kept.begin(), kept.end(), true);
      });
    tokens.begin("the modes to match");
    if (settings.condensation == Condensation::dynamic) {
      require(n_components <= n_modes, 94, "more components are condensed than there are modes");
      for (std::size_t i = 0; i < n_components; ++i)
        settings.matched_modes.push_back(as(92, [&] { return read_mode(i, 1, n_modes); }));
    } else
      read_optional_modes(n_components);
    if (model.retained.empty())
      settings.condensation = Condensation::none;
  }

  /// The other methods need no modes to match, but the method can be overridden. 0 is no mode.
  void read_optional_modes(std::size_t n) {
    std::vector<unsigned int> &modes = model.analysis.matched_modes;
    while (modes.size() < n &&
           (to_number(tokens.peek()) || is_stream || (shared_line && !modes.empty())))
      modes.push_back(as(92, [&] { return read_mode(modes.size(), 0, input_limits::modes); }));
    if (!modes.empty() && modes.size() < n)
      warn(fmt::format("only {} of the {} modes to match are given", modes.size(), n));
    const auto zero = std::find(modes.begin(), modes.end(), 0);
    if (std::any_of(zero, modes.end(), [](unsigned int mode) { return mode > 0; }))
      warn("the modes to match that follow a 0 are left out");
    modes.erase(zero, modes.end());
  }

  /// Frame3DD never looks past the condensation, so people leave more there than it needs.
  void read_end() {
    if (tokens.at_end())
      return;
    tokens.skip_line();
    if (may_have_shifted() || model.analysis.condensation == Condensation::dynamic)
      tokens.fail("expected the end of the file");
    warn("the input is complete, so the rest of the file is left out");
  }

  const TextFile &text;
  Tokens tokens;
  ModelFile file;
  Model &model = file.model;
  Interning interning;
  int exit_code = 40;
  bool is_stream = false;
  std::optional<std::size_t> shared_line; ///< The last one that held several parts
};

bool is_frame3dd(const TextFile &text) {
  const Tokens tokens = tokens_of(text);
  return !tokens.at_end() && to_integer(tokens.peek()).has_value();
}

const Registration<ModelFormat> frame3dd_reader_registration(
    "frame3dd", "Frame3DD's input, also as saved by a spreadsheet.",
    {{".3dd", ".frm", ".csv", ".txt"}, is_frame3dd, read_frame3dd, write_frame3dd});

} // namespace

ModelFile read_frame3dd(const TextFile &text) {
  Frame3ddReader by_lines(text);
  try {
    return by_lines.read();
  } catch (const Frame3ddError &error) {
    if (!by_lines.may_be_wrapped())
      throw;
    try {
      ModelFile file = Frame3ddReader(text).read_as_stream();
      file.warnings.push_back(std::string(error.what()) +
                              "; the file is read across its lines, as Frame3DD does, so make sure "
                              "that no number is lost");
      return file;
    } catch (const Frame3ddError &in_stream) {
      throw Frame3ddError(error, fmt::format("\nRead across its lines: {}", in_stream.what()));
    }
  }
}

} // namespace gusset
