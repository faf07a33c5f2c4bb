# The targets that users link, the installed CMake package, and the .deb.

set(libraries gusset_optimizer)
foreach(flavour ${GUSSET_FLAVOURS})
  if(PROJECT_IS_TOP_LEVEL OR flavour STREQUAL GUSSET_FLAVOUR)
    list(APPEND libraries gusset_elements_${flavour} gusset_plugin_${flavour})
  endif()
endforeach()

target_compile_features(gusset_optimizer PUBLIC cxx_std_17)
foreach(library ${libraries})
  target_compile_definitions(${library} INTERFACE ${GUSSET_EIGEN_ALIGNMENT})
  target_include_directories(${library} INTERFACE
    "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>"
    "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
endforeach()

set(gusset_prefix gusset_)
include(${CMAKE_CURRENT_LIST_DIR}/user_targets.cmake)
if(NOT PROJECT_IS_TOP_LEVEL)
  return()
endif()

file(RELATIVE_PATH program_to_libraries ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(gusset PROPERTIES INSTALL_RPATH "$ORIGIN/${program_to_libraries}")
set_target_properties(${libraries} PROPERTIES INSTALL_RPATH "$ORIGIN"
                      VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

# The program needs one flavour only, so the other may be missing or stale when it is installed.
foreach(flavour ${GUSSET_FLAVOURS})
  foreach(part elements plugin)
    if(NOT flavour STREQUAL GUSSET_FLAVOUR)
      set(library gusset_${part}_${flavour})
      install(CODE "
        set(library ${library})
        set(library_file \"$<TARGET_FILE:${library}>\")
        set(source_folder \"${PROJECT_SOURCE_DIR}/${part}\")
        set(build_folder \"${PROJECT_BINARY_DIR}\")
        set(inputs \"$<GENEX_EVAL:$<TARGET_PROPERTY:${library},SOURCES>>\")
        include(\"${CMAKE_CURRENT_LIST_DIR}/build_if_stale.cmake\")")
    endif()
  endforeach()
endforeach()
install(TARGETS gusset ${libraries} EXPORT gusset)
install(DIRECTORY include/gusset TYPE INCLUDE)
install(DIRECTORY docs examples parameter_files DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})

include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/gusset)
write_basic_package_version_file(gussetConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT gusset NAMESPACE gusset_imported:: FILE libraries.cmake DESTINATION ${package_folder})
install(FILES cmake/gussetConfig.cmake cmake/deal_ii_flavours.cmake cmake/user_targets.cmake
              ${PROJECT_BINARY_DIR}/gussetConfigVersion.cmake
        DESTINATION ${package_folder})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Gusset project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libdeal.ii-dev, libeigen3-dev, libopenblas0-pthread, openmpi-bin")
include(CPack)
