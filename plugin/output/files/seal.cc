#include "plugin/output/files/seal.h"

#include "plugin/input/text/text_file.h"

#include <fmt/format.h>
#include <zlib.h>

#include <ostream>

namespace gusset {
namespace {

constexpr std::string_view seal_words = " Written by Gusset, with the checksum ";

uLong checksum_of(std::string_view bytes, uLong before = 0) {
  return crc32_z(before, reinterpret_cast<const Bytef *>(bytes.data()), bytes.size());
}

std::string seal_text(uLong checksum) {
  return fmt::format("{}{:08x}\n", seal_words, checksum);
}

/// Passes on what is written, and keeps its checksum.
class ChecksumBuffer : public std::streambuf {
public:
  explicit ChecksumBuffer(std::ostream &out) : out(out) {}

  uLong checksum = 0;

private:
  std::streamsize xsputn(const char *bytes, std::streamsize n) override {
    if (n > 0)
      checksum = checksum_of({bytes, static_cast<std::size_t>(n)}, checksum);
    return out.write(bytes, n) ? n : 0;
  }

  int_type overflow(int_type letter) override {
    const char byte = traits_type::to_char_type(letter);
    return xsputn(&byte, 1) == 1 ? letter : traits_type::eof();
  }

  std::ostream &out;
};

/// Whether one file has nothing that another does not start with.
bool is_start_of(const std::filesystem::path &part, const std::filesystem::path &whole) {
  const std::string bytes = read_bytes(part);
  return read_bytes(whole).compare(0, bytes.size(), bytes) == 0;
}

} // namespace

void write_sealed(std::ostream &out, std::string_view comment, const Writer &write) {
  ChecksumBuffer buffer(out);
  std::ostream checked(&buffer);
  write(checked);
  checked << comment;
  out << seal_text(buffer.checksum);
}

Seal seal_of(const std::filesystem::path &path) {
  if (std::error_code error; !is_regular_file(path, error))
    return Seal::none;
  const std::string bytes = read_bytes(path);
  const std::string_view text = bytes;
  const std::size_t place = text.rfind(seal_words);
  if (place == std::string_view::npos)
    return Seal::none;
  return text.substr(place) == seal_text(checksum_of(text.substr(0, place))) ? Seal::intact
                                                                             : Seal::broken;
}

void replace_sealed_file(const std::filesystem::path &path, std::string_view comment,
                         bool is_forced, const Writer &write) {
  clear_abandoned_stages(folder_of(path));
  StagedFolder folder(folder_of(path));
  folder.write(path.filename(), [&](std::ostream &out) { write_sealed(out, comment, write); });
  if (std::error_code error; !is_forced && exists(path, error) && seal_of(path) != Seal::intact &&
                             !is_start_of(path, folder.staged(path.filename())))
    throw InputError({path}, "exists, and is not as Gusset wrote it; name another file, or add "
                             "--force to replace it");
  folder.commit();
}

} // namespace gusset
