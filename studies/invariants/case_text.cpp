// From a sketch and a symmetry to a case file.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numbers>

#include "ghostcell/solver/problem.hpp"
#include "studies/invariants/symmetry.hpp"

namespace ghostcell::invariants {
namespace {

constexpr Dimension of_acceleration{-1, 2, 0};
constexpr double sketch_steady_tolerance = 1e-6;

class SketchWriter {
 public:
  SketchWriter(const Sketch& sketch, const Symmetry& symmetry)
      : sketch_(sketch),
        symmetry_(symmetry),
        origin_(symmetry.origin + symmetry.vector(symmetry.shift, of_length)) {}

  std::string write() {
    write_flow();
    write_grid();
    for (int side = 0; side < sketch_.sides.size(); ++side) {
      const int image = symmetry_.side(side);
      const std::string key =
          fmt::format("boundary.{}_{}.", "xyz"[image / 2], image % 2 == 0 ? "min" : "max");
      put(key + "type", quoted(sketch_.sides[side].type));
      write_wall(key, sketch_.sides[side], origin_);
    }
    if (sketch_.scalar) write_scalar(*sketch_.scalar);
    write_time_and_output();
    put("les.model", quoted(sketch_.subgrid_model));
    if (sketch_.order != 2) put("method.order", sketch_.order);
    put("method.scheme", quoted(sketch_.scheme));
    for (const std::string& line : sketch_.choices) text_ += line + "\n";
    for (const SketchBody& body : sketch_.bodies) write_body(body);
    return text_;
  }

 private:
  void put(const std::string& key, const auto& value) {
    text_ += fmt::format("{} = {}\n", key, value);
  }
  static std::string quoted(const std::string& word) { return '"' + word + '"'; }
  static std::string list(const Vec<3>& vector, int count) {
    return fmt::format("[{}]", fmt::join(vector.begin(), vector.begin() + count, ", "));
  }
  std::string list(const Vec<3>& vector) const { return list(vector, sketch_.dimensions); }

  Vec<3> sizes(const Vec<3>& old) const {
    Vec<3> image = symmetry_.vector(old, of_length);
    for (double& size : image) size = std::abs(size);
    return image;
  }

  /// `origin` is where the pattern's own has gone.
  std::string formula(const Pattern& pattern, double factor, const Vec<3>& origin,
                      double added = 0) const {
    const auto scaled = [](const std::string& text, double offset, double unit) {
      const std::string moved = offset == 0 ? text : fmt::format("({} - ({}))", text, offset);
      return unit == 1 ? moved : fmt::format("({}/({}))", moved, unit);
    };
    std::string text;
    for (const char letter : pattern) {
      if (letter == 'T') {
        text += scaled("t", 0, symmetry_.unit(of_time));
      } else if (letter >= 'X' && letter <= 'Z') {
        const int axis = symmetry_.axis[letter - 'X'];
        text +=
            scaled({"xyz"[axis]}, origin[axis], symmetry_.sign[letter - 'X'] * symmetry_.length);
      } else {
        text += letter;
      }
    }
    if (factor != 1 && text != "0") text = fmt::format("{}*({})", factor, text);
    return quoted(added == 0 ? text : fmt::format("{} + {}", added, text));
  }

  void put_vector(const std::string& key, const Patterns& patterns, Dimension dimension,
                  const Vec<3>& origin) {
    if (patterns.empty()) return;
    std::vector<std::string> parts(patterns.size());
    for (int a = 0; a < patterns.size(); ++a) {
      parts[symmetry_.axis[a]] =
          formula(patterns[a], symmetry_.sign[a] * symmetry_.unit(dimension), origin);
    }
    put(key, fmt::format("[{}]", fmt::join(parts, ", ")));
  }

  void put_number(const std::string& key, const Pattern& pattern, Dimension dimension,
                  const Vec<3>& origin, double added = 0) {
    if (!pattern.empty()) put(key, formula(pattern, symmetry_.unit(dimension), origin, added));
  }

  void write_flow() {
    put("flow.reynolds", sketch_.reynolds);
    if (sketch_.disturbance) put("flow.disturbance", *sketch_.disturbance * symmetry_.disturbance);
    put_vector("flow.force", sketch_.force, of_acceleration, origin_);
    if (norm(sketch_.pressure_gradient) > 0) {
      put("flow.pressure_gradient",
          list(symmetry_.vector(sketch_.pressure_gradient, of_acceleration)));
    }
    put("reference.length", symmetry_.length);
    put("reference.velocity", symmetry_.speed);
    put_vector("initial.velocity", sketch_.initial_velocity, of_speed, origin_);
    put_number("initial.pressure", sketch_.initial_pressure, of_pressure, origin_,
               symmetry_.added_pressure);
  }

