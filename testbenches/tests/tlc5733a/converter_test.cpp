// Conversion, formats, straps and limits. Expected values: Texas Instruments, TLC5733A, Tables 4 to
// 8, the recommended operating conditions and the operating characteristics.

#include <array>
#include <deque>
#include <limits>
#include <random>
#include <sstream>

#include "afesim/waveform.hpp"

#include "testbenches/tests/tlc5733a/rig.hpp"

using namespace afesim;
using namespace afesim::test;
using tlc5733a::parameters;

namespace {

// A row for each pin from bit 8 down, and a column for each of the clocks 6 to 13. An entry is a
// level, or a channel, a sample and a bit.
const std::string ad_rows = R"(
  A08 A18 A28 A38 A48 A58 A68 A78
  A07 A17 A27 A37 A47 A57 A67 A77
  A06 A16 A26 A36 A46 A56 A66 A76
  A05 A15 A25 A35 A45 A55 A65 A75
  A04 A14 A24 A34 A44 A54 A64 A74
  A03 A13 A23 A33 A43 A53 A63 A73
  A02 A12 A22 A32 A42 A52 A62 A72
  A01 A11 A21 A31 A41 A51 A61 A71)";
const std::string two_floating_rows = " Z Z Z Z Z Z Z Z  Z Z Z Z Z Z Z Z ";
const std::string six_floating_rows = two_floating_rows + two_floating_rows + two_floating_rows;

const std::string table_6 = ad_rows + R"(
  B08 B06 B04 B02 B48 B46 B44 B42
  B07 B05 B03 B01 B47 B45 B43 B41
  C08 C06 C04 C02 C48 C46 C44 C42
  C07 C05 C03 C01 C47 C45 C43 C41)" +
                            two_floating_rows + two_floating_rows + R"(
  1 0 0 0 1 0 0 0
  0 0 0 1 0 0 0 1)" + six_floating_rows;

const std::string table_7 = ad_rows + R"(
  B08 B18 B28 B38 B48 B58 B68 B78
  B07 B17 B27 B37 B47 B57 B67 B77
  B06 B16 B26 B36 B46 B56 B66 B76
  B05 B15 B25 B35 B45 B55 B65 B75
  B04 B14 B24 B34 B44 B54 B64 B74
  B03 B13 B23 B33 B43 B53 B63 B73
  B02 B12 B22 B32 B42 B52 B62 B72
  B01 B11 B21 B31 B41 B51 B61 B71
  C08 C18 C28 C38 C48 C58 C68 C78
  C07 C17 C27 C37 C47 C57 C67 C77
  C06 C16 C26 C36 C46 C56 C66 C76
  C05 C15 C25 C35 C45 C55 C65 C75
  C04 C14 C24 C34 C44 C54 C64 C74
  C03 C13 C23 C33 C43 C53 C63 C73
  C02 C12 C22 C32 C42 C52 C62 C72
  C01 C11 C21 C31 C41 C51 C61 C71)";

const std::string table_8 = ad_rows + R"(
  B08 C08 B28 C28 B48 C48 B68 C68
  B07 C07 B27 C27 B47 C47 B67 C67
  B06 C06 B26 C26 B46 C46 B66 C66
  B05 C05 B25 C25 B45 C45 B65 C65
  B04 C04 B24 C24 B44 C44 B64 C64
  B03 C03 B23 C23 B43 C43 B63 C63
  B02 C02 B22 C22 B42 C42 B62 C62
  B01 C01 B21 C21 B41 C41 B61 C61
  1 0 1 0 1 0 1 0
  0 1 0 1 0 1 0 1)" + six_floating_rows;

using sample = std::array<unsigned, 3>;

/// The 24 pins in one column, for the eight samples from `first`.
std::string column_of(const std::string& table, unsigned column, const sample* first) {
  std::istringstream entries(table);
  std::string pins;
  std::string entry;
  for (unsigned i = 0; entries >> entry; ++i) {
    if (i % 8 != column) continue;
    if (entry.size() == 1) {
      pins += entry;
    } else {
      pins += (first[entry[1] - '0'].at(entry[0] - 'A') >> (entry[2] - '1') & 1) != 0 ? '1' : '0';
    }
  }
  return pins;
}

