#include "plugin/problem/codes/span_forces.h"

namespace gusset {
namespace {

/// Shares of a cell's length: that which keeps a station off a point load, and that within which
/// two stations are one.
constexpr double beside_break = 1e-13;
constexpr double same_station = 1e-7;

constexpr unsigned int most_seeks = 8;

} // namespace

SpanForces::SpanForces(const Analysis &analysis, unsigned int loading, unsigned int state,
                       const Span &span)
    : span(span),
      row(analysis, loading, state,
          pieces_of(analysis.model(), analysis.assembler.structure.joined_spans(), span)),
      structure(analysis.assembler.structure), length(span.length) {
  for (unsigned int c = 0; c < cells.size(); ++c)
    add_stations(c);
  add_eighths();

  for (unsigned int round = 0; round < most_seeks && n_stretches > 0; ++round) {
    for (const auto force : {&SectionForces::N, &SectionForces::My, &SectionForces::Mz})
      for (const double sense : {-1, 1})
        seek_peaks(
            {0, stations.size()},
            [&](std::size_t s) { return sense * (stations[s].forces.*force).value; }, 1e-11);
    if (!add_sought())
      break;
  }
}

SpanForces::Station SpanForces::station_at(unsigned int cell, unsigned int stretch,
                                           double x) const {
  const PerComponent<Dual> added = cells[cell].adverse_forces(x);
  return {cell, stretch, x, added, row.at(cell, x, added)};
}

void SpanForces::add_stations(unsigned int cell) {
  const CellState &state = cells[cell].state;
  std::vector<double> breaks = state.loads.breaks();
  for (double &x : breaks)
    x = std::clamp(x, state.face(0), state.face(1));
  breaks.insert(breaks.end(), {state.face(0), state.face(1)});
  std::sort(breaks.begin(), breaks.end());

  const double margin = beside_break * state.cell.length;
  for (std::size_t i = 1; i < breaks.size(); ++i) {
    const double width = breaks[i] - breaks[i - 1] - 2 * margin;
    if (width < 2 * margin)
      continue;
    const bool is_curved = row.are_curved(cell) && width > 1e-5 * state.cell.length;
    const int n =
        is_curved ? std::max(4, static_cast<int>(std::lround(8 * width / span.length))) : 1;
    const unsigned int stretch = is_curved ? ++n_stretches : 0;
    for (int k = 0; k <= n; ++k)
      stations.push_back(station_at(cell, stretch, breaks[i - 1] + margin + width * k / n));
  }
}

void SpanForces::add_eighths() {
  if (cells[0].is_shaken() ||
      (n_stretches == 0 && std::none_of(cells.begin(), cells.end(), [](const CellEnvelope &at) {
         return at.state.cell.element->bends();
       })))
    return;
  for (unsigned int i = 0; i <= 8; ++i) {
    Station &point = eighths.emplace_back();
    std::tie(point.cell, point.x) = row.locate(i / 8. * span.length);
    const auto known = std::find_if(stations.begin(), stations.end(), [&](const Station &s) {
      return s.cell == point.cell && std::abs(s.x - point.x) < 1e-11 * span.length;
    });
    point = known != stations.end() ? *known : station_at(point.cell, 0, point.x);
  }
}

std::pair<std::size_t, std::size_t> SpanForces::stations_of(unsigned int member) const {
  const auto is_own = [&](const Station &s) { return cells[s.cell].state.cell.member == member; };
  const auto first = std::find_if(stations.begin(), stations.end(), is_own);
  return {first - stations.begin(),
          std::find_if_not(first, stations.end(), is_own) - stations.begin()};
}

// Each station that is above its neighbours, and not far below the highest, is moved towards the
// top of the parabola through it and two others.
void SpanForces::seek_peaks(std::pair<std::size_t, std::size_t> range,
                            const std::function<double(std::size_t)> &value, double tolerance) {
  const auto [begin, end] = range;
  double highest = 0;
  for (std::size_t s = begin; s < end; ++s)
    highest = std::max(highest, value(s));
  for (std::size_t s = begin; s < end; ++s) {
    const Station &here = stations[s];
    const bool has_before = s > begin && stations[s - 1].stretch == here.stretch;
    const bool has_after = s + 1 < end && stations[s + 1].stretch == here.stretch;
    const double height = value(s);
    if (here.stretch == 0 || height < 0.8 * highest || (has_before && value(s - 1) > height) ||
        (has_after && value(s + 1) > height))
      continue;
    const std::size_t j = !has_before ? s + 1 : !has_after ? s - 1 : s;
    const double left = stations[j].x - stations[j - 1].x;
    const double right = stations[j + 1].x - stations[j].x;
    const double rise = (value(j) - value(j - 1)) / left;
    const double bend = ((value(j + 1) - value(j)) / right - rise) / (left + right);
    if (!(bend < 0))
      continue;
    const double x = stations[j].x - (rise + bend * left) / (2 * bend);
    const double gain = -bend * square(x - here.x).value;
    if (x > stations[has_before ? s - 1 : s].x && x < stations[has_after ? s + 1 : s].x &&
        height + gain > highest * (1 + tolerance) && gain > tolerance * highest)
      sought.push_back({here.cell, here.stretch, x, {}, {}});
  }
}

bool SpanForces::add_sought() {
  const std::size_t n_before = stations.size();
  for (const Station &station : sought) {
    const auto next = std::find_if(stations.begin(), stations.end(), [&](const Station &s) {
      return s.stretch == station.stretch && s.x > station.x;
    });
    const double least = same_station * cells[station.cell].state.cell.length;
    if (next->x - station.x < least || station.x - std::prev(next)->x < least)
      continue;
    stations.insert(next, station_at(station.cell, station.stretch, station.x));
  }
  sought.clear();
  return stations.size() > n_before;
}

void SpanForces::take_from(unsigned int cell, const CellState &state) {
  if (cell == 0) // A span grows as a whole.
    length = state.stretched(span.length);
  const auto [first, end] = row.take_from(cell, state);
  for (std::vector<Station> *some : {&stations, &eighths})
    for (Station &station : *some)
      if (station.cell >= first && station.cell < end)
        station.forces = row.at(station.cell, station.x, station.added);
}

void SpanForces::add_peak_partials(const Assembler &assembler,
                                   const std::function<Dual()> &function, double weight,
                                   Partials &partials) {
  for (Station &station : stations) {
    const CellEnvelope &at = cells[station.cell];
    const auto with_added = [&](const PerComponent<Dual> &added) {
      const SectionForces known =
          std::exchange(station.forces, row.at(station.cell, station.x, added));
      const Dual value = function();
      station.forces = known;
      return value;
    };

    // Few stations matter. The slopes of one that does cannot cancel in a mix of odd amounts.
    PerComponent<Dual> mixed = station.added;
    for (unsigned int k = 0; k < 6; ++k)
      mixed[k].slope = mixed[k].value * std::sqrt(k + 2.);
    if (at.is_shaken() && with_added(mixed).slope != 0)
      at.add_adverse_partials(assembler, station.x, station.added, with_added, weight, partials);
  }
}

Dual SpanForces::static_compression() const {
  Dual greatest;
  for (const Station &station : stations)
    greatest = max(greatest, cells[0].is_shaken() ? -row.at(station.cell, station.x, {}).N
                                                  : -station.forces.N);
  return greatest;
}

Dual SpanForces::greatest_moment(const std::vector<RunPiece> &run) const {
  Dual greatest;
  for (const Station &station : stations)
    if (abs(station.forces.Mz).value > greatest.value &&
        std::any_of(run.begin(), run.end(), [&](const RunPiece &piece) {
          return piece.member == cells[station.cell].state.cell.member;
        }))
      greatest = abs(station.forces.Mz);
  return greatest;
}

SteelMember SpanForces::member(unsigned int m) const {
  const Member &given = structure.model.members[m];
  const Material &material = structure.model.materials[given.material];
  const auto is_span = [&](Dual other) { return is_same_length(other.value, span.length); };
  SteelMember made;
  made.E = material.E;
  made.G = material.G;
  made.fy = material.fy;
  made.length = length;
  made.unbraced_length = given.unbraced_length ? *given.unbraced_length : length;
  made.gradient_factor = given.gradient_factor;
  made.is_whole = is_span(made.unbraced_length) && !span.free[0] && !span.free[1];
  made.is_second_order = cells[0].state.second_order && !cells[0].is_shaken() && !row.is_safe;
  for (const unsigned int i : {0, 1}) {
    SpanAxis &axis = i == 0 ? made.y : made.z;
    const Dual named = length * (structure.spans().of(m).length / span.length);
    axis.sways = given.length_factors[i] > 1;
    axis.buckling_length = given.buckling_lengths[i]      ? *given.buckling_lengths[i]
                           : given.length_factors[i] != 1 ? given.length_factors[i] * named
                                                          : length;
    axis.has_other_length = given.buckling_lengths[i] && !is_span(axis.buckling_length);
  }

  made.stations.reserve(stations.size());
  made.least_tension = row.is_safe ? HUGE_VAL : 0;
  for (const auto &[cell, stretch, x, added, forces] : stations) {
    made.compression = max(made.compression, -forces.N);
    made.tension = max(made.tension, forces.N);
    made.least_tension = min(made.least_tension, max(forces.N, 0));
    made.y.peak = max(made.y.peak, abs(forces.My));
    made.z.peak = max(made.z.peak, abs(forces.Mz));
    if (cells[cell].state.cell.member == m)
      made.stations.push_back(forces);
  }
  // Peaks have no signs, and so no diagram. A uniform one is the worst.
  if (cells[0].is_shaken())
    for (SpanAxis *axis : {&made.y, &made.z})
      axis->diagram.fill(axis->peak);

  // A piece may point the other way, or be turned over.
  for (std::size_t i = 0; i < eighths.size(); ++i) {
    const RunForces::Place &place = row.places[eighths[i].cell];
    made.y.diagram[i] = place.sense * place.signs[0] * eighths[i].forces.My;
    made.z.diagram[i] = place.sense * place.signs[1] * eighths[i].forces.Mz;
  }
  return made;
}

} // namespace gusset
