// The chip at its pins. Expected values: Philips, TDA8784, Tables 1 and 2 and the Characteristics.

#include <cmath>
#include <deque>
#include <limits>
#include <map>

#include "afesim/tda8784.hpp"
#include "afesim/tda8784_master.hpp"

#include "testbenches/tests/tda8784/rig.hpp"

using namespace afesim;
using namespace afesim::test;
using namespace afesim::tda8784;

TEST_CASE("tda8784 gain: 4.5 to 34.5 dB over all 512 codes") {
  rig board;
  simulate([&] {
    board.program();
    for (unsigned code = 0; code < 512; ++code) {
      board.set(reg::gain, code);
      board.pixels(0.03, 1);
      const double wanted_db = code >= 319 ? 34.5 : 4.5 + 30.0 * code / 319;
      CHECK(20 * std::log10((board.agcout.read() - 1.5) / 0.03) == near(wanted_db, 1e-4));
    }
    CHECK(board.rules().empty());
  });
}

TEST_CASE("tda8784 DACs: 1.5 to 2.5 V and 2.3 to 3.7 V over all codes") {
  rig board;
  simulate([&] {
    for (unsigned code = 0; code < 1024; ++code) {
      board.set(reg::clamp, code);
      board.set(reg::ofd, code);
      CHECK(board.dacout.read() == near(1.5 + code / 1023.0, 1e-9));
      CHECK(board.ofdout.read() == near(2.3 + 1.4 * (code % 256) / 255, 1e-9));
    }
  });
}

TEST_CASE("tda8784 outputs: black levels, 6 dB, saturation and the ADC's range") {
  rig board;
  simulate([&] {
    board.program();
    CHECK(board.code_of(0) == 0);
    CHECK(board.ampout.read() == near(1.5, 1e-6));
    CHECK(board.code_of(volts_for(511.4)) == 511);
    CHECK(board.code_of(volts_for(511.6)) == 512);
    CHECK(board.code_of(volts_for(1022.4)) == 1022);
    CHECK(board.code_of(1.2) == 1023);
    CHECK(20 * std::log10((board.ampout.read() - 1.5) / 1.2) == near(6, 1e-4));
    board.set(reg::clamp, 1023);
    CHECK(board.code_of(1.5) == 1023);
    CHECK(board.ampout.read() == near(1.5 + 2.4, 1e-9));
    CHECK(board.agcout.read() == near(2.5 + 2, 1e-9));
  });
}

TEST_CASE("tda8784 CDS: the settling table, at AMPOUT") {
  const std::vector<std::pair<unsigned, double>> table{
      {0, 12}, {1, 25}, {2, 45}, {3, 55}, {4, 105}, {7, 140}, {8, 270}, {11, 300}, {15, 365}};
  rig board;
  simulate([&] {
    board.program();
    // A step of 1.2 V while SHD tracks; a sampling edge of CLK refreshes the pin.
    const auto error_lsb_after = [&](double time_s) {
      board.sample(0);
      board.shd.write(true);
      board.in.write(3);
      pulse(board.clk, 2 * us);
      board.in.write(3 - 1.2);
      pause(time_s / 2);
      pulse(board.clk, time_s / 2);
      pause(1 * ps);
      const double reached = (board.ampout.read() - 1.5) / (1.2 * std::pow(10, 0.3));
      board.shd.write(false);
      pause(50 * ns);
      return 1024 * (1 - reached);
    };
    for (const auto& [code, settling_ns] : table) {
      INFO("code " << code);
      board.set(reg::cutoff, code);
      CHECK(error_lsb_after(0.995 * settling_ns * ns) > 1);
      CHECK(error_lsb_after(1.005 * settling_ns * ns) < 1);
    }
  });
}

TEST_CASE("tda8784 outputs: they follow the inputs and the clamps with no edge to prompt them") {
  rig board;
  simulate([&] {
    board.program();
    board.set(reg::cutoff, 0xf0);
    board.sample(0);
    board.shd.write(true);
    pause(10 * us);
    board.in.write(3 - 0.1);
    // 100 ns into a step, behind 12 ns / ln 1024 and 4 MHz.
    pause(100.001 * ns);
    const double left = 39.789 / (39.789 - 1.731) * std::exp(-100 / 39.789);
    CHECK(board.agcout.read() == near(1.5 + 0.1 * lowest_gain * (1 - left), 1e-5));
    pause(10 * us);
    CHECK(board.ampout.read() == near(1.5 + 0.199526, 1e-6));

    // One time constant of 10 nF and 1.5 mS, with SHD still tracking.
    board.clpob.write(true);
    pause(6.667 * us);
    CHECK(board.agcout.read() == near(1.5 + 0.1 * lowest_gain * std::exp(-1), 1e-4));
  });
}

