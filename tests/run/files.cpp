#include "studies/output/files.hpp"

#include <doctest/doctest.h>

#include <numeric>
#include <random>

#include "ghostcell/run/summary.hpp"
#include "ghostcell/verify/table.hpp"
#include "studies/output/escape.hpp"
#include "studies/run/write/hdf5_file.hpp"
#include "tests/run/scratch.hpp"

using namespace ghostcell;

TEST_CASE("users' text stays text") {
  CHECK(xml_escaped("<a b=\"c\">&'") == "&lt;a b=&quot;c&quot;&gt;&amp;&#39;");
}

TEST_CASE("a table loses no digit") {
  Table table;
  table.add_column("a");
  table.add_column("b");
  table.add_row(std::array{100000.0, 0.1 + 0.2});
  table.add_row(std::array{std::nan(""), -1e-300});
  CHECK(table.csv() == "a,b\n100000,0.30000000000000004\n,-1e-300\n");
  CHECK(table.csv(1) == ",-1e-300\n");
}

TEST_CASE("a summary is read back as it was written, unless its format is newer") {
  const Scratch scratch;
  RunSummary run;
  run.status = Status::oscillating;
  run.bodies.emplace_back().name = "<\"wing\">";
  run.bodies[0].surface.cd = 0.1 + 0.2;
  run.trouble = Trouble{"why", 1.5, 7, {0.25, -1}, 0, {}};
  write_summary(run, scratch / "a.json");
  const RunSummary read = read_summary(scratch / "a.json");
  CHECK(read.status == Status::oscillating);
  CHECK(read.bodies.at(0).surface.cd == 0.1 + 0.2);
  CHECK_FALSE(read.bodies.at(0).strouhal);
  write_summary(read, scratch / "b.json");
  CHECK(read_file(scratch / "a.json") == read_file(scratch / "b.json"));

  write_file(scratch / "a.json", R"({"format": 2, "status": "steady"})");
  CHECK_THROWS_WITH_AS(read_summary(scratch / "a.json"), doctest::Contains("format 2"), BadInput);
  write_file(scratch / "a.json", R"({"format": 1, "sta)");
  CHECK_THROWS_WITH_AS(read_summary(scratch / "a.json"), doctest::Contains("damaged"), BadInput);
}

TEST_CASE("no flipped bit in an HDF5 file gives a wrong value") {
  const Scratch scratch;
  const FileKind kind{"test", 1};
  std::vector<double> values(200);
  std::iota(values.begin(), values.end(), 0.5);
  {
    Hdf5Writer writer(scratch / "a.h5", kind, 1600, {});
    writer.text("note", "some words");
    writer.list("values", values);
    CHECK_FALSE(exists(scratch / "a.h5"));
    writer.commit();
  }
  CHECK(Hdf5Reader(scratch / "a.h5", kind, {}).list("values") == values);
  CHECK_THROWS_WITH(Hdf5Reader(scratch / "a.h5", {"test", 0}, {}), doctest::Contains("format 1"));
  CHECK_THROWS_WITH(Hdf5Reader(scratch / "a.h5", {"other", 1}, {}),
                    doctest::Contains("not a other"));

  const std::string whole = read_file(scratch / "a.h5");
  std::mt19937 random(2);
  int refused = 0;
  for (int trial = 0; trial < 300; ++trial) {
    std::string bytes = whole;
    char& byte = bytes[random() % bytes.size()];
    byte = static_cast<char>(byte ^ 1 << random() % 8);
    write_file(scratch / "b.h5", bytes);
    try {
      const Hdf5Reader reader(scratch / "b.h5", kind, {});
      const bool same = reader.list("values") == values && reader.text("note") == "some words";
      CHECK(same);  // the bit lay in unused space
    } catch (const BadInput&) {
      ++refused;
    }
  }
  CHECK(refused > 100);
}

TEST_CASE("a growing file is whole after each addition, and writes its old text no more") {
  const Scratch scratch;
  const std::filesystem::path file = scratch / "series";
  write_file(file, "of a run that was killed");
  write_file(draft_of(file), "and its draft");
  GrowingFile series(file, "<a>", "</a>");
  std::string text = "<a>";
  const auto add = [&](int number) {
    series.add(std::to_string(number));
    text += std::to_string(number);
  };
  for (int number = 0; number < 12; ++number) {
    if (number == 5) series.remove_draft();
    add(number);
    CHECK(read_file(file) == text + "</a>");
  }
  // A mark in the draft survives only if nothing before the addition is written again.
  write_file(scratch / "marked", read_file(draft_of(file)).replace(1, 1, "b"));
  std::filesystem::rename(scratch / "marked", draft_of(file));
  add(12);
  CHECK(read_file(file) == text.replace(1, 1, "b") + "</a>");
  series.remove_draft();
  CHECK(std::distance(std::filesystem::directory_iterator(scratch / ""), {}) == 1);
}

TEST_CASE("a folder has one writer at a time") {
  const Scratch scratch;
  const FolderLock first(scratch / ".");
  CHECK_THROWS_AS(FolderLock(scratch / "."), BadInput);
}
