// The lab's experiments on the TLC5733A, in 4:4:4 between references of 0.5 V and 2.5 V.

#include "testbenches/measure/lab.hpp"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "models/tlc5733a/datasheet.hpp"
#include "testbenches/boards/scenario_keys.hpp"
#include "testbenches/boards/tlc5733a/part.hpp"
#include "testbenches/measure/instruments.hpp"

namespace afesim::tlc5733a {

namespace {

constexpr double bottom_v = 0.5, middle_v = 1.5, top_v = 2.5;
constexpr double lsb_v = (top_v - bottom_v) / 256;
constexpr std::size_t fft_points = 8192;

struct rig : sc_core::sc_module {
  chip device;
  timebase time;
  analog_source input;
  oscillator clk{"clk"};
  sc_core::sc_signal<bool> high{"high", true}, extclp, clpen, nt_pal;
  std::array<sc_core::sc_signal<sc_dt::sc_lv<8>>, 3> codes;

  rig(const sc_core::sc_module_name& name, const parameters& given)
      : sc_module(name), device("chip", given) {
    device.ain(input.out), device.bin(input.out), device.cin(input.out);
    device.clk(clk.out), device.mode0(high), device.extclp(extclp), device.clpen(clpen),
        device.nt_pal(nt_pal);
    device.ad(codes[0]), device.bd(codes[1]), device.cd(codes[2]);
  }

