#include "plugin/input/meshes/curves.h"
#include "plugin/input/models/analysis_options.h"
#include "plugin/input/models/model_file.h"
#include "plugin/input/models/model_rows.h"
#include "plugin/input/models/similar_names.h"
#include "plugin/input/text/words.h"

#include <fmt/format.h>

#include <algorithm>
#include <ostream>

namespace gusset {
namespace {

constexpr std::int64_t format_version = 1;

/// Calls `visit(name, part, entries)` for each list of a model, each after those that it refers to.
template <typename AnyModel, typename Visit>
void for_each_table(AnyModel &model, const Visit &visit) {
  visit("materials", ModelPart::materials, model.materials);
  visit("sections", ModelPart::sections, model.sections);
  visit("nodes", ModelPart::nodes, model.nodes);
  visit("members", ModelPart::members, model.members);
  visit("supports", ModelPart::supports, model.supports);
  visit("rigid links", ModelPart::rigid_links, model.rigid_links);
  visit("diaphragms", ModelPart::diaphragms, model.diaphragms);
  visit("restraints", ModelPart::restraints, model.restraints);
  visit("masses", ModelPart::masses, model.masses);
  visit("retained", ModelPart::retained, model.retained);
  visit("load cases", ModelPart::load_cases, model.load_cases);
  visit("nodal loads", ModelPart::nodal_loads, model.nodal_loads);
  visit("line loads", ModelPart::line_loads, model.line_loads);
  visit("point loads", ModelPart::point_loads, model.point_loads);
  visit("area loads", ModelPart::area_loads, model.area_loads);
  visit("thermal loads", ModelPart::thermal_loads, model.thermal_loads);
  visit("prescribed displacements", ModelPart::prescribed, model.prescribed);
  visit("spectra", ModelPart::spectra, model.spectra);
  visit("spectrum loads", ModelPart::spectrum_loads, model.spectrum_loads);
  visit("mass sources", ModelPart::mass_sources, model.mass_sources);
  visit("combinations", ModelPart::combinations, model.combinations);
  visit("imperfections", ModelPart::imperfections, model.imperfections);
}

struct Setting {
  std::string key;
  std::string value;
};

void describe_setting(Row &row, Setting &setting) {
  row.text("setting", setting.key, Row::required);
  row.text("value", setting.value, Row::required);
}

class NativeReader {
public:
  explicit NativeReader(const TextFile &text)
      : text(text), tables(text), rows(file.model, &file.model) {}

  ModelFile read() {
    file.path = rows.path = text.name;
    model.title = tables.title;
    read_version();
    check_table_names();
    read_settings();
    read_dimension();
    std::size_t n_listed_cases = 0;
    for_each_table(model, [&](const char *name, ModelPart part, auto &entries) {
      using Entry = typename std::decay_t<decltype(entries)>::value_type;
      if (part == ModelPart::nodes)
        read_mesh();
      for_rows<Entry>(
          name, [&](Row &row, Entry &entry) { rows.describe(row, entry); },
          [&](Entry &entry, std::size_t line) { add(part, entries, std::move(entry), line); });
      if (part == ModelPart::load_cases)
        n_listed_cases = entries.size();
    });
    check_similar_names(file, n_listed_cases);
    join_curves(mesh, file);
    return std::move(file);
  }

private:
  template <typename Entry>
  void add(ModelPart part, std::vector<Entry> &entries, Entry entry, std::size_t line) {
    rows.remember(entries.emplace_back(std::move(entry)));
    file.note(part, line);
    file.lines[ModelPart::load_cases].resize(model.load_cases.size(), line);
  }

  /// Reads each row of the tables called `name` into a new entry, and hands that to `take`.
  template <typename Entry>
  void for_rows(const char *name, const std::function<void(Row &, Entry &)> &describe,
                const std::function<void(Entry &, std::size_t)> &take) {
    for (const Table &table : tables.tables) {
      if (table.name != name)
        continue;
      RowReader reader(tables, table, [&](Row &row) {
        Entry blank{};
        describe(row, blank);
      });
      for (const std::size_t line : table.row_lines)
        for (rows.repeat = 0, rows.n_repeats = 1; rows.repeat < rows.n_repeats; ++rows.repeat)
          try {
            reader.go_to(line);
            Entry entry{};
            describe(reader, entry);
            take(entry, line);
          } catch (const std::invalid_argument &error) {
            throw InputError(text.at(line), error.what());
          }
    }
  }

  void read_version() {
    for_rows<std::int64_t>(
        "format", [](Row &row, std::int64_t &version) { row.integer("version", version); },
        [](std::int64_t version, std::size_t) {
          if (version < 1 || version > format_version)
            throw std::invalid_argument(
                fmt::format("the file has format version {}, and this Gusset reads up to {}",
                            version, format_version));
        });
  }

  void check_table_names() const {
    std::vector<std::string> known{"format", "analysis", "mesh", "mesh groups"};
    for_each_table(model, [&](const char *name, ModelPart, auto &) { known.emplace_back(name); });
    for (const Table &table : tables.tables)
      if (std::find(known.begin(), known.end(), table.name) == known.end())
        throw InputError(text.at(table.name_line),
                         "unknown table " + in_quotes(table.name) + suggestion(table.name, known));
    for (const char *needed : {"nodes", "members"})
      if (!has_table(needed) && !has_table("mesh"))
        throw InputError(text.at(std::max<std::size_t>(1, text.n_lines())),
                         fmt::format("the file ends with no table [{}]", needed));
  }

  bool has_table(const char *name) const {
    return std::any_of(tables.tables.begin(), tables.tables.end(),
                       [&](const Table &table) { return table.name == name; });
  }

