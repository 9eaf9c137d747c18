#include "models/tda8752/description.hpp"

#include "models/tda8752/corner.hpp"
#include "models/tda8752/datasheet.hpp"

namespace afesim::tda8752 {

const chip_description& description() {
  static const chip_description chip{
      "tda8752",
      {{"tda8752b", "Philips TDA8752B: triple 8-bit video ADC with PLL, 110 MHz", b_sheet},
       {"tda8752", "Philips TDA8752: the same as tda8752/8", data_of(variant::plain_8).sheet},
       {"tda8752/8", "Philips TDA8752, 100 MHz grade", data_of(variant::plain_8).sheet, false},
       {"tda8752/6", "Philips TDA8752, 60 MHz grade", data_of(variant::plain_6).sheet, false}},
      {{"i2c_scl_rate"},
       {"i2c_scl_low"},
       {"i2c_scl_high"},
       {"i2c_bus_free"},
       {"i2c_start_hold"},
       {"i2c_start_setup"},
       {"i2c_data_setup"},
       {"i2c_stop_setup"},
       {"i2c_read", "no read of the chip's address; it gets no ACK"},
       {"i2c_surplus_byte", "at most 14 data bytes in mode 1"},
       {"three_wire_reset"},
       {"three_wire_setup"},
       {"three_wire_hold"},
       {"three_wire_frame",
        "exactly 18 clocks, or `chip.frame_clocks`; any other frame loads nothing"},
       {"subaddress", "0 to 13, or xxx1 1111"},
       {"coarse_range"},
       {"offset_code", "† 0 to 287, or 367 to 398"},
       {"divider_range"},
       {"test_bits", "† Up and Do are 0"},
       {"divider_half_written", "† the latched ratio is the one that the registers spell"},
       {"clp_width", "but not one that is counted in the clocks of a PLL that has yet to lock"},
       {"ckext_high", "while Cka is 1"},
       {"ckext_low", "while Cka is 1"},
       {"ckext_rate", "while Cka is 1"},
       {"reference_range", "for two lines in a row"},
       {"vco_range", "† once the PLL is programmed; the tda8752/6 ends at its fastest clock"},
       {"vco_band",
        "† a programmed PLL's divider × CKREF is inside the selected band, or within a source's "
        "0.5 % of it"},
       {"coast_length", "judged when it ends"},
       {"pll_unlocked",
        "a programmed PLL with CKREF bound locks within 10 ms of its first edge; the message gives "
        "the likely cause"},
       {"pll_lock_lost",
        "once locked, no CKREF edge is missing or more than ½ clock off, outside COAST and the 3 "
        "lines of t_recap"},
       {"input_range", "RIN, GIN, BIN and VREF"}},
      {register_names.begin(), register_names.end()}};
  return chip;
}

std::vector<std::string> violation_ids() {
  return description().violation_ids();
}

pin_table pins_of(chip& pins) {
  constexpr logic_thresholds ttl = thresholds_in(b_sheet);
  constexpr double supply_v = b_sheet.row("V_DDD").typical();
  constexpr logic_thresholds cmos{0.3 * supply_v, 0.7 * supply_v};  // NXP, UM10204, Table 10
  const auto on_ckext = [&pins] { return pins.active_settings().cka; };
  const auto on_i2c = [&pins] { return !pins.dis.read() && pins.i2c_3w.read(); };
  const auto on_three_wire = [&pins] { return !pins.dis.read() && !pins.i2c_3w.read(); };
  const auto listens = [=, &pins] {
    return on_i2c() || (on_three_wire() && pins.sen.read() != pins.sen.rest_level());
  };
  return {
      {{pins.rin, pins.gin, pins.bin},
       "video, as the voltage at the pin; once clamped, its DC level does not matter"},
      {{pins.vref}, "the gain reference"},
      {{pins.ckref}, "the PLL's reference", ttl},
      {{pins.ckext}, "the ADC clock when Cka is 1", ttl, on_ckext},
      {{pins.coast}, "disconnects the phase detector", ttl},
      {{pins.inv}, "inverts CKADCO, from either source", ttl},
      {{pins.hsync}, "calibrates the gain", ttl},
      {{pins.clp}, "closes the clamps", ttl},
      {{pins.pwdwn},
       "clocks stop, outputs go low, registers stay, and the PLL must capture again",
       ttl},
      {{pins.oe_n}, "high floats the data and out-of-range bits", ttl},
      {{pins.supply}, "stands for all supply pins; low floats the data and resets everything", ttl},
      {{pins.i2c_3w}, "high for I²C, low for 3-wire", ttl},
      {{pins.add1, pins.add2}, "the I²C address is 0x4C + 2 × ADD2 + ADD1", ttl, on_i2c},
      {{pins.dis}, "high disables both serial buses", ttl},
      {{pins.sen}, "the 3-wire enable; it rests inactive at either polarity", ttl, on_three_wire},
      {{pins.scl, {pins.sda, pins.sda_pull}},
       "serial clock and data",
       cmos,
       listens,
       false,
       &pins.i2c_3w,
       ttl},
      {{pins.sda_pull}, "true while the chip pulls SDA low"},
      {{pins.r, pins.g, pins.b}, "codes"},
      {{pins.ror, pins.gor, pins.bor}, "the level is outside 0..255"},
      {{pins.ckadco}, "the ADC clock"},
      {{pins.ckao, pins.ckbo}, "the PLL's clocks at phase A and phase B"},
      {{pins.ckrefo}, "CKREF on clock A: low for 8 periods"},
      {{pins.ragc, pins.gagc, pins.bagc},
       "the ADCs' inputs, updated at each sample; 0 to 1 V is full scale"}};
}

// Table 1.
field_table fields_of(settings& fields) {
  field_table table;
  for (unsigned channel = 0; channel < 3; ++channel) {
    channel_settings& codes = fields.channels.at(channel);
    const unsigned first = 3 * channel;
    table.push_back({"offset",
                     &codes.offset,
                     {{first, 0, 8}, {first + 1, 7, 1, 8, b_only}},
                     "the clamp level"});
    table.push_back({"coarse", &codes.coarse, {{first + 1, 0, 7}}, "the gain's coarse code"});
    table.push_back({"fine", &codes.fine, {{first + 2, 0, 5}}, "the gain's fine code"});
  }
  table.insert(
      table.end(),
      {{"v_level", &fields.v_level, {{reg::control, 7}}, "COAST is active low"},
       {"h_level", &fields.h_level, {{reg::control, 6}}, "HSYNC is active low"},
       {"edge", &fields.edge, {{reg::control, 5}}, "the PLL takes CKREF's falling edge"},
       {"up", &fields.up, {{reg::control, 4}}, "Up: a test bit that forces the pump"},
       {"down", &fields.down, {{reg::control, 3}}, "Do: likewise"},
       {"ip", &fields.ip, {{reg::control, 0, 3}}, "the pump's current"},
       {"z", &fields.z, {{reg::vco, 5, 3}}, "the loop filter's resistance"},
       {"vco", &fields.vco, {{reg::vco, 3, 2}}, "the VCO's band"},
       {"divider",
        &fields.divider,
        {{reg::vco, 0, 3, 9}, {reg::divider, 0, 8, 1}, {reg::phasea, 6}},
        "Di: clocks in a line, latched when DIVIDER is written"},
       {"cka", &fields.cka, {{reg::phasea, 5}}, "the ADCs take their clock from CKEXT"},
       {"phase_a", &fields.phase_a, {{reg::phasea, 0, 5}}, "clock A's phase, in 32 steps"},
       {"ckab", &fields.ckab, {{reg::phaseb, 6, 1, 0, b_only}}, "CKAO is CKBO inverted"},
       {"ckb", &fields.ckb, {{reg::phaseb, 5}}, "CKBO runs"},
       {"phase_b", &fields.phase_b, {{reg::phaseb, 0, 5}}, "clock B's phase, in 32 steps"}});
  return table;
}

parameter_table parameters_of(parameters& given) {
  constexpr parameter::range capacitor = positive("F", 1e-12, 100e-6);
  const part_data& data = data_of(given.part);
  error_sources& errors = given.errors;
  return {
      error_source(
          "inl_lsb", "inl", errors.inl_lsb, figure::inl,
          "the peak of each channel's [thresholds](characterisation.md#how-the-errors-are-made)"),
      error_source("dnl_lsb", "dnl", errors.dnl_lsb, figure::dnl, "likewise"),
      error_source("noise_lsb", "noise", errors.noise_lsb, figure::noise,
                   "RMS at the highest gain; a third more at the lowest"),
      error_source("distortion", "distortion", errors.distortion, figure::distortion,
                   "third harmonic of a full-scale sine"),
      error_source("gain_mismatch", "gain_mismatch", errors.gain_mismatch, figure::gain_mismatch,
                   "RMS over the channels at the highest gain; twice that at the lowest"),
      error_source("gain_drift_per_c", "gain_drift", errors.gain_drift_per_c, figure::gain_drift,
                   "the chip's own, from 25 °C; VREF's adds to it"),
      error_source("clamp_error_lsb", "clamp_error", errors.clamp_error_lsb, figure::clamp_error,
                   "the most in any channel"),
      error_source("clamp_leakage_a", "clamp_leakage", errors.clamp_leakage_a,
                   figure::clamp_leakage, "droop between pulses, once the clamp has acted"),
      error_source("aperture_jitter_s", "aperture_jitter", errors.aperture_jitter_s,
                   figure::aperture_jitter, "RMS"),
      error_source("vco_noise", "vco_noise", errors.vco_noise, figure::vco_noise(data),
                   "RMS relative frequency error, drawn once a line"),
      error_source(
          "ckext_delay_s", "ckext_delay", errors.ckext_delay_s,
          figure::ckext_delay(data, given.seed),
          "by seed: ±0.06 ns about the typical delay, or 0.05 to 0.34 ns below the maximum"),
      error_source("output_hold_s", "output_hold", errors.output_hold_s, figure::output_hold(data),
                   "from the rising edge of CKADCO"),
      error_source("output_valid_s", "output_valid", errors.output_valid_s,
                   figure::output_valid(data), "likewise"),
      error_source("settling_s", "settling", errors.settling_s, figure::settling,
                   "of a full-scale step, from 1 to 99 %; an ideal part takes 3.1 ns"),
      error_source("duty_cycle", "duty_cycle", errors.duty_cycle, figure::duty_cycle(given.seed),
                   "of the PLL's clocks; above 0.5 for an even seed"),
      {"temperature_c",
       "temperature",
       &given.temperature_c,
       {"C", 0, 70},
       "it moves only the gain"},
      {"clamp_capacitor_f", "clamp_capacitor", &given.clamp_capacitor_f, capacitor,
       "the clamp's time constant grows with it"},
      {"gain_capacitor_f", "gain_capacitor", &given.gain_capacitor_f, capacitor,
       "the gain's slew rate falls with it"},
      {"cz_f", "cz", &given.cz_f, capacitor,
       "the loop filter; the calculator assumes the part's own"},
      {"cp_f", "cp", &given.cp_f, capacitor, "likewise"},
      {"vco_overrange",
       "vco_overrange",
       &given.vco_overrange,
       {"", 0, 0.5},
       "how far a band tunes past its ends"},
      {"three_wire.sen_active_high",
       "sen_active",
       one_of(given.three_wire.sen_active_high, {{"high", true}, {"low", false}}),
       {},
       "SEN's level during a frame"},
      {"three_wire.ninth_clock",
       "frame_clocks",
       one_of(given.three_wire.ninth_clock, {{"18", true}, {"16", false}}),
       {},
       "the length of a 3-wire frame"},
      {"i2c",
       "i2c_limits",
       one_of(given.i2c, {{"auto", i2c_limits::by_clock_rate},
                          {"standard", i2c_limits::standard_mode},
                          {"fast", i2c_limits::fast_mode}}),
       {},
       "the limits on the bus's timing; `auto` goes by most of a transfer's clock periods"},
      {"programming_pause_s", "programming_pause", &given.programming_pause_s,
       positive("s", 1e-6, 10),
       "how long the bus is quiet before the registers count as finished; at least 12 bytes' time "
       "on I²C"},
      read_back(given.reads_back)};
}

}  // namespace afesim::tda8752
