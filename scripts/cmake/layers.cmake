# No library is built while a layer includes another's private header.
foreach(folder recon solver verify studies)
  file(GLOB_RECURSE found CONFIGURE_DEPENDS ${folder}/*.?pp ${folder}/*.h)
  list(APPEND layer_files ${found})
endforeach()
add_custom_command(OUTPUT layers.checked
  COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -P ${CMAKE_CURRENT_LIST_DIR}/check_layers.cmake
  COMMAND ${CMAKE_COMMAND} -E touch layers.checked
  DEPENDS ${layer_files} ${CMAKE_CURRENT_LIST_DIR}/check_layers.cmake
  COMMENT "Checking that no layer includes another's private headers" VERBATIM)
add_custom_target(ghostcell_layers DEPENDS layers.checked)
add_dependencies(ghostcell_recon ghostcell_layers)
