// ghostcell._core: private to the package, which checks the arguments and holds the documentation.
#include "ghostcell/run/plots.hpp"
#include "ghostcell/run/run.hpp"
#include "ghostcell/verify/convergence.hpp"
#include "studies/output/files.hpp"
#include "studies/output/plots.hpp"
#include "studies/python/bindings/bindings.hpp"

namespace ghostcell::python {
namespace {

void raise_as(const char* kind, const std::exception& error) {
  const py::object type = py::module_::import("ghostcell._errors").attr(kind);
  PyErr_SetObject(type.ptr(), text_of(error.what()).ptr());
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 sets the signature
void translate_exception(std::exception_ptr exception) {
  try {
    if (exception) std::rethrow_exception(exception);
  } catch (const CallbackRaised& raised) {
    const py::error_already_set& error = raised.error;
    PyErr_Restore(error.type().inc_ref().ptr(), error.value().inc_ref().ptr(),
                  error.trace().inc_ref().ptr());
  } catch (const BadInput& error) {
    raise_as("BadInput", error);
  } catch (const SolveFailed& error) {
    raise_as("SolveFailed", error);
  } catch (const OutputError& error) {
    raise_as("OutputError", error);
  } catch (const std::filesystem::filesystem_error& error) {
    raise_as("OutputError", error);
  }
}

py::tuple error_norms(const py::buffer& errors, const py::buffer& weights) {
  const std::vector<double> error = numbers_of<double>(errors);
  const std::vector<double> weight = numbers_of<double>(weights);
  verify::Norms norms;
  for (std::size_t i = 0; i < error.size(); ++i) norms.add(error[i], weight.at(i));
  return py::make_tuple(norms.l1(), norms.l2(), norms.max());
}

void bind_results(py::module_& module) {
  module.def("summary_text",
             [](const std::string& file) { return text_of(summary_text(read_summary(file))); });
  module.def("run_figures", [](const std::string& folder) {
    return collect_plots([&] { draw_run_plots(folder); });
  });
  module.def("prefer_python", prefer_python);
  module.def("error_norms", error_norms);
  module.def("fitted_order", verify::fitted_order);
}

}  // namespace
}  // namespace ghostcell::python

PYBIND11_MODULE(_core, module) {
  using namespace ghostcell::python;
  module.attr("version") = GHOSTCELL_VERSION;
  py::register_local_exception_translator(translate_exception);
  module.def("begin_exit", begin_exit);
  module.def("calls_in_progress", calls_in_progress);
  bind_results(module);
  bind_run(module);
  bind_commands(module);
  bind_recon(module);
  bind_schemes(module);
}
