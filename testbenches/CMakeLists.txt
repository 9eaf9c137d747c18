find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)

afesim_library(testbenches boards/*.cpp measure/*.cpp waves/*.cpp)
target_link_libraries(afesim_testbenches
  PUBLIC afesim::stimuli
  PRIVATE fmt::fmt $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)

if(AFESIM_BUILD_PROGRAM)
  find_package(Boost 1.74 REQUIRED CONFIG COMPONENTS program_options)
  file(GLOB program_files CONFIGURE_DEPENDS cli/*.cpp)
  add_executable(afesim ${program_files})
  afesim_configure(afesim)
  afesim_check_types(afesim)
  target_precompile_headers(afesim PRIVATE <systemc>)
  target_compile_definitions(afesim PRIVATE AFESIM_VERSION="${PROJECT_VERSION}")
  target_link_libraries(afesim PRIVATE
    afesim::testbenches Boost::program_options fmt::fmt nlohmann_json::nlohmann_json)
  set_target_properties(afesim PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endif()
