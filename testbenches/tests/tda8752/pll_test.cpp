// The PLL and its calculator. Expected values: Table 13 and the Characteristics of both data
// sheets.

#include "models/tda8752/pll.hpp"

#include <cmath>
#include <deque>

#include "afesim/video_timing.hpp"

#include "models/tda8752/description.hpp"
#include "testbenches/tests/tda8752/rig.hpp"

using namespace afesim;
using namespace afesim::test;
using namespace afesim::tda8752;

namespace {

struct table_13_row {
  double line_khz;
  unsigned divider;
  double vco_mhz_per_v, current_ua, resistance_kohm;
};

const std::vector<table_13_row> b_rows{{15.75, 912, 15, 100, 8},  {31.5, 800, 20, 200, 4},
                                       {48.07, 800, 20, 400, 4},  {48.08, 1040, 35, 200, 4},
                                       {60.02, 1312, 50, 700, 2}, {66.67, 1500, 50, 400, 4},
                                       {63.98, 1688, 50, 400, 4}};
const std::vector<table_13_row> plain_rows{{15.75, 912, 15, 200, 4},
                                           {31.5, 800, 30, 400, 2},
                                           {48.08, 1040, 60, 700, 1},
                                           {60.02, 1312, 100, 700, 1},
                                           {66.67, 1500, 100, 700, 1}};

/// When the loop last was a quarter of a clock out, over 12 ms that start at `start_hz`.
double capture_time_s(const pll_circuit& circuit, double line_hz, double start_hz, double skew) {
  pll_loop loop(circuit);
  loop.jump_to_lock(0, start_hz);
  double last_miss_s = 0;
  for (int line = 0; line < 12 * ms * line_hz; ++line) {
    const double time_s = (line + skew) / line_hz;
    if (std::abs(loop.reference_edge(time_s).cycles) >= 0.25) last_miss_s = time_s;
  }
  return last_miss_s;
}

/// CKREF at the SVGA rate; `edit` may move a line's pulse, or drop it by returning NaN.
template <class Edit>
void run_reference(tda8752_rig& rig, Edit edit) {
  background([&rig, edit] {
    for (int line = 1;; ++line) {
      const double shift_s = edit(line);
      if (std::isnan(shift_s)) continue;
      pause_until(line * svga_line_s + shift_s);
      pulse(rig.ckref, 2 * us);
    }
  });
}

void run_reference(tda8752_rig& rig) {
  run_reference(rig, [](int) { return 0.0; });
}

}  // namespace

TEST_CASE("tda8752 pll: the calculator gives every row of both Tables 13") {
  for (const variant part : {variant::b, variant::plain_8}) {
    for (const table_13_row& row : part == variant::b ? b_rows : plain_rows) {
      INFO(row.line_khz << " kHz");
      const pll_design design = calculate_pll(part, row.line_khz * 1e3, row.divider);
      CHECK(design.fields.divider == row.divider);
      CHECK(design.vco_gain_hz_per_v == Approx(row.vco_mhz_per_v * 1e6));
      CHECK(design.current_a == Approx(row.current_ua * 1e-6));
      CHECK(design.resistance_ohm == Approx(row.resistance_kohm * 1e3));
    }
  }
  // By hand, from the data sheet's two equations.
  const pll_design sxga = calculate_pll(variant::b, 63.98e3, 1688);
  CHECK(sxga.natural_hz == near(2768.7, 0.1));
  CHECK(sxga.damping == near(1.357, 0.001));
}

TEST_CASE("tda8752 pll: the calculator refuses what the part cannot do") {
  CHECK_THROWS_WITH(calculate_pll(variant::b, 80e3, 1688), Catch::Contains("110 MHz"));
  CHECK_THROWS_WITH(calculate_pll(variant::plain_8, 63.98e3, 1688), Catch::Contains("100 MHz"));
  CHECK_THROWS_WITH(calculate_pll(variant::plain_6, 48.36e3, 1344), Catch::Contains("60 MHz"));
  CHECK_THROWS_WITH(calculate_pll(variant::b, 14e3, 1000), Catch::Contains("15 kHz"));
  CHECK_THROWS_WITH(calculate_pll(variant::b, 20e3, 4096), Catch::Contains("4095"));
  CHECK_THROWS(calculate_pll(variant::b, std::nan(""), 800));
}

TEST_CASE("tda8752 pll: every row captures within 5 ms from anywhere in its band") {
  for (const variant part : {variant::b, variant::plain_8}) {
    for (const table_13_row& row : part == variant::b ? b_rows : plain_rows) {
      const double line_hz = row.line_khz * 1e3;
      const pll_circuit circuit =
          circuit_for(of_part(part), calculate_pll(part, line_hz, row.divider).fields);
      for (const double place : {0.0, 0.5, 1.0}) {
        for (const double skew : {0.1, 0.5, 0.9}) {
          INFO(row.line_khz << " kHz from " << place << " of the band, skew " << skew);
          const double start_hz = circuit.min_hz + place * (circuit.max_hz - circuit.min_hz);
          CHECK(capture_time_s(circuit, line_hz, start_hz, skew) < 5 * ms);
        }
      }
    }
  }
}

