#include "elements/analysis/lanczos.h"

#include <Spectra/SymGEigsSolver.h>

namespace gusset {
namespace {

/// Of the residuals. Gradients need the shapes to many digits, and not just the values.
constexpr double ritz_tolerance = 1e-9;

/// A matrix as Spectra wants it.
class Operator {
public:
  using Scalar = double;

  Operator(Eigen::Index size, const Pencil::Action &times, const Pencil::Action &inverse)
      : size(size), times(times), inverse(inverse) {}

  Eigen::Index rows() const { return size; }
  Eigen::Index cols() const { return size; }
  void perform_op(const double *in, double *out) const { apply(times, in, out); }
  void solve(const double *in, double *out) const { apply(inverse, in, out); }

private:
  void apply(const Pencil::Action &action, const double *in, double *out) const {
    Eigen::VectorXd::Map(out, size) = action(Eigen::VectorXd::Map(in, size));
  }

  Eigen::Index size;
  const Pencil::Action &times;
  const Pencil::Action &inverse;
};

} // namespace

Eigen::MatrixXd lanczos(const Pencil &pencil, Eigen::Index n, const Eigen::VectorXd &start) {
  Operator a(pencil.size, pencil.times_a, pencil.times_a);
  Operator b(pencil.size, pencil.times_b, pencil.solve_b);
  Spectra::SymGEigsSolver<Operator, Operator, Spectra::GEigsMode::RegularInverse> solver(
      a, b, n, std::min(pencil.size, 2 * n + 16));
  solver.init(start.data());
  solver.compute(Spectra::SortRule::LargestAlge, 60, ritz_tolerance);
  return solver.eigenvectors();
}

} // namespace gusset
