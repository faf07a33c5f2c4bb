#pragma once

#include <filesystem>
#include <string>

namespace gusset::frame3dd {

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
