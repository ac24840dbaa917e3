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

ghostcell_test(solver ghostcell::solver Eigen3::Eigen TBB::tbb)
