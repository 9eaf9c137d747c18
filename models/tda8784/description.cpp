#include "models/tda8784/description.hpp"

#include "models/core/quantity_text.hpp"
#include "models/tda8784/corner.hpp"
#include "models/tda8784/datasheet.hpp"

namespace afesim::tda8784 {

const chip_description& description() {
  const auto t_d = [](std::size_t codes) { return quantity_text(least_shd_to_clk_s[codes], "s"); };
  static const chip_description chip{
      "tda8784",
      {{"tda8784", "Philips TDA8784: CDS, AGC and 10-bit ADC for CCD cameras, 18 MHz", sheet}},
      {{"shp_width"},
       {"shd_width"},
       {"shp_shd_overlap", "† SHP and SHD are never both active"},
       {"shd_to_clk", "† at least " + t_d(2) +
                          " from the start of SHD to the next sampling edge; " + t_d(0) +
                          " while CUTOFF is 0, and " + t_d(1) + " while it is 0x01 or 0x10"},
       {"clk_high"},
       {"clk_low"},
       {"clk_rate"},
       {"sclk_rate"},
       {"sen_setup"},
       {"sen_hold"},
       {"sdata_setup"},
       {"sdata_hold"},
       {"word_length", "at least 13 bits, of which the last 13 load; a shorter word loads nothing"},
       {"reserved_bits",
        "D8 and D9 of CUTOFF, D6 of CONTROL, and the socket's bits above D9 are 0"},
       {"reserved_address", "0 to 4"},
       {"register_unwritten",
        "the ADC does not convert for a programming pause, or up to `sc_stop()`, with a register "
        "never written; OFD is exempt, and so is CLAMP with Vref on VRB"},
       {"input_amplitude", "† each pixel"},
       {"dark_offset", "† the mean of the pixels under CLPOB, from the floating level"},
       {"input_range",
        "the sensor gives a number within ±50 V, which a `waveform_signal` is asked only during "
        "SHP and SHD; † behind the capacitor, a sample is 0 to 5 V"}},
      {"OFD", "CUTOFF", "GAIN", "CONTROL", "CLAMP"},  // Table 1 gives them no names
      data_bits};
  return chip;
}

std::vector<std::string> violation_ids() {
  return description().violation_ids();
}

pin_table pins_of(chip& pins) {
  constexpr logic_thresholds clock = thresholds_in(sheet, "CLK, low", "CLK, high");
  constexpr logic_thresholds pulse = thresholds_in(sheet, "SHP and SHD, low", "SHP and SHD, high");
  constexpr logic_thresholds other =
      thresholds_in(sheet, "other inputs, low", "other inputs, high");
  return {
      {{pins.inp, pins.ind}, "the sensor's output, before the coupling capacitor; bind both to it"},
      {{pins.clk}, "the ADC clock", clock},
      {{pins.shp}, "tracks the floating level on INP, and holds it when it ends", pulse},
      {{pins.shd}, "likewise the video level on IND", pulse},
      {{pins.clpob}, "over optical black: learns the dark offset", other},
      {{pins.clpdm}, "over dummy pixels: charges the coupling capacitor", other},
      {{pins.clpadc}, "over black too: charges the capacitor on Vref, if there is one", other},
      {{pins.stdby}, "high puts every data bit and analog output at 0; the registers stay", other},
      {{pins.oe_n}, "high floats the data", other},
      {{pins.sen}, "the serial enable, active low", other},
      {{pins.sclk, pins.sdata},
       "serial clock and data",
       other,
       [&pins] { return !pins.sen.read(); }},
      {{pins.d}, "1023 (AGCOUT − 1.5 V) / 2 V, rounded"},
      {{pins.ampout}, "1.5 V + 6 dB × (INP − IND − black); it saturates at 3.9 V"},
      {{pins.agcout}, "Vref + gain × (INP − IND − black); it saturates 2 V above Vref"},
      {{pins.dacout, pins.ofdout}, "the two DACs"}};
}

// Table 1.
field_table fields_of(settings& fields) {
  return {
      {"ofd", &fields.ofd, {{reg::ofd, 0, 8}}, "OFDOUT, from 2.3 to 3.7 V"},
      {"cds_cutoff",
       &fields.cds_cutoff,
       {{reg::cutoff, 0, 4}},
       "the CDS settles to 1 LSB in 12 ns at code 0, up to 365 ns at 15"},
      {"agc_cutoff",
       &fields.agc_cutoff,
       {{reg::cutoff, 4, 4}},
       "the AGC's cut-off is 54, 40 and 4 MHz at codes 0, 1 and 15"},
      {"gain", &fields.gain, {{reg::gain, 0, 9}}, "4.5 dB + 30 dB × code / 319, up to 34.5 dB"},
      {"cds_agc_standby", &fields.cds_agc_standby, {{reg::control, 0}}, "standby of CDS and AGC"},
      {"ofd_standby", &fields.ofd_standby, {{reg::control, 1}}, "standby of the OFD DAC"},
      {"amplifier_standby",
       &fields.amplifier_standby,
       {{reg::control, 2}},
       "standby of the 6 dB amplifier"},
      {"tracks_high",
       &fields.tracks_high,
       {{reg::control, 3}},
       "SHP and SHD track while high (1) or low (0)"},
      {"clamps_high",
       &fields.clamps_high,
       {{reg::control, 4}},
       "the clamps are active high (1) or low (0)"},
      {"samples_on_rise",
       &fields.samples_on_rise,
       {{reg::control, 5}},
       "CLK samples as it rises (1) or falls (0)"},
      {"clamp",
       &fields.clamp,
       {{reg::clamp, 0, 10}},
       "DACOUT, from 1.5 to 2.5 V; black converts to half this code"}};
}

register_values encode(const settings& fields) {
  return encode_fields<register_values>(fields);
}

parameter_table parameters_of(parameters& given) {
  constexpr const sheet_row& vcco = sheet.row("V_CCO");
  error_sources& errors = given.errors;
  return {
      error_source("inl_lsb", "inl", errors.inl_lsb, figure::inl,
                   "the peak of the [thresholds](characterisation.md#how-the-errors-are-made)"),
      error_source("dnl_lsb", "dnl", errors.dnl_lsb, figure::dnl, "likewise"),
      error_source("noise_lsb", "noise", errors.noise_lsb, figure::noise, "RMS, behind the AGC"),
      error_source("input_noise_v", "input_noise", errors.input_noise_v, figure::input_noise,
                   "RMS, before it"),
      error_source("offset_lsb", "offset", errors.offset_lsb, figure::offset,
                   "of the black level; a corner's sign goes by the seed"),
      error_source("leakage_a", "leakage", errors.leakage_a, figure::leakage,
                   "into the input and CPCDS capacitors, between their pulses"),
      error_source("sampling_delay_s", "sampling_delay", errors.sampling_delay_s,
                   figure::sampling_delay,
                   "t_d(s), from CLK's edge to the sample; it has no effect with a pipeline of 0"),
      error_source(
          "output_delay_s", "output_delay", errors.output_delay_s, figure::output_delay(given),
          "t_o(d); a corner's goes by supply and load, and the worst is 0.5 ns below the maximum"),
      {"vref",
       "vref",
       one_of(given.vref, {{"dacout", vref_source::dacout},
                           {"vrb", vref_source::vrb},
                           {"capacitor", vref_source::capacitor}}),
       {},
       "what Vref is wired to"},
      {"input_capacitor_f", "input_capacitor", &given.input_capacitor_f,
       positive("F", 1e-9, 100e-6), "CLPDM's time constant is this over 1.5 mS"},
      {"cpcds_capacitor_f", "cpcds_capacitor", &given.cpcds_capacitor_f,
       positive("F", 1e-12, 100e-6), "CLPOB's is this over 1.5 mS"},
      {"vref_capacitor_f", "vref_capacitor", &given.vref_capacitor_f, positive("F", 1e-12, 100e-6),
       "CLPADC's is this over 7 mS"},
      {"vcco_v",
       "vcco",
       &given.vcco_v,
       {"V", vcco.lowest(), vcco.highest()},
       "the outputs' supply"},
      {"load_f",
       "load",
       &given.load_f,
       {"F", 0, 100e-12},
       "on each data output; we assumed that the delays go on rising in a straight line"},
      {"pipeline_clocks",
       "pipeline_clocks",
       &given.pipeline_clocks,
       {"", 0, 8},
       "from a sampling edge to the one that launches its word"},
      {"programming_pause_s", "programming_pause", &given.programming_pause_s,
       positive("s", 1e-6, 10), "see `register_unwritten`"},
      {"analog_step_s", "analog_step", &given.analog_step_s, positive("s", 0.1e-9, 1e-3),
       "between refreshes of AGCOUT and AMPOUT, and 100 ns in `afesim run`; the codes do not "
       "depend on it"},
      read_back(given.reads_back)};
}

}  // namespace afesim::tda8784
