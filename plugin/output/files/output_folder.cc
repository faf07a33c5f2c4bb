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

/// A name that no other process, on any machine that shares the folder, has made.
fs::path make_unique_folder(const fs::path &parent, const fs::path &blamed) {
  std::string name = parent / ".gusset-XXXXXX";
  if (mkdtemp(name.data()) == nullptr)
    fail(blamed, std::strerror(errno));
  return name;
}

void make_folders(const fs::path &folder) {
  std::error_code error;
  if (fs::create_directories(folder, error); error)
    fail(folder, error.message());
}

} // namespace

void check_writable(const fs::path &folder) {
  std::error_code error;
  fs::path existing = fs::absolute(folder, error);
  while (!fs::exists(existing, error) && existing.has_relative_path())
    existing = existing.parent_path();
  fs::remove(make_unique_folder(existing, folder), error);
}

void replace_file(const fs::path &path, const Writer &write) {
  StagedFolder folder(path.has_parent_path() ? path.parent_path() : ".");
  folder.write(path.filename(), write);
  folder.commit();
}

StagedFolder::StagedFolder(fs::path target_folder) : folder(std::move(target_folder)) {
  make_folders(folder);
  stage = make_unique_folder(folder, folder);
}

StagedFolder::~StagedFolder() {
  std::error_code ignored;
  fs::remove_all(stage, ignored);
}

void StagedFolder::write(const std::string &name, const Writer &writer) {
  make_folders((stage / name).parent_path());
  if (std::error_code error; fs::is_directory(folder / name, error))
    fail(folder / name, "it is a folder");
  std::ofstream out(stage / name, std::ios::binary);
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
  for (const std::string &name : names) {
    std::error_code error;
    if (fs::rename(stage / name, folder / name, error); error)
      fail(folder / name, error.message());
  }
}

} // namespace gusset
