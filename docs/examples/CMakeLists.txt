cmake_minimum_required(VERSION 3.25)
# The library is C++, so C and Fortran programs need that language to link it.
project(ghostcell_examples LANGUAGES C CXX)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

find_package(ghostcell REQUIRED COMPONENTS recon)
enable_testing()

function(add_example name source)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE ghostcell::recon)
  add_test(NAME ${name} COMMAND ${name})
endfunction()

add_example(heat heat.cpp)
add_example(fill_c fill.c)

include(CheckLanguage)
check_language(Fortran)
if(CMAKE_Fortran_COMPILER)
  enable_language(Fortran)
  add_example(fill_fortran fill.f90)
endif()
