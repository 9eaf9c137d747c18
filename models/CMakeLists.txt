afesim_library(models *.cpp)
target_link_libraries(afesim_models PUBLIC afesim::tlm)