TEST_CASE("tda8784 outputs: a signal below black reaches code 0 from the highest clamp level") {
  rig board;
  simulate([&] {
    board.program();
    board.set(reg::clamp, 1023);
    CHECK(board.code_of(-volts_for(501.5)) == 10);
  });
}

TEST_CASE("tda8784 ADC: it samples t_d(s) after the edge, however late the next edge comes") {
  std::deque<rig> boards;
  for (const double delay_ns : {0, 1, 5}) {
    parameters given;
    given.errors.sampling_delay_s = delay_ns * ns;
    script([&board = boards.emplace_back(given), delay_ns] {
      board.program();
      board.set(reg::cutoff, 0xf0);
      board.pixels(0, 1);
      board.shd.write(true);
      board.in.write(3 - volts_for(1000));
      pulse(board.clk, 40 * ns);
      pause(20 * us);
      board.shd.write(false);
      board.pixels(0, 2);
      // SHD's switch closes 1 ns late.
      const double left = 39.789 / (39.789 - 1.731) * std::exp(-(39 + delay_ns) / 39.789);
      CHECK(board.d.read().to_uint() == std::lround(1000 * (1 - left)));
    });
  }
  simulate();
}

TEST_CASE("tda8784 CDS: 12 ns pulses and t_d = 40 ns give 1 LSB with both cut-offs at 40 MHz") {
  rig board;
  simulate([&] {
    board.program();
    board.set(reg::cutoff, 0x11);
    const auto white_after_black = [&](double width_s) {
      board.pixels(0, 3);
      board.in.write(3 - volts_for(1023));
      board.clk.write(true);
      pulse(board.shd, width_s);
      pause(40 * ns - width_s);
      board.clk.write(false);
      pause(40 * ns);
      board.pixels(0, 2);
      return board.d.read().to_uint();
    };
    CHECK(white_after_black(12 * ns) >= 1022);
    CHECK(board.rules().empty());
    // Half the time leaves the square root of 1/1024.
    CHECK(white_after_black(6 * ns) == near(1023 - 32, 1));
  });
}

TEST_CASE("tda8784 CDS: the inputs count for 1 ns after the pulse, however long the wait") {
  rig board;
  simulate([&] {
    board.program();
    const auto kept_v = [&](double glitch_after_s) {
      board.sample(0);
      pause(glitch_after_s);
      for (int step = 0; step < 100; ++step) {
        board.in.write(2 + 1e-6 * step);
        pause(100 * ns);
      }
      return board.ampout.read() - 1.5;
    };
    CHECK(kept_v(1.001 * ns) == near(0, 1e-9));
    CHECK(kept_v(0.9 * ns) > 0.05);
  });
}

TEST_CASE("tda8784 CDS: drift cancels only as far as SHP has seen it") {
  rig board;
  simulate([&] {
    board.program();
    board.floating_v -= volts_for(200);
    CHECK(board.code_of(volts_for(300)) == 300);

    // SHP came before the drift, and does not come again.
    board.in.write(board.floating_v - volts_for(200) - volts_for(300));
    for (int pixel = 0; pixel < 3; ++pixel) {
      pulse(board.shd, 40 * ns);
      pulse(board.clk, 40 * ns);
      pause(40 * ns);
    }
    CHECK(board.d.read().to_uint() == 500);
  });
}

