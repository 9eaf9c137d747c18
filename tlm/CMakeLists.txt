afesim_library(tlm src/*.cpp)
target_link_libraries(afesim_tlm PUBLIC SystemC::systemc)
# SystemC 2 declares sc_spawn() only on request.
target_compile_definitions(afesim_tlm PRIVATE SC_INCLUDE_DYNAMIC_PROCESSES)
