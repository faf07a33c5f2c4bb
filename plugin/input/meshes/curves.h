#pragma once

#include "plugin/input/meshes/line_mesh.h"
#include "plugin/input/models/model_file.h"

namespace gusset {

/// A row of [mesh groups] describes curves, however many lines each is meshed with. This leaves a
/// curve its releases and springs at its own two ends only, and spreads its offsets, taper and
/// extra mass along it. The model's first members and nodes are those of the mesh.
///
/// Throws `InputError` for a load whose place would be repeated on every line of a curve.
void join_curves(const LineMesh &mesh, ModelFile &file);

} // namespace gusset
