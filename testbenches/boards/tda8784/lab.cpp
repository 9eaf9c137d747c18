// The lab's experiments on the TDA8784. INP rests at the floating level, and IND carries the light.

#include "testbenches/measure/lab.hpp"

#include <fmt/core.h>

#include "afesim/tda8784_master.hpp"

#include "models/tda8784/datasheet.hpp"
#include "testbenches/boards/bus_programmer.hpp"
#include "testbenches/boards/scenario_keys.hpp"
#include "testbenches/boards/tda8784/part.hpp"
#include "testbenches/measure/instruments.hpp"

namespace afesim::tda8784 {

namespace {

constexpr double floating_v = 3;
constexpr double clock_hz = sheet.row("f_CLK(max)").lowest();
constexpr double codes_per_v = 1023 / 2.0;

double decibels(double ratio) {
  return 20 * std::log10(ratio);
}

/// Programmed over its serial bus, with the analog outputs unbound, as they cost time.
struct rig : sc_core::sc_module {
  chip device;
  timebase time;
  analog_source inp, ind;
  oscillator clk{"clk"};
  sc_core::sc_signal<bool> shp, shd, clpob, clpadc;
  sc_core::sc_signal<sc_dt::sc_lv<10>> d;
  settings fields;

  rig(const sc_core::sc_module_name& name, const parameters& given)
      : sc_module(name), device("chip", given), latency_(given.pipeline_clocks + 1) {
    processor_.socket(bus_.socket);
    bus_.sen(sen_), bus_.sclk(sclk_), bus_.sdata(sdata_);
    device.sen(sen_), device.sclk(sclk_), device.sdata(sdata_);
    device.inp(inp.out), device.ind(ind.out), device.clk(clk.out), device.d(d);
    device.shp(shp), device.shd(shd), device.clpob(clpob), device.clpadc(clpadc);
    inp.hold(0, floating_v);
    ind.hold(0, floating_v);
    fields.tracks_high = fields.clamps_high = fields.samples_on_rise = true;
  }

  /// Ends with the floating level held, and the data switch left closed.
  void program() {
    shd.write(false);
    const register_values values = encode(fields);
    for (std::uint64_t i = 0; i < values.size(); ++i) {
      processor_.write_register(description(), i, values[i]);
    }
    send_pulse(shp, 100e-9);
    dwell(10e-9);
    shd.write(true);
    dwell(100e-9);
  }
  void shine(double light_v) {
    ind.hold(time.now_s(), floating_v - light_v);
    dwell(1e-6);
  }
  /// The codes that a register on CLK takes, from the sample of the next clock edge on.
  record take(std::size_t samples) {
    record codes;
    for (unsigned edge = 0; codes.size() < samples; ++edge) {
      wait(clk.out.posedge_event());
      if (edge >= latency_) codes.push_back(code_on(d));
    }
    return codes;
  }
  record take_ramp(double from_v, double to_v, std::size_t samples) {
    shine(from_v);
    wait(clk.out.posedge_event());
    ind.ramp(time.now_s() + 1 / clock_hz, floating_v - from_v,
             (from_v - to_v) * clock_hz / static_cast<double>(samples));
    return take(samples);
  }
  void switch_off() {
    clk.stop();
    shd.write(false);
  }

 private:
  bus_programmer processor_{"processor"};
  serial_master bus_{"bus", 5e6};
  sc_core::sc_signal<bool> sen_{"sen", true}, sclk_, sdata_;
  unsigned latency_;
};

struct probed_rig : rig {
  sc_core::sc_signal<double> ampout, agcout, dacout, ofdout;

