#include "plugin/output/report/content.h"

#include "plugin/input/text/embedded.h"

#include <sstream>

namespace gusset::report {
namespace {

std::string_view source(const std::string &name) {
  return embedded_files().at("output/report/web/" + name);
}

/// Joins a module and those that it imports into one. The top-level names of all modules must
/// differ, and no import may rename one.
void join_modules(const std::string &name, std::set<std::string> &joined, std::ostream &out) {
  if (!joined.insert(name).second)
    return;
  constexpr std::string_view exported = "export ";
  std::istringstream lines{std::string(source(name))};
  for (std::string line; std::getline(lines, line);)
    if (line.rfind("import ", 0) == 0) {
      if (std::string rest; line.back() != ';' && std::getline(lines, rest, ';'))
        line += rest;
      const std::size_t start = line.rfind('/') + 1;
      join_modules(line.substr(start, line.rfind('"') - start), joined, out);
    } else
      out << line.substr(line.rfind(exported, 0) == 0 ? exported.size() : 0) << '\n';
}

/// With no "<" in it, nothing that a user has written can end the element that holds the JSON.
void write_without_markup(std::string_view json, std::ostream &out) {
  for (std::size_t at = 0; (at = json.find('<')) != std::string_view::npos;) {
    out << json.substr(0, at) << "\\u003c";
    json.remove_prefix(at + 1);
  }
  out << json;
}

} // namespace

void write_page(const std::string &content, std::ostream &out) {
  std::string_view rest = source("page.html");
  const auto copy_up_to = [&](std::string_view mark) {
    const std::size_t at = rest.find(mark);
    out << rest.substr(0, at);
    rest.remove_prefix(at + mark.size());
  };
  copy_up_to("/* page.css */");
  out << source("page.css");
  copy_up_to("/* content */");
  write_without_markup(content, out);
  copy_up_to("/* main.js */");
  std::set<std::string> joined;
  join_modules("main.js", joined, out);
  out << rest;
}

} // namespace gusset::report
