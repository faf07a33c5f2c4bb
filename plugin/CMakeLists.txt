find_package(EXPAT REQUIRED)
find_package(OpenSSL REQUIRED COMPONENTS Crypto)
find_package(ZLIB REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cc)
set(deal_ii_sources api/cell_statics.cc parameters/handler.cc)
list(REMOVE_ITEM sources ${deal_ii_sources} program/main.cc)

file(GLOB embedded CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
     catalogs/*.csv report/web/*.html report/web/*.css report/web/*.js)
list(JOIN embedded "," embedded_names)
add_custom_command(OUTPUT embedded.cc
  COMMAND ${CMAKE_COMMAND} -DOUTPUT=embedded.cc -DROOT=${CMAKE_CURRENT_SOURCE_DIR}
          -DFILES=${embedded_names} -P ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
  DEPENDS ${embedded} ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
  VERBATIM)
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/embedded.cc PROPERTIES
  COMPILE_OPTIONS -Wno-overlength-strings)
set_source_files_properties(frame3dd/input_listing.cc program/command_line.cc report/content.cc
  results/summary.cc PROPERTIES
  COMPILE_DEFINITIONS GUSSET_VERSION="${PROJECT_VERSION}")

gusset_flavoured_library(gusset_plugin ON gusset_elements
  SOURCES ${sources} ${CMAKE_CURRENT_BINARY_DIR}/embedded.cc
  DEAL_II_SOURCES ${deal_ii_sources}
  LINK fmt::fmt nlohmann_json::nlohmann_json CLI11::CLI11 EXPAT::EXPAT OpenSSL::Crypto ZLIB::ZLIB
       ${CMAKE_DL_LIBS})
foreach(flavour ${GUSSET_FLAVOURS})
  target_link_libraries(gusset_plugin_${flavour} PUBLIC gusset_optimizer)
endforeach()

add_executable(gusset program/main.cc)
target_link_libraries(gusset PRIVATE gusset_plugin_${GUSSET_FLAVOUR})
