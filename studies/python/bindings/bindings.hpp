// What the parts of ghostcell._core share. Arrays cross as plain buffers, so that the module is
// tied to no version of NumPy.
#pragma once

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <vector>

#include "ghostcell/recon/basics.hpp"
#include "studies/python/bindings/interpreter.hpp"

namespace ghostcell::python {

namespace py = pybind11;

void bind_run(py::module_& module);
void bind_commands(py::module_& module);
void bind_recon(py::module_& module);
void bind_schemes(py::module_& module);

/// An exception of a user's function, on its way back to Python. It is no std::exception, so that
/// no layer in between turns it into a message or a failed check.
struct CallbackRaised {
  py::error_already_set error;
};

/// A copy that Python owns.
template <class Number>
py::bytearray bytes_of(const std::vector<Number>& numbers) {
  return {reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(Number)};
}

/// A copy of a contiguous array.
template <class Number>
std::vector<Number> numbers_of(const py::handle& array) {
  const py::buffer_info buffer = array.cast<py::buffer>().request();
  if (buffer.format != py::format_descriptor<Number>::format() ||
      PyBuffer_IsContiguous(buffer.view(), 'C') == 0)
    throw py::type_error("an array is not contiguous, or of the wrong type");
  const auto* const first = static_cast<const Number*>(buffer.ptr);
  return {first, first + buffer.size};
}

/// The rows of an array, as points or cells.
template <class Row>
std::vector<Row> rows_of(const py::handle& array) {
  const auto flat = numbers_of<typename Row::value_type>(array);
  const std::size_t width = Row().size();
  std::vector<Row> rows(flat.size() / width);
  for (std::size_t i = 0; i < rows.size(); ++i)
    std::copy_n(&flat[i * width], width, rows[i].begin());
  return rows;
}

template <class Number, class Row>
void append(std::vector<Number>& flat, const Row& row) {
  flat.insert(flat.end(), row.begin(), row.end());
}

/// Text from users' files need not be valid UTF-8.
inline py::str text_of(const std::string& text) {
  return py::reinterpret_steal<py::str>(
      PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace"));
}

}  // namespace ghostcell::python
