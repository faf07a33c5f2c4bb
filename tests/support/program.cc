#include "tests/support/program.h"

#include "plugin/commands/program/command.h"
#include "plugin/input/text/table.h"

#include <nlohmann/json.hpp>
#include <sys/wait.h>

#include <fstream>
#include <sstream>

namespace gusset::test {

namespace fs = std::filesystem;

Scratch::Scratch() {
  std::string name = fs::temp_directory_path() / "gusset-test-XXXXXX";
  if (Ranks(MPI_COMM_WORLD).is_first() && mkdtemp(name.data()) == nullptr)
    throw std::runtime_error("no scratch folder could be made");
  MPI_Bcast(name.data(), static_cast<int>(name.size()), MPI_CHAR, 0, MPI_COMM_WORLD);
  path = name;
}

Scratch::~Scratch() {
  MPI_Barrier(MPI_COMM_WORLD);
  std::error_code ignored;
  fs::remove_all(path, ignored);
}

std::string Scratch::write(const std::string &name, const std::string &bytes) const {
  MPI_Barrier(MPI_COMM_WORLD);
  if (Ranks(MPI_COMM_WORLD).is_first())
    std::ofstream(path / name, std::ios::binary) << bytes;
  MPI_Barrier(MPI_COMM_WORLD);
  return path / name;
}

std::string Scratch::read(const std::string &name) const {
  return read_bytes(path / name);
}

std::vector<std::map<std::string, std::string>> Scratch::table(const std::string &name) const {
  const TextFile text(path / name);
  const TableFile file(text, text.line(1).substr(0, text.line(1).find(',')));
  const Table &only = file.tables[0];
  std::vector<std::map<std::string, std::string>> rows;
  std::vector<std::string> cells;
  for (const std::size_t line : only.row_lines) {
    file.cut(only, line, cells);
    rows.emplace_back();
    for (std::size_t i = 0; i < cells.size(); ++i)
      rows.back()[only.columns[i]] = cells[i];
  }
  return rows;
}

double Scratch::summary(const std::string &pointer, const std::string &results) const {
  return nlohmann::json::parse(read(results + "/summary.json"))
      .at(nlohmann::json::json_pointer(pointer));
}

std::map<std::string, std::string> Scratch::contents(const std::string &folder) const {
  std::map<std::string, std::string> files;
  for (const fs::directory_entry &entry : fs::recursive_directory_iterator(path / folder))
    files[entry.path().lexically_relative(path / folder)] =
        entry.is_regular_file() ? read_bytes(entry.path()) : "";
  return files;
}

Outcome run(std::vector<std::string> arguments) {
  std::ostringstream out;
  std::ostringstream errors;
  Console console(out, errors);
  arguments.insert(arguments.begin(), "gusset");
  int code = 0;
  try {
    code = run_command_line(arguments, console);
  } catch (...) {
    const Failure failure = Failure::current();
    code = failure.code;
    errors << failure.what() << '\n';
  }
  MPI_Barrier(MPI_COMM_WORLD);
  return {code, out.str(), errors.str()};
}

Outcome shell(const std::string &command) {
  // This process's own MPI has put settings in the environment that would mislead another.
  const std::string line = "for name in $(env | grep -oE "
                           "'^(OMPI_(MCA|APP|COMM|NUM|FIRST|ARGV)|PMIX_|ORTE_)[A-Za-z0-9_]*'); "
                           "do unset $name; done; export GUSSET='" +
                           (fs::read_symlink("/proc/self/exe").parent_path() / "gusset").string() +
                           "'; (" + command + ") 2>&1";
  FILE *pipe = popen(line.c_str(), "r");
  std::string out;
  for (int letter = 0; (letter = std::fgetc(pipe)) != EOF;)
    out += static_cast<char>(letter);
  const int status = pclose(pipe);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, out, ""};
}

} // namespace gusset::test
