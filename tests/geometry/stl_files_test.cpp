// STL files, sound and damaged, and the report on a file.
#include <unistd.h>

#include <fstream>
#include <random>
#include <sstream>

#include "ghostcell/recon/geometry.hpp"
#include "tests/geometry/reading.hpp"

namespace samples {
namespace {

using namespace ghostcell;

void check_solid(const std::string& bytes, double volume, const std::string& warning = "",
                 std::size_t bodies = 1) {
  INFO(bytes.substr(0, 60), " ", warning);
  const Geometry geometry = parsed(bytes);
  CHECK(geometry.fault == "");
  double found = 0;
  for (const TriangleMesh& solid : geometry.solids) found += shapes::enclosed_volume(solid);
  CHECK(found == doctest::Approx(volume).epsilon(1e-5));
  if (warning.empty()) CHECK(warnings_of(geometry) == "");
  check_mentions(warnings_of(geometry), warning);
  CHECK(geometry_shapes<3>(geometry, {}).size() == bodies);
}

Triangles flipped(Triangles triangles, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) std::swap(triangles[i][0], triangles[i][1]);
  return triangles;
}

Triangles without_first(const Triangles& triangles, int count) {
  return {triangles.begin() + count, triangles.end()};
}

class ScratchFile {
 public:
  ScratchFile(const std::string& name, const std::string& bytes)
      : path_(std::filesystem::temp_directory_path() / fmt::format("{} {}", getpid(), name)) {
    std::ofstream(path_, std::ios::binary) << bytes;
  }
  ScratchFile(const ScratchFile&) = delete;
  ScratchFile& operator=(const ScratchFile&) = delete;
  ~ScratchFile() { std::filesystem::remove(path_); }
  const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

TEST_CASE("every form of STL gives the same solid") {
  const std::string text = ascii_stl(cube());
  std::string capitals = text;
  for (char& letter : capitals) letter = static_cast<char>(std::toupper(letter));
  for (const std::string& bytes :
       {text, capitals, replaced(text, "\n", "\r"), replaced(text, "\n", " "),
        widened(text, 2, false, true), widened(text, 4, true, false),
        replaced(text, "1", "1,0e+00"), replaced(text, "normal 0 0 0", "normal nan nan nan"),
        replaced(text, " normal 0 0 0", ""), replaced(text, "sample", "outer loop vertex 3"),
        "# exported\n" + text, text.substr(0, text.rfind("endsolid")),
        replaced(text, "endfacet\n", "endfacet\nendsolid\nsolid patch\n"), binary_stl(cube()),
        binary_stl(cube(), "solid cube\nfacet normal"), binary_stl(cube()) + "\r\n"}) {
    check_solid(bytes, 8);
  }
  check_solid(binary_stl(cube()) + std::string(100, '\0'), 8, "skipped 100 bytes");
  check_solid(binary_stl(cube() + Triangles{{}}), 8);
}

TEST_CASE("a damaged STL file is refused with its place") {
  const std::string binary = binary_stl(cube());
  const auto with_count = [&](const std::string& count) {
    return std::string(binary).replace(80, count.size(), count);
  };
  check_mentions(refusal_of(with_count("\xFF\xFF\xFF\xFF")),
                 "4294967295 triangles but it has room for 12");
  check_mentions(refusal_of(with_count("\x0B")), "11 triangles but it seems to hold 12");
  check_mentions(refusal_of(binary.substr(0, 600)), "cut short");
  check_mentions(refusal_of(binary_stl({})), "no triangles");
  check_mentions(refusal_of(binary_stl(cube({std::nan(""), 0, 0}))), "triangle 1 ");
  const std::string text = ascii_stl(cube());
  check_mentions(refusal_of(replaced(text, "vertex 1 -1 -1", "vertex 1 -1")), "line 4");
  check_mentions(refusal_of(text.substr(0, text.find("endloop"))), "cut short");
  check_mentions(refusal_of(replaced(text, "endloop", "vertex 0 0 0")), "more than three");
  CHECK_THROWS_AS(geometry_shapes<2>(parsed(text), {}), BadInput);
}

TEST_CASE("flips, repeats, cracks and small holes are repaired and reported") {
  check_solid(
      ascii_stl(flipped(cube(), 1)), 8,
      "flipped 1 triangle that faced into the solid, the first at (1, 0.333333, -0.333333)");
  check_solid(ascii_stl(flipped(cube(), 12)), 8, "flipped 12");
  check_solid(ascii_stl(cube() + without_first(cube(), 10)), 8, "2 repeated");
  check_solid(ascii_stl(without_first(cube(), 1)), 8, "filled 1 hole");
  check_solid(ascii_stl(flipped(without_first(cube(), 2), 3)), 8, "filled 1 hole");
  Triangles cracked = cube();
  double shift = 0;
  for (auto& triangle : cracked) triangle[1][0] += shift += 1e-7;
  check_solid(ascii_stl(cracked), 8, "cracks");
  Triangles hanging = without_first(cube(), 2);  // one face cut finer than its neighbours
  const Triangles fine = cube({}, 2, 2);
  hanging.insert(hanging.end(), fine.begin(), fine.begin() + 8);
  check_solid(ascii_stl(hanging), 8, "split 4 edges");
  CHECK(geometry_shapes<3>(parsed(ascii_stl(hanging)), {})[0]->nearest({4, 5, 0}).distance ==
        doctest::Approx(5));
}

TEST_CASE("a stray triangle that is skipped widens neither the extent nor the repairs") {
  const Vec<3> far{1e9, 0, 0};
  const Triangles stray{{far, far, far}};
  CHECK(parsed(ascii_stl(cube() + stray)).bounds.high[0] == 1);
  Triangles spiked = cube();
  spiked[0][1] = {500, 0, -50};
  CHECK(refusal_of(ascii_stl(spiked + stray)) == refusal_of(ascii_stl(spiked)));
}

TEST_CASE("what cannot be repaired is refused with its place") {
  check_mentions(refusal_of(ascii_stl(without_first(cube({}, 2, 4), 64 + 32 - 2))), "is too bent");
  check_mentions(refusal_of(ascii_stl(without_first(cube(), 11))), "no volume");
  const Triangles fin{{Vec<3>{1, 1, -1}, {1, 1, 1}, {3, 3, 0}}};
  check_mentions(refusal_of(ascii_stl(cube() + fin)), "share the edge at (1, 1, 0)");
  Triangles spiked = cube();
  spiked[0][1] = {500, 0, -50};  // one damaged vertex, whose hole a patch would cover back to back
  CHECK(refusal_of(ascii_stl(spiked)) != "");
  const Triangles pierced = mapped_cube(2, [](const Vec<3>& point) {
    return point == Vec<3>{0, 0, 1} ? Vec<3>{0.1, 0.2, -2} : point;
  });
  check_mentions(refusal_of(ascii_stl(pierced)), "crosses itself at (");
}

TEST_CASE("several solids are one body, unless they touch") {
  check_solid(ascii_stl(cube()) + ascii_stl(cube({5, 0, 0})), 16);
  check_solid(ascii_stl(cube() + flipped(cube({5, 0, 0}), 12)), 16, "flipped 12");
  for (const Vec<3>& centre : {Vec<3>{1, 0, 0}, {1, 1, 1}, {0.3, 0.4, 2}}) {
    check_solid(ascii_stl(cube() + cube(centre)), 16, "touch or cross", 2);
  }

  const std::string hollow = ascii_stl(cube() + flipped(cube({}, 1), 12));
  check_solid(hollow, 7);
  CHECK(geometry_shapes<3>(parsed(hollow), {})[0]->nearest({}).distance == 0.5);
}

TEST_CASE("the parts of an assembly may share edges and faces, in any order of the triangles") {
  const auto turned = [](const Vec<3>& centre) {  // so that its faces have the other diagonals
    return mapped_cube(1, [&](const Vec<3>& x) { return centre + Vec<3>{x[0], -x[2], x[1]}; });
  };
  std::mt19937 random(5);
  for (int trial = 0; trial < 40; ++trial) {
    Triangles assembly;
    std::vector<Vec<3>> centres;
    std::vector<Vec<3>> vacant;
    for_each_cell(CellBox<3>{{}, {3, 2, 2}}, [&](const Index<3>& at) {
      const Vec<3> centre(2.0 * at[0], 2.0 * at[1], 2.0 * at[2]);
      const bool filled = centres.empty() || random() % 2 == 0;
      (filled ? centres : vacant).push_back(centre);
      if (filled) assembly = assembly + (random() % 2 == 0 ? cube(centre) : turned(centre));
    });
    if (trial % 2 == 0) std::ranges::shuffle(assembly, random);
    CAPTURE(trial);
    const Geometry geometry = parsed(ascii_stl(assembly));
    REQUIRE(geometry.fault == "");
    const auto bodies = geometry_shapes<3>(geometry, {});
    const auto depth = [&](const Vec<3>& x) {
      double sum = 0;
      for (const auto& body : bodies) sum += std::max(0.0, -body->nearest(x).distance);
      return sum;
    };
    for (const Vec<3>& centre : centres) CHECK(depth(centre) > 1 - 1e-9);
    for (const Vec<3>& centre : vacant) CHECK(depth(centre) == 0);
    double volume = 0;
    for (const TriangleMesh& solid : geometry.solids) volume += shapes::enclosed_volume(solid);
    CHECK(volume == doctest::Approx(8.0 * centres.size()));
  }
  check_solid(ascii_stl(cube() + cube({2, 2, 0})), 16, "touch or cross", 2);
  check_solid(ascii_stl(cube() + flipped(cube({2, 2, 0}), 12)), 16, "flipped 12", 2);
  const Triangles flush = mapped_cube(1, [](const Vec<3>& x) {
    return Vec<3>{(x[0] - 1) / 2, x[1], x[2] + 2};
  });
  check_solid(ascii_stl(cube() + flush), 12, "touch or cross", 2);

  check_solid(ascii_stl(cube() + flipped(cube(), 12)), 8, "12 repeated");
  check_solid(ascii_stl(cube() + flipped(without_first(cube(), 6), 6)), 8, "6 repeated");
  check_solid(ascii_stl(cube() + flipped(turned({}), 12)), 8, "both sides");
}

TEST_CASE("inspect reports a file by its content, and a fault after the report") {
  std::ostringstream out;
  std::ostringstream errors;
  const ScratchFile outline("\u00E5 profile.txt", "a \"b\"\n0 0\n2 0\n2 0\n0 3\n0 0\n");
  CHECK(is_geometry_file(outline.path()));
  inspect_geometry(outline.path(), true, out, errors);
  for (const char* part :
       {"\"points\": 3,", "\"area\": 3.0,", "\"thickness\": 1.5,", R"("a \"b\"")"})
    check_mentions(out.str(), part);
  const ScratchFile sheet("sheet.STL", binary_stl(without_first(cube(), 6)));
  CHECK_THROWS_AS(inspect_geometry(sheet.path(), true, out, errors), BadInput);
  for (const char* part : {"\"triangles\": 6,", "\"volume\": null"})
    check_mentions(out.str(), part);
  const ScratchFile a_case("case", "[domain]\nx = [0, 1]\ny = [0, 1]\nz = [0, 1]\n");
  CHECK_FALSE(is_geometry_file(a_case.path()));
  CHECK_FALSE(is_geometry_file("cylinder"));
  CHECK_THROWS_AS(read_geometry("no such file.dat"), BadInput);
}

TEST_CASE("a file past the limits is refused by its size alone") {
  std::string header = binary_stl(cube());
  header[83] = 1;
  const ScratchFile huge("huge.stl", header);
  std::filesystem::resize_file(huge.path(), 900'000'000);  // sparse
  CHECK_THROWS_WITH_AS(read_geometry(huge.path()), doctest::Contains("over the limit"), BadInput);
}

}  // namespace
}  // namespace samples
