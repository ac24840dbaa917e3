set(HDF5_PREFER_PARALLEL ON)
find_package(HDF5 REQUIRED COMPONENTS C)
if(NOT HDF5_IS_PARALLEL)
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

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/cli/main\\.cpp$")
add_library(ghostcell_studies STATIC ${sources} embedded_table.cpp)
set_source_files_properties(embedded_table.cpp PROPERTIES
  SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -Wno-overlength-strings)
ghostcell_light_target(ghostcell_studies)
target_compile_definitions(ghostcell_studies PUBLIC GHOSTCELL_VERSION="${PROJECT_VERSION}")
target_link_libraries(ghostcell_studies
  PUBLIC ghostcell::solver ghostcell::geometry $<TARGET_NAME_IF_EXISTS:ghostcell_verify> fmt::fmt
    nlohmann_json::nlohmann_json TBB::tbb HDF5::HDF5
  PRIVATE Boost::program_options Eigen3::Eigen muparser::muparser tomlplusplus::tomlplusplus)

add_executable(ghostcell cli/main.cpp)
ghostcell_light_target(ghostcell)
target_link_libraries(ghostcell PRIVATE ghostcell_studies)
set_target_properties(ghostcell PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
