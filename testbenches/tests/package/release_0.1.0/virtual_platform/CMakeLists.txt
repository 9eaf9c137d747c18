cmake_minimum_required(VERSION 3.21)
project(virtual_platform C CXX)
set(CMAKE_CXX_STANDARD 17)

if(NOT TARGET afesim::stimuli)
  find_package(afesim REQUIRED)
endif()

add_executable(virtual_platform main.cpp driver.c)
target_link_libraries(virtual_platform PRIVATE afesim::stimuli)
