file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
add_library(ghostcell_verify STATIC ${sources})
add_library(ghostcell::verify ALIAS ghostcell_verify)
ghostcell_light_target(ghostcell_verify)
target_link_libraries(ghostcell_verify
  PUBLIC ghostcell::solver
  PRIVATE TBB::tbb Eigen3::Eigen fmt::fmt)
