#include "plugin/input/meshes/readers.h"
#include "plugin/input/meshes/vtk_grid.h"
#include "plugin/input/text/numbers.h"
#include "plugin/input/text/words.h"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

namespace gusset {
namespace {

constexpr NumberType vtk_int{NumberType::whole, 4};
constexpr NumberType byte_type{NumberType::natural, 1};

std::optional<NumberType> legacy_type(const std::string &name) {
  constexpr auto whole = NumberType::whole;
  constexpr auto natural = NumberType::natural;
  // VTK writes its ids as int, whatever their size in memory.
  static const std::map<std::string, NumberType> types{{"char", {whole, 1}},
                                                       {"signed_char", {whole, 1}},
                                                       {"short", {whole, 2}},
                                                       {"int", {whole, 4}},
                                                       {"vtkidtype", {whole, 4}},
                                                       {"long", {whole, 8}},
                                                       {"unsigned_char", {natural, 1}},
                                                       {"unsigned_short", {natural, 2}},
                                                       {"unsigned_int", {natural, 4}},
                                                       {"unsigned_long", {natural, 8}},
                                                       {"vtktypeint8", {whole, 1}},
                                                       {"vtktypeint16", {whole, 2}},
                                                       {"vtktypeint32", {whole, 4}},
                                                       {"vtktypeint64", {whole, 8}},
                                                       {"vtktypeuint8", {natural, 1}},
                                                       {"vtktypeuint16", {natural, 2}},
                                                       {"vtktypeuint32", {natural, 4}},
                                                       {"vtktypeuint64", {natural, 8}},
                                                       {"float", {NumberType::real, 4}},
                                                       {"double", {NumberType::real, 8}},
                                                       {"vtktypefloat32", {NumberType::real, 4}},
                                                       {"vtktypefloat64", {NumberType::real, 8}}};
  const auto found = types.find(name);
  return found != types.end() ? std::optional(found->second) : std::nullopt;
}

class LegacyVtkReader {
public:
  LegacyVtkReader(const std::string &name, std::string_view bytes) : in({name, 1}, bytes) {}

  LineMesh read() {
    in.rest_of_line();
    const std::string_view title = in.rest_of_line();
    const std::string_view encoding = in.word("ASCII or BINARY");
    if (same_word(encoding, "BINARY"))
      in.encoding = Scanner::big_endian;
    else if (!same_word(encoding, "ASCII"))
      in.fail("expected ASCII or BINARY, but found " + in_quotes(encoding));

    for (bool was_known = true; !in.peek().empty();) {
      const std::string_view word = in.word("a keyword");
      const std::string key = lower_case(word);
      const bool is_known = read_geometry(key) || read_data(key);
      // Only text shows where an unknown block ends. A number after a known one was not counted.
      if (!is_known && (in.encoding != Scanner::text || (was_known && to_number(word))))
        in.fail("expected a keyword, but found " + in_quotes(word) + "; is a count wrong?");
      if (!is_known)
        in.rest_of_line();
      was_known = is_known;
    }
    gather_cells();
    return mesh_of_pieces(pieces, title, in.here());
  }

private:
  using Cells = std::vector<VtkPiece::Cell>;

