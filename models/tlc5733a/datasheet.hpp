#pragma once

// The numbers of Texas Instruments' TLC5733A data sheet, SLAS104B.

#include <array>

namespace afesim::tlc5733a {

// Recommended operating conditions.
inline constexpr double min_supply_v = 4.75;
inline constexpr double max_supply_v = 5.25;
inline constexpr double min_reference_span_v = 2;
inline constexpr double min_clock_pulse_s = 25e-9;
inline constexpr double min_init_setup_s = 5e-9;

// Operating characteristics.
inline constexpr double max_clock_hz = 20e6;
inline constexpr double sampling_delay_s = 4e-9;
/// One pole that is 1 dB down at 14 MHz: ωτ = √(10^0.1 − 1).
inline constexpr double input_tau_s = 0.5088471399 / (6.283185307179586 * 14e6);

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
inline constexpr sync_intervals ntsc_intervals{867, 43, 58, 6, 76, 54};
inline constexpr sync_intervals pal_intervals{1075, 61, 58, 6, 93, 84};

/// Table 5; the value is MODE1, MODE0.
enum class format : unsigned { yuv411, yuv444, yuv422, unused };

// Tables 6 to 8.
inline constexpr unsigned pipeline_clocks = 6;
inline constexpr unsigned first_flag = 0x80;  // CD8
inline constexpr unsigned last_flag = 0x40;   // CD7

}  // namespace afesim::tlc5733a
