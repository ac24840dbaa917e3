# Programs written against the headers of release 0.1.0. They must build and run as they are.
cmake_minimum_required(VERSION 3.25)
project(released LANGUAGES C CXX)

set(examples ${CMAKE_CURRENT_SOURCE_DIR}/../../../docs/examples)
foreach(entry
    CMakeLists.txt=8a6c38429c1f8f7b8735006e22287673
    heat.cpp=dd69ede79f6adb82ff341422dc7a222a
    fill.c=4cdf878d7651272beec46cc2a7ed28b8
    fill.f90=7c6e5e357368f593e194d9b9bf5b7eae)
  string(REGEX MATCH "^[^=]*" name ${entry})
  file(MD5 ${examples}/${name} sum)
  if(NOT entry STREQUAL "${name}=${sum}")
    message(FATAL_ERROR "docs/examples/${name} differs from the released one. Before changing it, "
      "copy the released examples into tests/embedding/released, and build them from there")
  endif()
endforeach()

enable_testing()
add_subdirectory(${examples} examples)

find_package(ghostcell 0.1 REQUIRED COMPONENTS recon)
add_executable(own_fill own_fill.cpp)
target_link_libraries(own_fill PRIVATE ghostcell::recon)
add_test(NAME own_fill COMMAND own_fill)
