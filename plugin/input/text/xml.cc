#include "gusset/sizing/input_error.h"
#include "plugin/input/text/tree.h"

#include <expat.h>

#include <memory>

namespace gusset {
namespace {

class XmlReader {
public:
  XmlReader() {
    if (!parser)
      throw std::bad_alloc();
    XML_SetUserData(parser.get(), this);
    XML_SetElementHandler(parser.get(), open_element, close_element);
    XML_SetCharacterDataHandler(parser.get(), add_text);
    XML_SetStartDoctypeDeclHandler(parser.get(), refuse_doctype);
  }
  XmlReader(const XmlReader &) = delete;
  XmlReader &operator=(const XmlReader &) = delete;

  TreeNode read(const std::string &name, std::string_view text) {
    do {
      // Expat counts bytes in an int.
      const std::string_view part = text.substr(0, std::size_t{1} << 26);
      text.remove_prefix(part.size());
      if (XML_Parse(parser.get(), part.data(), static_cast<int>(part.size()), text.empty()) !=
          XML_STATUS_OK)
        throw InputError({name, XML_GetCurrentLineNumber(parser.get())},
                         refusal != nullptr ? refusal
                                            : std::string("this is not valid XML: ") +
                                                  XML_ErrorString(XML_GetErrorCode(parser.get())));
    } while (!text.empty());
    return std::move(document.children.front());
  }

private:
  static void open_element(void *data, const char *name, const char **attributes) {
    XmlReader &self = *static_cast<XmlReader *>(data);
    self.open.back()->is_leaf = false;
    TreeNode &node = self.open.back()->children.emplace_back(
        TreeNode{name, XML_GetCurrentLineNumber(self.parser.get())});
    for (; *attributes != nullptr; attributes += 2)
      node.attributes[attributes[0]] = attributes[1];
    self.open.push_back(&node);
    if (self.open.size() > TreeNode::max_depth)
      self.refuse("the elements are nested too deeply");
  }

  static void close_element(void *data, const char * /*name*/) {
    static_cast<XmlReader *>(data)->open.pop_back();
  }

  static void add_text(void *data, const char *text, int size) {
    static_cast<XmlReader *>(data)->open.back()->text.append(text, size);
  }

  /// A document type could take text from other files, which would be dropped in silence.
  static void refuse_doctype(void *data, const char * /*name*/, const char * /*system*/,
                             const char * /*public_id*/, int /*has_subset*/) {
    static_cast<XmlReader *>(data)->refuse("Gusset reads no XML with a DOCTYPE");
  }

  void refuse(const char *cause) {
    refusal = cause;
    XML_StopParser(parser.get(), XML_FALSE);
  }

  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser{XML_ParserCreate("UTF-8"),
                                                                 XML_ParserFree};
  TreeNode document;
  std::vector<TreeNode *> open{&document};
  const char *refusal = nullptr;
};

} // namespace

TreeNode read_xml(const std::string &name, std::string_view text) {
  return XmlReader().read(name, text);
}

} // namespace gusset
