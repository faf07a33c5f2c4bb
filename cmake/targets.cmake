# How Gusset's own targets are compiled and linked.

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_LINK_DEPENDS_NO_SHARED ON)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  # In depend mode a miss does not run the preprocessor a second time.
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} CCACHE_DEPEND=1 ${CCACHE})
endif()

# Linking against deal.II reads some 200 libraries, which mold does far sooner.
include(CheckLinkerFlag)
check_linker_flag(CXX -fuse-ld=mold GUSSET_HAS_MOLD)
if(GUSSET_HAS_MOLD)
  add_link_options(-fuse-ld=mold)
endif()
add_link_options(LINKER:--as-needed)

# Eigen's vectors pass between Gusset and programs that may be compiled for another instruction set.
# Both must then allocate them alike.
set(GUSSET_EIGEN_ALIGNMENT EIGEN_MAX_ALIGN_BYTES=64)
add_compile_definitions(${GUSSET_EIGEN_ALIGNMENT})

include_directories(${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
add_compile_options(-Wall -Wextra -Wpedantic -fno-semantic-interposition)
if(GUSSET_WARNINGS_AS_ERRORS)
  add_compile_options(-Werror)
endif()

include(${CMAKE_CURRENT_LIST_DIR}/units.cmake)

# gusset_flavoured_library(NAME SOURCES ... DEAL_II_SOURCES ... LINK ... [ON library])
#
# Makes NAME_release and NAME_debug, one for each deal.II library. Only DEAL_II_SOURCES may include
# deal.II's headers; the other sources are compiled once for both.
function(gusset_flavoured_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "ON" "SOURCES;DEAL_II_SOURCES;LINK")
  gusset_units(units ${arg_SOURCES})
  gusset_unit(deal_ii_unit deal_ii ${arg_DEAL_II_SOURCES})
  add_library(${name}_objects OBJECT ${units})
  target_link_libraries(${name}_objects PRIVATE ${arg_LINK} Eigen3::Eigen MPI::MPI_CXX)
  foreach(flavour ${GUSSET_FLAVOURS})
    set(target ${name}_${flavour})
    add_library(${target} SHARED ${deal_ii_unit} $<TARGET_OBJECTS:${name}_objects>)
    target_link_libraries(${target} PRIVATE ${arg_LINK} gusset::deal_ii_${flavour}
                                    PUBLIC Eigen3::Eigen MPI::MPI_CXX)
    if(arg_ON)
      target_link_libraries(${target} PUBLIC ${arg_ON}_${flavour})
    endif()
    if(flavour STREQUAL "debug")
      target_compile_options(${target} PRIVATE -O0 -UNDEBUG)
    endif()
    if(NOT flavour STREQUAL GUSSET_FLAVOUR AND NOT PROJECT_IS_TOP_LEVEL)
      set_target_properties(${target} PROPERTIES EXCLUDE_FROM_ALL ON)
    endif()
  endforeach()
endfunction()
