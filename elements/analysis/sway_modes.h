#pragma once

#include "elements/analysis/statics.h"
#include "elements/numbers/block_eigen.h"

namespace gusset {

struct Partials;

/// EN 1993-1-1, 5.2.1 (3): a buckling factor of ten or more has no effect to speak of.
constexpr double notable_sway = 0.1;

/// The modes of linear buckling in which joints move, and the spans that take part in each. They
/// give buckling lengths: a span buckles at its own force over the mode's eigenvalue.
///
/// The modes are those of A x = mu K x, where A has the P-Delta effect of each joined span's chord.
/// That leaves out the many modes of members between their ends, which their own lengths cover, and
/// it does not change as a member is cut into pieces. The bending of the members then enters each
/// value by Rayleigh's quotient. Calls are collective.
class SwayModes {
public:
  static constexpr int no_mode = -1;

  /// The lowest modes in which a span buckles about one axis.
  struct Share {
    int lowest = no_mode;
    /// Among those for which a lean of the whole structure is no imperfection.
    int unleaning = no_mode;
  };

  /// Finds the modes down to about the eigenvalue `least`.
  /// The stiffness and the forces must outlive their use.
  void find(const Assembler &given, const Stiffness &factorized, const Prestress &state,
            double least);

  /// Of a member of this rank, about local y (0) or z (1).
  Share share_of(unsigned int member, unsigned int axis) const {
    const auto found = shares.find(member);
    return found == shares.end() ? Share() : found->second[axis];
  }

  /// Adds the partials of one value, for the forces of a linear state.
  void add_partials(const Statics &statics, unsigned int state, Eigen::Index mode,
                    Partials &partials) const;

  Eigen::VectorXd values;     ///< The inverse of each buckling factor
  bool has_unleaning = false; ///< Whether any span, on any rank, has such a mode

private:
  /// A joined span of which this rank owns a member.
  struct Chord {
    /// The translation of its second end from its first, across it.
    Eigen::Vector3d sway(const double *motion) const;

    IndexRange pieces;
    std::array<unsigned int, 2> nodes;
    Eigen::Vector3d direction;
    double length;
    double compression; ///< The mean
    bool is_counted;    ///< Whether this rank has it in sums over all
  };

  void lay_out_chords();
  Eigen::MatrixXd times_chords(const Eigen::MatrixXd &motions, bool with_tension = true) const;
  void search(double least);
  Eigen::VectorXd lean_rotations() const;
  std::array<double, 2> energies(const Chord &chord, Eigen::Index mode) const;
  void share_out(Eigen::Index mode, const Eigen::VectorXd &leans);
  NodalVector adjoint(Eigen::Index mode, const NodalVector &loads) const;

  const Assembler *assembler = nullptr;
  const Stiffness *stiffness = nullptr;
  const Prestress *forces = nullptr;
  std::vector<Chord> chords;
  Eigenpairs pairs;       ///< Of the chords alone, on the unknowns
  Eigen::MatrixXd shapes; ///< The same as nodal columns
  std::unordered_map<unsigned int, std::array<Share, 2>> shares; ///< By member
};

} // namespace gusset