  void write_grid() {
    const Vec<3> corner = symmetry_.origin + symmetry_.vector(sketch_.extent, of_length);
    for (int a = 0; a < sketch_.dimensions; ++a) {
      const auto [low, high] = std::minmax(symmetry_.origin[a], corner[a]);
      put(fmt::format("domain.{}", "xyz"[a]), list({low, high, 0}, 2));
    }
    put("grid.spacing", list(sizes(sketch_.spacing)));
    put("grid.stretch", sketch_.stretch);
    if (const auto axis = sketch_.clustered_axis) {
      put(fmt::format("grid.cluster.{}", "xyz"[symmetry_.axis[*axis]]), 1.5);
    }
  }

  void write_wall(const std::string& prefix, const SketchWall& wall, const Vec<3>& origin) {
    put_vector(prefix + "velocity", wall.velocity, of_speed, origin);
    if (wall.gives_flux) {
      put_number(prefix + "scalar.flux", wall.scalar, {0, 1, 1}, origin);
    } else {
      put_number(prefix + "scalar.value", wall.scalar, of_scalar, origin, symmetry_.added_scalar);
    }
  }

  void write_scalar(const SketchScalar& scalar) {
    put("reference.scalar", symmetry_.scalar);
    put("scalar.prandtl", scalar.prandtl);
    put("scalar.gravity", list(symmetry_.vector(scalar.gravity, {-1, 2, -1})));
    put("scalar.background_gradient",
        list(symmetry_.vector(scalar.background_gradient, {-1, 0, 1})));
    put_number("scalar.source", scalar.source, {-1, 1, 1}, origin_);
    put_number("scalar.initial", scalar.initial, of_scalar, origin_, symmetry_.added_scalar);
  }

  void write_time_and_output() {
    const double unit = symmetry_.unit(of_time);
    put("time.end", unit * sketch_.end);
    if (sketch_.step) {
      put("time.step", unit * *sketch_.step * symmetry_.step_share);
    } else {
      put("time.courant", default_courant(sketch_.order) * symmetry_.step_share);
    }
    put("time.stop", quoted(sketch_.regime == Regime::steady ? "steady" : "end"));
    put("time.steady_tolerance", sketch_steady_tolerance);
    if (sketch_.average_from) put("output.average_from", unit * *sketch_.average_from);
    std::vector<std::string> probes;
    for (const Vec<3>& at : sketch_.probes) probes.push_back(list(symmetry_.point(at, sketch_)));
    put("output.probes", fmt::format("[{}]", fmt::join(probes, ", ")));
  }

  /// Angles are clockwise, in degrees.
  double angle(double old) const {
    constexpr double degree = std::numbers::pi / 180;
    const Vec<3> along = symmetry_.vector({std::cos(old * degree), -std::sin(old * degree), 0}, {});
    return std::atan2(-along[1], along[0]) / degree;
  }

  void write_body(const SketchBody& body) {
    const int axes = body.extruded ? 2 : 3;
    const Vec<3> centre = symmetry_.point(body.centre, sketch_);
    text_ += "\n[[body]]\n";
    put("shape", quoted(body.shape));
    put(body.shape == "naca" ? "position" : "center", list(centre, axes));
    if (body.shape == "naca") put("code", quoted("0030"));
    if (body.shape == "box" || body.shape == "ellipse") {
      put("size", list(body.angle == 0 ? sizes(body.size) : symmetry_.length * body.size, axes));
    } else {
      put(body.shape == "naca" ? "chord" : "diameter", symmetry_.length * body.size[0]);
    }
    if (body.angle != 0) put("angle", angle(body.angle));
    if (body.fluid_inside) put("fluid", quoted("inside"));
    write_wall("", body, centre);
    if (body.pivot) put("pivot", list(symmetry_.point(*body.pivot, sketch_), axes));
    if (body.motion) write_motion(*body.motion);
  }

  void write_motion(const SketchMotion& motion) {
    put_vector("motion.displacement", motion.displacement, of_length, {});
    put_number("motion.rotation", motion.rotation, {}, {});
    if (motion.free.empty()) return;
    put("motion.free", fmt::format("[\"{}\"]", fmt::join(motion.free, "\", \"")));
    put("motion.density", motion.density);
    put("motion.stiffness", motion.stiffness * symmetry_.unit({sketch_.dimensions - 2, 2, 0}));
    put("motion.gravity", list(symmetry_.vector(motion.gravity, of_acceleration)));
  }

  const Sketch& sketch_;
  const Symmetry& symmetry_;
  Vec<3> origin_;
  std::string text_;
};

}  // namespace

std::string case_text(const Sketch& sketch, const Symmetry& symmetry) {
  return SketchWriter(sketch, symmetry).write();
}

}  // namespace ghostcell::invariants