  bool read_geometry(const std::string &key) {
    if (key == "dataset") {
      const std::string_view kind = in.word("the kind of data set");
      if (!same_word(kind, "UNSTRUCTURED_GRID") && !same_word(kind, "POLYDATA"))
        in.fail("Gusset reads UNSTRUCTURED_GRID and POLYDATA, and this is " + in_quotes(kind));
    } else if (key == "points") {
      if (!piece.points.empty())
        in.fail("the file has POINTS twice");
      const std::size_t n = in.count("the count of points");
      piece.read_points(in, begin_numbers(), n);
      skip_metadata(3);
    } else if (key == "cells")
      read_cells(piece.cells, VtkPiece::empty);
    else if (key == "vertices")
      read_cells(vertices, VtkPiece::poly_vertex);
    else if (key == "lines")
      read_cells(lines, VtkPiece::poly_line);
    else if (key == "polygons" || key == "triangle_strips") {
      const Location place = in.here();
      Cells surfaces;
      read_cells(surfaces, VtkPiece::empty);
      if (!surfaces.empty())
        throw InputError(place, "the mesh has surfaces, and Gusset takes points and lines");
    } else if (key == "cell_types") {
      std::size_t n = in.count("the count of cells");
      for (in.begin_data(); n > 0; --n)
        types.push_back(VtkPiece::read_cell_type(in, vtk_int));
    } else
      return false;
    return true;
  }

  NumberType type_named(const std::string &name) const {
    const std::optional<NumberType> type = legacy_type(name);
    if (!type)
      in.fail("Gusset reads no array of the type " + in_quotes(name));
    return *type;
  }

  std::string type_name() { return lower_case(in.word("the type of an array")); }

  NumberType begin_numbers() {
    const NumberType type = type_named(type_name());
    in.begin_data();
    return type;
  }

  void read_cells(Cells &cells, VtkPiece::CellType cell_type) {
    const std::size_t n = in.count("the count of cells");
    in.count("the size of the list");
    if (!same_word(in.peek(), "OFFSETS")) {
      in.begin_data();
      for (std::size_t c = 0; c < n; ++c)
        cells.push_back(
            VtkPiece::read_cell(in, vtk_int, in.integer(vtk_int, "the size of a cell"), cell_type));
      return;
    }
    in.word("OFFSETS");
    std::vector<std::int64_t> offsets;
    for (const NumberType type = begin_numbers(); offsets.size() < n;)
      offsets.push_back(offsets.empty() ? in.integer(type, "the first offset", 0, 0)
                                        : in.integer(type, "an offset", offsets.back()));
    skip_metadata(1);
    if (!same_word(in.word("CONNECTIVITY"), "CONNECTIVITY"))
      in.fail("expected CONNECTIVITY after the offsets");
    const NumberType type = begin_numbers();
    for (std::size_t c = 1; c < offsets.size(); ++c)
      cells.push_back(VtkPiece::read_cell(in, type, offsets[c] - offsets[c - 1], cell_type));
  }

  /// Cell data runs over the vertices and then the lines, whatever their order in the file.
  void gather_cells() {
    Cells &cells = piece.cells;
    const auto is_short = [](const VtkPiece::Cell &cell) { return cell.points.size() <= 2; };
    if (types.empty() && std::all_of(cells.begin(), cells.end(), is_short))
      types.assign(cells.size(), VtkPiece::poly_line);
    if (types.size() != cells.size())
      in.fail(fmt::format("CELL_TYPES has {} types for {} cells", types.size(), cells.size()));
    for (std::size_t c = 0; c < cells.size(); ++c)
      cells[c].type = types[c];
    for (Cells *more : {&vertices, &lines})
      std::move(more->begin(), more->end(), std::back_inserter(cells));
  }

  bool read_data(const std::string &key) {
    static const std::map<std::string, std::size_t> widths{
        {"vectors", 3},    {"normals", 3},      {"tensors", 9},   {"tensors6", 6},
        {"global_ids", 1}, {"pedigree_ids", 1}, {"edge_flags", 1}};
    if (key == "cell_data" || key == "point_data") {
      in_cell_data = key == "cell_data";
      n_tuples = in.count("the count of values");
    } else if (key == "field")
      read_field();
    else if (key == "scalars")
      read_scalars();
    else if (key == "metadata")
      skip_rest_of_metadata(1);
    else if (key == "lookup_table" || key == "color_scalars") {
      in.word("a name");
      const std::size_t n = in.count("a count") * (key == "lookup_table" ? 4 : n_tuples);
      in.begin_data();
      in.skip(byte_type, n, "a colour");
    } else if (key == "texture_coordinates" || widths.count(key) > 0) {
      in.word("a name");
      const std::size_t width = widths.count(key) > 0 ? widths.at(key) : in.count("a dimension");
      const std::string type = type_name();
      in.begin_data();
      skip_array(type, width, n_tuples);
    } else
      return false;
    return true;
  }

