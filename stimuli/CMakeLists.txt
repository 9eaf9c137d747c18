find_package(Boost 1.74 REQUIRED CONFIG)
find_package(fmt REQUIRED)
find_package(Iconv REQUIRED)
find_package(JPEG REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(PNG REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(ZLIB REQUIRED)
pkg_check_modules(AFESIM_CODECS REQUIRED IMPORTED_TARGET libexif sndfile)

afesim_library(stimuli *.cpp)
afesim_add_fst(afesim_stimuli)
afesim_embed(afesim_stimuli builtin_scenarios.inc NAME_WE scenarios/*.toml)
target_link_libraries(afesim_stimuli
  PUBLIC afesim::models
  PRIVATE $<BUILD_INTERFACE:Boost::headers>
          fmt::fmt Iconv::Iconv JPEG::JPEG PkgConfig::AFESIM_CODECS PNG::PNG
          tomlplusplus::tomlplusplus ZLIB::ZLIB)
