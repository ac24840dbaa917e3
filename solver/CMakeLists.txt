file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp kernels/*.cpp)
add_library(ghostcell_solver ${sources})
add_library(ghostcell::solver ALIAS ghostcell_solver)
ghostcell_target(ghostcell_solver)
target_compile_options(ghostcell_solver PRIVATE $<$<CONFIG:Release>:-O2>)
target_include_directories(ghostcell_solver
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(ghostcell_solver
  PUBLIC ghostcell::recon MPI::MPI_CXX
  PRIVATE TBB::tbb $<BUILD_INTERFACE:Eigen3::Eigen>)
