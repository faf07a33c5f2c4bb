#include "plugin/output/report/content.h"

#include "plugin/input/text/embedded.h"

#include <fmt/ostream.h>

namespace gusset::report {
namespace {

/// A structure that is thinner than this share of its size lies in a plane.
constexpr double flatness = 1e-9;

/// Stored areas have seven digits.
constexpr double same_area = 1e-6;

constexpr double page_width = 960;
constexpr double margin = 44;
constexpr double header = 56;
constexpr double footer = 64;
constexpr unsigned int n_sizes = 96; ///< The classes of area, each with its colour and width

std::string escaped(const std::string &text) {
  std::string safe;
  for (const char letter : plain_text(text))
    safe += letter == '<'   ? "&lt;"
            : letter == '>' ? "&gt;"
            : letter == '&' ? "&amp;"
                            : std::string{letter};
  return safe;
}

/// What the page draws alike.
const Json &drawing_style() {
  static const Json style = [] {
    const std::string_view script = embedded_files().at("output/report/web/style.js");
    const std::size_t start = script.find('{');
    return Json::parse(std::string(script.substr(start, script.rfind('}') + 1 - start)));
  }();
  return style;
}

std::string colour_at(double share) {
  static const std::vector<Triple> stops = drawing_style().at("sizeColours");
  const double at = share * static_cast<double>(stops.size() - 1);
  const auto i = std::min<std::size_t>(static_cast<std::size_t>(at), stops.size() - 2);
  const Eigen::Vector3d low(stops[i].data());
  const Eigen::Vector3d mixed =
      low + (at - static_cast<double>(i)) * (Eigen::Vector3d(stops[i + 1].data()) - low);
  return fmt::format("#{:02x}{:02x}{:02x}", std::lrint(mixed[0]), std::lrint(mixed[1]),
                     std::lrint(mixed[2]));
}

/// Its rows are the directions to the right, down the page and towards the eye. A structure that
/// lies in a vertical plane is seen from the front, and any other as the page first shows it.
Eigen::Matrix3d view_of(const Eigen::Vector3d &extent, bool in_plane) {
  const double flat = flatness * extent.maxCoeff();
  double turn = -35 * pi / 180;
  double tilt = 28 * pi / 180;
  if (in_plane)
    std::tie(turn, tilt) = std::pair(0, pi / 2);
  else if (extent[2] > flat && std::min(extent[0], extent[1]) <= flat)
    std::tie(turn, tilt) = std::pair(extent[1] <= flat ? 0 : pi / 2, 0);
  const Eigen::RowVector3d ahead(-std::sin(turn), std::cos(turn), 0);
  Eigen::Matrix3d view;
  view.row(0) << std::cos(turn), std::sin(turn), 0;
  view.row(1) = -std::sin(tilt) * ahead - std::cos(tilt) * Eigen::RowVector3d::UnitZ();
  view.row(2) = -std::cos(tilt) * ahead + std::sin(tilt) * Eigen::RowVector3d::UnitZ();
  return view;
}

class Drawing {
public:
  Drawing(const Json &content, std::ostream &out)
      : content(content), out(out), ends(unpack(content.at("members").at("ends"))),
        areas(unpack(content.at("members").at("areas"))), least(areas.at(0)), greatest(least) {
    for (const double area : areas) {
      least = std::min(least, area);
      greatest = std::max(greatest, area);
    }
    project();
  }

  void write() const {
    const std::string title =
        std::string(content.at("status") == "infeasible" ? failure_mark : "") +
        escaped(content.at("title"));
    fmt::print(out,
               "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0}\" height=\"{1}\" "
               "viewBox=\"0 0 {0} {1}\" font-family=\"Helvetica, Arial, sans-serif\" "
               "font-size=\"13\" fill=\"#1d2733\">\n<title>{2}</title>\n"
               "<rect width=\"{0}\" height=\"{1}\" fill=\"#fff\"/>\n"
               "<text x=\"{3}\" y=\"38\" font-size=\"20\" font-weight=\"bold\">{2}</text>\n",
               page_width, page_height, title, margin);
    write_start();
    write_supports();
    write_members();
    write_legend();
    out << "</svg>\n";
  }

private:
  void project() {
    std::vector<double> positions = unpack(content.at("nodes").at("positions"));
    n_nodes = positions.size() / 3;
    if (const Json start = content.at("nodes").value("start", Json()); !start.is_null())
      for (const double coordinate : unpack(start))
        positions.push_back(coordinate);
    for (std::size_t k = 0; k + 2 < positions.size(); k += 3)
      points.emplace_back(&positions[k]);
    const auto bounds = [&] {
      std::pair found{points.at(0), points.at(0)};
      for (const Eigen::Vector3d &point : points)
        found = {found.first.cwiseMin(point), found.second.cwiseMax(point)};
      return found;
    };
    const Eigen::Matrix3d view =
        view_of(bounds().second - bounds().first, content.at("supports").at("in_plane"));
    for (Eigen::Vector3d &point : points)
      point = view * point;
    const auto [low, high] = bounds();
    const Eigen::Vector3d size = high - low;
    const double scale = 1 / std::max(size[0] / (page_width - 2 * margin), size[1] / 720);
    page_height = std::ceil(header + scale * size[1] + 2 * margin + footer);
    for (Eigen::Vector3d &point : points) {
      point -= low;
      point << (page_width - scale * size[0]) / 2 + scale * point[0],
          header + margin + scale * point[1],
          size[2] > flatness * size.norm() ? point[2] / size[2] : 0;
    }
    for (std::size_t m = 0; m < areas.size(); ++m)
      mean_length +=
          (end_of(m, 1) - end_of(m, 0)).head<2>().norm() / static_cast<double>(areas.size());
  }

