#include "plugin/problem/codes/lateral_beam.h"

#include "elements/members/moved_cell.h"
#include "elements/numbers/band_pencil.h"

namespace gusset {
namespace {

/// The elements in the whole run, and in each gap between braces, at least. Mcr is then within
/// 1%.
constexpr double run_elements = 6;
constexpr double gap_elements = 3;

/// A brace is a spring that is so much stiffer than the beam.
constexpr double brace_stiffness = 1e7;

/// Gauss's rule of three points, from 0 to 1.
constexpr std::array<double, 3> gauss_points{0.11270166537925831, 0.5, 0.88729833462074169};
constexpr std::array<double, 3> gauss_weights{5. / 18, 8. / 18, 5. / 18};

/// A node has the unknowns w, w', and the same for the twist times the half depth. A face then
/// moves by their sum or their difference, whatever the section.
enum Field { sideways = 0, twist = 2 };

/// A derivative of a field at one place, as a row of Hermite's cubics.
struct Gauge {
  Gauge(const std::vector<double> &nodes, std::size_t element, double s, Field field, int order)
      : first(4 * static_cast<Eigen::Index>(element) + field) {
    const double h = nodes[element + 1] - nodes[element];
    if (order == 0)
      row = {1 - s * s * (3 - 2 * s), h * s * (1 - s) * (1 - s), s * s * (3 - 2 * s),
             h * s * s * (s - 1)};
    else if (order == 1)
      row = {6 * s * (s - 1) / h, (1 - s) * (1 - 3 * s), 6 * s * (1 - s) / h, s * (3 * s - 2)};
    else
      row = {(12 * s - 6) / (h * h), (6 * s - 4) / h, (6 - 12 * s) / (h * h), (6 * s - 2) / h};
  }

  Eigen::Index unknown(unsigned int i) const { return first + i % 2 + i / 2 * 4; }

  double of(const Eigen::VectorXd &shape) const {
    return row[0] * shape[first] + row[1] * shape[first + 1] + row[2] * shape[first + 4] +
           row[3] * shape[first + 5];
  }