void check_table(tlc5733a_rig& rig, const std::string& table, unsigned mode, unsigned init_clock) {
  constexpr unsigned columns = 64;
  std::mt19937 random(init_clock + 100 * mode);
  std::vector<sample> samples(init_clock + columns + 8);
  for (sample& each : samples) {
    for (unsigned& code : each) code = random() % 256;
  }
  rig.mode0.write((mode & 1) != 0);
  rig.mode1.write((mode & 2) != 0);
  for (unsigned clock = 0; clock < init_clock + columns + 7; ++clock) {
    pause_until(rig.edge_s(clock - 0.7));
    rig.ain.write(volts_of(samples[clock][0]));
    rig.bin.write(volts_of(samples[clock][1]));
    rig.cin.write(volts_of(samples[clock][2]));
    rig.init.write(clock >= init_clock && clock < init_clock + 21);  // its fall does nothing

    // A flip-flop takes what the edge before launched.
    sc_core::wait(rig.clk.posedge_event());
    if (clock < init_clock + 7) continue;
    const unsigned column = clock - init_clock - 7;
    INFO("mode " << mode << ", INIT at " << init_clock << ", CLK " << column + 6);
    CHECK(rig.ad.read().to_string() + rig.bd.read().to_string() + rig.cd.read().to_string() ==
          column_of(table, column % 8, &samples[init_clock + column - column % 8]));
  }
  CHECK(rig.rules().empty());
}

struct sine : waveform {
  double hz;
  explicit sine(double frequency_hz) : hz(frequency_hz) {}

  piece piece_at(double time_s) const override {
    constexpr double chord_s = 0x1p-31;
    const double start_s = std::floor(time_s / chord_s) * chord_s;
    const auto volts = [&](double at_s) { return 1.5 + std::sin(2 * M_PI * hz * at_s); };
    return {start_s, start_s + chord_s, volts(start_s),
            (volts(start_s + chord_s) - volts(start_s)) / chord_s};
  }
};

}  // namespace

TEST_CASE("tlc5733a formats: Tables 6 to 8, after INIT at each phase, in both timing modes") {
  std::deque<tlc5733a_rig> rigs;
  const std::array tables{&table_6, &table_7, &table_8};
  for (const timing_mode timing : {timing_mode::datasheet, timing_mode::cycle}) {
    parameters given;
    given.timing = timing;
    for (unsigned mode = 0; mode < 3; ++mode) {
      for (unsigned init_clock = 8; init_clock < 12; ++init_clock) {
        tlc5733a_rig& rig = rigs.emplace_back(given);
        script([&, mode, init_clock] { check_table(rig, *tables.at(mode), mode, init_clock); });
      }
    }
  }
  simulate();
}

TEST_CASE("tlc5733a conversion: Table 4, with a pair of references for each channel") {
  tlc5733a_rig rig;
  simulate([&] {
    const std::vector<std::pair<double, unsigned>> rows{{0, 0},        {0.5, 0},   {1.496, 127},
                                                        {1.4962, 128}, {1.5, 128}, {2.5, 255}};
    for (const auto& [volts, code] : rows) {
      rig.ain.write(volts);
      CHECK(rig.settled(rig.ad) == code);
    }
    rig.rb_b.write(1);
    rig.rt_b.write(5);
    CHECK(rig.settled(rig.bd) == 32);
    CHECK(rig.settled(rig.cd) == 128);
    CHECK(rig.rules().empty());
  });
}

TEST_CASE("tlc5733a conversion: the bandwidth is 14 MHz at -1 dB") {
  const sine wave(14e6);
  waveform_signal input("input", wave);
  sc_signal<bool> clk;
  sc_signal<std::uint32_t> ad;
  tlc5733a::chip chip("chip");
  chip.ain(input), chip.clk(clk), chip.two_state.ad(ad);
  run_clock(clk, 50.1 * ns, 25 * ns, 200 * ns);
  simulate([&] {
    pause(1 * us);
    double squares = 0;
    for (int i = 0; i < 2000; ++i) {
      sc_core::wait(clk.posedge_event());
      squares += std::pow((ad.read() - 128.0) / 128, 2);
    }
    CHECK(10 * std::log10(squares / 2000 * 2) == near(-1, 0.02));
  });
}

