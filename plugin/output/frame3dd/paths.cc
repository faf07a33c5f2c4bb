#include "plugin/output/frame3dd/paths.h"

#include <fmt/format.h>

namespace gusset::frame3dd {

Paths::Paths(const std::filesystem::path &input, const std::filesystem::path &report)
    : base(report.parent_path() / report.stem()) {
  // Matlab runs a file by its name, which therefore ends before any operator.
  const std::string name = report.filename();
  const std::string cut = report.parent_path() / name.substr(0, name.find_first_of("+-*^."));
  spreadsheet = cut + "_out.CSV";
  matlab = cut + "_out.m";
  script = base + ".plt";
  const char *folder = std::getenv("FRAME3DD_OUTDIR");
  const std::filesystem::path plots = folder != nullptr ? folder : "/tmp";
  mesh = (plots / report.stem()).string() + "-msh";
  mode_base = plots / input.stem();
}

std::string Paths::internal_forces(unsigned int load_case) const {
  return fmt::format("{}.if{:02}", base, load_case + 1);
}

std::string Paths::deformed_mesh(unsigned int load_case) const {
  return fmt::format("{}f.{:03}", mesh, load_case + 1);
}

std::string Paths::mode_mesh(unsigned int mode) const {
  return fmt::format("{}-m-{:02}-", mode_base, mode + 1);
}

} // namespace gusset::frame3dd
