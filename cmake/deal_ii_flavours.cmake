# deal.II comes as a Debug and a Release library, and one process must not load both. This defines
# gusset::deal_ii_debug and gusset::deal_ii_release, for those that are installed, and lists them
# in GUSSET_FLAVOURS. GUSSET_FLAVOUR is the one that goes with the build type.

if(NOT TARGET "${DEAL_II_TARGET_RELEASE}" AND NOT TARGET "${DEAL_II_TARGET_DEBUG}")
  include(${DEAL_II_TARGET_CONFIG})
endif()

# deal.II's headers insist on the instruction set that it was built for, which its targets omit.
separate_arguments(gusset_machine_flags UNIX_COMMAND "${DEAL_II_CXX_FLAGS}")
list(FILTER gusset_machine_flags INCLUDE REGEX "^-m(arch=|cpu=|sse|avx|fma|altivec|vsx)")

set(GUSSET_FLAVOURS "")
foreach(flavour release debug)
  string(TOUPPER ${flavour} upper)
  if(NOT TARGET "${DEAL_II_TARGET_${upper}}")
    continue()
  endif()
  list(APPEND GUSSET_FLAVOURS ${flavour})
  if(NOT TARGET gusset::deal_ii_${flavour})
    add_library(gusset::deal_ii_${flavour} INTERFACE IMPORTED GLOBAL)
    # From 9.5 on, deal.II's own targets carry these, and the variables are gone.
    if(DEAL_II_VERSION VERSION_LESS 9.5)
      target_include_directories(gusset::deal_ii_${flavour} INTERFACE ${DEAL_II_INCLUDE_DIRS})
      target_compile_definitions(gusset::deal_ii_${flavour} INTERFACE
        ${DEAL_II_USER_DEFINITIONS} ${DEAL_II_USER_DEFINITIONS_${upper}})
    endif()
    target_compile_options(gusset::deal_ii_${flavour} INTERFACE ${gusset_machine_flags})
    target_link_libraries(gusset::deal_ii_${flavour} INTERFACE ${DEAL_II_TARGET_${upper}})
  endif()
endforeach()

if(CMAKE_BUILD_TYPE STREQUAL "Debug" AND debug IN_LIST GUSSET_FLAVOURS)
  set(GUSSET_FLAVOUR debug)
else()
  list(GET GUSSET_FLAVOURS 0 GUSSET_FLAVOUR)
endif()
