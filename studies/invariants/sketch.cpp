#include "studies/invariants/sketch.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

namespace ghostcell::invariants {
namespace {

constexpr double forcing_period = 2;

class SketchDrawer {
 public:
  explicit SketchDrawer(Dice& dice) : dice_(dice) {}

  Sketch draw() {
    sketch_.dimensions = dice_.chance(0.25) ? 3 : 2;
    const int regime = dice_.below(10);
    sketch_.regime = regime < 5   ? Regime::transient
                     : regime < 6 ? Regime::periodic
                                  : Regime::steady;
    draw_domain();
    for (int count = (dice_.below(6) + 2) / 3; count > 0; --count) draw_body();
    draw_grid();
    draw_drive();
    if (dice_.chance(0.55)) draw_scalar();
    draw_probes();
    draw_time();
    draw_method();
    return sketch_;
  }

 private:
  int dimensions() const { return sketch_.dimensions; }
  bool transient() const { return sketch_.regime == Regime::transient; }
  /// Four decimals keep a printed case readable, and still tie with no cell.
  double number(double low, double high) {
    return std::round(1e4 * dice_.between(low, high)) / 1e4;
  }

  Vec<3> vector(double size) {
    Vec<3> drawn;
    for (int a = 0; a < dimensions(); ++a) drawn[a] = number(-size, size);
    return drawn;
  }

  /// A wave that fits the periodic axes.
  Pattern wave(double size) {
    Pattern phase = fmt::format("{}", number(0, 6));
    for (int a = 0; a < dimensions(); ++a) {
      const double fitted = 2 * std::numbers::pi / sketch_.extent[a];
      phase +=
          fmt::format(" + {}*{}", sketch_.is_periodic(a) ? fitted : number(0.3, 1.5), "XYZ"[a]);
    }
    return fmt::format("{}*sin({})", number(size / 2, size), phase);
  }

  /// A factor that swings in time, where the regime allows one.
  Pattern pulse() {
    if (sketch_.regime == Regime::steady || (transient() && dice_.chance(0.6))) return "";
    return fmt::format("*(1 + {}*sin({}*pi*T))", number(0.2, 0.6), 2 / forcing_period);
  }

  Pattern profile(double mean, double size) {
    const Pattern shape = dice_.chance(0.5) ? wave(size) : "0";
    return fmt::format("({} + {}){}", mean, shape, pulse());
  }

  void draw_domain() {
    const int stream_axis = dice_.chance(0.45) ? dice_.below(dimensions()) : -1;
    const double spacing = dimensions() == 2 ? 0.15 : 0.25;
    const bool cubic = dice_.chance(0.5);
    for (int a = 0; a < dimensions(); ++a) {
      const int cells = dimensions() == 2 ? 18 + dice_.below(7) : 10 + dice_.below(3);
      sketch_.spacing[a] = cubic ? spacing : number(0.85 * spacing, 1.15 * spacing);
      sketch_.extent[a] = (a == stream_axis ? cells + cells / 2 : cells) * sketch_.spacing[a];
      const bool periodic = dice_.chance(0.4);
      const int inflow_end = dice_.below(2);
      for (int end = 0; end < 2; ++end) {
        const char* const closed = dice_.chance(0.65) ? "wall" : "slip";
        const char* const open = end == inflow_end ? "inflow" : "outflow";
        sketch_.sides.emplace_back().type = a == stream_axis ? open
                                            : periodic       ? "periodic"
                                                             : closed;
      }
    }
  }

  /// Anywhere, on a node, or against or across a side.
  void place(SketchBody& body) {
    for (int a = 0; a < dimensions(); ++a) {
      const double extent = sketch_.extent[a];
      body.centre[a] =
          sketch_.is_periodic(a) ? number(0, extent) : number(0.35 * extent, 0.65 * extent);
    }
    if (dice_.chance(0.2)) {
      for (int a = 0; a < dimensions(); ++a) {
        body.centre[a] = std::floor(body.centre[a] / sketch_.spacing[a]) * sketch_.spacing[a];
      }
    }
    const int side = dice_.below(body.extruded ? 4 : 6);
    if (sketch_.is_periodic(side / 2) || !dice_.chance(0.35)) return;
    const bool upright = body.shape == "box" && body.angle == 0;
    // Any other shape would overhang the inflow, and squeeze a jet that the grid cannot hold.
    if (sketch_.sides[side].type == "inflow" && !upright) return;
    const bool flush = upright && dice_.chance(0.5);
    const double inset = flush ? body.size[side / 2] / 2 : number(0.05, 0.35);
    body.centre[side / 2] = side % 2 == 0 ? inset : sketch_.extent[side / 2] - inset;
  }

