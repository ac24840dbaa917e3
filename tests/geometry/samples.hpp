// Outlines and meshes with known answers, and their files.
#pragma once

#include <fmt/format.h>

#include <bit>
#include <cstdint>
#include <numbers>
#include <string>
#include <vector>

#include "recon/src/shapes/triangle.hpp"

namespace samples {

using ghostcell::Vec;
using Points = std::vector<Vec<2>>;
using Triangles = std::vector<ghostcell::shapes::Triangle>;
constexpr double pi = std::numbers::pi;

inline double naca_half_thickness(double x, double thickness) {
  return 5 * thickness *
         (0.2969 * std::sqrt(x) - 0.126 * x - 0.3516 * x * x + 0.2843 * x * x * x -
          0.1015 * x * x * x * x);
}

/// A symmetric section in Selig order, at the 18 stations of the printed NACA tables.
inline Points naca_table(double thickness) {
  Points points{{0, 0}};
  for (const double x : {0.0125, 0.025, 0.05, 0.075, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.7,
                         0.8, 0.9, 0.95, 1.0}) {
    const double y = std::round(1e5 * naca_half_thickness(x, thickness)) / 1e5;
    points.insert(points.begin(), {x, y});
    points.emplace_back(x, -y);
  }
  return points;
}

/// Points at equal angles: a regular polygon, or with many points an ellipse.
inline Points ring(int count, double width = 1, double height = 1) {
  Points points;
  for (int i = 0; i < count; ++i)
    points.emplace_back(width * std::cos(2 * pi * i / count),
                        height * std::sin(2 * pi * i / count));
  return points;
}

/// The surface of [-1, 1]^3 with each face cut into n x n squares, and each vertex then moved.
template <class Move>
Triangles mapped_cube(int n, const Move& move) {
  Triangles triangles;
  for (int face = 0; face < 6; ++face) {
    const int axis = face / 2;
    const int side = face % 2 == 0 ? 1 : -1;
    const auto at = [&](int i, int j) {
      Vec<3> point;
      point[axis] = side;
      point[(axis + 1) % 3] = side * (2.0 * i - n) / n;
      point[(axis + 2) % 3] = (2.0 * j - n) / n;
      return move(point);
    };
    for (int i = 0; i < n; ++i) {
      for (int j = 0; j < n; ++j) {
        triangles.push_back({at(i, j), at(i + 1, j), at(i + 1, j + 1)});
        triangles.push_back({at(i, j), at(i + 1, j + 1), at(i, j + 1)});
      }
    }
  }
  return triangles;
}

inline Triangles cube(const Vec<3>& centre = {}, double side = 2, int n = 1) {
  return mapped_cube(n, [&](const Vec<3>& point) { return centre + side / 2 * point; });
}

inline Triangles operator+(Triangles one, const Triangles& other) {
  one.insert(one.end(), other.begin(), other.end());
  return one;
}

inline std::string ascii_stl(const Triangles& triangles) {
  std::string text = "solid sample\n";
  for (const auto& triangle : triangles) {
    text += " facet normal 0 0 0\n  outer loop\n";
    for (const Vec<3>& v : triangle) text += fmt::format("   vertex {} {} {}\n", v[0], v[1], v[2]);
    text += "  endloop\n endfacet\n";
  }
  return text + "endsolid sample\n";
}

inline std::string binary_stl(const Triangles& triangles, std::string header = "") {
  std::string bytes = std::move(header);
  bytes.resize(80);
  const auto put = [&](std::uint32_t word) {
    for (int shift = 0; shift < 32; shift += 8) bytes += static_cast<char>(word >> shift);
  };
  put(triangles.size());
  for (const auto& triangle : triangles) {
    bytes.append(12, '\0');
    for (const Vec<3>& vertex : triangle) {
      for (const double x : vertex) put(std::bit_cast<std::uint32_t>(static_cast<float>(x)));
    }
    bytes.append(2, '\0');
  }
  return bytes;
}

/// ASCII text in UTF-16 or UTF-32.
inline std::string widened(const std::string& text, int width, bool big_endian, bool marked) {
  std::u32string letters(text.begin(), text.end());
  if (marked) letters.insert(0, 1, U'\uFEFF');
  std::string bytes;
  for (const char32_t letter : letters) {
    for (int i = 0; i < width; ++i)
      bytes += static_cast<char>(letter >> 8 * (big_endian ? width - 1 - i : i));
  }
  return bytes;
}

inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
    text.replace(at, from.size(), to);
  return text;
}

}  // namespace samples
