afesim_library(tlm
  src/bus_master.cpp
  src/i2c_master.cpp
  src/open_drain_bus.cpp
  src/payload.cpp
  src/register_target.cpp
  src/three_wire_master.cpp)
target_link_libraries(afesim_tlm PUBLIC SystemC::systemc)