  void read_settings() {
    for_rows<Setting>("analysis", describe_setting, [&](const Setting &setting, std::size_t line) {
      file.note(ModelPart::settings, line);
      std::vector<std::string> keys;
      for (const AnalysisOption &option : analysis_options()) {
        if (same_word(setting.key, option.key()) || same_word(setting.key, option.name))
          return option.parse(setting.value, model.analysis);
        keys.push_back(option.key());
      }
      throw std::invalid_argument("unknown setting " + in_quotes(setting.key) +
                                  suggestion(setting.key, keys));
    });
    file.note(ModelPart::settings, std::max<std::size_t>(1, text.n_lines()));
  }

  void read_dimension() {
    model.planar = true;
    for (const Table &table : tables.tables)
      for (const std::string &column : table.columns)
        model.planar = model.planar && !(table.name == "nodes" && same_word(column, "z"));
  }

  struct MeshRow {
    std::string path;
    bool planar = false;
  };

  void read_mesh() {
    std::size_t mesh_line = 0;
    for_rows<MeshRow>(
        "mesh",
        [](Row &row, MeshRow &entry) {
          row.text("file", entry.path, Row::required);
          row.flag("planar", entry.planar);
        },
        [&](const MeshRow &entry, std::size_t line) {
          if (std::exchange(mesh_line, line) != 0)
            throw std::invalid_argument("a model has one mesh at most");
          const std::string path = path_beside(text.name, entry.path);
          mesh = read_line_mesh(path, read_bytes(path));
          model.planar = entry.planar;
        });
    for (const LineMesh::Point &point : mesh.nodes)
      add(ModelPart::nodes, model.nodes, Node{point.id, point.position}, mesh_line);
    rows.node_sets = mesh.node_sets;
    rows.member_sets = mesh.line_sets;
    SimilarNames names;
    for (const auto &set : mesh.node_sets)
      if (const std::string slip = names.add(set.first); !slip.empty())
        file.warnings.push_back(text.at(mesh_line).describe("the mesh's groups " + slip));
    add_mesh_members(mesh_line);
  }

  void add_mesh_members(std::size_t mesh_line) {
    using Group = std::pair<std::string, Member>;
    std::vector<std::pair<Member, std::size_t>> members(mesh.lines.size());
    for_rows<Group>(
        "mesh groups",
        [&](Row &row, Group &group) {
          row.text("name", group.first, Row::required);
          group.second.group = group.first;
          rows.describe_kind(row, group.second);
        },
        [&](Group &group, std::size_t line) {
          const auto set = mesh.line_sets.find(group.first);
          std::vector<std::string> names;
          for (const auto &entry : mesh.line_sets)
            names.push_back(entry.first);
          if (set == mesh.line_sets.end())
            throw std::invalid_argument("the mesh has no group of lines " + in_quotes(group.first) +
                                        suggestion(group.first, names));
          if (group.second.group == "each")
            group.second.group.clear();
          for (const unsigned int i : set->second) {
            group.second.nodes = mesh.ends(i, group.first);
            if (std::exchange(members[i], {group.second, line}).second != 0)
              throw std::invalid_argument(
                  fmt::format("line {} of the mesh is in two of these groups", mesh.lines[i].id));
          }
        });
    for (std::size_t i = 0; i < members.size(); ++i) {
      auto &[member, line] = members[i];
      if (line == 0)
        throw InputError(text.at(mesh_line),
                         fmt::format("line {} of the mesh is in no group that [mesh groups] lists",
                                     mesh.lines[i].id));
      member.id = mesh.lines[i].id;
      add(ModelPart::members, model.members, member, line);
    }
  }

  const TextFile &text;
  const TableFile tables;
  ModelFile file;
  Model &model = file.model;
  ModelRows rows;
  LineMesh mesh;
};

Losses write(const ModelFile &file, std::ostream &out) {
  const Model &model = file.model;
  // A title that would read as a table's name, or lose an end, is kept as a comment.
  if (!model.title.empty())
    out << (model.title.find_first_of("[#") == std::string::npos ? "" : "# ")
        << printable(model.title) << "\n\n";
  out << "[format]\nversion\n" << format_version << '\n';

  std::vector<Setting> settings;
  for (const AnalysisOption &option : analysis_options())
    if (option.show(model.analysis) != option.show({}))
      settings.push_back({option.key(), option.show(model.analysis)});
  settings.emplace_back();
  write_table(out, "analysis", settings.size() - 1,
              [&](Row &row, std::size_t i) { describe_setting(row, settings[i]); });

  ModelRows rows(model);
  rows.path = file.path;
  for_each_table(model, [&](const char *name, ModelPart, const auto &entries) {
    write_table(out, name, entries.size(), [&](Row &row, std::size_t i) {
      auto entry = i < entries.size() ? entries[i] : std::decay_t<decltype(entries[0])>();
      rows.describe(row, entry);
    });
  });
  return {};
}

bool has_tables(const TextFile &text) {
  for (std::size_t n = 1; n <= text.n_lines(); ++n) {
    const std::string_view line = text.line(n);
    const std::size_t first = line.find_first_not_of(" \t,;\"");
    for (const std::string_view name : {"[nodes]", "[members]", "[materials]"})
      if (first != std::string_view::npos && same_word(line.substr(first, name.size()), name))
        return true;
  }
  return false;
}

const Registration<ModelFormat>
    native_registration("model", "Gusset's own named tables.",
                        {{".model", ".csv", ".txt"},
                         has_tables,
                         [](const TextFile &text) { return NativeReader(text).read(); },
                         write});

} // namespace
} // namespace gusset
