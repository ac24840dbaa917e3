// Points, cell indices and the error type that every layer shares.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <stdexcept>

namespace ghostcell {

/// Input that cannot be used. The message names the cause and the cure.
struct BadInput : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// One T per axis. The cast keeps Dim from being deduced as a std::size_t.
template <class T, int Dim>
using PerAxis = std::array<T, static_cast<std::size_t>(Dim)>;

template <int Dim>
using Index = PerAxis<int, Dim>;

/// A point or a direction. Plain data, so that no caller's compiler flags change its layout.
template <int Dim>
struct Vec : PerAxis<double, Dim> {
  constexpr Vec() : PerAxis<double, Dim>{} {}
  template <class... Number>
  requires(sizeof...(Number) == Dim) constexpr Vec(Number... components)
      : PerAxis<double, Dim>{static_cast<double>(components)...} {}

  static constexpr Vec unit(int axis) {
    Vec result;
    result[axis] = 1;
    return result;
  }
  constexpr Vec& operator+=(const Vec& other) {
    for (int a = 0; a < Dim; ++a) (*this)[a] += other[a];
    return *this;
  }
  constexpr Vec& operator-=(const Vec& other) {
    for (int a = 0; a < Dim; ++a) (*this)[a] -= other[a];
    return *this;
  }
  constexpr Vec& operator*=(double factor) {
    for (double& component : *this) component *= factor;
    return *this;
  }
  friend constexpr Vec operator+(Vec left, const Vec& right) { return left += right; }
  friend constexpr Vec operator-(Vec left, const Vec& right) { return left -= right; }
  friend constexpr Vec operator-(Vec vector) { return vector *= -1; }
  friend constexpr Vec operator*(double factor, Vec vector) { return vector *= factor; }
  friend constexpr Vec operator*(Vec vector, double factor) { return vector *= factor; }
  friend constexpr Vec operator/(Vec vector, double divisor) {
    for (double& component : vector) component /= divisor;
    return vector;
  }
};

template <int Dim>
constexpr double dot(const Vec<Dim>& left, const Vec<Dim>& right) {
  double sum = 0;
  for (int a = 0; a < Dim; ++a) sum += left[a] * right[a];
  return sum;
}

template <int Dim>
double norm(const Vec<Dim>& vector) {
  return std::sqrt(dot(vector, vector));
}

/// In 2D only the z component is non-zero.
template <int Dim>
constexpr Vec<3> cross(const Vec<Dim>& left, const Vec<Dim>& right) {
  Vec<3> product{0, 0, left[0] * right[1] - left[1] * right[0]};
  if constexpr (Dim == 3) {
    product[0] = left[1] * right[2] - left[2] * right[1];
    product[1] = left[2] * right[0] - left[0] * right[2];
  }
  return product;
}

/// The cells from `begin` up to, but without, `end`.
template <int Dim>
struct CellBox {
  Index<Dim> begin{};
  Index<Dim> end{};

  int extent(int axis) const { return end[axis] - begin[axis]; }
  std::size_t count() const {
    std::size_t cells = 1;
    for (int a = 0; a < Dim; ++a) cells *= extent(a) > 0 ? extent(a) : 0;
    return cells;
  }
  bool contains(const Index<Dim>& cell) const {
    for (int a = 0; a < Dim; ++a) {
      if (cell[a] < begin[a] || cell[a] >= end[a]) return false;
    }
    return true;
  }
};

/// Visits the cells of a box in grid order: x runs fastest.
template <int Dim, class Visit>
void for_each_cell(const CellBox<Dim>& box, Visit&& visit) {
  Index<Dim> cell = box.begin;
  for (std::size_t left = box.count(); left > 0; --left) {
    visit(static_cast<const Index<Dim>&>(cell));
    for (int a = 0; a < Dim && ++cell[a] == box.end[a]; ++a) cell[a] = box.begin[a];
  }
}

/// Someone else's array, with any strides and any halo: cell `first` lies at `data`.
template <int Dim, class Value = double>
struct FieldView {
  Value* data = nullptr;
  PerAxis<std::ptrdiff_t, Dim> strides{};  ///< in elements
  Index<Dim> first{};

  Value& operator()(const Index<Dim>& cell) const {
    std::ptrdiff_t offset = 0;
    for (int a = 0; a < Dim; ++a) offset += (cell[a] - first[a]) * strides[a];
    return data[offset];
  }
};

/// A view of an array that holds exactly `box`, in grid order.
template <int Dim, class Value>
FieldView<Dim, Value> packed_view(Value* data, const CellBox<Dim>& box) {
  FieldView<Dim, Value> view{data, {1}, box.begin};
  for (int a = 1; a < Dim; ++a) view.strides[a] = view.strides[a - 1] * box.extent(a - 1);
  return view;
}

}  // namespace ghostcell
