// Clock and data pins. Expected values: Figure 5, Table 8 and the Characteristics of both data
// sheets.

#include "models/tda8752/clocks.hpp"

#include <cmath>
#include <deque>

#include "models/tda8752/adc.hpp"
#include "models/tda8752/description.hpp"
#include "testbenches/tests/tda8752/rig.hpp"

using namespace afesim;
using namespace afesim::test;
using namespace afesim::tda8752;
using lv8 = sc_dt::sc_lv<8>;

namespace {

/// The PLL and the clock block, without the rest of the chip.
struct clock_bench {
  parameters given = of_part(variant::b, start_mode::settled);
  checker checks{"bench", description(), description().parts[0].sheet, {}};
  clock_engine engine{unique("engine"), checks};
  register_file registers{unique("control"), engine, given};
  pll loop{unique("pll"), engine, given, registers};
  clocks block{unique("clocks"), engine, given, registers, loop};
  sc_signal<bool> ckref, inv, ckadco, ckao, ckbo, ckrefo;
  recorder<bool> adc_edges{ckadco}, a_edges{ckao}, b_edges{ckbo}, reference_edges{ckrefo};

  explicit clock_bench(double line_s) {
    loop.ckref(ckref);
    block.inv(inv), block.ckadco(ckadco), block.ckao(ckao), block.ckbo(ckbo), block.ckrefo(ckrefo);
    run_clock(ckref, line_s, 2 * us, line_s);
  }
  void program(const settings& fields) {
    for (const auto& each : all_writes(fields)) registers.write(each.subaddress, each.value);
  }
};

/// The converters alone, with levels that the test sets.
struct adc_bench {
  parameters given;
  std::array<float, 3> levels{};
  adc block{unique("adc"), given};
  sc_signal<bool> clock, oe_n, enable;
  sc_signal<lv8> r;
  sc_signal<sc_dt::sc_logic> gor;
  sc_signal<std::uint32_t> r_value;
  recorder<lv8> words{r};

  explicit adc_bench(variant part, timing_mode timing = timing_mode::datasheet)
      : given{part, timing} {
    method(unique("convert"), {clock.posedge_event()}, [this] {
      std::uint32_t word = 0;
      for (unsigned channel = 0; channel < 3; ++channel)
        block.convert(channel, &levels.at(channel), 1, &word);
      block.buffers.launch({word});
    });
    block.buffers.oe_n(oe_n), block.r(r), block.gor(gor);
    block.two_state.r(r_value), block.two_state.enable(enable);
  }
  double convert(double level_lsb) {
    pause(100 * ns);
    levels.fill(static_cast<float>(level_lsb));
    const double edge_s = now_s();
    pulse(clock, 50 * ns);
    return edge_s;
  }
};

}  // namespace

TEST_CASE("tda8752 clocks: Table 8 and CKREFO, at all 32 phases") {
  clock_bench bench(svga_line_s);
  constexpr double period_s = 20 * ns;
  simulate([&] {
    settings fields = svga_loop();
    fields.ckb = true;
    bench.program(fields);
    for (unsigned phase = 0; phase < 32; ++phase) {
      INFO("phase " << phase);
      pause_until((4 + 2 * phase) * svga_line_s - 10 * us);
      fields.phase_a = phase;
      fields.phase_b = 31 - phase;
      bench.program(fields);
      const double reference_s = (5 + 2 * phase) * svga_line_s;
      pause_until(reference_s + 1 * us);

      const double ckao_s = reference_s + 10 * ns + period_s * phase * 11.25 / 360;
      const double ckbo_s = reference_s + 10 * ns + period_s * (348.75 - phase * 11.25) / 360;
      const double from_s = reference_s + 9.9 * ns;
      CHECK(bench.a_edges.next(true, from_s) == near(ckao_s, 2 * ps));
      CHECK(bench.a_edges.next(false, ckao_s) == near(ckao_s + period_s / 2, 2 * ps));
      CHECK(bench.adc_edges.next(true, from_s) == near(ckao_s, 2 * ps));
      CHECK(bench.b_edges.next(true, from_s) == near(ckbo_s, 2 * ps));
      const double falls_s = ckao_s + (phase >= 0b01000 ? -period_s : period_s) / 2;
      CHECK(bench.reference_edges.next(false, reference_s - 1 * us) == near(falls_s, 2 * ps));
      CHECK(bench.reference_edges.next(true, falls_s) == near(falls_s + 8 * period_s, 2 * ps));
    }
  });
}

