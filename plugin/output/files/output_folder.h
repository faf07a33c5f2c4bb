#pragma once

#include "plugin/output/files/staging_area.h"

#include <functional>
#include <iosfwd>
#include <set>

namespace gusset {

using Writer = std::function<void(std::ostream &)>;

/// The folder that holds a file, which is "." for a bare name.
std::filesystem::path folder_of(const std::filesystem::path &file);

/// Writes a file beside `path` and then renames it, so that `path` is always whole.
/// Throws `InputError` if that fails.
void replace_file(const std::filesystem::path &path, const Writer &write);

/// Throws `InputError` unless files can be made in the folder, which need not exist yet.
void check_writable(const std::filesystem::path &folder);

/// A set of results that replaces the last one only once all of its files are written.
class StagedFolder {
public:
  /// Several ranks may stage files for one folder, each with an object of its own.
  explicit StagedFolder(std::filesystem::path folder);

  /// `name` is relative to the folder. Throws `InputError`.
  void write(const std::string &name, const Writer &writer);

  /// Where a file is until it is committed.
  std::filesystem::path staged(const std::string &name) const { return stage.path / name; }

  /// Moves the files into place.
  void commit();

  std::set<std::string> names;

private:
  std::filesystem::path folder;
  StagingArea stage;
};

} // namespace gusset
