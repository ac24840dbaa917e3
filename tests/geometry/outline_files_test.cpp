// Each form of an outline file must give the points that went into it, or say what is wrong.
#include <algorithm>

#include "recon/geometry/decode.hpp"
#include "tests/geometry/reading.hpp"

namespace samples {
namespace {

using namespace ghostcell;

/// In `form`, {0} is x, {1} is y, {2} is the row's number and {3} is -y.
std::string rows(const Points& points, const char* form = "{0} {1}\n") {
  std::string text;
  int number = 0;
  for (const Vec<2>& point : points)
    text += fmt::format(fmt::runtime(form), point[0], point[1], ++number, 0 - point[1]);
  return text;
}

Points moved(Points points, double scale, const Vec<2>& offset = {}) {
  for (Vec<2>& point : points) point = scale * point + offset;
  return points;
}

Points backwards(const Points& points) { return {points.rbegin(), points.rend()}; }

struct Airfoil {
  Points all = naca_table(0.12);
  Points upper = backwards({all.begin(), all.begin() + 18});
  Points lower{all.begin() + 17, all.end()};
  std::string text = rows(all);
};

void check_reads(const std::string& bytes, const std::vector<Points>& expected,
                 bool warned = false) {
  INFO(bytes.substr(0, 120));
  Geometry geometry;
  CHECK_NOTHROW(geometry = parsed(bytes));
  CHECK(geometry.fault + geometry.overlap == "");
  CHECK_MESSAGE(geometry.warnings.empty() != warned, warnings_of(geometry));
  CHECK(std::ranges::equal(geometry.outlines, expected, {}, &Outline::points));
}

TEST_CASE("any separator, number style or choice of columns gives the same outline") {
  const Airfoil foil;
  for (const char* form :
       {"{0}\t{1}\n", "{0},{1}\n", " {0} , {1},\n", "{0};{1};\n", "\"{0}\",\"{1}\"\n",
        "({0}, {1})\n", "{0:+.7E} {1:+.7E}\n", "{0:8.5f}{1:8.5f}\n", "{0} {1} 0.0\n",
        "{2} {0} {1}\n", "1 {2} {0} {1} 0\n", "P{2},{0},{1}\n", ",{0},{1}\n",
        "{0} {1} # point {2}\n", "{0} {1}\n\n", "{0} 5 {1}\n", "{0} {1}\n{0} {1}\n",
        "| {0} | {1} |\n"}) {
    check_reads(rows(foil.all, form), {foil.all});
  }
  for (const char* form : {"{0};{1}\n", "{0}\t{1}\n", "{0} {1}\n", "\"{0}\",\"{1}\"\n"}) {
    check_reads(replaced(rows(foil.all, form), ".", ","), {foil.all});
  }
  check_reads(replaced(rows(foil.all, "{0:.7E} {1:.7E}\n"), "E", "D"), {foil.all});
  check_reads(replaced(replaced(foil.text, "-", "\u2212"), " ", "\u00A0"), {foil.all});
  check_reads("y [m],Cp,x [m]\n" + rows(foil.all, "{1},{3},{0}\n"), {foil.all});
  check_reads("x upper lower\n" + rows(foil.upper, "{0} {1} {3}\n"), {foil.all});
  check_reads("xu yu xl yl\n" + rows(foil.upper, "{0} {1} {0} {3}\n"), {foil.all});
}

TEST_CASE("any encoding and line end gives the same outline") {
  const Airfoil foil;
  for (const int width : {2, 4}) {
    for (const int choice : {0, 1, 2, 3}) {
      check_reads(
          widened(replaced(foil.text, "\n", "\r\n"), width, choice / 2 == 1, choice % 2 == 1),
          {foil.all});
    }
  }
  check_reads("\xEF\xBB\xBF" + foil.text, {foil.all});
  check_reads(replaced(foil.text, "\n", "\r"), {foil.all});
  check_reads(foil.text + "\x1A", {foil.all});
  check_reads(foil.text + std::string(100, '\0'), {foil.all});
  CHECK(parsed("G\xF6ttingen \x96 398\n" + foil.text).outlines.at(0).title ==
        "G\u00F6ttingen \u2013 398");
  CHECK(decode_text({"\xFF\xFE\x3D\xD8\x00\xDE", 6}, "") == "\U0001F600");
  CHECK_THROWS_AS(decode_text({"\xFF\xFE\x00\xDC", 4}, ""), BadInput);
  CHECK_THROWS_AS(decode_text({"gzip\0\1\2\3", 8}, ""), BadInput);
}

TEST_CASE("Lednicer order is found with right, wrong or no counts, at any scale") {
  const Airfoil foil;
  for (const double scale : {1.0, 100.0, 2500.0}) {
    for (const std::string counts : {"18. 18.\n\n", "17 21\n", "18\n", ""}) {
      for (const char* between : {"\n", "", "lower side\n"}) {
        const std::string text = "title\n" + counts + rows(moved(foil.upper, scale)) + between +
                                 rows(moved(foil.lower, scale));
        check_reads(text, {moved(foil.all, scale)});
        check_reads(replaced(text, "\n", "\n\n"), {moved(foil.all, scale)});
        CHECK(parsed(text).percent_of_chord == (scale == 100));
      }
    }
  }
  check_reads(rows(backwards(foil.upper)) + "\n" + rows(backwards(foil.lower)), {foil.all});
  check_reads(rows(foil.upper) + rows({foil.lower.begin() + 1, foil.lower.end()}), {foil.all});
  check_reads("18\n" + rows(foil.upper) + "18\n" + rows(foil.lower), {foil.all});
}

TEST_CASE("an empty row or a comment at any place changes nothing") {
  const Airfoil foil;
  for (const std::string& text : {foil.text, "18 18\n" + rows(foil.upper) + rows(foil.lower)}) {
    for (std::size_t at = 0; (at = text.find('\n', at + 1)) != std::string::npos;) {
      CAPTURE(at);
      for (const char* extra : {"\n", "\n# 1 2", "\n;;"})
        check_reads(std::string(text).insert(at, extra), {foil.all});
    }
  }
}

TEST_CASE("titles and tables round the points are skipped") {
  const Airfoil foil;
  check_reads("NACA 64 210\n63 series, Re 3.0 million\n" + foil.text + "see page 12 13\n",
              {foil.all});
  check_reads("Delta 30 30\nGap 2.95 1.27\nOverhang -2.5 0.25\n" + foil.text, {foil.all});
  check_reads(foil.text + "polar\n" + rows(ring(90), "{2} {0} {1} {3} {0} {1}\n"), {foil.all});
  check_reads("35\n" + foil.text, {foil.all});
  const std::string lift = "alpha cl\n0 0\n2 0.22\n4 0.44\n8 0.85\n";
  check_reads(foil.text + lift, {foil.all}, true);
  check_reads(lift + "x y\n" + foil.text, {foil.all}, true);
  check_reads("1.0 ......\n" + replaced(foil.text, " 0.00126", " (0.00126)") + "100.0 0\n",
              {foil.all}, true);
}

TEST_CASE("elements are told apart however they are parted") {
  const Airfoil foil;
  const Points flap = moved(foil.all, 0.3, {1.02, -0.05});
  for (const char* between : {"999.0 999.0\n", "\n", "# flap\n", "Flap\n"}) {
    check_reads("title\n-2.0 3.0 -2.5 3.5\n" + foil.text + between + rows(flap), {foil.all, flap});
  }
  check_reads(foil.text + rows({foil.all[0]}) + rows(flap) + rows({flap[0]}), {foil.all, flap});
  check_mentions(refusal_of(foil.text + rows(flap)), "crosses");
  check_reads(rows(foil.all, "1,{0},{1}\n") + rows(flap, "2,{0},{1}\n"), {foil.all, flap});
  const Points square{{10, 10}, {20, 10}, {20, 20}, {10, 20}};
  check_reads(rows(square) + "\n" + rows(moved(square, 1, {30, 0})),
              {square, moved(square, 1, {30, 0})});
  CHECK(geometry_shapes<2>(parsed(foil.text + "\n" + rows(flap)), {}).size() == 2);
}

TEST_CASE("polygons and odd placings are read as they stand") {
  const Airfoil foil;
  for (const Points& points :
       {backwards(foil.all), moved(foil.all, 1e-6), moved(foil.all, 250, {-4000, 70}), ring(3),
        ring(40), Points{{0, 0}, {1, 0.02}, {2, 0}},
        Points{{4, 4}, {4, 0}, {0, 0}, {0, 8}, {8, 8}, {8, 4}},
        Points{{0, 0}, {1, 0}, {1, 1}, {2, 1}, {2, 0}, {3, 0}, {3, 2}, {0, 2}}}) {
    check_reads(rows(points), {points});
  }
}

TEST_CASE("overlapping outlines are alternatives, of which one must be picked") {
  const Airfoil foil;
  for (const Points& other : {naca_table(0.08), moved(foil.all, 0.2, {0.2, 0})}) {
    const std::string text = "plain\n" + foil.text + "\nthin\n" + rows(other);
    check_mentions(refusal_of(text), "\"thin\", lines 39 to 73) overlap");
    CHECK(geometry_shapes<2>(parsed(text), {}, 2).size() == 1);
    CHECK_THROWS_AS(geometry_shapes<2>(parsed(text), {}, 3), BadInput);
  }
}

TEST_CASE("a first or last row with a missing cell is not dropped in silence") {
  const std::string points = rows(Airfoil().all, "{0},{1}\n");
  for (const std::string row :
       {",0.001", "1.01,", "n/a,0.001", "1.01,N/A", "#N/A,0.001", "n/a,n/a", "\"\",\"0.001\""}) {
    CAPTURE(row);
    check_mentions(warnings_of(parsed(fmt::format("x,y\n{}\n{}", row, points))), "line 2 ");
    check_mentions(warnings_of(parsed(points + row + "\n")), "damaged point");
  }
  for (const std::string title : {"NACA 0012,", "35,", "x,y", "wing,,"})
    CHECK(warnings_of(parsed(fmt::format("{}\n{}", title, points))) == "");
}

TEST_CASE("a damaged outline is refused with its place, or repaired with a warning") {
  const Airfoil foil;
  for (const std::string damage : {"0.5 nan", "0.5", "0.5 0.O5", "0.5 1e999", "0.5 0.05-",
                                   "500 0.05", "n/a 0.05", "#VALUE! 0.05"}) {
    CAPTURE(damage);
    check_mentions(refusal_of(replaced(foil.text, "0.5 0.05294", damage)), "line 7 ");
  }
  check_mentions(refusal_of("0 0\n1 1\n1 0\n0 1\n"), "itself at (0.5, 0.5)");
  check_mentions(refusal_of(rows(foil.upper)), "the outline is open");
  check_mentions(refusal_of(rows({foil.all.begin(), foil.all.end() - 4})), "the outline is open");
  check_mentions(refusal_of(replaced(rows(foil.all, "{0:.4f},{1:.5f}\n"), ".", ",")),
                 "decimal commas");
  check_mentions(refusal_of("0 0\n1 (0.1)\n1 0.3\n"), "brackets");
  check_mentions(refusal_of(""), "found no outline");
  check_mentions(refusal_of(rows(Points(200'001))), "at most");
  check_mentions(refusal_of(rows(Points(2001), "{2} 0\n{2}.5 0\n{2} 1\n{2} 0\n")),
                 "over 2000 elements");
  check_mentions(warnings_of(parsed(rows({foil.all.begin(), foil.all.end() - 3}))), "cut short");
  const Points body = ring(5);
  check_reads("3 0\n2 0\n" + rows(body) + "1 0\n2 0\n3 0\n", {body}, true);
}

}  // namespace
}  // namespace samples