TEST_CASE("tda8752 pll: the calculator's loop captures every VESA mode within 5 ms") {
  for (const auto& [part, max_hz] : {std::pair{variant::b, 110e6}, {variant::plain_8, 100e6}}) {
    for (const video_timing& mode : vesa_modes()) {
      if (mode.pixel_hz > max_hz) continue;
      INFO(mode.name);
      const pll_circuit circuit =
          circuit_for(of_part(part), calculate_pll(part, mode.line_hz(), mode.h.total()).fields);
      CHECK(capture_time_s(circuit, mode.line_hz(), circuit.min_hz, 0.3) < 5 * ms);
    }
  }
}

TEST_CASE("tda8752 pll: the closed form agrees with the circuit's equations, stepped by hand") {
  const pll_circuit circuit = circuit_for({}, svga_loop());
  pll_loop loop(circuit);
  double control_v = loop.control_v(0), cz_v = control_v, phase = 0, next_feedback = 1040;
  const double bottom_v = control_v, top_v = bottom_v + (84e6 - 32e6) / 35e6;
  int detector = 0;
  constexpr int steps_per_line = 208'000;
  constexpr double step_s = svga_line_s / steps_per_line;
  for (int line = 1; line <= 40; ++line) {
    for (int step = 0; step < steps_per_line; ++step) {
      const double through_r_a = (control_v - cz_v) / 4e3;
      phase += (32e6 + 35e6 * (control_v - bottom_v)) * step_s;
      control_v = std::clamp(control_v + (detector * 200e-6 - through_r_a) / 0.15e-9 * step_s,
                             bottom_v, top_v);
      cz_v += through_r_a / 39e-9 * step_s;
      if (phase < next_feedback) continue;
      detector = std::max(detector - 1, -1);
      next_feedback += 1040;
    }
    detector = std::min(detector + 1, 1);
    loop.reference_edge(line * svga_line_s);
    REQUIRE(loop.phase_at(line * svga_line_s) == near(phase, 0.02));
  }
}

TEST_CASE("tda8752 pll: each of the B's rows locks from cold in 5 ms, then gives N clocks a line") {
  std::deque<tda8752_rig> rigs;
  for (const table_13_row& row : b_rows) {
    tda8752_rig& rig = rigs.emplace_back();
    const double line_s = 1e-3 / row.line_khz;
    run_clock(rig.ckref, line_s, 2 * us, 3 * us);
    script([&rig, row, line_s] {
      INFO(row.line_khz << " kHz");
      rig.program(calculate_pll(variant::b, 1 / line_s, row.divider).fields);
      pause(5 * ms);
      CHECK(rig.chip.measure().locked);
      CHECK(rig.chip.measure().lock_time_s < 5 * ms);
      sc_core::wait(rig.ckrefo.negedge_event());
      for (int line = 0; line < 20; ++line) {
        const std::uint64_t before = rig.chip.measure().clocks;
        sc_core::wait(rig.ckrefo.negedge_event());
        CHECK(rig.chip.measure().clocks - before == row.divider);
      }
      CHECK(rig.rules().empty());
    });
  }
  simulate();
}

TEST_CASE("tda8752 pll: alone, with no clock made, it holds its phase for a whole second") {
  parameters given;
  checker checks("bench", description(), description().parts[0].sheet, {});
  clock_engine engine("engine", checks);
  register_file registers("control", engine, given);
  pll block("pll", engine, given, registers);
  sc_signal<bool> ckref;
  block.ckref(ckref);
  constexpr double line_s = 1 / 63.98e3;
  run_clock(ckref, line_s, 1 * us, line_s);
  simulate([&] {
    for (const auto& each : all_writes(loop_of(1688, 0b11, 0b110, 0b101))) {
      registers.write(each.subaddress, each.value);
    }
    pause_until(1000 * line_s);
    const double phase = block.loop().phase_at(now_s());
    pause_until(65000 * line_s);
    CHECK(block.loop().phase_at(now_s()) - phase == near(64000.0 * 1688, 0.001));
    CHECK(block.frequency_hz.read() == near(1688 * 63.98e3, 100));
    CHECK(block.phase_error_s.read() == near(0, 2 * ps));
  });
}

