#pragma once

#include "plugin/input/models/model_file.h"

namespace gusset {

/// A fault in a Frame3DD file, with the exit code that Frame3DD documents for its kind.
class Frame3ddError : public InputError {
public:
  Frame3ddError(const InputError &error, int exit_code) : InputError(error), exit_code(exit_code) {}

  /// With more to say.
  Frame3ddError(const Frame3ddError &error, const std::string &more) : Frame3ddError(error) {
    std::runtime_error::operator=(std::runtime_error(error.what() + more));
  }

  int exit_code;
};

ModelFile read_frame3dd(const TextFile &text);
Losses write_frame3dd(const ModelFile &file, std::ostream &out);

/// Frame3DD's modes feel the axial forces of its last load case when geometric stiffness is on.
inline void stress_modes_as_frame3dd(Model &model) {
  const bool stressed = model.analysis.second_order && !model.load_cases.empty();
  model.analysis.stressed_by = stressed ? model.load_cases.back().name : "";
}

} // namespace gusset
