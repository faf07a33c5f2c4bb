#pragma once

/// @file
/// `WithJoints`: a deal.II triangulation of lines in which more than two cells may meet.

#include <deal.II/grid/tria.h>
#if DEAL_II_VERSION_GTE(9, 7, 0)
#include <deal.II/grid/cell_data.h>
#endif

namespace gusset {

/// A triangulation of lines at whose vertices any number of cells may meet, as in
/// `WithJoints<dealii::Triangulation<1, 3>>`. A cell knows only one neighbour at each end, so
/// nothing may rely on `neighbor()`.
template <typename Base>
class WithJoints : public Base {
public:
  using Base::Base;

#if !DEAL_II_VERSION_GTE(9, 6, 0)
  using Base::create_triangulation;

  /// Before 9.6, deal.II orients every mesh of hypercubes as if it were a surface. At a joint that
  /// pass asserts in Debug, and takes quadratic time in Release. Other cell types are spared it, so
  /// the mesh reports one until its cells are made.
  void create_triangulation(const std::vector<dealii::Point<Base::space_dimension>> &vertices,
                            const std::vector<dealii::CellData<1>> &cells,
                            const dealii::SubCellData &subcells) override {
    const boost::signals2::scoped_connection once_made = this->signals.create.connect([this] {
      creating = false;
      Base::update_reference_cells();
    });
    creating = true;
    Base::create_triangulation(vertices, cells, subcells);
  }

protected:
  /// Reports triangles while the mesh is being made.
  void update_reference_cells() override {
    if (creating)
      this->reference_cells = {dealii::ReferenceCells::Triangle};
    else
      Base::update_reference_cells();
  }

private:
  bool creating = false;
#endif
};

} // namespace gusset
