cmake_minimum_required(VERSION 3.22)
project(user LANGUAGES C CXX)
find_package(gusset 0.1 REQUIRED)

foreach(program truss sheet)
  add_executable(${program} ${program}.cc)
  target_link_libraries(${program} PRIVATE gusset::plugin)
endforeach()
gusset_add_extension(slenderness slenderness.cc)