TEST_CASE("tda8752 pll: bad settings never lock, and the report says why") {
  tda8752_rig overdriven, undamped, wrong_band;
  for (auto* rig : {&overdriven, &undamped, &wrong_band})
    run_clock(rig->ckref, 1 / 31.5e3, 4 * us, 0.1 * us);
  simulate([&] {
    overdriven.program(loop_of(800, 0b01, 0b111, 0b010));  // 700 µA, 32 kΩ
    undamped.program(loop_of(800, 0b01, 0b101, 0b000));
    wrong_band.program(loop_of(800, 0b11, 0b101, 0b101));
    pause(25 * ms);
  });
  for (const auto& [rig, cause] : {std::pair{&overdriven, "overdriven"},
                                   {&undamped, "no damping"},
                                   {&wrong_band, "cannot reach 25.2 MHz"}}) {
    CHECK_FALSE(rig->chip.measure().locked);
    REQUIRE_FALSE(rig->rules().empty());
    CHECK(rig->rules().back() == "pll_unlocked");
    CHECK_THAT(rig->chip.violations().back().message, Catch::Contains(cause));
  }
}

TEST_CASE("tda8752 pll: the divider's other bits wait for DIVIDER") {
  register_map file(variant::b);
  CHECK(file.values() ==
        register_values{0x7f, 0x20, 0, 0x7f, 0x20, 0, 0x7f, 0x20, 0, 0x04, 0x61, 0x90, 0, 0});
  CHECK(file.active().divider == 800);
  file.write(reg::vco, 0x63);
  file.write(reg::phasea, 0x45);
  CHECK(file.active().divider == 800);
  CHECK(file.active().phase_a == 5);
  file.write(reg::divider, 0x4c);
  CHECK(file.active().divider == 0b011'01001100'1);
}

TEST_CASE("tda8752 pll: the edge bit chooses the edge of CKREF") {
  tda8752_rig rising, falling;
  recorder<bool> after_rising(rising.ckrefo), after_falling(falling.ckrefo);
  run_reference(rising);
  run_reference(falling);
  simulate([&] {
    settings fields = svga_loop();
    rising.program(fields);
    fields.edge = true;
    falling.program(fields);
    pause_until(202 * svga_line_s);
  });
  const double line_start_s = 200 * svga_line_s;
  CHECK(after_rising.next(false, line_start_s) == near(line_start_s + 20 * ns, 5 * ps));
  CHECK(after_falling.next(false, line_start_s) == near(line_start_s + 2 * us + 20 * ns, 5 * ps));
}

TEST_CASE(
    "tda8752 pll: COAST bridges 40 missing lines, in either polarity, and nothing else does") {
  tda8752_rig coasting, active_low, bare;
  for (auto* rig : {&coasting, &active_low, &bare}) {
    run_reference(*rig, [](int line) { return line >= 200 && line < 240 ? std::nan("") : 0.0; });
  }
  simulate([&] {
    settings fields = svga_loop();
    coasting.program(fields);
    bare.program(fields);
    fields.v_level = true;
    active_low.program(fields);
    active_low.coast.write(true);
    // As from VSYNC, both edges of COAST fall on edges of CKREF.
    for (const int line : {200, 240}) {
      pause_until(line * svga_line_s);
      coasting.coast.write(line == 200);
      active_low.coast.write(line != 200);
    }
    pause_until(245 * svga_line_s);
  });
  for (const auto* rig : {&coasting, &active_low}) {
    CHECK(rig->rules().empty());
    CHECK(rig->probe<double>("pll.phase_error_s").read() == near(0, 20 * ps));
  }
  CHECK(bare.rules().at(0) == "pll_lock_lost");
  CHECK_FALSE(bare.chip.measure().locked);
}

TEST_CASE("tda8752 pll: it recaptures a clock's drift in about 3 lines after COAST") {
  tda8752_rig rig;
  run_reference(rig, [](int line) { return line >= 220 ? 20 * ns : 0.0; });
  simulate([&] {
    const auto& error_s = rig.probe<double>("pll.phase_error_s");
    rig.program(svga_loop());
    pause_until(200.2 * svga_line_s);
    pulse(rig.coast, 30 * svga_line_s);
    pause_until(231.2 * svga_line_s);
    CHECK(error_s.read() == near(20 * ns, 0.1 * ns));
    for (int line = 234; line < 260; ++line) {
      pause_until((line + 0.2) * svga_line_s);
      CHECK(std::abs(error_s.read()) < 5 * ns);
    }
  });
}

TEST_CASE("tda8752 pll: Up and Do drive the VCO to the ends of its band") {
  tda8752_rig rig;
  recorder<bool> clock(rig.ckadco);
  run_reference(rig);
  simulate([&] {
    settings fields = svga_loop();
    for (const bool up : {true, false}) {
      fields.up = up;
      fields.down = !up;
      rig.program(fields);
      pause(500 * us);
      const double edges = static_cast<double>(clock.times_of(true, now_s() - 10 * us).size());
      CHECK(edges / (10 * us) == near(up ? 70e6 * 1.2 : 40e6 * 0.8, 0.11e6));
    }
  });
}

