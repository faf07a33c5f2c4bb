cmake_minimum_required(VERSION 3.22)
project(gusset VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Least-weight sizing of trusses, frames and grids on deal.II")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Debug or Release" FORCE)
endif()
option(GUSSET_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(GUSSET_UNITY "Compile the sources of each folder as one unit" ON)
option(GUSSET_WARNINGS_AS_ERRORS "Treat compiler warnings as errors" OFF)

include(GNUInstallDirs)
include(cmake/dependencies.cmake)
include(cmake/targets.cmake)

add_subdirectory(optimizer)
add_subdirectory(elements)
add_subdirectory(plugin)
include(cmake/package.cmake)

if(PROJECT_IS_TOP_LEVEL)
  add_subdirectory(benchmarks)
  add_subdirectory(examples EXCLUDE_FROM_ALL)
endif()
if(GUSSET_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
