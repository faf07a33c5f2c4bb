#include "plugin/input/problems/statements.h"

#include "plugin/input/text/input_limits.h"
#include "plugin/input/text/words.h"

#include <fmt/format.h>

#include <filesystem>
#include <optional>

namespace gusset {
namespace {

/// Beside the file that includes it, or else from the working directory, where deal.II looks.
std::string find_included(const std::string &path, const Location &location) {
  for (const std::string &anchor : {location.file, std::string()})
    if (std::error_code error; std::filesystem::exists(path_beside(anchor, path), error))
      return path_beside(anchor, path);
  throw InputError(
      location,
      printable(path) +
          ": cannot be read: it is neither beside this file nor in the working directory");
}

/// Joins lines that end in a backslash, and drops the comment. `\#` is a plain `#`.
std::string logical_line(const TextFile &text, std::size_t &number) {
  std::string line(trimmed(text.line(number)));
  while (!line.empty() && line.back() == '\\' && number < text.n_lines())
    line.replace(line.size() - 1, 1, trimmed(text.line(++number)));
  std::string kept;
  for (std::size_t i = 0; i < line.size() && line[i] != '#'; ++i)
    kept += line[line.compare(i, 2, "\\#") == 0 ? ++i : i];
  return std::string(trimmed(kept));
}

class StatementReader {
public:
  void read(const TextFile &text, unsigned int depth) {
    const bool was_open = open.has_value();
    for (std::size_t number = 1; number <= text.n_lines(); ++number) {
      const Location location = text.at(number);
      const std::string line = logical_line(text, number);
      if (!line.empty())
        take(line, location, depth);
    }
    if (open && !was_open)
      throw InputError(open->location, "this subsection has no 'end'");
  }

  std::vector<Statement> statements;

private:
  void take(std::string_view line, const Location &location, unsigned int depth) {
    const std::size_t blank = std::min(line.find_first_of(" \t"), line.size());
    const std::string word = lower_case(line.substr(0, blank));
    const std::string_view rest = trimmed(line.substr(blank));
    if (word == "set") {
      const std::size_t equals = rest.find('=');
      if (equals == std::string_view::npos || trimmed(rest.substr(0, equals)).empty())
        throw InputError(location, "expected 'set Key = value'");
      statements.push_back({open ? open->subsection : "", single_spaced(rest.substr(0, equals)),
                            std::string(trimmed(rest.substr(equals + 1))), location});
    } else if (word == "subsection" && !rest.empty()) {
      if (open)
        throw InputError(
            location, fmt::format("the subsection on line {} has no 'end'", open->location.line));
      open = statements.emplace_back(Statement{single_spaced(rest), "", "", location});
    } else if (word == "end" && rest.empty()) {
      if (!open)
        throw InputError(location, "no subsection is open");
      open.reset();
    } else if (word == "include" && !rest.empty())
      include(std::string(rest), location, depth);
    else
      throw InputError(location,
                       in_quotes(line) +
                           " is not a statement: expected set, subsection, end or include");
  }

  void include(const std::string &path, const Location &location, unsigned int depth) {
    if (depth == input_limits::include_depth || ++n_includes > 1000)
      throw InputError(
          location,
          fmt::format(
              "files are included more than {} deep, or 1000 times; does one include itself?",
              input_limits::include_depth));
    const std::string found = find_included(path, location);
    std::optional<TextFile> included;
    try {
      included.emplace(found);
    } catch (const InputError &error) {
      throw InputError(location, error.what());
    }
    read(*included, depth + 1);
  }

  std::optional<Statement> open;
  unsigned int n_includes = 0;
};

} // namespace

std::vector<Statement> read_statements(const TextFile &text) {
  StatementReader reader;
  reader.read(text, 0);
  return std::move(reader.statements);
}

std::string single_spaced(std::string_view text) {
  return fmt::format("{}", fmt::join(split(text, " \t"), " "));
}

Statement parse_override(const std::string &text) {
  const Location location{"--set " + in_quotes(text)};
  const std::size_t equals = text.find('=');
  const std::string path = text.substr(0, equals);
  const std::size_t slash = path.rfind('/');
  const std::string key = single_spaced(path.substr(slash + 1));
  if (equals == std::string::npos || key.empty())
    throw InputError(location, "expected Subsection/Key=value");
  return {slash == std::string::npos ? "" : single_spaced(path.substr(0, slash)), key,
          std::string(trimmed(std::string_view(text).substr(equals + 1))), location};
}

} // namespace gusset
