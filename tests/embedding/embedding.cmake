# Builds other projects against ghostcell, as its users would.
set(prefix ${CMAKE_CURRENT_BINARY_DIR}/installed)
add_test(NAME install COMMAND ${CMAKE_COMMAND} --install ${PROJECT_BINARY_DIR} --prefix ${prefix})
set_tests_properties(install PROPERTIES FIXTURES_SETUP installed LABELS embedding)

set(consumer_options -DCMAKE_PREFIX_PATH=${prefix} -DCMAKE_CXX_COMPILER=${CMAKE_CXX_COMPILER})
set(without_solver_libraries -DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON
  -DCMAKE_DISABLE_FIND_PACKAGE_TBB=ON -DCMAKE_DISABLE_FIND_PACKAGE_HDF5=ON)

function(ghostcell_consumer_test name source)
  cmake_parse_arguments(PARSE_ARGV 2 "" "" "" "OPTIONS;RUN")
  set(folder ${CMAKE_CURRENT_BINARY_DIR}/${name})
  if(_RUN)
    add_test(NAME ${name} COMMAND ${CMAKE_CTEST_COMMAND} --build-and-test ${source} ${folder}
      --build-generator ${CMAKE_GENERATOR} --build-options ${consumer_options} ${_OPTIONS}
      --test-command ${_RUN})
  else()
    add_test(NAME ${name} COMMAND ${CMAKE_COMMAND} -S ${source} -B ${folder} --fresh
      -G ${CMAKE_GENERATOR} ${consumer_options} ${_OPTIONS})
  endif()
  set_tests_properties(${name} PROPERTIES FIXTURES_REQUIRED installed LABELS embedding)
endfunction()

set(consumer ${CMAKE_CURRENT_LIST_DIR})
ghostcell_consumer_test(fetch_solver ${consumer} OPTIONS -DCHECKOUT=${PROJECT_SOURCE_DIR})
ghostcell_consumer_test(fetch_recon_alone ${consumer}
  OPTIONS -DCHECKOUT=${PROJECT_SOURCE_DIR} ${without_solver_libraries})
ghostcell_consumer_test(find_solver ${consumer}
  RUN ${CMAKE_CTEST_COMMAND} --output-on-failure --no-tests=error)
ghostcell_consumer_test(own_scheme ${PROJECT_SOURCE_DIR}/docs/examples/own_scheme
  RUN ${CMAKE_CTEST_COMMAND} --output-on-failure --no-tests=error)
set_tests_properties(own_scheme PROPERTIES RUN_SERIAL ON)
# This builds docs/examples too.
ghostcell_consumer_test(released_programs ${consumer}/released
  OPTIONS ${without_solver_libraries}
  RUN ${CMAKE_CTEST_COMMAND} --output-on-failure --no-tests=error)