  Eigen::Index first;
  std::array<double, 4> row{};
};

/// Calls `visit(element, share, length)` for each point of quadrature.
template <typename Visit>
void for_gauss_points(const std::vector<double> &nodes, const Visit &visit) {
  for (std::size_t e = 0; e + 1 < nodes.size(); ++e)
    for (unsigned int g = 0; g < 3; ++g)
      visit(e, gauss_points[g], gauss_weights[g] * (nodes[e + 1] - nodes[e]));
}

void add_brace(const LateralRun::Brace &brace, Eigen::Index w, BandPencil::Band &K) {
  const double spring = brace_stiffness * std::max(K(0, w), K(0, w + twist));
  K(0, w) += spring;
  if (brace.top || brace.bottom)
    K(0, w + twist) += spring;
  if (brace.top != brace.bottom)
    K(twist, w) += brace.top ? spring : -spring;
  if (brace.is_built_in)
    K(0, w + 1) *= brace_stiffness;
  if (brace.holds_warping)
    K(0, w + twist + 1) *= brace_stiffness;
}

/// For a force along a cell's y.
std::array<Dual, 2> tipping_of(Dual force, const LoadHeight &height) {
  switch (height.level) {
  case LoadHeight::pushed:
    return {abs(force), 0};
  case LoadHeight::top:
    return {-force, 0};
  case LoadHeight::bottom:
    return {force, 0};
  default:
    return {0, -force * height.distance};
  }
}

} // namespace

std::vector<LateralBeam::Load> loads_along(const RunForces &forces, double spacing) {
  std::vector<LateralBeam::Load> loads;
  for (unsigned int c = 0; c < forces.cells.size(); ++c) {
    const CellState &state = forces.state_of(c);
    const RunForces::Place &place = forces.places[c];
    if (state.loads.span == nullptr)
      continue;
    const SpanLoads &own = *state.loads.span;
    const SpanLoads *slopes = state.moved != nullptr ? &state.moved->load_slopes() : nullptr;

    // A force on the similar cell is less by the square of the growth.
    const auto add = [&](double x, Dual force, const LoadHeight &height, bool is_spread) {
      force = force * square(state.stretched(1));
      if (height.level != LoadHeight::centre && (force.value != 0 || force.slope != 0))
        loads.push_back({place.start + (place.sense > 0 ? x : state.cell.length - x),
                         tipping_of(force, height), is_spread, height.level != LoadHeight::pushed});
    };
    for (std::size_t i = 0; i < own.points.size(); ++i)
      add(own.points[i].position,
          {own.points[i].values[1], slopes != nullptr ? slopes->points[i].values[1] : 0},
          own.points[i].height, false);
    const std::vector<SpanLoads::Line> &lines = slopes != nullptr ? slopes->lines : own.lines;
    for (std::size_t i = 0; i < lines.size(); ++i) {
      const double length = lines[i].end - lines[i].start;
      const double n = std::ceil(length / spacing - 1e-6);
      for (int k = 0; k < n; ++k)
        for (unsigned int g = 0; g < 3; ++g) {
          const double s = (k + gauss_points[g]) / n;
          const auto force_of = [&](const SpanLoads::Line &line) {
            return ((1 - s) * line.at_start[1] + s * line.at_end[1]) * gauss_weights[g] * length /
                   n;
          };
          // What a move adds to a projected load or a panel's share pushes the flange that they do.
          const double value = i < own.lines.size() ? force_of(own.lines[i])
                               : own.lines.empty()  ? 0
                                                    : 1e-100 * force_of(own.lines.back());
          add(lines[i].start + s * length, {value, slopes != nullptr ? force_of(lines[i]) : 0},
              lines[i].height, true);
        }
    }
  }
  return loads;
}

LateralBeam::LateralBeam(const LateralRun &run, const RunForces &forces, const SpanForces &span)
    : run(run), loads(loads_along(forces, run.unbraced_length() / 2)), forces(forces),
      span(span), nodes{0} {
  // Where warping is held, by a support or by the beam beyond a fork, the rate of twist may change
  // within a short stretch.
  const auto holds_warping = [&](const LateralRun::Brace &brace) {
    return brace.holds_warping ||
           (brace.holds_twist() && brace.position > 0 && brace.position < run.length);
  };
  bool is_start_held = false;
  const auto mesh_up_to = [&](double end, bool is_end_held) {
    const double start = nodes.back();
    const double n =
        std::max(gap_elements, std::ceil(run_elements * (end - start) / run.length - 1e-3));
    const double size = (end - start) / n;
    if (std::exchange(is_start_held, is_end_held) && end > start)
      nodes.push_back(start + size / 8);
    for (int k = 1; k < n && end > start; ++k)
      nodes.push_back(start + k * size);
    if (is_end_held && end > start)
      nodes.push_back(end - size / 8);
    if (end > start)
      nodes.push_back(end);
  };
  for (const LateralRun::Brace &brace : run.braces) {
    mesh_up_to(brace.position, holds_warping(brace));
    braced_nodes.push_back(nodes.size() - 1);
  }
  mesh_up_to(run.length, false);
}

// `work(add)` calls `add(weight, a, b)` for each term weight a b of twice the work of the loads.
template <typename Work>
Dual LateralBeam::least_factor(const SteelMember &member, Mode &mode, double guess,
                               const Work &work) const {
  const SectionProperties &section = member.section;
  const Dual growth = member.length / member.length.value;
  const Dual arm = member.profile.h / 2;
  const std::array<Dual, 3> rigidities{member.E * section.Iy / cube(growth),
                                       member.G * section.J / (square(arm) * growth),
                                       member.E * section.Iw / (square(arm) * cube(growth))};
  const auto strain = [&](const auto &add) {
    for_gauss_points(nodes, [&](std::size_t e, double s, double length) {
      const std::array<Gauge, 3> strains{Gauge(nodes, e, s, sideways, 2),
                                         Gauge(nodes, e, s, twist, 1),
                                         Gauge(nodes, e, s, twist, 2)};
      for (unsigned int k = 0; k < 3; ++k)
        add(rigidities[k] * length, strains[k], strains[k]);
    });
  };

  if (const std::array<double, 5> key{section.Iy.value, section.Iz.value, section.J.value,
                                      section.Iw.value, arm.value};
      std::exchange(mode.section, key) != key) {
    BandPencil pencil(4 * static_cast<Eigen::Index>(nodes.size()));
    const auto into = [](BandPencil::Band &band) {
      return [&band](Dual weight, const Gauge &a, const Gauge &b) {
        for (unsigned int i = 0; i < 4; ++i)
          for (unsigned int j = 0; j < 4; ++j)
            BandPencil::add(band, a.unknown(i), b.unknown(j), weight.value * a.row[i] * b.row[j]);
      };
    };
    strain(into(pencil.K));
    work(into(pencil.G));
    for (std::size_t b = 0; b < run.braces.size(); ++b)
      add_brace(run.braces[b], 4 * static_cast<Eigen::Index>(braced_nodes[b]), pencil.K);
    mode.shape = pencil.lowest_mode(guess);
  }
  if (mode.shape.size() == 0)
    return 1e6 * guess;

  const auto sum_of = [&](const auto &terms) {
    Dual sum;
    terms([&](Dual weight, const Gauge &a, const Gauge &b) {
      sum += weight * (a.of(mode.shape) * b.of(mode.shape));
    });
    return sum;
  };
  return sum_of(strain) / sum_of(work);
}

Dual LateralBeam::critical_moment(const SteelMember &member) const {
  const Dual peak = span.greatest_moment(run.pieces);
  const Dual uniform =
      member.uniform_critical_moment(run.unbraced_length() * member.length / member.length.value);
  if (peak.value <= 1e-9 * uniform.value)
    return uniform;

  // The peaks of spectra have no signs, so they give no diagram. A uniform one is the worst.
  const bool is_shaken = forces.cells[0].is_shaken();
  std::vector<Dual> moments;
  moments.reserve(3 * nodes.size());
  for_gauss_points(nodes, [&](std::size_t e, double s, double /*length*/) {
    const auto [c, x] = forces.locate(nodes[e] + s * (nodes[e + 1] - nodes[e]));
    moments.push_back(is_shaken ? peak : forces.places[c].signs[0] * forces.at(c, x, {}).Mz);
  });

  // What a joint that holds no twist hands on acts on the flange that it pushes.
  std::vector<std::pair<double, Dual>> at_joints;
  for (unsigned int c = 0; c <= forces.cells.size(); ++c) {
    const auto shear = [&](unsigned int cell, unsigned int end) -> Dual {
      const RunForces::Place &place = forces.places[cell];
      return place.signs[0] *
             forces.state_of(cell).end_forces[(place.sense > 0) == (end == 0) ? 1 : 7];
    };
    at_joints.emplace_back(
        c < forces.cells.size() ? forces.places[c].start : run.length,
        abs((c > 0 ? shear(c - 1, 1) : 0) + (c < forces.cells.size() ? shear(c, 0) : 0)));
  }

  const Dual arm = member.profile.h / 2;
  const Dual growth = member.length / member.length.value;
  const std::vector<Load> moved =
      forces.is_moved() ? loads_along(forces, run.unbraced_length() / 2) : std::vector<Load>();
  const auto factor_for = [&](double sense) {
    return least_factor(
        member, modes[sense > 0 ? 0 : 1], 0.7 * uniform.value / peak.value, [&](const auto &add) {
          auto moment = moments.begin();
          for_gauss_points(nodes, [&](std::size_t e, double s, double length) {
            const Gauge turn(nodes, e, s, twist, 0);
            const Gauge curvature(nodes, e, s, sideways, 2);
            const Dual weight = -sense * length * *moment++ / (arm * growth);
            add(weight, turn, curvature);
            add(weight, curvature, turn);
          });
          const auto tip = [&](double position, Dual tipping) {
            const std::size_t e =
                std::upper_bound(nodes.begin() + 1, nodes.end() - 1, position) - nodes.begin() - 1;
            const Gauge turn(nodes, e, (position - nodes[e]) / (nodes[e + 1] - nodes[e]), twist, 0);
            add(tipping / square(arm), turn, turn);
          };
          for (const Load &load : moved.empty() ? loads : moved)
            tip(load.position, load.heights[0] * arm + load.heights[1]);
          for (const auto &[position, force] : at_joints)
            tip(position, force * arm);
        });
  };
  return peak * (is_shaken && run.has_rails() ? min(factor_for(1), factor_for(-1)) : factor_for(1));
}

Dual LateralBeam::critical_force(const SteelMember &member) const {
  const SectionProperties &section = member.section;
  const Dual growth = member.length / member.length.value;
  const Dual gyration = (section.Iy + section.Iz) / (section.A * square(member.profile.h / 2));
  const double guess = (square(pi / run.torsional_length()) * member.E * section.Iy).value;
  return least_factor(member, modes[2], guess, [&](const auto &add) {
    for_gauss_points(nodes, [&](std::size_t e, double s, double length) {
      const Gauge slope(nodes, e, s, sideways, 1);
      const Gauge rate(nodes, e, s, twist, 1);
      add(length / growth, slope, slope);
      add(gyration * length / growth, rate, rate);
    });
  });
}

} // namespace gusset
