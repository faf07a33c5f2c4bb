#include "elements/system/mesh.h"

#include <deal.II/base/utilities.h>

#include <fmt/ostream.h>
#include <zlib.h>

#include <cstring>
#include <numeric>
#include <set>

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__);

namespace gusset {
namespace {

/// A VTK file of lines, each with two points of its own, so that a value may jump at a joint.
/// `DataOut` lays them out likewise, but it rounds all numbers to single precision, which loses
/// ids above 2^24 and the centimetres of a surveyor's coordinates.
class VtuPiece {
public:
  VtuPiece(const Mesh &mesh, const MeshFields &fields) : mesh(mesh) {
    points =
        at_points<double>("", 3, [&](const Cell & /*cell*/, unsigned int node, unsigned int i) {
          return mesh.structure.positions[node][i];
        });
    arrays.push_back(
        at_points<std::int64_t>(field_name("member"), 1, [&](const Cell &cell, auto... /*place*/) {
          return mesh.structure.model.members[cell.member].id;
        }));
    for (const auto &field : fields.by_member)
      arrays.push_back(
          at_points<double>(field_name(field.first), 1, [&](const Cell &cell, auto... /*place*/) {
            return field.second[cell.member];
          }));
    for (const auto &field : fields.translations)
      arrays.push_back(
          at_points<double>(field_name(field.first), 3,
                            [&](const Cell & /*cell*/, unsigned int node, unsigned int i) {
                              return field.second[first_component(node) + i];
                            }));
  }

  void write(std::ostream &out) const {
    constexpr std::uint8_t vtk_line = 3;
    const std::size_t n = mesh.owned_cells.size();
    std::vector<std::int64_t> connectivity(2 * n);
    std::iota(connectivity.begin(), connectivity.end(), 0);
    std::vector<std::int64_t> offsets(n);
    for (std::size_t c = 0; c < n; ++c)
      offsets[c] = 2 * static_cast<std::int64_t>(c + 1);

    fmt::print(out, "{}<UnstructuredGrid>\n<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n",
               opening("UnstructuredGrid"), 2 * n, n);
    write_arrays("Points", {points}, out);
    write_arrays("Cells",
                 {array_of("connectivity", 1, connectivity), array_of("offsets", 1, offsets),
                  array_of("types", 1, std::vector(n, vtk_line))},
                 out);
    write_arrays("PointData", arrays, out);
    out << "</Piece>\n</UnstructuredGrid>\n</VTKFile>\n";
  }

  void write_record(const std::vector<std::string> &pieces, std::ostream &out) const {
    fmt::print(out,
               "{}<PUnstructuredGrid GhostLevel=\"0\">\n<PPoints>\n<PDataArray {}/>\n</PPoints>\n"
               "<PPointData>\n",
               opening("PUnstructuredGrid"), points.attributes);
    for (const Array &array : arrays)
      fmt::print(out, "<PDataArray {}/>\n", array.attributes);
    out << "</PPointData>\n";
    for (const std::string &piece : pieces)
      fmt::print(out, "<Piece Source=\"{}\"/>\n", piece);
    out << "</PUnstructuredGrid>\n</VTKFile>\n";
  }

private:
  struct Array {
    std::string attributes;
    std::string data;
  };

  static std::string opening(const char *type) {
    return fmt::format("<?xml version=\"1.0\"?>\n<VTKFile type=\"{}\" version=\"1.0\" "
                       "byte_order=\"LittleEndian\" header_type=\"UInt64\" "
                       "compressor=\"vtkZLibDataCompressor\">\n",
                       type);
  }

  static void write_arrays(const char *element, const std::vector<Array> &some, std::ostream &out) {
    out << '<' << element << ">\n";
    for (const Array &array : some)
      out << "<DataArray " << array.attributes << " format=\"binary\">\n"
          << array.data << "\n</DataArray>\n";
    out << "</" << element << ">\n";
  }

  /// Blocks of zlib's, after a header with their number and sizes.
  static std::string packed(const void *values, std::size_t n_bytes) {
    constexpr std::size_t block_size = std::size_t{1} << 20;
    std::vector<std::uint64_t> sizes{(n_bytes + block_size - 1) / block_size, block_size,
                                     n_bytes % block_size};
    std::vector<unsigned char> blocks;
    for (std::size_t start = 0; start < n_bytes; start += block_size) {
      const std::size_t n = std::min(block_size, n_bytes - start);
      const std::size_t n_before = blocks.size();
      uLongf n_packed = compressBound(n);
      blocks.resize(n_before + n_packed);
      if (compress2(&blocks[n_before], &n_packed, static_cast<const Bytef *>(values) + start, n,
                    Z_BEST_SPEED) != Z_OK)
        throw std::bad_alloc();
      blocks.resize(n_before + n_packed);
      sizes.push_back(n_packed);
    }
    std::vector<unsigned char> header(sizes.size() * sizeof(sizes[0]));
    std::memcpy(header.data(), sizes.data(), header.size());
    return dealii::Utilities::encode_base64(header) + dealii::Utilities::encode_base64(blocks);
  }

  template <typename Number>
  static Array array_of(const std::string &name, unsigned int n_components,
                        const std::vector<Number> &values) {
    const char *kind = std::is_floating_point_v<Number> ? "Float"
                       : std::is_signed_v<Number>       ? "Int"
                                                        : "UInt";
    std::string attributes = fmt::format("type=\"{}{}\"", kind, 8 * sizeof(Number));
    if (!name.empty())
      attributes += fmt::format(" Name=\"{}\"", name);
    if (n_components > 1)
      attributes += fmt::format(" NumberOfComponents=\"{}\"", n_components);
    return {attributes, packed(values.data(), values.size() * sizeof(Number))};
  }

  template <typename Number, typename Value>
  Array at_points(const std::string &name, unsigned int n_components, const Value &value) const {
    std::vector<Number> values;
    values.reserve(2 * mesh.owned_cells.size() * n_components);
    for (const unsigned int c : mesh.owned_cells)
      for (const unsigned int node : mesh.structure.cells[c].nodes)
        for (unsigned int i = 0; i < n_components; ++i)
          values.push_back(value(mesh.structure.cells[c], node, i));
    return array_of(name, n_components, values);
  }

  /// Names come from users, and stand in the XML as they are.
  std::string field_name(std::string name) {
    for (char &letter : name)
      if (!std::isalnum(letter, std::locale::classic()))
        letter = '_';
    while (!names.insert(name).second)
      name += '_';
    return name;
  }

  const Mesh &mesh;
  std::set<std::string> names;
  Array points;
  std::vector<Array> arrays;
};

} // namespace

void Mesh::write_vtu(const MeshFields &fields, std::ostream &piece,
                     const std::vector<std::string> &piece_names, std::ostream &record) const {
  const VtuPiece own(*this, fields);
  own.write(piece);
  if (ranks.size > 1 && ranks.is_first())
    own.write_record(piece_names, record);
}

} // namespace gusset
