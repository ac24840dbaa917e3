file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
add_library(ghostcell_recon ${sources})
add_library(ghostcell::recon ALIAS ghostcell_recon)
ghostcell_target(ghostcell_recon)
target_compile_options(ghostcell_recon PRIVATE $<$<CONFIG:Release>:-O2>)
target_compile_features(ghostcell_recon PUBLIC cxx_std_20)
target_include_directories(ghostcell_recon
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(ghostcell_recon
  PRIVATE $<BUILD_INTERFACE:Eigen3::Eigen> $<BUILD_INTERFACE:Boost::headers>)
# Boost's disjoint sets do not compile after its graph headers, which hide the get() they need.
set_source_files_properties(src/regions.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
