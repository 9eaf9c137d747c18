# Its headers are enough, with or without a CMake package.
find_path(AFESIM_BOOST_INCLUDE_DIR boost/math/tools/roots.hpp REQUIRED)

afesim_library(models *.cpp)
target_link_libraries(afesim_models PUBLIC afesim::tlm)
target_include_directories(afesim_models SYSTEM PRIVATE ${AFESIM_BOOST_INCLUDE_DIR})
