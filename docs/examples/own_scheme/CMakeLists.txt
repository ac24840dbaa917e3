cmake_minimum_required(VERSION 3.25)
project(own_scheme LANGUAGES CXX)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

find_package(ghostcell REQUIRED COMPONENTS cli)
find_package(Eigen3 REQUIRED NO_MODULE)
add_executable(least_squares least_squares.cpp)
target_link_libraries(least_squares PRIVATE ghostcell::cli Eigen3::Eigen)

enable_testing()
add_test(NAME verify COMMAND least_squares verify --scheme least_squares --no-plots)
add_test(NAME cylinder_on_two_ranks
  COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} 2 $<TARGET_FILE:least_squares>
    run cylinder-small --set method.scheme=least_squares --set time.end=5
    --threads 1)

# A run does not overwrite the results of an earlier one.
add_test(NAME clear COMMAND ${CMAKE_COMMAND} -E rm -rf ${CMAKE_CURRENT_BINARY_DIR}/out)
set_tests_properties(clear PROPERTIES FIXTURES_SETUP no_results)
set_tests_properties(cylinder_on_two_ranks PROPERTIES FIXTURES_REQUIRED no_results)