  probed_rig(const sc_core::sc_module_name& name, const parameters& given) : rig(name, given) {
    device.ampout(ampout), device.agcout(agcout), device.dacout(dacout), device.ofdout(ofdout);
  }
  double swing_of(const sc_core::sc_signal<double>& pin, double light_v) {
    shine(0);
    const double black_v = pin.read();
    shine(light_v);
    return pin.read() - black_v;
  }
};

void measure_levels(probed_rig& board, lab& bench) {
  board.program();
  bench.note("power", 1e3 * board.device.measure().power_w);
  const double dac_low_v = board.dacout.read(), ofd_low_v = board.ofdout.read();
  bench.note("ampout_black", board.ampout.read());
  bench.note("agcout_black", 1e3 * (board.agcout.read() - dac_low_v));
  bench.note("ampout_gain", decibels(board.swing_of(board.ampout, 0.4) / 0.4));
  bench.note("ampout_swing", board.swing_of(board.ampout, 2));
  bench.note("agcout_swing", 1e3 * board.swing_of(board.agcout, 2));
  bench.note("gain_low", decibels(board.swing_of(board.agcout, 0.4) / 0.4));
  board.fields.ofd = 255;
  board.fields.clamp = 1023;
  for (const unsigned code : {319U, 511U}) {
    board.fields.gain = code;
    board.program();
    bench.note("gain_high", decibels(board.swing_of(board.agcout, 0.02) / 0.02));
  }
  bench.note("dacout_low", dac_low_v);
  bench.note("dacout_high", board.dacout.read());
  bench.note("dacout_swing", board.dacout.read() - dac_low_v);
  bench.note("ofdout_low", ofd_low_v);
  bench.note("ofdout_high", board.ofdout.read());
  bench.note("ofdout_swing", board.ofdout.read() - ofd_low_v);
}

/// The line through two points of AGCOUT against the code.
void measure_range(probed_rig& board, lab& bench) {
  board.clk.start(clock_hz);
  const auto level_at = [&](double light_v) {
    const double code = mean_of(board.take_ramp(light_v - 0.01, light_v + 0.01, 256));
    board.shine(light_v);
    return std::pair{code, board.agcout.read()};
  };
  board.program();
  const auto [low_code, low_v] = level_at(0.03);
  const auto [high_code, high_v] = level_at(1.16);
  const double v_per_code = (high_v - low_v) / (high_code - low_code);
  bench.note("adc_range", 1023 * v_per_code);
  bench.note("adc_bottom", low_v - low_code * v_per_code);
  bench.note("adc_top", high_v + (1023 - high_code) * v_per_code);

  // A little light lifts a negative error above code 0.
  for (const unsigned clamp : {0U, 1023U}) {
    board.fields.clamp = clamp;
    board.program();
    const double lift_lsb = board.swing_of(board.agcout, 0.03) * codes_per_v;
    bench.note(fmt::format("offset_{}", clamp),
               std::abs(level_at(0.03).first - lift_lsb - clamp / 2.0));
  }
}

void measure_settling(probed_rig& board, lab& bench) {
  for (const unsigned code : {0U, 1U, 2U, 3U, 4U, 7U, 8U, 11U, 15U}) {
    board.fields.cds_cutoff = code;
    board.program();
    board.shine(0);
    const double black_v = board.ampout.read(), start_s = board.time.now_s();
    board.ind.hold(start_s, floating_v - 1.2);
    series response;
    while (board.time.now_s() - start_s < 1e-6) {
      response.add((board.time.now_s() - start_s) * 1e9, board.ampout.read());
      dwell(0.25e-9);
    }
    const double white_v = response.y.back();
    bench.note(fmt::format("settling_{}", code),
               response.settling(white_v, (white_v - black_v) / 1024));
    if (code == 15) bench.plots.push_back({"AMPOUT at CDS code 15", "ns", "V", response});
  }
}

void measure_cutoffs(probed_rig& board, lab& bench) {
  constexpr int per_cycle = 16;
  const auto amplitudes_v = [&](double hz) {
    board.ind.sine(board.time.now_s(), floating_v - 0.5, 0.3, hz);
    dwell(500e-9);
    record before, after;
    for (int i = 0; i < per_cycle; ++i) {
      dwell(1 / hz / per_cycle);
      before.push_back(board.ampout.read());
      after.push_back(board.agcout.read());
    }
    board.shine(0.5);
    return std::pair(fit_sine(before, 1.0 / per_cycle).amplitude,
                     fit_sine(after, 1.0 / per_cycle).amplitude);
  };
  const auto ratio_db = [&](double hz) {
    const auto [ampout_v, agcout_v] = amplitudes_v(hz);
    return decibels(agcout_v / ampout_v);
  };
  for (const unsigned code : {0U, 1U, 15U}) {
    board.fields.agc_cutoff = code;
    board.program();
    const double flat_db =
        decibels(board.swing_of(board.agcout, 0.4) / board.swing_of(board.ampout, 0.4));
    bench.note(fmt::format("cutoff_{}", code),
               frequency_at(flat_db - 3.0103, 2e6, 100e6, ratio_db) / 1e6);
  }
  const double flat_v = 0.3 * board.swing_of(board.ampout, 0.4) / 0.4;
  for (const unsigned code : {0U, 15U}) {
    board.fields.cds_cutoff = code;
    board.program();
    const auto cds_db = [&](double hz) { return decibels(amplitudes_v(hz).first / flat_v); };
    bench.note(fmt::format("cds_cutoff_{}", code), frequency_at(-3.0103, 2e6, 150e6, cds_db) / 1e6);
  }
}

/// The latest step after the end of each pulse that is still held.
void measure_hold_times(probed_rig& board, lab& bench) {
  board.program();
  board.shd.write(false);
  const auto pixel_v = [&](generator& input, double step_v, double delay_s) {
    for (generator* each : {&board.inp, &board.ind}) {
      each->hold(board.time.now_s(), floating_v);
      if (each == &input) each->hold(board.time.now_s() + 50e-9 + delay_s, floating_v + step_v);
      send_pulse(each == &board.inp ? board.shp : board.shd, 50e-9);
      dwell(100e-9);
    }
    return board.agcout.read();
  };
  const double dark_v = pixel_v(board.inp, 0, 0);
  const auto hold_ns = [&](generator& input, double step_v) {
    const auto is_held = [&](double delay_s) {
      return pixel_v(input, step_v, delay_s) > dark_v + 2e-3;
    };
    return 1e9 * last_where(is_held, -10e-9, 10e-9);
  };
  bench.note("hold_inp", hold_ns(board.inp, 1));
  bench.note("hold_ind", hold_ns(board.ind, -1));
}

/// From three points of AGCOUT while a clamp pulls it towards an unknown end.
double clamp_tau_s(probed_rig& board, sc_core::sc_signal<bool>& pulse) {
  constexpr double gap_s = 2e-6;
  board.program();
  board.shine(0.1);
  board.shd.write(false);
  dwell(100e-9);
  pulse.write(true);
  record volts;
  for (int i = 0; i < 3; ++i) {
    dwell(gap_s);
    volts.push_back(board.agcout.read());
  }
  pulse.write(false);
  return gap_s / std::log((volts[1] - volts[0]) / (volts[2] - volts[1]));
}

void add_clamp_experiments(lab& bench, parameters given, const parameters& steady) {
  given.vref = vref_source::dacout;
  bench.add<probed_rig>(given, [given](probed_rig& board, lab& notes) {
    constexpr double line_s = 64e-6;
    notes.note("cds_clamp", 1e3 * given.cpcds_capacitor_f / clamp_tau_s(board, board.clpob));
    board.program();
    const double gain = board.swing_of(board.agcout, 0.4) / 0.4;
    const double before_v = board.agcout.read();
    dwell(line_s - 1e-6);
    board.shine(0.4);
    notes.note("leakage",
               1e6 * (before_v - board.agcout.read()) / gain / line_s * given.cpcds_capacitor_f);
  });
  given = steady;
  given.vref = vref_source::capacitor;
  bench.add<probed_rig>(given, [given](probed_rig& board, lab& notes) {
    notes.note("adc_clamp", 1e3 * given.vref_capacitor_f / clamp_tau_s(board, board.clpadc));
  });
}

void measure_linearity(rig& board, lab& bench) {
  board.fields.clamp = 128;  // so that the AGC's swing reaches past both ends
  board.program();
  board.clk.start(clock_hz);
  bench.note_linearity(board.take_ramp(-0.12, 1.17, 1'600'000), 1023, "the ADC");
}

void measure_noise(rig& board, lab& bench) {
  board.fields.agc_cutoff = 1;
  board.fields.clamp = 512;
  board.clk.start(clock_hz);
  for (const auto& [code, name] : {std::pair{0U, "low"}, {319U, "high"}}) {
    board.fields.gain = code;
    board.program();
    const double top_v = code == 0 ? 0.32 : 0.01;
    const record first = board.take_ramp(0, top_v, 8192);
    const double noise_lsb = noise_between(first, board.take_ramp(0, top_v, 8192));
    const double lsb_per_input_v = deviation_of(first) / (top_v / std::sqrt(12.0));
    bench.note(fmt::format("noise_{}", name), noise_lsb);
    bench.note(fmt::format("input_noise_{}", name), 1e6 * noise_lsb / lsb_per_input_v);
  }
}

/// The latest step after a clock edge that its sample still sees. The high gain hides the poles.
void measure_sampling_delay(rig& board, lab& bench) {
  board.fields.gain = 319;
  board.program();
  board.clk.start(clock_hz);
  const auto is_seen = [&](double delay_s) {
    board.shine(0);
    sc_core::wait(board.clk.out.posedge_event());
    board.ind.hold(board.time.now_s() + 1 / clock_hz + delay_s, floating_v - 1.2);
    return board.take(1)[0] > 30;
  };
  bench.note("sampling_delay", 1e9 * last_where(is_seen, -20e-9, 20e-9));
}

void add_output_experiments(lab& bench, parameters given) {
  for (const double vcco_v : {5.0, 3.0, 2.5}) {
    for (const int load_pf : {20, 10}) {
      given.vcco_v = vcco_v;
      given.load_f = load_pf * 1e-12;
      bench.add<rig>(given, [vcco_v, load_pf](rig& board, lab& notes) {
        board.program();
        board.clk.start(clock_hz);
        board.ind.sine(board.time.now_s(), floating_v - 0.5, 0.4, 1.1e6);
        const output_window window =
            watch_outputs(board.clk.out.posedge_event(), board.d.value_changed_event(), 32);
        notes.note("output_hold", window.hold_s * 1e9);
        notes.note(fmt::format("delay_{:g}V_{}pF", vcco_v, load_pf), window.valid_s * 1e9);
      });
    }
  }
}

}  // namespace

void equip_lab(lab& bench, key_table& keys, const common_options& options) {
  const auto given = read_parameters<parameters>(keys, options);
  keys.reject_unknown();
  // Capacitors so large that nothing droops in an experiment, which then needs no clamp pulses.
  parameters steady = given;
  steady.vref = vref_source::dacout;
  steady.input_capacitor_f = steady.cpcds_capacitor_f = 1e-3;
  for (const auto experiment : {measure_linearity, measure_noise, measure_sampling_delay}) {
    bench.add<rig>(steady, experiment);
  }
  for (const auto experiment : {measure_levels, measure_range, measure_hold_times}) {
    bench.add<probed_rig>(steady, experiment);
  }
  add_clamp_experiments(bench, given, steady);
  add_output_experiments(bench, steady);
  steady.analog_step_s = 0.25e-9;
  bench.add<probed_rig>(steady, measure_settling);
  bench.add<probed_rig>(steady, measure_cutoffs);
}

}  // namespace afesim::tda8784
