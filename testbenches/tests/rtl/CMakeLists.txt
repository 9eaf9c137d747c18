find_package(verilator REQUIRED)

add_library(afesim_verilated STATIC)
set_target_properties(afesim_verilated PROPERTIES CXX_STANDARD 17 CXX_EXTENSIONS OFF
                      UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_compile_options(afesim_verilated PRIVATE -O1 -include afesim/verilator_real.hpp)
target_link_libraries(afesim_verilated PUBLIC SystemC::systemc)
target_include_directories(afesim_verilated PRIVATE ${PROJECT_SOURCE_DIR}/models/include)

# Adds the class V<name> for a top module. Further arguments go to Verilator.
function(verilate_as name top)
  set(folder ${CMAKE_CURRENT_BINARY_DIR}/${name})
  set(search ${PROJECT_SOURCE_DIR}/testbenches/rtl ${CMAKE_CURRENT_SOURCE_DIR})
  find_file(source ${top}.sv PATHS ${search} NO_DEFAULT_PATH NO_CACHE REQUIRED)
  verilate(afesim_verilated SYSTEMC PREFIX V${name} DIRECTORY ${folder} SOURCES ${source}
           INCLUDE_DIRS ${search} VERILATOR_ARGS -Wall ${ARGN})
  target_include_directories(afesim_verilated SYSTEM PUBLIC ${folder})
endfunction()

# A Verilated model's time precision must equal the kernel's, so each resolution is a build.
function(verilate_both_resolutions name top)
  verilate_as(${name} ${top})
  verilate_as(${name}_fs ${top} --timescale 1fs/1fs)
endfunction()

verilate_as(real_ports real_ports)
verilate_both_resolutions(tda8752_controller tda8752_controller)
verilate_both_resolutions(tlc5733a tlc5733a_controller)
verilate_both_resolutions(tda8784 tda8784_controller)

# The planted bugs.
verilate_as(tda8752_divider_first tda8752_controller
            "-GINIT=160'h0135_021A_0435_051A_0735_081A_0906_0B10_0AAA_0C08")
verilate_as(tda8752_short_clamp tda8752_controller -GCLAMP_CLOCKS=16)
verilate_as(tlc5733a_wrong_edge tlc5733a_controller "-GCLOCK_INVERTED=1'b1")
verilate_as(tda8784_overlap tda8784_controller "-GSHP_SLOTS=8'b01111100")

# The package's tests build this example. It is a target here for the linter and the strict build.
add_library(cosimulation_example OBJECT EXCLUDE_FROM_ALL
            ${PROJECT_SOURCE_DIR}/testbenches/examples/cosimulation/main.cpp)
target_link_libraries(cosimulation_example PRIVATE afesim::testbenches afesim_verilated)
target_include_directories(afesim_verilated SYSTEM PUBLIC
                           ${VERILATOR_ROOT}/include ${VERILATOR_ROOT}/include/vltstd)

add_executable(afesim_cosimulation_benchmark EXCLUDE_FROM_ALL
               ${PROJECT_SOURCE_DIR}/testbenches/benchmarks/cosimulation.cpp)
target_link_libraries(afesim_cosimulation_benchmark PRIVATE afesim::testbenches afesim_verilated)
set_target_properties(afesim_cosimulation_benchmark PROPERTIES
                      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

foreach(target cosimulation_example afesim_cosimulation_benchmark)
  afesim_configure(${target})
  afesim_check_types(${target})
endforeach()