TEST_CASE("tda8784 clamps: each loop's time constant is its capacitor over its transconductance") {
  parameters given;
  given.vref = vref_source::capacitor;
  given.input_capacitor_f = 150e-9;  // 100 us with 1.5 mS
  given.cpcds_capacitor_f = 15e-9;   // 10 us
  given.vref_capacitor_f = 140e-9;   // 20 us with 7 mS
  rig board(given);
  const double one_tau = 1 - std::exp(-1);
  simulate([&] {
    board.program();
    board.set(reg::clamp, 1023);
    // Until CONTROL was written, the idle level was the active one.
    const double start_v = board.probe("vref_v");
    CHECK(start_v < 0.02);
    board.clamp(board.clpadc, 0, 100);
    CHECK(board.probe("vref_v") == near(start_v + (2.5 - start_v) * one_tau, 1e-3));
    board.clamp(board.clpob, 0.1, 50);
    CHECK(board.probe("black_v") == near(0.1 * one_tau, 1e-5));
    const double before_v = board.probe("coupling_v");
    board.floating_v += 1;
    board.clamp(board.clpdm, 0, 500);
    CHECK(board.probe("coupling_v") - before_v == near(one_tau, 1e-3));

    // With black 37 mV high at the AGC, CLPADC still puts the ADC's input on DACOUT.
    board.set(reg::clamp, 200);
    board.clamp(board.clpadc, 0.1, 1200);
    CHECK(board.code_of(0.1) == 100);
  });
}

TEST_CASE("tda8784 clamps: Vref on VRB ignores the DAC, and leakage makes black droop") {
  parameters given;
  given.vref = vref_source::vrb;
  given.start = start_mode::settled;
  given.errors.leakage_a = -2e-6;
  given.input_capacitor_f = 1e-6;
  rig board(given);
  simulate([&] {
    board.program();
    board.set(reg::clamp, 800);
    board.clamp(board.clpob, 0.1, 2);
    CHECK(board.code_of(0.1) == 0);
    pause(500 * us);  // 2 uA takes 100 mV from 10 nF
    CHECK(board.code_of(0.1) == 86);
  });
}

TEST_CASE("tda8784 clamps: a floating level that wanders off clips until CLPDM brings it back") {
  parameters given;
  given.input_capacitor_f = 1e-9;
  rig board(given);
  simulate([&] {
    board.in.write(board.floating_v = 12);
    board.program();
    CHECK(board.code_of(volts_for(300)) == 300);
    board.floating_v = 14.499;
    CHECK(board.code_of(volts_for(300)) == 300);
    CHECK(board.rules().empty());
    board.floating_v = 14.501;
    board.pixels(0.1, 1);
    CHECK(board.rules() == names{"input_range"});
    board.floating_v = 16;
    CHECK(board.code_of(volts_for(300)) == 0);
    board.clamp(board.clpdm, 0, 30);
    CHECK(board.code_of(volts_for(300)) == 300);
  });
}

TEST_CASE("tda8784 pins: unbound clamps stay inactive when they are active low") {
  tda8784::chip bare("bare");
  sc_signal<double> inp("inp", 3), ind("ind", 3 - volts_for(100));
  sc_signal<bool> clk;
  sc_signal<std::uint32_t> d;
  bare.inp(inp), bare.ind(ind), bare.clk(clk), bare.shd(clk), bare.two_state.d(d);
  run_clock(clk, 100 * ns, 50 * ns, 0);
  simulate([&] { pause(200 * us); });
  CHECK(d.read() == 100);
  CHECK(rules_in(bare.violations()) == names{"register_unwritten"});
}

TEST_CASE("tda8784 data: the hold time and the output delay table") {
  struct row {
    double vcco_v, load_pf, delay_ns;
  };
  std::deque<rig> boards;
  for (const row& each :
       {row{5, 20, 17}, {5, 10, 15}, {3, 20, 20}, {3, 10, 17}, {2.5, 20, 22}, {2.5, 10, 18}}) {
    parameters given;
    given.vcco_v = each.vcco_v;
    given.load_f = each.load_pf * 1e-12;
    script([&board = boards.emplace_back(given), each] {
      board.program();
      board.pixels(volts_for(0b1100000101), 2);
      pulse(board.clk, 30 * ns);
      const double edge_s = now_s();
      const auto word_at = [&](double delay_ns) {
        pause_until(edge_s + delay_ns * ns);
        return board.d.read().to_string();
      };
      CHECK(word_at(7.99) == "0000000000");
      CHECK(word_at(8.01) == "XX00000X0X");
      CHECK(word_at(each.delay_ns - 0.01) == "XX00000X0X");
      CHECK(word_at(each.delay_ns + 0.01) == "1100000101");
    });
  }
  simulate();
}

