// The lab's experiments on the amplifiers, clamps, converters and outputs, clocked from CKEXT.

#include "models/core/noise.hpp"
#include "testbenches/boards/tda8752/lab_rig.hpp"
#include "testbenches/boards/tda8752/part.hpp"

namespace afesim::tda8752 {

namespace {

constexpr double black_v = 2;
constexpr double mid_scale_lsb = 127.5;
constexpr std::size_t fft_points = 8192;

using per_channel = std::array<double, 3>;

double decibels(double ratio) {
  return 20 * std::log10(ratio);
}

double mean_over(const per_channel& values) {
  return mean_of({values.begin(), values.end()});
}

struct analog_rig : lab_rig {
  using capture = std::array<record, 3>;

  const double clock_hz = data.max_clock_hz;
  /// In LSB a volt: the data sheet's until measure_gains() knows better.
  per_channel scale{};

  analog_rig(const sc_core::sc_module_name& name, const parameters& given) : lab_rig(name, given) {}

  /// Without `hsync_s`, for long enough to cross the whole range.
  void set_up(const channel_settings& wanted, double hsync_s = 1e-3) {
    ckext.stop();
    settings fields;
    fields.cka = true;
    fields.channels.fill(wanted);
    program(fields);
    pwdwn.write(false);
    send_pulse(hsync, hsync_s);
    scale.fill(programmed_gain(wanted, 2.5) * lsb_per_v);
    ckext.start(clock_hz);
    clamp_black();
    clamp_black();
  }

  void hold(double volts) {
    for (generator& each : inputs) each.hold(time.now_s(), volts);
  }
  void clamp_black(double pulse_s = max_clamp_pulse_s) {
    hold(black_v);
    dwell(50e-9);
    send_pulse(clp, pulse_s);
    dwell(50e-9);
  }
  double volts_for(std::size_t channel, double lsb) const { return black_v + lsb / scale[channel]; }

  /// What a register on CKADCO takes.
  capture take(std::size_t samples) {
    capture taken;
    for (int edge = 0; edge < 4; ++edge) wait(ckadco.posedge_event());
    while (taken[0].size() < samples) {
      wait(ckadco.posedge_event());
      for (std::size_t i = 0; i < 3; ++i) taken[i].push_back(code_on(codes[i]));
    }
    return taken;
  }

  capture take_sine(double amplitude_lsb, double hz, std::size_t samples) {
    clamp_black();
    for (std::size_t i = 0; i < 3; ++i) {
      inputs[i].sine(time.now_s(), volts_for(i, mid_scale_lsb), amplitude_lsb / scale[i], hz);
    }
    return take(samples);
  }
  per_channel amplitudes_lsb(double amplitude_lsb, double hz, std::size_t samples = 2048) {
    const capture taken = take_sine(amplitude_lsb, hz, samples);
    per_channel found{};
    for (std::size_t i = 0; i < 3; ++i) found[i] = fit_sine(taken[i], hz / clock_hz).amplitude;
    return found;
  }
  per_channel measure_gains() {
    constexpr double amplitude_lsb = 110;
    per_channel gains = amplitudes_lsb(amplitude_lsb, 1.003e6);
    for (std::size_t i = 0; i < 3; ++i) {
      scale[i] *= gains[i] / amplitude_lsb;
      gains[i] = scale[i] / lsb_per_v;
    }
    return gains;
  }

