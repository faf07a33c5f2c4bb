#include "gusset/sizing/files.h"

#include "elements/model/validation.h"
#include "plugin/input/models/model_file.h"
#include "plugin/output/files/output_folder.h"

#include <fmt/format.h>

namespace gusset {

void save_model(const Model &model, const std::string &path) {
  validate(model);
  const ModelFormat &format = format_for(path);
  ModelFile file;
  file.path = path;
  file.model = model;
  replace_file(path, [&](std::ostream &out) {
    if (const Losses losses = format.write(file, out); !losses.harmful.empty())
      throw InputError({path}, fmt::format("cannot hold: {}", fmt::join(losses.harmful, "; ")));
  });
}

} // namespace gusset