  void draw_body() {
    SketchBody body;
    body.extruded = dimensions() == 2 || dice_.chance(0.35);
    const int kind = dice_.below(dimensions() == 2 ? 7 : 6);
    body.shape = kind == 6 ? "naca" : kind >= 3 ? "box" : body.extruded ? "circle" : "sphere";
    for (double& size : body.size) size = number(0.8, 1.2);
    if (kind >= 5) body.angle = number(-180, 180);
    place(body);
    if (kind < 3 && sketch_.bodies.empty() && !sketch_.has_side("inflow") && dice_.chance(0.25)) {
      body.fluid_inside = true;
      body.centre = sketch_.extent / 2 + vector(0.05);
      body.size[0] = 0.82 * *std::min_element(sketch_.extent.begin(),
                                              sketch_.extent.begin() + (body.extruded ? 2 : 3));
    }
    if (kind < 3 && dice_.chance(0.35)) {
      const Pattern rate = fmt::format("{}{}", number(-1, 1), pulse());
      body.velocity = {"-Y*" + rate, "X*" + rate, "0"};
      body.velocity.resize(dimensions());
    }
    // A second body could leave a stream only a gap of a cell or two.
    if (!sketch_.bodies.empty() && sketch_.has_side("inflow")) body.size *= 0.7;
    sketch_.bodies.push_back(body);
  }

  void draw_grid() {
    if (dice_.chance(0.3)) sketch_.stretch = number(1.05, 1.2);
    const int axis = dice_.below(dimensions());
    if (!sketch_.is_periodic(axis) && dice_.chance(0.15)) sketch_.clustered_axis = axis;
  }

  void draw_drive() {
    sketch_.reynolds = transient() ? number(2, 40) : number(1, 8);
    if (!transient() && sketch_.bodies.empty() && !sketch_.has_side("wall")) draw_body();
    for (int number_of_side = 0; number_of_side < 2 * dimensions(); ++number_of_side) {
      SketchSide& side = sketch_.sides[number_of_side];
      const bool inflow = side.type == "inflow";
      if (!inflow && !(side.type == "wall" && dice_.chance(0.35))) continue;
      const bool oblique = !inflow || dice_.chance(0.25);
      for (int a = 0; a < dimensions(); ++a) {
        if (a == number_of_side / 2) {
          side.velocity.push_back(inflow ? profile(1 - 2 * (number_of_side % 2), 0.3) : "0");
        } else {
          side.velocity.push_back(oblique ? profile(number(-0.5, 0.5), 0.2) : "0");
        }
      }
    }
    if (!sketch_.has_side("inflow") || dice_.chance(0.25)) {
      for (int a = 0; a < dimensions(); ++a) {
        sketch_.force.push_back(
            fmt::format("({} + {}){}", number(-0.1, 0.1), wave(transient() ? 0.6 : 0.3), pulse()));
      }
    }
    for (int a = 0; a < dimensions(); ++a) {
      if (sketch_.is_periodic(a) && dice_.chance(0.4))
        sketch_.pressure_gradient[a] = number(-0.2, 0.2);
    }
    if (dice_.chance(0.4)) {
      for (int a = 0; a < dimensions(); ++a) sketch_.initial_velocity.push_back(wave(0.5));
    }
    if (dice_.chance(0.5)) sketch_.disturbance = transient() && dice_.chance(0.5) ? 0.5 : 0;
  }

  void draw_scalar_wall(SketchWall& wall, bool gives_value) {
    wall.gives_flux = !gives_value;
    if (gives_value) {
      wall.scalar = profile(number(0, 1), 0.3);
    } else if (dice_.chance(0.4)) {
      wall.scalar = profile(number(-0.1, 0.1), 0.05);
    }
  }

