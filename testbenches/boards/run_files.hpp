#pragma once

#include <array>

/// What a run leaves in its output folder, beside its diagrams.
namespace afesim::run_files {

inline constexpr const char* capture = "capture.png";
inline constexpr const char* viewable = "capture-8bit.png";  // of a deeper capture
inline constexpr const char* waves = "waves.vcd";
inline constexpr const char* fst_waves = "waves.fst";  // in its place
inline constexpr const char* view = "waves.gtkw";
inline constexpr const char* page = "report.html";
inline constexpr const char* report = "report.json";
inline constexpr const char* rtl_log = "rtl.log";  // only with [rtl], so not among `all`
inline constexpr std::array all{capture, viewable, waves, fst_waves, view, page, report};

}  // namespace afesim::run_files
