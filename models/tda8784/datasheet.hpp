#pragma once

// The numbers that the model computes with, from Philips' TDA8784 data sheet, and the laws through
// them.

#include "afesim/tda8784.hpp"

#include "models/tda8784/characteristics.hpp"

namespace afesim::tda8784 {

inline constexpr data_sheet sheet{"Philips TDA8784 data sheet, 1999 Sep 21", characteristics};

inline constexpr double supply_v = sheet.row("V_CCA").typical();

inline constexpr unsigned top_code = 1023;
inline constexpr double vrb_v = sheet.row("V_RB").typical();
inline constexpr double vrt_v = sheet.row("V_RT").typical();
inline constexpr double lsb_per_v = top_code / (vrt_v - vrb_v);

inline constexpr unsigned top_gain_code = 319;
/// By the sum of the two cut-off codes. t_d holds with both at 40 MHz, where the poles settle in
/// 35 ns. They take 30 ns with one of them at its fastest, and 23 ns with both.
inline constexpr double least_shd_to_clk_s[]{25e-9, 32e-9, sheet.row("shd_to_clk").typical()};
inline constexpr double max_dark_offset_v = sheet.row("dark_offset").highest();
inline constexpr double cds_clamp_siemens = sheet.row("g_m(CDS)").typical();
inline constexpr double adc_clamp_siemens = sheet.row("g_m(ADC)").typical();
inline constexpr double hold_delay_s = sheet.row("t_hd1").typical();  // and t_hd2
inline constexpr double output_hold_s = sheet.row("t_o(h)").lowest();

// Table 1.
inline constexpr unsigned address_bits = 3;
inline constexpr unsigned data_bits = 10;
inline constexpr register_values must_be_zero_bits{0, 0x300, 0, 0x040, 0};

/// A hold capacitor takes a full-scale step to within 1 LSB in this time.
inline constexpr double min_track_s = sheet.row("t_CDS(min)").lowest();
inline constexpr double time_constants_to_1_lsb = 6.931471805599453;  // ln 1024
inline constexpr double track_tau_s = min_track_s / time_constants_to_1_lsb;

double agc_gain(unsigned code);
double dacout_v(unsigned code);
double ofdout_v(unsigned code);

/// std::clamp(), in a form that compiles to no branch.
inline double limited(double volts, double least_v, double most_v) {
  const double above_least = volts > least_v ? volts : least_v;
  return above_least < most_v ? above_least : most_v;
}

// Assumed: enough to reach code 0 from the highest clamp level.
inline constexpr double room_below_black_v = 1;

/// AGCOUT above Vref, and AMPOUT, for a signal this far above black.
inline double agc_swing_v(double gain, double signal_v) {
  constexpr double swing_v = sheet.row("agcout_swing").typical();
  return limited(gain * signal_v, -room_below_black_v, swing_v);
}
double amplifier_v(double signal_v);

/// The pole that settles to 1 LSB in this code's t_set(CDS).
double cds_tau_s(unsigned code);
double agc_tau_s(unsigned code);

/// t_o(d), typical and maximum.
double output_delay_s(double vcco_v, double load_f);
double max_output_delay_s(double vcco_v, double load_f);
/// I_CCA + I_CCD, typical.
double supply_current_a(const settings& fields, bool standby);

/// How long CLPOB must be active in all, to pull in any offset.
double clamp_settling_s(const parameters& given);

}  // namespace afesim::tda8784
