#include "plugin/output/files/shared_folder.h"

#include "elements/ranks/agreement.h"
#include "elements/ranks/message.h"

#include <ostream>

namespace gusset {

SharedFolder::SharedFolder(const Ranks &ranks, const std::filesystem::path &folder) : ranks(ranks) {
  agree(ranks, [&] { own.emplace(folder); });
}

void SharedFolder::write(const std::string &name, const Writer &writer) {
  on_first_rank(ranks, [&] { own->write(name, writer); });
}

void SharedFolder::write_table(const std::string &name, const std::string &header,
                               const std::function<void(Csv &)> &rows) {
  write(name, [&](std::ostream &out) {
    std::string text;
    Csv csv(text);
    rows(csv);
    out << header << '\n' << text;
  });
}

void SharedFolder::write_table(const std::string &name, const std::string &header,
                               const Order &entries, std::size_t n_passes,
                               const std::function<void(unsigned int, unsigned int, Csv &)> &rows) {
  enum { waiting, streaming, done } state = waiting;
  const auto stream = [&](std::ostream &out) {
    state = streaming;
    out << header << '\n';
    for (unsigned int pass = 0; pass < n_passes; ++pass)
      entries.stream(
          [&](std::size_t place, std::string &text) {
            Csv csv(text);
            rows(pass, static_cast<unsigned int>(place), csv);
          },
          [&](std::string_view text) { out << text; });
    state = done;
  };

  // The other ranks send their rows whether or not the file can be written.
  std::exception_ptr failure;
  try {
    if (ranks.is_first())
      own->write(name, stream);
  } catch (...) {
    if (state == streaming)
      throw;
    failure = std::current_exception();
  }
  if (std::ostream nowhere(nullptr); state == waiting)
    stream(nowhere);
  agree(ranks, [&] {
    if (failure)
      std::rethrow_exception(failure);
  });
}

std::set<std::string> SharedFolder::names() const {
  std::set<std::string> all;
  for (const auto &some :
       message::from_each(ranks, std::vector(own->names.begin(), own->names.end())))
    all.insert(some.begin(), some.end());
  return all;
}

void SharedFolder::commit() {
  agree(ranks, [&] { own->commit(); });
}

} // namespace gusset
