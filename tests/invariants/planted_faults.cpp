// Each symmetry must catch a fault of its kind.
#include <doctest/doctest.h>

#include <nlohmann/json.hpp>

#include "ghostcell/run/case.hpp"
#include "ghostcell/run/run.hpp"
#include "studies/invariants/invariants.hpp"

using namespace ghostcell;

namespace {

using CaseRun = std::function<std::string(const std::string&)>;

/// What fails among the first few cases of a symmetry.
std::vector<invariants::Counterexample> counterexamples(const std::string& symmetry,
                                                        const CaseRun& run) {
  std::vector<invariants::Counterexample> found;
  verify::Catalogue catalogue;
  invariants::add_studies(catalogue,
                          {3, 1, run, [&](const auto& example) { found.push_back(example); }});
  const auto findings =
      verify::run_studies(verify::select_studies(catalogue, {"invariants." + symmetry}));
  CHECK(findings.at(0).checks.at(0).passed() == found.empty());
  return found;
}

/// Runs a case that was spoilt after it was read, as a fault in the program would.
CaseRun with_fault(const std::function<void(Case&)>& spoil) {
  return [spoil](const std::string& toml) {
    Case setup = parse_case(toml);
    spoil(setup);
    RunOptions options;
    options.quiet = true;
    return summary_json(run_case(setup, options));
  };
}

CaseRun with_edited_summary(const std::function<void(nlohmann::json&)>& edit) {
  return [edit](const std::string& toml) {
    nlohmann::json summary = nlohmann::json::parse(invariants::summary_of_case(toml));
    edit(summary);
    return summary.dump();
  };
}

void add_force_along_x(Case& setup, const std::string& formula) {
  setup.force.resize(setup.dimensions, "0");
  setup.force[0] += " + " + formula;
}

}  // namespace

TEST_CASE("a shift catches a force that is tied to the domain") {
  CHECK(!counterexamples("shift",
                         with_fault([](Case& setup) { add_force_along_x(setup, "1e-3*x*y"); }))
             .empty());
}

TEST_CASE("a mirror and a turn catch a faint shear") {
  const CaseRun sheared = with_fault([](Case& setup) { add_force_along_x(setup, "1e-2*y"); });
  CHECK(!counterexamples("mirror", sheared).empty());
  CHECK(!counterexamples("turn", sheared).empty());
}

TEST_CASE("other units catch a scale that is taken for 1") {
  CHECK(!counterexamples("units", with_fault([](Case& setup) {
                           setup.viscosity *= 1 + 1e-4 * std::min(setup.reference.length, 2.0);
                         }))
             .empty());
}

TEST_CASE("an added constant catches a scalar that leaks towards zero") {
  CHECK(!counterexamples("added_scalar", with_fault([](Case& setup) {
                           setup.scalar->source = "-1e-6*(" + setup.scalar->initial + ")";
                         }))
             .empty());
}

TEST_CASE("an added constant catches a pressure that drives the flow") {
  CHECK(!counterexamples("added_pressure", with_fault([](Case& setup) {
                           add_force_along_x(setup, "1e-5*y*(" + setup.initial.pressure + ")");
                         }))
             .empty());
}

TEST_CASE("half the step catches a viscosity that goes with the step") {
  CHECK(!counterexamples("half_step", with_fault([](Case& setup) {
                           setup.viscosity *= 1 + 1e-3 * setup.time.courant;
                         }))
             .empty());
}

TEST_CASE("a key without a rule fails, and the failure holds a case that runs") {
  const auto found = counterexamples(
      "units", with_edited_summary([](auto& summary) { summary["enstrophy"] = 1; }));
  REQUIRE(found.size() == 3);
  CHECK(found[0].complaint == "enstrophy has no rule that says how it transforms");
  CHECK(parse_case(found[0].original).reference.length == 1);
  CHECK(parse_case(found[0].image).reference.length != 1);
}

TEST_CASE("the laws of moving bodies hold, and catch a fault of their kind") {
  const auto failures = [](const std::string& law, const std::function<void(Case&)>& spoil) {
    int count = 0;
    invariants::Options options{2, 2};
    options.on_failure = [&](const auto&) { ++count; };
    options.alter = spoil;
    verify::Catalogue catalogue;
    invariants::add_studies(catalogue, options);
    verify::run_studies(verify::select_studies(catalogue, {"invariants." + law}));
    return count;
  };
  const auto thicker_round_moving_bodies = [](Case& setup) {
    if (setup.has_motion()) setup.viscosity *= 1.2;
  };
  const auto hidden_swirl = [](Case& setup) {
    const std::string scale =
        std::to_string(std::pow(setup.reference.velocity / setup.reference.length, 2));
    add_force_along_x(setup, scale + "*y");
  };
  const auto heavier = [](Case& setup) { *setup.bodies[0].motion->density *= 1.1; };
  for (const auto& planted :
       std::initializer_list<std::pair<const char*, std::function<void(Case&)>>>{
           {"towed", thicker_round_moving_bodies},
           {"followed", thicker_round_moving_bodies},
           {"momentum", hidden_swirl},
           {"torques", hidden_swirl},
           {"power", hidden_swirl},
           {"archimedes", heavier}}) {
    CHECK_MESSAGE(failures(planted.first, {}) == 0, planted.first);
    CHECK_MESSAGE(failures(planted.first, planted.second) > 0, planted.first);
  }
}
