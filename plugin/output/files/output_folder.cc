#include "plugin/output/files/output_folder.h"

#include "gusset/sizing/input_error.h"

#include <unistd.h>

#include <cstring>
#include <fstream>

namespace gusset {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail(const fs::path &path, const std::string &cause) {
  throw InputError({path}, "cannot be written: " + cause);
}

const fs::path &make_folders(const fs::path &folder) {
  std::error_code error;
  if (fs::create_directories(folder, error); error)
    fail(folder, error.message());
  return folder;
}

} // namespace

void check_writable(const fs::path &folder) {
  std::error_code error;
  fs::path existing = fs::absolute(folder, error);
  while (!fs::exists(existing, error) && existing.has_relative_path())
    existing = existing.parent_path();
  if (access((existing / ".").c_str(), W_OK | X_OK) != 0)
    fail(folder, std::strerror(errno));
}

fs::path folder_of(const fs::path &file) {
  return file.has_parent_path() ? file.parent_path() : ".";
}

void replace_file(const fs::path &path, const Writer &write) {
  clear_abandoned_stages(folder_of(path));
  StagedFolder folder(folder_of(path));
  folder.write(path.filename(), write);
  folder.commit();
}

StagedFolder::StagedFolder(fs::path target_folder)
    : folder(std::move(target_folder)), stage(make_folders(folder)) {}

void StagedFolder::write(const std::string &name, const Writer &writer) {
  make_folders(staged(name).parent_path());
  if (std::error_code error; fs::is_directory(folder / name, error))
    fail(folder / name, "it is a folder");
  std::ofstream out(staged(name), std::ios::binary);
  try {
    if (out)
      writer(out);
  } catch (...) {
    // Some writers throw when their stream fails. The cause is then the disk.
    if (out)
      throw;
  }
  out.close();
  if (!out)
    fail(folder / name, std::strerror(errno));
  names.insert(name);
}

void StagedFolder::commit() {
  for (const std::string &name : names)
    make_folders((folder / name).parent_path());
  if (names.size() > 1)
    stage.mark_complete();
  for (const std::string &name : names) {
    std::error_code error;
    if (fs::rename(staged(name), folder / name, error); error)
      fail(folder / name, error.message());
  }
}

} // namespace gusset
