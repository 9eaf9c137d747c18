find_package(Catch2 2.13 REQUIRED)
find_package(fmt REQUIRED)
find_package(JPEG REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(ZLIB REQUIRED)
include(Catch)

set(AFESIM_TEST_FOLDERS "" CACHE STRING "Build only the tests in these folders, to save time")
option(AFESIM_SLOW_TESTS "Build the tests in hdl/, package/ and rtl/, which need simulators" ON)

set(patterns *_test.cpp)
if(AFESIM_TEST_FOLDERS)
  list(TRANSFORM AFESIM_TEST_FOLDERS APPEND /*_test.cpp OUTPUT_VARIABLE patterns)
endif()
file(GLOB_RECURSE test_files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${patterns})
# These spend their time in compilers, and link the libraries without the sanitizers' flags.
if(AFESIM_SANITIZE OR NOT AFESIM_SLOW_TESTS)
  list(FILTER test_files EXCLUDE REGEX "^(package|rtl)/")
endif()
if(NOT AFESIM_HDL OR NOT AFESIM_SLOW_TESTS)
  list(FILTER test_files EXCLUDE REGEX "^hdl/")
endif()
set(rtl_test_files ${test_files})
list(FILTER rtl_test_files INCLUDE REGEX "^rtl/")
list(FILTER test_files EXCLUDE REGEX "^rtl/")

# Tests spend their time in the optimised libraries, so their own code is built for a quick compile.
function(afesim_configure_tests target)
  afesim_configure(${target})
  target_link_libraries(${target} PRIVATE afesim_benches Catch2::Catch2 JPEG::JPEG ZLIB::ZLIB)
  target_compile_options(${target} PRIVATE -O0)
  target_compile_definitions(${target} PRIVATE
    AFESIM_PROGRAM="$<TARGET_FILE:afesim>" AFESIM_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
    AFESIM_BUILD_DIR="${PROJECT_BINARY_DIR}")
endfunction()

add_executable(afesim_tests support/main.cpp support/kernel.cpp support/program.cpp ${test_files})
afesim_configure_tests(afesim_tests)
add_dependencies(afesim_tests afesim)
target_precompile_headers(afesim_tests PRIVATE
  <catch2/catch.hpp> <filesystem> <nlohmann/json.hpp> <systemc> <tlm>)
# That file compiles Catch itself.
set_source_files_properties(support/main.cpp PROPERTIES
                            SKIP_PRECOMPILE_HEADERS ON SKIP_UNITY_BUILD_INCLUSION ON)

# A target of their own, so that adding them leaves the other tests' flags, and objects, unchanged.
if(rtl_test_files)
  add_subdirectory(rtl)
  add_library(afesim_rtl_tests OBJECT ${rtl_test_files})
  afesim_configure_tests(afesim_rtl_tests)
  target_link_libraries(afesim_rtl_tests PRIVATE afesim_verilated)
  target_link_libraries(afesim_tests PRIVATE afesim_rtl_tests)
endif()

# The package's tests build this example. It is a target here for the linter and the strict build.
if(test_files MATCHES "(^|;)package/")
  add_subdirectory(../examples/virtual_platform virtual_platform EXCLUDE_FROM_ALL)
  afesim_check_types(virtual_platform)
endif()

# A target in any build, so that the linter sees it.
add_library(afesim_sanitizer_hooks OBJECT EXCLUDE_FROM_ALL
            sanitizers/findings.cpp sanitizers/stack_switches.cpp)
afesim_configure(afesim_sanitizer_hooks)
afesim_check_types(afesim_sanitizer_hooks)
target_link_libraries(afesim_sanitizer_hooks PUBLIC SystemC::systemc ${CMAKE_DL_LIBS})
if(AFESIM_SANITIZE)
  foreach(program afesim afesim_benchmark afesim_tests)
    target_link_libraries(${program} PRIVATE afesim_sanitizer_hooks)
  endforeach()
  # These checks take a third of the time to compile, and the tests' own code can do without them.
  target_compile_options(afesim_tests PRIVATE -fno-sanitize=vptr,null,alignment,pointer-overflow)
  # Catch is slow to compile with the sanitizers.
  set_source_files_properties(support/main.cpp PROPERTIES COMPILE_OPTIONS -fno-sanitize=all)
endif()

# SystemC elaborates once in a process, so CTest runs each test case in its own.
# A name that CMake mangles, as it does one with a semicolon, would match no test and pass.
catch_discover_tests(afesim_tests EXTRA_ARGS --warn NoTests
                     PROPERTIES TIMEOUT 900 SKIP_REGULAR_EXPRESSION "judge missing")
