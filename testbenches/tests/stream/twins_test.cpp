// Two chips get the same random pins and writes. One is read at its pins, and one through its line
// socket: every clock's time and word must be the same, in blanking and start-up too. Changes fall
// on a coarse grid, so that many meet a clock edge.

#include <algorithm>
#include <deque>

#include "afesim/ccd.hpp"
#include "afesim/rgb_source.hpp"
#include "afesim/tda8752.hpp"
#include "afesim/tda8784.hpp"
#include "afesim/tlc5733a.hpp"
#include "afesim/tv_source.hpp"

#include "testbenches/tests/stream/line_reader.hpp"
#include "testbenches/tests/support/dice.hpp"

using namespace afesim;
using namespace afesim::test;

namespace {

/// Stands for a word that standby wiped from the pins in the same instant.
constexpr std::uint32_t wiped = ~0U;

template <class Chip>
struct twins : sc_core::sc_module {
  dice chance;
  Chip watched, streamed;
  line_reader reader;
  initiator watched_cpu, streamed_cpu;
  std::vector<timed_word> on_pins;

  template <class Parameters>
  twins(const sc_core::sc_module_name& name, std::uint64_t seed, Parameters given)
      : sc_module(name),
        chance(seed),
        watched("watched", varied(given, seed)),
        streamed("streamed", varied(given, seed)) {
    streamed.lines(reader.socket);
    watched_cpu.socket(watched.socket);
    streamed_cpu.socket(streamed.socket);
  }
  template <class Parameters>
  static Parameters varied(Parameters given, std::uint64_t seed) {
    given.seed = seed;
    given.timing = timing_mode::cycle;
    given.corner = static_cast<corner_mode>(seed % 3);
    given.start = static_cast<start_mode>(seed / 3 % 2);
    return given;
  }
  template <class Port, class Wire>
  void join(Port Chip::*port, Wire& wire) {
    (watched.*port)(wire);
    (streamed.*port)(wire);
  }
  void write(std::uint64_t address, const bytes& data) {
    watched_cpu.write(address, data);
    streamed_cpu.write(address, data);
  }
  /// Notes the word on the pins a picosecond after each clock that the chip counts.
  void read_pins_at(const sc_core::sc_event& edge, const std::function<std::uint32_t()>& word) {
    background([this, &edge, word] {
      for (;;) {
        wait(edge);
        const std::uint64_t time = sc_core::sc_time_stamp().value();
        pause(1 * ps);
        if (watched.measure().clocks > on_pins.size()) on_pins.emplace_back(time, word());
      }
    });
  }
  /// Now and then a delta cycle later, as logic behind other logic would be.
  void shake(unsigned times, unsigned longest_steps, double step_s,
             const std::function<void()>& change) {
    script([this, times, longest_steps, step_s, change] {
      for (unsigned i = 0; i < times; ++i) {
        pause(chance.from(1, longest_steps) * step_s);
        for (unsigned delta = chance.from(0, 2); delta != 0; --delta) wait(sc_core::SC_ZERO_TIME);
        change();
      }
      pause(1 * us + 7 * ps);
      compare();
    });
  }
  void compare() {
    streamed.flush_lines();
    INFO(name());
    REQUIRE(on_pins.size() > 1000);
    const auto [ours, theirs] =
        std::mismatch(reader.words.begin(), reader.words.end(), on_pins.begin(), on_pins.end(),
                      [](const timed_word& a, const timed_word& b) {
                        return a.first == b.first && (a.second == b.second || b.second == wiped);
                      });
    if (ours != reader.words.end() && theirs != on_pins.end()) {
      INFO("clock " << ours - reader.words.begin());
      CHECK(ours->first == theirs->first);
      CHECK(ours->second == theirs->second);
    }
    CHECK(reader.words.size() == on_pins.size());
    CHECK_THAT(rules_in(streamed.violations()),
               Catch::UnorderedEquals(rules_in(watched.violations())));
  }
};

void flip(sc_signal<bool>& pin) {
  pin.write(!pin.read());
}

struct tda8752_twins : twins<tda8752::chip> {
  using chip = tda8752::chip;
  video_timing mode = parse_modeline("50 200 216 256 400 8 9 11 16 +hsync +vsync");
  rgb_source source{"source", mode, make_pattern("noise", 200, 8)};
  sc_signal<double> blue{"blue", 2.5}, vref{"vref", 2.5};
  sc_signal<bool> clp, inv, pwdwn, supply{"supply", true}, ckext, ckadco;
  std::array<sc_signal<std::uint32_t>, 3> codes;
  std::array<sc_signal<bool>, 3> ranges;