  /// The AGC pins are 1 V for 256 LSB.
  double agc_lsb(std::size_t channel) const { return agc[channel].read() * lsb_per_v; }
};

void measure_gain_range(analog_rig& rig, lab& bench) {
  const auto gains_at = [&](unsigned coarse, unsigned fine) {
    rig.set_up({127, coarse, fine});
    return rig.measure_gains();
  };
  const auto note_coarse = [&](unsigned coarse) {
    const per_channel gains = gains_at(coarse, 0);
    const double mean = mean_over(gains);
    bench.note("gain_" + std::to_string(coarse), decibels(mean));
    bench.note("mismatch_" + std::to_string(coarse),
               100 * deviation_of({gains.begin(), gains.end()}) / mean);
    return mean;
  };
  note_coarse(max_coarse);
  bench.note("least_input", 1 / mean_over(gains_at(max_coarse, max_fine)));
  const double finest = mean_over(gains_at(min_coarse, max_fine));
  const double lowest = note_coarse(min_coarse);
  bench.note("most_input", 1 / lowest);
  bench.note("fine_0", decibels(lowest / 0.825));
  bench.note("fine_31", decibels(finest / lowest));

  constexpr double slew_us = 100;
  rig.set_up({127, max_coarse, 0}, slew_us * 1e-6);
  rig.scale.fill(1.1 * lsb_per_v);
  bench.note("gain_slew", 1e3 * decibels(mean_over(rig.measure_gains()) / lowest) / slew_us);
}

/// The same part at both ends of its temperature range, each with VREF drifting either way.
void add_drift_experiments(lab& bench, parameters given) {
  const auto gains = std::make_shared<std::array<record, 2>>();
  for (const double temperature_c : {0, 70}) {
    given.temperature_c = temperature_c;
    bench.add<analog_rig>(given, [gains, temperature_c](analog_rig& rig, lab& notes) {
      for (std::size_t way = 0; way < 2; ++way) {
        rig.vref.write(2.5 * (1 + (way == 0 ? 100e-6 : -100e-6) * (temperature_c - 25)));
        rig.set_up({127, 64, 0});
        record& both = gains->at(way);
        both.push_back(mean_over(rig.measure_gains()));
        if (both.size() < 2) continue;
        notes.note("gain_drift", 1e6 * std::abs(both[1] - both[0]) / mean_of(both) / 70);
      }
    });
  }
}

/// One ramp a line, each a little higher, since the clamp has to be refreshed.
void measure_linearity(analog_rig& rig, lab& bench) {
  constexpr int lines = 192;
  constexpr double samples_per_lsb = 16;
  constexpr double span_lsb = 280;
  rig.set_up({127, min_coarse, 0});
  rig.measure_gains();
  std::array<record, 3> all;
  for (int line = 0; line < lines; ++line) {
    rig.clamp_black();
    sc_core::wait(rig.ckadco.posedge_event());
    for (std::size_t i = 0; i < 3; ++i) {
      rig.inputs[i].ramp(rig.time.now_s(), rig.volts_for(i, -12 + line / samples_per_lsb / lines),
                         rig.clock_hz / samples_per_lsb / rig.scale[i]);
    }
    const analog_rig::capture taken =
        rig.take(static_cast<std::size_t>(span_lsb * samples_per_lsb));
    for (std::size_t i = 0; i < 3; ++i) {
      all[i].insert(all[i].end(), taken[i].begin(), taken[i].end());
    }
  }
  for (std::size_t i = 0; i < 3; ++i) bench.note_linearity(all[i], 255, i == 0 ? "red" : "");
}

void measure_dynamics(analog_rig& rig, lab& bench) {
  constexpr double amplitude_lsb = 126;
  const double bin_hz = rig.clock_hz / fft_points;
  // An odd number of cycles gives each sample its own phase.
  const double tone_hz = (2 * std::floor(4.43e6 / bin_hz / 2) + 1) * bin_hz;
  for (const unsigned coarse : {min_coarse, max_coarse}) {
    rig.set_up({127, coarse, 0});
    rig.measure_gains();
    dynamics found;
    for (const record& codes : rig.take_sine(amplitude_lsb, tone_hz, fft_points)) {
      found = dynamics_of(codes, 8);
      bench.note("snr_" + std::to_string(coarse), found.snr_db);
      bench.note("sfdr_" + std::to_string(coarse), found.sfdr_db);
      bench.note("sinad", found.sinad_db);
    }
    bench.plots.push_back({"Spectrum of blue at coarse gain " + std::to_string(coarse), "MHz",
                           "dBc", lab::numbered(found.spectrum_db, 0, bin_hz / 1e6)});
  }
  constexpr double slow_hz = 10e3;
  const auto one_cycle = static_cast<std::size_t>(rig.clock_hz / slow_hz);
  for (const record& codes : rig.take_sine(amplitude_lsb, slow_hz, one_cycle)) {
    bench.note("enob", dynamics_of(codes, 8).enob);
  }
}

/// The ADC undersamples the tone. The slow one is 3 dB smaller, so that at the corner both cover
/// the same codes and the INL drops out.
void measure_bandwidth(analog_rig& rig, lab& bench) {
  constexpr double amplitude_lsb = 120;
  const double half_power = std::sqrt(0.5);
  rig.set_up({127, max_coarse, 0});
  rig.measure_gains();
  const double slow_lsb =
      mean_over(rig.amplitudes_lsb(amplitude_lsb * half_power, 1.003e6, fft_points)) / half_power;
  const auto response_db = [&](double hz) {
    return decibels(mean_over(rig.amplitudes_lsb(amplitude_lsb, hz, fft_points)) / slow_lsb);
  };
  bench.note("bandwidth", frequency_at(decibels(half_power), 127e6, 487e6, response_db) / 1e6);
}

/// Equivalent-time sampling: the step comes a little earlier before its clock edge each time.
void measure_step(analog_rig& rig, lab& bench) {
  constexpr double edge_s = 0.5e-9;
  constexpr double low_lsb = 8, high_lsb = 248;
  constexpr int repeats = 16;
  rig.set_up({127, max_coarse, 0});
  rig.measure_gains();
  const double low_v = rig.volts_for(0, low_lsb), high_v = rig.volts_for(0, high_lsb);
  series response;
  for (int step = -20; step < 260; ++step) {
    const double lead_s = step * 50e-12;
    record codes;
    rig.clamp_black(min_clamp_pulse_s);
    for (int repeat = 0; repeat < repeats; ++repeat) {
      sc_core::wait(rig.ckadco.posedge_event());
      const double step_s = rig.time.now_s() + 4 / rig.clock_hz - lead_s;
      rig.inputs[0].hold(rig.time.now_s(), low_v);
      rig.inputs[0].ramp(step_s, low_v, (high_v - low_v) / edge_s);
      rig.inputs[0].hold(step_s + edge_s, high_v);
      codes.push_back(rig.take(1)[0][0]);
    }
    response.add(lead_s * 1e9, mean_of(codes));
  }
  const double from = mean_of({response.y.begin(), response.y.begin() + 10});
  const double to = mean_of({response.y.end() - 10, response.y.end()});
  const double start_ns = response.crossing(from + 0.01 * (to - from));
  bench.note("settling", response.settling(to, 0.01 * (to - from)) - start_ns);
  bench.plots.push_back({"Step response of red", "ns before the clock", "code", response});
}

void measure_clamp_levels(analog_rig& rig, lab& bench) {
  for (const unsigned code : {0U, 255U, 367U, 398U}) {
    if (code > 255 && !rig.data.has_b_register_bits) continue;
    rig.set_up({code, min_coarse, 0});
    for (std::size_t i = 0; i < 3; ++i) bench.note("clamp_" + std::to_string(code), rig.agc_lsb(i));
  }

  constexpr int lines = 256;
  constexpr double noise_step_s = 2 * amplifier_tau_s;  // white, over that pole's noise bandwidth
  const noise hiss(1, 0);
  std::uint64_t draws = 0;
  std::array<record, 3> levels;
  rig.set_up({127, min_coarse, 0});
  for (int line = 0; line < lines; ++line) {
    for (int i = 0; i * noise_step_s < min_clamp_pulse_s; ++i) {
      const double volts = black_v + 10e-3 * hiss.gaussian(draws++);
      for (generator& each : rig.inputs) each.hold(rig.time.now_s() + i * noise_step_s, volts);
    }
    send_pulse(rig.clp, min_clamp_pulse_s);
    rig.hold(black_v);
    dwell(50e-9);
    for (std::size_t i = 0; i < 3; ++i) levels[i].push_back(rig.agc_lsb(i));
  }
  for (std::size_t i = 0; i < 3; ++i) {
    for (const double level : levels[i]) bench.note("clamp_error", level);
    bench.note("clamp_matching", mean_of(levels[i]) - mean_of(levels[(i + 1) % 3]));
  }
}

void measure_clamp_speed(analog_rig& rig, lab& bench) {
  rig.set_up({255, max_coarse, 0});
  for (const double step_v : {0.1, -0.1}) {
    rig.clamp_black();
    const double level_lsb = rig.agc_lsb(0);
    const auto disturb = [&] {
      rig.clamp_black();
      rig.hold(black_v + step_v);
      dwell(50e-9);
    };

    disturb();
    const double lsb_per_mv = (rig.agc_lsb(0) - level_lsb) / (step_v * 1e3);
    const double start_s = rig.time.now_s();
    series error_mv;
    rig.clp.write(true);
    while (rig.time.now_s() - start_s < max_clamp_pulse_s / 2) {
      sc_core::wait(rig.ckadco.posedge_event());
      const double edge_s = rig.time.now_s();
      dwell(1e-9);
      error_mv.add((edge_s - start_s) * 1e9, (rig.agc_lsb(0) - level_lsb) / lsb_per_mv);
    }
    rig.clp.write(false);
    bench.note("clamp_time", error_mv.settling(0, 10));
    if (step_v > 0) bench.plots.push_back({"Clamp of red, at RAGC", "ns", "mV", error_mv});

    disturb();
    series error_lsb;
    for (int line = 1; line <= 20; ++line) {
      send_pulse(rig.clp, min_clamp_pulse_s);
      dwell(1e-6);
      error_lsb.add(line, rig.agc_lsb(0) - level_lsb);
    }
    bench.note("clamp_lines", std::ceil(error_lsb.settling(0, 1)));
  }

  rig.clamp_black();
  const per_channel before{rig.agc_lsb(0), rig.agc_lsb(1), rig.agc_lsb(2)};
  dwell(1 / min_reference_hz);
  for (std::size_t i = 0; i < 3; ++i) {
    bench.note("clamp_droop", std::abs(rig.agc_lsb(i) - before[i]));
  }
}

/// How long after a change of OE the first bit at this level floats, or is driven again.
double three_state_ns(analog_rig& rig, bool floats, sc_dt::sc_logic_value_t level) {
  const double start_s = rig.time.now_s();
  rig.oe_n.write(floats);
  const auto shows_level = [&] {
    const sc_dt::sc_lv<8>& bus = rig.codes[0].read();
    for (int bit = 0; bit < 8; ++bit) {
      if (bus.get_bit(bit) == level) return true;
    }
    return false;
  };
  while (shows_level() == floats) sc_core::wait(rig.codes[0].value_changed_event());
  const double delay_s = rig.time.now_s() - start_s;
  dwell(1e-6);
  return delay_s * 1e9;
}

void measure_outputs(analog_rig& rig, lab& bench) {
  rig.set_up({127, min_coarse, 0});
  rig.take_sine(120, 20.3e6, 1);
  const output_window window =
      watch_outputs(rig.ckadco.posedge_event(), rig.codes[0].value_changed_event(), 100);
  const double rated_hz = rig.data.rated_clock_hz;
  bench.note("power", rig.device.measure().power_w);
  bench.note("output_hold", window.hold_s * 1e9);
  bench.note("output_delay", (window.valid_s - 1 / rated_hz) * 1e9);

  rig.hold(rig.volts_for(0, 0xaa));
  dwell(1e-6);
  rig.ckext.stop();
  dwell(1e-6);
  for (const auto& [level, name] : {std::pair{sc_dt::Log_0, "low"}, {sc_dt::Log_1, "high"}}) {
    bench.note(std::string("disable_") + name, three_state_ns(rig, true, level));
    bench.note(std::string("enable_") + name, three_state_ns(rig, false, level));
  }
  rig.pwdwn.write(true);
  dwell(1e-6);
  bench.note("standby_power", 1e3 * rig.device.measure().power_w);
}

/// To the rising edge of CKADCO, from the edge of CKEXT that makes it while INV is low.
double ckext_delay_ns(lab_rig& rig, bool inverted) {
  constexpr double slow_hz = 5e6;
  settings fields;
  fields.cka = true;
  rig.program(fields);
  rig.pwdwn.write(false);
  rig.inv.write(inverted);
  rig.ckext.start(slow_hz);
  dwell(1.25 / slow_hz);
  sc_core::wait(rig.data.inverts_ckext ? rig.ckext.out.negedge_event()
                                       : rig.ckext.out.posedge_event());
  const double start_s = rig.time.now_s();
  sc_core::wait(rig.ckadco.posedge_event());
  rig.ckext.stop();
  return (rig.time.now_s() - start_s - (inverted ? 0.5 / slow_hz : 0)) * 1e9;
}

void add_delay_experiments(lab& bench, parameters given) {
  constexpr std::size_t parts_compared = 8;
  bench.add<lab_rig>(given, [](lab_rig& rig, lab& notes) {
    notes.note("ckext_delay", ckext_delay_ns(rig, false));
    notes.note("inverted_delay", ckext_delay_ns(rig, true));
  });
  const auto delays_ns = std::make_shared<record>();
  for (std::size_t i = 0; i < parts_compared; ++i, ++given.seed) {
    bench.add<lab_rig>(given, [delays_ns](lab_rig& rig, lab& notes) {
      const double delay_ns = ckext_delay_ns(rig, false);
      delays_ns->push_back(delay_ns);
      if (delays_ns->size() < parts_compared) return;
      notes.note("delay_spread", range_of(*delays_ns));
    });
  }
}

}  // namespace

void equip_lab(lab& bench, key_table& keys, const common_options& options) {
  const parameters given = read_chip_parameters(keys, options);
  keys.reject_unknown();
  for (const auto experiment :
       {measure_gain_range, measure_linearity, measure_dynamics, measure_bandwidth, measure_step,
        measure_clamp_levels, measure_clamp_speed, measure_outputs}) {
    bench.add<analog_rig>(given, experiment);
  }
  add_drift_experiments(bench, given);
  add_delay_experiments(bench, given);
  add_pll_experiments(bench, given);
}

}  // namespace afesim::tda8752
