#pragma once

// The numbers of Philips' TDA8752B (2000 Jan 10) and TDA8752 (1999 Mar 09) data sheets.

#include <array>
#include <limits>
#include <string_view>

#include "afesim/tda8752_settings.hpp"

namespace afesim::tda8752 {

// Tables 5 and 6.
inline constexpr std::array<double, 8> pump_currents_ua{6.25, 12.5, 25, 50, 100, 200, 400, 700};
inline constexpr std::array<double, 8> filter_resistances_kohm{
    std::numeric_limits<double>::infinity(), 128, 32, 16, 8, 4, 2, 1};

// Characteristics, the same for every part.
inline constexpr double min_reference_hz = 15e3;
inline constexpr double max_reference_hz = 280e3;
inline constexpr double min_clock_hz = 12e6;
inline constexpr unsigned min_divider = 100;
inline constexpr unsigned max_divider = 4095;
inline constexpr unsigned min_coarse = 32;
inline constexpr unsigned max_coarse = 99;
inline constexpr unsigned max_fine = 31;
inline constexpr double lsb_per_v = 256;
inline constexpr double amplifier_bandwidth_hz = 250e6;
inline constexpr double min_clamp_pulse_s = 500e-9;
inline constexpr double max_clamp_pulse_s = 2000e-9;

// Figure 5 and Table 8.
inline constexpr double clock_buffer_s = 10e-9;
inline constexpr unsigned phase_steps = 32;
/// Whether CKREFO falls half a period before CKAO's edge, not after it. Assumed: not if that would
/// be before the CKREF edge itself. The slack keeps exactly 25 MHz clear of the threshold.
constexpr bool synchro_is_early(unsigned phase_a, double period_s) {
  constexpr double slack_s = 20e-12;
  return phase_a >= 8 && clock_buffer_s + slack_s + period_s * phase_a / phase_steps > period_s / 2;
}

// Table 9, with ADD2 and ADD1 low.
inline constexpr unsigned base_i2c_address = 0x4c;

inline constexpr double two_pi = 6.283185307179586;
inline constexpr double amplifier_tau_s = 1 / (two_pi * amplifier_bandwidth_hz);

struct vco_band {
  double gain_hz_per_v;
  double min_hz;
  double max_hz;
};

/// 50 ps inside the limits.
struct worst_delays {
  double ckext_delay_s;
  double output_hold_s;
  double output_valid_s;
};

/// Everything in which the parts differ.
struct part_data {
  std::string_view name;
  double max_clock_hz;
  std::array<vco_band, 4> bands;  // Table 7
  double cz_f;                    // Table 13
  double cp_f;
  bool has_b_register_bits;  // offset bit 8 and Ckab
  double ckext_delay_s;
  bool inverts_ckext;
  double output_hold_s;
  double output_valid_s;  // the rated period plus the negative t_d(o)
  double output_supply_a_per_hz;
  worst_delays worst;
  double vco_noise;
};

inline constexpr part_data b_data{
    "TDA8752B",
    110e6,
    {{{15e6, 10e6, 20e6}, {20e6, 20e6, 40e6}, {35e6, 40e6, 70e6}, {50e6, 70e6, 110e6}}},
    39e-9,
    0.15e-9,
    true,
    10.1e-9,
    true,
    2.3e-9,
    1 / 110e6 - 2e-9,
    26e-3 / 110e6,
    {10.65e-9, 1.55e-9, 1 / 110e6 - 1.55e-9},
    7.7e-6};

constexpr part_data plain_data(std::string_view name, double max_clock_hz) {
  // Table 7 misprints its first row; the default value and Table 13 give 15 MHz/V.
  return {name,
          max_clock_hz,
          {{{15e6, 10e6, 17e6}, {30e6, 17e6, 35e6}, {60e6, 35e6, 60e6}, {100e6, 60e6, 100e6}}},
          150e-9,
          1e-9,
          false,
          14.7e-9,
          false,
          5.5e-9,
          1 / 100e6 - 3.3e-9,
          6e-3 / 100e6,
          {15.15e-9, 4.65e-9, 1 / 100e6 - 2.65e-9},
          20.4e-6};
}

inline constexpr std::array<part_data, 3> parts{b_data, plain_data("TDA8752/8", 100e6),
                                                plain_data("TDA8752/6", 60e6)};

constexpr const part_data& data_of(variant part) {
  return parts.at(static_cast<std::size_t>(part));
}

/// The equation above Table 3.
constexpr double programmed_gain(const channel_settings& codes, double vref_v) {
  return 32.0 * (codes.coarse + 1) / (vref_v * (512 - codes.fine));
}

}  // namespace afesim::tda8752