TEST_CASE("tlc5733a conversion: the sample is taken 4 ns after the edge, at any clock rate") {
  std::deque<tlc5733a_rig> rigs;
  for (const double period_s : {50 * ns, 100 * us}) {
    for (const double step_s : {3.9 * ns, 4.1 * ns}) {
      tlc5733a_rig& rig = rigs.emplace_back(parameters{}, period_s);
      script([&rig, step_s] {
        pause_until(rig.edge_s(3) + step_s);
        // A busy input, whose past the chip cannot keep for ever.
        for (int i = 0; now_s() < rig.edge_s(4); ++i, pause(100 * ns)) rig.ain.write(2.5 - i % 2);
        pause_until(rig.edge_s(9.5));
        // 100 ps of a 128 LSB step have come through the input's pole as 2 LSB.
        CHECK(rig.ad.read().to_uint() == (step_s < 4 * ns ? 130 : 128));
      });
    }
  }
  simulate();
}

TEST_CASE("tlc5733a outputs: t_pd after the sixth clock, and an enable for each bus") {
  std::deque<tlc5733a_rig> rigs;
  std::deque<recorder<sc_dt::sc_lv<8>>> seen;
  for (const double delay_s : {18 * ns, 30 * ns, 0.0}) {
    parameters given;
    if (delay_s == 30 * ns) given.errors.output_delay_s = delay_s;
    if (delay_s == 0) given.timing = timing_mode::cycle;
    tlc5733a_rig& rig = rigs.emplace_back(given);
    script([&rig, &bus = seen.emplace_back(rig.bd), delay_s] {
      rig.before(10);
      rig.bin.write(volts_of(131));
      rig.before(20);
      CHECK(bus.next(131, 0) == near(rig.edge_s(16) + delay_s, 1 * ps));
      for (sc_signal<bool>* oe_n : {&rig.oe_a_n, &rig.oe_b_n, &rig.oe_c_n}) {
        oe_n->write(true);
        pause(31 * ns);
        CHECK(rig.ad.read().to_string() == (oe_n == &rig.oe_a_n ? "ZZZZZZZZ" : "10000000"));
        CHECK(rig.bd.read().to_string() == (oe_n == &rig.oe_b_n ? "ZZZZZZZZ" : "10000011"));
        CHECK(rig.cd.read().to_string() == (oe_n == &rig.oe_c_n ? "ZZZZZZZZ" : "10000000"));
        CHECK(rig.enable_b.read() == (oe_n != &rig.oe_b_n));
        CHECK(rig.two_state_bd.read() == (oe_n == &rig.oe_b_n ? 0 : 131));
        oe_n->write(false);
      }
    });
  }
  simulate();
}

TEST_CASE("tlc5733a strap latch: it drives the straps that are unbound, and no others") {
  tlc5733a::chip chip("chip");
  initiator cpu;
  sc_signal<bool> clk, oe_a_n;
  sc_signal<sc_dt::sc_lv<8>> ad, bd, cd;
  cpu.socket(chip.socket);
  chip.clk(clk), chip.oe_a_n(oe_a_n), chip.ad(ad), chip.bd(bd), chip.cd(cd);
  run_clock(clk, 70 * ns, 35 * ns, 70 * ns);
  const auto set = [&](std::uint8_t value) {
    CHECK(cpu.write(0, {value}) == tlm::TLM_OK_RESPONSE);
    pause(200 * ns);
  };
  simulate([&] {
    pause(1 * us);
    CHECK(bd.read().to_string() == "0000ZZZZ");
    set(0x01 | 0x10 | 0x20);
    CHECK(ad.read().to_string() == "00000000");
    CHECK(bd.read().to_string() == "ZZZZZZZZ");
    CHECK(cd.read().to_string() == "00000000");
    CHECK(chip.straps() == 0x21);
    set(0x02 | 0x04 | 0x08 | 0x40);
    CHECK(bd.read().to_string() == "00000000");
    CHECK(cd.read().to_string() == "ZZZZZZZZ");
    CHECK((chip.nt_pal.read() && chip.clpen.read()));
    CHECK(cpu.write(1, {0}) == tlm::TLM_ADDRESS_ERROR_RESPONSE);
    CHECK(chip.violations().empty());
  });
}

