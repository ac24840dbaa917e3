// OBJ and PLY files, through Assimp. Only their vertices and faces count.
#ifdef GHOSTCELL_WITH_ASSIMP
#include <assimp/scene.h>

#include <assimp/Importer.hpp>
#endif

#include <numeric>
#include <span>

#include "recon/geometry/readers.hpp"
#include "recon/geometry/screening.hpp"
#include "recon/geometry/triangulation.hpp"
#include "recon/geometry/words.hpp"

namespace ghostcell::geometry {
namespace {

#ifdef GHOSTCELL_WITH_ASSIMP

/// A face without area becomes a fan, which still joins its neighbours.
void add_face(const std::vector<Vec<3>>& corners, std::vector<shapes::Triangle>& triangles,
              const Geometry& geometry) {
  Ring ring(corners.size());
  std::iota(ring.begin(), ring.end(), 0);
  const auto cover = ring.size() > 3 ? triangulate(ring, {}, corners) : std::nullopt;
  if (cover) {
    for (const auto& [a, b, c] : *cover) triangles.push_back({corners[a], corners[b], corners[c]});
    return;
  }
  const double size = shapes::diagonal(shapes::bounds_of(corners));
  for (std::size_t i = 2; i < corners.size(); ++i) {
    triangles.push_back({corners[0], corners[i - 1], corners[i]});
    if (ring.size() > 3 && shapes::is_wider(triangles.back(), 1e-5 * size)) {
      throw BadInput(fmt::format("{}: the face at {} crosses itself; export triangles",
                                 geometry.name, place_text(corners[0])));
    }
  }
}

std::vector<shapes::Triangle> imported(const std::string& screened, const char* extension,
                                       Geometry& geometry) {
  Assimp::Importer importer;
  const aiScene* scene =
      importer.ReadFileFromMemory(screened.data(), screened.size(), 0, extension);
  if (scene == nullptr) {
    throw BadInput(fmt::format("{}: it cannot be read as {}: {}; export it again, or as STL",
                               geometry.name, geometry.format, excerpt(importer.GetErrorString())));
  }
  std::vector<shapes::Triangle> triangles;
  std::vector<Vec<3>> corners;
  Bounds<3> box = shapes::empty_bounds<3>();
  for (const aiMesh* mesh : std::span(scene->mMeshes, scene->mNumMeshes)) {
    for (const aiFace& face : std::span(mesh->mFaces, mesh->mNumFaces)) {
      corners.clear();
      for (const unsigned number : std::span(face.mIndices, face.mNumIndices)) {
        const aiVector3D& vertex = mesh->mVertices[number];
        corners.emplace_back(vertex.x, vertex.y, vertex.z);
        shapes::enclose(box, corners.back());
      }
      corners.erase(std::unique(corners.begin(), corners.end()), corners.end());
      if (corners.front() == corners.back()) corners.pop_back();
      add_face(corners, triangles, geometry);
      if (triangles.size() <= most_triangles) continue;
      throw BadInput(fmt::format("{}: over the limit of {} triangles; export a coarser mesh",
                                 geometry.name, most_triangles));
    }
  }
  const double rounding = std::numeric_limits<ai_real>::epsilon() * norm(box.low + box.high) / 2;
  if (rounding > 1e-4 * shapes::diagonal(box)) {
    geometry.warnings.push_back(fmt::format(
        "it lies so far from its origin that single precision moves its vertices by up to {:.2g}; "
        "move it there, or export it as ASCII STL",
        rounding));
  }
  return triangles;
}

#else

std::vector<shapes::Triangle> imported(const std::string&, const char*, Geometry& geometry) {
  throw BadInput(fmt::format("{}: this build has no Assimp, which reads {}; export it as STL",
                             geometry.name, geometry.format));
}

#endif

}  // namespace

std::vector<shapes::Triangle> read_obj(std::string_view text, Geometry& geometry) {
  return imported(screened_obj(text, geometry), "obj", geometry);
}

std::vector<shapes::Triangle> read_ply(std::string bytes, Geometry& geometry) {
  return imported(screened_ply(std::move(bytes), geometry), "ply", geometry);
}

}  // namespace ghostcell::geometry
