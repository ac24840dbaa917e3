#include "ghostcell/run/run.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <variant>

#include "studies/run/runner.hpp"

namespace ghostcell {
namespace {

template <int Dim>
std::vector<std::pair<std::string, RunField>> named_fields(const Simulation<Dim>& simulation) {
  const CellBox<Dim> owned = simulation.owned();
  std::vector<std::pair<std::string, RunField>> fields;
  const auto add = [&](const char* name, const FieldView<Dim, const double>& view) {
    if (view.data == nullptr) return;
    RunField field{&view(owned.begin),
                   {owned.begin.begin(), owned.begin.end()},
                   {},
                   {view.strides.begin(), view.strides.end()}};
    for (int a = 0; a < Dim; ++a) field.shape.push_back(owned.extent(a));
    fields.emplace_back(name, std::move(field));
  };
  for (int a = 0; a < Dim; ++a) add(velocity_names[a], simulation.velocity(a));
  add("p", simulation.pressure());
  add("scalar", simulation.scalar());
  add("eddy_viscosity", simulation.eddy_viscosity());
  return fields;
}

}  // namespace

struct Run::Parts {
  std::variant<std::unique_ptr<Runner<2>>, std::unique_ptr<Runner<3>>> runner;
  std::vector<std::function<void(Run&)>> callbacks;

  template <class Use>
  decltype(auto) with(const Use& use) const {
    return std::visit([&](const auto& held) -> decltype(auto) { return use(*held); }, runner);
  }
};

Run::Run(Case setup, RunOptions options) : parts_(std::make_unique<Parts>()) {
  if (setup.dimensions == 2) {
    parts_->runner = std::make_unique<Runner<2>>(std::move(setup), std::move(options));
  } else {
    parts_->runner = std::make_unique<Runner<3>>(std::move(setup), std::move(options));
  }
}

Run::~Run() = default;

void Run::step() {
  parts_->with([](auto& runner) { runner.step(); });
  if (ending() == Ending::failure) return;
  for (const auto& callback : std::vector(parts_->callbacks)) callback(*this);  // one may add more
}

std::optional<Ending> Run::ending() const {
  return parts_->with([](auto& runner) { return runner.ending(); });
}

RunSummary Run::finish() {
  while (!ending()) step();
  return write();
}

RunSummary Run::summary() {
  return parts_->with([](auto& runner) { return runner.summary(); });
}

RunSummary Run::write() {
  return parts_->with([](auto& runner) { return runner.write(); });
}

void Run::on_step(std::function<void(Run&)> callback) {
  parts_->callbacks.push_back(std::move(callback));
}

void Run::stop() {
  parts_->with([](auto& runner) { runner.stop(); });
}

void Run::set_wall_velocity(int body, const Formulas& velocity) {
  parts_->with([&](auto& runner) { runner.set_wall_velocity(body, velocity); });
}

const Case& Run::setup() const {
  return parts_->with([](auto& runner) -> const Case& { return runner.setup(); });
}

const Clock& Run::clock() const {
  return parts_->with([](auto& runner) -> const Clock& { return runner.simulation().clock(); });
}

std::vector<std::string> Run::field_names() const {
  const auto fields = parts_->with([](auto& runner) { return named_fields(runner.simulation()); });
  std::vector<std::string> names;
  names.reserve(fields.size());
  for (const auto& [name, field] : fields) names.push_back(name);
  return names;
}

RunField Run::field(const std::string& name) const {
  const auto fields = parts_->with([](auto& runner) { return named_fields(runner.simulation()); });
  for (const auto& [known, field] : fields) {
    if (known == name) return field;
  }
  throw BadInput(
      fmt::format("this run has no field '{}', only {}", name, fmt::join(field_names(), ", ")));
}

std::vector<Tag> Run::tags() const {
  return parts_->with([](auto& runner) {
    const auto& simulation = runner.simulation();
    std::vector<Tag> tags;
    for_each_cell(simulation.owned(),
                  [&](const auto& cell) { tags.push_back(simulation.walls().tags(cell)); });
    return tags;
  });
}

const Table& Run::forces() const {
  return parts_->with([](auto& runner) -> const Table& { return runner.histories().forces(); });
}

const Table& Run::probes() const {
  return parts_->with([](auto& runner) -> const Table& { return runner.histories().probes(); });
}

template <int Dim>
Simulation<Dim>& Run::simulation() {
  if (setup().dimensions != Dim) throw std::logic_error("the run has another number of dimensions");
  return std::get<Dim - 2>(parts_->runner)->simulation();
}

template Simulation<2>& Run::simulation();
template Simulation<3>& Run::simulation();

std::vector<double> read_field_array(const std::filesystem::path& file, const std::string& name) {
  const Hdf5Reader reader(file, field_file, {});
  if (!reader.has(name)) throw BadInput(fmt::format("{} holds no '{}'", file.string(), name));
  return reader.list(name);
}

RunSummary run_case(const Case& setup, const RunOptions& options) {
  return Run(setup, options).finish();
}

}  // namespace ghostcell
