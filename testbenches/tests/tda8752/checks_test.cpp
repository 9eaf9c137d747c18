// Each rule is met by a hair on one chip and broken by a hair on another. The limits are typed from
// the data sheets' Characteristics, and for 400 kHz from the I²C-bus's Fast-mode.

#include <deque>

#include "models/core/checker.hpp"
#include "models/tda8752/description.hpp"
#include "testbenches/tests/tda8752/bit_banger.hpp"

using namespace afesim;
using namespace afesim::test;
using namespace afesim::tda8752;

namespace {

class hair_tests {
 public:
  using drive = std::function<void(tda8752_rig&, double)>;

  void add(const std::string& rule, double meets, double breaks, const drive& act,
           const parameters& given = {}) {
    for (const double value : {meets, breaks}) {
      tda8752_rig& rig = rigs_.emplace_back(given);
      script([&rig, act, value, rule, expected = value == meets ? names{} : names{rule}] {
        pause(1 * us);
        act(rig, value);
        pause(10 * ns);
        INFO(rule << " at " << value);
        CHECK(rig.rules() == expected);
        rig.pwdwn.write(true);
      });
    }
  }

 private:
  std::deque<tda8752_rig> rigs_;
};

void add_i2c_rules(hair_tests& tests, bool fast) {
  const auto with = [fast](auto change) {
    return [fast, change](tda8752_rig& rig, double value) {
      i2c_banger bus{rig};
      if (fast) bus.use_fast_limits();
      change(bus, value);
      bus.transfer({0x98, 0x00, 0x55});
      bus.start();
      bus.send({0x98, 0x00, 0x55});
      bus.transfer({0x98, 0x00, 0x55});
      pause(1 * us);  // for the STOP to pass the filter
    };
  };
  parameters given;
  if (!fast) given.i2c = i2c_limits::standard_mode;
  const auto at_least = [&](const char* rule, double standard_s, double fast_s, auto change) {
    const double limit_s = fast ? fast_s : standard_s;
    tests.add(rule, limit_s, limit_s - 1 * ps, with(change), given);
  };
  const double period_s = fast ? 2.5 * us : 10 * us;
  at_least("i2c_scl_low", 4.7 * us, 1.3 * us, [=](i2c_banger& bus, double time_s) {
    bus.low_s = time_s;
    bus.high_s = period_s - time_s;
  });
  at_least("i2c_scl_high", 4.0 * us, 0.6 * us, [=](i2c_banger& bus, double time_s) {
    bus.high_s = time_s;
    bus.low_s = period_s - time_s;
  });
  const auto member = [](double i2c_banger::*interval) {
    return [interval](i2c_banger& bus, double time_s) { bus.*interval = time_s; };
  };
  at_least("i2c_bus_free", 4.7 * us, 1.3 * us, member(&i2c_banger::bus_free_s));
  at_least("i2c_start_hold", 4.0 * us, 0.6 * us, member(&i2c_banger::start_hold_s));
  at_least("i2c_start_setup", 4.7 * us, 0.6 * us, member(&i2c_banger::start_setup_s));
  at_least("i2c_data_setup", 250 * ns, 100 * ns, member(&i2c_banger::setup_s));
  at_least("i2c_stop_setup", 4.0 * us, 0.6 * us, member(&i2c_banger::stop_setup_s));

  tests.add("i2c_scl_rate", period_s, period_s - 1 * ps,
            with([](i2c_banger& bus, double time_s) { bus.high_s = time_s - bus.low_s; }), given);
}

void reference_lines(tda8752_rig& rig, double line_s, int lines) {
  const double start_s = now_s();
  for (int line = 1; line <= lines; ++line) {
    pulse(rig.ckref, 1 * us);
    pause_until(start_s + line * line_s);
  }
}

hair_tests::drive external_clock(std::function<std::pair<double, double>(double)> high_and_low) {
  return [high_and_low](tda8752_rig& rig, double value) {
    rig.set(reg::phasea, 0x20);
    const auto [high_s, low_s] = high_and_low(value);
    for (int cycle = 0; cycle < 5; ++cycle) {
      pause(low_s);
      pulse(rig.ckext, high_s);
    }
  };
}

}  // namespace

TEST_CASE("tda8752 checks: I2C timing at 100 kHz") {
  hair_tests tests;
  add_i2c_rules(tests, false);
  simulate();
}

TEST_CASE("tda8752 checks: I2C timing at 400 kHz") {
  hair_tests tests;
  add_i2c_rules(tests, true);
  simulate();
}

