# What "cmake --install" and "cpack" deliver.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/afesim)

# Sets systemc_version, and systemc_MAJOR and so on, unless SystemC is being built beside afesim.
macro(afesim_find_systemc_version)
  get_target_property(folders SystemC::systemc INTERFACE_INCLUDE_DIRECTORIES)
  find_file(version_header sysc/kernel/sc_ver.h HINTS ${folders} NO_CACHE)
  get_target_property(imported SystemC::systemc IMPORTED)
  if(version_header AND imported)
    file(READ ${version_header} text)
    foreach(part MAJOR MINOR PATCH)
      string(REGEX MATCH "define SC_VERSION_${part} +([0-9]+)" found "${text}")
      set(systemc_${part} ${CMAKE_MATCH_1})
    endforeach()
    set(systemc_version ${systemc_MAJOR}.${systemc_MINOR}.${systemc_PATCH})
  endif()
endmacro()

function(afesim_install export_set)
  foreach(name IN LISTS ARGN)
    install(TARGETS afesim_${name} EXPORT ${export_set}
            INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
    install(DIRECTORY ${name}/include/ TYPE INCLUDE)
  endforeach()
  install(EXPORT ${export_set} NAMESPACE afesim:: DESTINATION ${package_folder})
endfunction()

afesim_install(afesim-models tlm models)
afesim_find_systemc_version()
if(systemc_version)
  configure_file(scripts/cmake/built_with.hpp.in built_with.hpp @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/built_with.hpp DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/afesim)
endif()
configure_file(scripts/cmake/afesim-config.cmake afesim-config.cmake @ONLY)
set(pc_requires "systemc")
set(pc_libraries "-lafesim_models -lafesim_tlm")
if(NOT AFESIM_MODELS_ONLY)
  afesim_install(afesim-testbenches stimuli testbenches)
  string(APPEND pc_requires " fmt libexif libjpeg libpng sndfile tomlplusplus zlib")
  string(PREPEND pc_libraries "-lafesim_testbenches -lafesim_stimuli ")
endif()

if(TARGET afesim)
  install(TARGETS afesim)
  install(DIRECTORY stimuli/scenarios testbenches/rtl testbenches/examples
          DESTINATION ${CMAKE_INSTALL_DATADIR}/afesim)
endif()
if(TARGET afesim_hdl)
  install(TARGETS afesim_hdl afesim_vpi afesim_probes DESTINATION ${CMAKE_INSTALL_LIBDIR}/afesim)
endif()
install(FILES README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)

write_basic_package_version_file(afesim-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/afesim-config.cmake scripts/cmake/systemc.cmake
              ${PROJECT_BINARY_DIR}/afesim-config-version.cmake
        DESTINATION ${package_folder})

# Relative to the file itself, so that the installed tree can be moved.
file(RELATIVE_PATH prefix_from_pc_file /prefix/${CMAKE_INSTALL_LIBDIR}/pkgconfig /prefix)
configure_file(scripts/cmake/afesim.pc.in afesim.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/afesim.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "afesim maintainers")
  set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION electronics)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  # The libraries are static, so linking them needs what they were built with.
  string(JOIN ", " CPACK_DEBIAN_PACKAGE_DEPENDS libsystemc-dev libsndfile1-dev libexif-dev libfmt-dev libjpeg-dev
         libpng-dev libtomlplusplus-dev zlib1g-dev pkg-config)
  include(CPack)
endif()
