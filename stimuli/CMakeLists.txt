find_package(Boost 1.74 REQUIRED CONFIG)
find_package(fmt REQUIRED)
find_package(Iconv REQUIRED)
find_package(JPEG REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(PNG REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(ZLIB REQUIRED)
pkg_check_modules(AFESIM_EXIF REQUIRED IMPORTED_TARGET libexif)

# The built-in scenarios are compiled in, so that the program works from any folder.
file(GLOB scenario_files CONFIGURE_DEPENDS scenarios/*.toml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${scenario_files})
set(scenario_rows "")
foreach(file IN LISTS scenario_files)
  get_filename_component(name ${file} NAME_WE)
  file(READ ${file} text)
  string(APPEND scenario_rows "{\"${name}\", R\"toml(${text})toml\"},\n")
endforeach()
file(CONFIGURE OUTPUT generated/builtin_scenarios.inc CONTENT "@scenario_rows@" @ONLY)

afesim_library(stimuli *.cpp)
target_include_directories(afesim_stimuli PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
target_link_libraries(afesim_stimuli
  PUBLIC afesim::models
  PRIVATE $<BUILD_INTERFACE:Boost::headers>
          fmt::fmt Iconv::Iconv JPEG::JPEG PkgConfig::AFESIM_EXIF PNG::PNG
          tomlplusplus::tomlplusplus ZLIB::ZLIB)
