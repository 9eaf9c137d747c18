#pragma once

// The numbers that the model computes with, from Philips' TDA8752B and TDA8752 data sheets.

#include <array>
#include <limits>
#include <string_view>

#include "afesim/tda8752_settings.hpp"

#include "models/tda8752/characteristics.hpp"

namespace afesim::tda8752 {

/// For the rows that all parts share, too.
inline constexpr data_sheet b_sheet{"Philips TDA8752B data sheet, 2000 Jan 10", characteristics,
                                    b_only};

// Tables 5 and 6.
inline constexpr std::array<double, 8> pump_currents_ua{6.25, 12.5, 25, 50, 100, 200, 400, 700};
inline constexpr std::array<double, 8> filter_resistances_kohm{
    std::numeric_limits<double>::infinity(), 128, 32, 16, 8, 4, 2, 1};

// Characteristics, the same for every part.
inline constexpr double min_reference_hz = b_sheet.row("f_ref").lowest();
inline constexpr double max_reference_hz = b_sheet.row("f_ref").highest();
inline constexpr double min_clock_hz = b_sheet.row("f_PLL").lowest();
inline constexpr auto min_divider = static_cast<unsigned>(b_sheet.row("DR").lowest());
inline constexpr auto max_divider = static_cast<unsigned>(b_sheet.row("DR").highest());
inline constexpr auto min_coarse = static_cast<unsigned>(b_sheet.row("N_COARSE").lowest());
inline constexpr auto max_coarse = static_cast<unsigned>(b_sheet.row("N_COARSE").highest());
inline constexpr unsigned max_fine = 31;
inline constexpr double lsb_per_v = 256;
inline constexpr double amplifier_bandwidth_hz = b_sheet.row("bandwidth").lowest();
inline constexpr double min_clamp_pulse_s = b_sheet.row("t_W(CLP)").lowest();
inline constexpr double max_clamp_pulse_s = b_sheet.row("t_W(CLP)").highest();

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

/// Everything in which the parts differ, besides their rows.
struct part_data {
  std::string_view name;
  data_sheet sheet;
  std::array<vco_band, 4> bands;  // Table 7
  double cz_f;                    // Table 13
  double cp_f;
  bool inverts_ckext;
  double vco_noise;  // fitted to Table 13: one constant for all its rows

  double max_clock_hz = sheet.row("f_s").lowest();
  /// Offset bit 8 and Ckab.
  bool has_b_register_bits = sheet.covers(b_only);
  /// The clock at which the data sheet gives t_d(o) and I_CCO, whatever the grade.
  double rated_clock_hz = sheet.row("f_PLL").highest();
};

constexpr part_data plain_data(std::string_view name, part_set grade) {
  // Table 7 misprints its first row; the default value and Table 13 give 15 MHz/V.
  return {name,
          {"Philips TDA8752 data sheet, 1999 Mar 09", characteristics, grade},
          {{{15e6, 10e6, 17e6}, {30e6, 17e6, 35e6}, {60e6, 35e6, 60e6}, {100e6, 60e6, 100e6}}},
          150e-9,
          1e-9,
          false,
          20.4e-6};
}

/// By `variant`.
inline constexpr std::array<part_data, 3> parts{
    part_data{"TDA8752B",
              b_sheet,
              {{{15e6, 10e6, 20e6}, {20e6, 20e6, 40e6}, {35e6, 40e6, 70e6}, {50e6, 70e6, 110e6}}},
              39e-9,
              0.15e-9,
              true,
              7.7e-6},
    plain_data("TDA8752/8", grade_8), plain_data("TDA8752/6", grade_6)};

constexpr const part_data& data_of(variant part) {
  return parts.at(static_cast<std::size_t>(part));
}

/// The equation above Table 3.
constexpr double programmed_gain(const channel_settings& codes, double vref_v) {
  return 32.0 * (codes.coarse + 1) / (vref_v * (512 - codes.fine));
}

}  // namespace afesim::tda8752
