#pragma once

#include "elements/analysis/analysis.h"
#include "plugin/output/files/shared_folder.h"

namespace gusset {

/// What one of `Model::spectrum_loads` does to the whole structure.
struct SpectrumSummary {
  struct Mode {
    unsigned int system;
    Eigen::Index number;
    double period;
    double acceleration;
    double mass; ///< That takes part, along the direction
    double base_shear;
  };

  std::string load_case;
  std::string spectrum;
  Eigen::Vector3d direction;
  double whole_mass = 0;     ///< That the ground can set in motion
  double mass_share = 1;     ///< Of the modes together, in the system where it is less
  double base_shear = 0;     ///< With the missing mass, in the system where it is greater
  bool is_cut_short = false; ///< Whether it took the most modes that a spectrum does
  std::vector<Mode> modes;
};

/// Collective.
std::vector<SpectrumSummary> summarize_spectra(const Analysis &analysis);

/// Stages base_shears.csv and spectrum_modes.csv, if there are spectra. Collective.
void write_spectra(const std::vector<SpectrumSummary> &spectra, SharedFolder &folder);

void add_spectrum_doubts(const Model &model, const std::vector<SpectrumSummary> &spectra,
                         std::vector<std::string> &doubts);

} // namespace gusset
