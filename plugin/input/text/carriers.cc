#include "elements/ranks/agreement.h"
#include "elements/ranks/message.h"
#include "gusset/registry.h"
#include "gusset/sizing/input_error.h"
#include "gusset/sizing/limit.h"

// The errors of input, as one rank hands them to the others.

namespace gusset {
namespace {

constexpr std::string_view before_cause = ": ";

const Registration<Carrier> input_carrier(
    "input", "",
    {[](const std::exception &error) {
       return std::string(dynamic_cast<const InputError *>(&error) != nullptr ? error.what() : "");
     },
     [](const std::string &text) {
       const std::size_t end = text.find(before_cause);
       throw InputError({text.substr(0, end)}, text.substr(end + before_cause.size()));
     }});

const Registration<Carrier>
    setting_carrier("setting", "",
                    {[](const std::exception &error) {
                       const auto *fault = dynamic_cast<const InvalidSetting *>(&error);
                       return fault != nullptr ? message::pack(fault->subsection, fault->key,
                                                               std::string(error.what()))
                                               : "";
                     },
                     [](const std::string &bytes) {
                       std::array<std::string, 3> texts;
                       message::unpack(bytes, texts[0], texts[1], texts[2]);
                       throw InvalidSetting(texts[0], texts[1],
                                            texts[2].substr(texts[0].size() + before_cause.size()));
                     }});

} // namespace
} // namespace gusset
