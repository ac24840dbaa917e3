// How many cells lie across the boundary layers that a case should have.
#include <fmt/format.h>

#include <algorithm>

#include "ghostcell/recon/scheme.hpp"
#include "studies/case/formula.hpp"
#include "studies/case/sections.hpp"

namespace ghostcell {
namespace {

/// A laminar layer is this many times L / sqrt(Re) thick: 1.2 at the nose of a cylinder, and 5 at
/// the end of a flat plate.
constexpr double layer_thickness_factor = 3;

/// With fewer than three, h sqrt(Re) / L exceeds 1, and the velocity at a wall starts to oscillate.
/// A scheme may ask for more.
double least_cells_across_layer(const Case& setup) {
  const double coarsest = wall_scheme(setup.method.scheme).claims.coarsest_boundary_layer;
  return layer_thickness_factor / (coarsest > 0 ? std::min(coarsest, 1.0) : 1);
}

struct LayerWall {
  std::string name;
  std::optional<int> body;
  Bounds<3> bounds;
  const Formulas& velocity;
  const CaseScalarCondition& scalar;
  std::vector<Vec<3>> points{};
  double cell = 0;  ///< the mean width of the cells at it, across it
};

/// Along an axis that the wall fills and that is periodic, a layer has no start and no thickness of
/// its own: that of a channel fills it.
double run_length(const Case& setup, const Bounds<3>& bounds, int a) {
  const Axis& axis = setup.axes[a];
  const double whole = bounds.high[a] - bounds.low[a];
  if (axis.periodic()) return whole < axis.length() ? whole : 0;
  return std::min(bounds.high[a], axis.high()) - std::max(bounds.low[a], axis.low());
}

double fastest_slide(const Case& setup, const LayerWall& wall) {
  double fastest = 0;
  for (const std::string& text : wall.velocity) {
    const Formula component(text, setup.dimensions);
    for (const double time : sample_times(setup)) {
      for (const Vec<3>& x : wall.points) fastest = std::max(fastest, std::abs(component(x, time)));
    }
  }
  return fastest;
}

/// The highest at which a wall swings: on its path, by sliding, or on a spring in still fluid.
double angular_frequency(const Case& setup, const LayerWall& wall) {
  constexpr std::size_t most_points = 4;
  double highest = 0;
  for (const std::string& text : wall.velocity) {
    const Formula component(text, setup.dimensions);
    for (std::size_t k = 0; !component.steady() && k < wall.points.size();
         k += wall.points.size() / most_points + 1) {
      const auto speed = [&](double time) { return Vec<3>{component(wall.points[k], time), 0, 0}; };
      highest = std::max(highest, rms_frequency(speed, setup.time.end));
    }
  }
  const auto& motion = wall.body ? setup.bodies[*wall.body].motion : std::nullopt;
  if (!motion) return highest;
  double volume = 1;  // of its box, which is about the added mass
  for (int a = 0; a < setup.dimensions; ++a)
    volume *= std::min(wall.bounds.high[a] - wall.bounds.low[a], setup.axes[a].length());
  const double mass = volume + (motion->density ? *motion->density * volume : motion->mass);
  for (int a = 0; a < setup.dimensions && !setup.stream; ++a)
    highest = std::max(highest, std::sqrt(motion->stiffness[a] / mass));
  return std::max(highest, motion->angular_frequency);
}

/// Of a wall that exchanges the scalar with the fluid; a value that varies along it may only match
/// a stratification.
bool exchanges_scalar(const Case& setup, const CaseScalarCondition& scalar, bool uniformly) {
  if (!setup.scalar) return false;
  if (scalar.condition == Condition::neumann) return scalar.formula != "0";
  return !uniformly || Formula(scalar.formula, setup.dimensions).uniform();
}

/// The thinnest of those that the stream, a moving wall and buoyancy would make, and Stokes' layer
/// on one that swings; infinite if none.
double layer_thickness(const Case& setup, const LayerWall& wall) {
  double thickness = INFINITY;
  const auto include = [&](double speed, double length) {
    if (speed <= 0 || length <= 0) return;
    thickness =
        std::min(thickness, layer_thickness_factor * std::sqrt(setup.viscosity * length / speed));
  };
  double longest = 0;
  bool endless = false;
  for (int a = 0; a < setup.dimensions; ++a) {
    const double length = run_length(setup, wall.bounds, a);
    const bool spans = length == 0 && wall.bounds.high[a] > wall.bounds.low[a];
    const bool extruded = std::isinf(wall.bounds.high[a]);
    if (!extruded) longest = std::max(longest, length);
    endless = endless || (spans && !wall.velocity.empty() && wall.velocity[a] != "0");
    if (!setup.scalar || !exchanges_scalar(setup, wall.scalar, true)) continue;
    const double gravity =
        std::abs(setup.scalar->gravity[a]) / std::max(1.0, setup.scalar->prandtl);
    include(std::sqrt(gravity * setup.reference.scalar * length), length);
  }
  const double along = run_length(setup, wall.bounds, setup.stream.axis());
  if (along > 0) include(setup.stream.speed, wall.body ? longest : along);
  if (!endless) include(fastest_slide(setup, wall), longest);
  if (const auto& motion = wall.body ? setup.bodies[*wall.body].motion : std::nullopt) {
    const double fall = std::abs(motion->density.value_or(1) - 1) * norm(motion->gravity) * longest;
    include(std::max(motion->peak_speed, std::sqrt(fall)), longest);
  }
  const double frequency = angular_frequency(setup, wall);
  return frequency > 0 ? std::min(thickness, std::sqrt(2 * setup.viscosity / frequency))
                       : thickness;
}

void add_layers(const Case& setup, const LayerWall& wall, std::vector<BoundaryLayer>& layers) {
  const double thickness = layer_thickness(setup, wall);
  if (std::isinf(thickness) || wall.cell == 0) return;
  const auto add = [&](bool of_scalar, double across) {
    const double needed = across / least_cells_across_layer(setup);
    layers.push_back({wall.name, wall.body, of_scalar, across / wall.cell, needed,
                      wall.cell < (1 + 1e-6) * needed});
  };
  add(false, thickness);
  if (!exchanges_scalar(setup, wall.scalar, false)) return;
  const double prandtl = setup.scalar->prandtl;
  add(true, thickness / (prandtl > 1 ? std::cbrt(prandtl) : std::sqrt(prandtl)));
}

const BoundaryLayer* thinnest_layer(const std::vector<BoundaryLayer>& layers, bool of_scalar) {
  const BoundaryLayer* thinnest = nullptr;
  for (const BoundaryLayer& layer : layers) {
    if (layer.of_scalar == of_scalar && (!thinnest || layer.cells < thinnest->cells))
      thinnest = &layer;
  }
  return thinnest;
}

/// To two digits, and never up.
double rounded_down(double value) {
  const double unit = std::pow(10, std::floor(std::log10(value)) - 1);
  return unit * std::floor(value / unit + 1e-9);
}

}  // namespace

template <int Dim>
std::vector<BoundaryLayer> boundary_layers(const Case& setup, const Walls<Dim>& walls) {
  constexpr std::size_t most_points = 64;
  std::vector<BoundaryLayer> layers;
  if (setup.exact) return layers;  // its walls move with the flow
  std::vector<std::vector<const WallFace<Dim>*>> faces_of(setup.bodies.size());
  for (const WallFace<Dim>& face : walls.faces) faces_of[face.body].push_back(&face);
  for (int number = 0; number < setup.bodies.size(); ++number) {
    const CaseBody& body = setup.bodies[number];
    LayerWall wall{body.name, number, body.bounds, body.velocity, body.scalar};
    const std::vector<const WallFace<Dim>*>& faces = faces_of[number];
    for (std::size_t f = 0; f < faces.size(); ++f) {
      const WallFace<Dim>& face = *faces[f];
      wall.cell +=
          walls.grid[face.axis].width(face.cell[face.axis]) / static_cast<double>(faces.size());
      if (f % (faces.size() / most_points + 1) == 0)
        wall.points.push_back(padded(walls.on_body(face.point, number)));
    }
    add_layers(setup, wall, layers);
  }
  for (int number = 0; number < 2 * Dim; ++number) {
    const CaseSide& side = setup.sides[number];
    const auto wetted = [number](const Region<Dim>& region) { return region.touches[number]; };
    if (side.type != SideType::wall ||
        std::none_of(walls.regions.begin(), walls.regions.end(), wetted)) {
      continue;
    }
    const Axis& axis = setup.axes[number / 2];
    LayerWall wall{side_name(number),
                   {},
                   domain_of(setup),
                   side.velocity,
                   side.scalar,
                   sample_points(domain_of(setup), Dim, number),
                   axis.width(number % 2 == 0 ? 0 : axis.cells() - 1)};
    wall.bounds.high[number / 2] = wall.bounds.low[number / 2];
    add_layers(setup, wall, layers);
  }
  for (BoundaryLayer& layer : layers) layer.spacing_needed = rounded_down(layer.spacing_needed);
  return layers;
}

std::string boundary_layer_text(const std::vector<BoundaryLayer>& layers) {
  const BoundaryLayer* velocity = thinnest_layer(layers, false);
  if (velocity == nullptr) return "";
  std::string text =
      fmt::format("about {:.1f} cells lie across the thinnest boundary layer", velocity->cells);
  if (const BoundaryLayer* scalar = thinnest_layer(layers, true))
    text += fmt::format(", and {:.1f} across the scalar's", scalar->cells);
  return text;
}

void warn_of_layers(const std::vector<BoundaryLayer>& layers, std::vector<std::string>& warnings) {
  for (const bool of_scalar : {false, true}) {
    const BoundaryLayer* layer = thinnest_layer(layers, of_scalar);
    if (layer == nullptr || layer->resolved) continue;
    warnings.push_back(fmt::format(
        "the {}'s boundary layer on {} is not resolved: only {:.2f} cells lie across it. A spacing "
        "of {:.2g} at the wall would do",
        of_scalar ? "scalar" : "velocity", layer->wall, layer->cells, layer->spacing_needed));
  }
}

template std::vector<BoundaryLayer> boundary_layers(const Case&, const Walls<2>&);
template std::vector<BoundaryLayer> boundary_layers(const Case&, const Walls<3>&);

}  // namespace ghostcell
