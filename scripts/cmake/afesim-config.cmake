# find_package(afesim) gives all four libraries. With COMPONENTS models or tlm it gives those two,
# and needs nothing but SystemC.
include(CMakeFindDependencyMacro)
include(${CMAKE_CURRENT_LIST_DIR}/systemc.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/afesim-models.cmake)

set(afesim_others ${afesim_FIND_COMPONENTS})
list(REMOVE_ITEM afesim_others tlm models)
if((afesim_others OR NOT afesim_FIND_COMPONENTS) AND
   EXISTS ${CMAKE_CURRENT_LIST_DIR}/afesim-testbenches.cmake)
  find_dependency(fmt)
  find_dependency(JPEG)
  find_dependency(PNG)
  find_dependency(tomlplusplus)
  find_dependency(ZLIB)
  include(${CMAKE_CURRENT_LIST_DIR}/afesim-testbenches.cmake)
endif()

foreach(afesim_component IN LISTS afesim_others)
  if(NOT TARGET afesim::${afesim_component} AND afesim_FIND_REQUIRED_${afesim_component})
    set(afesim_FOUND FALSE)
    set(afesim_NOT_FOUND_MESSAGE "This afesim has no component '${afesim_component}'.")
  endif()
endforeach()
unset(afesim_others)
