file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cc)
set(deal_ii_sources input/problems/handler.cc input/text/base64.cc run/cells/cell_matrix.cc)
list(REMOVE_ITEM sources ${deal_ii_sources} commands/program/main.cc)

file(GLOB embedded CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
     input/catalogs/*.csv input/catalogs/inches/*.csv output/report/web/*
     ../parameter_files/portal.*)
list(JOIN embedded "," embedded_names)
add_custom_command(OUTPUT embedded.cc
  COMMAND ${CMAKE_COMMAND} -DOUTPUT=embedded.cc -DROOT=${CMAKE_CURRENT_SOURCE_DIR}
          -DFILES=${embedded_names} -P ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
  DEPENDS ${embedded} ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
  VERBATIM)
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/embedded.cc PROPERTIES
  COMPILE_OPTIONS -Wno-overlength-strings)

gusset_flavoured_library(gusset_plugin ON gusset_elements
  SOURCES ${sources}
  DEAL_II_SOURCES ${deal_ii_sources}
  LINK fmt::fmt nlohmann_json::nlohmann_json CLI11::CLI11 EXPAT::EXPAT ICU::uc ZLIB::ZLIB
       ${CMAKE_DL_LIBS})
target_sources(gusset_plugin_objects PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/embedded.cc)
target_compile_definitions(gusset_plugin_objects PRIVATE GUSSET_VERSION="${PROJECT_VERSION}")
foreach(flavour ${GUSSET_FLAVOURS})
  target_link_libraries(gusset_plugin_${flavour} PUBLIC gusset_optimizer)
endforeach()

add_executable(gusset commands/program/main.cc)
target_link_libraries(gusset PRIVATE gusset_plugin_${GUSSET_FLAVOUR})
