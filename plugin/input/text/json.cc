#include "gusset/sizing/input_error.h"
#include "plugin/input/text/tree.h"
#include "plugin/input/text/words.h"

#include <nlohmann/json.hpp>

#include <sstream>

namespace gusset {
namespace {

/// Takes the parser's events, since its own tree keeps no lines and drops a repeated key.
class JsonReader : public nlohmann::json::json_sax_t {
public:
  JsonReader(const std::string &name, const std::string &text)
      : name(name), text(text), stream(text) {}

  TreeNode read() {
    nlohmann::json::sax_parse(stream, this);
    return std::move(root);
  }

  bool null() override { return take(""); }
  bool boolean(bool value) override { return take(value ? "true" : "false"); }
  bool number_integer(std::int64_t value) override { return take(std::to_string(value)); }
  bool number_unsigned(std::uint64_t value) override { return take(std::to_string(value)); }
  bool number_float(double /*value*/, const std::string &written) override { return take(written); }
  bool string(std::string &value) override { return take(value); }
  bool binary(binary_t & /*value*/) override { return false; }

  bool start_object(std::size_t /*size*/) override {
    if (open.size() == TreeNode::max_depth)
      fail("the objects are nested too deeply");
    open.push_back(open.empty() ? &root : &open.back()->children.back());
    open.back()->is_leaf = false;
    return true;
  }

  bool key(std::string &key) override {
    open.back()->children.push_back({key, present_line()});
    return true;
  }

  bool end_object() override {
    open.pop_back();
    return true;
  }

  bool start_array(std::size_t /*size*/) override {
    fail("an array is not a value; write a list as one string, as in \"1, 2\"");
  }
  bool end_array() override { return false; }

  bool parse_error(std::size_t /*position*/, const std::string & /*token*/,
                   const nlohmann::json::exception &error) override {
    // The library's message has its own code and position first, and the raw token last.
    std::string cause = error.what();
    cause = cause.substr(0, cause.find("; last read"));
    const std::size_t dash = cause.find(" - ");
    cause.erase(0, dash != std::string::npos ? dash + 3 : cause.find("] ") + 2);
    fail("this is not valid JSON: " + printable(cause));
  }

private:
  bool take(const std::string &value) {
    if (open.empty())
      fail("expected an object in braces");
    open.back()->children.back().text = value;
    return true;
  }

  /// The line of the last character that the parser has taken.
  std::size_t present_line() {
    const std::streamoff taken = stream.rdbuf()->pubseekoff(0, std::ios::cur, std::ios::in);
    for (; counted + 1 < taken; ++counted)
      line += text[counted] == '\n' ? 1 : 0;
    return line;
  }

  [[noreturn]] void fail(const std::string &cause) {
    throw InputError({name, present_line()}, cause);
  }

  const std::string &name;
  const std::string &text;
  std::istringstream stream;
  std::streamoff counted = 0;
  std::size_t line = 1;
  TreeNode root{"", 1};
  std::vector<TreeNode *> open;
};

} // namespace

TreeNode read_json(const std::string &name, const std::string &text) {
  return JsonReader(name, text).read();
}

} // namespace gusset