TEST_CASE("tda8752 clocks: below 25 MHz CKREFO never falls before the CKREF edge") {
  constexpr double period_s = 64 * ns, line_s = 1000 * period_s;
  clock_bench bench(line_s);
  simulate([&] {
    settings fields = loop_of(1000, 0b00, 0b100, 0b100);
    fields.phase_a = 8;  // half a period before CKAO would be at 10 + 16 - 32 = -6 ns
    bench.program(fields);
    pause_until(5.1 * line_s);
  });
  CHECK(bench.reference_edges.next(false, 4.9 * line_s) == near(5 * line_s + 58 * ns, 2 * ps));
}

TEST_CASE("tda8752 clocks: Ckb starts CKBO, Ckab puts it inverted on CKAO, and INV flips CKADCO") {
  clock_bench bench(svga_line_s);
  simulate([&] {
    settings fields = svga_loop();
    fields.phase_b = 8;
    bench.program(fields);
    pause_until(3.5 * svga_line_s);
    CHECK(bench.b_edges.changes.empty());
    fields.ckb = fields.ckab = true;
    bench.program(fields);
    bench.inv.write(true);
    pause_until(5.1 * svga_line_s);
  });
  const double from_s = 5 * svga_line_s + 9 * ns;
  CHECK(bench.b_edges.next(true, from_s) == near(from_s + 6 * ns, 2 * ps));
  CHECK(bench.a_edges.next(false, from_s) == near(from_s + 6 * ns, 2 * ps));
  CHECK(bench.adc_edges.next(false, from_s) == near(from_s + 1 * ns, 2 * ps));
}

TEST_CASE("tda8752 clocks: every CKEXT edge reaches CKADCO, though the delay exceeds a period") {
  struct variation {
    variant part;
    bool inv;
    double delay_s;
    bool inverted;
  };
  std::deque<tda8752_rig> rigs;
  std::deque<recorder<bool>> outputs;
  for (const variation& each : {variation{variant::b, false, 10.1 * ns, true},
                                {variant::b, true, 10.1 * ns, false},
                                {variant::plain_8, false, 14.7 * ns, false},
                                {variant::plain_8, true, 14.7 * ns, true}}) {
    tda8752_rig& rig = rigs.emplace_back(of_part(each.part));
    recorder<bool>& output = outputs.emplace_back(rig.ckadco);
    run_clock(rig.ckext, 10 * ns, 4 * ns, 1 * us);
    script([&rig, &output, each] {
      rig.set(reg::phasea, 0x20);
      rig.inv.write(each.inv);
      pause(2.1 * us);
      const std::vector<double> edges = output.times_of(!each.inverted, 0.9 * us);
      REQUIRE(edges.size() >= 100);
      for (std::size_t i = 0; i < 100; ++i) {
        CHECK(edges[i] == near(1 * us + static_cast<double>(i) * 10 * ns + each.delay_s, 0.5 * ps));
      }
      CHECK(rig.rules().empty());
    });
  }
  simulate();
}

TEST_CASE("tda8752 adc: rounds, clips and flags the range") {
  adc_bench bench(variant::b);
  simulate([&] {
    for (const auto& [level, code, out] : {std::tuple{-0.51, 0U, true},
                                           {-0.49, 0U, false},
                                           {0.49, 0U, false},
                                           {0.51, 1U, false},
                                           {255.49, 255U, false},
                                           {255.51, 255U, true}}) {
      bench.convert(level);
      CHECK(bench.r.read().to_uint() == code);
      CHECK(bench.r_value.read() == code);
      CHECK(bench.gor.read() == sc_dt::sc_logic(out));
    }
  });
}

TEST_CASE("tda8752 adc: the old word holds, the moving bits are X, then the new word is valid") {
  adc_bench b(variant::b), plain(variant::plain_8), cycle(variant::b, timing_mode::cycle);
  simulate([&] {
    for (const auto& [bench, hold_s, valid_s] :
         {std::tuple{&b, 2.3 * ns, 9.091 * ns - 2 * ns}, {&plain, 5.5 * ns, 10 * ns - 3.3 * ns}}) {
      bench->convert(0b11001100);
      const double edge_s = bench->convert(0b11110000);
      CHECK(bench->words.next("11XXXX00", edge_s) == near(edge_s + hold_s, 1 * ps));
      CHECK(bench->words.next("11110000", edge_s) == near(edge_s + valid_s, 1 * ps));
    }
    const double edge_s = cycle.convert(0b11110000);
    CHECK(cycle.words.next("11110000", edge_s) == edge_s);
    for (const auto& change : cycle.words.changes) CHECK(change.second.is_01());
  });
}

