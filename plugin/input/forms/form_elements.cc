#include "plugin/input/forms/form_elements.h"

#include "elements/forms/members/form_element.h"
#include "plugin/input/forms/form_file.h"
#include "plugin/input/text/numbers.h"
#include "plugin/input/text/words.h"

#include <filesystem>

namespace gusset {

std::string form_element(const std::string &path, const std::map<std::string, double> &constants) {
  // Analyses point to their elements, so these stay even when a file has changed since.
  struct Loaded {
    std::shared_ptr<const forms::MemberForm> form;
    std::map<std::string, std::shared_ptr<const Element>> elements;
  };
  static std::map<std::string, Loaded> by_content;

  const std::string bytes = read_bytes(path);
  Loaded &loaded = by_content[bytes];
  if (!loaded.form)
    loaded.form = in_form_file(path, [&] {
      return std::make_shared<const forms::MemberForm>(read_form_file({path, bytes}));
    });

  // The name holds wherever the program runs. Writers make it relative to their own file.
  std::string name = std::filesystem::absolute(path);
  for (const auto &[constant, value] : constants)
    name += ":" + constant + "=" + exact(value);
  std::shared_ptr<const Element> &element = loaded.elements[name];
  if (!element)
    element = forms::make_element(loaded.form, constants);
  const ElementRegistration registration(name, "A member form.", element);
  return name;
}

std::string form_file_of(const std::string &element) {
  const std::size_t start = lower_case(element + ":").rfind(".form:");
  return start == std::string::npos ? ""
                                    : element.substr(0, start + std::string_view(".form").size());
}

std::string element_cell(const std::string &element, const std::string &model_path) {
  namespace fs = std::filesystem;
  const std::string file = form_file_of(element);
  if (model_path.empty() || !fs::path(file).is_absolute())
    return element;
  return fs::proximate(file, fs::absolute(model_path).parent_path()).string() +
         element.substr(file.size());
}

std::string named_form_element(const std::string &cell, const std::string &model_path) {
  const std::size_t end = form_file_of(cell).size();
  if (end == 0)
    return "";

  std::map<std::string, double> constants;
  for (const std::string_view part : split(std::string_view(cell).substr(end), ":")) {
    const std::size_t sign = part.find('=');
    const std::optional<double> value =
        sign == std::string_view::npos ? std::nullopt : to_number(trimmed(part.substr(sign + 1)));
    if (!value)
      throw std::invalid_argument(in_quotes(part) + " is no constant such as k=1.5e7");
    if (!constants.emplace(printable(trimmed(part.substr(0, sign))), *value).second)
      throw std::invalid_argument(in_quotes(part) + " gives a constant a second value");
  }
  const std::string path = path_beside(model_path, cell.substr(0, end));
  if (std::error_code ignored; !std::filesystem::is_regular_file(path, ignored))
    throw std::invalid_argument("there is no form file " + printable(path));
  return form_element(path, constants);
}

} // namespace gusset
