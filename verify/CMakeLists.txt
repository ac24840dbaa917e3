file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)

# Each src/solutions/NAME.cpp defines add_NAME(Catalogue&), so a new file is all that it takes.
file(GLOB solutions CONFIGURE_DEPENDS src/solutions/*.cpp)
foreach(solution IN LISTS solutions)
  cmake_path(GET solution STEM name)
  string(APPEND declarations "void add_${name}(Catalogue& catalogue);\n")
  string(APPEND calls "  add_${name}(catalogue);\n")
endforeach()
file(CONFIGURE OUTPUT solutions.cpp CONTENT [[
#include "verify/src/study.hpp"
namespace ghostcell::verify {
@declarations@
void add_solutions(Catalogue& catalogue) {
@calls@}
}  // namespace ghostcell::verify
]] @ONLY)

add_library(ghostcell_verify ${sources} ${CMAKE_CURRENT_BINARY_DIR}/solutions.cpp)
add_library(ghostcell::verify ALIAS ghostcell_verify)
ghostcell_target(ghostcell_verify)
target_compile_options(ghostcell_verify PRIVATE $<$<CONFIG:Release>:-O2>)
target_include_directories(ghostcell_verify
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(ghostcell_verify
  PUBLIC ghostcell::solver
  PRIVATE TBB::tbb $<BUILD_INTERFACE:Eigen3::Eigen> fmt::fmt)