TEST_CASE("tda8784 data: the pipeline, on either edge and in both timing modes") {
  std::deque<rig> boards;
  for (unsigned variant = 0; variant < 8; ++variant) {
    const bool rising = (variant & 1) != 0;
    parameters given;
    if ((variant & 2) != 0) given.timing = timing_mode::cycle;
    const unsigned depth = (variant & 4) != 0 ? given.pipeline_clocks = 5 : 2;
    script([&board = boards.emplace_back(given), rising, depth] {
      board.clk.write(!rising);
      board.program();
      board.set(reg::control, positive_pulses | (rising ? 0b100000 : 0));
      for (unsigned edge = 0; edge < 10; ++edge) {
        board.sample(volts_for(100 + edge));
        pause(40 * ns);
        board.clk.write(rising);
        wait(board.clk.value_changed_event());
        CHECK(board.plain_d.read() == (edge > depth ? 99 + edge - depth : 0));
        pause(30 * ns);
        board.sample(0.5);  // what the other edge would take
        pause(40 * ns);
        board.clk.write(!rising);
      }
    });
  }
  simulate();
}

TEST_CASE("tda8784 power: OE, STDBY and the three partial standbys") {
  rig board;
  simulate([&] {
    const auto supply_ma = [&] { return board.chip.measure().supply_a * 1e3; };
    const auto live = [&] {
      board.pixels(volts_for(700), 3);
      return std::vector{board.d.read() == 700, board.ofdout.read() > 2, board.ampout.read() > 3};
    };
    board.program();
    CHECK(live() == std::vector{true, true, true});
    CHECK(supply_ma() == Approx(99));

    board.oe_n.write(true);
    pause(30 * ns);
    CHECK(board.d.read().to_string() == "ZZZZZZZZZZ");
    CHECK((!board.enable.read() && board.plain_d.read() == 0));
    board.oe_n.write(false);
    pause(30 * ns);
    CHECK((board.enable.read() && board.plain_d.read() == 700));

    board.set(reg::control, positive_pulses | 0b001);
    CHECK(live() == std::vector{false, true, false});
    CHECK(supply_ma() == Approx(48));
    board.set(reg::control, positive_pulses | 0b010);
    CHECK(live() == std::vector{true, false, true});
    CHECK(supply_ma() == Approx(98));
    board.set(reg::control, positive_pulses | 0b100);
    CHECK(live() == std::vector{true, true, false});
    CHECK(supply_ma() == Approx(98.5));

    board.stdby.write(true);
    CHECK(live() == std::vector{false, false, false});
    CHECK(board.d.read().to_string() == "0000000000");
    CHECK(supply_ma() == Approx(4));
    CHECK(board.chip.measure().power_w == Approx(20e-3));
    board.stdby.write(false);
    CHECK(live() == std::vector{true, true, false});
    CHECK(board.rules().empty());
  });
}

TEST_CASE("tda8784 registers: Table 1, over the pins, the socket and the serial master") {
  rig board;
  tda8784::chip far("far");
  serial_master master("master", 5e6);
  initiator cpu;
  sc_signal<bool> sen, sclk, sdata;
  cpu.socket(master.socket);
  master.sen(sen), master.sclk(sclk), master.sdata(sdata);
  far.sen(sen), far.sclk(sclk), far.sdata(sdata);
  simulate([&] {
    for (const char* word :
         {"0000010100101", "0010011000011", "0100100111111", "0110000101001", "1001000000001"}) {
      board.shift(word);
    }
    const register_values wanted{0xa5, 0xc3, 319, 0b101001, 513};
    CHECK(board.chip.registers() == wanted);
    const settings& fields = board.chip.active_settings();
    CHECK((fields.cds_cutoff == 3 && fields.agc_cutoff == 12));
    CHECK(encode(fields) == wanted);

    const bytes all{0xa5, 0, 0xc3, 0, 0x3f, 1, 0x29, 0, 1, 2};
    CHECK(cpu.write(0, all) == tlm::TLM_OK_RESPONSE);
    CHECK(far.registers() == wanted);
    request peek(tlm::TLM_READ_COMMAND, 0, bytes(10));
    CHECK(board.cpu.socket->transport_dbg(peek) == 10);
    CHECK(peek.data == all);

    for (initiator* each : {&board.cpu, &cpu}) {
      CHECK(each->write(1, {1, 0}) == tlm::TLM_ADDRESS_ERROR_RESPONSE);
      CHECK(each->write(16, {1, 0}) == tlm::TLM_ADDRESS_ERROR_RESPONSE);
      CHECK(each->write(0, {1}) == tlm::TLM_BURST_ERROR_RESPONSE);
      CHECK(each->send(peek) == tlm::TLM_COMMAND_ERROR_RESPONSE);
      request half(tlm::TLM_WRITE_COMMAND, 0, {1, 0});
      bytes enables{TLM_BYTE_DISABLED, TLM_BYTE_ENABLED};
      half.set_byte_enable_ptr(enables.data());
      half.set_byte_enable_length(2);
      CHECK(each->send(half) == tlm::TLM_BYTE_ENABLE_ERROR_RESPONSE);
    }
    request odd(tlm::TLM_WRITE_COMMAND, 1, {1, 0});
    CHECK(board.cpu.socket->transport_dbg(odd) == 0);
    CHECK(board.cpu.write(10, {1, 0}) == tlm::TLM_ADDRESS_ERROR_RESPONSE);
    CHECK(cpu.write(8, {0, 4}) == tlm::TLM_GENERIC_ERROR_RESPONSE);
    board.shift("010000000000");
    CHECK(board.chip.registers() == wanted);
    CHECK(far.registers() == wanted);
    CHECK(far.measure().register_writes == 5);
    CHECK(far.violations().empty());
  });
}

