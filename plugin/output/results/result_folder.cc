#include "plugin/output/results/result_folder.h"

#include "plugin/input/models/model_file.h"
#include "plugin/input/text/numbers.h"
#include "plugin/output/files/seal.h"
#include "plugin/output/results/checkpoint_file.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <fstream>

namespace gusset {
namespace {

bool is_written_model(const std::filesystem::path &name) {
  const auto &formats = Registry<ModelFormat>::records();
  return std::any_of(formats.begin(), formats.end(), [&](const auto &format) {
    return name.extension() == format.second.entry.extensions[0];
  });
}

std::optional<std::int64_t> cycle_of(const std::filesystem::path &name) {
  const std::string number = name.stem().extension();
  if (name.parent_path() != "cycles" || !is_written_model(name) || number.size() < 4)
    return std::nullopt;
  return to_integer(std::string_view(number).substr(1));
}

/// A summary may come from anywhere, so no name may lead out of its folder.
std::set<std::string> files_in(const nlohmann::json &object) {
  std::set<std::string> names;
  for (const nlohmann::json &file : object.at("files"))
    if (const auto name = file.get<std::string>();
        !name.empty() && name[0] != '/' && name.find("..") == std::string::npos)
      names.insert(name);
  return names;
}

} // namespace

std::string name_of_cycle(const std::string &base, unsigned int cycle,
                          const std::string &extension) {
  return fmt::format("cycles/{}.{:03}{}", base, cycle, extension);
}

ResultFolder::ResultFolder(std::filesystem::path folder, std::set<std::string> inputs)
    : path(std::move(folder)), inputs(std::move(inputs)) {
  clear_abandoned_stages(path);
  clear_abandoned_stages(path / "cycles");
  try {
    read_summary();
  } catch (const nlohmann::json::exception &) {
    // There is no summary, or it is another program's.
    listed.clear();
    design = {};
  }
}

void ResultFolder::read_summary() {
  if (std::error_code error; !is_regular_file(path / "summary.json", error))
    return;
  std::ifstream in(path / "summary.json");
  const auto summary = nlohmann::json::parse(in);
  if (!summary.contains("gusset"))
    return;
  listed = files_in(summary);
  if (summary.contains("kept_design"))
    design = {files_in(summary["kept_design"]), summary["kept_design"].at("feasible").get<bool>()};
  for (const std::string &name : listed)
    if (is_written_model(name) || name.rfind("forms/", 0) == 0) {
      design.files.insert(name);
      design.is_feasible = summary.at("status") != "infeasible";
    }
  if (std::error_code error; !exists(path / "design.model", error))
    design.is_feasible = false;
  listed.insert(design.files.begin(), design.files.end());
  listed.insert("summary.json");
}

bool ResultFolder::is_input(const std::string &name) const {
  std::error_code ignored;
  return std::any_of(inputs.begin(), inputs.end(), [&](const std::string &input) {
    return equivalent(path / name, input, ignored);
  });
}

// Releases up to 0.2 put no seal on their designs.
bool ResultFolder::is_own(const std::string &name) const {
  const Seal seal = is_written_model(name) ? seal_of(path / name) : Seal::none;
  if (seal == Seal::broken)
    return false;
  if (cycle_of(name))
    return seal == Seal::intact || !listed.empty() || is_checkpoint(path / "checkpoint");
  return listed.count(name) > 0;
}

void ResultFolder::check_replaceable(const std::string &name,
                                     const std::filesystem::path &successor) const {
  const std::filesystem::path file = path / name;
  std::error_code error;
  if (!exists(symlink_status(file, error)) || (!is_input(name) && is_own(name)))
    return;
  if (!successor.empty() && file_size(file, error) == file_size(successor, error) &&
      read_bytes(file) == read_bytes(successor))
    return;
  throw InputError({file}, fmt::format("would be replaced, but {}; move it, or use another folder",
                                       is_input(name)              ? "this run reads it"
                                       : is_directory(file, error) ? "it is a folder"
                                       : listed.count(name) > 0    ? "it has been edited"
                                                                : "it is no result of Gusset's"));
}

void ResultFolder::remove_own(const std::string &name) const {
  if (is_input(name) || !is_own(name))
    return;
  std::error_code ignored;
  remove(path / name, ignored);
  // A folder goes only if it is empty.
  if (const std::filesystem::path folder = (path / name).parent_path();
      name.find('/') != std::string::npos && !is_symlink(folder, ignored))
    remove(folder, ignored);
}

void ResultFolder::remove_all_but(const std::set<std::string> &names) const {
  for (const std::string &name : listed)
    if (names.count(name) == 0)
      remove_own(name);
}

void ResultFolder::remove_cycles_after(unsigned int cycle) const {
  std::vector<std::string> names;
  std::error_code ignored;
  for (const auto &entry : std::filesystem::directory_iterator(path / "cycles", ignored))
    names.push_back("cycles" / entry.path().filename());
  for (const std::string &name : names)
    if (cycle_of(name) > cycle)
      remove_own(name);
}

} // namespace gusset