  void draw_scalar() {
    SketchScalar& scalar = sketch_.scalar.emplace();
    scalar.prandtl = number(0.5, 2);
    scalar.initial = "0.5 + " + wave(0.3);
    if (dice_.chance(0.3)) scalar.source = profile(number(-0.1, 0.1), 0.1);
    if (dice_.chance(0.4)) scalar.gravity = vector(0.3);
    if (dice_.chance(0.3)) scalar.background_gradient = number(0, 0.5) * scalar.gravity;
    for (SketchSide& side : sketch_.sides) {
      if (side.type == "periodic" || side.type == "outflow") continue;
      draw_scalar_wall(side, side.type == "inflow" || dice_.chance(0.4));
    }
    for (SketchBody& body : sketch_.bodies) {
      // Without a given value somewhere, the scalar has no lasting state.
      const bool anchors = !transient() && &body == &sketch_.bodies.front();
      draw_scalar_wall(body, anchors || dice_.chance(0.5));
    }
    for (SketchSide& side : sketch_.sides) {
      if (!transient() && sketch_.bodies.empty() && side.type == "wall")
        draw_scalar_wall(side, true);
    }
  }

  bool surely_in_fluid(const Vec<3>& point) const {
    return std::all_of(sketch_.bodies.begin(), sketch_.bodies.end(), [&](const SketchBody& body) {
      Vec<3> apart;
      for (int a = 0; a < (body.extruded ? 2 : 3); ++a) {
        apart[a] = point[a] - body.centre[a];
        if (sketch_.is_periodic(a)) apart[a] = std::remainder(apart[a], sketch_.extent[a]);
      }
      if (body.fluid_inside) return norm(apart) < body.size[0] / 2;
      const double reach = body.shape == "naca"  ? body.size[0]
                           : body.shape == "box" ? norm(body.size) / 2
                                                 : body.size[0] / 2;
      return norm(apart) > reach;
    });
  }

  void draw_probes() {
    for (int attempt = 0; attempt < 4; ++attempt) {
      Vec<3> point;
      for (int a = 0; a < dimensions(); ++a) point[a] = number(0.01, sketch_.extent[a] - 0.01);
      if (surely_in_fluid(point)) sketch_.probes.push_back(point);
    }
  }

  void draw_time() {
    sketch_.end = transient()                        ? number(1, 4)
                  : sketch_.regime == Regime::steady ? 1000
                                                     : 14 * forcing_period;
    if (sketch_.regime == Regime::steady) return;
    if (transient() && dice_.chance(0.4)) sketch_.step = number(0.01, 0.025);
    if (dice_.chance(0.5)) sketch_.average_from = number(0.3, 0.6) * sketch_.end;
  }

  void draw_method() {
    const auto sometimes = [&](double share, const char* line) {
      if (dice_.chance(share)) sketch_.choices.emplace_back(line);
    };
    const double scheme = dice_.between(0, 1);
    sketch_.scheme = scheme < 0.12 ? "cgc_es" : scheme < 0.3 ? "hgc_quadratic" : "hgc";
    const double flux = dice_.between(0, 1);
    if (flux < 0.36) {
      sketch_.choices.emplace_back(flux < 0.12 ? "method.wall_flux = \"closed\""
                                               : "method.wall_flux = \"interpolated\"");
    }
    sometimes(0.08, "method.layers = 2");
    sometimes(0.08, "pressure = { solver = \"krylov\", tolerance = 1e-12 }");
    if (transient() && dice_.chance(0.15)) {
      sketch_.subgrid_model = dice_.chance(0.5) ? "dynamic" : "smagorinsky";
    }
  }

  Dice& dice_;
  Sketch sketch_;
};

}  // namespace

bool Sketch::has_side(const std::string& type) const {
  return std::any_of(sides.begin(), sides.end(),
                     [&](const SketchSide& side) { return side.type == type; });
}

Sketch draw_sketch(Dice& dice) { return SketchDrawer(dice).draw(); }

}  // namespace ghostcell::invariants
