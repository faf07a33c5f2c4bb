#include "plugin/output/files/staging_area.h"

#include "gusset/sizing/input_error.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstring>
#include <fstream>

namespace gusset {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view area_template = ".gusset-XXXXXX";
constexpr const char *lock_name = ".lock";
constexpr const char *complete_name = ".complete";

int open_lock(const fs::path &area) {
  return open((area / lock_name).c_str(), O_RDWR | O_CREAT | O_CLOEXEC, S_IRUSR | S_IWUSR);
}

/// An area has no lock while it is being made, nor if it is of release 0.2 or earlier. The random
/// letters and the mode that `mkdtemp` gives then tell it from a folder such as .gusset-backup.
bool is_staging_area(const fs::path &path) {
  const std::string name = path.filename();
  const std::size_t n_fixed = area_template.find('X');
  struct stat status {};
  if (name.size() != area_template.size() ||
      name.compare(0, n_fixed, area_template, 0, n_fixed) != 0 ||
      lstat(path.c_str(), &status) != 0 || !S_ISDIR(status.st_mode) || status.st_uid != geteuid())
    return false;
  std::error_code ignored;
  return exists(path / lock_name, ignored) ||
         ((status.st_mode & ACCESSPERMS) == S_IRWXU &&
          name.find_first_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ", n_fixed) != std::string::npos);
}

/// Whatever was written since the mark stays.
void finish_moving(const fs::path &area) {
  std::error_code error;
  const fs::file_time_type marked = last_write_time(area / complete_name, error);
  if (error)
    return;
  std::vector<fs::path> names;
  for (const fs::directory_entry &entry : fs::recursive_directory_iterator(area, error))
    if (entry.is_regular_file(error) && entry.path().filename().string()[0] != '.')
      names.push_back(entry.path().lexically_relative(area));
  for (const fs::path &name : names)
    if (const fs::path target = area.parent_path() / name; last_write_time(target, error) <= marked)
      rename(area / name, target, error);
}

} // namespace

StagingArea::StagingArea(const fs::path &folder) {
  // Another run may clear the area away before it is locked.
  for (unsigned int attempt = 0; attempt < 10; ++attempt) {
    std::string name = folder / area_template;
    if (mkdtemp(name.data()) == nullptr)
      break;
    path = name;
    lock = open_lock(path);
    if (lock < 0) {
      const int cause = errno;
      rmdir(path.c_str());
      errno = cause;
      continue;
    }
    flock(lock, LOCK_EX); // Where a file system has no locks, nothing is cleared either.
    if (std::error_code ignored; exists(path / lock_name, ignored))
      return;
    close(lock);
  }
  throw InputError({folder}, std::string("cannot be written: ") + std::strerror(errno));
}

StagingArea::~StagingArea() {
  std::error_code ignored;
  remove_all(path, ignored);
  close(lock);
  remove(path, ignored); // NFS keeps an open file until now.
}

void StagingArea::mark_complete() const {
  const std::ofstream mark(path / complete_name);
}

void clear_abandoned_stages(const fs::path &folder) {
  std::error_code error;
  std::vector<fs::path> areas;
  for (const fs::directory_entry &entry : fs::directory_iterator(folder, error))
    if (is_staging_area(entry.path()))
      areas.push_back(entry.path());
  for (const fs::path &area : areas) {
    const int lock = open_lock(area);
    if (lock < 0)
      continue;
    if (flock(lock, LOCK_EX | LOCK_NB) == 0) {
      finish_moving(area);
      remove_all(area, error);
    }
    close(lock);
  }
}

} // namespace gusset
