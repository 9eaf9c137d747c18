find_package(Catch2 2.13 REQUIRED)
find_package(fmt REQUIRED)
find_package(JPEG REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(ZLIB REQUIRED)
include(Catch)

set(AFESIM_TEST_FOLDERS "" CACHE STRING "Build only the tests in these folders, to save time")
set(patterns *_test.cpp)
if(AFESIM_TEST_FOLDERS)
  list(TRANSFORM AFESIM_TEST_FOLDERS APPEND /*_test.cpp OUTPUT_VARIABLE patterns)
endif()
file(GLOB_RECURSE test_files CONFIGURE_DEPENDS ${patterns})
if(AFESIM_SANITIZE)
  # These spend their time in compilers, and link the libraries with flags of their own.
  list(FILTER test_files EXCLUDE REGEX "/tests/(package|rtl)/")
endif()
add_executable(afesim_tests support/main.cpp support/kernel.cpp support/program.cpp ${test_files})
afesim_configure(afesim_tests)
add_dependencies(afesim_tests afesim afesim_benchmark)
target_link_libraries(afesim_tests PRIVATE
  afesim_benches Catch2::Catch2 JPEG::JPEG ZLIB::ZLIB)
target_compile_definitions(afesim_tests PRIVATE
  AFESIM_PROGRAM="$<TARGET_FILE:afesim>" AFESIM_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
  AFESIM_BUILD_DIR="${PROJECT_BINARY_DIR}")

if(test_files MATCHES "/tests/rtl/")
  add_subdirectory(rtl)
  target_link_libraries(afesim_tests PRIVATE afesim_verilated)
endif()

if(test_files MATCHES "/tests/package/")
  add_subdirectory(../examples/virtual_platform virtual_platform)
  afesim_check_types(virtual_platform)
  add_dependencies(afesim_tests virtual_platform)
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
  # That file is Catch itself, which is slow to compile with the sanitizers.
  set_source_files_properties(support/main.cpp PROPERTIES COMPILE_OPTIONS -fno-sanitize=all)
endif()

# The time goes into the optimised libraries, so the tests' own code is built for a quick compile.
target_compile_options(afesim_tests PRIVATE -O0)
set_source_files_properties(support/main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# SystemC elaborates once in a process, so CTest runs each test case in its own.
# A name that CMake mangles, as it does one with a semicolon, would match no test and pass.
catch_discover_tests(afesim_tests EXTRA_ARGS --warn NoTests
                     PROPERTIES TIMEOUT 900 SKIP_REGULAR_EXPRESSION "judge missing")
