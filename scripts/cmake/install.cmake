# What `cmake --install` puts in place: the libraries, their CMake package, and the program.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/ghostcell)

function(ghostcell_shared_properties target)
  set_target_properties(${target} PROPERTIES
    SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
  if(BUILD_SHARED_LIBS AND LINUX)
    # A library keeps its own copies of inline functions, which suit its instruction set.
    target_link_options(${target} PRIVATE LINKER:-Bsymbolic-functions)
    target_compile_options(${target} PRIVATE -fno-semantic-interposition)
  endif()
endfunction()

# Its public headers are in include/, in its folder or in the subfolder of its name.
function(ghostcell_install_library name)
  get_target_property(folder ghostcell_${name} SOURCE_DIR)
  ghostcell_shared_properties(ghostcell_${name})
  set_target_properties(ghostcell_${name} PROPERTIES EXPORT_NAME ${name})
  install(TARGETS ghostcell_${name} EXPORT ${name}
    INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  foreach(headers ${folder}/include ${folder}/${name}/include)
    if(EXISTS ${headers})
      install(DIRECTORY ${headers}/ TYPE INCLUDE)
    endif()
  endforeach()
  if(BUILD_SHARED_LIBS AND NOT CMAKE_INSTALL_PREFIX STREQUAL /usr)
    set_target_properties(ghostcell_${name} PROPERTIES
      INSTALL_RPATH $ORIGIN INSTALL_RPATH_USE_LINK_PATH ON)
  endif()
  install(EXPORT ${name} NAMESPACE ghostcell:: FILE ghostcell-${name}.cmake
    DESTINATION ${config_folder})
endfunction()

# A second copy of the solver, which glibc's loader prefers on a machine of that level.
function(ghostcell_install_solver_for level)
  set(copy ghostcell_solver_${level})
  get_target_property(sources ghostcell_solver SOURCES)
  add_library(${copy} SHARED ${sources})
  foreach(property COMPILE_DEFINITIONS COMPILE_OPTIONS INCLUDE_DIRECTORIES LINK_LIBRARIES)
    get_target_property(value ghostcell_solver ${property})
    set_property(TARGET ${copy} PROPERTY ${property} ${value})
  endforeach()
  ghostcell_shared_properties(${copy})
  target_compile_options(${copy} PRIVATE -march=${level})
  set_target_properties(${copy} PROPERTIES OUTPUT_NAME ghostcell_solver
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/solver/glibc-hwcaps/${level})
  install(TARGETS ${copy}
    LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/glibc-hwcaps/${level} NAMELINK_SKIP)
endfunction()

ghostcell_install_library(recon)
if(TARGET ghostcell_geometry)
  ghostcell_install_library(geometry)
endif()
if(GHOSTCELL_SOLVER)
  ghostcell_install_library(solver)
  if(BUILD_SHARED_LIBS AND NOT GHOSTCELL_NATIVE AND LINUX AND CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
    ghostcell_install_solver_for(x86-64-v3)
  endif()
endif()

if(GHOSTCELL_PROGRAM)
  foreach(name verify support run cli)
    ghostcell_install_library(${name})
  endforeach()
  # Libraries from a cluster's modules must still be found once the program is installed.
  set_target_properties(ghostcell PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  if(BUILD_SHARED_LIBS AND NOT CMAKE_INSTALL_PREFIX STREQUAL /usr)
    set_target_properties(ghostcell PROPERTIES INSTALL_RPATH $ORIGIN/../${CMAKE_INSTALL_LIBDIR})
  endif()
  install(TARGETS ghostcell)
  if(TARGET ghostcell_core AND BUILD_SHARED_LIBS AND NOT CMAKE_INSTALL_PREFIX STREQUAL /usr)
    get_target_property(folder ghostcell_core INSTALL_FOLDER)
    cmake_path(ABSOLUTE_PATH folder BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX})
    file(RELATIVE_PATH libraries ${folder} ${CMAKE_INSTALL_FULL_LIBDIR})
    set_target_properties(ghostcell_core PROPERTIES INSTALL_RPATH $ORIGIN/${libraries})
  endif()
  install(FILES README.md LICENSE CITATION.cff TYPE DOC OPTIONAL)
  install(DIRECTORY docs TYPE DOC OPTIONAL)
endif()

write_basic_package_version_file(ghostcell-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES scripts/cmake/ghostcell-config.cmake
  ${PROJECT_BINARY_DIR}/ghostcell-config-version.cmake DESTINATION ${config_folder})
