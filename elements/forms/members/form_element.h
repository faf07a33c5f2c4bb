#pragma once

#include "elements/forms/members/member_form.h"
#include "gusset/mechanics/element.h"

namespace gusset::forms {

/// The element of a member form, with values for the constants that are its own. Throws
/// `std::invalid_argument` if they are not those. The element throws `InvalidModel` for a member
/// or an analysis that the form cannot serve.
std::shared_ptr<const Element> make_element(std::shared_ptr<const MemberForm> form,
                                            const std::map<std::string, double> &constants);

} // namespace gusset::forms
