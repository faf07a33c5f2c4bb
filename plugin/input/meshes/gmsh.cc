#include "plugin/input/meshes/builder.h"
#include "plugin/input/meshes/readers.h"
#include "plugin/input/meshes/scanner.h"
#include "plugin/input/text/encoding.h"
#include "plugin/input/text/input_limits.h"
#include "plugin/input/text/numbers.h"
#include "plugin/input/text/words.h"

#include <fmt/format.h>

#include <algorithm>

namespace gusset {
namespace {

constexpr NumberType gmsh_int{NumberType::whole, 4};
constexpr NumberType real_type{NumberType::real, 8};

/// Sections refer to each other and come in any order, so the mesh is built when all are read.
class GmshReader {
public:
  GmshReader(const std::string &name, std::string_view bytes) : in({name, 1}, bytes) {}

  LineMesh read() {
    while (!in.peek().empty()) {
      const std::string section(in.word("a section"));
      if (section[0] != '$') {
        in.rest_of_line();
        continue;
      }
      if (!read_section(section)) {
        if (!in.skip_past("$End" + section.substr(1)))
          in.fail(fmt::format("the section {} has no end", in_quotes(section)));
      } else if (lower_case(in.word("the end of " + section).substr(0, 4)) != "$end")
        in.fail(fmt::format("expected the end of {}", section));
    }
    check_partitions();
    return build();
  }

private:
  using Key = std::pair<std::int64_t, std::int64_t>; ///< A dimension and a tag

  struct Element {
    std::int64_t id;
    Key entity;
    std::int64_t group; ///< 0 for none. In format 4.1 the entity has the groups.
    std::array<std::int64_t, 2> nodes;
    std::size_t line;
  };

  bool read_section(const std::string &section) {
    if (section == "$MeshFormat")
      read_format();
    else if (section == "$PhysicalNames")
      read_names();
    else if (section == "$Entities" || section == "$PartitionedEntities")
      read_entities(section != "$Entities");
    else if (section == "$NOD" || section == "$ParametricNodes")
      read_node_list(section != "$NOD");
    else if (section == "$ELM")
      read_elements_1();
    else if (section != "$Nodes" && section != "$Elements")
      return false;
    else if (version == 1)
      in.fail(section + " comes before $MeshFormat");
    else if (section == "$Nodes")
      version == 2 ? read_node_list(false) : read_node_blocks();
    else
      version == 2 ? read_elements_2() : read_element_blocks();
    return true;
  }

  std::int64_t tag(std::string_view field) { return in.integer(gmsh_int, field, -Scanner::any); }
  std::int64_t dimension() { return in.integer(gmsh_int, "a dimension", 0, 3); }
  std::int64_t id(std::string_view field) { return in.integer(size_type, field); }
  std::int64_t count(std::string_view field) {
    return in.integer(size_type, field, 0, 4 * input_limits::count);
  }

  void read_format() {
    const std::string_view written = in.word("the version");
    const double number = to_number(written).value_or(0);
    if (number != 4.1 && (number < 2 || number > 2.2))
      in.fail("Gusset reads Gmsh's formats 1, 2.2 and 4.1, and this is " + in_quotes(written));
    version = static_cast<int>(number);
    if (in.integer("the file type", 0, 1) == 0) {
      in.rest_of_line();
      return;
    }
    const std::size_t size = in.count("the size of a number");
    if (size != 8 && (size != 4 || version == 2))
      in.fail(fmt::format("Gusset reads no binary mesh with numbers of {} bytes", size));
    size_type = version == 2 ? gmsh_int : NumberType{NumberType::natural, size};
    in.encoding = Scanner::little_endian;
    in.begin_data();
    const std::int64_t one = tag("the mark of the byte order");
    if (one != 1 && one != 1 << 24)
      in.fail("the mark of the byte order is damaged; was the file copied as text?");
    in.encoding = one == 1 ? Scanner::little_endian : Scanner::big_endian;
  }

