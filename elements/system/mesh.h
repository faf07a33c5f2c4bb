#pragma once

#include "elements/structure/freedoms.h"
#include "elements/system/ranks.h"

#include <iosfwd>
#include <memory>

namespace gusset {

/// Values to show in ParaView.
struct MeshFields {
  std::vector<std::pair<std::string, std::vector<double>>> by_member;
  std::vector<std::pair<std::string, NodalVector>> translations;
};

/// A structure as a deal.II triangulation with its degrees of freedom, divided among ranks.
/// The *unknowns* are the degrees of freedom that are not constrained, in deal.II's order.
class Mesh {
public:
  Mesh(const Structure &structure, const Freedoms &freedoms, const Ranks &ranks);
  Mesh(const Mesh &) = delete;
  Mesh &operator=(const Mesh &) = delete;
  ~Mesh();

  Eigen::Index n_unknowns() const { return static_cast<Eigen::Index>(component_of_unknown.size()); }

  /// For each cell, whether this rank owns it.
  std::vector<bool> ownership() const {
    std::vector<bool> owned(structure.cells.size());
    for (const unsigned int c : owned_cells)
      owned[c] = true;
    return owned;
  }

  /// The part of each nodal column that acts on the unknowns.
  Eigen::MatrixXd to_unknowns(const Eigen::Ref<const Eigen::MatrixXd> &nodal) const;

  /// Nodal columns that are zero on held components.
  Eigen::MatrixXd to_nodes(const Eigen::Ref<const Eigen::MatrixXd> &unknowns) const;

  /// Writes this rank's cells to `piece`. The first of several ranks also writes the .pvtu
  /// `record` that joins the files `piece_names`. Collective.
  void write_vtu(const MeshFields &fields, std::ostream &piece,
                 const std::vector<std::string> &piece_names, std::ostream &record) const;

  const Structure &structure;
  const Freedoms &freedoms;
  const Ranks ranks;

  /// For each unknown, its place in a nodal vector that is in the nodes' own axes.
  std::vector<int> component_of_unknown;

  std::vector<unsigned int> owned_cells;     ///< Each cell is owned by one rank
  std::vector<unsigned int> assembled_cells; ///< Those that touch this rank's matrix rows

  /// The deal.II objects, kept out of this header since theirs compile slowly.
  struct Data;
  const std::unique_ptr<Data> data;
};

} // namespace gusset
