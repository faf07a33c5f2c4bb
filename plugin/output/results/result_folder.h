#pragma once

#include <filesystem>
#include <set>
#include <string>

namespace gusset {

/// A folder of results as a run finds it: which files are Gusset's own, and so may be replaced or
/// removed. They are those that its summary lists, unless the run reads them, or they are designs
/// that someone has edited. Names are relative to the folder.
class ResultFolder {
public:
  /// First clears away what a killed run has left. `inputs` are the files that this run has read.
  explicit ResultFolder(std::filesystem::path folder, std::set<std::string> inputs = {});

  /// Where a design that fails its limits goes, if this folder holds one that meets them.
  ResultFolder for_failing_design() const { return ResultFolder(path / "infeasible", inputs); }

  /// Throws `InputError` if writing this file would lose one that is not Gusset's own. Nothing is
  /// lost if it has the bytes of the `successor`.
  void check_replaceable(const std::string &name,
                         const std::filesystem::path &successor = {}) const;

  /// Removes the files of the earlier result, but for these.
  void remove_all_but(const std::set<std::string> &names) const;

  /// Removes the designs that earlier runs have written for later cycles than this.
  void remove_cycles_after(unsigned int cycle) const;

  /// The last sized design and its form files. An analysis leaves them in place.
  struct Design {
    std::set<std::string> files;
    bool is_feasible = false;
  };

  std::filesystem::path path;
  Design design;

private:
  void read_summary();
  bool is_input(const std::string &name) const;
  bool is_own(const std::string &name) const;
  void remove_own(const std::string &name) const;

  std::set<std::string> inputs;
  std::set<std::string> listed;
};

/// "cycles/BASE.NNN.EXTENSION", where the extension has its dot.
std::string name_of_cycle(const std::string &base, unsigned int cycle,
                          const std::string &extension);

} // namespace gusset