TEST_CASE("tda8784 checks: each is met by a hair, and broken by a hair") {
  struct trial {
    std::string rule;
    double met, broken;
    std::function<void(rig&, double)> act;
  };
  const auto serial = [](double rig::serial_timing::*member) {
    return [member](rig& board, double time_s) {
      rig::serial_timing timing;
      timing.*member = time_s;
      board.shift("0000010100101", timing);
    };
  };
  const auto clock = [](rig& board, double high_s, double low_s) {
    pulse(board.clk, high_s);
    pause(low_s);
    pulse(board.clk, 30 * ns);
  };
  const auto clock_after_shd = [](unsigned cutoff) {
    return [cutoff](rig& board, double time_s) {
      board.set(reg::cutoff, cutoff);
      board.shd.write(true);
      pulse(board.clk, time_s);
    };
  };
  const auto write_to = [](unsigned address) {
    return
        [address](rig& board, double value) { board.set(address, static_cast<unsigned>(value)); };
  };
  const auto shift_bits = [](rig& board, double count) {
    board.shift(std::string(static_cast<std::size_t>(count), '0'));
  };
  const auto dark = [](rig& board, double volts) { board.clamp(board.clpob, volts, 4); };
  const std::vector<trial> trials{
      {"shp_width", 12 * ns, 11.99 * ns, [](rig& board, double s) { pulse(board.shp, s); }},
      {"shd_width", 12 * ns, 11.99 * ns, [](rig& board, double s) { pulse(board.shd, s); }},
      {"shp_width", 12 * ns, 11.99 * ns,
       [](rig& board, double s) {
         board.shd.write(true);
         board.set(reg::control, 0b010000);
         pulse(board.shp, 5 * ns);  // the idle level now
         pause(s);
         board.shp.write(true);
       }},
      {"shp_shd_overlap", 0, 10 * ps,
       [](rig& board, double s) {
         board.shp.write(true);
         pause(20 * ns);
         board.shd.write(true);
         pause(s);
         board.shp.write(false);
       }},
      {"shd_to_clk", 40 * ns, 39.99 * ns, clock_after_shd(0x11)},
      {"shd_to_clk", 25 * ns, 24.99 * ns, clock_after_shd(0x00)},
      {"shd_to_clk", 32 * ns, 31.99 * ns, clock_after_shd(0x10)},
      {"shd_to_clk", 32 * ns, 31.99 * ns, clock_after_shd(0x01)},
      {"clk_high", 15 * ns, 14.99 * ns, [&](rig& board, double s) { clock(board, s, 50 * ns); }},
      {"clk_low", 15 * ns, 14.99 * ns, [&](rig& board, double s) { clock(board, 50 * ns, s); }},
      {"clk_rate", 18e6, 18.01e6,
       [&](rig& board, double hz) { clock(board, 25 * ns, 1 / hz - 25 * ns); }},
      {"sclk_rate", 200 * ns, 199.99 * ns, serial(&rig::serial_timing::period_s)},
      {"sen_setup", 4 * ns, 3.99 * ns, serial(&rig::serial_timing::sen_setup_s)},
      {"sen_hold", 4 * ns, 3.99 * ns, serial(&rig::serial_timing::sen_hold_s)},
      {"sdata_setup", 4 * ns, 3.99 * ns, serial(&rig::serial_timing::setup_s)},
      {"sdata_hold", 4 * ns, 3.99 * ns, serial(&rig::serial_timing::hold_s)},
      {"word_length", 13, 12, shift_bits},
      {"reserved_bits", 0xff, 0x100, write_to(reg::cutoff)},
      {"reserved_bits", 0xff, 0x200, write_to(reg::cutoff)},
      {"reserved_bits", 0x3f, 0x40, write_to(reg::control)},
      {"reserved_bits", 0x3ff, 0x400, write_to(reg::clamp)},
      {"reserved_address", 4, 5,
       [](rig& board, double to) { board.shift(to == 4 ? "1000000000000" : "1010000000000"); }},
      {"input_amplitude", 1.2, 1.201,
       [&](rig& board, double volts) {
         dark(board, 0.15);
         board.pixels(0.15 + volts, 1);
       }},
      {"dark_offset", 0.2, 0.201, dark},
      {"dark_offset", -0.2, -0.201, dark},
      {"input_range", 50, std::numeric_limits<double>::quiet_NaN(),
       [](rig& board, double volts) { board.in.write(volts); }}};

  std::deque<rig> boards;
  for (const trial& each : trials) {
    for (const bool breaks : {false, true}) {
      script([&board = boards.emplace_back(), &each, breaks] {
        board.program();
        board.pixels(0, 3);
        each.act(board, breaks ? each.broken : each.met);
        pause(1 * us);
        INFO(each.rule << " at " << (breaks ? each.broken : each.met));
        CHECK(board.rules() == (breaks ? names{each.rule} : names{}));
      });
    }
  }
  simulate();
}