TEST_CASE("tda8752 pll: power-down keeps the registers, and the loop captures again") {
  tda8752_rig rig;
  recorder<bool> clock(rig.ckadco);
  run_reference(rig);
  simulate([&] {
    rig.program(svga_loop());
    rig.rin.write(0.5);
    pause(3 * ms);
    const register_values before = rig.chip.registers();
    rig.pwdwn.write(true);
    pause(500 * us);
    CHECK(clock.times_of(true, 3 * ms + 1 * ns).empty());
    CHECK(rig.r.read() == "00000000");
    CHECK_FALSE(rig.ckrefo.read());
    CHECK(rig.chip.measure().power_w == Approx(0.087));
    rig.pwdwn.write(false);
    pause(200 * us);
    CHECK(rig.chip.registers() == before);
    CHECK_FALSE(rig.chip.measure().locked);
    pause(4 * ms);
    CHECK(rig.chip.measure().locked);
    CHECK(rig.chip.measure().lock_time_s > 200 * us);
    CHECK(rig.red() == 106);
  });
  CHECK(rig.rules().empty());
}

TEST_CASE("tda8752 start: settled, every loop is there at once") {
  tda8752_rig rig(of_part(variant::b, start_mode::settled));
  run_reference(rig);
  simulate([&] {
    settings fields = svga_loop();
    fields.channels[0] = {147, 99, 0};
    rig.program(fields);
    rig.rin.write(3.0);
    pause(1 * us);
    pulse(rig.clp, 500 * ns);
    rig.rin.write(3.2);
    pause_until(3.5 * svga_line_s);
    CHECK(rig.red() == 10 + 128);
    CHECK(rig.probe<double>("pll.phase_error_s").read() == near(0, 5 * ps));
  });
}

TEST_CASE("tda8752 pll: with no usable reference, the report names COAST or CKREF") {
  tda8752_rig stuck, inverted, silent, asleep;
  chip unwired("unwired");
  initiator cpu;
  cpu.socket(unwired.socket);
  for (auto* rig : {&stuck, &inverted, &asleep}) run_reference(*rig);
  run_clock(inverted.coast, 200 * svga_line_s, 198 * svga_line_s, 0);
  simulate([&] {
    for (auto* rig : {&stuck, &inverted, &silent, &asleep}) rig->program(svga_loop());
    cpu.write(reg::divider, {0x08});
    stuck.coast.write(true);
    asleep.pwdwn.write(true);
    asleep.coast.write(true);
    pause(2 * ms);
    asleep.pwdwn.write(false);
    pause(11 * ms);
  });
  for (const auto* rig : {&stuck, &inverted, &asleep}) {
    CHECK_THAT(rig->rules(), Catch::UnorderedEquals(names{"coast_length", "pll_unlocked"}));
    for (const violation& each : rig->chip.violations())
      CHECK_THAT(each.message, Catch::Contains("COAST"));
  }
  REQUIRE(silent.rules() == names{"pll_unlocked"});
  CHECK_THAT(silent.chip.violations()[0].message, Catch::Contains("CKREF has no edges"));
  CHECK(unwired.violations().empty());
}

TEST_CASE("tda8752 pll: a coast is measured in true lines, even after a stray edge") {
  tda8752_rig rig;
  run_reference(rig, [](int line) { return line == 20 ? -0.88 * svga_line_s : 0.0; });
  simulate([&] {
    rig.program(svga_loop());
    pause_until(19.5 * svga_line_s);
    pulse(rig.coast, 6 * svga_line_s);
    pause(100 * svga_line_s);
    pulse(rig.coast, 45 * svga_line_s);
    pause(1 * us);
  });
  REQUIRE(rig.rules() == names{"coast_length"});
  CHECK(rig.chip.violations()[0].count == 1);
  CHECK_THAT(rig.chip.violations()[0].message, Catch::Contains("for 45 lines"));
}

TEST_CASE("tda8752 pll: a new pump current keeps lock, and a new divider is a loss") {
  tda8752_rig rig;
  run_reference(rig);
  simulate([&] {
    rig.program(svga_loop());
    pause(3 * ms);
    rig.set(reg::control, 0b100);
    pause(2 * svga_line_s);
    CHECK(rig.chip.measure().locked);
    rig.set(reg::divider, 0x10);
    pause(3 * ms);
    CHECK(rig.chip.measure().locked);
    CHECK(rig.chip.measure().lock_losses == 1);
  });
  CHECK(rig.rules().empty());
}
