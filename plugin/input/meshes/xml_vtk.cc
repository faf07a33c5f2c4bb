#include "plugin/input/meshes/packed_array.h"
#include "plugin/input/meshes/readers.h"
#include "plugin/input/meshes/vtk_grid.h"
#include "plugin/input/text/input_limits.h"
#include "plugin/input/text/tree.h"
#include "plugin/input/text/words.h"

#include <fmt/format.h>

#include <optional>

namespace gusset {
namespace {

std::optional<NumberType> xml_type(const std::string &name) {
  for (const std::size_t size : {1, 2, 4, 8})
    for (const auto &[prefix, kind] : {std::pair{"Int", NumberType::whole},
                                       {"UInt", NumberType::natural},
                                       {"Float", NumberType::real}})
      if (name == prefix + std::to_string(8 * size) && (kind != NumberType::real || size >= 4))
        return NumberType{kind, size};
  return std::nullopt;
}

/// Reads .vtu and .vtp files.
class XmlVtkReader {
public:
  XmlVtkReader(const std::string &name, std::string_view bytes)
      : name(name), header(bytes.substr(0, bytes.find("<VTKFile"))), root(read_markup(bytes)) {}

  LineMesh read() {
    if (root.name != "VTKFile")
      fail(root, "this is neither a Gmsh file nor a VTK file");
    const std::string kind = root.attribute("type");
    if (kind != "UnstructuredGrid" && kind != "PolyData")
      fail(root, "Gusset reads an UnstructuredGrid or PolyData in one file, and this is " +
                     in_quotes(kind));
    std::vector<VtkPiece> pieces;
    for (const TreeNode &node : child(root, kind).children)
      if (node.name == "Piece")
        read_piece(node, pieces.emplace_back());
    return mesh_of_pieces(pieces, header, {name, root.line});
  }

private:
  /// Appended data may be raw bytes, which are no XML, so the parser sees that element empty.
  TreeNode read_markup(std::string_view bytes) {
    const std::size_t tag_end = bytes.find('>', bytes.find("<AppendedData"));
    if (tag_end == std::string_view::npos || bytes[tag_end - 1] == '/')
      return read_xml(name, bytes);
    if (const std::size_t mark = bytes.find('_', tag_end); mark != std::string_view::npos)
      appended = bytes.substr(mark + 1);
    return read_xml(name, std::string(bytes.substr(0, tag_end)) + "/></VTKFile>");
  }

  [[noreturn]] void fail(const TreeNode &node, const std::string &cause) const {
    throw InputError({name, node.line}, cause);
  }

  const TreeNode &child(const TreeNode &parent, const std::string &child_name) const {
    const TreeNode *found = parent.child(child_name);
    if (found == nullptr)
      fail(parent, fmt::format("{} has no {}", parent.name, child_name));
    return *found;
  }

  const TreeNode &array_named(const TreeNode &parent, const char *array_name) const {
    for (const TreeNode &node : parent.children)
      if (same_word(node.attribute("Name"), array_name))
        return node;
    fail(parent, fmt::format("{} has no array '{}'", parent.name, array_name));
  }

  std::size_t integer(const TreeNode &node, const char *key, const char *otherwise) const {
    const std::string text = node.attribute(key, otherwise);
    return Scanner({name, node.line}, text).integer(key, 0, input_limits::file_bytes);
  }

  NumberType type_of(const TreeNode &node, const char *key, const char *otherwise) const {
    const std::optional<NumberType> type = xml_type(node.attribute(key, otherwise));
    if (!type)
      fail(node, in_quotes(node.attribute(key)) + " is not a type of number");
    return *type;
  }

  ArrayPacking packing(bool is_base64) const {
    const std::string compressor = root.attribute("compressor");
    if (!compressor.empty() && compressor != "vtkZLibDataCompressor")
      fail(root, "Gusset expands only zlib's data, and this file has " + in_quotes(compressor));
    return {root.attribute("byte_order") == "BigEndian" ? Scanner::big_endian
                                                        : Scanner::little_endian,
            type_of(root, "header_type", "UInt32"), !compressor.empty(), is_base64};
  }

