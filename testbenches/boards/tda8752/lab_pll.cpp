// The lab's experiments on the PLL: a time-interval counter between CKREF and the clock pins.

#include <cmath>

#include "testbenches/boards/tda8752/lab_rig.hpp"

namespace afesim::tda8752 {

namespace {

struct video_mode {
  std::string name;
  double line_hz;
  unsigned divider, vco, ip, z;
  bool in_table_13 = true;

  double clock_hz() const { return line_hz * divider; }
};

/// Table 13's settings as register codes, and a mode for the Characteristics' own jitter row.
std::vector<video_mode> modes_of(variant part) {
  if (part == variant::b) {
    return {{"cga", 15.75e3, 912, 0, 4, 4},      {"vga", 31.5e3, 800, 1, 5, 5},
            {"fast_vga", 48.07e3, 800, 1, 6, 5}, {"svga", 48.08e3, 1040, 2, 5, 5},
            {"xga", 60.02e3, 1312, 3, 7, 6},     {"sun", 66.67e3, 1500, 3, 6, 5},
            {"sxga", 63.98e3, 1688, 3, 6, 5},    {"110MHz", 110e6 / 1650, 1650, 3, 6, 5, false}};
  }
  return {{"cga", 15.75e3, 912, 0, 5, 5},   {"vga", 31.5e3, 800, 1, 6, 6},
          {"svga", 48.08e3, 1040, 2, 7, 7}, {"60MHz", 60e6 / 1248, 1248, 2, 7, 7, false},
          {"xga", 60.02e3, 1312, 3, 7, 7},  {"sun", 100e6 / 1500, 1500, 3, 7, 7}};
}

/// Counts CKAO's edges, so that a slipped clock shows as well as a late one.
struct pll_rig : lab_rig {
  pll_rig(const sc_core::sc_module_name& name, const parameters& given) : lab_rig(name, given) {
    method("count", {ckao.posedge_event()}, [this] { ++clocks_; });
  }

  /// How many clocks CKAO has gained at the end of each of the next lines, since the first call.
  record follow(const video_mode& mode, double lines) {
    record gained;
    while (static_cast<double>(gained.size()) < lines) {
      wait(ckref.out.posedge_event());
      const double reference_s = time.now_s();
      wait(ckao.posedge_event());
      wait(sc_core::SC_ZERO_TIME);  // for the count
      gained.push_back(clocks_ - mode.divider * lines_++ -
                       (time.now_s() - reference_s) * mode.clock_hz());
    }
    return gained;
  }

  double time_of(const sc_core::sc_event& edge) {
    wait(edge);
    return time.now_s();
  }

 private:
  double clocks_ = 0;
  double lines_ = 0;
};

constexpr double locked_clocks = 0.25;

void measure_recapture(pll_rig& rig, lab& bench, const video_mode& mode, double locked) {
  const double clock_s = 1 / mode.clock_hz();
  rig.follow(mode, 1);
  rig.coast.write(true);
  rig.ckref.delay_by(clock_s);
  rig.follow(mode, 40);
  rig.coast.write(false);
  const series returning = lab::numbered(rig.follow(mode, 60), 1, 1);
  bench.note("recapture", std::ceil(returning.settling(locked, locked_clocks)));
}

void measure_clock_pins(pll_rig& rig, lab& bench, const video_mode& mode, settings fields) {
  dwell(0.5 / mode.line_hz);
  const double rise_s = rig.time_of(rig.ckao.posedge_event());
  const double fall_s = rig.time_of(rig.ckao.negedge_event());
  bench.note("duty", 100 * (fall_s - rise_s) / (rig.time_of(rig.ckao.posedge_event()) - rise_s));
  if (mode.name != "svga") return;

  fields.ckb = true;
  double before_deg = 0;
  for (fields.phase_b = 0; fields.phase_b < phase_steps; ++fields.phase_b) {
    rig.program(fields);
    dwell(1e-6);
    const double a_s = rig.time_of(rig.ckao.posedge_event());
    const double lag_deg = (rig.time_of(rig.ckbo.posedge_event()) - a_s) * mode.clock_hz() * 360;
    if (fields.phase_b > 0) bench.note("phase_step", std::remainder(lag_deg - before_deg, 360));
    before_deg = lag_deg;
  }
}

void measure_pll(pll_rig& rig, lab& bench, const video_mode& mode, double jitter_lines) {
  const double gives_up_s = rig.time.now_s() + 10e-3;
  settings fields;
  fields.divider = mode.divider;
  fields.vco = mode.vco;
  fields.ip = mode.ip;
  fields.z = mode.z;
  fields.cka = true;  // the ADCs rest
  rig.program(fields);
  rig.pwdwn.write(false);
  rig.ckref.start(mode.line_hz);

  record gained, steady;
  const auto follow = [&](double lines) {
    steady = rig.follow(mode, lines);
    gained.insert(gained.end(), steady.begin(), steady.end());
  };
  do {
    follow(32);
  } while (range_of(steady) > locked_clocks && rig.time.now_s() < gives_up_s);
  follow(32);
  follow(jitter_lines);
  const double locked = mean_of(steady);
  const double jitter_s = deviation_of(steady) / mode.clock_hz();
  bench.note("jitter_" + mode.name, jitter_s * 1e12);
  bench.note("jitter_pp_" + mode.name, 6 * jitter_s * 1e9);
  if (mode.clock_hz() >= rig.data.max_clock_hz * 0.9999) {
    const double gained_per_line = (steady.back() - steady.front()) / (jitter_lines - 1);
    bench.note("fastest_clock", (mode.divider + gained_per_line) * mode.line_hz / 1e6);
  }
  if (!mode.in_table_13) return;

  for (double& clocks : gained) clocks -= locked;
  const series capture = lab::numbered(gained, 0, 1e3 / mode.line_hz);
  bench.note("capture", capture.settling(0, locked_clocks));
  if (mode.name == "svga") {
    for (double& clocks : steady) clocks = (clocks - locked) / mode.clock_hz() * 1e12;
    bench.plots.push_back({"Capture at SVGA", "ms", "clocks from lock", capture});
    bench.plots.push_back({"Line-end jitter at SVGA", "line", "ps", lab::numbered(steady, 0, 1)});
  }
  measure_recapture(rig, bench, mode, locked);
  measure_clock_pins(rig, bench, mode, fields);
}

}  // namespace

void add_pll_experiments(lab& bench, const parameters& given) {
  // Only a typical part has jitter figures to meet, and these lines are most of the work.
  const double lines = given.corner == corner_mode::typical ? 500 : 100;
  // One after another, as the kernel is faster with one clock in its queue.
  double start_s = 0;
  for (const video_mode& mode : modes_of(given.part)) {
    if (mode.clock_hz() > data_of(given.part).max_clock_hz * 1.0001) continue;
    bench.add<pll_rig>(given, [=](pll_rig& rig, lab& notes) {
      dwell(start_s);
      measure_pll(rig, notes, mode, lines);
    });
    start_s += 60e-3;
  }
}

}  // namespace afesim::tda8752