TEST_CASE("tlc5733a checks: each limit is met by a hair and broken by a hair") {
  using rig = tlc5733a_rig;
  std::deque<rig> rigs;
  const auto cycles = [](rig& r, double high_s, double low_s) {
    for (int i = 0; i < 3; ++i) pause(low_s), pulse(r.clk, high_s);
  };
  // `past` is 0 on the limit, and 1 a hair beyond it.
  const auto probe_limit = [&](const names& broken, const std::function<void(rig&, int)>& act) {
    for (const int past : {0, 1}) {
      script([&r = rigs.emplace_back(parameters{}, 0), cycles, broken, act, past] {
        pause(100 * ns);
        act(r, past);
        cycles(r, 100 * ns, 100 * ns);
        INFO(broken.front());
        CHECK(r.rules() == (past == 1 ? broken : names{}));
      });
    }
  };
  constexpr double hair_v = 1e-6;
  probe_limit({"clk_high"}, [&](rig& r, int past) { cycles(r, 25 * ns - past * ps, 30 * ns); });
  probe_limit({"clk_low"}, [&](rig& r, int past) { cycles(r, 30 * ns, 25 * ns - past * ps); });
  probe_limit({"clk_high", "clk_rate"},
              [&](rig& r, int past) { cycles(r, 25 * ns - past * ps, 25 * ns); });
  probe_limit({"init_setup"}, [](rig& r, int past) {
    r.init.write(true);
    pause(5 * ns - past * ps);
    pulse(r.clk, 50 * ns);
  });
  probe_limit({"init_setup"}, [](rig& r, int past) {
    r.clk.write(true);
    if (past == 0) sc_core::wait(r.clk.posedge_event());  // from a flip-flop on the same clock
    r.init.write(true);
    pulse(r.clk, 50 * ns);
  });
  probe_limit({"reference_span"}, [&](rig& r, int past) {
    r.rb_b.write(0.8);
    r.rt_b.write(2.8 - past * hair_v);
  });
  probe_limit({"reference_range"}, [&](rig& r, int past) { r.rt_b.write(5 + past * hair_v); });
  probe_limit({"reference_range"}, [&](rig& r, int past) { r.rb_b.write(-past * hair_v); });
  probe_limit({"input_range"}, [&](rig& r, int past) { r.ain.write(2.5 + past * hair_v); });
  probe_limit({"input_range"}, [&](rig& r, int past) { r.cin.write(-past * hair_v); });
  probe_limit({"input_range"}, [&](rig& r, int past) {
    r.rt_b.write(4);
    r.bin.write(4 + past * hair_v);
  });
  probe_limit({"mode_unused"}, [](rig& r, int past) {
    r.mode1.write(true);
    pause(10 * ns);  // passing through 11 between two clocks does no harm
    r.mode0.write(past == 1);
  });
  probe_limit({"test_pin"}, [](rig& r, int past) { r.test.write(past == 1); });
  simulate();
  CHECK_THAT(reports_of("/afesim/tlc5733a/reference_span").at(0),
             Catch::Contains("RT_B - RB_B is 1.999999 V, below the minimum of 2 V"));
}

TEST_CASE("tlc5733a bad input: MODE 11 drives X, and the chip recovers from any voltage") {
  parameters given;
  given.start = start_mode::settled;
  tlc5733a_rig rig(given);
  simulate([&] {
    rig.mode1.write(true);
    pause(1 * us);
    for (const auto* bus : {&rig.ad, &rig.bd, &rig.cd})
      CHECK(bus->read().to_string() == "XXXXXXXX");
    rig.mode1.write(false);
    for (const double volts : {std::nan(""), std::numeric_limits<double>::infinity(), 0.5}) {
      rig.bin.write(volts);
      rig.rt_b.write(volts);
      pulse(rig.extclp, 1 * us);
      pause(1 * us);
    }
    rig.bin.write(1.2);
    rig.rt_b.write(2.5);
    pulse(rig.extclp, 500 * us);
    CHECK(rig.settled(rig.bd) == 128);
    CHECK_THAT(rig.rules(), Catch::UnorderedEquals(names{"mode_unused", "input_range",
                                                         "reference_range", "reference_span"}));
  });
}

TEST_CASE("tlc5733a bad input: a parameter that makes no sense is named") {
  parameters given;
  given.supply_v = 3.3;
  CHECK_THROWS_WITH(tlc5733a::chip("low", given), Catch::Contains("supply_v must be 4.75 V"));
  given = {};
  given.clamp_capacitor_f = 0;
  CHECK_THROWS_WITH(tlc5733a::chip("bare", given), Catch::Contains("clamp_capacitor_f"));
}
