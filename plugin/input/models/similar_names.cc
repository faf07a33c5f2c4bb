#include "plugin/input/models/similar_names.h"

#include "plugin/input/text/words.h"

#include <fmt/format.h>

namespace gusset {
namespace {

/// `n_defined` entries come from a table that defines them.
template <typename Entry>
void compare_names(ModelFile &file, const char *kind, ModelPart part,
                   const std::vector<Entry> &entries, std::string Entry::*name,
                   std::size_t n_defined = 0) {
  SimilarNames names;
  for (std::size_t i = 0; i < entries.size(); ++i) {
    const std::string slip = names.add(entries[i].*name);
    if (slip.empty())
      continue;
    if (i >= n_defined)
      throw InputError(file.locate(part, i),
                       fmt::format("the {} {}; spell them alike, or tell them apart", kind, slip));
    file.warnings.push_back(file.locate(part, i).describe(fmt::format("the {} {}", kind, slip)));
  }
}

} // namespace

void check_similar_names(ModelFile &file, std::size_t n_listed_cases) {
  const Model &model = file.model;
  using Part = ModelPart;
  compare_names(file, "materials", Part::materials, model.materials, &Material::name,
                model.materials.size());
  compare_names(file, "sections", Part::sections, model.sections, &Section::name,
                model.sections.size());
  compare_names(file, "load cases", Part::load_cases, model.load_cases, &LoadCase::name,
                n_listed_cases);
  compare_names(file, "groups", Part::members, model.members, &Member::group);
  compare_names(file, "spans", Part::members, model.members, &Member::span);
  compare_names(file, "diaphragms", Part::diaphragms, model.diaphragms, &DiaphragmNode::diaphragm);
  compare_names(file, "spectra", Part::spectra, model.spectra, &SpectrumPoint::spectrum);
  compare_names(file, "combinations", Part::combinations, model.combinations,
                &CombinationTerm::combination);

  // A limit names load cases and combinations alike.
  SimilarNames cases;
  for (const LoadCase &load_case : model.load_cases)
    cases.add(load_case.name);
  for (std::size_t i = 0; i < model.combinations.size(); ++i)
    if (const std::string slip = cases.add(model.combinations[i].combination); !slip.empty())
      file.warnings.push_back(
          file.locate(Part::combinations, i).describe("the load case and the combination " + slip));
}

} // namespace gusset