TEST_CASE("tda8784 checks: a register may stay unwritten for the programming pause") {
  rig board;
  simulate([&] {
    pause(5 * ms);  // nothing converts yet
    for (const unsigned address : {reg::control, reg::cutoff, reg::clamp}) {
      board.set(address, address == reg::control ? positive_pulses : 0);
      board.pixels(0, 1);
      pause(1.999 * ms);
    }
    CHECK(board.rules().empty());
    pause(2 * us);
    REQUIRE(board.rules() == names{"register_unwritten"});
    CHECK_THAT(board.chip.violations()[0].message, Catch::Contains("written to GAIN;"));
  });
}

TEST_CASE("tda8784 parameters: nonsense is refused by name") {
  const auto build = [](double parameters::*member, double value) {
    parameters given;
    given.*member = value;
    const tda8784::chip refused(unique("chip"), given);
  };
  CHECK_THROWS_WITH(build(&parameters::vcco_v, 1.8), Catch::Contains("vcco_v must be 2.5 V to"));
  CHECK_THROWS_WITH(build(&parameters::cpcds_capacitor_f, 0), Catch::Contains("cpcds_capacitor_f"));
  parameters too_late;
  too_late.errors.sampling_delay_s = 6 * ns;
  CHECK_THROWS_WITH(tda8784::chip(unique("chip"), too_late), Catch::Contains("to 5 ns"));
  settings fields;
  fields.gain = 512;
  CHECK_THROWS_WITH(encode(fields), "gain must be 0 to 511, not 512");
}

TEST_CASE("tda8784 clamps: with a settled start, one short pulse is enough") {
  std::deque<rig> boards;
  for (const start_mode start : {start_mode::cold, start_mode::settled}) {
    parameters given;
    given.start = start;
    script([&board = boards.emplace_back(given), start] {
      board.program();
      board.clamp(board.clpob, 0.1, 1);
      // Cold, 200 ns of a 6.67 us time constant take 3 % from 85.9 LSB.
      CHECK(board.code_of(0.1) == (start == start_mode::cold ? 83 : 0));
      board.clamp(board.clpob, 0, 1);
      CHECK(board.probe("black_v") == near(start == start_mode::cold ? 0.00287 : 0.09704, 1e-5));
    });
  }
  simulate();
}
