#include "elements/system/mesh_data.h"

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/grid/filtered_iterator.h>
#include <deal.II/lac/vector.h>
#include <deal.II/numerics/data_out.h>

#include <set>

namespace gusset {
namespace {

/// A `DataOut` with the fields attached, and the vectors that it points to.
class FieldOutput {
public:
  FieldOutput(const Mesh &mesh, const MeshFields &fields) : dof_handler(mesh.data->triangulation) {
    const std::vector<Cell> &cells = mesh.structure.cells;
    dof_handler.distribute_dofs(dealii::FESystem<1, 3>(dealii::FE_Q<1, 3>(1), 3));
    out.attach_dof_handler(dof_handler);
    vectors.reserve(fields.by_member.size() + fields.translations.size());

    for (const auto &[name, values] : fields.translations) {
      dealii::Vector<double> &vector = vectors.emplace_back(dof_handler.n_dofs());
      for (const auto &cell : dof_handler.active_cell_iterators())
        for (const unsigned int end : {0, 1})
          for (unsigned int i = 0; i < 3; ++i)
            vector[cell->vertex_dof_index(end, i)] =
                values[first_component(cells[cell->active_cell_index()].nodes[end]) + i];
      out.add_data_vector(vector, std::vector<std::string>(3, field_name(name)),
                          dealii::DataOut<1, 3>::type_dof_data,
                          {3, dealii::DataComponentInterpretation::component_is_part_of_vector});
    }
    for (const auto &[name, values] : fields.by_member) {
      dealii::Vector<double> &vector = vectors.emplace_back(cells.size());
      for (std::size_t c = 0; c < cells.size(); ++c)
        vector[c] = values[cells[c].member];
      out.add_data_vector(vector, field_name(name), dealii::DataOut<1, 3>::type_cell_data);
    }

    dealii::DataOutBase::VtkFlags flags;
    flags.print_date_and_time = false;
#if DEAL_II_VERSION_GTE(9, 5, 0)
    flags.compression_level = dealii::DataOutBase::CompressionLevel::best_speed;
#else
    flags.compression_level = dealii::DataOutBase::VtkFlags::best_speed;
#endif
    out.set_flags(flags);
    out.set_cell_selection(
        dealii::FilteredIterator<JointTriangulation::cell_iterator>([&mesh](const auto &cell) {
          return mesh.part.members.owned[mesh.structure.cells[cell->active_cell_index()].member];
        }));
    out.build_patches();
  }

  const dealii::DataOut<1, 3> &get() const {
    return out;
  }

private:
  /// Names come from users, and DataOut writes them into XML as they are.
  std::string field_name(std::string name) {
    for (char &letter : name)
      if (std::isalnum(letter, std::locale::classic()) == 0)
        letter = '_';
    while (!names.insert(name).second)
      name += '_';
    return name;
  }

  dealii::DoFHandler<1, 3> dof_handler;
  std::vector<dealii::Vector<double>> vectors;
  std::set<std::string> names;
  dealii::DataOut<1, 3> out;
};

} // namespace

void Mesh::write_vtu(const MeshFields &fields, std::ostream &piece,
                     const std::vector<std::string> &piece_names, std::ostream &record) const {
  const FieldOutput output(*this, fields);
  output.get().write_vtu(piece);
  if (ranks.size > 1 && ranks.is_first())
    output.get().write_pvtu_record(record, piece_names);
}

} // namespace gusset
