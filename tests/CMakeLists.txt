find_package(GTest)
if(NOT GTest_FOUND)
  message(STATUS "GoogleTest is missing, so the tests are left out.")
  return()
endif()

# Tests are built for a short compile, and each program runs many, since it is slow to start.
add_compile_options(-O0)
set(as_root OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1)

file(GLOB support CONFIGURE_DEPENDS support/*.cc)
gusset_unit(support support ${support})
add_library(test_support OBJECT ${support})
target_link_libraries(test_support PUBLIC GTest::gmock Eigen3::Eigen MPI::MPI_CXX fmt::fmt
                                          nlohmann_json::nlohmann_json)

# gusset_test(NAME FLAVOUR SOURCES...)
function(gusset_test name flavour)
  gusset_unit(unit ${name} ${ARGN})
  add_executable(test_${name} ${unit})
  target_link_libraries(test_${name} PRIVATE test_support gusset_plugin_${flavour})
  add_dependencies(test_${name} gusset)
  add_test(NAME ${name} COMMAND test_${name})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${as_root}"
                       WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} TIMEOUT 1200)
endfunction()

# Runs the program of a test again, on several ranks.
function(gusset_parallel_test name ranks)
  add_test(NAME ${name}_on_${ranks}_ranks
           COMMAND ${MPIEXEC_EXECUTABLE} --oversubscribe -np ${ranks} $<TARGET_FILE:test_${name}>)
  set_tests_properties(${name}_on_${ranks}_ranks PROPERTIES ENVIRONMENT "${as_root}"
                       WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} TIMEOUT 1200)
endfunction()

foreach(folder optimizer elements plugin)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cc)
  gusset_test(${folder} ${GUSSET_FLAVOUR} ${sources})
endforeach()
add_subdirectory(report)

file(GLOB sources CONFIGURE_DEPENDS parallel/*.cc)
gusset_unit(unit parallel ${sources})
add_executable(test_parallel ${unit})
target_link_libraries(test_parallel PRIVATE test_support gusset_plugin_${GUSSET_FLAVOUR})
add_dependencies(test_parallel gusset)
foreach(ranks 2 3 5)
  gusset_parallel_test(parallel ${ranks})
endforeach()

# deal.II's Debug library checks every call, so the tests of the C++ interface run against that.
list(GET GUSSET_FLAVOURS -1 strictest_flavour)
file(GLOB sources CONFIGURE_DEPENDS api/*.cc)
gusset_test(api ${strictest_flavour} ${sources})
target_link_libraries(test_api PRIVATE gusset::deal_ii_${strictest_flavour})
gusset_parallel_test(api 3)

foreach(route installed deb git)
  add_test(NAME package_${route} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/package/check ${route} ${PROJECT_BINARY_DIR})
  set_tests_properties(package_${route} PROPERTIES ENVIRONMENT "${as_root}" TIMEOUT 2400 LABELS package)
endforeach()

add_subdirectory(forms)
