#include "plugin/input/models/analysis_options.h"

#include "gusset/sizing/input_error.h"
#include "plugin/input/text/input_limits.h"
#include "plugin/input/text/numbers.h"
#include "plugin/input/text/words.h"

#include <fmt/format.h>

#include <algorithm>

namespace gusset {
namespace {

unsigned int to_count(std::string_view text, std::int64_t least, std::int64_t most) {
  const auto value = to_integer(text);
  if (!value || *value < least || *value > most)
    throw std::invalid_argument(
        fmt::format("{} is not a whole number from {} to {}", in_quotes(text), least, most));
  return *value;
}

AnalysisOption count(const char *name, const char *description,
                     unsigned int AnalysisSettings::*field, unsigned int least, std::size_t most) {
  return {name, description, [=](const AnalysisSettings &s) { return std::to_string(s.*field); },
          [=](const std::string &text, AnalysisSettings &s) {
            s.*field = to_count(text, least, static_cast<std::int64_t>(most));
          }};
}

/// The value of the field is the index of its word.
template <typename Field>
AnalysisOption choice(const char *name, const char *description, Field AnalysisSettings::*field,
                      const std::vector<std::string> &words) {
  return {name, fmt::format("{} One of: {}.", description, fmt::join(words, ", ")),
          [=](const AnalysisSettings &s) { return words[static_cast<std::size_t>(s.*field)]; },
          [=](const std::string &text, AnalysisSettings &s) {
            const std::optional<bool> flag = words[0] == "false" ? to_flag(text) : std::nullopt;
            const auto found =
                std::find(words.begin(), words.end(), flag ? words[*flag] : lower_case(text));
            if (found == words.end())
              throw std::invalid_argument(in_quotes(text) + " is not a choice" +
                                          suggestion(text, words));
            s.*field = static_cast<Field>(found - words.begin());
          }};
}

} // namespace

std::string AnalysisOption::key() const {
  std::string result = lower_case(name);
  std::replace(result.begin(), result.end(), ' ', '_');
  return result;
}

const std::vector<AnalysisOption> &analysis_options() {
  using S = AnalysisSettings;
  static const std::vector<std::string> flag{"false", "true"};
  static const std::vector<AnalysisOption> options{
      choice("Assumptions",
             "Whether Gusset finds the buckling lengths, imperfections, elements and modes that "
             "the model leaves unsaid, or adds nothing.",
             &S::assumptions, {"safe", "as given"}),
      choice("Second order", "Whether axial forces change the stiffness.", &S::second_order, flag),
      choice("Beam columns",
             "The stiffness of beams to second order: exact, or that of a cubic as in Frame3DD.",
             &S::cubic_beams, {"exact", "cubic"}),
      choice("Shear deformation", "Whether beams deform in shear.", &S::shear_deformation, flag),
      count("Subdivisions", "The least number of elements in each beam.", &S::subdivisions, 1,
            1000),
      choice("Joint zones",
             "How node radii act: as rigid offsets, or as in Frame3DD, which only shortens the "
             "beams and so breaks the balance of moments.",
             &S::shortened_joints, {"rigid", "shortened"}),
      count("Modes", "The number of modes of vibration to report.", &S::n_modes, 0,
            input_limits::modes),
      count("Buckling modes", "The number of buckling modes to report for each load case.",
            &S::n_buckling_modes, 0, input_limits::modes),
      choice("Mass matrix",
             "How the mass of a truss is spread, and with the assumptions as given that of a beam.",
             &S::lumped_mass, {"consistent", "lumped"}),
      choice("Rotary inertia", "Whether beam sections have inertia as they turn in bending.",
             &S::rotary_inertia, flag),
      choice("Polar moment",
             "What is taken for a beam's polar moment: J as in Frame3DD, or Iy + Iz.",
             &S::polar_inertia, {"torsion", "polar"}),
      choice("Torsional buckling",
             "Whether axial force changes the torsional stiffness of beams, which have no warping "
             "stiffness.",
             &S::torsional_buckling, flag),
      choice("Unrestrained", "Whether an unloaded structure may move freely, for its modes.",
             &S::unrestrained, flag),
      {"Stressed by", "The load case whose axial forces act on the modes of vibration, or none.",
       [](const S &s) { return s.stressed_by.empty() ? "none" : s.stressed_by; },
       [](const std::string &text, S &s) { s.stressed_by = text == "none" ? "" : text; }},
      choice("Condensation", "How to reduce the model to its [retained] components.",
             &S::condensation, {"none", "static", "guyan", "dynamic"}),
      {"Matched modes", "The modes that dynamic condensation keeps, as in 1+2+5, or lowest.",
       [](const S &s) {
         return s.matched_modes.empty() ? "lowest"
                                        : fmt::format("{}", fmt::join(s.matched_modes, "+"));
       },
       [](const std::string &text, S &s) {
         s.matched_modes.clear();
         for (const std::string_view mode :
              split(text == "lowest" ? std::string_view() : text, "+, "))
           s.matched_modes.push_back(to_count(mode, 1, input_limits::modes));
       }}};
  return options;
}

} // namespace gusset
