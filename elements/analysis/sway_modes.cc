#include "elements/analysis/sway_modes.h"

#include "elements/analysis/pseudo_loads.h"
#include "elements/solvers/mode_search.h"

namespace gusset {
namespace {

constexpr unsigned int fewest_sway_modes = 6;
constexpr unsigned int most_sway_modes = 48;

/// In the cubic shape of a chord's mode, bending adds a fifth to the work of the axial force where
/// a span sways with one end or both built in. In the true shape it adds 12 / pi^2 - 1.
constexpr double bending_weight = 5 * (12 / (pi * pi) - 1);

/// A span takes part in a mode if it has this share of the mode's mean energy per length, and that
/// share of its mean compression. The means are weighted by energy times compression.
constexpr double least_energy = 0.05;
constexpr double least_force = 0.1;

/// A lean stands for a mode if Horne's estimate of the eigenvalue, from the drift that the lean
/// causes, is at least this share of the true one.
constexpr double leaning_share = 0.7;

/// Eigenvalues within this share are one.
constexpr double same_eigenvalue = 1e-6;

} // namespace

Eigen::Vector3d SwayModes::Chord::sway(const double *motion) const {
  const Eigen::Vector3d drift = Eigen::Vector3d(motion + first_component(nodes[1])) -
                                Eigen::Vector3d(motion + first_component(nodes[0]));
  return drift - drift.dot(direction) * direction;
}

void SwayModes::lay_out_chords() {
  const Structure &structure = assembler->structure;
  const Spans &spans = structure.joined_spans();
  const auto is_own = [&](unsigned int m) { return assembler->part.members.owned[m]; };
  chords.clear();
  for (const Span &span : spans.all) {
    const IndexRange pieces = spans.pieces(span);
    if (std::none_of(pieces.begin(), pieces.end(), is_own))
      continue;
    double compression = 0;
    for (const unsigned int m : pieces)
      for (unsigned int c = structure.first_cell[m]; c < structure.first_cell[m + 1]; ++c)
        compression -= forces->axial[c] * structure.cells[c].length / span.length;
    const std::array<unsigned int, 2> nodes = structure.end_nodes(span, spans);
    chords.push_back({pieces, nodes,
                      (structure.positions[nodes[1]] - structure.positions[nodes[0]]).normalized(),
                      span.length, compression, is_own(*pieces.begin())});
  }
}

Eigen::MatrixXd SwayModes::times_chords(const Eigen::MatrixXd &motions, bool with_tension) const {
  Eigen::MatrixXd loads = Eigen::MatrixXd::Zero(motions.rows(), motions.cols());
  for (Eigen::Index j = 0; j < motions.cols(); ++j) {
    for (const Chord &chord : chords)
      if (chord.is_counted && (with_tension || chord.compression > 0)) {
        const Eigen::Vector3d force =
            chord.compression / chord.length * chord.sway(motions.col(j).data());
        loads.col(j).segment<3>(first_component(chord.nodes[0])) -= force;
        loads.col(j).segment<3>(first_component(chord.nodes[1])) += force;
      }
    for (Eigen::Index a = 0; a < forces->on_arms.cols(); ++a) {
      const Freedoms::Arm &arm = assembler->freedoms.arms[a];
      const Eigen::Index turn = first_component(arm.node) + 3;
      loads.col(j).segment<3>(turn) -=
          arm.stiffness(forces->on_arms.col(a)) * motions.col(j).segment<3>(turn);
    }
  }
  assembler->mesh.halo.add_to_owners(loads, 6);
  return assembler->mesh.to_unknowns(loads);
}

void SwayModes::search(double least) {
  const Mesh &mesh = assembler->mesh;
  const auto solve = [&](Eigen::MatrixXd columns) {
    stiffness->solve_unknowns(columns);
    return columns;
  };

  // Tension gives negative eigenvalues, which could hide the others from a start at random. So that
  // is driven towards the modes of compression, and keeps enough of itself to stay independent.
  const auto start = [&](Eigen::Index n, unsigned int seed) -> Eigen::MatrixXd {
    const auto normalized = [&](const Eigen::MatrixXd &columns) -> Eigen::MatrixXd {
      Eigen::VectorXd energies = columns.cwiseProduct(stiffness->multiply(columns)).colwise().sum();
      mesh.ranks.sum(energies);
      return columns *
             (energies.array() > 0).select(energies.array().rsqrt(), 0).matrix().asDiagonal();
    };
    const Eigen::MatrixXd random = normalized(mesh.random_unknowns(n, seed));
    return normalized(solve(times_chords(mesh.to_nodes(random), false))) + 0.3 * random;
  };

  // Rayleigh's quotient has the error of a shape here, and not its square.
  constexpr double tolerance = 1e-10;
  constexpr double least_novelty = 1e-4;
  const ModeSearch modes{{mesh.ranks,
                          [&](const Eigen::MatrixXd &x) { return times_chords(mesh.to_nodes(x)); },
                          [&](const Eigen::MatrixXd &x) { return stiffness->multiply(x); }, solve,
                          tolerance, least_novelty},
                         mesh.n_all_unknowns,
                         true,
                         start};
  pairs.shapes.conservativeResize(mesh.n_unknowns(), pairs.values.size());
  for (unsigned int n = fewest_sway_modes;; n *= 2) {
    if (pairs.values.size() > n && n < most_sway_modes) // An earlier design had more.
      continue;
    pairs = modes.largest(n, pairs.shapes);
    if (pairs.values.size() < n || n >= most_sway_modes ||
        pairs.values[n - 1] < least * pi * pi / 12)
      return;
  }
}

void SwayModes::find(const Assembler &given, const Stiffness &factorized, const Prestress &state,
                     double least) {
  const PhaseClock::Scope scope(given.clock, "eigenvalues");
  assembler = &given;
  stiffness = &factorized;
  forces = &state;
  const Mesh &mesh = given.mesh;
  shares.clear();
  values.resize(0);
  has_unleaning = false;
  lay_out_chords();
  Eigen::Vector2d extremes(state.on_arms.norm(), state.axial.lpNorm<Eigen::Infinity>());
  for (const Chord &chord : chords)
    extremes[0] = std::max(extremes[0], chord.compression);
  mesh.ranks.max(extremes);
  if (mesh.n_all_unknowns == 0 || extremes[0] <= 1e-9 * extremes[1])
    return;

  search(least);
  shapes = mesh.to_nodes(pairs.shapes);
  values.resize(pairs.values.size());
  if (values.size() == 0)
    return;
  const Eigen::VectorXd leans = lean_rotations();
  for (Eigen::Index k = 0; k < values.size(); ++k) {
    values[k] = (1 - bending_weight) * pairs.values[k] +
                bending_weight * given.energy({0, 0, -1, forces}, shapes.col(k));
    share_out(k, leans);
  }
  has_unleaning = mesh.ranks.any(has_unleaning);
}

// By chord: its rotation under the forces of a unit lean, in the worst direction.
Eigen::VectorXd SwayModes::lean_rotations() const {
  const Structure &structure = assembler->structure;
  const Eigen::Vector3d down = Lean(structure.model, "").down;
  Eigen::MatrixXd leans = Eigen::MatrixXd::Zero(structure.n_components(), 3);
  for (unsigned int node = 0; node < structure.n_nodes(); ++node)
    for (Eigen::Index axis = 0; axis < (structure.model.planar ? 2 : 3); ++axis) {
      const Eigen::Vector3d level = Eigen::Vector3d::Unit(axis) - down[axis] * down;
      leans.col(axis).segment<6>(first_component(node))
          << down.dot(structure.positions[node]) * level,
          down.cross(level);
    }
  Eigen::MatrixXd unknowns = times_chords(leans);
  stiffness->solve_unknowns(unknowns);
  leans = assembler->mesh.to_nodes(unknowns);

  Eigen::VectorXd rotations(chords.size());
  for (Eigen::Index i = 0; i < rotations.size(); ++i) {
    double squares = 0;
    for (Eigen::Index axis = 0; axis < 3; ++axis)
      squares += chords[i].sway(leans.col(axis).data()).squaredNorm();
    rotations[i] = std::sqrt(squares) / chords[i].length;
  }
  return rotations;
}

// The work of the axial force, and the strain energy to the same scale, about y and about z.
std::array<double, 2> SwayModes::energies(const Chord &chord, Eigen::Index mode) const {
  const Structure &structure = assembler->structure;
  const Eigen::Vector3d sway = structure.cells[structure.first_cell[*chord.pieces.begin()]].axes *
                               chord.sway(shapes.col(mode).data());
  const double force = std::max(chord.compression, 0.) / chord.length;
  std::array<double, 2> sums{force * sway[2] * sway[2], force * sway[1] * sway[1]};
  for (const unsigned int m : chord.pieces)
    for (unsigned int c = structure.first_cell[m];
         c < structure.first_cell[m + 1] && structure.bends(m); ++c) {
      const Cell &cell = structure.cells[c];
      const LocalVector motion = to_local(cell, shapes.col(mode).data());
      const LocalVector resisted =
          cell.element->elastic_forces(cell, assembler->section(c), motion);
      for (const unsigned int i : {1, 2, 4, 5, 7, 8, 10, 11})
        sums[i % 6 == 1 || i % 6 == 5 ? 1 : 0] +=
            pairs.values[mode] * (motion[i] * resisted[i]).value;
    }
  return sums;
}

void SwayModes::share_out(Eigen::Index mode, const Eigen::VectorXd &leans) {
  enum { weights, density, force, work, leaning };
  Eigen::VectorXd sums = Eigen::VectorXd::Zero(5);
  std::vector<std::array<double, 2>> by_chord;
  by_chord.reserve(chords.size());
  for (const Chord &chord : chords) {
    const auto [about_y, about_z] = by_chord.emplace_back(energies(chord, mode));
    if (!chord.is_counted || chord.compression <= 0)
      continue;
    const double own = about_y + about_z;
    const double of_chord =
        chord.compression * chord.sway(shapes.col(mode).data()).squaredNorm() / chord.length;
    const double weight = own * chord.compression;
    sums[weights] += weight;
    sums[density] += weight * own / chord.length;
    sums[force] += weight * chord.compression;
    sums[work] += of_chord;
    sums[leaning] += of_chord * leans[&chord - chords.data()];
  }
  assembler->mesh.ranks.sum(sums);
  const bool is_lean = sums[leaning] >= leaning_share * pairs.values[mode] * sums[work];

  const Structure &structure = assembler->structure;
  for (std::size_t i = 0; i < chords.size(); ++i)
    for (const unsigned int axis : {0, 1}) {
      const Chord &chord = chords[i];
      if (!(chord.compression * sums[weights] > least_force * sums[force] &&
            by_chord[i][axis] / chord.length * sums[weights] > least_energy * sums[density]))
        continue;
      // A lean has no kink at a joint that nothing braces.
      const bool is_unbraced =
          std::any_of(chord.pieces.begin(), chord.pieces.end(), [&](unsigned int m) {
            return std::any_of(structure.holds[m].begin(), structure.holds[m].end(),
                               [&](const Hold &hold) {
                                 return hold.goes_on() && !hold.is_bare && !hold.braced[axis];
                               });
          });
      const bool is_unleaning = is_unbraced || (!is_lean && values[mode] >= notable_sway);
      has_unleaning = has_unleaning || is_unleaning;
      const auto offer = [&](int &known) {
        if (known == no_mode || values[mode] > values[known])
          known = static_cast<int>(mode);
      };
      for (const unsigned int m : chord.pieces) {
        offer(shares[m][axis].lowest);
        if (is_unleaning)
          offer(shares[m][axis].unleaning);
      }
    }
}

// Solves (A - mu K) z = loads for the z that is free of the mode. Its part in the known modes is
// written out. On the rest the matrix is negative definite, so conjugate gradients serve.
NodalVector SwayModes::adjoint(Eigen::Index mode, const NodalVector &loads) const {
  const Mesh &mesh = assembler->mesh;
  const double mu = pairs.values[mode];
  const auto along_modes = [&](const Eigen::VectorXd &some) {
    Eigen::VectorXd parts = pairs.shapes.transpose() * some;
    mesh.ranks.sum(parts);
    return parts;
  };
  Eigen::VectorXd residual = mesh.to_unknowns(loads);
  const Eigen::ArrayXd gaps = pairs.values.array() - mu;
  Eigen::VectorXd solution =
      pairs.shapes *
      (gaps.abs() > same_eigenvalue * mu).select(along_modes(residual).array() / gaps, 0).matrix();

  Eigen::VectorXd direction = Eigen::VectorXd::Zero(residual.size());
  double previous = 1;
  for (unsigned int step = 0; step < 200; ++step) {
    residual -= pairs.forces * along_modes(residual);
    Eigen::MatrixXd eased = residual;
    stiffness->solve_unknowns(eased);
    const double product = mesh.ranks.sum_of(residual.dot(eased.col(0)));
    if (product <= 1e-18 * mu * mu)
      break;
    direction = eased.col(0) + product / std::exchange(previous, product) * direction;
    const Eigen::VectorXd resisted =
        mu * stiffness->multiply(direction) - times_chords(mesh.to_nodes(direction));
    const double curvature = mesh.ranks.sum_of(direction.dot(resisted));
    if (!(curvature > same_eigenvalue * mu * product))
      break;
    solution -= product / curvature * direction;
    residual -= product / curvature * resisted;
  }
  return mesh.to_nodes(solution);
}

// With G for the whole geometric stiffness, g = x' G x and the weight b, the value is
// (1 - b) mu + b g. Let (A - mu K) z = 2 (G - g K) x, and w = (1 - b) x - b z. It then changes by
//
//   w' dA x + b x' dG x - (mu w + b g x)' dK x.
void SwayModes::add_partials(const Statics &statics, unsigned int state, Eigen::Index mode,
                             Partials &partials) const {
  const Structure &structure = assembler->structure;
  const Blend geometric{0, 0, -1, forces};
  const NodalVector x = shapes.col(mode);
  const double mu = pairs.values[mode];
  const double g = (values[mode] - (1 - bending_weight) * mu) / bending_weight;
  const NodalVector w =
      (1 - bending_weight) * x -
      2 * bending_weight *
          adjoint(mode, assembler->multiply(geometric.plus(-g, stiffness->blend()), x));
  const NodalVector on_elastic = mu * w + bending_weight * g * x;
  PseudoLoads(*assembler, stiffness->blend(), x.data()).add_work(on_elastic.data(), -1, partials);
  PseudoLoads(*assembler, geometric, x.data()).add_work(x.data(), bending_weight, partials);

  Prestress slopes;
  assembler->add_by_prestress(x.data(), x.data(), -bending_weight, slopes);
  for (Eigen::Index a = 0; a < slopes.on_arms.cols(); ++a)
    slopes.on_arms.col(a) -= assembler->freedoms.arms[a].by_force(w.data(), x.data());
  for (const Chord &chord : chords) {
    const Eigen::Vector3d of_w = chord.sway(w.data());
    const Eigen::Vector3d of_x = chord.sway(x.data());
    const auto stretch = [&](const NodalVector &motion) {
      return chord.direction.dot(motion.segment<3>(first_component(chord.nodes[1])) -
                                 motion.segment<3>(first_component(chord.nodes[0])));
    };
    for (const unsigned int m : chord.pieces)
      for (unsigned int c = structure.first_cell[m];
           c < structure.first_cell[m + 1] && assembler->part.members.owned[m]; ++c) {
        const Cell &cell = structure.cells[c];
        const double share = cell.length / (chord.length * chord.length);
        slopes.axial[c] -= share * of_w.dot(of_x);
        for (const Shift &shift : assembler->design.shifts_of(m)) {
          const Eigen::Vector3d turn = (cell.axes.transpose() * shift.spin).cross(chord.direction);
          partials.by_variable.push_back(
              {shift.variable, -share * chord.compression *
                                   (shift.stretch * of_w.dot(of_x) +
                                    turn.dot(stretch(x) * of_w + stretch(w) * of_x))});
        }
      }
  }
  add_prestress_partials(statics, state, slopes, partials);
}

} // namespace gusset
