#include "ghostcell/run/case.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "ghostcell/recon/geometry.hpp"
#include "ghostcell/recon/scheme.hpp"
#include "studies/case/exact/exact.hpp"
#include "studies/case/keys.hpp"
#include "studies/case/sections.hpp"
#include "studies/text/spelling.hpp"

namespace ghostcell {
namespace {

constexpr std::size_t largest_case_file = std::size_t{4} << 20;

// In the order of their enumerations.
const std::vector<std::string> wall_flux_words = {"interpolated", "closed", "conservative"};
const std::vector<std::string> pressure_solver_words = {"auto", "direct", "krylov", "hypre"};

void read_flow(KeyReader& keys, Case& setup) {
  setup.reference.length = keys.number("reference.length");
  setup.reference.velocity = keys.number("reference.velocity");
  const double scales = setup.reference.velocity * setup.reference.length;
  if (!keys.has("flow.reynolds") && !keys.has("flow.viscosity")) {
    keys.fail("flow.reynolds", "is missing: give it, or flow.viscosity");
  }
  if (keys.gives_instead("flow.reynolds", "flow.viscosity")) {
    setup.viscosity = keys.number("flow.viscosity");
    setup.reynolds = scales / setup.viscosity;
  } else {
    setup.reynolds = keys.number("flow.reynolds");
    setup.viscosity = scales / setup.reynolds;
  }
  if (keys.has("flow.force")) setup.force = keys.formulas("flow.force", setup.dimensions);
  setup.pressure_gradient = keys.vector("flow.pressure_gradient", setup.dimensions);
}

CaseScalar read_scalar(KeyReader& keys, const Case& setup) {
  CaseScalar scalar;
  if (keys.gives_instead("scalar.prandtl", "scalar.diffusivity")) {
    scalar.diffusivity = keys.number("scalar.diffusivity");
    scalar.prandtl = setup.viscosity / scalar.diffusivity;
  } else {
    scalar.prandtl = keys.number("scalar.prandtl");
    scalar.diffusivity = setup.viscosity / scalar.prandtl;
  }
  scalar.gravity = keys.vector("scalar.gravity", setup.dimensions);
  scalar.background_gradient = keys.vector("scalar.background_gradient", setup.dimensions);
  if (keys.has("scalar.source")) scalar.source = keys.formula("scalar.source", setup.dimensions);
  if (keys.has("scalar.initial")) scalar.initial = keys.formula("scalar.initial", setup.dimensions);
  return scalar;
}

SubgridModel read_subgrid(KeyReader& keys) {
  SubgridModel model;
  model.kind =
      static_cast<SubgridModel::Kind>(keys.choice("les.model", {"none", "smagorinsky", "dynamic"}));
  if (model.kind == SubgridModel::Kind::smagorinsky) {
    model.constant = keys.number("les.constant");
    model.prandtl = keys.number("les.prandtl");
  }
  keys.refuse_unread("les", "unless les.model = \"smagorinsky\"");
  return model;
}

CaseInitial read_initial(KeyReader& keys, int dimensions) {
  CaseInitial initial;
  if (keys.has("initial.from")) {
    initial.from = keys.path("initial.from").string();
    keys.refuse_unread("initial", "together with initial.from: keep one of them");
  }
  if (keys.has("initial.velocity"))
    initial.velocity = keys.formulas("initial.velocity", dimensions);
  if (keys.has("initial.pressure")) initial.pressure = keys.formula("initial.pressure", dimensions);
  return initial;
}

/// Before the keys whose defaults follow from it.
void read_order(KeyReader& keys, Case& setup) {
  setup.order = keys.whole_number("method.order");
  if (setup.order == 2) return;
  if (setup.order != 4)
    keys.fail("method.order", fmt::format("must be 2 or 4, not {}", setup.order));
  if (!keys.has("method.scheme"))
    keys.assume("method.scheme", CaseValue::of(std::string("hgc_cubic")));
  if (!keys.has("time.courant") && !keys.has("time.step"))
    keys.assume("time.courant", CaseValue::of(default_courant(4)));
}

void read_method(KeyReader& keys, Case& setup) {
  Method& method = setup.method;
  method.scheme = static_cast<Scheme>(keys.choice("method.scheme", scheme_names()));
  method.alpha_limit = keys.number("method.alpha_limit");
  if (method.alpha_limit < 0.5 || method.alpha_limit > 1) {
    keys.fail("method.alpha_limit",
              fmt::format("must be from 0.5 to 1, not {}", method.alpha_limit));
  }
  method.layers = keys.whole_number("method.layers");
  if (method.layers > 2) keys.fail("method.layers", "must be 1 or 2");
  setup.wall_flux = static_cast<WallFlux>(keys.choice("method.wall_flux", wall_flux_words));
  if (setup.order == 4 && setup.wall_flux == WallFlux::interpolated) {
    keys.fail("method.wall_flux",
              "is \"interpolated\", with which order 4 diverges: use \"conservative\", or "
              "method.order = 2");
  }
  setup.wall_upwinding = keys.flag("method.wall_upwinding");
  setup.ghost_fill =
      static_cast<GhostFill>(keys.choice("method.ghost_fill", {"levels", "iterate"}));
}

void read_solver_options(KeyReader& keys, Case& setup) {
  setup.pressure.solver =
      static_cast<PressureOptions::Solver>(keys.choice("pressure.solver", pressure_solver_words));
  setup.pressure.tolerance = keys.number("pressure.tolerance");
  if (setup.pressure.tolerance >= 1) keys.fail("pressure.tolerance", "must be below 1");
  setup.pressure.most_iterations = keys.whole_number("pressure.iterations");
  if (!keys.has("parallel.ranks")) return;
  const Vec<3> ranks = keys.vector("parallel.ranks", setup.dimensions);
  for (int a = 0; a < setup.dimensions; ++a) {
    if (ranks[a] != std::floor(ranks[a]) || ranks[a] > setup.axes[a].cells()) {
      keys.fail("parallel.ranks", "needs whole numbers, none above the cells along its axis");
    }
    setup.ranks[a] = static_cast<int>(ranks[a]);
  }
}

CaseTime read_time(KeyReader& keys) {
  CaseTime time;
  time.end = keys.number("time.end");
  if (keys.gives_instead("time.courant", "time.step")) {
    time.step = keys.number("time.step");
  } else {
    time.courant = keys.number("time.courant");
  }
  if (keys.has("time.steps")) time.max_steps = keys.whole_number("time.steps");
  const int stop = keys.choice("time.stop", {"end", "steady", "settled"});
  const double steady = keys.number("time.steady_tolerance");
  const double settled = keys.number("time.settled_tolerance");
  time.steady_tolerance = stop >= 1 ? steady : 0;
  time.settled_tolerance = stop == 2 ? settled : 0;
  // Only where it is given, so that a case stored without the key is still the same case.
  time.accelerate = keys.has("time.accelerate") && keys.flag("time.accelerate");
  return time;
}

CaseOutput read_output(KeyReader& keys, const Case& setup) {
  CaseOutput output;
  output.probes = keys.points("output.probes", setup.dimensions);
  if (keys.has("output.average_from")) {
    output.average_from = keys.number("output.average_from");
    if (*output.average_from >= setup.time.end) {
      keys.note("nothing is averaged, as output.average_from is not before time.end");
    }
  }
  output.fields = keys.flag("output.fields");
  output.vorticity = keys.has("output.vorticity") && keys.flag("output.vorticity");
  output.fields_every = keys.number("output.fields_every");
  output.checkpoint_seconds = 60 * keys.number("output.checkpoint_minutes");
  output.plots = keys.flag("output.plots");
  return output;
}

/// `converge` finds them among the settings.
void read_expected_values(KeyReader& keys) {
  for (const CaseKey& known : case_keys()) {
    const std::string key(known.pattern);
    if (!key.starts_with("expected.") || !keys.has(key)) continue;
    if (key == "expected.source") {
      keys.text(key);
    } else {
      keys.number(key);
    }
  }
}

Case read_case(KeyReader keys, const std::string& name) {
  Case setup;
  setup.name = name;
  if (keys.whole_number("format") != case_format)
    keys.fail("format", "is newer than this ghostcell");
  setup.title = keys.text("title");
  setup.dimensions = keys.has("domain.z") ? 3 : 2;
  read_exact(keys, setup);
  read_flow(keys, setup);
  if (keys.has("scalar")) setup.scalar = read_scalar(keys, setup);
  setup.subgrid = read_subgrid(keys);
  setup.initial = read_initial(keys, setup.dimensions);
  read_order(keys, setup);
  setup.time = read_time(keys);
  setup.output = read_output(keys, setup);
  read_method(keys, setup);
  read_side_types_and_velocities(keys, setup);
  find_stream(keys, setup);
  assume_spacing_of_nodes(keys, setup.dimensions);
  read_bodies(keys, setup);
  read_frame(keys, setup);
  read_grid(keys, setup);
  read_side_values(keys, setup);
  read_solver_options(keys, setup);
  check_exact(keys, setup);
  check_placement(keys, setup);
  read_profiles(keys, setup);
  read_scales_and_disturbance(keys, setup);
  read_expected_values(keys);
  setup.settings = keys.settings();
  drop_derived_settings(setup);
  setup.notes = keys.notes();
  for (const Setting& setting : setup.settings) {
    if (keys.is_default(setting.key)) setup.defaulted.push_back(setting.key);
  }
  return setup;
}

/// Comes before all other checks, as a newer file may hold keys that this version lacks.
CaseEntries entries_of_known_format(const std::string& toml, const std::string& file_name) {
  CaseEntries entries = read_entries(toml, file_name);
  const auto format = entries.find("format");
  if (format != entries.end() && format->second.value.number > case_format) {
    throw BadInput(
        fmt::format("{}: format = {} is newer than this ghostcell, which reads {}: update it",
                    format->second.origin, format->second.value.text, case_format));
  }
  return entries;
}

KeyReader case_reader(const std::string& toml, const std::vector<std::string>& overrides,
                      const std::string& file_name, const std::filesystem::path& folder) {
  CaseEntries entries = entries_of_known_format(toml, file_name);
  for (const std::string& assignment : overrides) apply_override(entries, assignment);
  refuse_unknown_keys(entries);
  return {std::move(entries), file_name, folder};
}

/// A built-in's shortcuts give way to settings that ask for its history.
Case read_builtin(const std::string& toml, std::vector<std::string> overrides,
                  const std::string& name) {
  CaseEntries entries = read_entries(toml, name);
  for (const std::string& assignment : overrides) apply_override(entries, assignment);
  const auto is_given = [&](const char* key) {
    return entries.contains(key) && entries.at(key).origin == "--set";
  };
  const bool wants_history =
      std::ranges::any_of(std::array{"time.end", "time.steps", "time.step", "output.fields_every",
                                     "output.average_from"},
                          is_given) ||
      (is_given("time.stop") && entries.at("time.stop").value.text == "end");
  const bool withdrawn =
      wants_history && !is_given("time.accelerate") && entries.contains("time.accelerate");
  if (withdrawn) overrides.emplace_back("time.accelerate=false");
  Case setup = parse_case(toml, overrides, name);
  if (withdrawn) {
    setup.notes.emplace_back(
        "these settings ask for a history, so the run takes no shortcuts; time.accelerate = true "
        "would bring them back");
  }
  return setup;
}

}  // namespace

std::size_t Case::cells() const {
  std::size_t count = 1;
  for (const Axis& axis : axes) count *= axis.cells();
  return count;
}

Case parse_case(const std::string& toml, const std::vector<std::string>& overrides,
                const std::string& name) {
  return read_case(case_reader(toml, overrides, name, std::filesystem::current_path()), name);
}

Case load_case(const std::string& name_or_path, const std::vector<std::string>& overrides) {
  const std::filesystem::path path(name_or_path);
  std::error_code error;
  const bool is_folder = std::filesystem::is_directory(path, error);
  if (is_folder || !std::filesystem::exists(path, error)) {
    if (const auto text = builtin_case_text(name_or_path))
      return read_builtin(*text, overrides, name_or_path);
    if (is_folder) {
      throw BadInput(fmt::format("{} is a folder: name a case file, such as {}", name_or_path,
                                 (path / "case.toml").string()));
    }
    const std::vector<std::string> names = builtin_case_names();
    throw BadInput(
        fmt::format("there is no file or built-in case '{}'.{} 'ghostcell init --list' shows the "
                    "built-in cases.",
                    name_or_path, did_you_mean(path.stem().string(), names)));
  }
  const std::string text = read_text(path, largest_case_file);
  const std::filesystem::path folder = std::filesystem::absolute(path).parent_path();
  return read_case(case_reader(text, overrides, name_or_path, folder), path.stem().string());
}

std::vector<Setting> stored_settings(const std::string& toml, const std::string& file_name) {
  std::vector<Setting> settings;
  for (const auto& [key, entry] : entries_of_known_format(toml, file_name)) {
    if (entry.value.kind == CaseValue::Kind::table) continue;
    settings.push_back({key, entry.value.toml()});
    if (key != "initial.from" || std::filesystem::path(entry.value.text).is_absolute()) continue;
    const std::filesystem::path folder = std::filesystem::absolute(file_name).parent_path();
    settings.back().value =
        CaseValue::of(weakly_canonical(folder / entry.value.text).string()).toml();
  }
  return settings;
}

std::string scheme_name(Scheme scheme) { return scheme_names()[static_cast<int>(scheme)]; }

std::string wall_flux_name(WallFlux flux) { return wall_flux_words[static_cast<int>(flux)]; }

std::string pressure_solver_name(PressureOptions::Solver solver) {
  return pressure_solver_words[static_cast<int>(solver)];
}

}  // namespace ghostcell
