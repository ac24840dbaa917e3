# The yardstick is defined with these flags, whatever those of the build.
add_executable(measure_machine measure_machine.cpp)
ghostcell_target(measure_machine)
target_compile_options(measure_machine PRIVATE -O3 -march=native -DNDEBUG)
target_link_libraries(measure_machine PRIVATE Eigen3::Eigen)

add_executable(measure_run measure_run.cpp)
ghostcell_light_target(measure_run)
target_link_libraries(measure_run PRIVATE ghostcell_studies)

add_custom_target(benchmark USES_TERMINAL VERBATIM
  COMMAND python3 ${PROJECT_SOURCE_DIR}/scripts/benchmark.py --mpiexec ${MPIEXEC_EXECUTABLE}
    ${CMAKE_CURRENT_BINARY_DIR})
add_dependencies(benchmark measure_machine measure_run)
