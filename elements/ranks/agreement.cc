#include "elements/ranks/agreement.h"

#include "elements/ranks/message.h"
#include "elements/system/memory.h"
#include "gusset/model/errors.h"
#include "gusset/registry.h"

namespace gusset {
namespace {

template <typename Error>
bool is_a(const std::exception &error) {
  return dynamic_cast<const Error *>(&error) != nullptr;
}

/// For a class that is made from its message alone.
template <typename Error>
constexpr Carrier plain_carrier{[](const std::exception &error) {
                                  return is_a<Error>(error)
                                             ? message::pack(std::string(error.what()))
                                             : "";
                                },
                                [](const std::string &bytes) {
                                  std::string text;
                                  message::unpack(bytes, text);
                                  throw Error(text);
                                }};

constexpr Carrier model_carrier{[](const std::exception &error) {
                                  const auto *fault = dynamic_cast<const InvalidModel *>(&error);
                                  return fault != nullptr ? message::pack(fault->part, fault->index,
                                                                          std::string(error.what()))
                                                          : "";
                                },
                                [](const std::string &bytes) {
                                  InvalidModel fault({}, 0, "");
                                  std::string cause;
                                  message::unpack(bytes, fault.part, fault.index, cause);
                                  throw InvalidModel(fault.part, fault.index, cause);
                                }};

constexpr Carrier memory_carrier{
    [](const std::exception &error) { return std::string(is_a<std::bad_alloc>(error) ? "-" : ""); },
    [](const std::string & /*bytes*/) { throw OutOfMemory("another rank has none left"); }};

/// A class comes before its bases.
std::vector<Carrier> carriers() {
  std::vector<Carrier> all;
  for (const auto &[name, record] : Registry<Carrier>::records())
    all.push_back(record.entry);
  all.insert(all.end(), {model_carrier, memory_carrier, plain_carrier<BuckledStructure>,
                         plain_carrier<UnstableStructure>, plain_carrier<std::invalid_argument>});
  return all;
}

/// The place of its carrier, or one past them for a plain message, and the bytes.
std::string pack_exception(const std::exception_ptr &failure) {
  const std::vector<Carrier> all = carriers();
  try {
    std::rethrow_exception(failure);
  } catch (const std::exception &error) {
    for (std::size_t k = 0; k < all.size(); ++k)
      if (const std::string bytes = all[k].pack(error); !bytes.empty())
        return message::pack(k, bytes);
    return message::pack(all.size(), std::string(error.what()));
  } catch (...) {
    return message::pack(all.size(), std::string("another rank has failed"));
  }
}

} // namespace

void agree(const Ranks &ranks, const std::function<void()> &work) {
  if (ranks.size == 1)
    return work();
  std::exception_ptr failure;
  Ranks::Claim own;
  try {
    work();
  } catch (...) {
    failure = std::current_exception();
    own.emplace(ranks.rank, pack_exception(failure));
  }
  const std::optional<std::string> told = ranks.foremost(own);
  if (!told)
    return;
  if (own && own->second == *told)
    std::rethrow_exception(failure);
  std::size_t carrier = 0;
  std::string bytes;
  message::unpack(*told, carrier, bytes);
  if (const std::vector<Carrier> all = carriers(); carrier < all.size())
    all[carrier].raise(bytes);
  throw std::runtime_error(bytes);
}

} // namespace gusset
