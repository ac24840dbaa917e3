cmake_minimum_required(VERSION 3.25)
project(ghostcell VERSION 0.1.0 LANGUAGES C CXX)

option(GHOSTCELL_NATIVE "Use the vector instructions of the building machine" ON)
option(GHOSTCELL_TESTS "Build the tests and benchmarks" ${PROJECT_IS_TOP_LEVEL})

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)

find_program(CCACHE ccache)
if(CCACHE AND PROJECT_IS_TOP_LEVEL)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE})
endif()

# Private headers are included by their path from the top: "solver/src/layout.hpp".
function(ghostcell_target target)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wno-sign-compare)
  if(GHOSTCELL_NATIVE)
    target_compile_options(${target} PRIVATE -march=native)
  endif()
endfunction()

# For code outside the time step, where compile time counts for more than speed.
function(ghostcell_light_target target)
  ghostcell_target(${target})
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
endfunction()

find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(Boost 1.74 REQUIRED COMPONENTS program_options)
find_package(TBB REQUIRED)
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)

add_subdirectory(recon)
add_subdirectory(solver)
add_subdirectory(verify)
add_subdirectory(studies)

if(GHOSTCELL_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