  void read_names() {
    for (std::size_t n = in.count("the count of names"); n > 0; --n) {
      const Key key{in.integer("a dimension", 0, 3), in.integer("a tag")};
      const std::string_view line = in.rest_of_line();
      const std::size_t open = line.find('"');
      if (open == line.rfind('"'))
        in.fail("expected a name in quotes");
      names[key] =
          plain_text(in.here().file, printable(line.substr(open + 1, line.rfind('"') - open - 1)));
    }
  }

  std::vector<std::int64_t> tags(std::string_view field) {
    std::vector<std::int64_t> list;
    for (std::int64_t n = count("a count of tags"); n > 0; --n)
      list.push_back(tag(field));
    return list;
  }

  void read_entities(bool partitioned) {
    in.begin_data();
    if (partitioned) {
      count("the count of partitions");
      in.skip(gmsh_int, 2 * count("the count of ghosts"), "a ghost entity");
    }
    const std::array counts{count("a count"), count("a count"), count("a count"), count("a count")};
    for (std::int64_t own = 0; own < 4; ++own)
      for (std::int64_t n = counts[own]; n > 0; --n) {
        const Key key{own, tag("a tag")};
        const std::int64_t parent = partitioned ? read_parent(own) : own;
        in.skip(real_type, own == 0 ? 3 : 6, "a coordinate");
        entity_groups[key] = tags("a group");
        // A point where partitions meet bears the tags of its curve, which are no groups of points.
        if (parent != own)
          entity_groups[key].clear();
        if (own > 0)
          tags("a bound");
      }
  }

  /// Returns the dimension of the entity that this one was cut from.
  std::int64_t read_parent(std::int64_t own) {
    const std::int64_t parent = dimension();
    tag("a parent");
    for (const std::int64_t partition : tags("a partition"))
      if (own > 0)
        held_partitions.insert(partition);
      else if (parent > 0)
        adjoining_partitions.emplace(partition, in.here());
    return parent;
  }

  void check_partitions() const {
    for (const auto &[partition, place] : adjoining_partitions)
      if (held_partitions.count(partition) == 0)
        throw InputError(place, fmt::format("the mesh goes on in partition {}, which this file "
                                            "lacks; save all partitions in one file",
                                            partition));
  }

  void read_node(std::int64_t node) {
    if (!builder.add_node(node, {in.number(real_type, "x"), in.number(real_type, "y"),
                                 in.number(real_type, "z")}))
      in.fail(fmt::format("node {} is defined twice", node));
  }

  void read_node_list(bool parametric) {
    std::size_t n = in.count("the count of nodes");
    for (in.begin_data(); n > 0; --n) {
      read_node(id("a node's number"));
      if (!parametric)
        continue;
      // Only nodes on curves and surfaces have parameters here.
      const std::int64_t n_parameters = dimension() % 3;
      tag("an entity");
      in.skip(real_type, n_parameters, "a parameter");
    }
  }

  std::int64_t count_blocks() {
    in.begin_data();
    const std::int64_t n_blocks = count("the count of blocks");
    for (int i = 0; i < 3; ++i)
      id("a count or a tag");
    return n_blocks;
  }

  void read_node_blocks() {
    for (std::int64_t block = count_blocks(); block > 0; --block) {
      const Key entity{dimension(), tag("an entity")};
      const std::int64_t parametric = in.integer(gmsh_int, "the parametric flag", 0, 1);
      std::vector<std::int64_t> ids;
      for (std::int64_t n = count("the count of nodes"); n > 0; --n)
        ids.push_back(id("a node's number"));
      for (const std::int64_t node : ids) {
        read_node(node);
        in.skip(real_type, parametric * entity.first, "a parameter");
      }
    }
  }

  std::int64_t dimension_of_type() {
    const std::int64_t type = tag("an element type");
    if (type != 1 && type != 15)
      in.fail(fmt::format(
          "element type {} is neither a point nor a line of two nodes; mesh with -1 -order 1",
          type));
    return type == 1 ? 1 : 0;
  }

