#pragma once

#include "gusset/model/model.h"
#include "plugin/input/text/row.h"

#include <map>
#include <unordered_map>

namespace gusset {

/// The columns of each table of a .model file, for reading and for writing. Entries refer to each
/// other by id or name in the file, and by index in the model.
class ModelRows {
public:
  /// A load that names a new load case adds it to `growing`, which is `model` when it is being
  /// read.
  explicit ModelRows(const Model &model, Model *growing = nullptr)
      : model(model), growing(growing) {}

  /// Makes the entry that the model has gained last known to later rows.
  /// Throws `std::invalid_argument` if its id or name is taken.
  void remember(const Node &node);
  void remember(const Material &material);
  void remember(const Section &section);
  void remember(const Member &member);
  void remember(const LoadCase &load_case);
  void remember(const CombinationTerm &term);
  template <typename Entry>
  void remember(const Entry & /*entry*/) {}

  void describe(Row &row, Node &node) const;
  static void describe(Row &row, Material &material);
  static void describe(Row &row, Section &section);
  void describe(Row &row, Member &member);
  void describe(Row &row, Support &support);
  void describe(Row &row, NodalMass &mass);
  void describe(Row &row, RetainedNode &retained);
  static void describe(Row &row, LoadCase &load_case);
  void describe(Row &row, NodalLoad &load);
  void describe(Row &row, LineLoad &load);
  void describe(Row &row, PointLoad &load);
  void describe(Row &row, ThermalLoad &load);
  void describe(Row &row, PrescribedDisplacement &motion);
  void describe(Row &row, CombinationTerm &term);
  static void describe(Row &row, Imperfection &imperfection);
  void describe(Row &row, RigidLink &link);
  void describe(Row &row, DiaphragmNode &entry);
  void describe(Row &row, Restraint &restraint);
  void describe(Row &row, AreaLoad &load);
  void describe(Row &row, MassSource &source);
  static void describe(Row &row, SpectrumPoint &point);
  void describe(Row &row, SpectrumLoad &load);

  /// The columns of a member that do not place it.
  void describe_kind(Row &row, Member &member);

  /// Named sets of nodes and members, from a mesh. A row that names one stands for a row for each
  /// of its entries: it is read `n_repeats` times, with `repeat` counting up.
  std::map<std::string, std::vector<unsigned int>> node_sets;
  std::map<std::string, std::vector<unsigned int>> member_sets;
  std::size_t repeat = 0;
  std::size_t n_repeats = 1;

  std::string path; ///< Of the file being read or written. Form files are named relative to it.

private:
  using Ids = std::unordered_map<Id, unsigned int>;
  using Names = std::unordered_map<std::string, unsigned int>;

  unsigned int find(const std::string &cell, const char *kind, const Ids &ids,
                    const std::map<std::string, std::vector<unsigned int>> &sets);
  void node(Row &row, const char *column, unsigned int &index);
  void member(Row &row, unsigned int &index);
  void load_case(Row &row, unsigned int &index, bool may_be_new = true);

  const Model &model;
  Model *growing;
  Ids nodes;
  Ids members;
  Names materials;
  Names sections;
  Names load_cases;
  Names combinations;
  /// The members of each span, and of each group. They are listed on first use.
  std::array<std::map<std::string, std::vector<unsigned int>>, 2> members_by_name;
  /// The element of each cell that was read, or the cell of each element that was written.
  std::unordered_map<std::string, std::string> form_elements;
};

} // namespace gusset
