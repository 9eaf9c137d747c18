find_package(Boost 1.74 REQUIRED CONFIG)
find_package(fmt REQUIRED)

# The library is what its public headers need. The rest serves the program, so users do not build it.
set(library_files
  measure/aligned_frame.cpp measure/frame_buffer.cpp measure/frame_checker.cpp
  measure/picture_judge.cpp measure/pin_frames.cpp measure/scoreboard.cpp trace/dump_writer.cpp
  trace/fst_writer.cpp trace/tracer.cpp trace/vcd_writer.cpp)
file(GLOB watching_files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
     boards/*/monitor.cpp boards/*/examine*.cpp causes/*.cpp)
list(APPEND library_files boards/picture_checker.cpp ${watching_files})
afesim_library(testbenches ${library_files})
target_link_libraries(afesim_testbenches PUBLIC afesim::stimuli
                      PRIVATE $<BUILD_INTERFACE:Boost::headers> fmt::fmt)
afesim_use_fst(afesim_testbenches)

if(NOT AFESIM_BUILD_PROGRAM)
  return()
endif()
find_package(Boost 1.74 REQUIRED CONFIG COMPONENTS program_options)
find_package(nlohmann_json REQUIRED)
find_path(KISSFFT_INCLUDE_DIR kissfft/kissfft.hh REQUIRED)  # its C++ form is only a header

file(GLOB_RECURSE bench_files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
     boards/*.cpp diagrams/*.cpp measure/*.cpp regress/*.cpp report/*.cpp trace/*.cpp)
list(REMOVE_ITEM bench_files ${library_files})
file(GLOB hdl_files CONFIGURE_DEPENDS harness/*.cpp hdl/*.cpp simulators/*.cpp)
add_library(afesim_benches STATIC ${bench_files} ${hdl_files})
set_target_properties(afesim_benches PROPERTIES POSITION_INDEPENDENT_CODE ON)
afesim_embed(afesim_benches hdl_templates.inc NAME hdl/templates/*)
afesim_embed(afesim_benches simulator_templates.inc NAME simulators/templates/*)
target_link_libraries(afesim_benches
  PUBLIC afesim::testbenches Boost::headers fmt::fmt nlohmann_json::nlohmann_json)
target_include_directories(afesim_benches SYSTEM PRIVATE ${KISSFFT_INCLUDE_DIR})

include(GNUInstallDirs)
file(RELATIVE_PATH hdl_from_program ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/afesim)
file(RELATIVE_PATH data_from_program ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/afesim)
target_compile_definitions(afesim_benches PRIVATE AFESIM_VERSION="${PROJECT_VERSION}"
  AFESIM_HDL_FROM_PROGRAM="${hdl_from_program}" AFESIM_DATA_FROM_PROGRAM="${data_from_program}")
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/rtl ${PROJECT_BINARY_DIR}/rtl SYMBOLIC)

file(GLOB program_files CONFIGURE_DEPENDS cli/*.cpp)
add_executable(afesim ${program_files})
afesim_add_man_page(afesim)
target_compile_definitions(afesim PRIVATE AFESIM_VERSION="${PROJECT_VERSION}")
target_link_libraries(afesim PRIVATE afesim_benches Boost::program_options)
set_target_properties(afesim PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_executable(afesim_benchmark EXCLUDE_FROM_ALL benchmarks/one_case.cpp)
target_link_libraries(afesim_benchmark PRIVATE afesim_benches)
set_target_properties(afesim_benchmark PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

foreach(target afesim_benches afesim afesim_benchmark)
  afesim_configure(${target})
  afesim_check_types(${target})
endforeach()

if(AFESIM_HDL)
  add_subdirectory(hdl)
  add_dependencies(afesim afesim_hdl afesim_vpi afesim_probes)
endif()
