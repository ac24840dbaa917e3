# The Python package, put together in python/ghostcell of the build folder.
add_custom_target(ghostcell_python ALL)

# The first python3 on the PATH often lacks NumPy, or is too new for the system's pybind11.
function(ghostcell_python_suits result interpreter)
  set(newest 99)
  if(pybind11_FOUND AND pybind11_VERSION VERSION_LESS 3)
    set(newest ${pybind11_VERSION_MINOR})  # 2.N is made for Python 3.N; and 2.10 for 3.11 too
  endif()
  execute_process(COMMAND ${interpreter} -c "import numpy, os, sys, sysconfig; \
assert 9 <= sys.version_info.minor <= max(${newest}, 11); \
assert os.path.exists(sysconfig.get_path('include') + '/Python.h')"
    RESULT_VARIABLE status OUTPUT_QUIET ERROR_QUIET)
  if(NOT status EQUAL 0)
    set(${result} FALSE PARENT_SCOPE)
  endif()
endfunction()

if(GHOSTCELL_PYTHON_PACKAGE)
  set(PYBIND11_NOPYTHON ON)
  find_package(pybind11 2.10 QUIET CONFIG)
  find_program(Python_EXECUTABLE python3 VALIDATOR ghostcell_python_suits)
  if(Python_EXECUTABLE)
    find_package(Python 3.9 QUIET COMPONENTS Interpreter Development.Module)
  endif()
  if(Python_FOUND AND NOT pybind11_FOUND)
    find_package(pybind11 2.10 QUIET CONFIG HINTS ${Python_SITELIB}/pybind11)
  endif()
endif()
if(NOT pybind11_FOUND OR NOT Python_FOUND)
  set(missing "ghostcell: no Python package, which needs pybind11 2.10, and Python 3.9 with its \
headers and NumPy. Python_EXECUTABLE names the interpreter")
  if(SKBUILD)
    message(FATAL_ERROR ${missing})
  elseif(GHOSTCELL_PYTHON_PACKAGE)
    message(WARNING ${missing})
  endif()
  return()
endif()

set(package ${PROJECT_BINARY_DIR}/python/ghostcell)
file(GLOB sources CONFIGURE_DEPENDS bindings/*.cpp)
Python_add_library(ghostcell_core MODULE WITH_SOABI ${sources})
ghostcell_light_target(ghostcell_core)
target_link_libraries(ghostcell_core PRIVATE ghostcell_studies pybind11::headers)
set_target_properties(ghostcell_core PROPERTIES OUTPUT_NAME _core
  LIBRARY_OUTPUT_DIRECTORY $<1:${package}> CXX_VISIBILITY_PRESET hidden)
if(LINUX)
  # Other modules of the interpreter may hold other versions of the same inline functions.
  target_link_options(ghostcell_core PRIVATE LINKER:--exclude-libs,ALL)
endif()

file(GLOB modules CONFIGURE_DEPENDS ghostcell/*.py ghostcell/*.pyi ghostcell/py.typed)
file(GLOB plot_modules CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/scripts/plots/*.py)
add_custom_command(OUTPUT modules.copied
  COMMAND ${CMAKE_COMMAND} -E make_directory ${package}/plots
  COMMAND ${CMAKE_COMMAND} -E copy_if_different ${modules} ${package}
  COMMAND ${CMAKE_COMMAND} -E copy_if_different ${plot_modules} ${package}/plots
  COMMAND ${CMAKE_COMMAND} -E touch modules.copied
  DEPENDS ${modules} ${plot_modules} COMMENT "Copying the Python package" VERBATIM)
target_sources(ghostcell_python PRIVATE modules.copied)
add_dependencies(ghostcell_python ghostcell_core)

cmake_path(GET Python_SITEARCH FILENAME site)
set(python_version ${Python_VERSION_MAJOR}.${Python_VERSION_MINOR})
set(GHOSTCELL_PYTHON_FOLDER lib/python${python_version}/${site} CACHE STRING
  "Where the Python package is installed, under the prefix")
cmake_path(SET destination NORMALIZE ${GHOSTCELL_PYTHON_FOLDER}/ghostcell)
install(TARGETS ghostcell_core DESTINATION ${destination} COMPONENT python)
install(FILES ${modules} DESTINATION ${destination} COMPONENT python)
install(FILES ${plot_modules} DESTINATION ${destination}/plots COMPONENT python)
set_target_properties(ghostcell_core PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON
  PYTHON_VERSION ${python_version} INSTALL_FOLDER ${destination})
