#include "plugin/output/results/checkpoint_file.h"

#include "plugin/input/text/text_file.h"
#include "plugin/output/files/output_folder.h"

#include <nlohmann/json.hpp>

#include <cstring>
#include <fstream>

// The file is a line of JSON that lists the arrays, and then their doubles, little-endian.
static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__);

namespace gusset {
namespace {

constexpr int checkpoint_version = 1;

double number_or_nan(const nlohmann::json &value) {
  return value.is_null() ? std::nan("") : value.get<double>();
}

} // namespace

bool is_checkpoint(const std::filesystem::path &path) {
  if (std::error_code error; !is_regular_file(path, error))
    return false;
  constexpr std::string_view opening = R"({"arrays":[[)";
  std::string start(opening.size(), ' ');
  std::ifstream in(path, std::ios::binary);
  in.read(start.data(), static_cast<std::streamsize>(start.size()));
  start.resize(in.gcount());
  return opening.substr(0, start.size()) == start;
}

void CheckpointFile::write(const std::filesystem::path &path) const {
  nlohmann::json header{{"format_version", checkpoint_version}, {"fingerprint", fingerprint}};
  for (const History::Row &row : rows)
    header["history"].push_back(
        {row.cycle, row.start, row.stage, row.step, row.objective, row.max_violation});
  for (const auto &[name, values] : state)
    header["arrays"].push_back({name, values.size()});
  replace_file(path, [&](std::ostream &out) {
    out << header << '\n';
    for (const auto &[name, values] : state)
      out.write(reinterpret_cast<const char *>(values.data()),
                values.size() * static_cast<Eigen::Index>(sizeof(double)));
  });
}

CheckpointFile CheckpointFile::read(const std::filesystem::path &path) {
  const std::string bytes = read_bytes(path);
  const auto damaged = [&] {
    return InputError({path},
                      "the checkpoint is damaged, or is none; run with --fresh to start over");
  };
  std::size_t cursor = std::min(bytes.find('\n'), bytes.size());
  CheckpointFile file;
  try {
    const auto header = nlohmann::json::parse(bytes.substr(0, cursor++));
    if (header.at("format_version") != checkpoint_version)
      throw InputError({path}, "the checkpoint is from a later version of Gusset");
    file.fingerprint = header.at("fingerprint");
    for (const auto &row : header.at("history"))
      file.rows.push_back({row.at(0), row.at(1), row.at(2), row.at(3), number_or_nan(row.at(4)),
                           number_or_nan(row.at(5))});
    for (const auto &array : header.at("arrays")) {
      const std::size_t size = array.at(1);
      if (cursor > bytes.size() || size > (bytes.size() - cursor) / sizeof(double))
        throw damaged();
      Eigen::VectorXd &values = file.state[array.at(0)] = Eigen::VectorXd(size);
      cursor += bytes.copy(reinterpret_cast<char *>(values.data()), size * sizeof(double), cursor);
      if (!values.allFinite())
        throw damaged();
    }
  } catch (const nlohmann::json::exception &) {
    throw damaged();
  }
  if (cursor != bytes.size())
    throw damaged();
  return file;
}

} // namespace gusset
