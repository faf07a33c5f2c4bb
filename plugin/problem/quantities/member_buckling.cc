#include "plugin/problem/quantities/bracing.h"
#include "plugin/problem/quantities/response.h"

#include <algorithm>

namespace gusset {
namespace {

/// Axis 0 is local y, and axis 1 local z. A tapered member counts with its weaker end.
Dual second_moment(const SectionProperties &section, unsigned int axis) {
  const auto moment = axis == 0 ? &SectionProperties::Iy : &SectionProperties::Iz;
  return section.taper == nullptr
             ? section.*moment
             : min(section.*moment, section.taper->at(section.taper->length).*moment);
}

/// Each piece of a span holds the span's greatest compression against its own section. That is on
/// the safe side, however force and section vary along it.
class MemberBuckling : public Response {
public:
  explicit MemberBuckling(const Request &request)
      : Response(request.bound), structure(analysis_of(request).assembler.structure),
        spans(structure.joined_spans()), loading(request.loading) {
    if (request.bound.sense < 0)
      request.refuse("Lower", "member buckling takes an Upper bound only");
    for (const unsigned int m : request.members)
      if (needs_both_axes(request, m))
        gauges.insert(gauges.end(), {{m, 0, false}, {m, 1, false}});
      else
        gauges.push_back({m, 1, !structure.model.planar});
  }

  std::size_t size() const override { return gauges.size(); }
  Place place(std::size_t index) const override { return {static_cast<int>(gauges[index].member)}; }

  void evaluate(Analysis &analysis, double *values) override {
    for_ranges(gauges.size(), [&](std::size_t begin, std::size_t end) {
      const Span *span = nullptr;
      double compression = 0;
      for (std::size_t i = begin; i < end; ++i) {
        const Gauge &gauge = gauges[i];

        if (span != &spans.of(gauge.member)) {
          span = &spans.of(gauge.member);
          compression = greatest_compression(analysis, *span).force;
        }
        values[i] = std::max(
            compression / euler_load(gauge, analysis.assembler.design.sections[gauge.member]).value,
            sway_of(analysis, gauge, compression).ratio);
      }
    });
  }

  void add_partials(const Analysis &analysis, std::size_t index, double weight,
                    Partials &partials) const override {
    const Gauge &gauge = gauges[index];

    const Compression peak = greatest_compression(analysis, spans.of(gauge.member));
    const double own_load =
        euler_load(gauge, analysis.assembler.design.sections[gauge.member]).value;
    if (const Sway sway = sway_of(analysis, gauge, peak.force); sway.ratio > peak.force / own_load)
      return add_sway_partials(analysis, sway, peak, weight, partials);
    add_by_section(analysis, gauge, weight * peak.force, partials);
    if (!structure.model.members[gauge.member].buckling_lengths[gauge.axis])
      for (const Shift &shift : analysis.assembler.design.shifts_of(gauge.member))
        partials.by_variable.push_back(
            {shift.variable, 2 * shift.stretch * weight * peak.force / own_load});
    add_by_force(analysis, peak, weight / own_load, partials);
  }

  bool is_local() const override { return true; }

  void add_frozen_partials(const Analysis &analysis, std::size_t index, double weight,
                           Partials &partials) const override {
    const Gauge &gauge = gauges[index];
    const double force = greatest_compression(analysis, spans.of(gauge.member)).force;
    const double own_load =
        euler_load(gauge, analysis.assembler.design.sections[gauge.member]).value;
    add_by_section(analysis, gauge,
                   weight * std::max(force, sway_of(analysis, gauge, force).ratio * own_load),
                   partials);
  }

private:
  struct Gauge {
    unsigned int member;
    unsigned int axis;
    bool is_for_both;
  };

  struct Compression {
    double force;
    unsigned int cell;
    double x;
  };

  /// One value serves a section whose axes are alike, and stay alike as it changes.
  bool needs_both_axes(const Request &request, unsigned int m) const {
    const Design &design = analysis_of(request).assembler.design;
    const SectionProperties &section = design.sections[m];
    require_property(request, structure.model.members[m], section.Iz, "Iz");
    if (structure.model.planar)
      return false;
    require_property(request, structure.model.members[m], section.Iy, "Iy");
    const Design::Variations variations = design.of(m);
    return section.taper != nullptr ||
           buckling_length({m, 0, false}) != buckling_length({m, 1, false}) ||
           section.Iy.value != section.Iz.value ||
           std::any_of(variations.begin(), variations.end(), [](const auto &variation) {
             return variation.section.Iy.slope != variation.section.Iz.slope;
           });
  }

  bool has_length(unsigned int m, unsigned int axis) const {
    const Member &member = structure.model.members[m];
    return member.buckling_lengths[axis] || member.length_factors[axis] != 1;
  }

