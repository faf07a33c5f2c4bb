#include "elements/forms/members/form_element.h"

#include "elements/forms/members/condensed_cell.h"
#include "gusset/mechanics/cell_state.h"
#include "gusset/model/errors.h"

namespace gusset::forms {
namespace {

class FormElement : public Element {
public:
  FormElement(std::shared_ptr<const MemberForm> shared, const std::map<std::string, double> &given)
      : form(std::move(shared)), constants(form->file, given) {}

  bool bends() const override { return form->bends; }
  bool is_divisible() const override { return form->bends; }
  bool has_interior_peaks() const override { return !form->pressures.empty(); }

  LocalVector elastic_forces(const Cell &cell, const SectionProperties &section,
                             const LocalVector &motion) const override {
    return forces(form->stiffness, cell, section, motion);
  }

  LocalVector geometric_forces(const Cell &cell, const SectionProperties &section,
                               const LocalVector &motion) const override {
    if (!form->geometric)
      throw InvalidModel(ModelPart::members, cell.member,
                         "buckling and second order need a form named 'geometric' in the member's "
                         "form file");
    return forces(*form->geometric, cell, section, motion);
  }

  LocalVector inertia_forces(const Cell &cell, const SectionProperties &section,
                             const LocalVector &motion) const override {
    if (!form->mass)
      throw InvalidModel(ModelPart::members, cell.member,
                         "vibration needs a form named 'mass' in the member's form file");
    return forces(*form->mass, cell, section, motion);
  }

  LocalVector fixed_end_forces(const Cell &cell, const SectionProperties &section,
                               const CellLoads &loads) const override {
    const CondensedCell condensed(*form, constants, cell, section);
    LocalVector result = condensed.condense(condensed.forces_of(loads));
    for (Dual &force : result)
      force = -force;
    return result;
  }

  /// From the balance of the part before `x`, which is far more exact than the form's own strains.
  PerComponent<Dual> internal_forces(const CellState &state, double x) const override {
    const Cell &cell = state.cell;
    const CondensedCell condensed(*form, constants, cell, state.section);
    const CondensedCell::Vector unknowns = solve(condensed, state);
    const auto loads_up_to = [&](double end) {
      auto sums = condensed.foundation_up_to(unknowns, end);
      for (unsigned int c = 0; c < 6 && !state.loads.empty(); ++c) {
        const std::array<Dual, 4> own =
            state.loads.integrate(c, 0, end, state.section.gross_area());
        sums[c] = {sums[c][0] + own[0], sums[c][1] + own[1]};
      }
      return sums;
    };

    const auto part = loads_up_to(x);
    PerComponent<Dual> result{};
    for (unsigned int c = 0; c < (form->bends ? 6 : 1); ++c)
      if (!cell.planar || in_plane(c))
        result[c] = -state.end_forces[c] - part[c][0];
    for (const unsigned int across : {1, 2}) {
      if (!form->bends || (cell.planar && across == 2))
        break;
      Dual moment = state.end_forces[across] * x + part[across][1];
      if (state.second_order)
        moment +=
            state.axial_force * (condensed.motion_at(across, unknowns, x) - state.motion[across]);
      result[6 - across] += across == 1 ? moment : -moment;
    }
    return result;
  }

  PerComponent<Dual> displacement(const CellState &state, double x) const override {
    const CondensedCell condensed(*form, constants, state.cell, state.section);
    const CondensedCell::Vector unknowns = solve(condensed, state);
    PerComponent<Dual> result{};
    for (unsigned int c = 0; c < 6; ++c)
      result[c] = condensed.motion_at(c, unknowns, x);
    return result;
  }

private:
  LocalVector forces(const MemberForm::Matrix &matrix, const Cell &cell,
                     const SectionProperties &section, const LocalVector &motion) const {
    const CondensedCell condensed(*form, constants, cell, section);
    return condensed.condense(condensed.multiply(matrix, condensed.expand(motion, {})));
  }

  static CondensedCell::Vector solve(const CondensedCell &condensed, const CellState &state) {
    return condensed.expand(state.motion, condensed.forces_of(state.loads));
  }

  std::shared_ptr<const MemberForm> form;
  Constants constants;
};

} // namespace

std::shared_ptr<const Element> make_element(std::shared_ptr<const MemberForm> form,
                                            const std::map<std::string, double> &constants) {
  return std::make_shared<FormElement>(std::move(form), constants);
}

} // namespace gusset::forms
