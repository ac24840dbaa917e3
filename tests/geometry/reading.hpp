// What a user is told about a file.
#pragma once

#include <doctest/doctest.h>

#include "ghostcell/recon/geometry.hpp"
#include "tests/geometry/samples.hpp"

namespace samples {

inline ghostcell::Geometry parsed(const std::string& bytes) {
  return ghostcell::parse_geometry(bytes, "sample");
}

/// Why a 3D case cannot use the file, or nothing if it can.
inline std::string refusal_of(const std::string& bytes) {
  try {
    ghostcell::geometry_shapes<3>(parsed(bytes), {});
  } catch (const ghostcell::BadInput& error) {
    return error.what();
  }
  return "";
}

inline void check_mentions(const std::string& message, const std::string& part) {
  INFO("\"", message, "\" should mention \"", part, "\"");
  CHECK(message.find(part) != std::string::npos);
}

inline std::string warnings_of(const ghostcell::Geometry& geometry) {
  std::string all;
  for (const std::string& warning : geometry.warnings) all += warning + "\n";
  return all;
}

}  // namespace samples
