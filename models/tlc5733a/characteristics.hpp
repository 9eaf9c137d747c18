#pragma once

#include "models/core/data_sheet.hpp"

namespace afesim::tlc5733a {

/// The recommended operating conditions, then the electrical and operating characteristics, of
/// Texas Instruments' data sheet TLC5733A.
/// Each row: parts, symbol, parameter, conditions, min, typ, max, unit, treatment, edges.
// clang-format off
inline constexpr sheet_row characteristics[] = {
  {all_parts, "V_CC", "analog supply", "", 4.75, 5, 5.25, "V",
   omitted("there are no supply pins; `chip.supply` takes this range")},
  {all_parts, "DV_DD", "digital supply", "", 4.75, 5, 5.25, "V", omit::supply},
  {all_parts, "QnDV_DD", "output supplies", "", 2.7, 3.3, 5.25, "V", omit::supply},
  {all_parts, "", "AGND to DGND", "", -100, 0, 100, "mV", omit::supply},
  {all_parts, "V_ref(RT)", "top reference", "", {"RB + ", 2}, {}, {"V_CC"}, "V",
   checked("reference_span", "RT - RB", bound::by_model)},
  {all_parts, "V_ref(RB)", "bottom reference", "", 0, {}, {"RT - ", 2}, "V",
   checked("reference_range", "a reference", bound::by_model)},
  {all_parts, "V_I", "analog input", "", 0, {}, {"RT"}, "V", checked("input_range", "the input", bound::by_model)},
  {all_parts, "V_IH", "input, high", "", 2, {}, {}, "V", omit::levels},
  {all_parts, "V_IL", "input, low", "", {}, {}, 0.8, "V", omit::levels},
  {all_parts, "t_w(H)", "clock high time", "", 25, {}, {}, "ns", checked("clk_high", "CLK high time t_w(H)"),
   on_pin("CLK", pin_edge::rise, pin_edge::fall)},
  {all_parts, "t_w(L)", "clock low time", "", 25, {}, {}, "ns", checked("clk_low", "CLK low time t_w(L)"),
   on_pin("CLK", pin_edge::fall, pin_edge::rise)},
  {all_parts, "t_su1", "INIT set-up", "", 5, {}, {}, "ns", checked("init_setup", "INIT set-up time t_su1"),
   {{"INIT", pin_edge::rise}, {"CLK", pin_edge::rise}, {}, true}},
  {all_parts, "T_A", "temperature", "", -20, {}, 75, "°C", omitted("no figure has a temperature coefficient")},
  {all_parts, "", "clamp accuracy", "16 and 128, 64 lines", -1, {}, {"+", 1}, "LSB",
   measured("clamp_error", {}, "The data sheet's typical ±1, held as a limit.")},
  {all_parts, "R_ref", "reference resistor", "RT to RB", 160, 220, 350, "Ω", omit::loading},
  {all_parts, "C_i", "analog input capacitance", "", {}, 16, {}, "pF", omit::loading},
  {all_parts, "I_IH", "input current, high", "", {}, {}, 5, "µA", omit::loading},
  {all_parts, "I_IL", "input current, low", "", {}, {}, 5, "µA", omit::loading},
  {all_parts, "V_OH", "output, high", "-1 mA", {"QnDV_DD - 0.7"}, {}, {}, "V", omit::levels},
  {all_parts, "V_OL", "output, low", "2 mA", {}, {}, 0.8, "V", omit::levels},
  {all_parts, "I_OH(lkg)", "output leakage, high", "", {}, {}, 16, "µA", omit::loading},
  {all_parts, "I_OL(lkg)", "output leakage, low", "", {}, {}, 16, "µA", omit::loading},
  {all_parts, "I_CC", "supply current", "ramp, 20 MHz", {}, 50, 75, "mA", omit::supply},
  {all_parts, "E_ZS", "zero-scale error", "2 V reference", -68, -43, -18, "mV",
   measured("zero_scale", percent(5), "The first transition, less its ideal voltage.")},
  {all_parts, "E_FS", "full-scale error", "2 V reference", -20, 0, 20, "mV",
   measured("full_scale", {2}, "The same for the last.")},
  {all_parts, "E_L", "integral non-linearity", "ramp, 20 MHz", {}, {"±", 0.4}, {"±", 0.75}, "LSB",
   measured("inl", percent(25))},
  {all_parts, "E_L", "integral non-linearity", "-20 to 75 °C", {}, {"±", 0.4}, {"±", 1}, "LSB",
   omitted("the thresholds do not move with temperature")},
  {all_parts, "E_D", "differential non-linearity", "ramp, 20 MHz", {}, {"±", 0.3}, {"±", 0.5}, "LSB",
   measured("dnl", percent(25))},
  {all_parts, "E_D", "differential non-linearity", "-20 to 75 °C", {}, {"±", 0.3}, {"±", 0.75}, "LSB",
   omitted("the thresholds do not move with temperature")},
  {all_parts, "f_C", "conversion rate", "", 20, {}, {}, "MHz", checked("clk_rate", "CLK frequency", bound::rated),
   on_pin("CLK", pin_edge::rise, pin_edge::rise, "T_CLK")},
  {all_parts, "BW", "bandwidth", "-1 dB", {}, 14, {}, "MHz", measured("bandwidth", percent(5))},
  {all_parts, "t_pd", "output delay", "", {}, 18, 30, "ns", measured("output_delay", percent(5)),
   {{"CLK", pin_edge::rise}, {"AD", pin_edge::valid}}},
  {all_parts, "", "differential gain", "40 IRE, 14.3 MHz", {}, 1, {}, "%",
   compared("differential_gain", percent(25), "It is whatever a channel's INL makes it.")},
  {all_parts, "", "differential phase", "40 IRE, 14.3 MHz", {}, 0.7, {}, "deg",
   measured("differential_phase", percent(25))},
  {all_parts, "", "aperture jitter", "RMS", {}, 30, {}, "ps", measured("aperture_jitter", percent(25))},
  {all_parts, "", "sampling delay", "mid-scale", {}, 4, {}, "ns", measured("sampling_delay", percent(5))},
  {all_parts, "", "S/N", "1 MHz", {}, {}, {}, "dB",
   measured("snr", {}, "Not in the data sheet, nor are the next three.")},
  {all_parts, "", "SINAD", "1 MHz", {}, {}, {}, "dB", measured("sinad")},
  {all_parts, "", "SFDR", "1 MHz", {}, {}, {}, "dB", measured("sfdr")},
  {all_parts, "", "effective bits", "1 MHz", {}, {}, {}, "bits", measured("enob")},
};
// clang-format on

}  // namespace afesim::tlc5733a
