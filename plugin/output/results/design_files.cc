#include "plugin/output/results/run_record.h"

#include "elements/system/fingerprint.h"
#include "plugin/input/forms/form_elements.h"
#include "plugin/output/files/seal.h"

#include <ostream>

namespace gusset {
namespace {

/// Stages a copy of each form file of a model, and names the copies in it, so that the folder of
/// results can be moved. Returns the former elements of the members that it has changed.
std::map<std::size_t, std::string> take_forms_along(Model &model, StagedFolder &staged) {
  std::map<std::string, std::string> copies;
  std::map<std::size_t, std::string> former;
  for (Member &member : model.members) {
    const std::string file = form_file_of(member.element);
    if (file.empty())
      continue;
    auto copy = copies.find(file);
    if (copy == copies.end()) {
      // With its content in its name, a copy never takes the place of another form.
      const std::string bytes = read_bytes(file);
      const std::string stem = std::filesystem::path(file).stem();
      const std::string mark = "." + fingerprint_of(bytes).substr(0, 8);
      copy =
          copies.emplace(file, "forms/" + stem.substr(0, stem.rfind(mark)) + mark + ".form").first;
      staged.write(copy->second, [&](std::ostream &out) { out << bytes; });
    }
    former[&member - model.members.data()] = member.element;
    member.element.replace(0, file.size(), copy->second);
  }
  return former;
}

std::string title_of_design(const RunRecord &record) {
  if (!record.sizing->feasible)
    return std::string(failure_mark) + record.title();
  return record.model().title.empty() ? "" : record.title();
}

} // namespace

void write_design(const RunRecord &record, StagedFolder &staged) {
  ModelFile design;
  design.frame3dd = record.problem.model.frame3dd;
  const auto write = [&](const std::string &name) {
    const ModelFormat &format = *Registry<ModelFormat>::find(name);
    staged.write("design" + format.extensions[0], [&](std::ostream &file) {
      write_sealed(file, model_comment, [&](std::ostream &out) {
        format.write(design, out);
        if (!record.sizing->feasible) // Not every format has a title.
          out << model_comment << ' ' << failure_mark << "no feasible design was found\n";
      });
    });
  };
  // A copy would set the peak of the memory, so the sized model is lent. It was not made constant.
  auto &sized = const_cast<Model &>(record.model());
  const std::string title = std::exchange(sized.title, title_of_design(record));
  std::swap(design.model, sized);
  if (record.problem.model.format != "model")
    write(record.problem.model.format);
  const std::map<std::size_t, std::string> renamed = take_forms_along(design.model, staged);
  write("model");
  for (const auto &[m, element] : renamed)
    design.model.members[m].element = element;
  std::swap(design.model, sized);
  sized.title = title;
}

} // namespace gusset
