#include "plugin/input/meshes/line_mesh.h"

#include "plugin/input/meshes/readers.h"
#include "plugin/input/meshes/scanner.h"
#include "plugin/input/text/encoding.h"
#include "plugin/input/text/words.h"

namespace gusset {
namespace {

/// Whether a file may hold raw numbers, which decoding it as text would spoil.
bool is_binary(std::string_view bytes) {
  Scanner head({}, bytes);
  const std::string_view first = head.rest_of_line();
  const std::vector<std::string_view> second = split(head.rest_of_line(), " \t");
  if (first == "$MeshFormat")
    return second.size() > 1 && second[1] == "1";
  if (first.substr(0, 5) == "# vtk")
    return same_word(head.peek(), "BINARY");
  return bytes.find("<AppendedData") != std::string_view::npos;
}

} // namespace

std::array<unsigned int, 2> LineMesh::ends(unsigned int line, const std::string &group) const {
  const auto [from, to] = lines[line].nodes;
  return reversed.count({group, line}) > 0 ? std::array{to, from} : std::array{from, to};
}

LineMesh read_line_mesh(const std::string &name, std::string bytes) {
  if (bytes.compare(0, 3, "\xef\xbb\xbf") == 0)
    bytes.erase(0, 3);
  if (!is_binary(bytes))
    bytes = plain_text(name, std::move(bytes));
  Scanner head({name, 1}, bytes);
  if (head.peek().substr(0, 1) == "$")
    return read_gmsh(name, bytes);
  if (head.peek().substr(0, 1) == "<")
    return read_xml_vtk(name, bytes);
  if (head.rest_of_line().substr(0, 5) == "# vtk")
    return read_legacy_vtk(name, bytes);
  throw InputError({name, 1}, "this is neither a Gmsh file nor a VTK file");
}

} // namespace gusset
