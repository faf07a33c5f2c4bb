file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cc)
set(deal_ii_sources forms/basis.cc forms/reference_cell.cc forms/meshes/deal_ii_elements.cc
    forms/meshes/hypercube_sampler.cc forms/meshes/mesh_forms.cc
    structure/ties.cc system/mesh.cc parts/partition.cc system/system_matrix.cc system/vtu.cc)
list(REMOVE_ITEM sources ${deal_ii_sources})

gusset_flavoured_library(gusset_elements
  SOURCES ${sources}
  DEAL_II_SOURCES ${deal_ii_sources}
  LINK fmt::fmt TBB::tbb ZLIB::ZLIB ${MUMPS_LIBRARY} ${CMAKE_DL_LIBS})

# The solvers use the Trilinos that deal.II was built with.
target_include_directories(gusset_elements_objects SYSTEM PRIVATE
  $<TARGET_PROPERTY:gusset::deal_ii_${GUSSET_FLAVOUR},INTERFACE_INCLUDE_DIRECTORIES>
  ${MUMPS_INCLUDE_DIR})