TEST_CASE("tda8752 checks: auto holds a slow bus to Standard-mode, and the default does not") {
  parameters given;
  given.i2c = i2c_limits::by_clock_rate;
  tda8752_rig by_default, by_rate(given);
  for (tda8752_rig* rig : {&by_default, &by_rate}) {
    script([rig] {
      i2c_banger bus{*rig};
      bus.start_hold_s = 1.5 * us;
      bus.transfer({0x98, 0x00, 0x55});
    });
  }
  simulate();
  CHECK(by_default.rules().empty());
  CHECK(by_rate.rules() == names{"i2c_start_hold"});
}

TEST_CASE("tda8752 checks: a transfer that the input filter drops is reported") {
  tda8752_rig short_start, hurried;
  script([&] {
    i2c_banger bus{short_start};
    bus.start_hold_s = 250 * ns;
    CHECK(bus.transfer({0x98, 0x00, 0x55}) == 0);
  });
  simulate([&] {
    i2c_banger bus{hurried, 40 * ns, 40 * ns, 20 * ns, 40 * ns, 40 * ns, 40 * ns};
    CHECK(bus.transfer({0x98, 0x00, 0x55}) == 0);
  });
  REQUIRE(short_start.rules() == names{"i2c_start_hold"});
  CHECK_THAT(short_start.chip.violations()[0].message, Catch::Contains("does not see"));
  CHECK_THAT(reports_of("/afesim/tda8752/i2c_scl_rate").at(0), Catch::Contains("12.5 MHz"));
}

TEST_CASE("tda8752 checks: the I2C protocol") {
  hair_tests tests;
  const auto byte = [](double value) { return static_cast<std::uint8_t>(value); };
  tests.add("i2c_read", 0x9b, 0x99,
            [=](tda8752_rig& rig, double address) { i2c_banger{rig}.transfer({byte(address)}); });
  const auto write_to = [=](tda8752_rig& rig, double subaddress) {
    CHECK(i2c_banger{rig}.transfer({0x98, byte(subaddress), 0}) == 3);
  };
  tests.add("subaddress", 13, 14, write_to);
  tests.add("subaddress", 0x1f, 0x1e, write_to);
  tests.add("i2c_surplus_byte", 14, 15, [](tda8752_rig& rig, double count) {
    bytes data{0x98, 0x1f, 0, 32, 0, 0, 32, 0, 0, 32, 0, 4, 0x61, 0x90, 0, 0, 0xff};
    data.resize(2 + static_cast<std::size_t>(count));
    CHECK(i2c_banger{rig}.transfer(data) == data.size());
    CHECK(rig.chip.measure().register_writes == 14);
  });
  simulate();
}

TEST_CASE("tda8752 checks: the 3-wire bus") {
  hair_tests tests;
  const auto at_least = [&](const char* rule, double limit_s, double three_wire_banger::*interval) {
    tests.add(rule, limit_s, limit_s - 1 * ps, [interval](tda8752_rig& rig, double time_s) {
      three_wire_banger bus{rig};
      bus.*interval = time_s;
      bus.frame("0000 0000 0 01010101 0");
    });
  };
  at_least("three_wire_reset", 600 * ns, &three_wire_banger::reset_s);
  at_least("three_wire_setup", 100 * ns, &three_wire_banger::setup_s);
  at_least("three_wire_hold", 100 * ns, &three_wire_banger::hold_s);
  for (const double wrong : {17, 19}) {
    tests.add("three_wire_frame", 18, wrong, [](tda8752_rig& rig, double clocks) {
      three_wire_banger{rig}.frame(std::string(static_cast<std::size_t>(clocks), '0'));
      CHECK(rig.chip.measure().register_writes == (clocks == 18 ? 1 : 0));
    });
  }
  simulate();
}

TEST_CASE("tda8752 checks: register values") {
  hair_tests tests;
  const auto leaving = [](auto change) {
    return [change](tda8752_rig& rig, double value) {
      settings fields;
      change(fields, static_cast<unsigned>(value));
      rig.program(fields);
      pause(2 * ms);
    };
  };
  const auto coarse = leaving([](settings& s, unsigned code) { s.channels[2].coarse = code; });
  tests.add("coarse_range", 32, 31, coarse);
  tests.add("coarse_range", 99, 100, coarse);
  const auto offset = leaving([](settings& s, unsigned code) { s.channels[1].offset = code; });
  tests.add("offset_code", 287, 288, offset);
  tests.add("offset_code", 367, 366, offset);
  tests.add("offset_code", 398, 399, offset);
  tests.add("divider_range", 100, 99, leaving([](settings& s, unsigned n) { s.divider = n; }));
  tests.add("divider_range", 4095, 0, leaving([](settings& s, unsigned n) { s.divider = n; }));

  // These two are wrong only if they outlast the programming pause.
  for (const unsigned test_bit : {0x10U, 0x08U}) {
    tests.add("test_bits", 2 * ms - 1 * ps, 2 * ms + 1 * ps, [=](tda8752_rig& rig, double time_s) {
      rig.set(reg::control, 0x04 | test_bit);
      pause(time_s);
      rig.set(reg::control, 0x04);
    });
  }
  tests.add("divider_half_written", 2 * ms - 1 * ps, 2 * ms + 1 * ps,
            [](tda8752_rig& rig, double time_s) {
              rig.set(reg::vco, 0x62);
              pause(time_s);
              rig.set(reg::divider, 0x90);
            });
  simulate();
}

