#include "plugin/output/report/content.h"

#include "elements/ranks/message.h"
#include "plugin/problem/quantities/amount.h"

#include <numeric>

namespace gusset::report {
namespace {

/// With the page around it, the content then stays under 25 MB.
constexpr double most_bytes = 24e6;

/// About the length of a value as text, and never less. It is far cheaper than writing that.
double bytes_of(const Json &value) {
  if (value.is_string())
    return static_cast<double>(value.get_ref<const std::string &>().size()) + 3;
  if (!value.is_structured())
    return 25;
  double sum = 3;
  for (const Json &item : value)
    sum += bytes_of(item) + (value.is_object() ? 20 : 0);
  return sum;
}

/// Describes the first of `n` things, and as many after it as fit into `room`.
Json as_many_as_fit(const Ranks &ranks, std::size_t n, double room,
                    const std::function<Json(std::size_t)> &describe) {
  Json described = Json::array();
  for (std::size_t i = 0; i < n; ++i) {
    Json next = describe(i);
    room -= bytes_of(next);
    if (i > 0 && ranks.any(ranks.is_first() && room < 0))
      break;
    described.push_back(std::move(next));
  }
  return described;
}

/// JSON has no infinity, and the page would take the null in its place for a limit that is met.
double finite(double excess) {
  return std::fmin(excess, 1e9);
}

Json describe_limits(const RunRecord &record) {
  Json limits = Json::array();
  for (const LimitReport &limit : record.limits())
    limits.push_back({{"name", plain_text(limit.name)},
                      {"quantity", limit.quantity},
                      {"value", limit.value},
                      {"bound", limit.bound},
                      {"utilization", finite(limit.utilization)},
                      {"place", plain_text(limit.place)},
                      {"n_active", limit.n_active},
                      {"saving", limit.saving.value_or(0)}});
  return limits;
}

Json describe_sizing(const SizingResult &sizing, const History &history) {
  Json cycles = Json::array();
  for (const History::Row &row : history.rows)
    cycles.push_back({row.cycle, row.objective, row.max_violation, row.stage, row.start + 1});
  return {{"objective_name", sizing.objective_name},
          {"objective", sizing.objective},
          {"initial_objective", sizing.initial_objective},
          {"continuous_objective",
           sizing.continuous_objective ? Json(*sizing.continuous_objective) : Json()},
          {"lower_bound", sizing.lower_bound ? Json(*sizing.lower_bound) : Json()},
          {"n_analyses", sizing.analyses},
          {"n_variables", sizing.n_variables},
          {"saving_at_minimum", sizing.saving_at_minimum},
          {"saving_at_maximum", sizing.saving_at_maximum},
          {"cycles", std::move(cycles)}};
}

/// Those that govern most members come first, since the last may not fit.
Json describe_cases(const Outline &outline, const BeamPeaks &peaks, double room) {
  const std::size_t n = outline.record.analysis().assembler.loadings.size();
  std::vector<std::size_t> n_governed(n);
  for (const MemberReport &member : outline.record.results.assessment().members)
    if (member.loading >= 0)
      ++n_governed[member.loading];
  std::vector<unsigned int> order(n);
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](unsigned int a, unsigned int b) { return n_governed[a] > n_governed[b]; });
  message::broadcast(outline.record.ranks(), order);
  return as_many_as_fit(outline.record.ranks(), n, room,
                        [&](std::size_t i) { return describe_case(outline, peaks, order[i]); });
}

/// Every mode has its value. The lowest of each kind have their shapes too, as far as they fit.
Json describe_modes(const Outline &outline, double room) {
  struct Mode {
    Eigen::Index number;
    Json loading; ///< Null for vibration
    double value;
    const double *shape;
  };
  const RunRecord &record = outline.record;
  std::vector<Mode> modes;
  for (Eigen::Index i = 0; i < record.frequencies.size(); ++i)
    modes.push_back({i + 1, {}, record.frequencies[i], record.mode_shapes.col(i).data()});
  for (const LowestBuckling &found : record.buckling)
    for (Eigen::Index i = 0; i < found.factors.size(); ++i)
      modes.push_back({i + 1, found.loading, found.factors[i], found.shapes.col(i).data()});
  std::stable_sort(modes.begin(), modes.end(),
                   [](const Mode &a, const Mode &b) { return a.number < b.number; });

  Json shapes =
      as_many_as_fit(record.ranks(), modes.size(), room - 200. * static_cast<double>(modes.size()),
                     [&](std::size_t i) { return describe_shape(outline, modes[i].shape); });
  Json described = Json::array();
  for (std::size_t i = 0; i < modes.size(); ++i)
    described.push_back({{"number", modes[i].number},
                         {"case", modes[i].loading},
                         {"value", modes[i].value},
                         {"motion", i < shapes.size() ? std::move(shapes[i]) : Json()}});
  return described;
}

