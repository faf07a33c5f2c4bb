# cmake -DOUTPUT=file.cc -DROOT=folder -DFILES=a,b -P embed.cmake
# Writes the definition of gusset::embedded_files().

string(REPLACE "," ";" FILES "${FILES}")
set(entries "")
foreach(name IN LISTS FILES)
  file(READ ${ROOT}/${name} text)
  string(APPEND entries "      {\"${name}\", R\"embedded(${text})embedded\"},\n")
endforeach()
file(WRITE ${OUTPUT} "#include \"plugin/input/text/embedded.h\"

const std::map<std::string_view, std::string_view> &gusset::embedded_files() {
  static const std::map<std::string_view, std::string_view> files{
${entries}  };
  return files;
}
")
