# Another project's view of ghostcell: installed, or fetched if CHECKOUT is given.
cmake_minimum_required(VERSION 3.25)
project(embedding LANGUAGES CXX)

if(CHECKOUT)
  include(FetchContent)
  FetchContent_Declare(ghostcell SOURCE_DIR ${CHECKOUT})
  FetchContent_MakeAvailable(ghostcell)
else()
  find_package(ghostcell REQUIRED)
endif()

if(NOT TARGET ghostcell::recon)
  message(FATAL_ERROR "ghostcell::recon is missing")
endif()
if(NOT CMAKE_DISABLE_FIND_PACKAGE_MPI)
  add_executable(decaying_shear decaying_shear.cpp)
  target_link_libraries(decaying_shear PRIVATE ghostcell::solver)
endif()
