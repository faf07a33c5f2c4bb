#include "plugin/input/problems/handler.h"

#include "gusset/sizing/parameters.h"
#include "plugin/input/problems/subsections.h"

#include <deal.II/base/parameter_handler.h>

namespace gusset {
namespace {

/// Enters a subsection for as long as it lives, unless that is the top level.
class Inside {
public:
  Inside(dealii::ParameterHandler &handler, const std::string &name)
      : handler(handler), entered(!name.empty()) {
    if (entered)
      handler.enter_subsection(name);
  }
  Inside(const Inside &) = delete;
  Inside &operator=(const Inside &) = delete;
  ~Inside() {
    if (entered)
      handler.leave_subsection();
  }

private:
  dealii::ParameterHandler &handler;
  bool entered;
};

} // namespace

void declare(dealii::ParameterHandler &handler, const Subsection &subsection) {
  const Inside inside(handler, subsection.name);
  for (const Parameter &parameter : subsection.parameters) {
    handler.declare_entry(parameter.name, parameter.default_text, dealii::Patterns::Anything(),
                          parameter.description);
    // deal.II runs a new action on the default, which must not clear what the variable holds.
    const auto declared = std::make_shared<bool>(false);
    handler.add_action(parameter.name,
                       [declared, parse = parameter.parse](const std::string &text) {
                         if (*declared)
                           parse(text);
                       });
    *declared = true;
  }
}

void declare_parameters(dealii::ParameterHandler &handler, optimizer::Options &options) {
  declare(handler, optimizer_subsection(options));
}

Handler::Handler(const std::vector<Subsection> &subsections)
    : handler(std::make_unique<dealii::ParameterHandler>()) {
  for (const Subsection &subsection : subsections)
    declare(*handler, subsection);
}

Handler::~Handler() = default;

void Handler::set(const std::string &subsection, const std::string &key, const std::string &value) {
  const Inside inside(*handler, subsection);
  handler->set(key, value);
}

void Handler::print(std::ostream &out) const {
  handler->print_parameters(out, dealii::ParameterHandler::PRM |
                                     dealii::ParameterHandler::KeepDeclarationOrder);
}

} // namespace gusset
