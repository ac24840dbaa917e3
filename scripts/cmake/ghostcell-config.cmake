# find_package(ghostcell) gives ghostcell::recon, and each of geometry, solver, verify, run and cli
# whose libraries are found. With COMPONENTS it looks only for what those need, and insists on it.
include(${CMAKE_CURRENT_LIST_DIR}/ghostcell-recon.cmake)
set(ghostcell_recon_FOUND TRUE)

set(ghostcell_geometry_FOUND FALSE)
if(EXISTS ${CMAKE_CURRENT_LIST_DIR}/ghostcell-geometry.cmake AND CMAKE_CXX_COMPILER_LOADED)
  find_package(fmt QUIET)
  if(fmt_FOUND)
    include(${CMAKE_CURRENT_LIST_DIR}/ghostcell-geometry.cmake)
    set(ghostcell_geometry_FOUND TRUE)
  endif()
endif()

set(_ghostcell_wanted ";${ghostcell_FIND_COMPONENTS};")
set(ghostcell_solver_FOUND FALSE)
if(EXISTS ${CMAKE_CURRENT_LIST_DIR}/ghostcell-solver.cmake AND CMAKE_CXX_COMPILER_LOADED
    AND (_ghostcell_wanted MATCHES ";(solver|verify|run|cli|);"))
  find_package(TBB QUIET)
  find_package(MPI QUIET COMPONENTS CXX)
  if(TBB_FOUND AND MPI_CXX_FOUND)
    include(${CMAKE_CURRENT_LIST_DIR}/ghostcell-solver.cmake)
    set(ghostcell_solver_FOUND TRUE)
  endif()
endif()

foreach(_ghostcell_part verify run cli)
  set(ghostcell_${_ghostcell_part}_FOUND FALSE)
endforeach()
if(EXISTS ${CMAKE_CURRENT_LIST_DIR}/ghostcell-cli.cmake AND ghostcell_solver_FOUND
    AND ghostcell_geometry_FOUND AND _ghostcell_wanted MATCHES ";(verify|run|cli|);")
  find_package(muparser QUIET)
  find_package(tomlplusplus QUIET)
  find_package(Boost QUIET CONFIG COMPONENTS program_options)
  if(muparser_FOUND AND tomlplusplus_FOUND AND TARGET Boost::program_options)
    foreach(_ghostcell_part verify support run cli)
      include(${CMAKE_CURRENT_LIST_DIR}/ghostcell-${_ghostcell_part}.cmake)
      set(ghostcell_${_ghostcell_part}_FOUND TRUE)
    endforeach()
  endif()
endif()

foreach(_ghostcell_part IN LISTS ghostcell_FIND_COMPONENTS)
  if(ghostcell_FIND_REQUIRED_${_ghostcell_part} AND NOT ghostcell_${_ghostcell_part}_FOUND)
    set(ghostcell_FOUND FALSE)
    set(ghostcell_NOT_FOUND_MESSAGE "The component ${_ghostcell_part} is not available. \
There are recon; geometry, which needs fmt; solver, which needs C++, MPI and TBB; and verify, run \
and cli, which need all those, muparser, toml++ and Boost.ProgramOptions.")
  endif()
endforeach()
