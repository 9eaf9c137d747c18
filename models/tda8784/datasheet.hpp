#pragma once

// The numbers of Philips' TDA8784 data sheet, 1999 Sep 21, and the laws through them. They come
// from the Characteristics unless a table is named.

#include "afesim/tda8784.hpp"

namespace afesim::tda8784 {

inline constexpr double supply_v = 5;
inline constexpr double min_vcco_v = 2.5;
inline constexpr double max_vcco_v = 5.25;
inline constexpr double max_load_f = 100e-12;  // assumed: as far as the delays are extrapolated
inline constexpr unsigned max_pipeline_clocks = 8;

inline constexpr unsigned top_code = 1023;
inline constexpr double vrb_v = 1.5;
inline constexpr double vrt_v = 3.5;
inline constexpr double lsb_per_v = top_code / (vrt_v - vrb_v);

inline constexpr unsigned top_gain_code = 319;
inline constexpr double max_dark_offset_v = 0.2;
inline constexpr double cds_clamp_siemens = 1.5e-3;
inline constexpr double adc_clamp_siemens = 7e-3;
inline constexpr double hold_delay_s = 1e-9;  // t_hd1 and t_hd2
inline constexpr double output_hold_s = 8e-9;

/// t_CDS(min): a hold capacitor takes a full-scale step to within 1 LSB in this time.
inline constexpr double min_track_s = 12e-9;
inline constexpr double time_constants_to_1_lsb = 6.931471805599453;  // ln 1024
inline constexpr double track_tau_s = min_track_s / time_constants_to_1_lsb;

double agc_gain(unsigned code);
double dacout_v(unsigned code);
double ofdout_v(unsigned code);

/// AGCOUT above Vref, and AMPOUT, for a signal this far above black.
double agc_swing_v(double gain, double signal_v);
double amplifier_v(double signal_v);

/// The pole that settles to 1 LSB in this code's t_set(CDS).
double cds_tau_s(unsigned code);
double agc_tau_s(unsigned code);

/// t_o(d), typical and maximum.
double output_delay_s(double vcco_v, double load_f);
double max_output_delay_s(double vcco_v, double load_f);
/// I_CCA + I_CCD, typical.
double supply_current_a(const settings& fields, bool standby);

}  // namespace afesim::tda8784
