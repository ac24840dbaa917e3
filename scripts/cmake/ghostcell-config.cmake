# find_package(ghostcell) gives ghostcell::recon, and ghostcell::solver where MPI and TBB are found.
# With COMPONENTS recon it does not look for them; with COMPONENTS solver it insists on them.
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

set(ghostcell_solver_FOUND FALSE)
if(EXISTS ${CMAKE_CURRENT_LIST_DIR}/ghostcell-solver.cmake AND CMAKE_CXX_COMPILER_LOADED
    AND (NOT ghostcell_FIND_COMPONENTS OR "solver" IN_LIST ghostcell_FIND_COMPONENTS))
  find_package(TBB QUIET)
  find_package(MPI QUIET COMPONENTS CXX)
  if(TBB_FOUND AND MPI_CXX_FOUND)
    include(${CMAKE_CURRENT_LIST_DIR}/ghostcell-solver.cmake)
    set(ghostcell_solver_FOUND TRUE)
  endif()
endif()

foreach(_ghostcell_part IN LISTS ghostcell_FIND_COMPONENTS)
  if(ghostcell_FIND_REQUIRED_${_ghostcell_part} AND NOT ghostcell_${_ghostcell_part}_FOUND)
    set(ghostcell_FOUND FALSE)
    set(ghostcell_NOT_FOUND_MESSAGE "The component ${_ghostcell_part} is not available. \
There are recon; geometry, which needs fmt; and solver, which needs C++, MPI and TBB.")
  endif()
endforeach()
