#include "plugin/commands/frame3dd/output_files.h"

#include "gusset/sizing/input_error.h"
#include "plugin/commands/program/command.h"

#include <cstring>
#include <fstream>

namespace gusset::frame3dd {
namespace {

namespace fs = std::filesystem;

constexpr int report_not_written = 14;

void with_exit_code(int code, const std::function<void()> &work) {
  try {
    work();
  } catch (const InputError &error) {
    throw Failure(code, error.what());
  }
}

} // namespace

OutputFiles::OutputFiles(fs::path input, fs::path report)
    : input(std::move(input)), report_path(std::move(report)) {
  with_exit_code(report_not_written, [&] {
    spare_input(report_path);
    if (std::error_code error; fs::is_directory(report_path, error))
      throw InputError({report_path}, "cannot be written: it is a folder");
    check_writable(folder_of(report_path));
  });
}

void OutputFiles::spare_input(const fs::path &path) const {
  if (std::error_code error; fs::equivalent(path, input, error))
    throw InputError({path}, "cannot be written: it is the input file");
}

void OutputFiles::write(const fs::path &path, int exit_code, const Writer &writer) {
  with_exit_code(exit_code, [&] {
    spare_input(path);
    if (folders.count(folder_of(path)) == 0)
      clear_abandoned_stages(folder_of(path));
    StagedFolder &folder = folders.try_emplace(folder_of(path), folder_of(path)).first->second;
    folder.write(path.filename(), writer);
  });
}

void OutputFiles::append_report() const {
  std::error_code error;
  const std::uintmax_t size = fs::file_size(report_path, error);
  const std::uintmax_t earlier = error ? 0 : size;
  std::ofstream out(report_path, std::ios::binary | std::ios::app);
  out << report.str();
  out.close();
  if (out)
    return;
  const std::string cause = std::strerror(errno);
  fs::resize_file(report_path, earlier, error);
  throw InputError({report_path}, "cannot be written: " + cause);
}

void OutputFiles::commit() {
  with_exit_code(report_not_written, [&] {
    append_report();
    for (auto &[path, folder] : folders)
      folder.commit();
  });
}

} // namespace gusset::frame3dd
