#pragma once

#include "gusset/model/errors.h"
#include "gusset/model/model.h"

namespace gusset {

/// Lengths are often typed with a few digits, so a position may pass the end of its member by this
/// share.
constexpr double position_slack = 1e-4;

/// Throws `InvalidModel` for the first entry that cannot be analysed.
void validate(const Model &model);

/// Why a section cannot exist, or an empty string.
std::string section_fault(const Section &section);

/// Something legal that is probably a slip.
struct ModelWarning {
  ModelPart part;
  std::size_t index;
  std::string message;
};

/// The likely slips of a valid model, such as a node that touches a member and is not joined to it.
std::vector<ModelWarning> find_slips(const Model &model);

} // namespace gusset
