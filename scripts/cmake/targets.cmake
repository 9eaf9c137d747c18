# Settings for one of our own targets. None of them reaches a user's target.
function(afesim_configure target)
  target_compile_features(${target} PUBLIC cxx_std_17)
  if(NOT CMAKE_CXX_STANDARD)
    set_target_properties(${target} PROPERTIES CXX_STANDARD 17 CXX_EXTENSIONS OFF)
  endif()
  # Private headers are included by their path from the project's root.
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
  if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    # No fused multiply-add, so that every machine computes the same codes. Without traps, a loop
    # that compares numbers can be vectorised.
    target_compile_options(${target} PRIVATE -ffp-contract=off -fno-trapping-math)
    # Position-independent code may still inline its own functions.
    target_compile_options(${target} PRIVATE -fno-semantic-interposition)
  endif()

  # SystemC's headers take longer to compile than most of our files, so a folder is one unit.
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${AFESIM_UNITY} UNITY_BUILD_MODE GROUP)
  if(AFESIM_UNITY AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # GCC takes an included .cpp for a header, and then objects to its unnamed namespaces.
    target_compile_options(${target} PRIVATE -Wno-subobject-linkage)
  endif()
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    get_filename_component(path ${source} ABSOLUTE)
    file(RELATIVE_PATH path ${CMAKE_CURRENT_SOURCE_DIR} ${path})
    get_filename_component(folder ${path} DIRECTORY)
    string(MAKE_C_IDENTIFIER "${folder}" group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP "${group}")
  endforeach()
endfunction()

# With AFESIM_STRICT, which "scripts/build --strict" sets, any warning in the target is an error.
function(afesim_check_types target)
  if(AFESIM_STRICT)
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wconversion -Werror)
  endif()
endfunction()

# Adds afesim::<name> from the files that match the patterns, in subfolders too. Its public headers
# are in include/ beside the caller.
function(afesim_library name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${ARGN})
  add_library(afesim_${name} STATIC ${sources})
  add_library(afesim::${name} ALIAS afesim_${name})
  set_target_properties(afesim_${name} PROPERTIES EXPORT_NAME ${name} POSITION_INDEPENDENT_CODE ON)
  target_include_directories(afesim_${name} PUBLIC
                             $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
  afesim_configure(afesim_${name})
  afesim_check_types(afesim_${name})
endfunction()

# Compiles text files into a target, so that the program works from any folder. `header` gets a row
# {"name", "text"} for each; `name_mode` is get_filename_component()'s.
function(afesim_embed target header name_mode pattern)
  file(GLOB files CONFIGURE_DEPENDS LIST_DIRECTORIES false ${pattern})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${files})
  set(rows "")
  foreach(file IN LISTS files)
    get_filename_component(name ${file} ${name_mode})
    file(READ ${file} text)
    string(APPEND rows "{\"${name}\", R\"text(${text})text\"},\n")
  endforeach()
  file(CONFIGURE OUTPUT generated/${header} CONTENT "@rows@" @ONLY)
  target_include_directories(${target} PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
endfunction()
