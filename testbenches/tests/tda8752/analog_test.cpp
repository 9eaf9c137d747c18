// Clamps and gain. Expected values: Philips, TDA8752B, Tables 2 to 4 and the Characteristics.

#include <cmath>
#include <deque>

#include "models/tda8752/channel.hpp"
#include "models/tda8752/description.hpp"
#include "testbenches/tests/tda8752/rig.hpp"

using namespace afesim;
using namespace afesim::test;
using namespace afesim::tda8752;

namespace {

void clamp_lines(tda8752_rig& rig, int lines) {
  for (int line = 0; line < lines; ++line) {
    pause(1 * us);
    pulse(rig.clp, 1 * us);
  }
}

double decibels(double ratio) {
  return 20 * std::log10(ratio);
}

}  // namespace

TEST_CASE("tda8752 clamp: Table 2, and the Characteristics' codes for 120 and 136") {
  struct row {
    unsigned code;
    double level_lsb;
    unsigned least_output, most_output;
    bool underflows;
  };
  const std::vector<row> rows{
      {0, -63.5, 0, 0, true},      {1, -63, 0, 0, true},         {2, -62.5, 0, 0, true},
      {127, 0, 0, 0, false},       {254, 63.5, 63, 64, false},   {255, 64, 64, 64, false},
      {256, 120, 120, 120, false}, {272, 128, 128, 128, false},  {287, 135.5, 136, 136, false},
      {367, 120, 120, 120, false}, {398, 135.5, 136, 136, false}};
  tda8752_rig rig;
  simulate([&] {
    rig.rin.write(1.3);
    for (const row& each : rows) {
      INFO("code " << each.code);
      rig.set(reg::offsetr, each.code & 0xff);
      rig.set(reg::coarser, (each.code >> 8) << 7 | 32);
      clamp_lines(rig, 4);
      const unsigned output = rig.red();
      CHECK(output >= each.least_output);
      CHECK(output <= each.most_output);
      CHECK(rig.ror.read() == sc_dt::sc_logic(each.underflows));
      CHECK(rig.ragc.read() * 256 == near(each.level_lsb, 0.01));
    }
  });
  CHECK(rig.rules().empty());
}

TEST_CASE("tda8752 clamp: the plain part has no ninth offset bit") {
  tda8752_rig rig(of_part(variant::plain_8));
  simulate([&] {
    rig.set(reg::offsetr, 147);
    rig.set(reg::coarser, 0x80 | 32);
    clamp_lines(rig, 3);
    CHECK(rig.red() == 10);
  });
}

TEST_CASE("tda8752 clamp: an undocumented code takes the nearest level") {
  CHECK(clamp_level_lsb(300) == 135.5);
  CHECK(clamp_level_lsb(350) == 120);
  CHECK(clamp_level_lsb(511) == 135.5);
}

TEST_CASE("tda8752 clamp: alone, it corrects 100 mV to 10 mV in 300 ns, and slower with more C") {
  struct clamp_bench {
    parameters given;
    checker checks{"bench", description(), description().parts[0].sheet, {}};
    clock_engine engine{unique("engine"), checks};
    register_file registers{unique("control"), engine, given};
    analog_input source{unique("input"), engine, {"input_range", "RIN", "V"}, 1 * us};
    vga amplifier{unique("vga"), engine, given, registers, 0};
    clamp block{unique("clamp"), engine, given, registers, source, amplifier, 0};
    sc_signal<double> in;
    sc_signal<bool> clp;

    explicit clamp_bench(double capacitor_f)
        : given([&] {
            parameters with;
            with.clamp_capacitor_f = capacitor_f;
            return with;
          }()) {
      source.in(in);
      block.clp(clp);
    }
    double error_after(double step_v, double width_s) {
      in.write(block.stored_v.read() + step_v);
      pause(1 * us);
      pulse(clp, width_s);
      pause(1 * us);
      return in.read() - block.stored_v.read();
    }
  };
  clamp_bench nominal(4.7e-9), doubled(9.4e-9);
  simulate([&] {
    const double left_v = nominal.error_after(0.1, 300 * ns);
    CHECK(left_v <= 0.010);
    CHECK(left_v > 0.005);
    CHECK(nominal.error_after(-0.1, 300 * ns) == near(-left_v, 1e-9));
    CHECK(doubled.error_after(0.1, 600 * ns) == near(left_v, 1e-9));
  });
}

TEST_CASE("tda8752 clamp: within 1 LSB in 10 lines of the shortest pulse, at any DC level") {
  tda8752_rig rig;
  simulate([&] {
    rig.set(reg::offsetr, 167);
    for (const double black_v : {0.1, -0.1, 2.5, 5.0}) {
      rig.rin.write(black_v);
      for (int line = 0; line < 10; ++line) {
        pause(1 * us);
        pulse(rig.clp, 500 * ns);
      }
      CHECK(rig.red() == 20);
      rig.rin.write(black_v + 0.5);
      CHECK(rig.red() == 126);  // 20 + 256 × 0.825 × 0.5
    }
  });
}

TEST_CASE("tda8752 clamp: acts only during CLP, on whatever the input then is") {
  tda8752_rig rig;
  simulate([&] {
    rig.set(reg::offsetr, 227);
    pause(100 * us);
    CHECK(rig.red() == 0);
    rig.rin.write(0.1);
    clamp_lines(rig, 2);
    CHECK(rig.red() == 50);
    rig.rin.write(0);
    CHECK(rig.red() == 29);  // 50 - 256 × 0.825 × 0.1
  });
}

