#pragma once

// The numbers that the model computes with, from Texas Instruments' TLC5733A data sheet.

#include <array>
#include <string_view>

#include "models/tlc5733a/characteristics.hpp"

namespace afesim::tlc5733a {

inline constexpr data_sheet sheet{"Texas Instruments TLC5733A data sheet, SLAS104B",
                                  characteristics};

inline constexpr double least_input_v = sheet.row("input_range").lowest();
inline constexpr double least_reference_v = sheet.row("reference_range").lowest();
inline constexpr double min_reference_span_v = sheet.row("reference_span").min.value;
inline constexpr double max_clock_hz = sheet.row("f_C").lowest();
inline constexpr double sampling_delay_s = sheet.row("sampling_delay").typical();
/// One pole that is 1 dB down at the bandwidth: ωτ = √(10^0.1 − 1).
inline constexpr double input_tau_s =
    0.5088471399 / (6.283185307179586 * sheet.row("BW").typical());

/// Table 1.
inline constexpr std::array<unsigned, 3> clamp_codes{16, 128, 128};

/// Table 3, in clocks.
struct sync_intervals {
  unsigned window_opens;  ///< A
  unsigned window;        ///< B
  unsigned least_sync;    ///< C
  unsigned clamp_delay;   ///< D
  unsigned free_clamp;    ///< E
  unsigned clamp_width;   ///< F

  constexpr unsigned line() const { return window_opens + window; }
};
constexpr sync_intervals intervals_of(std::string_view standard) {
  const auto clocks = [standard](std::string_view interval) {
    return static_cast<unsigned>(sheet.row(interval, standard).typ.value);
  };
  return {clocks("A"), clocks("B"), clocks("C"), clocks("D"), clocks("E"), clocks("F")};
}
inline constexpr sync_intervals ntsc_intervals = intervals_of("NTSC");
inline constexpr sync_intervals pal_intervals = intervals_of("PAL");

/// Table 5; the value is MODE1, MODE0.
enum class format : unsigned { yuv411, yuv444, yuv422, unused };

// Tables 6 to 8.
inline constexpr unsigned pipeline_clocks = 6;
inline constexpr unsigned first_flag = 0x80;  // CD8
inline constexpr unsigned last_flag = 0x40;   // CD7

}  // namespace afesim::tlc5733a
