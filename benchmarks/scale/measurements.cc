#include "benchmarks/scale/measurements.h"

#include "plugin/problem/sizing/sizing_problem.h"

#include <cholmod.h>
#include <fmt/ostream.h>
#include <nlopt.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <numeric>

namespace gusset::benchmark {
namespace {

Eigen::SparseMatrix<double> truss_stiffness(const Model &model) {
  const Structure structure(model);
  const Freedoms freedoms(structure);
  std::vector<int> unknown(3 * model.nodes.size(), -1);
  int n = 0;
  for (unsigned int i = 0; i < unknown.size(); ++i)
    if (freedoms.state(i / 3, i % 3) == Freedoms::State::free)
      unknown[i] = n++;

  std::vector<Eigen::Triplet<double>> entries;
  for (const Cell &cell : structure.cells) {
    const double area = model.sections[model.members[cell.member].section].properties().A.value;
    for (unsigned int a = 0; a < 6; ++a)
      for (unsigned int b = 0; b < 6; ++b)
        if (const int i = unknown[3 * cell.nodes[a / 3] + a % 3],
            j = unknown[3 * cell.nodes[b / 3] + b % 3];
            j >= 0 && i >= j)
          entries.emplace_back(i, j,
                               (a / 3 == b / 3 ? 1 : -1) * cell.material->E * area / cell.length *
                                   cell.axes(0, a % 3) * cell.axes(0, b % 3));
  }
  Eigen::SparseMatrix<double> matrix(n, n);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

/// The state that NLopt's callbacks share.
struct Peer {
  Peer(const ProblemFile &file, double goal)
      : problem(borrowed(file.model.model), file.settings, Variables::Stage::continuous,
                Ranks(MPI_COMM_SELF), clock),
        start(problem.start()), all(problem.constraints.size), goal(goal) {
    std::iota(all.begin(), all.end(), 0);
  }

  void move_to(const double *scaled) {
    const Eigen::VectorXd trial = start.cwiseProduct(Eigen::VectorXd::Map(scaled, start.size()));
    if (run.analyses > 0 && trial == design)
      return;
    design = trial;
    ++run.analyses;
    const auto found = problem.evaluate(design);
    if (!found) {
      nlopt_force_stop(solver);
      return;
    }
    at = *found;
    unit = unit == 0 ? at.objective : unit;
    if (at.constraints.maxCoeff() <= optimizer::feasibility_tolerance)
      run.objective = std::min(run.objective, at.objective);
    if (run.objective <= goal)
      nlopt_force_stop(solver);
  }

  static double objective(unsigned int n, const double *scaled, double *gradient, void *self) {
    Peer &peer = *static_cast<Peer *>(self);
    peer.move_to(scaled);
    if (gradient != nullptr)
      Eigen::VectorXd::Map(gradient, n) =
          peer.at.objective_gradient.cwiseProduct(peer.start) / peer.unit;
    return peer.at.objective / peer.unit;
  }

  static void constraints(unsigned int m, double *values, unsigned int n, const double *scaled,
                          double *gradients, void *self) {
    Peer &peer = *static_cast<Peer *>(self);
    peer.move_to(scaled);
    Eigen::VectorXd::Map(values, m) = peer.at.constraints;
    if (gradients != nullptr)
      Eigen::MatrixXd::Map(gradients, n, m) =
          peer.start.asDiagonal() * peer.problem.gradients(peer.all);
  }

  PhaseClock clock;
  SizingProblem problem;
  Eigen::VectorXd start;
  std::vector<Eigen::Index> all;
  double goal;
  nlopt_opt solver = nullptr;
  Eigen::VectorXd design;
  optimizer::Evaluation at;
  double unit = 0;
  PeerRun run{0, 0, HUGE_VAL, false};
};

} // namespace

Process run_process(const std::string &command) {
  int status = 0;
  rusage usage{};
  const double seconds = seconds_of([&] {
    const pid_t child = fork();
    if (child == 0) {
      execl("/bin/sh", "sh", "-c", command.c_str(), nullptr);
      _exit(127);
    }
    wait4(child, &status, 0, &usage);
  });
  if (status != 0)
    throw std::runtime_error("this has failed: " + command);
  return {seconds, static_cast<double>(usage.ru_maxrss) * 1024e-9};
}

double cholmod_seconds(const Model &model) {
  set_threads(Ranks(MPI_COMM_SELF), 1);
  Eigen::SparseMatrix<double> stiffness = truss_stiffness(model);
  const auto n = static_cast<std::size_t>(stiffness.rows());
  cholmod_sparse view{n,
                      n,
                      static_cast<std::size_t>(stiffness.nonZeros()),
                      stiffness.outerIndexPtr(),
                      stiffness.innerIndexPtr(),
                      nullptr,
                      stiffness.valuePtr(),
                      nullptr,
                      -1,
                      CHOLMOD_INT,
                      CHOLMOD_REAL,
                      CHOLMOD_DOUBLE,
                      1,
                      1};
  cholmod_common common;
  cholmod_start(&common);
  cholmod_factor *factor = cholmod_analyze(&view, &common);
  double best = HUGE_VAL;
  for (unsigned int repeat = 0; repeat < 4; ++repeat)
    best = std::min(best, seconds_of([&] { cholmod_factorize(&view, factor, &common); }));
  cholmod_free_factor(&factor, &common);
  cholmod_finish(&common);
  return best;
}

double reanalysis_seconds(const ProblemFile &file, unsigned int threads) {
  set_threads(Ranks(MPI_COMM_SELF), threads);
  PhaseClock clock;
  SizingProblem problem(borrowed(file.model.model), file.settings, Variables::Stage::continuous,
                        Ranks(MPI_COMM_SELF), clock);
  const Eigen::VectorXd start = problem.start();
  double best = HUGE_VAL;
  for (unsigned int repeat = 1; repeat < 8; ++repeat) {
    const Eigen::VectorXd sizes =
        start.cwiseProduct(Eigen::VectorXd::LinSpaced(start.size(), 1, repeat));
    best = std::min(best, seconds_of([&] { problem.evaluate(sizes); }));
  }
  return best;
}

void write_calculix(const Model &model, std::ostream &out) {
  out << "*NODE, NSET=NALL\n";
  for (const Node &node : model.nodes)
    fmt::print(out, "{}, {}\n", node.id, fmt::join(node.position, ", "));
  out << "*ELEMENT, TYPE=T3D2, ELSET=EALL\n";
  for (const Member &member : model.members)
    fmt::print(out, "{}, {}, {}\n", member.id, model.nodes[member.nodes[0]].id,
               model.nodes[member.nodes[1]].id);
  fmt::print(out,
             "*MATERIAL, NAME=M\n*ELASTIC\n{:.6e}, 0.3\n*SOLID SECTION, ELSET=EALL, "
             "MATERIAL=M\n{}\n*BOUNDARY\n",
             model.materials[0].E, model.sections[0].given.A.value);
  for (const Support &support : model.supports)
    fmt::print(out, "{}, 1, 3\n", model.nodes[support.node].id);
  out << "*STEP\n*STATIC\n*CLOAD\n";
  for (const NodalLoad &load : model.nodal_loads)
    for (unsigned int c = 0; c < 3; ++c)
      if (load.load_case == 0 && load.values[c] != 0)
        fmt::print(out, "{}, {}, {:.6e}\n", model.nodes[load.node].id, c + 1, load.values[c]);
  out << "*NODE PRINT, NSET=NALL\nU\n*END STEP\n";
}

PeerRun run_peer(PeerMethod method, const ProblemFile &problem, double goal, double most_seconds) {
  set_threads(Ranks(MPI_COMM_SELF), 1);
  Peer peer(problem, goal);
  const Eigen::VectorXd lower = peer.problem.lower_bounds().cwiseQuotient(peer.start);
  const Eigen::VectorXd upper = peer.problem.upper_bounds().cwiseQuotient(peer.start);
  Eigen::VectorXd scaled = Eigen::VectorXd::Ones(lower.size()).cwiseMax(lower).cwiseMin(upper);
  const std::vector<double> tolerances(peer.all.size(), optimizer::feasibility_tolerance);

  peer.solver =
      nlopt_create(method == PeerMethod::mma ? NLOPT_LD_MMA : NLOPT_LD_SLSQP, lower.size());
  nlopt_set_lower_bounds(peer.solver, lower.data());
  nlopt_set_upper_bounds(peer.solver, upper.data());
  nlopt_set_min_objective(peer.solver, Peer::objective, &peer);
  nlopt_add_inequality_mconstraint(peer.solver, tolerances.size(), Peer::constraints, &peer,
                                   tolerances.data());
  nlopt_set_ftol_rel(peer.solver, 1e-9);
  nlopt_set_maxtime(peer.solver, most_seconds);
  double value = 0;
  nlopt_result status = NLOPT_FAILURE;
  peer.run.seconds =
      seconds_of([&] { status = nlopt_optimize(peer.solver, scaled.data(), &value); });
  nlopt_destroy(peer.solver);
  peer.run.finished = std::isfinite(peer.run.objective) && status != NLOPT_MAXTIME_REACHED;
  return peer.run;
}

} // namespace gusset::benchmark
