#include "plugin/output/report/report.h"

#include "elements/ranks/agreement.h"
#include "elements/system/fingerprint.h"
#include "plugin/input/text/text_file.h"
#include "plugin/output/report/content.h"

#include <fmt/format.h>

namespace gusset::report {
namespace {

/// Raise this with any change of the content that an earlier page or drawing would misread.
constexpr int format_version = 1;
constexpr const char *stored_name = "report.json";

void write_views(const Json &content, const std::string &text, StagedFolder &folder) {
  folder.write("report.html", [&](std::ostream &out) { write_page(text, out); });
  folder.write("design.svg", [&](std::ostream &out) { write_drawing(content, out); });
}

Json parse(const std::filesystem::path &path) {
  if (std::error_code error; !exists(path, error))
    throw InputError({path}, "there is no such file; gusset optimize and gusset analyze write it, "
                             "unless Output/Report is false");
  const std::string bytes = read_bytes(path);
  const auto refuse_depth = [&](int depth, Json::parse_event_t, const Json &) {
    if (depth > 16)
      throw InputError({path}, "this is not a stored report: it is nested too deeply");
    return true;
  };
  try {
    return Json::parse(bytes, refuse_depth);
  } catch (const Json::parse_error &error) {
    const std::string_view before = std::string_view(bytes).substr(0, error.byte - 1);
    const std::size_t line = std::count(before.begin(), before.end(), '\n') + 1;
    throw InputError({path, line}, error.byte > bytes.size()
                                       ? "the file is cut short"
                                       : "the file is damaged: it is not JSON in UTF-8");
  }
}

} // namespace

void write(const RunRecord &record, const BeamPeaks &peaks, const std::vector<std::string> &doubts,
           SharedFolder &folder) {
  const Json content = content_of(record, peaks, doubts);
  on_first_rank(folder.ranks, [&] {
    const std::string text = content.dump();
    folder.own->write(stored_name, [&](std::ostream &out) {
      out << "{\"format_version\": " << format_version << ",\n\"checksum\": \""
          << fingerprint_of(text) << "\",\n\"content\": " << text << "}\n";
    });
    write_views(content, text, *folder.own);
  });
}

void write_again(const std::filesystem::path &folder) {
  const std::filesystem::path path = folder / stored_name;
  try {
    const Json stored = parse(path);
    if (const Json &version = stored.at("format_version"); version != format_version)
      throw InputError({path}, fmt::format("its format has version {}, but this Gusset reads "
                                           "version {}; run the problem again",
                                           version.get<double>(), format_version));
    const std::string text = stored.at("content").dump();
    if (stored.at("checksum") != fingerprint_of(text))
      throw InputError({path}, "the file is damaged: its content does not match its checksum");
    const ResultFolder earlier(folder);
    StagedFolder staged(folder);
    write_views(stored["content"], text, staged);
    for (const std::string &name : staged.names)
      earlier.check_replaceable(name, staged.staged(name));
    staged.commit();
  } catch (const Json::exception &) {
    throw InputError({path}, "this is not a stored report: an entry is missing or of another type");
  } catch (const std::out_of_range &) {
    throw InputError({path}, "this is not a stored report: its arrays do not fit each other");
  }
}

} // namespace gusset::report