  void read_scalars() {
    const std::string name(in.word("the name of the array"));
    const std::string type = type_name();
    const std::size_t width =
        same_word(in.peek(), "LOOKUP_TABLE") ? 1 : in.count("the count of components");
    if (!same_word(in.word("LOOKUP_TABLE"), "LOOKUP_TABLE"))
      in.fail("expected LOOKUP_TABLE after SCALARS");
    in.word("the name of the table");
    in.begin_data();
    read_array(name, type, width, n_tuples);
  }

  void read_field() {
    in.word("the name of the field");
    for (std::size_t k = in.count("the count of arrays"); k > 0; --k) {
      const std::string name(in.word("the name of an array"));
      if (name == "NULL_ARRAY")
        continue;
      const std::size_t width = in.count("the count of components");
      const std::size_t n = in.count("the count of values");
      const std::string type = type_name();
      in.begin_data();
      read_array(name, type, width, n);
    }
  }

  void read_array(const std::string &name, const std::string &type, std::size_t width,
                  std::size_t n) {
    const std::optional<NumberType> numbers = legacy_type(type);
    if (!in_cell_data || width != 1 || !numbers || !piece.needs_array(name, *numbers))
      return skip_array(type, width, n);
    piece.read_array(in, name, *numbers, n);
    skip_metadata(width);
  }

  void skip_array(const std::string &type, std::size_t width, std::size_t n) {
    const bool is_text = in.encoding == Scanner::text;
    if (type == "string" || type == "utf8_string")
      skip_strings(width * n);
    else if (type == "bit")
      in.skip(byte_type, is_text ? width * n : (width * n + 7) / 8, "a bit");
    else
      in.skip(type_named(type), width * n, "a value of an array");
    skip_metadata(width);
  }

  /// As text, each string has a line. Else its length comes first, in 8, 4, 2 or 1 bytes, as the
  /// two highest bits tell.
  void skip_strings(std::size_t n) {
    if (in.encoding == Scanner::text) {
      for (in.rest_of_line(); n > 0 && !in.peek().empty(); --n)
        in.rest_of_line();
      return;
    }
    for (; n > 0; --n) {
      const std::size_t first = in.integer(byte_type, "the length of a string");
      std::size_t length = first & 0x3f;
      for (std::size_t k = 1; k < 8U >> (first >> 6); ++k)
        length = length << 8 | in.integer(byte_type, "the length of a string");
      in.skip(byte_type, length, "a string");
    }
  }

  void skip_metadata(std::size_t width) {
    if (!same_word(in.peek(), "METADATA"))
      return;
    in.word("METADATA");
    skip_rest_of_metadata(width);
  }

  /// An empty line ends it, unless that stands for a component with no name.
  void skip_rest_of_metadata(std::size_t width) {
    in.rest_of_line();
    for (std::string_view line; !(line = in.rest_of_line()).empty();)
      if (same_word(line, "COMPONENT_NAMES"))
        for (std::size_t k = 0; k < width && !in.peek().empty(); ++k)
          in.rest_of_line();
  }

  Scanner in;
  std::vector<VtkPiece> pieces{1};
  VtkPiece &piece = pieces[0];
  Cells vertices;
  Cells lines;
  std::vector<VtkPiece::CellType> types;
  bool in_cell_data = false;
  std::size_t n_tuples = 0;
};

} // namespace

LineMesh read_legacy_vtk(const std::string &name, std::string_view bytes) {
  return LegacyVtkReader(name, bytes).read();
}

} // namespace gusset
