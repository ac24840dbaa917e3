// The parts of a campaign that need no flow.
#include <doctest/doctest.h>

#include <atomic>
#include <chrono>
#include <mutex>
#include <random>
#include <set>
#include <thread>

#include "ghostcell/recon/basics.hpp"
#include "studies/reproduce/paper_runs.hpp"
#include "studies/reproduce/reproduce.hpp"
#include "studies/sweep/run_queue.hpp"
#include "studies/sweep/sweep.hpp"
#include "tests/campaigns/workplace.hpp"

using namespace ghostcell;
using test::Words;

TEST_CASE("lists and ranges") {
  CHECK(parse_variation("a=1, 2,hgc").values == Words{"1", "2", "hgc"});
  CHECK(parse_variation("a=lin:-0.1:0.2:4,7").values == Words{"-0.1", "0", "0.1", "0.2", "7"});
  CHECK(parse_variation("a=log:1000:1:4").values == Words{"1000", "100", "10", "1"});
  CHECK(parse_variation(R"(a=[1,2],{b=1,c=2},"x,y",max(x,y),it's,b)").values ==
        Words{"[1,2]", "{b=1,c=2}", R"("x,y")", "max(x,y)", "it's", "b"});
  for (const char* bad : {"a", "=1", "a=", "a=1,,2", "a=1:5:2", "a=lin:1:2", "a=lin:1:2:1",
                          "a=log:0:1:3", "a=lin:1:x:3", "a=lin:1:2:2.5", "a=lin:0:1:1e12"}) {
    CAPTURE(bad);
    CHECK_THROWS_AS(parse_variation(bad), BadInput);
  }
  for (const char* bad : {"0/2", "3/2", "2", "1/2/3", "a/b"}) {
    CHECK_THROWS_AS(parse_part(bad), BadInput);
  }
}

TEST_CASE("a campaign that is empty, ambiguous or huge is refused") {
  CHECK_THROWS_AS(parse_variation("a=lin:1:2:60000,lin:3:4:60000"), BadInput);
  CHECK_NOTHROW(read_campaign(std::string(300, 'x')));
  const Variation many = parse_variation("a=lin:0:1:1000");
  CHECK_NOTHROW(check_campaign({"", {"b=1"}, {many}}));
  CHECK_THROWS_AS(check_campaign({}), BadInput);
  CHECK_THROWS_AS(check_campaign({"", {"a=1"}, {many}}), BadInput);
  CHECK_THROWS_AS(check_campaign({"", {}, {{"a", {"1"}}, {"a", {"2"}}}}), BadInput);
  CHECK_THROWS_AS(check_campaign({"", {}, {{"a", {"10", "1e1"}}}}), BadInput);
  CHECK_THROWS_AS(check_campaign({"", {}, {many, {"b", many.values}}}), BadInput);
}

TEST_CASE("every combination comes once, in a folder of its own") {
  const Campaign campaign{
      "", {}, {{"a.x", {"1", "2"}}, {"b", {"../up", "__/up", "Up", "up"}}, {"c", {"p", "q", "r"}}}};
  std::set<Words> combinations;
  std::set<std::string> folders;
  for (std::size_t run = 0; run < campaign.runs(); ++run) {
    combinations.insert(campaign.varied_settings(run));
    folders.insert(run_folder_name(campaign, run));
    CHECK(run_folder_name(campaign, run).find('/') == std::string::npos);
  }
  CHECK(combinations.size() == 24);
  CHECK(folders.size() == 24);
  CHECK(folders.contains("x=2,b=up,c=q"));
  CHECK(campaign.lines_along(1).size() == 6);
  CHECK(campaign.lines_along(1)[4] == std::vector<std::size_t>{13, 16, 19, 22});
}

TEST_CASE("the queue starts the longest first, and keeps within the memory") {
  std::vector<std::size_t> order;
  run_longest_first({{1, 0}, {5, 0}, {3, 0}}, 1, 1, [&](std::size_t i) { order.push_back(i); });
  CHECK(order == std::vector<std::size_t>{1, 2, 0});

  std::vector<Demand> demands(30, {1, 4});
  demands[7].bytes = 50;
  std::mutex mutex;
  std::set<std::size_t> running;
  std::size_t calls = 0;
  bool crowded = false;
  run_longest_first(demands, 4, 10, [&](std::size_t i) {
    std::unique_lock lock(mutex);
    running.insert(i);
    ++calls;
    crowded = crowded || running.size() > (running.contains(7) ? 1 : 2);
    lock.unlock();
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
    lock.lock();
    running.erase(i);
  });
  CHECK(calls == 30);
  CHECK(!crowded);
  const auto fail_from_5 = [](std::size_t i) {
    if (i >= 5) throw BadInput(std::to_string(i));
  };
  CHECK_THROWS_WITH(run_longest_first(std::vector<Demand>(20), 3, 0, fail_from_5), "5");
}

TEST_CASE("verdicts") {
  const auto claim = [](const char* printed, std::optional<double> ours) {
    return number_claim("", Published{0, printed, std::stod(printed), ""}, {}, ours);
  };
  CHECK(claim("1.00", 1.029).passed());
  CHECK(claim("1.00", 0.969).failed());
  CHECK(claim("1.00", 1.0302).expected == "1.00 (ours +3.020 %)");
  CHECK(claim("0.1", 0.14).passed());
  CHECK(claim("0.1", 0.14).expected == "0.1 (ours rounds to it)");
  CHECK(claim("0.10", 0.14).failed());
  CHECK(claim("1.00", std::nullopt).failed());
  CHECK(!number_claim("", {}, {}, 1).judged());
  CHECK(published("paper", "cylinder_hgc", 40, "cd_pressure").value_or(Published{}).value == 1.07);
  CHECK(!published("paper", "cylinder_hgc", 40, "strouhal"));
}

TEST_CASE("items share their runs") {
  CHECK(jobs_of(choose_items({"table-2", "reynolds"}), false).size() == 4 + 27 - 2);
  CHECK_THROWS_WITH_AS(choose_items({"figure5"}), doctest::Contains("figure-5"), BadInput);
}

TEST_CASE("on both grids CGC has about the paper's largest alpha, on which its fate depends") {
  for (const bool quick : {false, true}) {
    CHECK(std::abs(walls_of(cylinder_job(quick, 100, Scheme::cgc)).alpha_max()[0] - 0.924) < 0.01);
  }
}

TEST_CASE("whatever a report is given stays text") {
  const std::string hostile = R"(<script>alert("x")</script>)";
  Cell cell(hostile);
  cell.link = "javascript:alert(1)\" x=\"";
  Table table{"", hostile, {hostile}};
  for (const Cell& one : {cell, Cell("=1+1"), Cell("-2*y"), Cell("-2.5e-3"), Cell(no_value)})
    table.add_cells({one});
  const ReportPage report{hostile,
                          {Heading{hostile, hostile}, Paragraph{hostile}, Listing{hostile, hostile},
                           table, Figure{"figure", hostile}}};
  const std::string html = report_html(report, "figures");
  CHECK(html.find("<script") == std::string::npos);
  CHECK(html.find("javascript:") == std::string::npos);
  CHECK(html.find("&lt;script&gt;alert(&quot;x&quot;)") != std::string::npos);
  CHECK(table.csv().ends_with(R"("<script>alert(""x"")</script>")"
                              "\n'=1+1\n'-2*y\n-2.5e-3\n\n"));
  CHECK(Table::from_csv(table.csv()).text(0, hostile) == hostile);
}