  /// Calls `take(scanner, type)`, which must read all the numbers of the array.
  template <typename Take>
  void read_array(const TreeNode &array, const Take &take) const {
    const Location place{name, array.line};
    const NumberType type = type_of(array, "type", "");
    const std::string format = array.attribute("format", "ascii");
    std::string raw;
    if (format == "binary")
      raw = unpack_array(array.text, packing(true), place);
    else if (format == "appended")
      raw =
          unpack_array(appended.substr(std::min(integer(array, "offset", ""), appended.size())),
                       packing(child(root, "AppendedData").attribute("encoding") != "raw"), place);
    else if (format != "ascii")
      fail(array, "expected the format ascii, binary or appended, but found " + in_quotes(format));

    Scanner in(place, format == "ascii" ? array.text : raw);
    if (format != "ascii") {
      in.encoding = packing(false).byte_order;
      in.has_lines = false;
    }
    take(in, type);
    if (!in.peek().empty())
      fail(array, "the array has more values than the counts of its piece allow");
  }

  void read_piece(const TreeNode &node, VtkPiece &piece) const {
    if (integer(node, "NumberOfPolys", "0") + integer(node, "NumberOfStrips", "0") > 0)
      fail(node, "the mesh has surfaces, and Gusset takes points and lines");
    if (const std::size_t n = integer(node, "NumberOfPoints", ""); n > 0) {
      const TreeNode &array = child(child(node, "Points"), "DataArray");
      if (integer(array, "NumberOfComponents", "3") != 3)
        fail(array, "points need three components");
      read_array(array, [&](Scanner &in, NumberType type) { piece.read_points(in, type, n); });
    }
    if (const std::size_t n = integer(node, "NumberOfCells", "0"); n > 0) {
      read_cells(child(node, "Cells"), n, VtkPiece::empty, piece);
      read_array(array_named(child(node, "Cells"), "types"), [&](Scanner &in, NumberType type) {
        for (VtkPiece::Cell &cell : piece.cells)
          cell.type = VtkPiece::read_cell_type(in, type);
      });
    }
    if (const std::size_t n = integer(node, "NumberOfVerts", "0"); n > 0)
      read_cells(child(node, "Verts"), n, VtkPiece::poly_vertex, piece);
    if (const std::size_t n = integer(node, "NumberOfLines", "0"); n > 0)
      read_cells(child(node, "Lines"), n, VtkPiece::poly_line, piece);
    if (const TreeNode *data = node.child("CellData"); data != nullptr && !piece.cells.empty())
      read_cell_data(*data, piece);
  }

  void read_cells(const TreeNode &node, std::size_t n, VtkPiece::CellType cell_type,
                  VtkPiece &piece) const {
    std::vector<std::int64_t> ends{0};
    read_array(array_named(node, "offsets"), [&](Scanner &in, NumberType type) {
      while (ends.size() <= n)
        ends.push_back(in.integer(type, "an offset", ends.back()));
    });
    read_array(array_named(node, "connectivity"), [&](Scanner &in, NumberType type) {
      for (std::size_t c = 0; c < n; ++c)
        piece.cells.push_back(VtkPiece::read_cell(in, type, ends[c + 1] - ends[c], cell_type));
    });
  }

  void read_cell_data(const TreeNode &data, VtkPiece &piece) const {
    for (const TreeNode &array : data.children) {
      const std::string array_name = array.attribute("Name");
      const std::optional<NumberType> numbers = xml_type(array.attribute("type"));
      if (numbers && integer(array, "NumberOfComponents", "1") == 1 &&
          piece.needs_array(array_name, *numbers))
        read_array(array, [&](Scanner &in, NumberType type) {
          piece.read_array(in, array_name, type, piece.cells.size());
        });
    }
  }

  const std::string &name;
  std::string_view header;
  std::string_view appended;
  TreeNode root;
};

} // namespace

LineMesh read_xml_vtk(const std::string &name, std::string_view bytes) {
  return XmlVtkReader(name, bytes).read();
}

} // namespace gusset
