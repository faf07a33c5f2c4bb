#include "plugin/input/problems/tree_statements.h"

#include "plugin/input/text/encoding.h"
#include "plugin/input/text/tree.h"
#include "plugin/input/text/words.h"

#include <algorithm>
#include <cctype>
#include <charconv>

namespace gusset {
namespace {

/// deal.II writes each byte of a name but letters and digits as `_` and two hexadecimal digits.
/// It does so in XML, and in JSON in older versions. A name with any other byte is as it was meant.
std::string demangled(const std::string &name) {
  if (!std::all_of(name.begin(), name.end(),
                   [](unsigned char c) { return c == '_' || std::isalnum(c) != 0; }))
    return name;
  std::string plain;
  for (std::size_t i = 0; i < name.size(); ++i) {
    unsigned char byte = 0;
    if (name[i] == '_' && i + 2 < name.size())
      std::from_chars(&name[i + 1], &name[i + 3], byte, 16);
    plain += byte >= ' ' ? static_cast<char>(byte) : name[i];
    i += byte >= ' ' ? 2 : 0;
  }
  return plain;
}

bool is_subsection(const TreeNode &node) {
  return !node.is_leaf && node.child("value") == nullptr && node.child("alias") == nullptr;
}

void add_statements(const std::string &file, const TreeNode &parent, const std::string &subsection,
                    std::vector<Statement> &statements) {
  if (const std::string stray = printable(parent.text); !trimmed(stray).empty())
    throw InputError({file, parent.line},
                     "the text " + in_quotes(trimmed(stray)) + " belongs to no parameter");
  for (const TreeNode &node : parent.children) {
    const Location location{file, node.line};
    const std::string name = single_spaced(plain_text(file, printable(demangled(node.name))));
    if (name.empty())
      throw InputError(location, "a parameter or subsection has no name");
    // The full form has the value beside its default, its pattern and its description.
    if (const TreeNode *value = node.is_leaf ? &node : node.child("value")) {
      if (!value->is_leaf)
        throw InputError(location, "the value of " + in_quotes(name) + " is not plain text");
      const std::string text(trimmed(printable(value->text)));
      statements.push_back({subsection, name, text, {file, value->line}, text.empty()});
    } else if (is_subsection(node)) {
      // Subsections do not nest, but deal.II's JSON breaks a name at each dot.
      const std::string whole = subsection.empty() ? name : subsection + '.' + name;
      if (node.children.empty() ||
          !std::all_of(node.children.begin(), node.children.end(), is_subsection))
        statements.push_back({whole, "", "", location});
      add_statements(file, node, whole, statements);
    }
  }
}

std::vector<Statement> statements_of(const std::string &file, const TreeNode &root) {
  std::vector<Statement> statements;
  add_statements(file, root, "", statements);
  return statements;
}

} // namespace

std::vector<Statement> read_json_statements(const std::string &name, std::string bytes) {
  return statements_of(name, read_json(name, plain_text(name, std::move(bytes))));
}

std::vector<Statement> read_xml_statements(const std::string &name, std::string bytes) {
  const TreeNode root = read_xml(name, plain_text(name, std::move(bytes)));
  if (root.name != "ParameterHandler")
    throw InputError({name, root.line},
                     "expected the element 'ParameterHandler', but found " + in_quotes(root.name));
  return statements_of(name, root);
}

} // namespace gusset
