# The readers are part of the recon layer, and share the polygons and triangles of its shapes.
# They are a target of their own so that ghostcell::recon links to nothing.
find_package(Iconv REQUIRED)
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(ghostcell_geometry ${sources})
add_library(ghostcell::geometry ALIAS ghostcell_geometry)
ghostcell_light_target(ghostcell_geometry)
target_include_directories(ghostcell_geometry
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(ghostcell_geometry
  PUBLIC ghostcell::recon
  PRIVATE fmt::fmt $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>
    $<BUILD_INTERFACE:Boost::headers>)
if(NOT Iconv_IS_BUILT_IN)
  target_include_directories(ghostcell_geometry SYSTEM PRIVATE ${Iconv_INCLUDE_DIRS})
  target_link_libraries(ghostcell_geometry PRIVATE ${Iconv_LIBRARIES})
endif()

# By its path, because Assimp's own CMake package needs those of all that it was built with.
find_library(ASSIMP_LIBRARY assimp)
find_path(ASSIMP_INCLUDE_DIR assimp/Importer.hpp)
if(ASSIMP_LIBRARY AND ASSIMP_INCLUDE_DIR)
  target_compile_definitions(ghostcell_geometry PRIVATE GHOSTCELL_WITH_ASSIMP)
  target_include_directories(ghostcell_geometry SYSTEM PRIVATE ${ASSIMP_INCLUDE_DIR})
  target_link_libraries(ghostcell_geometry PRIVATE ${ASSIMP_LIBRARY})
elseif(GHOSTCELL_PROGRAM)
  message(FATAL_ERROR "ghostcell needs Assimp for OBJ and PLY files (Debian: libassimp-dev)")
endif()
