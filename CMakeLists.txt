cmake_minimum_required(VERSION 3.25)
project(ghostcell VERSION 0.2.0 LANGUAGES C CXX)

include(CMakeDependentOption)
set(MPI_CXX_SKIP_MPICXX ON)

# Inside another project, the solver is left out where its libraries are missing.
set(solver_default ON)
if(NOT PROJECT_IS_TOP_LEVEL AND NOT DEFINED GHOSTCELL_SOLVER)
  find_package(TBB QUIET)
  find_package(MPI QUIET COMPONENTS CXX)
  if(NOT TBB_FOUND OR NOT MPI_FOUND)
    message(STATUS "ghostcell: only ghostcell::recon, because the solver needs MPI and TBB")
    set(solver_default OFF)
  endif()
endif()

option(GHOSTCELL_SOLVER "Build the flow solver as well as recon" ${solver_default})
cmake_dependent_option(GHOSTCELL_PROGRAM "Build the program" ${PROJECT_IS_TOP_LEVEL}
  GHOSTCELL_SOLVER OFF)
cmake_dependent_option(GHOSTCELL_TESTS "Build the tests and benchmarks" ON GHOSTCELL_PROGRAM OFF)
cmake_dependent_option(GHOSTCELL_PYTHON_PACKAGE "Build the Python package" ON GHOSTCELL_PROGRAM OFF)
option(GHOSTCELL_NATIVE "Use the vector instructions of this machine" ${PROJECT_IS_TOP_LEVEL})

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
# The same objects go into the program and into the Python module.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

find_program(CCACHE ccache)
if(CCACHE AND PROJECT_IS_TOP_LEVEL)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE})
endif()

# Private headers are included by their path from the top: "solver/src/layout.hpp".
function(ghostcell_target target)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
  # Eigen aligns memory to suit the compile flags. Under a name of our own, the linker cannot mix
  # our copy of its functions with that of a caller who has other flags.
  target_compile_definitions(${target} PRIVATE Eigen=GhostcellEigen)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wno-sign-compare)
  # GCC 12's own AVX-512 headers initialise variables with themselves (its bug 105593).
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-init-self>)
  # Eigen 5's AVX-512 triangular solves shuffle lanes that they never read.
  if(Eigen3_VERSION VERSION_GREATER_EQUAL 5)
    target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
  endif()
  # In a unity build GCC takes each source file for a header, and warns of its private types.
  target_compile_options(${target} PRIVATE
    $<$<COMPILE_LANG_AND_ID:CXX,GNU>:-Wno-subobject-linkage>)
  # Position-independent code would otherwise forgo inlining.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition>)
  if(GHOSTCELL_NATIVE)
    target_compile_options(${target} PRIVATE -march=native)
  endif()
endfunction()

# For code outside the time step, where compile time counts for more than speed.
function(ghostcell_light_target target)
  ghostcell_target(${target})
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
endfunction()

# With conda's compiler, CMake would still take the system's headers before the environment's.
if(PROJECT_IS_TOP_LEVEL AND DEFINED ENV{CONDA_PREFIX})
  set(conda $ENV{CONDA_PREFIX})
  cmake_path(IS_PREFIX conda "${CMAKE_CXX_COMPILER}" NORMALIZE compiler_is_condas)
  if(compiler_is_condas)
    list(APPEND CMAKE_PREFIX_PATH ${conda})
  endif()
endif()

# Eigen 5 refuses a request for 3.4, and 3.4 one for a range that goes beyond 3.
find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "ghostcell needs Eigen 3.4 or later, but found ${Eigen3_VERSION}")
endif()
find_package(Boost 1.74 REQUIRED CONFIG)
add_subdirectory(recon)

# The geometry readers are built wherever their libraries are.
find_package(fmt QUIET)
find_package(nlohmann_json QUIET)
if(fmt_FOUND AND nlohmann_json_FOUND)
  add_subdirectory(recon/geometry)
endif()

if(GHOSTCELL_SOLVER)
  find_package(TBB REQUIRED)
  find_package(MPI REQUIRED COMPONENTS CXX)
  add_subdirectory(solver)
endif()

if(GHOSTCELL_PROGRAM)
  find_package(Boost 1.74 REQUIRED CONFIG COMPONENTS program_options)
  find_package(fmt REQUIRED)
  find_package(nlohmann_json REQUIRED)
  add_subdirectory(verify)
  add_subdirectory(studies)
endif()

if(PROJECT_IS_TOP_LEVEL)
  include(scripts/cmake/layers.cmake)
endif()
include(scripts/cmake/install.cmake)
if(PROJECT_IS_TOP_LEVEL AND GHOSTCELL_PROGRAM)
  include(scripts/cmake/package.cmake)
endif()

if(GHOSTCELL_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
