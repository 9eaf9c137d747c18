cmake_minimum_required(VERSION 3.21)
project(afesim VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "SystemC/TLM-2.0 models of video and CCD analog front ends")

option(AFESIM_BUILD_PROGRAM "Build the afesim program" ${PROJECT_IS_TOP_LEVEL})
option(AFESIM_MODELS_ONLY "Build only afesim::tlm and afesim::models" OFF)
option(AFESIM_INSTALL "Have cmake --install install afesim" ${PROJECT_IS_TOP_LEVEL})
option(AFESIM_BUILD_TESTS "Build the tests" OFF)
option(AFESIM_FUZZ "Build the libFuzzer targets, which needs Clang" OFF)
option(AFESIM_UNITY "Compile the files of each folder together, which is quicker" ON)
option(AFESIM_STRICT "Make every compiler warning in afesim's own sources an error" OFF)
option(AFESIM_SANITIZE "Build with ASan and UBSan, for the tests" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(scripts/cmake/systemc.cmake)
# A static SystemC is seldom built to go into a shared library.
get_target_property(systemc_type SystemC::systemc TYPE)
string(COMPARE NOTEQUAL "${systemc_type}" STATIC_LIBRARY systemc_is_shared)
include(CMakeDependentOption)
cmake_dependent_option(AFESIM_HDL "Build the libraries that HDL simulators load" ${systemc_is_shared}
                       "NOT AFESIM_SANITIZE;NOT AFESIM_FUZZ" OFF)
include(scripts/cmake/targets.cmake)
include(scripts/cmake/manual.cmake)
if(AFESIM_SANITIZE)
  include(scripts/cmake/sanitize.cmake)
endif()

add_subdirectory(tlm)
add_subdirectory(models)
if(NOT AFESIM_MODELS_ONLY)
  include(scripts/cmake/fst.cmake)
  add_subdirectory(stimuli)
  add_subdirectory(testbenches)
endif()

if(AFESIM_INSTALL)
  include(scripts/cmake/package.cmake)
endif()

if(AFESIM_FUZZ OR AFESIM_BUILD_TESTS)
  add_subdirectory(testbenches/fuzz)
endif()

if(AFESIM_BUILD_TESTS)
  enable_testing()
  add_subdirectory(testbenches/tests)
endif()