  const Eigen::Vector3d &end_of(std::size_t member, unsigned int end) const {
    return points.at(static_cast<std::size_t>(ends.at(2 * member + end)));
  }

  bool is_uniform() const { return !(greatest > least * (1 + same_area)); }

  /// Colours are even in the root of the area, as widths are.
  double area_at(double share) const {
    return std::pow((1 - share) * std::sqrt(least) + share * std::sqrt(greatest), 2);
  }

  /// Far members come first. Those of one layer and size share a path, to keep the file small.
  void write_members() const {
    std::map<std::pair<long, long>, std::string> paths;
    const double n_layers = areas.size() > 5000 ? 24 : 400;
    for (std::size_t m = 0; m < areas.size(); ++m) {
      const Eigen::Vector3d &a = end_of(m, 0);
      const Eigen::Vector3d &b = end_of(m, 1);
      const double share = is_uniform() ? 0.6
                                        : (std::sqrt(areas[m]) - std::sqrt(least)) /
                                              (std::sqrt(greatest) - std::sqrt(least));
      // Whole tenths of a pixel are short, and quick to write.
      fmt::format_to(
          std::back_inserter(
              paths[{std::lrint(n_layers * (a[2] + b[2]) / 2), std::lrint(share * n_sizes)}]),
          "M{} {} {} {}", std::lrint(10 * a[0]), std::lrint(10 * a[1]), std::lrint(10 * b[0]),
          std::lrint(10 * b[1]));
    }
    const double widest = std::clamp(mean_length / 7, 1.5, 16.) * (is_uniform() ? 0.5 : 1);
    out << "<g id=\"members\" transform=\"scale(0.1)\" fill=\"none\" stroke-linecap=\"round\">\n";
    for (const auto &[key, path] : paths) {
      const double share = static_cast<double>(key.second) / n_sizes;
      const double width = widest * std::sqrt(area_at(share) / greatest);
      fmt::print(out, "<path stroke=\"{}\" stroke-width=\"{:.1f}\" d=\"{}\"/>\n", colour_at(share),
                 10 * std::max(width, std::min(1., widest / 4)), path);
    }
    out << "</g>\n";
  }

  /// The members where they were before their nodes moved.
  void write_start() const {
    if (points.size() == n_nodes)
      return;
    out << R"(<path id="start" fill="none" stroke="#b9c2cd" stroke-dasharray="4 3" d=")";
    for (std::size_t k = 0; k < 2 * areas.size(); ++k) {
      const Eigen::Vector3d &point = points.at(n_nodes + static_cast<std::size_t>(ends.at(k)));
      fmt::print(out, "{}{:.1f} {:.1f}", k % 2 == 0 ? 'M' : ' ', point[0], point[1]);
    }
    out << "\"/>\n";
  }

  void write_supports() const {
    const std::vector<double> nodes = unpack(content.at("supports").at("nodes"));
    const std::vector<double> kinds = unpack(content.at("supports").at("kinds"));
    const std::vector<std::string> symbols = drawing_style().at("supportPaths");
    out << "<g id=\"supports\" fill=\"#dde2e8\" stroke=\"#4a5665\" stroke-width=\".12\">\n";
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      const Eigen::Vector3d &point = points.at(static_cast<std::size_t>(nodes[i]));
      fmt::print(out, "<path transform=\"translate({:.1f} {:.1f}) scale({:.1f})\" d=\"{}\"/>\n",
                 point[0], point[1], std::clamp(mean_length / 7, 2.5, 14.),
                 symbols.at(static_cast<std::size_t>(kinds.at(i))));
    }
    out << "</g>\n";
  }

  void write_legend() const {
    const double y = page_height - 34;
    const bool has_mass = content.at("mass") > 0;
    fmt::print(out, "<text x=\"{}\" y=\"{}\" text-anchor=\"end\">{} members, {} {:.6g}</text>\n",
               page_width - margin, y, areas.size(), has_mass ? "mass" : "volume",
               content.at(has_mass ? "mass" : "volume").get<double>());
    if (is_uniform()) {
      fmt::print(out, "<text x=\"{}\" y=\"{}\">Area {:.4g}</text>\n", margin, y, greatest);
      return;
    }
    out << "<linearGradient id=\"sizes\">";
    for (const double share : {0., 0.25, 0.5, 0.75, 1.})
      fmt::print(out, R"(<stop offset="{}" stop-color="{}"/>)", share, colour_at(share));
    fmt::print(out,
               "</linearGradient>\n<text x=\"{}\" y=\"{}\">Area</text>\n"
               "<rect x=\"{}\" y=\"{}\" width=\"280\" height=\"11\" fill=\"url(#sizes)\"/>\n",
               margin, y, margin + 44, y - 10);
    for (const double share : {0., 0.5, 1.})
      fmt::print(out, "<text x=\"{}\" y=\"{}\" text-anchor=\"middle\">{:.4g}</text>\n",
                 margin + 44 + 280 * share, y + 18, area_at(share));
  }

  const Json &content;
  std::ostream &out;
  std::vector<double> ends;
  std::vector<double> areas;
  double least;
  double greatest;
  std::vector<Eigen::Vector3d> points; ///< On the page, and then the nearness from 0 to 1
  std::size_t n_nodes = 0; ///< The points go by node, and then by node at the start, if any moved
  double page_height = 0;
  double mean_length = 0; ///< Of the members, on the page
};

} // namespace

void write_drawing(const Json &content, std::ostream &out) {
  Drawing(content, out).write();
}

} // namespace gusset::report
