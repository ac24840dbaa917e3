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
