#pragma once

#include "plugin/input/models/model_file.h"

namespace gusset::frame3dd {

/// Frame3DD's command line. What is left empty comes from the input file.
struct Options {
  /// Throws `Failure` with Frame3DD's exit code for the flag at fault.
  explicit Options(const std::vector<std::string> &words);

  /// Overrides what the file says.
  void apply(ModelFile &file) const;

  std::string input;
  std::string output;

  bool help = false;
  bool version = false;
  bool check_only = false;
  bool quiet = false;
  bool matrices = false;
  bool axial_letters = true; ///< "t" or "c" after an axial force
  bool plot_in_3d = false;

  std::optional<bool> shear_deformation;
  std::optional<bool> second_order;
  std::optional<bool> lumped_mass;
  std::optional<double> exaggeration;
  std::optional<double> shift;
  std::optional<double> tolerance;
  std::optional<double> pan;
  std::optional<Condensation> condensation;

private:
  bool set_switch(char flag);
  void set_value(char flag, const std::string &value);
};

/// The text of `-h`.
extern const char *const usage;

} // namespace gusset::frame3dd
