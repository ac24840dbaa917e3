// A run that Python steps.
#include <tbb/info.h>
#include <tbb/task_arena.h>

#include <array>
#include <csignal>

#include "ghostcell/run/run.hpp"
#include "studies/python/bindings/bindings.hpp"

namespace ghostcell::python {
namespace {

/// While it lives, a signal that Python handles only sets a flag, so that a step ends whole and a
/// stability test early. Python gets the signal afterwards, or Ctrl-C at once if it comes twice.
class DeferredSignals {
 public:
  explicit DeferredSignals(std::atomic<bool>& flag) {
    flag_ = &flag;
    struct sigaction action {};
    action.sa_handler = note;
    action.sa_flags = SA_RESTART;
    for (std::size_t s = 0; s < signals.size(); ++s) {
      sigaction(signals[s], nullptr, &before_[s]);
      if (is_handled(s)) sigaction(signals[s], &action, nullptr);
    }
  }
  DeferredSignals(const DeferredSignals&) = delete;
  DeferredSignals& operator=(const DeferredSignals&) = delete;
  ~DeferredSignals() {
    for (std::size_t s = 0; s < signals.size(); ++s) {
      if (is_handled(s)) sigaction(signals[s], &before_[s], nullptr);
    }
    *flag_ = false;
    for (std::size_t s = 0; s < signals.size(); ++s) {
      if (noted_[s].exchange(false)) std::raise(signals[s]);
    }
  }

 private:
  static constexpr std::array signals{SIGINT, SIGTERM, SIGUSR1};

  bool is_handled(std::size_t s) const {
    return before_[s].sa_handler != SIG_DFL && before_[s].sa_handler != SIG_IGN;
  }
  static void note(int signal) {
    *flag_ = true;
    const bool again = noted_[std::ranges::find(signals, signal) - signals.begin()].exchange(true);
    if (again && signal == SIGINT) PyErr_SetInterrupt();
  }

  std::array<struct sigaction, signals.size()> before_{};
  // Only the main thread makes one.
  static inline std::atomic<std::atomic<bool>*> flag_;
  static inline std::array<std::atomic<bool>, signals.size()> noted_;
};

class SteppedRun {
 public:
  SteppedRun(const Case& setup, const std::string& folder, int threads, bool resume, bool quiet,
             bool kept)
      : arena_(std::min(threads > 0 ? threads : INT_MAX, tbb::info::default_concurrency())) {
    const RunOptions options{.folder = folder,
                             .resume = resume,
                             .quiet = quiet,
                             .plots = kept,
                             .final_checkpoint = kept,
                             .stop = &interrupted_};
    on_threads([&] { run_.emplace(setup, options); });
  }

  Run& run() {
    if (!run_) throw std::runtime_error("this run is closed");
    if (working_) throw std::runtime_error("a run cannot be used from within its own step");
    return *run_;
  }
  void close() {
    if (run_) run();  // refuses one that is at work
    run_.reset();
  }

  void step(bool on_main_thread) {
    std::optional<DeferredSignals> deferred;
    if (on_main_thread) deferred.emplace(interrupted_);
    Run& open = run();
    whole_ = false;
    on_threads([&] { open.step(); });
    whole_ = true;
    if (interrupted_) save();
  }

  /// As the program does on Ctrl-C. The run can go on afterwards.
  void save() {
    if (is_saved()) return;
    run().stop();
    write();
  }
  void write() {
    on_threads([&open = run()] { open.write(); });
    saved_steps_ = run().clock().steps;
  }
  /// Also true if there is nothing that could be saved.
  bool is_saved() { return !run_ || !whole_ || working_ || saved_steps_ == run().clock().steps; }
  RunSummary summary() {
    RunSummary found;
    on_threads([&found, &open = run()] { found = open.summary(); });
    return found;
  }
  /// Whether no step has been cut short by an exception.
  bool whole() const { return whole_; }

 private:
  void on_threads(const std::function<void()>& work) {
    struct Working {
      bool& flag;
      ~Working() { flag = false; }
    } const working{working_ = true};
    without_interpreter([&] { arena_.execute(work); });
  }

