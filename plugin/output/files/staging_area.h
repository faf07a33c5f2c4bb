#pragma once

#include <filesystem>

namespace gusset {

/// A hidden folder, in which files are made before they take their places in the folder above.
/// It is locked while its process lives, so a later run can tell one that a kill has left.
class StagingArea {
public:
  /// Throws `InputError`.
  explicit StagingArea(const std::filesystem::path &folder);
  StagingArea(const StagingArea &) = delete;
  StagingArea &operator=(const StagingArea &) = delete;
  ~StagingArea();

  /// From now on the files go into place even if this process is killed.
  void mark_complete() const;

  std::filesystem::path path;

private:
  int lock = -1;
};

/// Removes the staging areas that killed runs have left in a folder. One that is marked complete
/// has its files moved into place first, so that no result stays half replaced.
void clear_abandoned_stages(const std::filesystem::path &folder);

} // namespace gusset
