# Needs Clang, and is built only when asked for by name.
if(NOT CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  return()
endif()

file(GLOB sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/recon/src/shapes/*.cpp
  ${PROJECT_SOURCE_DIR}/recon/geometry/*.cpp)
list(FILTER sources EXCLUDE REGEX "/describe\\.cpp$")
add_executable(fuzz_geometry EXCLUDE_FROM_ALL fuzz_geometry.cpp ${sources})
ghostcell_light_target(fuzz_geometry)
set(sanitizers -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
target_compile_options(fuzz_geometry PRIVATE ${sanitizers} -D_GLIBCXX_ASSERTIONS)
target_link_options(fuzz_geometry PRIVATE ${sanitizers})
target_include_directories(fuzz_geometry PRIVATE ${PROJECT_SOURCE_DIR}/recon/include
  ${PROJECT_SOURCE_DIR}/recon/geometry/include)
target_link_libraries(fuzz_geometry PRIVATE fmt::fmt Eigen3::Eigen Boost::headers)
set_target_properties(fuzz_geometry PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0
  EXPORT_COMPILE_COMMANDS OFF)