TEST_CASE("tda8752 checks: pulses, the external clock and input voltages") {
  hair_tests tests;
  const auto clamp_pulse = [](tda8752_rig& rig, double width_s) { pulse(rig.clp, width_s); };
  tests.add("clp_width", 500 * ns, 499.999 * ns, clamp_pulse);
  tests.add("clp_width", 2000 * ns, 2000.001 * ns, clamp_pulse);
  tests.add("ckext_high", 3.6 * ns, 3.599 * ns, external_clock([](double t) {
              return std::pair{t, 10 * ns};
            }));
  tests.add("ckext_low", 4.5 * ns, 4.499 * ns, external_clock([](double t) {
              return std::pair{10 * ns, t};
            }));
  const auto of_period = external_clock([](double t) { return std::pair{4 * ns, t - 4 * ns}; });
  // 110 MHz is 9090.9 ps, so a true clock has periods of 9090 ps as well.
  tests.add("ckext_rate", 9.090 * ns, 9.089 * ns, of_period);
  tests.add("ckext_rate", 10 * ns, 9.999 * ns, of_period, of_part(variant::plain_8));
  tests.add("ckext_rate", 16.666 * ns, 16.665 * ns, of_period, of_part(variant::plain_6));
  tests.add("input_range", 7.0, 7.001,
            [](tda8752_rig& rig, double volts) { rig.gin.write(volts); });
  tests.add("input_range", -0.3, -0.301,
            [](tda8752_rig& rig, double volts) { rig.bin.write(volts); });
  simulate();
}

TEST_CASE("tda8752 checks: the PLL's ranges") {
  hair_tests tests;
  const auto reference = [](tda8752_rig& rig, double hz) { reference_lines(rig, 1 / hz, 10); };
  tests.add("reference_range", 15e3, 14.9999e3, reference);
  tests.add("reference_range", 280e3, 280.001e3, reference);
  const auto vco_with = [](const settings& fields) {
    return [fields](tda8752_rig& rig, double hz) {
      rig.program(fields);
      reference_lines(rig, fields.divider / hz, static_cast<int>(2.2 * ms * hz / fields.divider));
    };
  };
  tests.add("vco_range", 12e6, 11.9999e6, vco_with(loop_of(600, 0b00, 0b100, 0b101)));
  tests.add("vco_range", 110e6, 110.001e6, vco_with(loop_of(1688, 0b11, 0b110, 0b101)));
  tests.add("vco_range", 60e6, 60.001e6, vco_with(loop_of(1000, 0b10, 0b111, 0b111)),
            of_part(variant::plain_6));
  // Table 7, and the 0.5 % that VESA allows a source.
  tests.add("vco_band", 39.8e6, 39.799e6, vco_with(svga_loop()));
  tests.add("vco_band", 70.35e6, 70.351e6, vco_with(svga_loop()));
  simulate();
}

