# Runs while installing. Builds the target `library` in `build_folder`, if `library_file` is missing
# or older than one of its `inputs`: objects, and sources in `source_folder`.

foreach(input ${inputs})
  cmake_path(ABSOLUTE_PATH input BASE_DIRECTORY "${source_folder}")
  if("${input}" IS_NEWER_THAN "${library_file}")
    message(STATUS "Building ${library}, which the package needs")
    execute_process(COMMAND "${CMAKE_COMMAND}" --build "${build_folder}" --target ${library} --parallel 2
                    RESULT_VARIABLE failed)
    if(failed)
      message(FATAL_ERROR "${library} could not be built. Run cmake --build ${build_folder}, and install again.")
    endif()
    break()
  endif()
endforeach()
