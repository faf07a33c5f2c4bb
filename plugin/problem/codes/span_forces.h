#pragma once

#include "plugin/problem/codes/run_forces.h"

namespace gusset {

/// The forces along one joined span in one state, at stations that include the peaks of the axial
/// force and of both moments. The pieces of the span have their webs in one plane.
class SpanForces {
public:
  struct Station {
    unsigned int cell;        ///< Among those of the span
    unsigned int stretch;     ///< Within which no load changes its law; 0 if the forces are linear
    double x;                 ///< In the cell
    PerComponent<Dual> added; ///< By spectra
    SectionForces forces;
  };

  SpanForces(const Analysis &analysis, unsigned int loading, unsigned int state, const Span &span);

  /// The stations of one piece: the first, and one past the last.
  std::pair<std::size_t, std::size_t> stations_of(unsigned int member) const;

  /// The distance of a station from the first node of its member.
  double position(std::size_t station) const {
    return row.cells[stations[station].cell].state.cell.start + stations[station].x;
  }

  /// Seeks places within a range of stations at which a function of them would be greater, by more
  /// than the share `tolerance`. `add_sought` then makes stations of them, and tells if there were
  /// any.
  void seek_peaks(std::pair<std::size_t, std::size_t> range,
                  const std::function<double(std::size_t)> &value, double tolerance);
  bool add_sought();

  /// Takes the forces of one cell from another state of it, such as one with slopes.
  void take_from(unsigned int cell, const CellState &state);

  /// Adds `weight` times the partials of a function of these forces, through the peaks of spectra.
  void add_peak_partials(const Assembler &assembler, const std::function<Dual()> &function,
                         double weight, Partials &partials);

  /// One piece under these forces, with the lengths that the model gives, and no section yet.
  SteelMember member(unsigned int m) const;

  /// The greatest compression, without what spectra add.
  Dual static_compression() const;

  /// The greatest size of Mz in those pieces that are of a run too.
  Dual greatest_moment(const std::vector<RunPiece> &run) const;

  const Span &span;
  RunForces row;

private:
  Station station_at(unsigned int cell, unsigned int stretch, double x) const;
  void add_stations(unsigned int cell);
  void add_eighths();

  const Structure &structure;
  const std::vector<CellEnvelope> &cells = row.cells;
  Dual length;
  std::vector<Station> stations; ///< By cell, and then by x
  std::vector<Station> eighths;  ///< Empty under spectra, and for a straight truss
  std::vector<Station> sought;
  unsigned int n_stretches = 0;
};

} // namespace gusset
