#include "plugin/problem/quantities/response.h"

#include <fmt/format.h>

namespace gusset {
namespace {

class MemberResponse : public Response {
public:
  MemberResponse(const Request &request, const MemberQuantity &quantity)
      : Response(request.bound), definition(quantity),
        structure(analysis_of(request).assembler.structure), loading(request.loading) {
    if (quantity.shaken == Shaken::refused)
      refuse_spectra(request);
    const Assembler &assembler = analysis_of(request).assembler;
    if (!quantity.follows_moves && !assembler.design.shifts.empty())
      request.refuse("Quantity", "the quantity '" + request.limit.quantity +
                                     "' does not say that it follows moves");

    // Where a limit has both signs of a case, one of them governs each of its bounds.
    const Loading &own = assembler.loadings[loading];
    if (const std::vector<std::string> &named = request.limit.cases;
        quantity.shaken == Shaken::linear && own.sign * bound.sense < 0 &&
        std::count(named.begin(), named.end(), own.name) == 0)
      return;

    std::vector<unsigned int> slots{0};
    for (const unsigned int m : request.members) {
      if (quantity.slots != nullptr)
        slots = quantity.slots(request, structure.model.members[m], assembler.design.sections[m]);
      for (unsigned int c = structure.first_cell[m]; c < structure.first_cell[m + 1]; ++c)
        for (const Station station : {Station::first_face, Station::last_face, Station::peak})
          if (is_needed(request, c, station))
            for (const unsigned int slot : slots)
              gauges.push_back({c, static_cast<unsigned char>(slot), station});
    }
  }

  std::size_t size() const override { return gauges.size(); }

  Place place(std::size_t index) const override {
    const Gauge &gauge = gauges[index];
    const bool has_components = definition.where == MemberQuantity::Where::between_nodes;
    return {static_cast<int>(structure.cells[gauge.cell].member), -1,
            has_components ? gauge.slot : -1};
  }

  void evaluate(Analysis &analysis, double *values) override {
    for_ranges(gauges.size(), [&](std::size_t i, std::size_t end) {
      while (i < end) {
        const unsigned int c = gauges[i].cell;

        const CellEnvelope at(analysis, loading, c);
        for (; i < end && gauges[i].cell == c; ++i)
          values[i] = value_of(at, at.state, gauges[i], position(at, gauges[i])).value;
      }
    });
  }

  void add_partials(const Analysis &analysis, std::size_t index, double weight,
                    Partials &partials) const override {
    const Gauge &gauge = gauges[index];

    // A peak moves with the design, but to first order that does not change its height.
    const CellEnvelope at(analysis, loading, gauge.cell);
    const double x = position(at, gauge);
    const auto of_state = [&](const CellState &state) { return formula(state, gauge, x); };
    if (at.is_shaken() && definition.shaken == Shaken::by_forces) {
      const PerComponent<Dual> added = adverse_forces(at, gauge, x);
      at.add_partials(
          analysis, [&](const CellState &state) { return formula(state, gauge, x, &added); },
          weight, partials);
      at.add_adverse_partials(
          analysis.assembler, x, added,
          [&](const PerComponent<Dual> &seeded) { return formula(at.state, gauge, x, &seeded); },
          weight, partials);
    } else {
      at.add_partials(analysis, of_state, weight, partials);
      at.add_peak_partials(analysis.assembler, of_state, weight, partials);
    }
  }

  bool is_local() const override { return definition.is_local; }

  void add_frozen_partials(const Analysis &analysis, std::size_t index, double weight,
                           Partials &partials) const override {
    const Gauge &gauge = gauges[index];

    const CellEnvelope at(analysis, loading, gauge.cell);
    const double x = position(at, gauge);
    for (const Design::Variation &variation : analysis.assembler.design.of(at.state.cell.member)) {
      CellState state = varied(at.state, variation);
      state.axial_force.slope = 0;
      for (Dual &force : state.end_forces)
        force.slope = 0;
      Dual value = value_of(at, state, gauge, x);
      if (definition.rigidity != nullptr) {
        const Dual rigidity = definition.rigidity(reading(state, gauge, x));
        value = value.value * rigidity.value / rigidity;
      }
      partials.by_variable.push_back({variation.variable, weight * value.slope});
    }
  }

private:
  enum class Station : unsigned char { first_face, last_face, peak };