TEST_CASE("tda8752 adc: a flip-flop on edge n + 1 takes sample n, in both timing modes") {
  adc_bench timed(variant::b), cycle(variant::b, timing_mode::cycle);
  for (adc_bench* bench : {&timed, &cycle}) {
    run_clock(bench->clock, 9.091 * ns, 4.5 * ns, 10 * ns);
    script([bench] {
      for (unsigned edge = 0; edge < 50; ++edge) {
        bench->levels.fill(static_cast<float>(edge * 5));
        sc_core::wait(bench->clock.posedge_event());
        if (edge > 0) CHECK(bench->r.read().to_uint() == (edge - 1) * 5);
        if (edge > 0) CHECK(bench->r_value.read() == (edge - 1) * 5);
        pause(1 * ns);
      }
    });
  }
  simulate();
}

TEST_CASE("tda8752 adc: each bit has its own 3-state delay") {
  adc_bench bench(variant::b);
  simulate([&] {
    bench.convert(0b11110000);
    const double off_s = now_s();
    pulse(bench.oe_n, 200 * ns);
    CHECK(bench.words.next("ZZZZ0000", off_s) == near(off_s + 50 * ns, 0.5 * ps));
    CHECK(bench.words.next("ZZZZZZZZ", off_s) == near(off_s + 65 * ns, 0.5 * ps));
    CHECK(bench.gor.read() == sc_dt::SC_LOGIC_Z);
    CHECK(bench.r_value.read() == 0);
    CHECK_FALSE(bench.enable.read());
    const double on_s = now_s();
    pause(20 * ns);
    CHECK(bench.words.next("ZZZZ0000", on_s) == near(on_s + 10 * ns, 0.5 * ps));
    CHECK(bench.words.next("11110000", on_s) == near(on_s + 12 * ns, 0.5 * ps));
    CHECK(bench.enable.read());
  });
}

TEST_CASE("tda8752 adc: two chips share a resolved bus through OE") {
  chip first("first"), second("second");
  sc_core::sc_signal_rv<8> bus;
  sc_signal<bool> first_off, second_off("second_off", true);
  sc_signal<double> half("half", 0.606);
  first.r(bus), second.r(bus), first.oe_n(first_off), second.oe_n(second_off), second.rin(half);
  simulate([&] {
    pause(1 * us);
    CHECK(bus.read() == "00000000");
    first_off.write(true), second_off.write(false);
    pause(30 * ns);
    CHECK(bus.read() == "X0000000");
    pause(40 * ns);
    CHECK(bus.read() == "10000000");
  });
}

TEST_CASE("tda8752 supply: off it floats and forgets, and on it draws the data sheet's power") {
  tda8752_rig b, plain(of_part(variant::plain_8));
  run_clock(b.ckext, 1 / 110e6, 4.5 * ns, 1 * ns);
  run_clock(plain.ckext, 10 * ns, 5 * ns, 1 * ns);
  simulate([&] {
    b.set(reg::phasea, 0x20);
    plain.set(reg::phasea, 0x20);
    b.set(reg::coarser, 99);
    b.rin.write(0.2);
    pulse(b.hsync, 400 * us);
    CHECK(b.red() == 128);
    CHECK(b.chip.measure().power_w == near(1.1, 0.001));
    CHECK(plain.chip.measure().power_w == near(1.0, 0.001));

    b.supply.write(false);
    pause(1 * us);
    CHECK(b.r.read() == "ZZZZZZZZ");
    CHECK(b.chip.measure().power_w == 0);
    CHECK(b.ragc.read() == 0);
    CHECK_FALSE(b.enable.read());
    CHECK(b.cpu.write(reg::finer, {1}) == tlm::TLM_GENERIC_ERROR_RESPONSE);
    b.supply.write(true);
    CHECK(b.red() == 42);  // 256 × 0.825 × 0.2
    CHECK(b.chip.registers()[reg::coarser] == 0x20);
    CHECK(b.chip.registers()[reg::phasea] == 0);
  });
}

TEST_CASE("tda8752: a chip with nothing bound runs, and reports nothing") {
  chip alone("alone");
  simulate([] { pause(100 * us); });
  CHECK(alone.measure().clocks == near(800, 1));  // 10 MHz less 20 %
  CHECK(alone.violations().empty());
}

TEST_CASE("tda8752: a senseless parameter is refused by name") {
  parameters given;
  given.gain_capacitor_f = -1;
  CHECK_THROWS_WITH(chip("chip", given), Catch::Contains("gain_capacitor_f"));
}
