#pragma once

#include "gusset/model/model.h"

#include <functional>
#include <map>
#include <stdexcept>

namespace gusset {

/// Builds a `Model` from positions. A call that makes no sense throws `std::invalid_argument`.
class ModelBuilder {
public:
  /// Whether the model lies in x-y.
  enum Space { planar, spatial };

  /// Indices in `Model::nodes`.
  using Nodes = std::vector<unsigned int>;

  /// With an empty model.
  explicit ModelBuilder(Space space);

  /// Sets the material, or the section, of the members that are added from now on.
  void use(Material material);

  /// The same for the section.
  void use(Section section);

  /// Adds a member, and nodes where there are none yet. Nodes and members are numbered from 1.
  /// The reference holds until the next member is added.
  Member &add(const std::string &element, const Triple &from, const Triple &to,
              const std::string &group = "");

  /// Adds a member for each active cell of a `dealii::Triangulation<1, spacedim>`. Material ids
  /// become groups, named by their numbers. Boundary ids are kept for `on_boundary`.
  template <typename Triangulation>
  void add(const std::string &element, const Triangulation &mesh) {
    static_assert(Triangulation::dimension == 1, "members are the cells of a mesh of lines");
    for (const auto &cell : mesh.active_cell_iterators()) {
      if (cell->is_artificial())
        throw std::invalid_argument("every rank needs the whole mesh; Gusset divides it itself");
      std::array<Triple, 2> ends{};
      for (const unsigned int end : {0, 1})
        for (unsigned int axis = 0; axis < Triangulation::space_dimension; ++axis)
          ends[end][axis] = cell->vertex(end)[axis];
      const Member &member = add(element, ends[0], ends[1], std::to_string(cell->material_id()));
      for (const unsigned int end : {0, 1})
        if (cell->face(end)->at_boundary())
          boundary_ids[member.nodes[end]] = cell->face(end)->boundary_id();
    }
  }

  /// The node at a position, the nodes whose positions pass a test, or those with a boundary id.
  /// There must be at least one.
  Nodes at(const Triple &position) const;

  /// See `at`.
  Nodes where(const std::function<bool(const Triple &)> &test) const;

  /// See `at`.
  Nodes on_boundary(unsigned int boundary_id) const;

  /// The ids of nodes, for `Limit::nodes`.
  std::vector<Id> ids(const Nodes &nodes) const;

  /// Holds the named components, as in "ux uy". "pinned" is all translations, and "fixed" all.
  void support(const Nodes &nodes, const std::string &components);

  /// Puts fx, fy, fz, mx, my and mz on each node, in a load case that is made if it is new.
  void load(const std::string &load_case, const Nodes &nodes, const PerComponent<double> &values);

  /// The model so far. Whatever the builder does not offer can be set here.
  Model model;

private:
  /// Positions are one node if they agree to 1e-9 of the largest coordinate.
  std::optional<unsigned int> find(const Triple &position) const;

  std::multimap<double, unsigned int> nodes_by_key;
  std::map<unsigned int, unsigned int> boundary_ids;
  double extent = 0;
};

/// A section of a registered shape, such as `shaped("tube", {0.1, 0.005})`.
Section shaped(const std::string &shape, std::vector<double> dimensions);

/// A section of the given properties. A truss needs its area only.
Section with_properties(double A, double Iy = 0, double Iz = 0, double J = 0);

} // namespace gusset