  struct Gauge {
    unsigned int cell;
    unsigned char slot;
    Station station;
  };

  /// The ends are watched beside the peak, since the peak jumps from one to the other.
  bool is_needed(const Request &request, unsigned int c, Station station) const {
    using Where = MemberQuantity::Where;
    const Cell &cell = structure.cells[c];
    const bool first = c == structure.first_cell[cell.member] && station == Station::first_face;
    const bool last =
        c + 1 == structure.first_cell[cell.member + 1] && station == Station::last_face;
    if (definition.where == Where::once)
      return first;
    if (definition.where == Where::at_ends)
      return (first && request.ends[0]) || (last && request.ends[1]);

    if (definition.where == Where::between_nodes)
      return station == Station::peak && cell.element->bends();

    const Equilibrium &state = analysis_of(request).statics.of(loading);
    const CellLoads loads = state.loading->on(structure, c);
    // A panel whose corners move may come to load a beam that it does not load yet.
    if (structure.model.members[cell.member].section_to ||
        (cell.element->bends() &&
         !analysis_of(request).assembler.design.shifts_of(cell.member).empty()))
      return true;
    const bool bends = definition.where == Where::peak && cell.element->bends();
    // A spectrum loads a beam along its length.
    const bool is_shaken = state.loading->sign != 0 && analysis_of(request).shaking.is_loaded(cell);
    if (station == Station::peak)
      return bends ? !loads.empty() || state.second_order || is_shaken ||
                         cell.element->has_interior_peaks()
                   : !loads.breaks().empty() || is_shaken;
    return station == Station::first_face || bends || !loads.empty() || is_shaken;
  }

  Reading reading(const CellState &state, const Gauge &gauge, double x) const {
    const Cell &last = structure.cells[structure.first_cell[state.cell.member + 1] - 1];
    return {state,
            structure.model.members[state.cell.member],
            last.start + last.length,
            gauge.slot,
            x,
            bound.sense};
  }

  /// At the section that is there, with any forces that are `added`.
  Dual formula(const CellState &state, const Gauge &gauge, double x,
               const PerComponent<Dual> *added = nullptr) const {
    const Taper *taper = state.section.taper;
    if (taper == nullptr && added == nullptr)
      return definition.value(reading(state, gauge, x));
    const SectionProperties section =
        taper != nullptr ? taper->at(state.cell.start + x) : state.section;
    CellState local(state, section);
    local.added = added;
    return definition.value(reading(local, gauge, x));
  }

  PerComponent<Dual> adverse_forces(const CellEnvelope &at, const Gauge &gauge, double x) const {
    return at.adverse_forces(x, [&](const PerComponent<Dual> &added) {
      return bound.sense * formula(at.state, gauge, x, &added);
    });
  }

  /// Of the envelope's state or a variation of it, with the peaks.
  Dual value_of(const CellEnvelope &at, const CellState &state, const Gauge &gauge,
                double x) const {
    if (!at.is_shaken())
      return formula(state, gauge, x);
    if (definition.shaken == Shaken::linear)
      return formula(state, gauge, x) +
             at.peak([&](const CellState &mode) { return formula(mode, gauge, x); });
    const PerComponent<Dual> added = adverse_forces(at, gauge, x);
    return formula(state, gauge, x, &added);
  }

  double position(const CellEnvelope &at, const Gauge &gauge) const {
    if (gauge.station != Station::peak)
      return at.state.face(gauge.station == Station::first_face ? 0 : 1);
    return at.state.peak_position(
        [&](double x) { return bound.sense * value_of(at, at.state, gauge, x).value; });
  }

  MemberQuantity definition;
  const Structure &structure;
  unsigned int loading;

  std::vector<Gauge> gauges;
};

} // namespace

std::unique_ptr<Response> watch_members(const Request &request, const MemberQuantity &quantity) {
  return std::make_unique<MemberResponse>(request, quantity);
}

void require_property(const Request &request, const Member &member, Dual property,
                      const std::string &name) {
  if (property.value <= 0)
    request.refuse("Quantity",
                   fmt::format("the {} of member {} cannot be computed, since its section lacks {}",
                               request.limit.quantity, member.id, name));
}

} // namespace gusset
