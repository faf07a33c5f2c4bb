#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace gusset {

/// An element of an XML file, or a member of an object in a JSON file.
struct TreeNode {
  static constexpr std::size_t max_depth = 32;

  std::string name;
  std::size_t line = 0;
  bool is_leaf = true; ///< An empty object of JSON is none
  std::string text = {};
  std::map<std::string, std::string> attributes = {};
  std::vector<TreeNode> children = {};

  /// The first child of that name, or null.
  const TreeNode *child(std::string_view child_name) const {
    for (const TreeNode &node : children)
      if (node.name == child_name)
        return &node;
    return nullptr;
  }

  std::string attribute(const std::string &key, const std::string &otherwise = "") const {
    const auto found = attributes.find(key);
    return found != attributes.end() ? found->second : otherwise;
  }
};

/// The root element of the file `name`, whose text is in UTF-8. Throws `InputError`.
TreeNode read_xml(const std::string &name, std::string_view text);

/// The same for a JSON object that holds no arrays. Numbers and flags become text.
TreeNode read_json(const std::string &name, const std::string &text);

} // namespace gusset