  void read_element(std::int64_t number, const Key &entity, std::int64_t group) {
    const std::int64_t from = id("a node");
    const std::int64_t to = entity.first == 1 ? id("a node") : from;
    elements.push_back({number, entity, group, {from, to}, in.here().line});
  }

  void read_elements_1() {
    for (std::size_t n = in.count("the count of elements"); n > 0; --n) {
      const std::int64_t number = id("an element's number");
      const std::int64_t own = dimension_of_type();
      const std::int64_t group = tag("a group");
      const Key entity{own, tag("an entity")};
      in.integer("the count of nodes", own + 1, own + 1);
      read_element(number, entity, group);
    }
  }

  /// A binary file gives the type and the count of tags once for a run of elements.
  void read_elements_2() {
    auto n_left = static_cast<std::int64_t>(in.count("the count of elements"));
    in.begin_data();
    const bool is_text = in.encoding == Scanner::text;
    while (n_left > 0) {
      std::int64_t number = is_text ? id("an element's number") : 0;
      const std::int64_t own = dimension_of_type();
      std::int64_t n = is_text ? 1 : in.integer(gmsh_int, "a count of elements", 0, n_left);
      const std::int64_t n_tags = count("the count of tags");
      for (n_left -= n; n > 0; --n) {
        number = is_text ? number : id("an element's number");
        // The group and the entity come first, and then any partitions.
        std::array<std::int64_t, 3> first_tags{};
        for (std::int64_t k = 0; k < n_tags; ++k)
          first_tags[std::min<std::int64_t>(k, 2)] = tag("a tag");
        read_element(number, {own, first_tags[1]}, first_tags[0]);
      }
    }
  }

  void read_element_blocks() {
    for (std::int64_t block = count_blocks(); block > 0; --block) {
      const Key entity{dimension(), tag("an entity")};
      if (dimension_of_type() != entity.first)
        in.fail("the type of the elements does not fit the dimension of their entity");
      for (std::int64_t n = count("the count of elements"); n > 0; --n)
        read_element(id("an element's number"), entity, 0);
    }
  }

  MeshBuilder::Groups groups_of(const Element &element) const {
    const std::int64_t own = element.entity.first;
    MeshBuilder::Groups groups;
    const auto add = [&](std::int64_t group) {
      const auto named = names.find({own, std::abs(group)});
      groups.emplace(named != names.end()
                         ? named->second
                         : fmt::format("{}{}", own == 0 ? "points" : "lines", std::abs(group)),
                     group < 0);
    };
    if (element.group != 0)
      add(element.group);
    else if (const auto found = entity_groups.find(element.entity); found != entity_groups.end())
      std::for_each(found->second.begin(), found->second.end(), add);
    return groups;
  }

  LineMesh build() {
    const bool has_groups = std::any_of(elements.begin(), elements.end(), [&](const Element &e) {
      return e.entity.first == 1 && !groups_of(e).empty();
    });
    for (const Element &element : elements) {
      for (const std::int64_t node : element.nodes)
        if (!builder.has_node(node))
          throw InputError({in.here().file, element.line},
                           fmt::format("there is no node {}", node));
      MeshBuilder::Groups groups = groups_of(element);
      if (element.entity.first == 0) {
        builder.add_point(element.nodes[0], groups);
        continue;
      }
      if (groups.empty())
        groups.emplace(has_groups ? "lines0" : "lines", false);
      builder.add_line(element.id, element.nodes, groups, element.entity.second);
    }
    return builder.finish(in.here());
  }

  Scanner in;
  MeshBuilder builder;
  int version = 1; ///< The first format has no $MeshFormat
  NumberType size_type = gmsh_int;
  std::map<Key, std::string> names;
  std::map<Key, std::vector<std::int64_t>> entity_groups;
  std::set<std::int64_t> held_partitions;
  std::map<std::int64_t, Location> adjoining_partitions;
  std::vector<Element> elements;
};

} // namespace

LineMesh read_gmsh(const std::string &name, std::string_view bytes) {
  return GmshReader(name, bytes).read();
}

} // namespace gusset
