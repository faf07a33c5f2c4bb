#pragma once

#include "plugin/formats/model_file.h"

#include <filesystem>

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

/// The names that Frame3DD derives from that of the report, and for the modes from the input's.
struct Paths {
  Paths(const std::filesystem::path &input, const std::filesystem::path &report);

  /// Load cases and modes count from 0 here, and from 1 in the names.
  std::string internal_forces(unsigned int load_case) const;
  std::string deformed_mesh(unsigned int load_case) const;
  std::string mode_mesh(unsigned int mode) const;

  std::string spreadsheet;
  std::string matlab;
  std::string script;
  std::string mesh;

private:
  std::string base;
  std::string mode_base;
};

} // namespace gusset::frame3dd
