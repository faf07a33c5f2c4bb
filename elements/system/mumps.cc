#include "elements/system/blas.h"
#include "elements/system/memory.h"
#include "elements/system/mumps_status.h"

#include <Epetra_CrsMatrix.h>
#include <dmumps_c.h>

#include <algorithm>

namespace gusset {
namespace {

/// MUMPS in symmetric mode, on the unknowns alone. Controls are numbered as in its manual.
class MumpsSolver : public LinearSolver {
public:
  explicit MumpsSolver(LinearSystem linear_system) : system(std::move(linear_system)) {
    reserve_blas_buffers(system.ranks);
    mumps.comm_fortran = MPI_Comm_c2f(system.ranks.communicator);
    mumps.par = 1;
    mumps.sym = system.indefinite ? 2 : 1;
    run(Job::start).check();
    control(1) = control(2) = control(3) = control(4) = 0; // Print nothing
    control(6) = 0;                         // The analysis may not depend on values, which change
    control(8) = system.indefinite ? 7 : 0; // Scaling helps pivoting, and nothing else
    control(12) = 1;
    control(13) = 1; // Without ScaLAPACK, so that every negative pivot is counted
    control(18) = 3; // Each rank brings its own rows
    list_entries();
  }

  MumpsSolver(const MumpsSolver &) = delete;
  MumpsSolver &operator=(const MumpsSolver &) = delete;
  ~MumpsSolver() override { run(Job::end); }

  Outcome factorize() override {
    const Outcome outcome = try_to_factorize();
    // The caller may turn to multigrid, which ends the process if it gets less memory than this.
    if (outcome == Outcome::too_large &&
        !fits_in_memory(system.ranks, 100. * static_cast<double>(places.size())))
      throw OutOfMemory("no solver has room for the stiffness matrix");
    return outcome;
  }

  bool solve(Eigen::MatrixXd &columns) override {
    // A sweep works on copies of its columns, and gains no speed from more than these.
    Eigen::Index width = std::clamp<Eigen::Index>((1 << 25) / std::max(1, mumps.n), 8, 256);
    for (Eigen::Index done = 0; done < columns.cols();) {
      width = std::min(width, columns.cols() - done);
      const MumpsStatus status = sweep(columns.middleCols(done, width));
      if (!status.failed())
        done += width;
      else if (status.lacks_memory() && width > 1)
        width /= 2;
      else if (status.wants_workspace() && control(14) < most_extra_workspace)
        factorize_with_more_workspace().check();
      else
        status.check();
    }
    system.ranks.broadcast(columns.data(), columns.size());
    return true;
  }

  std::optional<unsigned int> n_negative_pivots() const override { return global_information(12); }

private:
  enum class Job { end = -2, start = -1, analyse = 1, factorize = 2, solve = 3 };

  static constexpr int most_extra_workspace = 2000; ///< ICNTL(14), in percent

  static constexpr double threaded_operations = 2e9; ///< RINFOG(1), of a factorization

  int &control(int number) { return mumps.icntl[number - 1]; }
  int global_information(int number) const { return mumps.infog[number - 1]; }

  MumpsStatus run(Job job) {
    const SerialBlas serial(mumps.rinfog[0] < threaded_operations);
    mumps.job = static_cast<int>(job);
    dmumps_c(&mumps);
    return {global_information(1), global_information(2)};
  }

  Outcome try_to_factorize() {
    const double *stored = system.matrix.NumMyRows() > 0 ? system.matrix[0] : nullptr;
    for (std::size_t k = 0; k < places.size(); ++k)
      values[k] = stored[places[k]];
    if (!analysed) {
      if (!has_room_to_analyse())
        return Outcome::too_large;
      if (const MumpsStatus status = run(Job::analyse); status.failed())
        return status.outcome();
      // INFO(15) is this rank's need in megabytes. A tenth more is left for the solutions.
      if (!fits_in_memory(system.ranks, 1.1e6 * mumps.info[15 - 1]))
        return Outcome::too_large;
      analysed = true;
    }
    const MumpsStatus status = run(Job::factorize);
    return (status.wants_workspace() ? factorize_with_more_workspace() : status).outcome();
  }

  /// The first rank orders the whole graph, with libraries that crash if they get no memory.
  bool has_room_to_analyse() const {
    const double bytes =
        32 * system.ranks.sum_of(static_cast<double>(places.size())) + 200. * mumps.n;
    return fits_in_memory(system.ranks, system.ranks.is_first() ? bytes : 0);
  }

  MumpsStatus factorize_with_more_workspace() {
    MumpsStatus status;
    do {
      control(14) = 2 * control(14) + 20;
      status = run(Job::factorize);
    } while (status.wants_workspace() && control(14) < most_extra_workspace);
    return status;
  }

  /// Solves in place, on the first rank. If that fails, the loads stay.
  MumpsStatus sweep(Eigen::Ref<Eigen::MatrixXd> loads) {
    Eigen::MatrixXd solutions;
    if (system.ranks.is_first())
      solutions = loads;
    mumps.rhs = solutions.data();
    mumps.lrhs = mumps.n;
    control(27) = mumps.nrhs = static_cast<int>(loads.cols());
    const MumpsStatus status = run(Job::solve);
    if (system.ranks.is_first() && !status.failed())
      loads = solutions;
    return status;
  }

  /// The lower triangle of this rank's rows.
  void list_entries() {
    const Epetra_CrsMatrix &matrix = system.matrix;
    for (int row = 0; row < matrix.NumMyRows(); ++row) {
      int n = 0;
      double *row_values = nullptr;
      int *row_columns = nullptr;
      matrix.ExtractMyRowView(row, n, row_values, row_columns);
      const int i = system.unknown_of_row[matrix.GRID(row)];
      for (int k = 0; k < n; ++k) {
        const int j = system.unknown_of_row[matrix.GCID(row_columns[k])];
        if (j >= 0 && j <= i) {
          rows.push_back(i + 1);
          columns.push_back(j + 1);
          places.push_back(static_cast<int>(row_values + k - matrix[0]));
        }
      }
    }
    values.resize(places.size());
    mumps.n = static_cast<int>(system.n_unknowns);
    mumps.nnz_loc = static_cast<MUMPS_INT8>(places.size());
    mumps.irn_loc = rows.data();
    mumps.jcn_loc = columns.data();
    mumps.a_loc = values.data();
  }

  LinearSystem system;
  DMUMPS_STRUC_C mumps{};
  bool analysed = false;
  std::vector<int> rows;
  std::vector<int> columns;
  std::vector<int> places; ///< In Epetra's array of values
  std::vector<double> values;
};

const Registration<LinearSolverFactory>
    mumps_registration("mumps", "MUMPS in symmetric mode, with blocked right-hand sides.",
                       [](const LinearSystem &system) -> std::unique_ptr<LinearSolver> {
                         return std::make_unique<MumpsSolver>(system);
                       });

} // namespace
} // namespace gusset
