#pragma once

#include "elements/ranks/order.h"
#include "plugin/output/files/csv.h"
#include "plugin/output/files/output_folder.h"

namespace gusset {

/// Files that the ranks stage together. Calls are collective, and if one rank fails, all do.
class SharedFolder {
public:
  SharedFolder(const Ranks &ranks, const std::filesystem::path &folder);

  /// The first rank writes a file alone.
  void write(const std::string &name, const Writer &writer);

  /// The same for a table.
  void write_table(const std::string &name, const std::string &header,
                   const std::function<void(Csv &)> &rows);

  /// A table that goes through some entries once in each pass. The ranks make the rows of their own
  /// entries, and the first writes them in order as they come.
  void write_table(const std::string &name, const std::string &header, const Order &entries,
                   std::size_t n_passes,
                   const std::function<void(unsigned int pass, unsigned int place, Csv &)> &rows);

  /// The files of all ranks.
  std::set<std::string> names() const;

  void commit();

  const Ranks ranks;
  std::optional<StagedFolder> own; ///< For files that this rank writes by itself
};

} // namespace gusset
