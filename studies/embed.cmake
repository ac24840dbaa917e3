# Writes OUTPUT, a source file that holds FILES (relative to ROOT) for studies/embedded.hpp.
set(rows "")
foreach(name IN LISTS FILES)
  file(READ ${ROOT}/${name} bytes HEX)
  file(SIZE ${ROOT}/${name} size)
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${bytes}")
  string(APPEND rows "      {\"${name}\", {\"${bytes}\", ${size}}},\n")
endforeach()
file(WRITE ${OUTPUT} "#include \"studies/embedded.hpp\"

std::span<const ghostcell::EmbeddedFile> ghostcell::all_embedded_files() {
  static constexpr EmbeddedFile files[] = {
${rows}  };
  return files;
}
")
