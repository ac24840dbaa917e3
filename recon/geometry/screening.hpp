// Assimp trusts its input: it reads past the end of a damaged file, takes a bad number for zero and
// opens the files that an OBJ file names. So it is given only the vertices and faces of a file that
// is known to be whole. Both functions throw BadInput with the place.
#pragma once

#include <string>
#include <string_view>

#include "ghostcell/recon/geometry.hpp"

namespace ghostcell::geometry {

std::string screened_obj(std::string_view text, Geometry& geometry);
std::string screened_ply(std::string bytes, Geometry& geometry);

}  // namespace ghostcell::geometry
