#pragma once

#include <map>
#include <string>
#include <utility>
#include <vector>

/// Least-weight sizing of trusses, frames and grids.
namespace gusset {

/// The named implementations of one kind: elements, shapes, quantities, solvers or formats.
/// Each adds itself from its own file, through a `Registration`.
template <typename Entry>
class Registry {
public:
  /// What is known of a name.
  struct Record {
    std::string description; ///< For the manual and for messages
    Entry entry;             ///< The implementation
  };

  /// All entries, by name.
  static std::map<std::string, Record> &records() {
    static std::map<std::string, Record> instance;
    return instance;
  }

  /// The entry of that name, or null.
  static const Entry *find(const std::string &name) {
    const auto record = records().find(name);
    return record == records().end() ? nullptr : &record->second.entry;
  }

  /// In alphabetical order.
  static std::vector<std::string> names() {
    std::vector<std::string> result;
    for (const auto &record : records())
      result.push_back(record.first);
    return result;
  }
};

/// Adds an entry to its registry when the library that holds it is loaded.
template <typename Entry>
struct Registration {
  /// An entry of the same name is replaced.
  Registration(const std::string &name, std::string description, Entry entry) {
    Registry<Entry>::records().insert_or_assign(
        name, typename Registry<Entry>::Record{std::move(description), std::move(entry)});
  }
};

} // namespace gusset
