# Most of a file's compile time goes to the headers of Eigen, fmt and deal.II, and to their templates.
# The sources of a folder are therefore compiled as one unit, so their local names must differ.

# gusset_unit(RESULT NAME SOURCES...) sets RESULT to one file that includes the sources.
function(gusset_unit result name)
  set(${result} ${ARGN} PARENT_SCOPE)
  if(NOT GUSSET_UNITY)
    return()
  endif()
  set(text "")
  foreach(source ${ARGN})
    cmake_path(ABSOLUTE_PATH source)
    cmake_path(RELATIVE_PATH source BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
    string(APPEND text "#include \"${source}\" // NOLINT(bugprone-suspicious-include)\n")
  endforeach()
  set(unit ${CMAKE_CURRENT_BINARY_DIR}/${name}.unit.cc)
  file(CONFIGURE OUTPUT ${unit} CONTENT "${text}" @ONLY)
  set(${result} ${unit} PARENT_SCOPE)
endfunction()

# gusset_units(RESULT SOURCES...) sets RESULT to a unit for each folder of the sources, which are
# relative paths. Folders below the second level join their parent.
function(gusset_units result)
  set(names "")
  foreach(source ${ARGN})
    string(REGEX MATCH "^_([^/]+/)?([^/]+/)?" folder _${source})
    string(MAKE_C_IDENTIFIER "sources${folder}" name)
    list(APPEND names ${name})
    list(APPEND sources_of_${name} ${source})
  endforeach()
  list(REMOVE_DUPLICATES names)
  set(units "")
  foreach(name ${names})
    gusset_unit(unit ${name} ${sources_of_${name}})
    list(APPEND units ${unit})
  endforeach()
  set(${result} ${units} PARENT_SCOPE)
endfunction()
