#include "tests/support/models.h"

#include "plugin/input/models/model_file.h"

#include <sstream>

namespace gusset::test {

Model model_of(const std::string &text, const std::string &name) {
  const ModelFile file = read_model(TextFile(name, text));
  validate(file);
  return file.model;
}

std::string text_of(const Model &model, const std::string &name) {
  ModelFile file;
  file.model = model;
  std::ostringstream out;
  format_for(name).write(file, out);
  return out.str();
}

} // namespace gusset::test
