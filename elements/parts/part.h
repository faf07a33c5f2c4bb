#pragma once

#include "elements/model/plain_loads.h"
#include "elements/ranks/order.h"
#include "elements/structure/freedoms.h"

#include <memory>

namespace gusset {

/// What one rank holds of a structure: its own nodes and members, and ghosts around them. The part
/// is a model of its own, with the entries in the order of the whole. A rank alone has the whole.
///
/// The ghosts are the members that meet an own node or an own member, with their whole spans, and
/// the first member of each group that the part has. Nodal loads, masses and springs are with the
/// owner of their node alone. All pieces of a span have one owner, which has the nodes inside them
/// unless a floor does. Nodes that are tied together have one too; a ghost comes with those that it
/// follows.
class Part {
public:
  /// What a part is to have beyond the least.
  struct Needs {
    /// With any lines it has `Structure::holds`, and as ghosts the whole lines and lateral runs of
    /// those of its own members. With the model's assumptions as given it has neither.
    enum Lines { no_lines, lines_of_beams, all_lines };
    Lines lines = no_lines;
    bool is_movable = false;
    std::vector<unsigned int> everywhere = {}; ///< Members that every part has
    Subdivision subdivision = {};              ///< Only the first rank needs its pieces
  };

  /// Only the first rank needs to be `given` the whole, and the members that are to be everywhere.
  /// Collective. Throws `InvalidModel`.
  Part(std::shared_ptr<const Model> given, const Ranks &ranks, const Needs &needs);
  Part(std::shared_ptr<const Model> given, const Ranks &ranks)
      : Part(std::move(given), ranks, Needs()) {}

  /// Of the whole model.
  struct Totals {
    std::size_t n_nodes = 0; ///< With those inside members
    std::size_t n_members = 0;
    bool has_mass = false;
    bool has_free_strain = false; ///< Whether any member is prestressed
    bool can_go_slack = false;
    bool has_tapers = false;
    bool has_ties = false; ///< Rigid links, offsets or diaphragms
  };

  std::shared_ptr<const Model> whole; ///< Null on a rank that was not given it
  std::shared_ptr<const Model> model; ///< With plain loads
  std::shared_ptr<Model> movable;     ///< The same, if it was asked to be
  std::unique_ptr<Structure> structure;
  Freedoms freedoms;
  Order nodes; ///< Those of the structure; a key is an index in the whole
  Order members;
  Totals totals;
  std::vector<double> swaying_weight; ///< See `gusset::swaying_weight`
};

} // namespace gusset
