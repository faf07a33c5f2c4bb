#pragma once

#include "gusset/sizing/settings.h"
#include "plugin/input/models/model_file.h"
#include "plugin/input/problems/parameter.h"

namespace gusset {

struct OutputSettings {
  std::string base_name;
  unsigned int design_every = 0;
  unsigned int verbosity = 1;
  bool lp_verbosity = false;
  unsigned int stations = 11;
  bool report = true;
  bool paraview = true;
  bool checkpoints = true;
};

/// A problem as its files and the command line give it.
struct ProblemFile {
  /// `path` is a parameter file, or a model with no limits but those of an .osc file beside it.
  /// Each override is "Subsection/Key=value". Throws `InputError`.
  /// The model is left empty unless it is wanted.
  ProblemFile(const std::string &path, const std::vector<std::string> &overrides,
              bool wants_model = true);

  /// The line of a setting, or else of its subsection.
  Location locate(const InvalidSetting &error) const;

  /// Runs `work`, and turns what it finds wrong with the model or the settings into an
  /// `InputError`.
  void with_locations(const std::function<void()> &work) const;

  std::string path;
  ModelFile model;
  SizingSettings settings;
  OutputSettings output;
  unsigned int threads = 0;
  unsigned int restart = 0;

  /// By subsection and key.
  std::map<std::pair<std::string, std::string>, Location> locations;

  /// The settings that shape a run, as text. A checkpoint must match them.
  std::string signature;
};

/// All parameters with their defaults, with one limit and one group named NAME. They set nothing.
std::vector<Subsection> documented_subsections();

} // namespace gusset