  /// A factor is on the span that the model names.
  double buckling_length(const Gauge &gauge) const {
    const Spans &counted = has_length(gauge.member, gauge.axis) ? structure.spans() : spans;
    return structure.model.members[gauge.member].buckling_length(gauge.axis,
                                                                 counted.of(gauge.member).length);
  }

  /// The compression over that at which a member buckles with a mode of the structure.
  struct Sway {
    double ratio = -HUGE_VAL;
    int mode = SwayModes::no_mode;
    Compression still = {}; ///< Without the peaks of spectra, as in the mode
  };

  Sway sway_of(const Analysis &analysis, const Gauge &gauge, double compression) const {
    const SwayModes *modes = analysis.stability.modes_of(loading);
    Sway sway;
    for (unsigned int axis = gauge.is_for_both ? 0 : gauge.axis;
         axis <= gauge.axis && modes != nullptr; ++axis)
      if (const int mode = modes->share_of(gauge.member, axis).lowest;
          mode != SwayModes::no_mode && !has_length(gauge.member, axis) &&
          modes->values[mode] > sway.ratio)
        sway = {modes->values[mode], mode};
    if (sway.mode != SwayModes::no_mode && analysis.assembler.loadings[loading].sign != 0) {
      sway.still = greatest_compression(analysis, spans.of(gauge.member), false);
      sway.ratio *= compression / sway.still.force;
    }
    return sway;
  }

  void add_sway_partials(const Analysis &analysis, const Sway &sway, const Compression &peak,
                         double weight, Partials &partials) const {
    const double eigenvalue = analysis.stability.modes_of(loading)->values[sway.mode];
    partials.by_sway.push_back(
        {loading, static_cast<unsigned int>(sway.mode), weight * sway.ratio / eigenvalue});
    if (sway.still.force == 0)
      return;
    add_by_force(analysis, peak, weight * sway.ratio / peak.force, partials);
    CellEnvelope(analysis, loading, sway.still.cell)
        .add_partials(
            analysis,
            [&](const CellState &state) { return state.internal_forces(sway.still.x)[0]; },
            weight * sway.ratio / sway.still.force, partials);
  }

  void add_by_force(const Analysis &analysis, const Compression &peak, double weight,
                    Partials &partials) const {
    const CellEnvelope at(analysis, loading, peak.cell);
    const PerComponent<Dual> added = at.adverse_forces(peak.x);
    at.add_partials(
        analysis, [&](const CellState &state) { return -state.internal_forces(peak.x, added)[0]; },
        weight, partials);
    at.add_adverse_partials(
        analysis.assembler, peak.x, added,
        [&](const PerComponent<Dual> &seeded) {
          return -at.state.internal_forces(peak.x, seeded)[0];
        },
        weight, partials);
  }

  Dual euler_load(const Gauge &gauge, const SectionProperties &section) const {
    const double modulus = structure.cells[structure.first_cell[gauge.member]].material->E;
    return square(pi / buckling_length(gauge)) * modulus * second_moment(section, gauge.axis);
  }

  Compression greatest_compression(const Analysis &analysis, const Span &span,
                                   bool with_peaks = true) const {
    Compression greatest{-HUGE_VAL, 0, 0};
    for (const unsigned int m : spans.pieces(span))
      for (unsigned int c = structure.first_cell[m]; c < structure.first_cell[m + 1]; ++c) {
        const CellEnvelope envelope(analysis, loading, c);
        const CellState &at = envelope.state;
        const auto compression = [&](double x) {
          return with_peaks ? -envelope.internal_forces(x)[0] : -at.internal_forces(x)[0].value;
        };
        const auto consider = [&](double x) {
          if (const double force = compression(x); force > greatest.force)
            greatest = {force, c, x};
        };
        consider(at.face(0));
        if (at.loads.span != nullptr || at.cell.element->has_interior_peaks())
          consider(at.peak_position(compression));
        else if (!at.loads.empty())
          consider(at.face(1));
      }
    return greatest;
  }

  void add_by_section(const Analysis &analysis, const Gauge &gauge, double factor,
                      Partials &partials) const {
    for (const Design::Variation &variation : analysis.assembler.design.of(gauge.member))
      partials.by_variable.push_back(
          {variation.variable, (factor / euler_load(gauge, variation.section)).slope});
  }

  const Structure &structure;
  const Spans &spans;
  unsigned int loading;

  std::vector<Gauge> gauges;
};

const Registration<Quantity> member_buckling_registration(
    "member buckling",
    "The greatest compression in a member's span over its Euler load, about each axis "
    "that can buckle. "
    "The buckling lengths are Ly and Lz, or Ky and Kz times the span's length, or else those of "
    "the structure's own modes.",
    {Quantity::members | Quantity::cases, make_response<MemberBuckling>, review_buckling_lengths,
     false});

} // namespace
} // namespace gusset
