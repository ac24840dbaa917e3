set(HDF5_PREFER_PARALLEL ON)
find_package(HDF5 1.10.7 REQUIRED COMPONENTS C)
if(NOT HDF5_IS_PARALLEL AND NOT HDF5_PROVIDES_PARALLEL)
  message(FATAL_ERROR "ghostcell needs parallel HDF5 (Debian: libhdf5-openmpi-dev); set HDF5_ROOT")
endif()
find_package(muparser REQUIRED)
find_package(tomlplusplus REQUIRED)

# Cases, reference values and plot scripts go into the program, which then needs no checkout.
file(GLOB_RECURSE embedded CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
  ${PROJECT_SOURCE_DIR}/data/* ${PROJECT_SOURCE_DIR}/scripts/plots/*)
list(FILTER embedded EXCLUDE REGEX "__pycache__|/\\.")
list(TRANSFORM embedded PREPEND ${PROJECT_SOURCE_DIR}/ OUTPUT_VARIABLE embedded_paths)
add_custom_command(OUTPUT embedded_table.cpp
  COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} "-DFILES=${embedded}"
    -DOUTPUT=embedded_table.cpp -P ${CMAKE_CURRENT_SOURCE_DIR}/embed.cmake
  DEPENDS embed.cmake ${embedded_paths} VERBATIM)
set_source_files_properties(embedded_table.cpp PROPERTIES
  SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -Wno-overlength-strings)

function(ghostcell_studies_library name)
  add_library(ghostcell_${name} ${ARGN})
  add_library(ghostcell::${name} ALIAS ghostcell_${name})
  ghostcell_light_target(ghostcell_${name})
  target_compile_definitions(ghostcell_${name} PRIVATE GHOSTCELL_VERSION="${PROJECT_VERSION}")
  target_link_libraries(ghostcell_${name}
    PRIVATE fmt::fmt TBB::tbb $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
endfunction()

# What run and cli both stand on: safe files, plots, spelling, TOML, the embedded files. No header
# of it is installed.
file(GLOB support_sources CONFIGURE_DEPENDS output/*.cpp text/*.cpp *.cpp)
ghostcell_studies_library(support ${support_sources} embedded_table.cpp)
target_link_libraries(ghostcell_support
  PUBLIC ghostcell::verify ghostcell::geometry PRIVATE tomlplusplus::tomlplusplus)

file(GLOB_RECURSE run_sources CONFIGURE_DEPENDS case/*.cpp run/*.cpp)
ghostcell_studies_library(run ${run_sources})
# These loop over all cells between the steps. With fused multiply-adds, the last bit could depend
# on where a thread's share of such a loop ends.
set_source_files_properties(run/accelerate/grid_transfer.cpp run/accelerate/multigrid.cpp
  run/measure/field_scan.cpp PROPERTIES
  SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS "$<$<CONFIG:Release>:-O3>;-ffp-contract=off")
target_include_directories(ghostcell_run
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/run/include>)
# HDF5 is exported by path, as finding it again would need a C compiler.
target_link_libraries(ghostcell_run
  PUBLIC ghostcell::verify
  PRIVATE ghostcell::support muparser::muparser
    $<BUILD_INTERFACE:HDF5::HDF5> "$<INSTALL_INTERFACE:${HDF5_LIBRARIES}>"
    $<BUILD_INTERFACE:Eigen3::Eigen> $<BUILD_INTERFACE:Boost::headers>)

file(GLOB_RECURSE cli_sources CONFIGURE_DEPENDS *.cpp)
list(REMOVE_ITEM cli_sources ${support_sources} ${run_sources}
  ${CMAKE_CURRENT_SOURCE_DIR}/cli/main.cpp)
list(FILTER cli_sources EXCLUDE REGEX "/python/bindings/[^/]*$")
ghostcell_studies_library(cli ${cli_sources})
target_include_directories(ghostcell_cli
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/cli/include>)
target_link_libraries(ghostcell_cli
  PUBLIC ghostcell::run
  PRIVATE ghostcell::support Boost::program_options tomlplusplus::tomlplusplus
    $<BUILD_INTERFACE:Eigen3::Eigen>)

# For the tests and the Python package, which may include any private header.
add_library(ghostcell_studies INTERFACE)
target_compile_definitions(ghostcell_studies INTERFACE GHOSTCELL_VERSION="${PROJECT_VERSION}")
target_link_libraries(ghostcell_studies
  INTERFACE ghostcell::cli ghostcell::support fmt::fmt nlohmann_json::nlohmann_json TBB::tbb)

add_executable(ghostcell cli/main.cpp)
ghostcell_light_target(ghostcell)
target_link_libraries(ghostcell PRIVATE ghostcell::cli)
set_target_properties(ghostcell PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_subdirectory(python)
