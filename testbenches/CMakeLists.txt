find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)

afesim_library(testbenches
  boards/bus_programmer.cpp
  boards/outcome.cpp
  boards/parts.cpp
  boards/pin_feed.cpp
  boards/replay_board.cpp
  boards/scenario_keys.cpp
  boards/tda8752/bench.cpp
  boards/tda8752/capture.cpp
  boards/tda8752/chip_keys.cpp
  boards/tda8752/circuit.cpp
  boards/tda8752/plan.cpp
  boards/tda8752/sampling.cpp
  measure/scoreboard.cpp
  waves/tracer.cpp
  waves/vcd_writer.cpp)
target_link_libraries(afesim_testbenches
  PUBLIC afesim::stimuli
  PRIVATE fmt::fmt nlohmann_json::nlohmann_json)

if(AFESIM_BUILD_PROGRAM)
  find_package(Boost 1.74 REQUIRED CONFIG COMPONENTS program_options)
  add_executable(afesim
    cli/arguments.cpp
    cli/inspect.cpp
    cli/list.cpp
    cli/main.cpp
    cli/pll.cpp
    cli/replay.cpp
    cli/run.cpp
    cli/simulation.cpp)
  afesim_configure(afesim)
  afesim_check_types(afesim)
  target_precompile_headers(afesim PRIVATE <systemc>)
  target_compile_definitions(afesim PRIVATE AFESIM_VERSION="${PROJECT_VERSION}")
  target_link_libraries(afesim PRIVATE
    afesim::testbenches Boost::program_options fmt::fmt nlohmann_json::nlohmann_json)
  set_target_properties(afesim PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endif()
