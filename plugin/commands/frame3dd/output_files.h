#pragma once

#include "plugin/output/files/output_folder.h"

#include <map>
#include <sstream>

namespace gusset::frame3dd {

/// The files of one run, which lie in up to three folders. None changes until all are written.
/// A fault is a `Failure` with Frame3DD's exit code for the file.
class OutputFiles {
public:
  /// Checks that the report can be written. No file may take the place of `input`.
  OutputFiles(std::filesystem::path input, std::filesystem::path report);

  void write(const std::filesystem::path &path, int exit_code, const Writer &writer);

  /// Adds `report` to the end of its file, as Frame3DD does, and moves the others into place.
  void commit();

  std::ostringstream report;

private:
  void spare_input(const std::filesystem::path &path) const;
  void append_report() const;

  std::filesystem::path input;
  std::filesystem::path report_path;
  std::map<std::filesystem::path, StagedFolder> folders;
};

} // namespace gusset::frame3dd
