#pragma once

#include "elements/analysis/eigensolver.h"
#include "elements/analysis/shaking.h"
#include "elements/analysis/stability.h"
#include "gusset/model/analysed_model.h"

namespace gusset {

/// One of `Statics::states`, whose axial forces act times a factor.
struct FactoredState {
  unsigned int state;
  double factor;
};

/// The lowest modes of vibration or buckling, as eigenpairs of A x = mu B x.
struct Modes : Eigenpairs {
  Blend a;
  Blend b;
  std::vector<FactoredState> states; ///< Whose axial forces are in the blends
  unsigned int n_asked = 0;

  /// Vibration has mu = 1 / (omega^2 + b.mass); the shift is for unrestrained structures.
  double squared_circular_frequency(Eigen::Index mode) const {
    const double square = 1 / values[mode] - b.mass;
    constexpr double rigid = 1e-6; // What the difference leaves of a zero
    return square > rigid * b.mass ? square : 0;
  }

  /// In cycles per unit time.
  double frequency(Eigen::Index mode) const {
    return std::sqrt(squared_circular_frequency(mode)) / (2 * pi);
  }

  double buckling_factor(Eigen::Index mode) const { return 1 / values[mode]; }
};

/// How much of the structure's mass each mode sets in motion. Making it is collective.
struct Participation {
  Participation(const Assembler &assembler, const Modes &modes);

  Eigen::MatrixXd shapes;  ///< Normalized so that x^T M x = 1
  Eigen::MatrixXd factors; ///< x^T M r for unit translations r along x, y and z; a row a mode
};

/// The mass that the ground can set in motion along a unit vector. Collective.
double movable_mass(const Assembler &assembler, const Eigen::Vector3d &direction);

/// The masses that stand on supports go with the ground, and load no structure. These are their
/// forces.
NodalVector grounded_inertia(const Assembler &assembler, const NodalVector &acceleration);

/// All that is known of one design of a rank's part of a model. Calls are collective.
class Analysis final : public AnalysedModel {
public:
  /// `solver` is a registered linear solver, or "automatic". `n_adjoints` is as in `Statics`.
  Analysis(Part part, PhaseClock &clock, const std::string &solver = "automatic",
           double n_adjoints = 0);

  /// Solves all load cases for `assembler.design`. Throws `UnstableStructure`.
  void solve();

  /// The lowest `n` modes, or all there are. They are kept until the next `solve`.
  ///
  /// Where members can go slack there are two *systems*: the members that are taut as the structure
  /// sways one way, and those as it sways back.
  const Modes &vibration(unsigned int n, unsigned int system = 0);

  /// The `n` least positive load factors of linear buckling, or all there are.
  const Modes &buckling(unsigned int loading, unsigned int n);

  /// The stiffness that the modes of vibration have, factorized.
  const Stiffness &vibration_stiffness(unsigned int system = 0);

  /// What stresses the modes of vibration: the case that the model names, or else the weight that
  /// sways under its spectra.
  std::vector<FactoredState> stressing_states() const;

  const Model &model() const override { return assembler.structure.model; }

  Assembler assembler;
  Statics statics;
  Shaking shaking;
  Stability stability{statics};

  /// The multiple of the mass that makes the stiffness of an unrestrained structure regular.
  const double shift;

  const std::string solver;

private:
  /// Modes, and their stiffness if no state has it.
  struct ModalProblem {
    Modes modes;
    Slack slack;
    std::unique_ptr<Stiffness> stiffness;
    bool is_factorized = false;
  };

  Slack slack_in_sway(unsigned int system) const;
  const Stiffness &buckling_stiffness(unsigned int loading);
  void find(Modes &modes, const Stiffness &stiffness, unsigned int n);
  void shake();
  void shake(unsigned int system, const std::vector<double> &movable_masses);

  std::unique_ptr<Eigensolver> eigensolver;
  std::array<ModalProblem, 2> vibrations;
  std::vector<ModalProblem> bucklings;
  Prestress stressing_forces; ///< The sum over `stressing_states`
};

} // namespace gusset