  tbb::task_arena arena_;
  std::atomic<bool> interrupted_{false};
  std::optional<Run> run_;
  bool whole_ = true;
  bool working_ = false;  ///< a scheme's function may call the run meanwhile
  long saved_steps_ = -1;
};

std::optional<std::string> ending_of(SteppedRun& stepped) {
  constexpr std::array names{"end_time", "max_steps", "settled", "failure", "interrupt", "contact"};
  const std::optional<Ending> ending = stepped.run().ending();
  if (!ending) return {};
  return names.at(static_cast<std::size_t>(*ending));
}

/// With x running fastest.
py::bytearray field_copy(SteppedRun& stepped, const std::string& name) {
  RunField field = stepped.run().field(name);
  field.shape.resize(3, 1);
  field.strides.resize(3, 0);
  const CellBox<3> box{{}, {field.shape[0], field.shape[1], field.shape[2]}};
  const FieldView<3, const double> view{field.data,
                                        {field.strides[0], field.strides[1], field.strides[2]}};
  py::bytearray copy(nullptr, box.count() * sizeof(double));
  auto* next = reinterpret_cast<double*>(PyByteArray_AsString(copy.ptr()));
  for_each_cell(box, [&](const Index<3>& cell) { *next++ = view(cell); });
  return copy;
}

/// The names of the columns, and the numbers of the last `rows`.
py::tuple history_of(SteppedRun& stepped, bool of_probes, std::size_t rows) {
  const Table& table = of_probes ? stepped.run().probes() : stepped.run().forces();
  std::vector<double> values;
  for (std::size_t row = table.rows() - std::min(rows, table.rows()); row < table.rows(); ++row) {
    for (std::size_t c = 0; c < table.columns(); ++c) values.push_back(table(row, c));
  }
  return py::make_tuple(table.names(), bytes_of(values));
}

template <int Dim>
py::bytearray distances_in(Run& run, const py::buffer& points) {
  const Walls<Dim>& walls = run.simulation<Dim>().walls();
  std::vector<double> distances;
  for (const Vec<Dim>& point : rows_of<Vec<Dim>>(points))
    distances.push_back(walls.bodies.empty() ? HUGE_VAL : walls.nearest_wall(point).distance);
  return bytes_of(distances);
}

void bind_case(py::module_& module) {
  py::class_<Case>(module, "Case")
      .def("toml", [](const Case& setup) { return text_of(resolved_toml(setup)); })
      .def("axes",
           [](const Case& setup) {
             py::list axes;
             for (const Axis& axis : setup.axes)
               axes.append(py::make_tuple(bytes_of(axis.nodes()), axis.periodic()));
             return axes;
           })
      .def("bodies", [](const Case& setup) {
        py::list names;
        for (const CaseBody& body : setup.bodies) names.append(text_of(body.name));
        return names;
      });
  module.def("load_case", load_case);
  module.def("parse_case", parse_case);
  module.def("case_names", builtin_case_names);
}

}  // namespace

void bind_run(py::module_& module) {
  bind_case(module);
  py::class_<SteppedRun>(module, "Run")
      .def(py::init<const Case&, const std::string&, int, bool, bool, bool>())
      .def("close", &SteppedRun::close)
      .def("step", &SteppedRun::step)
      .def("whole", &SteppedRun::whole)
      .def("is_saved", &SteppedRun::is_saved)
      .def("save", &SteppedRun::save)
      .def("write", &SteppedRun::write)
      .def("stop", [](SteppedRun& it) { it.run().stop(); })
      .def("ending", ending_of)
      .def("summary", [](SteppedRun& it) { return text_of(summary_json(it.summary())); })
      .def("setup", [](SteppedRun& it) { return it.run().setup(); })
      .def("clock",
           [](SteppedRun& it) {
             const Clock& clock = it.run().clock();
             return py::make_tuple(clock.time, clock.steps, clock.last_step);
           })
      .def("set_wall_velocity",
           [](SteppedRun& it, int body, const Formulas& velocity) {
             it.run().set_wall_velocity(body, velocity);
           })
      .def("field_names", [](SteppedRun& it) { return it.run().field_names(); })
      .def("field", field_copy)
      .def("tags", [](SteppedRun& it) { return bytes_of(it.run().tags()); })
      .def("history", history_of)
      .def("distances", [](SteppedRun& it, const py::buffer& points) {
        Run& run = it.run();
        return (run.setup().dimensions == 2 ? distances_in<2> : distances_in<3>)(run, points);
      });
}

}  // namespace ghostcell::python