  tda8752_twins(const sc_core::sc_module_name& name, std::uint64_t seed)
      : twins(name, seed, tda8752::parameters{}) {
    join(&chip::rin, source.red), join(&chip::gin, source.green);
    join(&chip::bin, seed % 4 == 0 ? blue : source.blue);
    join(&chip::ckref, source.hsync), join(&chip::hsync, source.hsync),
        join(&chip::coast, source.vsync);
    join(&chip::clp, clp), join(&chip::inv, inv), join(&chip::vref, vref);
    join(&chip::pwdwn, pwdwn), join(&chip::supply, supply), join(&chip::ckext, ckext);
    auto& out = watched.two_state;
    watched.ckadco(ckadco), out.r(codes[0]), out.g(codes[1]), out.b(codes[2]);
    out.ror(ranges[0]), out.gor(ranges[1]), out.bor(ranges[2]);
    read_pins_at(ckadco.posedge_event(), [this] {
      std::uint32_t word = 0;
      for (unsigned i = 0; i < 3; ++i)
        word |= codes.at(i).read() << 8 * i | (ranges.at(i).read() ? 1U << (24 + i) : 0);
      return pwdwn.read() || !supply.read() ? wiped : word;
    });
    if (seed % 5 == 0) run_clock(ckext, 40 * ns, 20 * ns, 0.9 * ns);
    // With a settled start, the clock's edges are on the same grid.
    shake(300, 400, 10 * ns, [this] { change(); });
  }
  void change() {
    if (pwdwn.read() || !supply.read()) return pwdwn.write(false), supply.write(true);
    if (watched.active_settings().divider != 400 && chance.one_in(4)) {
      tda8752::settings fields;
      fields.divider = 400, fields.vco = 2, fields.ip = 3, fields.z = 5;
      for (const auto& each : all_writes(fields)) write(each.subaddress, {each.value});
    }
    const unsigned kind = chance.from(0, 99);
    if (kind < 45) return flip(clp);
    if (kind < 55) return flip(inv);
    if (kind < 65) return blue.write(chance.from(0, 800) / 100.0);
    if (kind < 68) return vref.write(chance.from(20, 30) / 10.0);
    if (kind < 70) return flip(kind == 68 ? pwdwn : supply);
    write(chance.from(0, 13), {static_cast<std::uint8_t>(chance.from(0, 255))});
  }
};

struct tlc5733a_twins : twins<tlc5733a::chip> {
  using chip = tlc5733a::chip;
  tv_source source{"source", make_pattern("noise", 752, 480), {}};
  periodic_signal clk{"clk", {12.5e6, 0.25}};
  sc_signal<double> cin{"cin", 1.5}, rt{"rt", 2.5};
  sc_signal<bool> init, extclp;
  std::array<sc_signal<std::uint32_t>, 3> buses;

  tlc5733a_twins(const sc_core::sc_module_name& name, std::uint64_t seed)
      : twins(name, seed, tlc5733a::parameters{}) {
    join(&chip::ain, source.y), join(&chip::bin, source.u), join(&chip::cin, cin);
    join(&chip::clk, clk), join(&chip::init, init), join(&chip::extclp, extclp),
        join(&chip::rt_b, rt);
    watched.two_state.ad(buses[0]), watched.two_state.bd(buses[1]), watched.two_state.cd(buses[2]);
    read_pins_at(clk.posedge_event(),
                 [this] { return buses[0].read() | buses[1].read() << 8 | buses[2].read() << 16; });
    shake(400, 300, 20 * ns, [this] {
      const unsigned kind = chance.from(0, 99);
      if (kind < 50) return flip(extclp);
      if (kind < 65) return flip(init);
      if (kind < 85) return cin.write(chance.from(0, 300) / 100.0);
      if (kind < 90) return rt.write(chance.from(24, 30) / 10.0);
      write(0, {static_cast<std::uint8_t>(chance.from(0, 15))});
    });
  }
};

struct tda8784_twins : twins<tda8784::chip> {
  using chip = tda8784::chip;
  ccd_camera camera{"camera", {30, 5}, make_pattern("noise", 30, 5), {}, {10e6}};
  sc_signal<bool> stdby, clpadc;
  sc_signal<std::uint32_t> d;

  tda8784_twins(const sc_core::sc_module_name& name, std::uint64_t seed)
      : twins(name, seed, tda8784::parameters{}) {
    join(&chip::inp, camera.out), join(&chip::ind, camera.out), join(&chip::clk, camera.clk);
    join(&chip::shp, camera.shp), join(&chip::shd, camera.shd), join(&chip::clpob, camera.clpob);
    join(&chip::clpdm, camera.clpdm), join(&chip::clpadc, clpadc), join(&chip::stdby, stdby);
    watched.two_state.d(d);
    read_pins_at(camera.clk.value_changed_event(),
                 [this] { return stdby.read() ? wiped : d.read(); });
    shake(200, 500, 10 * ns, [this] {
      const unsigned kind = chance.from(0, 99);
      if (stdby.read() || kind < 5) return flip(stdby);
      if (kind < 20) return flip(clpadc);
      const unsigned address = chance.from(0, 4);
      const unsigned value = address == 3 && !chance.one_in(5) ? 0b011000 + 32 * chance.from(0, 1)
                                                               : chance.from(0, 255);
      write(std::uint64_t{2} * address, {static_cast<std::uint8_t>(value), 0});
    });
  }
};

template <class Twins>
void run_twins() {
  std::deque<Twins> all;
  for (unsigned seed = 0; seed < cases(6); ++seed) all.emplace_back(unique("twins"), seed);
  simulate();
}

}  // namespace

TEST_CASE("stream: a TDA8752 sends what its twin has on its pins") {
  run_twins<tda8752_twins>();
}

TEST_CASE("stream: a TLC5733A sends what its twin has on its pins") {
  run_twins<tlc5733a_twins>();
}

TEST_CASE("stream: a TDA8784 sends what its twin has on its pins") {
  run_twins<tda8784_twins>();
}
