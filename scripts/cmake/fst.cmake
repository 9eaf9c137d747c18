# GTKWave's fstapi has no package of its own, but Verilator's carries its sources.
find_program(AFESIM_VERILATOR verilator)
if(AFESIM_VERILATOR AND NOT AFESIM_FST_SOURCES)
  execute_process(COMMAND ${AFESIM_VERILATOR} --getenv VERILATOR_ROOT OUTPUT_VARIABLE verilator_root
                  OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
endif()
find_path(AFESIM_FST_SOURCES fstapi.c HINTS ${verilator_root}/include/gtkwave
          DOC "The folder with GTKWave's fstapi.c, fastlz.c, lz4.c and fst_config.h")
if(NOT AFESIM_FST_SOURCES)
  message(STATUS "No fstapi.c was found, so this afesim will not read or write FST. Install verilator.")
endif()

# Lets a target include <fstapi.h>.
function(afesim_use_fst target)
  if(AFESIM_FST_SOURCES)
    target_compile_definitions(${target} PRIVATE AFESIM_HAS_FST)
    target_include_directories(${target} SYSTEM PRIVATE ${AFESIM_FST_SOURCES})
  endif()
endfunction()

# Compiles the library into a target, as C++, which is how Verilator does it.
function(afesim_add_fst target)
  afesim_use_fst(${target})
  if(NOT AFESIM_FST_SOURCES)
    return()
  endif()
  set(unit ${CMAKE_CURRENT_BINARY_DIR}/generated/afesim_fstapi.cpp)
  file(CONFIGURE OUTPUT ${unit} CONTENT [[
#define FST_CONFIG_INCLUDE "fst_config.h"
#include <fastlz.c>
#include <fstapi.c>
#include <lz4.c>
]])
  target_sources(${target} PRIVATE ${unit})
  set_source_files_properties(${unit} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
                              COMPILE_OPTIONS "-w;-fno-sanitize=all")
endfunction()
