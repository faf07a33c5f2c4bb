#include "elements/solvers/mode_search.h"
#include "plugin/problem/quantities/response.h"

#include <fmt/format.h>

namespace gusset {
namespace {

/// A bound on one eigenvalue, watched as mu, which falls as the quantity rises.
///
/// A lower bound on mode k holds for all higher modes too, and an upper bound for all lower ones.
/// Those neighbours are watched with it, so that a mode that crosses is seen coming.
class Spectrum : public Response {
public:
  explicit Spectrum(const Request &request)
      : Response({0, -request.bound.sense, 0}), mode(std::max(1U, request.limit.mode) - 1),
        n_slots(bound.sense > 0 ? 24 : std::min(24U, mode + 1)) {
    if (request.bound.limit <= 0)
      request.refuse(request.bound.sense > 0 ? "Upper" : "Lower", "the bound must be positive");
    if (const Eigen::Index n = analysis_of(request).assembler.mesh.n_all_unknowns; mode >= n)
      request.refuse("Mode",
                     fmt::format("there is no mode {}: the model has {} unknowns", mode + 1, n));
  }

  std::size_t size() const override { return n_slots; }
  bool is_global() const override { return true; }
  Place place(std::size_t index) const override {
    return {-1, -1, -1, static_cast<int>(mode_of(index))};
  }

  void evaluate(Analysis &analysis, double *values) override {
    modes = &find(analysis, mode + (bound.sense > 0 ? n_watched : 1));
    while (bound.sense > 0 && n_watched < n_slots && modes->values.size() > mode &&
           are_crowded(modes->values.tail(modes->values.size() - mode), n_watched, bound.limit)) {
      n_watched *= 2;
      modes = &find(analysis, mode + n_watched);
    }
    for (unsigned int i = 0; i < n_slots; ++i)
      values[i] = is_found(i) ? modes->values[mode_of(i)] : 0;
  }

  void add_partials(const Analysis &analysis, std::size_t index, double weight,
                    Partials &partials) const override {
    const auto [i, j] = entry_of_spectrum(index, n_slots);
    if (is_found(i) && is_found(j))
      add_mode_partials(analysis.statics, *modes, mode_of(i), mode_of(j), weight, partials);
  }

  std::optional<Eigenpairs> eigenpairs() const override {
    std::vector<Eigen::Index> found;
    while (found.size() < n_slots && is_found(found.size()))
      found.push_back(mode_of(found.size()));
    return Eigenpairs{modes->values(found), modes->shapes(Eigen::all, found),
                      modes->forces(Eigen::all, found)};
  }

protected:
  virtual const Modes &find(Analysis &analysis, unsigned int n) const = 0;

  unsigned int mode;

private:
  Eigen::Index mode_of(std::size_t slot) const {
    return mode + bound.sense * static_cast<Eigen::Index>(slot);
  }

  /// The analysis may know more modes, for its spectra, but not at every design.
  bool is_found(std::size_t slot) const {
    return (bound.sense < 0 || slot < n_watched) && mode_of(slot) < modes->values.size();
  }

  unsigned int n_slots;
  unsigned int n_watched = 6;
  const Modes *modes = nullptr;
};

/// mu = 1 / (omega^2 + shift)
class Frequency : public Spectrum {
public:
  explicit Frequency(const Request &request)
      : Spectrum(request), name(request.limit.name), shift(analysis_of(request).shift) {
    const double square = std::pow(2 * pi * request.bound.limit, 2);
    bound.limit = 1 / (square + shift);
    bound.scale = bound.limit * bound.limit * square;
    if (!analysis_of(request).assembler.part.totals.has_mass)
      request.refuse(
          "Quantity",
          "a frequency needs mass, and the model has none: give a density or nodal masses");
  }

  double quantity(double mu) const override {
    return std::sqrt(std::max(0., 1 / mu - shift)) / (2 * pi);
  }
  double leverage() const override { return 2; }

private:
  const Modes &find(Analysis &analysis, unsigned int n) const override {
    const Modes &found = analysis.vibration(n);
    if (found.values.size() <= mode)
      throw InvalidSetting(
          "Limit " + name, "Mode",
          fmt::format("there is no mode {}: only {} have mass", mode + 1, found.values.size()));
    return found;
  }

  std::string name;
  double shift;
};

/// mu = 1 / factor. It is zero where nothing buckles.
class BucklingFactor : public Spectrum {
public:
  explicit BucklingFactor(const Request &request) : Spectrum(request), loading(request.loading) {
    refuse_spectra(request);
    bound.limit = bound.scale = 1 / request.bound.limit;
  }

  double quantity(double mu) const override { return 1 / mu; }

private:
  const Modes &find(Analysis &analysis, unsigned int n) const override {
    return analysis.buckling(loading, n);
  }

  unsigned int loading;
};

const Registration<Quantity>
    frequency("frequency",
              "The frequency of the Mode-th lowest mode of vibration, in cycles per unit time.",
              {Quantity::mode, make_response<Frequency>, nullptr, false});

const Registration<Quantity> buckling_factor(
    "buckling factor",
    "The least positive factor on a load case at which the structure buckles, by linear theory.",
    {Quantity::cases | Quantity::mode, make_response<BucklingFactor>, nullptr, false});

} // namespace
} // namespace gusset
