file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cc)
gusset_units(units ${sources})
add_library(gusset_optimizer SHARED ${units})
target_link_libraries(gusset_optimizer PUBLIC Eigen3::Eigen PRIVATE PkgConfig::COIN)
