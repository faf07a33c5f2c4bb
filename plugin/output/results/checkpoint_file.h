#pragma once

#include "plugin/output/results/history.h"

#include <filesystem>

namespace gusset {

/// The state of a run at the end of a cycle. It is the same on any number of ranks.
struct CheckpointFile {
  std::string fingerprint; ///< Of the problem
  optimizer::Checkpoint state;
  std::vector<History::Row> rows;

  /// Both throw `InputError`.
  static CheckpointFile read(const std::filesystem::path &path);
  void write(const std::filesystem::path &path) const;
};

/// Whether a file starts as a checkpoint does, though it may be cut short.
bool is_checkpoint(const std::filesystem::path &path);

} // namespace gusset
