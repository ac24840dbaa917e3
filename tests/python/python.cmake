# The tests of the Python package. They are skipped if its interpreter lacks one of their modules.
add_test(NAME python COMMAND ${Python_EXECUTABLE} -B ${CMAKE_CURRENT_LIST_DIR}/launch.py)
set(environment PYTHONPATH=${PROJECT_BINARY_DIR}/python GHOSTCELL_PYTHON=${Python_EXECUTABLE}
  GHOSTCELL_PROGRAM=$<TARGET_FILE:ghostcell> GHOSTCELL_MPIEXEC=${MPIEXEC_EXECUTABLE})
set_tests_properties(python PROPERTIES ENVIRONMENT "${environment}" SKIP_RETURN_CODE 77)
