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
  Variables(const Model &model, const DesignSettings &settings, Stage stage);
  Variables(const Variables &) = delete;
  Variables &operator=(const Variables &) = delete;
  ~Variables() = default;

  /// Sets all sections and their variations.
  void apply(const Eigen::VectorXd &values, Design &design) const;

  /// The model with the sections that the values stand for.
  Model sized_model(const Eigen::VectorXd &values) const;

  /// The units that take their values from a list.
  std::vector<optimizer::Choice> choices() const;

  /// All dimensions of a unit's shape, with a slope of one in that of variable `seed`.
  std::vector<Dual> dimensions(const Unit &unit, const Eigen::VectorXd &values,
                               int seed = -1) const;

  /// A member's section, likewise.
  SectionProperties properties(unsigned int member, const Eigen::VectorXd &values,
                               int seed = -1) const;

  /// The section that a member's variables act on.
  const Section &base_section(unsigned int member) const;

  const Model &model;
  std::vector<Unit> units;
  std::vector<unsigned int> unit_of_member;
  Eigen::VectorXd start;
  Eigen::VectorXd lower;
  Eigen::VectorXd upper;

private:
  void form_units(const DesignSettings &settings, Stage stage);
  Unit::Kind kind_of(const Rules &own, const Section &section, Stage stage) const;
  void check_dimension_names() const;
  void set_ranges();
  Section sized_section(unsigned int member, const Eigen::VectorXd &values) const;

  std::deque<Rules> rules;
};

} // namespace gusset
