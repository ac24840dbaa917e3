#include <fmt/format.h>

#include <algorithm>
#include <boost/crc.hpp>

#include "ghostcell/recon/geometry.hpp"
#include "studies/case/sections.hpp"

namespace ghostcell {
namespace {

std::vector<CaseBody> read_circle(KeyReader& keys, CaseBody body, const Case& setup) {
  body.pivot = read_section_point(keys, body.key + ".center", setup.dimensions);
  body.section = make_ball(leading<2>(body.pivot), keys.number(body.key + ".diameter"));
  return {body};
}

std::vector<CaseBody> read_sphere(KeyReader& keys, CaseBody body, const Case& setup) {
  if (setup.dimensions == 2) {
    keys.fail(body.key + ".shape", "= \"sphere\" needs a 3D case: add domain.z, or use \"circle\"");
  }
  body.pivot = keys.vector(body.key + ".center", 3);
  body.solid = make_ball(body.pivot, keys.number(body.key + ".diameter"));
  return {body};
}

/// A box or an ellipse.
template <auto MakeSection, auto MakeSolid>
std::vector<CaseBody> read_sized(KeyReader& keys, CaseBody body, const Case& setup) {
  const std::string size_key = body.key + ".size";
  body.angle = keys.number(body.key + ".angle");
  if (setup.dimensions == 2 || keys.list_length(size_key) == 2) {
    body.pivot = read_section_point(keys, body.key + ".center", setup.dimensions);
    body.section =
        MakeSection(leading<2>(body.pivot), leading<2>(keys.per_axis(size_key, 2)), body.angle);
  } else {
    body.pivot = keys.vector(body.key + ".center", 3);
    body.solid = MakeSolid(body.pivot, keys.per_axis(size_key, 3), body.angle);
  }
  return {body};
}

std::vector<CaseBody> read_naca(KeyReader& keys, CaseBody body, const Case& setup) {
  const std::string code = keys.text(body.key + ".code");
  const double chord = keys.number(body.key + ".chord");
  body.angle = keys.number(body.key + ".angle");
  body.pivot = read_section_point(keys, body.key + ".position", setup.dimensions);
  try {
    body.section = make_naca(code, {chord, body.angle, leading<2>(body.pivot)});
  } catch (const BadInput& error) {
    keys.fail(body.key + ".code", fmt::format("cannot be used: {}", error.what()));
  }
  return {body};
}

Geometry read_body_file(KeyReader& keys, const std::string& body_key) {
  const std::filesystem::path path = keys.path(body_key + ".path");
  Geometry geometry = read_geometry(path);
  for (const std::string& warning : geometry.warnings) keys.note(warning);
  record_checksum(keys, path, body_key + ".checksum");
  return geometry;
}

std::vector<CaseBody> read_file_bodies(KeyReader& keys, CaseBody body, const Case& setup) {
  const Geometry geometry = read_body_file(keys, body.key);
  const std::string scale_key = body.key + ".scale";
  if (geometry.percent_of_chord && !keys.has(scale_key) && setup.reference.length < 10) {
    keys.assume(scale_key, CaseValue::of(0.01));
    keys.note(
        fmt::format("{} is in per cent of the chord: taking {} = 0.01", geometry.name, scale_key));
  }
  const double scale = keys.number(scale_key);
  body.angle = keys.number(body.key + ".angle");
  std::optional<int> element;
  if (keys.has(body.key + ".element")) element = keys.whole_number(body.key + ".element");

  std::vector<CaseBody> bodies;
  if (geometry.is_mesh() && setup.dimensions == 3) {
    body.pivot = keys.vector(body.key + ".position", 3);
    for (auto& shape : geometry_shapes<3>(geometry, {scale, body.angle, body.pivot}, element)) {
      bodies.emplace_back(body).solid = std::move(shape);
    }
    return bodies;
  }
  if (geometry.is_mesh()) keys.fail(body.key + ".path", "holds a 3D solid: add domain.z");
  body.pivot = read_section_point(keys, body.key + ".position", setup.dimensions);
  const Placement<2> placement{scale, body.angle, leading<2>(body.pivot)};
  for (auto& shape : geometry_shapes<2>(geometry, placement, element)) {
    bodies.emplace_back(body).section = std::move(shape);
  }
  return bodies;
}

struct ShapeReader {
  const char* name;
  std::vector<CaseBody> (*read)(KeyReader&, CaseBody, const Case&);
};

constexpr ShapeReader shape_readers[] = {{"circle", read_circle},
                                         {"sphere", read_sphere},
                                         {"box", read_sized<make_box<2>, make_box<3>>},
                                         {"ellipse", read_sized<make_ellipse<2>, make_ellipse<3>>},
                                         {"naca", read_naca},
                                         {"formula", read_formula_shape},
                                         {"file", read_file_bodies}};

std::vector<CaseBody> read_body(KeyReader& keys, const std::string& key, const Case& setup) {
  std::vector<std::string> shapes;
  for (const ShapeReader& reader : shape_readers) shapes.emplace_back(reader.name);
  const ShapeReader& reader = shape_readers[keys.choice(key + ".shape", shapes)];
  CaseBody body;
  body.key = key;
  body.shape = reader.name;
  keys.assume(key + ".name", CaseValue::of(key));
  body.name = keys.text(key + ".name");
  body.fluid_inside = keys.choice(key + ".fluid", {"outside", "inside"}) == 1;
  body.velocity = keys.formulas(key + ".velocity", setup.dimensions);
  body.scalar = read_scalar_condition(keys, setup, key, Condition::neumann);
  std::vector<CaseBody> elements = reader.read(keys, body, setup);
  for (CaseBody& element : elements) {
    if (element.section && setup.dimensions == 3) element.solid = make_extrusion(element.section);
    element.bounds = element.solid ? element.solid->bounds()
                                   : Bounds<3>{padded(element.section->bounds().low),
                                               padded(element.section->bounds().high)};
  }
  read_motion(keys, setup, elements);
  keys.refuse_unread(key, fmt::format("to shape = \"{}\"", body.shape));
  if (elements.size() > 1 && body.fluid_inside) {
    keys.fail(key + ".fluid", "= \"inside\" needs one closed shape: choose it with `element`");
  }
  for (std::size_t i = 0; elements.size() > 1 && i < elements.size(); ++i) {
    elements[i].name += fmt::format(" element {}", i + 1);
  }
  return elements;
}

}  // namespace

void record_checksum(KeyReader& keys, const std::filesystem::path& file, const std::string& key) {
  const std::string bytes = read_bytes(file, std::filesystem::file_size(file));
  boost::crc_32_type crc;
  crc.process_bytes(bytes.data(), bytes.size());
  const std::string checksum = fmt::format("crc32:{:08x}", crc.checksum());
  if (keys.has(key) && keys.text(key) != checksum) {
    keys.note(fmt::format("{} has changed since {} was written", file.string(), key));
  }
  keys.resolve(key, CaseValue::of(checksum));
}

Vec<3> read_section_point(KeyReader& keys, const std::string& key, int dimensions) {
  const bool with_z = dimensions == 3 && keys.list_length(key) == 3;
  return keys.vector(key, with_z ? 3 : 2);
}

void read_bodies(KeyReader& keys, Case& setup) {
  int count = 0;
  for (; keys.has(fmt::format("body.{}", count)); ++count) {
    for (CaseBody& body : read_body(keys, fmt::format("body.{}", count), setup)) {
      setup.bodies.push_back(std::move(body));
    }
  }
  keys.refuse_unread("body",
                     fmt::format("to this case: bodies count from 0, and it has {}", count));
}

CaseScalarCondition read_scalar_condition(KeyReader& keys, const Case& setup,
                                          const std::string& owner, Condition usual) {
  const std::string value = owner + ".scalar.value";
  const std::string flux = owner + ".scalar.flux";
  if (!setup.scalar) {
    keys.refuse_unread(owner + ".scalar", "without a scalar: add a [scalar] section");
    return {};
  }
  if (!keys.has(value) && !keys.has(flux)) {
    keys.assume(usual == Condition::dirichlet ? value : flux, CaseValue::of(0));
  }
  if (keys.gives_instead(value, flux))
    return {Condition::neumann, keys.formula(flux, setup.dimensions)};
  return {Condition::dirichlet, keys.formula(value, setup.dimensions)};
}

Bounds<3> bounds_of_bodies(const Case& setup) {
  Bounds<3> all = setup.bodies.front().room;
  for (const CaseBody& body : setup.bodies) all = joined(all, body.room);
  return all;
}

WallPoint<3> nearest_on_body(const CaseBody& body, const Vec<3>& x) {
  if (body.solid) return body.solid->nearest(x);
  const WallPoint<2> wall = body.section->nearest(leading<2>(x));
  return {padded(wall.point), padded(wall.normal), wall.distance};
}

}  // namespace ghostcell
