# Fails if a source file includes a private header of another layer: cmake -DROOT=. -P this file.
# Private headers go by their path from the top, and public ones by "ghostcell/...".

# A path belongs to the first layer that matches it. All of studies may include support.
function(layer_of path result)
  if(path MATCHES "^studies/(case|run)/")
    set(${result} run PARENT_SCOPE)
  elseif(path MATCHES "^studies/(output/|text/|embedded)")
    set(${result} support PARENT_SCOPE)
  elseif(path MATCHES "^studies/")
    set(${result} cli PARENT_SCOPE)
  else()
    string(REGEX MATCH "^[^/]*" top ${path})
    set(${result} ${top} PARENT_SCOPE)
  endif()
endfunction()

foreach(folder recon solver verify studies)
  file(GLOB_RECURSE found RELATIVE ${ROOT} ${ROOT}/${folder}/*.?pp ${ROOT}/${folder}/*.h)
  list(APPEND files ${found})
endforeach()

foreach(file IN LISTS files)
  layer_of(${file} own)
  file(STRINGS ${ROOT}/${file} lines
    REGEX "^ *# *include *[\"<](\\.\\.|recon|solver|verify|studies|tests)/")
  foreach(line IN LISTS lines)
    string(REGEX REPLACE "^[^\"<]*[\"<]([^\">]*).*" "\\1" header "${line}")
    layer_of(${header} other)
    if(file MATCHES "/include/")
      message(SEND_ERROR "${file} is public, and includes the private header ${header}")
    elseif(NOT other STREQUAL own AND NOT (other STREQUAL support AND file MATCHES "^studies/"))
      message(SEND_ERROR "${file} includes ${header}, which is private to ${other}")
    endif()
  endforeach()
endforeach()
