# Provides SystemC::systemc: the caller's own if there is one, else SystemCLanguage's, else
# pkg-config's.
if(NOT TARGET SystemC::systemc)
  find_package(SystemCLanguage CONFIG QUIET)
endif()
if(NOT TARGET SystemC::systemc)
  find_package(PkgConfig QUIET)
  if(PkgConfig_FOUND)
    pkg_check_modules(AFESIM_SYSTEMC QUIET systemc)
  endif()
  if(NOT AFESIM_SYSTEMC_FOUND)
    message(FATAL_ERROR "afesim needs SystemC. Install libsystemc-dev, or add your "
                        "SystemC installation to CMAKE_PREFIX_PATH.")
  endif()
  add_library(SystemC::systemc INTERFACE IMPORTED GLOBAL)
  target_include_directories(SystemC::systemc INTERFACE ${AFESIM_SYSTEMC_INCLUDE_DIRS})
  target_link_libraries(SystemC::systemc INTERFACE ${AFESIM_SYSTEMC_LINK_LIBRARIES})
endif()

# SystemC puts its C++ standard into a symbol's name, so a mismatch would otherwise surface late,
# as an undefined sc_api_version.
function(afesim_probe_systemc)
  get_target_property(imported SystemC::systemc IMPORTED)
  if(NOT imported)
    return()
  endif()
  if(NOT CMAKE_CXX_STANDARD)
    set(CMAKE_CXX_STANDARD 17)
  endif()
  include(CheckCXXSourceCompiles)
  set(CMAKE_REQUIRED_LIBRARIES SystemC::systemc)
  check_cxx_source_compiles("#include <systemc>\nint sc_main(int, char**) { return 0; }"
                            AFESIM_SYSTEMC_LINKS_AS_CXX${CMAKE_CXX_STANDARD})
  if(NOT AFESIM_SYSTEMC_LINKS_AS_CXX${CMAKE_CXX_STANDARD})
    unset(AFESIM_SYSTEMC_LINKS_AS_CXX${CMAKE_CXX_STANDARD} CACHE)
    message(FATAL_ERROR "This SystemC does not link as C++${CMAKE_CXX_STANDARD}. Set "
                        "CMAKE_CXX_STANDARD to the standard that SystemC was built with (17 or "
                        "later; Debian's is 17).")
  endif()
endfunction()
afesim_probe_systemc()
