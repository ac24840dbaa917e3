#include "ghostcell/recon/geometry.hpp"

#include <nlohmann/json.hpp>
#include <ostream>

#include "recon/geometry/decode.hpp"
#include "recon/geometry/formats.hpp"
#include "recon/geometry/readers.hpp"
#include "recon/geometry/table.hpp"
#include "recon/geometry/words.hpp"
#include "recon/src/shapes/polygon.hpp"

namespace ghostcell {
namespace geometry {
namespace {

using Report = nlohmann::ordered_json;

/// The largest extent in y at any one x, over the extent in x.
double relative_thickness(const shapes::Polygon& points) {
  const std::size_t stride = points.size() / 2000 + 1;
  double thickest = 0;
  for (std::size_t i = 0; i < points.size(); i += stride) {
    const auto [x, y] = static_cast<const std::array<double, 2>&>(points[i]);
    const Vec<2>* from = &points.back();
    for (const Vec<2>& to : points) {
      if (((*from)[0] - x) * (to[0] - x) <= 0 && (*from)[0] != to[0]) {
        const double across = to[1] + (x - to[0]) / ((*from)[0] - to[0]) * ((*from)[1] - to[1]);
        thickest = std::max(thickest, std::abs(across - y));
      }
      from = &to;
    }
  }
  const Bounds<2> box = shapes::bounds_of(points);
  return thickest > 0 ? thickest / (box.high[0] - box.low[0]) : 0;
}

std::size_t corner_count(const shapes::Polygon& points) {
  const std::vector<bool> corner = shapes::find_corners(points);
  return std::count(corner.begin(), corner.end(), true);
}

double total_volume(const Geometry& geometry) {
  double volume = 0;
  for (const TriangleMesh& solid : geometry.solids) volume += shapes::enclosed_volume(solid);
  return volume;
}

template <int Dim>
Report bounds_json(const Bounds<Dim>& box) {
  Report ranges = Report::array();
  for (int a = 0; a < Dim; ++a) ranges.push_back({box.low[a], box.high[a]});
  return ranges;
}

Report outline_json(const Outline& outline) {
  return {{"points", outline.points.size()},
          {"area", std::abs(shapes::signed_area(outline.points))},
          {"thickness", relative_thickness(outline.points)},
          {"gap", outline.gap},
          {"corners", corner_count(outline.points)},
          {"bounds", bounds_json(shapes::bounds_of(outline.points))},
          {"title", outline.title},
          {"lines", {outline.first_line, outline.last_line}}};
}

Report geometry_json(const Geometry& geometry, const std::vector<std::string>& warnings) {
  Report report;
  if (geometry.is_mesh()) {
    report["triangles"] = geometry.triangles;
    report["volume"] = geometry.fault.empty() ? Report(total_volume(geometry)) : Report();
    report["bodies"] = geometry.solids.size();
    report["bounds"] = bounds_json(geometry.bounds);
  } else {
    for (const Outline& outline : geometry.outlines)
      report["outlines"].push_back(outline_json(outline));
    report["percent_of_chord"] = geometry.percent_of_chord;
  }
  report["read_as"] = geometry.format;
  report["notes"] = geometry.notes;
  report["warnings"] = warnings;
  report["fault"] = geometry.fault.empty() ? Report() : Report(geometry.fault);
  return report;
}

std::string outline_text(const Outline& outline, std::size_t number) {
  const Bounds<2> box = shapes::bounds_of(outline.points);
  const double area = shapes::signed_area(outline.points);
  return fmt::format(
      "outline {}, lines {} to {}{}\n"
      "  points     {}, {}, with {}\n"
      "  closed     {}\n"
      "  extent     {} to {}\n"
      "  area       {:.6g}\n"
      "  thickness  {:.4g} % of the extent in x\n",
      number, outline.first_line, outline.last_line,
      outline.title.empty() ? "" : ": " + outline.title, outline.points.size(),
      area < 0 ? "clockwise" : "anticlockwise", counted(corner_count(outline.points), "corner"),
      outline.gap > 0 ? fmt::format("across a gap of {:.3g} between its ends", outline.gap)
                      : "by the file: its ends meet",
      place_text(box.low), place_text(box.high), std::abs(area),
      100 * relative_thickness(outline.points));
}

std::string geometry_text(const Geometry& geometry) {
  std::string text = fmt::format("{}: {}\n", geometry.name, geometry.format);
  if (geometry.is_mesh()) {
    text += fmt::format("  triangles  {}\n  extent     {} to {}\n", geometry.triangles,
                        place_text(geometry.bounds.low), place_text(geometry.bounds.high));
  }
  if (!geometry.solids.empty()) {
    text += fmt::format("  volume     {:.7g}\n  bodies     {}\n", total_volume(geometry),
                        geometry.solids.size());
  }
  for (std::size_t i = 0; i < geometry.outlines.size(); ++i)
    text += outline_text(geometry.outlines[i], i + 1);
  if (geometry.percent_of_chord)
    text += "note: in per cent of the chord; scale = 0.01 gives a chord of 1\n";
  for (const std::string& note : geometry.notes) text += "note: " + note + "\n";
  return text;
}

}  // namespace
}  // namespace geometry

bool is_geometry_file(const std::filesystem::path& path) {
  const std::string extension = path.extension().string();
  if (geometry::is_word(extension, ".toml")) return false;
  for (const char* known : {".stl", ".obj", ".ply", ".dat", ".csv", ".tsv"}) {
    if (geometry::is_word(extension, known)) return true;
  }
  const std::string head = read_head(path);
  const std::optional<std::string> text = text_of_head(head);
  if (!text || geometry::is_ascii_stl(*text) || geometry::is_ply(*text) ||
      geometry::is_obj(*text) || geometry::is_foreign(head, head.size(), path.string())) {
    return true;
  }
  const std::vector<geometry::TableRow> rows = geometry::read_table(*text, path.string());
  const auto is_point = [](const geometry::TableRow& row) {
    return row.numbers.size() >= 2 && row.text.find_first_of("=[") == std::string_view::npos;
  };
  return std::ranges::count_if(rows, is_point) >= 3;
}

void inspect_geometry(const std::filesystem::path& path, bool json, std::ostream& out,
                      std::ostream& errors) {
  const Geometry geometry = read_geometry(path);
  std::vector<std::string> warnings = geometry.warnings;
  if (!geometry.overlap.empty()) warnings.push_back(geometry.overlap);
  if (json) {
    out << geometry::geometry_json(geometry, warnings)
               .dump(2, ' ', false, nlohmann::json::error_handler_t::replace)
        << '\n';
  } else {
    out << geometry::geometry_text(geometry);
  }
  out.flush();
  for (const std::string& warning : warnings)
    errors << "warning: " << geometry.name << ": " << warning << '\n';
  if (!geometry.fault.empty()) throw BadInput(geometry.name + ": " + geometry.fault);
}

}  // namespace ghostcell
