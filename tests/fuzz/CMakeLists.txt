# A project of its own, for Clang: the readers alone, with sanitizers.
cmake_minimum_required(VERSION 3.22)
project(gusset_fuzz LANGUAGES C CXX)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(EXPAT REQUIRED)
find_package(ICU REQUIRED COMPONENTS uc)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(ZLIB REQUIRED)
find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
include(../../cmake/deal_ii_flavours.cmake)

set(root ${PROJECT_SOURCE_DIR}/../..)
file(GLOB sources CONFIGURE_DEPENDS readers.cc ${root}/plugin/input/problems/osc.cc
     ${root}/plugin/input/problems/*statements.cc
     ${root}/plugin/input/forms/form_*.cc ${root}/elements/structure/axes.cc)
foreach(folder plugin/input/text plugin/input/models plugin/input/meshes plugin/input/catalogs
               elements/model elements/sections elements/members elements/forms)
  file(GLOB_RECURSE found CONFIGURE_DEPENDS ${root}/${folder}/*.cc)
  list(APPEND sources ${found})
endforeach()
list(FILTER sources EXCLUDE REGEX "/catalogs.cc$|/carriers.cc$|/jit/|/elements/forms/meshes/")

add_executable(fuzz_readers ${sources})
target_include_directories(fuzz_readers PRIVATE ${root} ${root}/include)
target_compile_features(fuzz_readers PRIVATE cxx_std_17)
target_compile_definitions(fuzz_readers PRIVATE _GLIBCXX_ASSERTIONS)
set(sanitizers -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
target_compile_options(fuzz_readers PRIVATE -O1 -gline-tables-only ${sanitizers})
target_link_options(fuzz_readers PRIVATE ${sanitizers})
target_link_libraries(fuzz_readers PRIVATE Eigen3::Eigen fmt::fmt gusset::deal_ii_release
                      EXPAT::EXPAT ICU::uc nlohmann_json::nlohmann_json ZLIB::ZLIB)