TEST_CASE("tda8752 checks: lock and COAST") {
  hair_tests tests;
  const parameters settled = of_part(variant::b, start_mode::settled);
  const auto lock = [](tda8752_rig& rig) {
    rig.program(svga_loop());
    reference_lines(rig, svga_line_s, 25);
  };
  tests.add(
      "coast_length", 40, 40.001,
      [=](tda8752_rig& rig, double lines) {
        lock(rig);
        pulse(rig.coast, lines * svga_line_s);
      },
      settled);
  tests.add(
      "pll_lock_lost", 0.49, 0.51,
      [=](tda8752_rig& rig, double clocks_late) {
        lock(rig);
        pause(clocks_late * 20 * ns);
        pulse(rig.ckref, 1 * us);
      },
      settled);
  // With a weak loop, CKREF stays a clock late until it is back in place.
  tests.add(
      "pll_lock_lost", 3, 4,
      [](tda8752_rig& rig, double late_lines) {
        rig.program(loop_of(1040, 0b10, 0b000, 0b111));
        reference_lines(rig, svga_line_s, 24);
        pulse(rig.ckref, 1 * us);
        pause(svga_line_s / 2 - 1 * us);
        pulse(rig.coast, 10 * svga_line_s);
        pause(svga_line_s / 2 + 20 * ns);
        reference_lines(rig, svga_line_s, static_cast<int>(late_lines) - 1);
        pulse(rig.ckref, 1 * us);
        pause(svga_line_s - 1 * us - 20 * ns);
        reference_lines(rig, svga_line_s, 5);
      },
      settled);
  tests.add("pll_unlocked", 9.9 * ms, 10.1 * ms, [](tda8752_rig& rig, double time_s) {
    rig.program(loop_of(800, 0b01, 0b111, 0b010));
    reference_lines(rig, 1 / 31.5e3, static_cast<int>(time_s * 31.5e3));
  });
  simulate();
}

TEST_CASE("tda8752 checks: the time to lock counts from CKREF's arrival, or from when it matters") {
  tda8752_rig late, dead, unused;
  script([&] {
    late.program(svga_loop());
    dead.program(svga_loop());
    pause(12 * ms);
    pulse(late.ckref, 1 * us);  // a cable is plugged in
    pause(1 * ms);
    reference_lines(late, svga_line_s, 150);
    CHECK(late.chip.measure().locked);
    CHECK(late.rules().empty());
    CHECK(dead.rules() == names{"pll_unlocked"});
  });
  simulate([&] {
    settings overdriven = loop_of(800, 0b01, 0b111, 0b010);
    overdriven.cka = true;
    unused.program(overdriven);
    reference_lines(unused, 1 / 31.5e3, 380);
    CHECK(unused.rules().empty());
    unused.set(reg::phasea, 0);
    reference_lines(unused, 1 / 31.5e3, 330);
    CHECK(unused.rules() == names{"pll_unlocked"});
  });
  CHECK(dead.chip.violations().at(0).count == 1);
}

TEST_CASE("tda8752 checks: what is still wrong when the run stops is reported then") {
  tda8752_rig rig;
  simulate([&] {
    rig.set(reg::divider, 0x4c);
    rig.set(reg::vco, 0x63);
    rig.clp.write(true);
    pause(10 * us);
    CHECK(rig.rules().empty());
  });
  CHECK(rig.rules() == names{"divider_half_written", "clp_width"});
}

TEST_CASE("violations: carry the id, instance, value and limit, and are rate-limited") {
  tda8752_rig rig({}, "board");
  simulate([&] {
    for (int line = 0; line < 150; ++line) {
      pause(1 * us);
      pulse(rig.clp, 320 * ns);
    }
    pause(1 * us);
  });
  const violation& first = rig.chip.violations().at(0);
  CHECK(first.id == "/afesim/tda8752/clp_width");
  CHECK(first.count == 150);
  CHECK(first.time_s == near(1.32 * us, 1 * ps));
  CHECK(first.message == "board.chip: CLP pulse width is 320 ns, below the minimum of 500 ns");
  CHECK(reports_of(first.id).size() == 3);
}

TEST_CASE("violations: can be silenced or made fatal, one chip at a time") {
  parameters quiet, strict, misspelt;
  quiet.checks.silence = {"clp_width"};
  strict.checks.fatal = {"/afesim/tda8752/clp_width"};
  misspelt.checks.fatal = {"clp_wdith"};
  CHECK_THROWS_WITH(checker("chip", description(), description().parts[0].sheet, misspelt.checks),
                    Catch::Contains("clp_wdith"));

  tda8752_rig silenced(quiet), fatal(strict);
  script([&] {
    for (tda8752_rig* rig : {&silenced, &fatal}) {
      pause(1 * us);
      pulse(rig->clp, 100 * ns);
    }
    pause(1 * us);
  });
  CHECK_THROWS_WITH(simulate(), Catch::Contains("CLP pulse width is 100 ns"));
  CHECK(now_s() == near(2.2 * us, 1 * ps));
  CHECK(silenced.rules().empty());
}

TEST_CASE("tda8752 checks: a busy bus does not hide a half-written divider") {
  tda8752_rig rig;
  simulate([&] {
    rig.set(reg::vco, 0x63);
    for (unsigned step = 0; step < 10; ++step) {
      rig.set(reg::offsetr, step);
      pause(1 * ms);
    }
    CHECK(rig.rules() == names{"divider_half_written"});
  });
}
