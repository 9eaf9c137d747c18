cmake_minimum_required(VERSION 3.21)
project(cosimulation CXX)
set(CMAKE_CXX_STANDARD 17)

find_package(afesim REQUIRED)
find_package(verilator REQUIRED)

add_executable(cosimulation main.cpp)
target_link_libraries(cosimulation PRIVATE afesim::testbenches)
verilate(cosimulation SYSTEMC SOURCES tda8752_controller.sv i2c_rom_writer.sv)