  /// The codes that a register on CLK takes, from the sample of the next clock edge on.
  std::array<record, 3> take(std::size_t samples) {
    std::array<record, 3> taken;
    for (std::size_t edge = 0; taken[0].size() < samples; ++edge) {
      wait(clk.out.posedge_event());
      if (edge <= pipeline_clocks) continue;
      for (std::size_t i = 0; i < 3; ++i) taken[i].push_back(code_on(codes[i]));
    }
    return taken;
  }
  std::array<record, 3> take_sine(double centre_v, double amplitude_v, double hz) {
    input.sine(time.now_s(), centre_v, amplitude_v, hz);
    take(1);
    return take(fft_points);
  }
  void switch_off() { clk.stop(); }
};

void measure_transfer(rig& board, lab& bench) {
  constexpr double step_v = lsb_v / 1024;
  constexpr double start_v = bottom_v - 0.25;
  const double period_s = 1 / max_clock_hz;
  board.clk.start(max_clock_hz);
  sc_core::wait(board.clk.out.posedge_event());
  board.input.ramp(board.time.now_s() + period_s, start_v, step_v / period_s);
  const auto all = board.take(static_cast<std::size_t>((top_v + 0.25 - start_v) / step_v));
  for (const record& codes : all) {
    bench.note_linearity(codes, 255, &codes == all.data() ? "ADC A" : "");
    const auto transition_v = [&](double code) {
      const auto is_below = [code](double each) { return each < code; };
      return start_v +
             step_v * static_cast<double>(std::count_if(codes.begin(), codes.end(), is_below));
    };
    bench.note("zero_scale", 1e3 * (transition_v(1) - (bottom_v + 0.5 * lsb_v)));
    bench.note("full_scale", 1e3 * (transition_v(255) - (bottom_v + 254.5 * lsb_v)));
  }
}

void measure_dynamics(rig& board, lab& bench) {
  constexpr double bin_hz = max_clock_hz / fft_points;
  constexpr double slow_hz = 409 * bin_hz, fast_hz = 22937 * bin_hz;  // 1 MHz and 56 MHz
  constexpr double centre_v = middle_v - 0.02, amplitude_v = 0.95;
  board.clk.start(max_clock_hz);
  const auto response = [&](double hz) {
    return fit_sine(board.take_sine(centre_v, amplitude_v, hz)[0], hz / max_clock_hz).amplitude;
  };
  const double flat = response(41 * bin_hz);
  const auto response_db = [&](double hz) { return 20 * std::log10(response(hz) / flat); };
  bench.note("bandwidth", frequency_at(-1, 7.1e6, 29e6, response_db) / 1e6);

  // Jitter is the noise that a fast tone adds to that of a slow one, at the same size in the ADC.
  const auto slow = board.take_sine(centre_v, amplitude_v, slow_hz);
  const auto fast = board.take_sine(centre_v, amplitude_v * flat / response(fast_hz), fast_hz);
  for (std::size_t i = 0; i < 3; ++i) {
    const dynamics found = dynamics_of(slow[i], 8);
    bench.note("snr", found.snr_db);
    bench.note("sinad", found.sinad_db);
    bench.note("sfdr", found.sfdr_db);
    bench.note("enob", found.enob);
    const double added =
        std::pow(10, -dynamics_of(fast[i], 8).snr_db / 10) - std::pow(10, -found.snr_db / 10);
    bench.note("aperture_jitter", 1e12 * std::sqrt(std::max(added, 0.0)) / (turn_rad * fast_hz));
    if (i != 0) continue;
    bench.plots.push_back(
        {"Spectrum of ADC A", "MHz", "dBc", lab::numbered(found.spectrum_db, 0, bin_hz / 1e6)});
  }
}

/// NTSC's subcarrier on a staircase from 0 to 100 IRE, which nearly fills the range.
void measure_video(rig& board, lab& bench) {
  constexpr double clock_hz = 14.3e6, subcarrier_hz = 3.579545e6;
  constexpr double ire_v = 1.9 / 140, blanking_v = bottom_v + 0.025 + 20 * ire_v;
  board.clk.start(clock_hz);
  std::array<record, 3> amplitudes, phases_deg;
  for (int ire = 0; ire <= 100; ire += 20) {
    sc_core::wait(board.clk.out.posedge_event());
    const auto taken = board.take_sine(blanking_v + ire * ire_v, 20 * ire_v, subcarrier_hz);
    for (std::size_t i = 0; i < 3; ++i) {
      const sine_fit fit = fit_sine(taken[i], subcarrier_hz / clock_hz);
      amplitudes[i].push_back(fit.amplitude);
      phases_deg[i].push_back(fit.phase_rad * 360 / turn_rad);
    }
  }
  for (std::size_t i = 0; i < 3; ++i) {
    bench.note("differential_gain", 100 * range_of(amplitudes[i]) / peak_of(amplitudes[i]));
    bench.note("differential_phase", range_of(phases_deg[i]));
  }
}

void measure_delays(rig& board, lab& bench) {
  board.clk.start(max_clock_hz);
  // The latest step after a clock edge that its sample still sees.
  const auto code_with_step_at = [&](double delay_s) {
    record codes;
    for (int repeat = 0; repeat < 16; ++repeat) {
      board.input.hold(board.time.now_s(), middle_v);
      board.take(1);
      board.input.hold(board.time.now_s() + 1 / max_clock_hz + delay_s, top_v);
      codes.push_back(board.take(1)[0][0]);
    }
    return mean_of(codes);
  };
  const double unseen = code_with_step_at(20e-9);
  const auto is_seen = [&](double delay_s) { return code_with_step_at(delay_s) > unseen + 1; };
  bench.note("sampling_delay", 1e9 * last_where(is_seen, -20e-9, 20e-9));

  board.input.sine(board.time.now_s(), middle_v, 0.9, 3.1e6);
  const output_window window =
      watch_outputs(board.clk.out.posedge_event(), board.codes[0].value_changed_event(), 100);
  bench.note("output_delay", window.valid_s * 1e9);
}

/// External pulses of the NTSC width, on a level that lies between the two clamp levels.
void measure_clamps(rig& board, lab& bench) {
  constexpr double clock_hz = 14.318e6;
  board.clk.start(clock_hz);
  board.input.hold(0, 1.1);
  board.take(1);
  series pull_in;
  for (int line = 0; line < 192; ++line) {
    send_pulse(board.extclp, ntsc_intervals.clamp_width / clock_hz);
    const auto taken = board.take(ntsc_intervals.line() - ntsc_intervals.clamp_width - 7);
    pull_in.add(line, mean_of(taken[0]));
    for (std::size_t i = 0; i < 3 && line >= 128; ++i) {
      bench.note("clamp_error", mean_of(taken[i]) - (i == 0 ? 16 : 128));
    }
  }
  bench.plots.push_back({"Clamp of ADC A", "line", "code", pull_in});
}

/// One nominal sync, and then none.
void measure_sync_intervals(rig& board, lab& bench) {
  constexpr double clock_hz = 14.318e6, sync_clocks = 67;
  const auto clock_of = [&](const char* probe, bool level) {
    const auto& signal = dynamic_cast<sc_core::sc_signal<bool>&>(
        *sc_core::sc_find_object(fmt::format("{}.sync.{}", board.device.name(), probe).c_str()));
    sc_core::wait(level ? signal.posedge_event() : signal.negedge_event());
    return board.time.now_s() * clock_hz;
  };
  board.clk.start(clock_hz);
  for (const std::string standard : {"NTSC", "PAL"}) {
    const auto note = [&](char interval, double clocks) {
      bench.note(fmt::format("interval_{}_{}", interval, standard), clocks);
    };
    board.nt_pal.write(standard == "PAL");
    board.extclp.write(true);
    board.clpen.write(false);
    board.take(1);
    board.clpen.write(true);
    board.take(1);
    dwell(0.5 / clock_hz);
    board.extclp.write(false);
    const double fall = clock_of("noise_gate2", false);
    note('C', clock_of("noise_gate2", true) - fall);
    board.time.wait_until((fall + sync_clocks - 0.5) / clock_hz);
    board.extclp.write(true);
    const double pulse = clock_of("clamp_pulse", true);
    note('D', pulse - fall - sync_clocks);
    note('F', clock_of("clamp_pulse", false) - pulse);
    const double opens = clock_of("noise_gate1", true), closes = clock_of("noise_gate1", false);
    note('A', opens - fall);
    note('B', closes - opens);
    note('E', clock_of("clamp_pulse", true) - closes);
  }
}

}  // namespace

void equip_lab(lab& bench, key_table& keys, const common_options& options) {
  const auto given = read_parameters<parameters>(keys, options);
  keys.reject_unknown();
  for (const auto experiment : {measure_transfer, measure_dynamics, measure_video, measure_delays,
                                measure_clamps, measure_sync_intervals}) {
    bench.add<rig>(given, experiment);
  }
}

}  // namespace afesim::tlc5733a
