#include "plugin/output/results/spectra.h"

#include "plugin/input/text/words.h"

#include <fmt/format.h>

namespace gusset {
namespace {

/// Modes are independent if their periods are further apart than this ratio. Those with less than
/// this share of the mass do not count for that.
constexpr double distinct_periods = 0.9;
constexpr double notable_mass = 0.01;

} // namespace

std::vector<SpectrumSummary> summarize_spectra(const Analysis &analysis) {
  const Model &model = analysis.model();
  std::vector<SpectrumSummary> spectra;
  for (const SpectrumLoad &load : model.spectrum_loads) {
    const std::size_t row = spectra.size();
    SpectrumSummary &summary = spectra.emplace_back();
    summary.load_case = model.load_cases[load.load_case].name;
    summary.spectrum = load.spectrum;
    summary.direction = Eigen::Vector3d(load.direction.data());
    const Eigen::Vector3d along = summary.direction.normalized();
    summary.whole_mass = movable_mass(analysis.assembler, along);

    for (unsigned int s = 0; s < analysis.shaking.systems.size(); ++s) {
      const ShakenModes &modes = analysis.shaking.systems[s];
      const ShakenModes::Shake &shake = modes.shakes[row];
      const Eigen::VectorXd shares = modes.participation * along;
      const Eigen::VectorXd shears =
          shares.cwiseProduct(shake.amplitudes).cwiseProduct(modes.squares);
      const double missing_shear = shake.missing_acceleration.value * summary.direction.norm() *
                                   std::max(0., summary.whole_mass - shares.squaredNorm());
      if (summary.whole_mass > 0)
        summary.mass_share =
            std::min(summary.mass_share, shares.squaredNorm() / summary.whole_mass);
      summary.base_shear =
          std::max(summary.base_shear, std::sqrt(shears.dot(shake.correlation * shears) +
                                                 missing_shear * missing_shear));
      summary.is_cut_short = summary.is_cut_short || modes.n_taken >= most_shaken_modes;
      for (Eigen::Index m = 0; m < modes.n_modes(); ++m) {
        const double period = 2 * pi / std::sqrt(modes.squares[m]);
        summary.modes.push_back({s + 1, modes.used[m] + 1, period,
                                 spectral_acceleration(model, load.spectrum, period).value,
                                 shares[m] * shares[m], shears[m]});
      }
    }
  }
  return spectra;
}

void write_spectra(const std::vector<SpectrumSummary> &spectra, SharedFolder &folder) {
  if (spectra.empty())
    return;
  folder.write_table("base_shears.csv", "case,spectrum,dx,dy,dz,mass,mass_share,base_shear",
                     [&](Csv &csv) {
                       for (const SpectrumSummary &row : spectra)
                         csv.row(row.load_case, row.spectrum, row.direction, row.whole_mass,
                                 row.mass_share, row.base_shear);
                     });
  folder.write_table(
      "spectrum_modes.csv",
      "case,spectrum,dx,dy,dz,system,mode,period,acceleration,mass,mass_share,base_shear",
      [&](Csv &csv) {
        for (const SpectrumSummary &row : spectra)
          for (const auto &[system, number, period, acceleration, mass, base_shear] : row.modes)
            csv.row(row.load_case, row.spectrum, row.direction, system, number, period,
                    acceleration, mass, mass / row.whole_mass, base_shear);
      });
}

void add_spectrum_doubts(const Model &model, const std::vector<SpectrumSummary> &spectra,
                         std::vector<std::string> &doubts) {
  const bool is_safe = model.analysis.assumptions == Assumptions::safe;
  for (std::size_t row = 0; row < spectra.size(); ++row) {
    const SpectrumSummary &summary = spectra[row];
    const auto add = [&](const std::string &doubt) {
      doubts.push_back(
          fmt::format("in case {}, along ({:g}), {}", in_quotes(summary.load_case),
                      fmt::join(summary.direction.begin(), summary.direction.end(), ", "), doubt));
    };
    if (summary.mass_share < enough_mass && is_safe && summary.is_cut_short)
      add(fmt::format("the modes hold only {:.0f}% of the mass, and the rest is added as a static "
                      "load; raise Analysis/Modes beyond {} to take more",
                      std::floor(100 * summary.mass_share), most_shaken_modes));
    if (summary.mass_share < enough_mass && !is_safe)
      add(fmt::format("the modes hold only {:.0f}% of the mass, less than 90%; raise "
                      "Analysis/Modes, or Subdivisions if the mass lies along few members",
                      std::floor(100 * summary.mass_share)));

    std::vector<SpectrumSummary::Mode> notable;
    std::copy_if(summary.modes.begin(), summary.modes.end(), std::back_inserter(notable),
                 [&](const auto &mode) { return mode.mass > notable_mass * summary.whole_mass; });
    const auto close =
        std::adjacent_find(notable.begin(), notable.end(), [](const auto &a, const auto &b) {
          return a.system == b.system && b.period > distinct_periods * a.period &&
                 b.period < (1 - 1e-6) * a.period;
        });
    if (model.spectrum_loads[row].srss && close != notable.end())
      add(fmt::format("modes {} and {} are too close for SRSS; use CQC", close[0].number,
                      close[1].number));

    double shortest = HUGE_VAL;
    double longest = 0;
    for (const SpectrumPoint &point : model.spectra)
      if (point.spectrum == summary.spectrum)
        std::tie(shortest, longest) = std::pair(std::min(shortest, point.period), point.period);
    const auto outside = std::find_if(notable.begin(), notable.end(), [&](const auto &mode) {
      return mode.period < shortest || mode.period > longest;
    });
    if (outside != notable.end())
      add(fmt::format(
          "the period {:.3g} of mode {} is outside the spectrum, whose nearest value is taken",
          outside->period, outside->number));
  }
  if (!spectra.empty() && !is_safe && model.analysis.second_order &&
      model.analysis.stressed_by.empty())
    doubts.emplace_back("the spectra act to first order; name the weight that softens their modes "
                        "in Analysis/Stressed by");
}

} // namespace gusset
