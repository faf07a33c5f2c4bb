#pragma once

#include "gusset/model/errors.h"
#include "gusset/model/model.h"
#include "gusset/registry.h"
#include "plugin/input/text/text_file.h"

#include <algorithm>
#include <iosfwd>
#include <set>

namespace gusset {

/// What a Frame3DD file says of its plots and tables.
struct Frame3ddSettings {
  double static_exaggeration = 10;
  double zoom = 1;
  double increment = -1; ///< Between the stations of internal forces; none if not positive
  std::size_t increment_line = 0;
  int modal_method = 1;
  double modal_tolerance = 1e-9;
  double shift = 0;
  double modal_exaggeration = 10;
  std::vector<unsigned int> animated_modes;
  double pan = 0;
};

/// A model, and where in its file each entry stood.
struct ModelFile {
  Location locate(ModelPart part, std::size_t index) const;

  /// Notes the line of the next entry of `part`.
  void note(ModelPart part, std::size_t line) { lines[part].push_back(line); }

  std::string path;             ///< From which it was read, or to which it is written
  std::string format = "model"; ///< The name under which its format is registered
  Model model;
  std::vector<std::string> warnings; ///< Each with its file and line
  std::map<ModelPart, std::vector<unsigned int>> lines;
  Frame3ddSettings frame3dd;

  /// Those in which one taper runs through several lines of a mesh.
  std::set<std::string> groups_of_meshed_tapers = {};
};

/// What a format cannot hold of a model.
struct Losses {
  std::vector<std::string> harmless; ///< Names and the like: the analysis stays the same
  std::vector<std::string> harmful;  ///< The written model would give other results

  /// Notes what none of the numbered formats holds: names, groups and other data for sizing.
  void note_labels(const Model &model);
};

/// Starts a comment in every format.
constexpr std::string_view model_comment = "#";

struct ModelFormat {
  std::vector<std::string> extensions; ///< In lower case, with the dot

  /// For an extension that several formats have: whether the text is in this one.
  bool (*recognizes)(const TextFile &);

  /// Throws `InputError`. The model is not yet validated.
  ModelFile (*read)(const TextFile &);

  Losses (*write)(const ModelFile &, std::ostream &);
};

/// Notes `what` if any of the entries has it.
template <typename Entry, typename Has>
void note_loss(std::vector<std::string> &losses, const char *what,
               const std::vector<Entry> &entries, const Has &has) {
  if (std::any_of(entries.begin(), entries.end(), has))
    losses.emplace_back(what);
}

/// Reads a file in the format that its extension and content show. Throws `InputError`.
ModelFile read_model(const TextFile &text);

/// Throws `InputError` at the line of the first entry that is not valid.
void validate(const ModelFile &file);

/// The format that a file of this name is written in. Throws `InputError`.
const ModelFormat &format_for(const std::string &path);

} // namespace gusset