TEST_CASE("tda8752 gain: Tables 3 and 4, measured at the pins") {
  struct row {
    unsigned coarse, fine;
    double gain, full_scale_v;
  };
  tda8752_rig rig;
  simulate([&] {
    for (const row& each : {row{32, 0, 0.825, 1.212}, {99, 0, 2.5, 0.4}, {32, 31, 0.878, 1.139}}) {
      INFO("coarse " << each.coarse << ", fine " << each.fine);
      rig.set(reg::coarser, each.coarse);
      rig.set(reg::finer, each.fine);
      pulse(rig.hsync, 500 * us);
      rig.rin.write(each.full_scale_v / 2);
      CHECK(rig.red() == 128);
      CHECK(rig.ragc.read() / rig.rin.read() == near(each.gain, 0.0005));
      rig.rin.write(each.full_scale_v * 0.996);
      CHECK(rig.red() == 255);
      CHECK(rig.ror.read() == sc_dt::SC_LOGIC_0);
      rig.rin.write(each.full_scale_v);
      CHECK(rig.red() == 255);
      CHECK(rig.ror.read() == sc_dt::SC_LOGIC_1);
    }
  });
}

TEST_CASE("tda8752 gain: alone, it slews at 25 mdB per us with 22 nF, and only during HSYNC") {
  parameters given, half_capacitor;
  half_capacitor.gain_capacitor_f = 11e-9;
  checker checks("bench", description(), description().parts[0].sheet, {});
  clock_engine engine("engine", checks);
  register_file registers("control", engine, given);
  vga amplifier("vga", engine, given, registers, 1),
      quick("quick", engine, half_capacitor, registers, 1);
  sc_signal<bool> hsync;
  amplifier.hsync(hsync);
  quick.hsync(hsync);
  const auto rise_db = [](const vga& block) { return decibels(block.gain_at(now_s()) / 0.825); };
  simulate([&] {
    registers.write(reg::coarseg, 99);
    pause(1 * ms);
    CHECK(rise_db(amplifier) == near(0, 1e-9));
    for (int line = 0; line < 10; ++line) {
      pulse(hsync, 4 * us);
      pause(28 * us);
    }
    CHECK(rise_db(amplifier) == near(1.0, 1e-6));
    CHECK(rise_db(quick) == near(2.0, 1e-6));
    CHECK_FALSE(amplifier.is_settled());

    registers.write(reg::coarseg, 32);
    registers.write(reg::control, 0x44);  // H level: the low HSYNC is now the active one
    pause(20 * us);
    CHECK(rise_db(amplifier) == near(0.5, 1e-6));
    pause(21 * us);
    CHECK(rise_db(amplifier) == near(0, 1e-9));
    CHECK(amplifier.is_settled());
    CHECK(amplifier.settling_s() == near(40 * us, 1 * ns));
  });
}

TEST_CASE("tda8752 gain: during HSYNC the outputs show the coarse code, whatever the video") {
  tda8752_rig rig;
  simulate([&] {
    rig.set(reg::coarser, 60);
    rig.set(reg::finer, 17);
    rig.set(reg::offsetr, 255);
    rig.rin.write(0.3);
    clamp_lines(rig, 2);
    rig.hsync.write(true);
    pause(300 * us);
    CHECK(rig.red() == 128 + 60 + 1);
    CHECK(rig.g.read().to_uint() == 128 + 32 + 1);
  });
}

TEST_CASE("tda8752 gain: is inversely proportional to VREF, from the next HSYNC") {
  tda8752_rig rig;
  simulate([&] {
    rig.rin.write(0.5);
    rig.vref.write(2.0);
    CHECK(rig.red() == 106);  // 256 × 0.5 × 0.825
    pulse(rig.hsync, 100 * us);
    CHECK(rig.red() == 132);  // 256 × 0.5 × 33 × 32 / (2 × 512)
  });
}

TEST_CASE("tda8752 gain: the calculator fills the scale from 0.4 to 1.2 V") {
  for (int millivolts = 400; millivolts <= 1200; ++millivolts) {
    const channel_settings codes = calculate_gain(millivolts * 1e-3);
    const double gain = (codes.coarse + 1) * 32 / (2.5 * (512 - codes.fine));
    REQUIRE(gain * millivolts * 1e-3 * 256 == near(255, 0.26));
  }
  CHECK_THROWS_WITH(calculate_gain(0.2), Catch::Contains("200 mV"));
  CHECK_THROWS_AS(calculate_gain(1.5), std::invalid_argument);
}

TEST_CASE("tda8752 amplifier: a step settles as a 250 MHz pole does") {
  tda8752_rig rig(of_part(variant::plain_8));
  simulate([&] {
    rig.set(reg::phasea, 0x20);
    // The plain part samples 14.7 ns after CKEXT rises. 211.2 × (1 - exp(-2π × 250 MHz × t)):
    for (const auto& [lead_s, code] :
         {std::pair{0.2 * ns, 57U}, {1 * ns, 167U}, {4.5 * ns, 211U}}) {
      rig.rin.write(0);
      pause(100 * ns);
      pulse(rig.ckext, 5 * ns);
      pause(9.7 * ns - lead_s);
      rig.rin.write(1);
      pause(50 * ns);
      CHECK(rig.r.read().to_uint() == code);
    }
  });
}

TEST_CASE("tda8752 inputs: NaN and infinity are reported, and the chip recovers") {
  tda8752_rig rig;
  simulate([&] {
    for (const double bad : {std::nan(""), HUGE_VAL, -HUGE_VAL}) {
      rig.rin.write(bad);
      rig.vref.write(bad);
      pulse(rig.hsync, 5 * us);
      clamp_lines(rig, 1);
    }
    rig.rin.write(0);
    rig.vref.write(2.5);
    pulse(rig.hsync, 50 * us);
    clamp_lines(rig, 4);
    rig.rin.write(0.5);
    CHECK(rig.red() == 106);
  });
  CHECK(rig.rules() == names{"input_range"});
}
