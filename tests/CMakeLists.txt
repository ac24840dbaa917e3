find_package(doctest REQUIRED)

add_library(test_main OBJECT main.cpp)
target_link_libraries(test_main PUBLIC doctest::doctest)

# One doctest program, test_<folder>, from the sources in tests/<folder>.
function(ghostcell_test folder)
  file(GLOB sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/*.cpp)
  if(NOT sources)
    return()
  endif()
  add_executable(test_${folder} ${sources})
  ghostcell_light_target(test_${folder})
  target_link_libraries(test_${folder} PRIVATE test_main ${ARGN})
  add_test(NAME ${folder} COMMAND test_${folder})
endfunction()

ghostcell_test(recon ghostcell::recon Eigen3::Eigen)
ghostcell_test(geometry ghostcell::geometry fmt::fmt nlohmann_json::nlohmann_json)

ghostcell_test(solver ghostcell::solver Eigen3::Eigen TBB::tbb)

ghostcell_test(campaigns ghostcell_studies)

file(GLOB mpi_sources CONFIGURE_DEPENDS mpi/*.cpp)
add_executable(test_mpi ${mpi_sources})
ghostcell_light_target(test_mpi)
target_link_libraries(test_mpi PRIVATE doctest::doctest ghostcell::solver Eigen3::Eigen TBB::tbb)
set_source_files_properties(mpi/main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
foreach(ranks 2 3 4)
  add_test(NAME mpi_${ranks}
    COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} $<TARGET_FILE:test_mpi>)
endforeach()
ghostcell_test(run ghostcell_studies)
add_dependencies(test_run ghostcell)
target_compile_definitions(test_run PRIVATE GHOSTCELL_PROGRAM="$<TARGET_FILE:ghostcell>"
  GHOSTCELL_STORED="${CMAKE_CURRENT_SOURCE_DIR}/run/stored"
  GHOSTCELL_MPIEXEC="${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG}")
# Waiting ranks yield their core, so a busy test beside them would starve them.
set_tests_properties(mpi_2 mpi_3 mpi_4 run PROPERTIES RUN_SERIAL ON)

ghostcell_test(case ghostcell_studies)
target_compile_definitions(test_case PRIVATE
  GHOSTCELL_CASES_PAGE="${PROJECT_SOURCE_DIR}/docs/cases.md")

ghostcell_test(flows ghostcell_studies)
ghostcell_test(invariants ghostcell_studies)

ghostcell_test(verify ghostcell::verify)
add_test(NAME verify_command COMMAND ghostcell verify --out verify_command)
add_subdirectory(benchmarks)
add_subdirectory(fuzz)
include(embedding/embedding.cmake)
if(TARGET ghostcell_core)
  include(python/python.cmake)
endif()

# Keep this last. It lets every test start more ranks than there are cores, and as root.
get_directory_property(tests TESTS)
set_property(TEST ${tests} APPEND PROPERTY ENVIRONMENT
  OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_mpi_yield_when_idle=1
  OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_hwloc_base_binding_policy=none
  PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe MPIR_CVAR_ENABLE_HEAVY_YIELD=1
  MPIR_CVAR_CH4_PROGRESS_THROTTLE=1 MPIR_CVAR_CH4_PROGRESS_THROTTLE_NO_PROGRESS_COUNT=100)
