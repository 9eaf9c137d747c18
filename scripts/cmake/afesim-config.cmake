# find_package(afesim) gives all four libraries. With COMPONENTS models or tlm it gives those two,
# and needs nothing but SystemC.
include(CMakeFindDependencyMacro)
include(${CMAKE_CURRENT_LIST_DIR}/systemc.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/afesim-models.cmake)

# The libraries are static, and link only with a SystemC like the one that they were built with.
function(afesim_probe_libraries)
  get_target_property(imported SystemC::systemc IMPORTED)
  if(NOT imported)
    return()
  endif()
  include(CheckCXXSourceCompiles)
  set(CMAKE_REQUIRED_LIBRARIES afesim::tlm)
  check_cxx_source_compiles("#include <afesim/i2c_master.hpp>
    int sc_main(int, char**) { afesim::i2c_master master(\"master\"); return 0; }" AFESIM_LINKS)
  if(NOT AFESIM_LINKS)
    unset(AFESIM_LINKS CACHE)
    message(FATAL_ERROR "This afesim does not link with the SystemC of this project. It was built with "
                        "SystemC @systemc_version@, by @CMAKE_CXX_COMPILER_ID@ @CMAKE_CXX_COMPILER_VERSION@. "
                        "Use that SystemC, or build afesim against yours, as FetchContent does.")
  endif()
endfunction()
afesim_probe_libraries()

set(afesim_others ${afesim_FIND_COMPONENTS})
list(REMOVE_ITEM afesim_others tlm models)
if((afesim_others OR NOT afesim_FIND_COMPONENTS) AND
   EXISTS ${CMAKE_CURRENT_LIST_DIR}/afesim-testbenches.cmake)
  find_dependency(fmt)
  find_dependency(Iconv)
  find_dependency(JPEG)
  find_dependency(PkgConfig)
  find_dependency(PNG)
  find_dependency(tomlplusplus)
  find_dependency(ZLIB)
  pkg_check_modules(AFESIM_CODECS QUIET IMPORTED_TARGET libexif sndfile)
  if(NOT AFESIM_CODECS_FOUND)
    set(afesim_FOUND FALSE)
    set(afesim_NOT_FOUND_MESSAGE "afesim::stimuli needs libexif-dev and libsndfile1-dev.")
    return()
  endif()
  include(${CMAKE_CURRENT_LIST_DIR}/afesim-testbenches.cmake)
endif()

foreach(afesim_component IN LISTS afesim_others)
  if(NOT TARGET afesim::${afesim_component} AND afesim_FIND_REQUIRED_${afesim_component})
    set(afesim_FOUND FALSE)
    set(afesim_NOT_FOUND_MESSAGE "This afesim has no component '${afesim_component}'.")
  endif()
endforeach()
unset(afesim_others)
