#include "gusset/sizing/files.h"
#include "plugin/input/meshes/line_mesh.h"
#include "tests/support/expectations.h"
#include "tests/support/program.h"

#include <fmt/format.h>

namespace gusset::test {
namespace {

using namespace std::string_literals;

/// Each group's lines as they run in it, and the points of the other groups, by x.
std::string outline(const std::string &bytes) {
  const LineMesh mesh = read_line_mesh("m", bytes);
  const auto x = [&](unsigned int node) { return mesh.nodes[node].position[0]; };
  std::string text = fmt::format("{} nodes, {} lines", mesh.nodes.size(), mesh.lines.size());
  for (const auto &[group, nodes] : mesh.node_sets) {
    std::multiset<std::string> items;
    if (mesh.line_sets.count(group) == 0)
      for (const unsigned int node : nodes)
        items.insert(fmt::format("{:.4g}", x(node)));
    else
      for (const unsigned int line : mesh.line_sets.at(group))
        items.insert(fmt::format("{:.4g}>{:.4g}", x(mesh.ends(line, group)[0]),
                                 x(mesh.ends(line, group)[1])));
    text += fmt::format("; {}: {}", group, fmt::join(items, " "));
  }
  return text;
}

void expect_refusal(const std::string &bytes, const std::string &words) {
  EXPECT_THAT([&] { read_line_mesh("m", bytes); }, throws<InputError>(words));
}

const std::string curves = "Point(1) = {0, 0, 0}; Point(2) = {2, 0, 0}; Point(3) = {6, 0, 0};\n"
                           "Line(1) = {1, 2}; Line(2) = {3, 2}; Transfinite Curve{1, 2} = 3;\n";
const std::string grouped = curves + "Physical Point(\"wall\", 2) = {1};\n"
                                     "Physical Curve(\"arm\", 2) = {1, -2};\n";
const std::string overlapping = grouped + "Physical Curve(7) = {2};\n";
const std::string numbered_outline = "5 nodes, 4 lines; lines2: 0>1 1>2 2>4 4>6; points2: 0";

std::string from_gmsh(const Scratch &scratch, const std::string &geometry,
                      const std::string &options, const std::string &written = "a.msh") {
  const Outcome outcome = shell(fmt::format("gmsh -1 {} {} -o {}", scratch.write("a.geo", geometry),
                                            options, scratch / "a.msh"));
  EXPECT_EQ(outcome.code, 0) << outcome.out;
  return scratch.read(written);
}

TEST(GmshFiles, GiveOneMeshInEveryForm) {
  const Scratch scratch;
  for (const std::string format : {"-format msh22 ", "-format msh41 "})
    for (const char *options : {"", "-bin", "-save_parametric -part 2 -part_ghosts",
                                "-bin -save_parametric -part 2 -part_ghosts"})
      EXPECT_EQ(outline(from_gmsh(scratch, overlapping, format + options)),
                "5 nodes, 4 lines; arm: 0>1 1>2 2>4 4>6; lines7: 4>2 6>4; wall: 0")
          << format << options;
  for (const char *options : {"-format msh1", "-format vtk", "-format vtk -bin"})
    EXPECT_EQ(outline(from_gmsh(scratch, grouped, options)), numbered_outline) << options;
}

TEST(GmshFiles, WithNoGroupsHaveTheGroupLines) {
  const Scratch scratch;
  for (const char *options : {"-format msh22", "-format msh41", "-format msh41 -bin -part 2"})
    EXPECT_EQ(outline(from_gmsh(scratch, curves, options)),
              "5 nodes, 4 lines; lines: 0>1 1>2 4>2 6>4");
}

TEST(GmshFiles, KeepUngroupedLinesApart) {
  const Scratch scratch;
  const std::string geometry = curves + "Physical Curve(1) = {1};\n";
  EXPECT_EQ(outline(from_gmsh(scratch, geometry, "-format msh41 -save_all")),
            "5 nodes, 4 lines; lines0: 4>2 6>4; lines1: 0>1 1>2");
  EXPECT_EQ(outline(from_gmsh(scratch, geometry, "-format vtk -save_all")),
            "5 nodes, 4 lines; lines-1: 4>2 6>4; lines1: 0>1 1>2; points-1: 0 2 6");
  EXPECT_EQ(outline(from_gmsh(scratch, curves + "Physical Curve(1) = {1, -2};\n", "-format vtk")),
            "5 nodes, 4 lines; lines1: 0>1 1>2 2>4 4>6");
}

TEST(GmshFiles, GiveAMemberTheDirectionOfItsListedGroup) {
  const Scratch scratch;
  from_gmsh(scratch, overlapping, "-format msh41");
  const Model model = load_model(scratch.write(
      "a.model", "[materials]\nname E\nm 1\n[sections]\nname A\ns 1\n[mesh]\nfile planar\na.msh 1\n"
                 "[mesh groups]\nname element material section\narm truss m s\n"
                 "[supports]\nnode ux uy\nwall 1 1\n[nodal loads]\ncase node fx\nc 3 1\n"));
  ASSERT_EQ(model.members.size(), 4);
  for (const Member &member : model.members)
    EXPECT_LT(model.nodes[member.nodes[0]].position[0], model.nodes[member.nodes[1]].position[0]);
}

TEST(GmshFiles, HaveSectionsInAnyOrder) {
  EXPECT_EQ(outline("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Comments\n$Nodes\n$EndComments\n"
                    "$Elements\n1\n9 1 2 4 1 7 8\n$EndElements\n$Nodes\n2\n7 0 0 0\n8 3 0 0\n"
                    "$EndNodes\n$PhysicalNames\n1\n1 4 \"top chord\"\n$EndPhysicalNames\n"),
            "2 nodes, 1 lines; top chord: 0>3");
}

TEST(GmshFiles, AreRefusedByName) {
  const Scratch scratch;
  expect_refusal(from_gmsh(scratch, grouped, "-format msh41 -part 2 -part_split", "a_1.msh"),
                 "goes on in partition 2, which this file lacks");
  expect_refusal(from_gmsh(scratch, grouped, "-format msh41 -bin -order 2"), "element type 8");
  const std::string binary = from_gmsh(scratch, grouped, "-format msh41 -bin");
  expect_refusal(binary.substr(0, binary.size() - 20), "expected a node, but the data end");
  const std::string head = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n";
  expect_refusal(head + "$Other\n1\n", "m:4: the section '$Other' has no end");
  expect_refusal(head + "$Elements\n1\n1 1 0 1 2\n$EndElements\n", "m:6: there is no node 1");
}

TEST(MeshioFiles, GiveOneMeshInEveryForm) {
  const Scratch scratch;
  const std::string script = scratch.write("write.py", R"(
import meshio, numpy, os, sys
points = [[x, 0.0, 0.0] for x in (0, 1, 2, 4, 6)]
cells = [("vertex", [[0]]), ("line", [[0, 1], [1, 2], [2, 3], [3, 4]])]
data = {"area": [[0.5], [0.5] * 4], "gmsh:physical": [[2], [2] * 4], "gmsh:geometrical": [[1], [1] * 4]}
mesh = meshio.Mesh(points, cells, {"u": numpy.ones((5, 3))}, data)
os.chdir(sys.argv[1])
os.mkdir("meshes")
for binary in (False, True):
    meshio.gmsh.write(f"meshes/{binary}.msh", meshio.Mesh(points, cells, {}, {k: data[k] for k in list(data)[1:]}), "2.2", binary)
    for version in ("4.2", "5.1"):
        meshio.vtk.write(f"meshes/{binary}{version}.vtk", mesh, version, binary=binary)
mesh.write("meshes/text.vtu", binary=False)
for compression in (None, "zlib"):
    for header in ("UInt32", "UInt64"):
        mesh.write(f"meshes/{compression}{header}.vtu", compression=compression, header_type=header)
mesh.write("lzma.vtu", compression="lzma")
n = 5000
meshio.Mesh([[float(x), 0, 0] for x in range(n + 1)], [("line", [[i, i + 1] for i in range(n)])]).write("blocks.vtu")
)");
  const Outcome outcome = shell("/usr/bin/python3 " + script + " " + scratch.path.string());
  ASSERT_EQ(outcome.code, 0) << outcome.out;
  ASSERT_EQ(scratch.contents("meshes").size(), 11);
  for (const auto &[name, bytes] : scratch.contents("meshes"))
    EXPECT_EQ(outline(bytes), numbered_outline) << name;
  expect_refusal(scratch.read("lzma.vtu"), "vtkLZMADataCompressor");
  const LineMesh long_mesh = read_line_mesh("m", scratch.read("blocks.vtu"));
  ASSERT_EQ(long_mesh.nodes.size(), 5001);
  EXPECT_EQ(long_mesh.nodes.back().position[0], 5000);
}

std::string legacy(const std::string &blocks, const std::string &title = "") {
  return "# vtk DataFile Version 3.0\n" + title + "\nASCII\nDATASET POLYDATA\n" + blocks;
}

const std::string three_points = "POINTS 3 float\n0 0 0 1 0 0 2 0 0\n";

TEST(LegacyVtkFiles, CountVerticesBeforeLines) {
  EXPECT_EQ(outline(legacy("LINES 1 4\n3 0 1 2\nVERTICES 1 3\n2 0 2\n" + three_points +
                           "CELL_DATA 2\nSCALARS g int\nLOOKUP_TABLE default\n8 -9\n")),
            "3 nodes, 2 lines; lines-9: 0>1 1>2; points8: 0 2");
}

TEST(LegacyVtkFiles, TakeGroupsFromTheRightArray) {
  const std::string start =
      legacy("FIELD FieldData 2\nlines 1 2 string\nPOINTS\n\ncycle 1 1 int\n7\n" + three_points +
             "METADATA\nCOMPONENT_NAMES\nx\n\nlines\nINFORMATION 1\nNAME L2_NORM_RANGE LOCATION "
             "vtkDataArray\nDATA 2 0 2\n\nLINES 2 6\n2 0 1\n2 2 1\n"
             "POINT_DATA 3\nSCALARS p int 1\nLOOKUP_TABLE default\n1 2 3\nOWN_BLOCK 2\n1 2\n"
             "CELL_DATA 2\nVECTORS v int\n1 2 3 4 5 6\nFIELD FieldData 3\nN 1 2 double\nnan 1\n"
             "pairs 2 2 int\n1 2 3 4\nMETADATA\nINFORMATION 0\n\nregion 1 2 short\n3 4\n");
  EXPECT_EQ(outline(start), "3 nodes, 2 lines; lines3: 0>1; lines4: 2>1");
  EXPECT_EQ(outline(start + "SCALARS CellEntityIds int 1\nLOOKUP_TABLE default\n5 -5\n"),
            "3 nodes, 2 lines; lines5: 0>1 1>2");
}

TEST(LegacyVtkFiles, MayHaveLongLinesAndAnyLineEnd) {
  EXPECT_EQ(outline("\xef\xbb\xbf# vtk\r\rASCII\rPOINTS 2 float\r0 0 0" +
                    std::string(2 << 20, ' ') + "5 0 0\rLINES 1 3\r2 0 1"),
            "2 nodes, 1 lines; lines: 0>5");
}

TEST(LegacyVtkFiles, JoinCellsThatRepeatTheirPoints) {
  const std::string points = "POINTS 5 float\n0 0 0 1 0 0 2 0 0 2 1e-15 0 3 0 0\n";
  const std::string shared = points + "LINES 3 9\n2 0 1\n2 1 2\n2 3 4\n";
  const std::string lines = " nodes, 3 lines; lines: 0>1 1>2 2>3";
  EXPECT_EQ(outline(legacy(points + "LINES 2 7\n3 0 1 2\n2 3 4\n")), "4" + lines);
  EXPECT_EQ(outline(legacy(shared, "#This file was generated by the deal.II library.")),
            "4" + lines);
  EXPECT_EQ(outline(legacy(shared)), "5" + lines);
}

TEST(LegacyVtkFiles, AreRefusedByName) {
  expect_refusal(legacy(three_points + "POLYGONS 1 4\n3 0 1 2\n"), "m:7: the mesh has surfaces");
  expect_refusal(legacy(three_points + "LINES 1 3\n2 0 3\n"), "m:8: there is no point 3");
  expect_refusal(legacy(three_points + "LINES 1 3\n2 0 1\n2 1 2\n"), "m:9: expected a keyword");
  expect_refusal(legacy(three_points + "CELLS 1 4\n3 0 1 2\nCELL_TYPES 1\n5\n"),
                 "m:10: cell type 5");
  expect_refusal(legacy(three_points + "LINES 1 3\n2 0 1\nCELL_DATA 2\nFIELD f 1\ng 1 2 int\n1 2"),
                 "2 values for 1 cells");
}

std::string array(const std::string &name, const std::string &values) {
  return "<DataArray type='Int32' Name='" + name + "'>" + values + "</DataArray>";
}

std::string piece(const std::string &points, const std::string &data) {
  return "<Piece NumberOfPoints='3' NumberOfCells='2'>\n<Points>" + points + "</Points>\n<Cells>" +
         array("connectivity", "0 1 1 2") + array("offsets", "2 4") + array("types", "3 3") +
         "</Cells><CellData>" + data + "</CellData></Piece>\n";
}

std::string vtu(const std::string &pieces, const std::string &attributes = "",
                const std::string &appended = "") {
  return "<VTKFile type='UnstructuredGrid' " + attributes + "><UnstructuredGrid>\n" + pieces +
         "</UnstructuredGrid>" + appended + "</VTKFile>";
}

TEST(XmlVtkFiles, JoinTheirPiecesAndDropGhosts) {
  EXPECT_EQ(outline(vtu(piece(array("", "0 0 0 1 0 0 2 0 0"), array("g", "1 1")) +
                        piece(array("", "1 0 0 2 0 0 3 0 0"),
                              array("vtkGhostType", "1 0") + array("g", "1 2")))),
            "4 nodes, 3 lines; lines1: 0>1 1>2; lines2: 2>3");
}

TEST(XmlVtkFiles, MayAppendTheirData) {
  const auto file = [](const std::string &attributes, const std::string &encoding,
                       const std::string &data) {
    return vtu(piece("<DataArray type='Int8' format='appended' offset='4'/>", ""), attributes,
               "<AppendedData encoding='" + encoding + "'>\n _AAAA" + data + "\n</AppendedData>");
  };
  const std::string points = "\xff\0\0\r\0\0<\0\0"s;
  const std::string expected = "3 nodes, 2 lines; lines: -1>13 13>60";
  EXPECT_EQ(outline(file("", "raw", "\x09\0\0\0"s + points)), expected);
  EXPECT_EQ(outline(file("byte_order='BigEndian' header_type='UInt64'", "raw",
                         "\0\0\0\0\0\0\0\x09"s + points)),
            expected);
  EXPECT_EQ(outline(file("", "base64", "CQAAAA==/wAADQAAPAAA")), expected);
  EXPECT_EQ(outline(file("", "base64", "CQAAAP8AAA0AADwAAA==")), expected);
  expect_refusal(file("", "base64", "CQAAAA==/wAA?QAAPAAA"), "m:3: the data of this array are not");
  expect_refusal(file("", "raw", "\xff\0\0\0"s + points), "m:3: the data of this array end");
}

TEST(XmlVtkFiles, MayHoldPolyData) {
  EXPECT_EQ(outline("<VTKFile type='PolyData'><PolyData><Piece NumberOfPoints='2' "
                    "NumberOfVerts='1' NumberOfLines='1'><Points>" +
                    array("", "0 0 0 4 0 0") + "</Points><Lines>" + array("connectivity", "1 0") +
                    array("offsets", "2") + "</Lines><Verts>" + array("connectivity", "1") +
                    array("offsets", "1") + "</Verts><CellData>" + array("g", "3 5") +
                    "</CellData></Piece></PolyData></VTKFile>"),
            "2 nodes, 1 lines; lines5: 4>0; points3: 4");
}

TEST(XmlVtkFiles, AreRefusedByName) {
  expect_refusal("<VTKFile type='PUnstructuredGrid'/>", "this is 'PUnstructuredGrid'");
  expect_refusal(vtu("<Piece>\n"), "m:3: this is not valid XML: mismatched tag");
  expect_refusal(vtu(piece(array("", "0 0 0 1 0 0 2 0 0 3 0 0"), "")), "m:3: the array has more");
}

} // namespace
} // namespace gusset::test
