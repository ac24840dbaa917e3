file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp kernels/*.cpp)
add_library(ghostcell_solver ${sources})
add_library(ghostcell::solver ALIAS ghostcell_solver)
ghostcell_target(ghostcell_solver)
target_compile_options(ghostcell_solver PRIVATE $<$<CONFIG:Release>:-O2> -fno-math-errno)
target_include_directories(ghostcell_solver
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(ghostcell_solver
  PUBLIC ghostcell::recon MPI::MPI_CXX
  PRIVATE TBB::tbb $<BUILD_INTERFACE:Eigen3::Eigen>)

# hypre is optional. It is linked by path, to keep it exportable.
find_path(HYPRE_INCLUDE_DIR HYPRE_parcsr_ls.h PATH_SUFFIXES hypre)
find_library(HYPRE_LIBRARY HYPRE)
if(HYPRE_INCLUDE_DIR AND HYPRE_LIBRARY)
  target_compile_definitions(ghostcell_solver PRIVATE GHOSTCELL_HAS_HYPRE)
  target_include_directories(ghostcell_solver SYSTEM PRIVATE ${HYPRE_INCLUDE_DIR})
  target_link_libraries(ghostcell_solver PRIVATE ${HYPRE_LIBRARY})
else()
  message(STATUS "hypre was not found: building without the hypre pressure solver")
endif()
