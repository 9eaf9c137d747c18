# What a simulator loads: the C interface, and the VPI shell over it.
add_library(afesim_hdl SHARED bridge/bridge.cpp bridge/c_interface.cpp bridge/design_interface.cpp)
target_link_libraries(afesim_hdl PRIVATE afesim_benches)
target_include_directories(afesim_hdl PUBLIC ../include)
target_link_options(afesim_hdl PRIVATE
                    LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/bridge/exports.map)
# A clock makes several calls into SystemC.
target_compile_options(afesim_hdl PRIVATE -fno-plt)

add_library(afesim_vpi MODULE vpi/design_shell.cpp vpi/shell.cpp)
add_library(afesim_probes MODULE vpi/probes.cpp)
set_target_properties(afesim_vpi PROPERTIES OUTPUT_NAME afesim)
foreach(target afesim_vpi afesim_probes)
  target_link_libraries(${target} PRIVATE afesim_hdl)
  set_target_properties(${target} PROPERTIES PREFIX "" SUFFIX .vpi
                        INSTALL_RPATH $ORIGIN BUILD_RPATH_USE_ORIGIN ON)
endforeach()

foreach(target afesim_hdl afesim_vpi afesim_probes)
  afesim_configure(${target})
  afesim_check_types(${target})
  set_target_properties(${target} PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endforeach()
