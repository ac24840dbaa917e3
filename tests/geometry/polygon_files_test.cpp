// OBJ and PLY files, open ends, and the formats that are not read.
#include <random>

#include "tests/geometry/reading.hpp"

namespace samples {
namespace {

using namespace ghostcell;

struct Polygons {
  std::vector<Vec<3>> vertices;
  std::vector<std::vector<int>> faces;
};

/// The outline drawn out from z = 0 to 1.
Polygons prism(const Points& outline, bool ends) {
  Polygons mesh;
  const int n = static_cast<int>(outline.size());
  std::vector<int> bottom, top;
  for (int i = 0; i < n; ++i) {
    for (const double z : {0, 1}) mesh.vertices.emplace_back(outline[i][0], outline[i][1], z);
    mesh.faces.push_back({2 * i, 2 * ((i + 1) % n), 2 * ((i + 1) % n) + 1, 2 * i + 1});
    bottom.push_back(2 * (n - 1 - i));
    top.push_back(2 * i + 1);
  }
  if (ends) mesh.faces.insert(mesh.faces.end(), {bottom, top});
  return mesh;
}

Triangles tube(const Points& outline, const Vec<3>& shift = {}) {
  const Polygons mesh = prism(outline, false);
  Triangles triangles;
  for (const std::vector<int>& face : mesh.faces) {
    const auto at = [&](int c) { return mesh.vertices[face[c]] + shift; };
    triangles.push_back({at(0), at(1), at(2)});
    triangles.push_back({at(0), at(2), at(3)});
  }
  return triangles;
}

std::string obj_text(const Polygons& mesh, const std::string& tail = "", int first = 1) {
  std::string text = "# sample\nmtllib none.mtl\no part\nvt 0 0\nvn 0 0 1\n";
  for (const Vec<3>& v : mesh.vertices) text += fmt::format("v {} {} {}\n", v[0], v[1], v[2]);
  for (const std::vector<int>& face : mesh.faces) {
    text += "usemtl steel\nf";
    for (const int corner : face) text += fmt::format(" {}{}", corner + first, tail);
    text += "\n";
  }
  return text;
}

std::string ply_bytes(const Polygons& mesh, const std::string& format) {
  std::string bytes = fmt::format(
      "ply\nformat {} 1.0\ncomment sample\nelement vertex {}\nproperty uchar red\n"
      "property double x\nproperty double y\nproperty double z\nelement face {}\n"
      "property list ushort int vertex_indices\nend_header\n",
      format, mesh.vertices.size(), mesh.faces.size());
  const auto put = [&](double value, int size) {
    if (format == "ascii") return void(bytes += fmt::format("{} ", value));
    const auto bits = size == 8 ? std::bit_cast<std::uint64_t>(value) : std::uint64_t(value);
    for (int i = 0; i < size; ++i)
      bytes += static_cast<char>(bits >> 8 * (format == "binary_big_endian" ? size - 1 - i : i));
  };
  for (const Vec<3>& vertex : mesh.vertices) {
    put('\n', 1);
    for (const double x : vertex) put(x, 8);
    if (format == "ascii") bytes += "\n";
  }
  for (const std::vector<int>& face : mesh.faces) {
    put(face.size(), 2);
    for (const int corner : face) put(corner, 4);
    if (format == "ascii") bytes += "\n";
  }
  return bytes;
}

double volume_of(const std::string& bytes, const std::string& warning = "") {
  INFO(bytes.substr(0, 60));
  const Geometry geometry = parsed(bytes);
  REQUIRE(geometry.fault == "");
  REQUIRE(geometry.solids.size() == 1);
  if (warning.empty()) CHECK(warnings_of(geometry) == "");
  check_mentions(warnings_of(geometry), warning);
  return shapes::enclosed_volume(geometry.solids[0]);
}

double ring_area(int sides, double radius) {
  return sides * radius * radius * std::sin(2 * pi / sides) / 2;
}

const Points letter_u{{0, 0}, {3, 0}, {3, 2}, {2, 2}, {2, 1}, {1, 1}, {1, 2}, {0, 2}, {0, 1}};

TEST_CASE("OBJ and PLY files give their solid, whatever their faces and spelling") {
  const Polygons mesh = prism(letter_u, true);
  const std::string obj = obj_text(mesh);
  const std::string ply = ply_bytes(mesh, "ascii");
  for (const std::string& bytes :
       {obj, obj_text(mesh, "/1/1"), obj_text(mesh, "//1", -18), replaced(obj, "\n", "\r\n"),
        replaced(obj, "\nf", "\nf \\\n"), replaced(obj, " 1\nv", " 1,0 0.5 0.5 0.5 # red\nv"),
        widened(obj, 2, false, true), ply, replaced(ply, "\n", "\r\n"), "\xEF\xBB\xBF" + ply,
        ply_bytes(mesh, "binary_little_endian"), ply_bytes(mesh, "binary_big_endian")}) {
    CHECK(volume_of(bytes) == 5);
  }
  CHECK_FALSE(geometry_shapes<3>(parsed(obj), {})[0]->contains({1.5, 1.5, 0.5}));

  Polygons flawed = mesh;
  std::ranges::reverse(flawed.faces[0]);
  flawed.faces.erase(flawed.faces.begin() + 3);
  CHECK(volume_of(obj_text(flawed), "flipped 2") == 5);
  CHECK(volume_of(ply_bytes(flawed, "ascii"), "filled 1 hole") == 5);

  Polygons large;
  for (const auto& triangle : cube({}, 2, 32)) {
    const int first = static_cast<int>(large.vertices.size());
    large.vertices.insert(large.vertices.end(), triangle.begin(), triangle.end());
    large.faces.push_back({first, first + 1, first + 2});
  }
  CHECK(volume_of(ply_bytes(large, "binary_little_endian")) == 8);
}

TEST_CASE("what CAD programs write is read: far away, continued, two-sided and with holes") {
  const Polygons mesh = prism(letter_u, true);
  const std::string obj = obj_text(mesh);
  CHECK(volume_of(replaced(obj, "\nv ", "\nv \\\n")) == 5);
  CHECK(volume_of(replaced(replaced(obj, " 1\n", " \\ \n1\n"), "\n", "\r\n")) == 5);

  Polygons far = mesh;
  for (Vec<3>& vertex : far.vertices) vertex = vertex / 8 + Vec<3>{5e7, -4e7, 0};
  for (const std::string& bytes : {obj_text(far), ply_bytes(far, "binary_big_endian")})
    CHECK(volume_of(bytes) == 5.0 / 512);
  const Vec<3> away{5e7, 0, 0};
  CHECK(parsed(ascii_stl(cube(away) + cube(away + Vec<3>{1, 0.5, 0.5}))).solids.size() == 2);

  Polygons two_sided = mesh;
  for (const std::vector<int>& face : mesh.faces)
    two_sided.faces.emplace_back(face.rbegin(), face.rend());
  CHECK(volume_of(obj_text(two_sided), "dropped") == 5);

  Polygons frame = prism({{0, 0}, {3, 0}, {3, 3}, {0, 3}}, false);
  const Polygons bore = prism({{1, 1}, {1, 2}, {2, 2}, {2, 1}}, false);
  frame.vertices.insert(frame.vertices.end(), bore.vertices.begin(), bore.vertices.end());
  for (std::vector<int> face : bore.faces) {
    for (int& corner : face) corner += 8;
    frame.faces.push_back(face);
  }
  frame.faces.push_back({8, 14, 12, 10, 8, 0, 6, 4, 2, 0});
  frame.faces.push_back({1, 3, 5, 7, 1, 9, 11, 13, 15, 9});
  for (int turn = 0; turn < 10; ++turn) {
    std::vector<int>& top = frame.faces.back();
    std::rotate(top.begin(), top.begin() + 1, top.end());
    CHECK(volume_of(obj_text(frame)) == 8);
  }
}

TEST_CASE("a damaged OBJ or PLY file is refused with its place") {
  const Polygons mesh = prism(letter_u, true);
  const std::string obj = obj_text(mesh);
  check_mentions(refusal_of(replaced(obj, "v 3 0 0", "v 3 O 0")), "line 8: a vertex");
  check_mentions(refusal_of(obj + "f 1 2 19\n"), "vertex 19, but the file has 18");
  check_mentions(refusal_of(obj + "f 1 2"), "cut short");
  check_mentions(refusal_of(obj.substr(0, obj.find("usemtl"))), "no faces");
  for (const std::string format : {"ascii", "binary_little_endian"}) {
    const std::string ply = ply_bytes(mesh, format);
    check_mentions(refusal_of(ply.substr(0, ply.size() - 9)), "cut short");
    check_mentions(refusal_of(replaced(ply, "face 11", "face 4000000000")), "cut short");
    check_mentions(refusal_of(replaced(ply, "face 11", "face 10")), "more data");
    check_mentions(refusal_of(replaced(ply, "double z", "double w")), "x, y and z");
    check_mentions(refusal_of(ply_bytes({mesh.vertices, {{0, 1, 18}}}, format)), "vertex 18");
    check_mentions(refusal_of(replaced(ply, "vertex 18", "vertex 18\nelement point 18")),
                   "x, y and z");
    check_mentions(refusal_of(ply_bytes({mesh.vertices, {}}, format)), "no faces");
  }
}

TEST_CASE("flat open ends are capped, whatever their outline and tilt") {
  CHECK(volume_of(ascii_stl(tube(ring(64))), "capped 2 flat open ends") ==
        doctest::Approx(ring_area(64, 1)));
  std::mt19937 random(11);
  std::uniform_real_distribution<double> uniform(0.4, 1);
  for (int trial = 0; trial < 20; ++trial) {
    Points star = ring(9 + 7 * trial);
    for (Vec<2>& point : star) point *= uniform(random);
    double area = 0;
    for (std::size_t i = 0; i < star.size(); ++i)
      area += cross(star[i], star[(i + 1) % star.size()])[2] / 2;
    Triangles sheared = tube(star);
    for (auto& triangle : sheared) {
      for (Vec<3>& vertex : triangle) vertex[2] += 0.7 * vertex[0] - 0.3 * vertex[1];
    }
    CHECK(volume_of(binary_stl(sheared), "capped 2") == doctest::Approx(area));
  }
  const Triangles open_box = cube({}, 2, 4);
  CHECK(volume_of(ascii_stl({open_box.begin() + 32, open_box.end()}), "capped 1") == 8);
}

TEST_CASE("the ends of tubes within a tube are capped between them") {
  const std::string bundle =
      ascii_stl(tube(ring(40, 3, 3)) + tube(ring(12), {1.2, 0, 0}) + tube(ring(4), {-1.2, 0, 0}));
  CHECK(volume_of(bundle, "capped 2") ==
        doctest::Approx(ring_area(40, 3) - ring_area(12, 1) - ring_area(4, 1)));
  const auto shape = geometry_shapes<3>(parsed(bundle), {}).at(0);
  CHECK(shape->contains({0, 2, 0.01}));
  CHECK(shape->nearest({1.2, 0, 0.01}).distance == doctest::Approx(std::cos(pi / 12)));
}

TEST_CASE("other formats are named, by their content or else their extension") {
  using namespace std::string_literals;
  for (const auto& [bytes, name] : std::vector<std::pair<std::string, std::string>>{
           {"OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n", "an OFF mesh"},
           {"# made by hand\r\nCOFF 3 1 0\r\n0 0 0\r\n", "an OFF mesh"},
           {"ISO-10303-21;\nHEADER;\n", "a STEP model"},
           {std::string(72, ' ') + "S      1\r\n", "an IGES model"},
           {"999\r\nnote\r\n  0\r\nSECTION\r\n  2\r\nHEADER\r\n", "a DXF drawing"},
           {widened("<?xml version=\"1.0\"?>\n<svg>\n", 2, false, true), "an SVG drawing"},
           {"PK\3\4\24\0\0\0 3D/3dmodel.model"s, "a 3MF model"},
           {"# vtk DataFile Version 3.0\n", "a VTK file"},
           {"\x1F\x8B\x08\0\0\0"s, "a gzip archive"}}) {
    check_mentions(refusal_of(bytes), "this is " + name);
  }
  check_mentions(refusal_of("ISO-10303-21;"), "export its surface as STL");
  CHECK_THROWS_WITH(parse_geometry("PK\3\4\0\0"s, "part.3MF"), doctest::Contains("this is a 3MF"));
  CHECK_THROWS_WITH(parse_geometry("?", "part.SLDPRT"), doctest::Contains("by its name"));
  CHECK(parse_geometry(binary_stl(cube(), "AutoCAD Binary DXF"), "part.dxf").triangles == 12);
  CHECK(parsed("OFF design\n0 0\n1 0\n0 1\n").outlines.size() == 1);
}

}  // namespace
}  // namespace samples
