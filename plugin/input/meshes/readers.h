#pragma once

#include "plugin/input/meshes/line_mesh.h"

#include <string_view>

namespace gusset {

/// The readers behind `read_line_mesh`. All throw `InputError`.
LineMesh read_gmsh(const std::string &name, std::string_view bytes);
LineMesh read_legacy_vtk(const std::string &name, std::string_view bytes);
LineMesh read_xml_vtk(const std::string &name, std::string_view bytes);

} // namespace gusset
