// A libFuzzer target: any bytes must be refused by BadInput, or give shapes that answer sensibly.
#include <cstdint>
#include <cstdlib>

#include "ghostcell/recon/geometry.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace ghostcell;
  Geometry geometry;
  try {
    geometry = parse_geometry(std::string(data, data + size), "input");
  } catch (const BadInput&) {
    return 0;
  }
  if (!geometry.fault.empty()) return 0;
  const ShapePtr<3> shape = geometry_shapes<3>(geometry, {}, 1).at(0);
  Bounds<3> box = shape->bounds();
  if (!geometry.is_mesh()) box.low[2] = box.high[2] = 0;
  const WallPoint<3> within = shape->nearest((box.low + box.high) / 2);
  if (!(std::abs(norm(within.normal) - 1) < 1e-9) || !std::isfinite(within.distance)) std::abort();
  if (shape->contains(2 * box.high - box.low)) std::abort();
  return 0;
}
