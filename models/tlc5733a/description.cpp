#include "models/tlc5733a/description.hpp"

#include "models/core/quantity_text.hpp"
#include "models/tlc5733a/corner.hpp"
#include "models/tlc5733a/datasheet.hpp"

namespace afesim::tlc5733a {

const chip_description& description() {
  static const chip_description chip{
      "tlc5733a",
      {{"tlc5733a", "TI TLC5733A: triple 8-bit YUV ADC with sync-driven clamps, 20 MHz", sheet}},
      {{"clk_high"},
       {"clk_low"},
       {"clk_rate"},
       {"init_setup", "INIT is steady before CLK rises"},
       {"reference_span",
        "RT − RB is at least " + quantity_text(min_reference_span_v, "V") + " when CLK rises"},
       {"reference_range", "RT and RB are 0 V to VCC when CLK rises"},
       {"input_range",
        "each sample, with its clamp's offset, is 0 V to RT; a clamp has 50 ms to pull it in"},
       {"mode_unused", "MODE1 and MODE0 are not both high when CLK rises"},
       {"test_pin", "TEST is low"},
       {"sync_lost",
        "with CLPEN high, the counter [can follow](#clamp-pulse) the sync; the message gives the "
        "cause"},
       {"clamp_width",
        "with CLPEN low, no 32 pulses in a row are longer than 12 µs, as composite sync's would "
        "be"}},
      {"STRAPS"}};
  return chip;
}

std::vector<std::string> violation_ids() {
  return description().violation_ids();
}

pin_table pins_of(chip& pins) {
  constexpr logic_thresholds ttl = thresholds_in(sheet);
  return {
      {{pins.ain, pins.bin, pins.cin},
       "Y, U and V, or R, G and B, before the coupling capacitors; once clamped, their DC level "
       "does not matter"},
      {{pins.rt_a, pins.rt_b, pins.rt_c}, "the top references"},
      {{pins.rb_a, pins.rb_b, pins.rb_c}, "the bottom references"},
      {{pins.clk}, "the conversion clock, normally four times the colour subcarrier", ttl},
      {{pins.init}, "going high restarts the format sequence", ttl, {}, true},
      {{pins.clpen}, "high makes the clamp pulse from composite sync", ttl},
      {{pins.extclp},
       "active-low composite sync if CLPEN is high, else the active-high clamp pulse",
       ttl},
      {{pins.nt_pal}, "low for NTSC, high for PAL", ttl, [&pins] { return pins.clpen.read(); }},
      {{pins.mode0, pins.mode1},
       "MODE1, MODE0: 00 is 4:1:1, 01 is 4:4:4, 10 is 4:2:2, and 11 drives X",
       ttl},
      {{pins.test}, "must stay low", ttl},
      {{pins.oe_a_n, pins.oe_b_n, pins.oe_c_n}, "high floats that bus", ttl},
      {{pins.ad, pins.bd, pins.cd}, "data; bit 7 is the data sheet's bit 8"},
      {{pins.clpv_a, pins.clpv_b, pins.clpv_c}, "the input pin's level during the clamp pulse"}};
}

field_table fields_of(settings& straps) {
  return {{"mode", &straps.mode, {{0, 0, 2}}, "MODE1 and MODE0"},
          {"nt_pal", &straps.nt_pal, {{0, 2}}, "NT_PAL"},
          {"clpen", &straps.clpen, {{0, 3}}, "CLPEN"},
          {"oe_a_n", &straps.oe_a_n, {{0, 4}}, "OE_A_N"},
          {"oe_b_n", &straps.oe_b_n, {{0, 5}}, "OE_B_N"},
          {"oe_c_n", &straps.oe_c_n, {{0, 6}}, "OE_C_N"}};
}

parameter_table parameters_of(parameters& given) {
  constexpr const sheet_row& supply = sheet.row("V_CC");
  error_sources& errors = given.errors;
  return {
      error_source(
          "inl_lsb", "inl", errors.inl_lsb, figure::inl,
          "the peak of each channel's [thresholds](characterisation.md#how-the-errors-are-made)"),
      error_source("dnl_lsb", "dnl", errors.dnl_lsb, figure::dnl, "likewise"),
      error_source("noise_lsb", "noise", errors.noise_lsb, figure::noise, "RMS"),
      error_source("zero_scale_v", "zero_scale", errors.zero_scale_v, figure::zero_scale,
                   "added to RB; the clamp takes it out"),
      error_source("full_scale_v", "full_scale", errors.full_scale_v, figure::full_scale,
                   "added to RT; the worst part's sign goes by seed and channel"),
      error_source("clamp_error_lsb", "clamp_error", errors.clamp_error_lsb, figure::clamp_error,
                   "a step of either sign as the pulse ends, in LSB of a 2 V range"),
      error_source("clamp_leakage_a", "clamp_leakage", errors.clamp_leakage_a,
                   figure::clamp_leakage, "from the coupling capacitor, once it has been charged"),
      error_source("aperture_jitter_s", "aperture_jitter", errors.aperture_jitter_s,
                   figure::aperture_jitter, "RMS"),
      error_source(
          "level_delay_s", "level_delay", errors.level_delay_s, figure::level_delay,
          "how much more the input lags at RT than at RB, which makes the differential phase"),
      error_source("output_delay_s", "output_delay", errors.output_delay_s, figure::output_delay,
                   "t_pd"),
      {"supply_v", "supply", &given.supply_v, {"V", supply.lowest(), supply.highest()}, "VCC"},
      {"clamp_resistor_ohm", "clamp_resistor", &given.clamp_resistor_ohm, positive("ohm", 1, 10e6),
       "from CLP OUT to CLPV; the pump's current is VCC / 2R"},
      {"clamp_capacitor_f", "clamp_capacitor", &given.clamp_capacitor_f,
       positive("F", 1e-12, 100e-6), "the coupling capacitor, with the one on CLPV"},
      {"reacquires_sync",
       "reacquire_sync",
       &given.reacquires_sync,
       {},
       "the counter follows a late sync, and finds a lost one; `false` keeps to the data sheet's "
       "window"},
      read_back(given.reads_back)};
}

}  // namespace afesim::tlc5733a
