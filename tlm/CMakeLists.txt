afesim_library(tlm src/*.cpp)
target_link_libraries(afesim_tlm PUBLIC SystemC::systemc)