/// The areas of evenly spaced cycles, as `least` times `ratio` to the power of (level - 1).
/// Level 0 stands for a pruned member.
Json describe_frames(const Outline &outline, double room) {
  const std::vector<History::Frame> &frames = outline.record.history.frames;
  std::size_t n_moving = 0;
  for (const History::Frame &frame : frames)
    n_moving = std::max(n_moving, frame.positions.size());
  const double each =
      2. * 4 / 3 * static_cast<double>(outline.place_of_given.size() + 3 * n_moving) + 400;
  const auto n_wanted = static_cast<std::size_t>(std::max(1., room / each));
  Json described = Json::array();
  for (std::size_t f = 0; f < frames.size(); f += (frames.size() + n_wanted - 1) / n_wanted) {
    const std::vector<float> &areas = frames[f].areas;
    const double greatest = *std::max_element(areas.begin(), areas.end());
    double least = greatest;
    for (const double area : areas)
      least = area > 0 ? std::min(least, area) : least;
    const double step = std::max(std::log(greatest / least) / 65534, 1e-9);
    std::vector<unsigned int> levels(areas.size());
    for (std::size_t i = 0; i < areas.size(); ++i)
      if (areas[i] > 0)
        levels[outline.place_of_given[i]] = 1 + std::lrint(std::log(areas[i] / least) / step);
    described.push_back({{"cycle", frames[f].cycle},
                         {"least", least},
                         {"ratio", std::exp(step)},
                         {"levels", pack_indices(levels)}});
    if (!frames[f].positions.empty())
      described.back()["positions"] = outline.describe_positions(frames[f].positions);
  }
  return described;
}

Json plain_texts(const std::vector<std::string> &texts) {
  Json plain = Json::array();
  for (const std::string &text : texts)
    plain.push_back(plain_text(text));
  return plain;
}

/// What the first rank knows by itself.
void describe_run(const RunRecord &record, const std::vector<std::string> &doubts, Json &content) {
  const Model &model = record.model();
  const std::filesystem::path path = record.problem.path;
  content["gusset"] = GUSSET_VERSION;
  content["title"] = plain_text(record.title());
  content["source"] = plain_text(path.filename());
  content["status"] = record.status();
  content["planar"] = model.planar;
  content["second_order"] = model.analysis.second_order;
  content["as_given"] = model.analysis.assumptions == Assumptions::as_given;
  content["mass"] = amount("mass", model);
  content["volume"] = amount("volume", model);
  content["max_violation"] = finite(record.results.assessment().max_violation);
  content["doubts"] = plain_texts(doubts);
  content["case_names"] = plain_texts(model.case_names());
  content["limits"] = describe_limits(record);
  content["building"] = describe_building(record);
  content["sizing"] =
      record.sizing != nullptr ? describe_sizing(*record.sizing, record.history) : Json();
}

} // namespace

Json content_of(const RunRecord &record, const BeamPeaks &peaks,
                const std::vector<std::string> &doubts) {
  const Outline outline(record);
  Json content = outline.describe();
  if (record.ranks().is_first())
    describe_run(record, doubts, content);

  // Each of these may take a share of the room that is left, and the last takes the rest.
  const auto room = [&] { return most_bytes - bytes_of(content); };
  const bool has_frames = !record.history.frames.empty();
  content["checks"] = describe_checks(outline, room() / 2);
  content["modes"] = describe_modes(outline, room() / 4);
  content["cases"] = describe_cases(outline, peaks, has_frames ? 0.6 * room() : room());
  if (record.ranks().is_first())
    content["frames"] = describe_frames(outline, room());
  return content;
}

} // namespace gusset::report
