#pragma once

#include "elements/analysis/design.h"
#include "gusset/optimization/discrete.h"
#include "plugin/problem/sizing/rules.h"

#include <deque>

namespace gusset {

/// The design variables of a model, and the sections that they stand for.
class Variables {
public:
  /// A group from a catalog is first sized by its area, along a smooth family. In the discrete
  /// stage each of its properties is a variable, since responses go nearly as their reciprocals.
  enum class Stage { continuous, discrete };

  /// The members of a group, or one member outside any.
  struct Unit {
    enum class Kind : unsigned char { fixed, area, dimensions, properties };
    Kind kind;
    unsigned int member; ///< The first
    unsigned int first_variable;
    unsigned int n_variables;
    const Rules *rules;
  };

  /// The model must outlive this. Throws `InvalidSetting`.
  Variables(const Model &model, const SizingSettings &settings, Stage stage);

  /// For a part of a model whose own variables are sound. The ranges are left to the caller.
  Variables(const Model &part, const SizingSettings &settings, Stage stage, double largest_area);
  Variables(const Variables &) = delete;
  Variables &operator=(const Variables &) = delete;
  ~Variables() = default;

  /// Sets all sections and their variations.
  void apply(const Eigen::VectorXd &values, Design &design) const;

  /// The model with the sections that the values stand for.
  Model sized_model(const Eigen::VectorXd &values) const;

  /// The values that stand for the model's own sections. They differ from `start` for a catalog,
  /// which starts from its family.
  Eigen::VectorXd given() const;

  /// Whether a unit takes its values from a list in the discrete stage.
  static bool is_listed(const Unit &unit) {
    return unit.kind != Unit::Kind::fixed && unit.rules->is_discrete();
  }

  /// Its options, in that stage.
  static optimizer::Choice choice_of(const Unit &unit);

  /// A tapered unit that is sized by its dimensions has those of both ends, one after the other.
  unsigned int n_ends(const Unit &unit) const {
    return model.members[unit.member].section_to ? 2 : 1;
  }

  /// All dimensions of a unit's shape, with a slope of one in that of variable `seed`.
  std::vector<Dual> dimensions(const Unit &unit, const Eigen::VectorXd &values, int seed = -1,
                               unsigned int end = 0) const;

  /// A member's section, likewise.
  SectionProperties properties(unsigned int member, const Eigen::VectorXd &values,
                               int seed = -1) const;

  /// Its plates, likewise.
  Profile profile(unsigned int member, const Eigen::VectorXd &values, int seed = -1) const;

  /// The place in its list of the option that a unit has, in the discrete stage; or -1.
  static Eigen::Index option_of(const Unit &unit, const Eigen::VectorXd &values);

  /// The section that a member's variables act on, at an end.
  const Section &base_section(unsigned int member, unsigned int end = 0) const;

  const Model &model;
  const Stage stage;
  double largest_area = 0; ///< Of the sections of the whole model
  std::vector<Unit> units;
  std::vector<unsigned int> unit_of_member;
  Eigen::VectorXd start;
  Eigen::VectorXd lower;
  Eigen::VectorXd upper;

private:
  void form_units(const SizingSettings &settings);
  Unit::Kind kind_of(const Rules &own, const Section &section) const;
  void check_groups(const DesignSettings &settings) const;
  void check_dimension_names() const;
  void set_ranges();
  void limit_depths();
  Taper taper(unsigned int member, const Eigen::VectorXd &values, int seed = -1) const;
  Section sized_section(unsigned int member, unsigned int end, const Eigen::VectorXd &values) const;

  std::deque<Rules> rules;
};

} // namespace gusset
