# Needs Clang, and is built only when asked for by name. The readers are compiled anew with the
# sanitizers, without the solver.
if(NOT CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  return()
endif()

set(top ${PROJECT_SOURCE_DIR})
set(sanitizers -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
find_package(muparser REQUIRED)
find_package(tomlplusplus REQUIRED)

function(ghostcell_fuzzed target)
  ghostcell_light_target(${target})
  target_compile_options(${target} PRIVATE ${sanitizers} -gline-tables-only)
  target_compile_definitions(${target} PRIVATE _GLIBCXX_ASSERTIONS)
  target_include_directories(${target} PRIVATE ${top}/recon/include ${top}/recon/geometry/include
    ${top}/solver/include ${top}/studies/run/include)
  # With toml++ as a header alone, the fuzzer sees into it.
  target_include_directories(${target} SYSTEM PRIVATE
    $<TARGET_PROPERTY:tomlplusplus::tomlplusplus,INTERFACE_INCLUDE_DIRECTORIES>)
  target_link_libraries(${target}
    PRIVATE fmt::fmt Eigen3::Eigen Boost::headers muparser::muparser)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0
    EXPORT_COMPILE_COMMANDS OFF)
endfunction()

file(GLOB shapes CONFIGURE_DEPENDS ${top}/recon/src/shapes/*.cpp)
file(GLOB geometry CONFIGURE_DEPENDS ${top}/recon/geometry/*.cpp)
list(FILTER geometry EXCLUDE REGEX "/describe\\.cpp$")
file(GLOB toml CONFIGURE_DEPENDS ${top}/studies/text/*.cpp ${top}/studies/sweep/campaign*.cpp)
file(GLOB_RECURSE case CONFIGURE_DEPENDS ${top}/studies/case/*.cpp)
list(FILTER case EXCLUDE REGEX "/(boundary_layers|builtin|checks|forcing|make_problem|narrow_sources)\\.cpp$")
list(APPEND case ${top}/recon/src/grid.cpp ${top}/recon/src/motion.cpp)

set(libraries "")
foreach(part case toml geometry shapes)
  add_library(fuzzed_${part} STATIC EXCLUDE_FROM_ALL ${${part}})
  ghostcell_fuzzed(fuzzed_${part})
  target_compile_options(fuzzed_${part} PRIVATE -ffunction-sections)
  list(APPEND libraries fuzzed_${part})
endforeach()

target_compile_definitions(fuzzed_shapes PRIVATE FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION)

foreach(reader geometry case campaign)
  add_executable(fuzz_${reader} EXCLUDE_FROM_ALL fuzz_${reader}.cpp)
  ghostcell_fuzzed(fuzz_${reader})
  target_link_options(fuzz_${reader} PRIVATE ${sanitizers} LINKER:--gc-sections)
endforeach()
target_link_libraries(fuzz_geometry PRIVATE fuzzed_geometry fuzzed_shapes)
target_link_libraries(fuzz_case PRIVATE ${libraries})
target_link_libraries(fuzz_campaign PRIVATE fuzzed_toml fuzzed_geometry fuzzed_shapes)
