// The clock engine: alone, with a chip of a few lines, and in the three real ones.

#include <set>

#include "afesim/tda8752.hpp"
#include "afesim/tda8784.hpp"
#include "afesim/tlc5733a.hpp"
#include "afesim/tv_source.hpp"
#include "afesim/waveform.hpp"

#include "models/core/clock_pins.hpp"
#include "models/core/path_block.hpp"
#include "models/tlc5733a/description.hpp"
#include "testbenches/tests/stream/line_reader.hpp"
#include "testbenches/tests/support/dice.hpp"

using namespace afesim;
using namespace afesim::test;

namespace {

/// At each rising edge it gives the number that it was last told. It makes no call to catch up.
struct repeater : path_block, pixel_arithmetic {
  input<bool> clk{"clk"};
  input<double> told{"told"};
  std::uint32_t number = 0;
  std::size_t longest_run = 0;
  clock_pins source{engine_, {&clk}, 0};

  explicit repeater(clock_engine& engine, const sc_core::sc_module_name& name = "repeater")
      : path_block(name, engine) {
    engine.set_arithmetic(*this);
    method("listen", {told}, [this] { number = static_cast<std::uint32_t>(told.read()); });
  }
  void clock(const edge_run& run) override {
    longest_run = std::max(longest_run, run.count);
    run.for_each([&](std::size_t i) {
      if (run.levels[i] != 0) engine_.deliver(&run.times[i], &number, 1);
    });
  }
};

struct toy_chip : sc_core::sc_module {
  checker checks{"toy", tlc5733a::description(), tlc5733a::description().parts[0].sheet, {}};
  clock_engine engine{"engine", checks};
  output_stage buffers{"buffers", timing_mode::cycle, {}};
  line_socket lines{"lines"};
  repeater block{engine};
  line_reader reader;

  toy_chip(sc_signal<bool>& clock, sc_signal<double>& told,
           const sc_core::sc_module_name& name = unique("toy"))
      : sc_module(name) {
    engine.add_outputs(buffers);
    engine.add_socket(lines);
    lines.bind(reader.socket);
    block.clk(clock), block.told(told);
  }
};

/// A steady voltage that notes how far from the present it is asked.
struct spy_waveform : waveform {
  double foresight = 0;
  mutable double furthest_back_s = 0, furthest_ahead_s = 0;

  piece piece_at(double time_s) const override {
    furthest_back_s = std::max(furthest_back_s, now_s() - time_s);
    furthest_ahead_s = std::max(furthest_ahead_s, time_s - now_s());
    const double start_s = std::floor(time_s / (20 * ns)) * 20 * ns;
    return {std::min(start_s, time_s), std::max(start_s + 20 * ns, time_s + 1 * ps), 1, 0};
  }
  double foresight_s() const override { return foresight; }
};

/// The same voltages as another waveform, which it does not tell ahead.
struct blind_waveform : waveform {
  const waveform& inner;

  explicit blind_waveform(const waveform_signal& signal) : inner(signal.wave()) {}
  piece piece_at(double time_s) const override { return inner.piece_at(time_s); }
  void sample(const sampling& request, float* volts) const override {
    inner.sample(request, volts);
  }
};

/// Steady for a while, then at another rate, and sometimes after a stall.
void run_fickle_clock(sc_signal<bool>& clock, double half_period_s) {
  background([&clock, half_period_s] {
    dice chance(3);
    for (;; pause(chance.among({0.0, 0.0, 3 * us}))) {
      const double half_s = half_period_s + chance.from(0, 3) * ps;
      for (unsigned cycle = chance.from(1, 300); cycle != 0; --cycle) {
        pulse(clock, half_s);
        pause(half_s);
      }
    }
  });
}

}  // namespace

TEST_CASE("engine: a guess at the clock's coming edges changes no word, right or wrong") {
  tv_source source("source", make_pattern("noise", 752, 480), {});
  const blind_waveform hidden(source.y);
  waveform_signal blind("blind", hidden);
  sc_signal<bool> clk, ckext, clp;
  run_fickle_clock(clk, 35 * ns);
  run_fickle_clock(ckext, 20 * ns);
  run_clock(clp, 63.556 * us, 3 * us, 6.5 * us);

  tlc5733a::parameters for_video;
  tda8752::parameters for_graphics;
  for_video.corner = for_graphics.corner = corner_mode::typical;
  std::deque<tlc5733a::chip> videos;
  std::deque<tda8752::chip> graphics;
  std::array<line_reader, 4> readers;
  std::array<sc_signal<std::uint32_t>, 2> watched;
  std::array<initiator, 2> cpus;
  for (std::size_t i = 0; i < 2; ++i) {
    waveform_signal& video = i == 0 ? source.y : blind;
    tlc5733a::chip& tlc = videos.emplace_back(unique("video"), for_video);
    tlc.ain(video), tlc.clk(clk), tlc.extclp(clp), tlc.lines(readers[i].socket);
    tda8752::chip& tda = graphics.emplace_back(unique("graphics"), for_graphics);
    tda.rin(video), tda.ckext(ckext), tda.clp(clp), tda.two_state.r(watched[i]);
    tda.lines(readers[2 + i].socket), cpus[i].socket(tda.socket);
  }
  simulate([&] {
    for (initiator& cpu : cpus) cpu.write(tda8752::reg::phasea, {0x20});  // Cka
    pause(2 * ms);
    for (auto& each : videos) each.flush_lines();
    for (auto& each : graphics) each.flush_lines();
  });
  for (const std::size_t first : {0U, 2U}) {
    std::set<std::uint32_t> codes;
    for (const timed_word& each : readers[first].words) codes.insert(each.second & 0xff);
    CHECK(codes.size() > 50);
    CHECK((readers[first].words == readers[first + 1].words));
  }
}

TEST_CASE("engine: a block's change lands between the same two edges, with events or without") {
  periodic_signal periodic("periodic", {10e6, 0.5});  // rises at 50 ns, 150 ns and so on
  sc_signal<bool> ordinary;
  run_clock(ordinary, 100 * ns, 50 * ns, 50 * ns);
  sc_signal<double> told;
  toy_chip behind(periodic, told), at_each_edge(ordinary, told);

  const std::vector<double> changes_ns{420, 650, 651, 30050, 90001};
  simulate([&] {
    for (const double time_ns : changes_ns) {
      pause_until(time_ns * ns);
      told.write(time_ns);
    }
    pause_until(100 * us);
    behind.engine.flush_lines(), at_each_edge.engine.flush_lines();
  });

  std::vector<timed_word> expected;
  for (std::uint64_t edge_ns = 50; edge_ns < 100'000; edge_ns += 100) {
    std::uint32_t number = 0;
    for (const double time_ns : changes_ns) {
      if (time_ns < static_cast<double>(edge_ns)) number = static_cast<std::uint32_t>(time_ns);
    }
    expected.emplace_back(edge_ns * 1000, number);
  }
  CHECK(behind.reader.words == expected);
  CHECK(at_each_edge.reader.words == expected);
  CHECK(behind.block.longest_run == batch_size);
  CHECK(at_each_edge.block.longest_run == 1);
}

TEST_CASE(
    "engine: a fatal check behind the clock ends the run, but not violations(), nor its batch") {
  tlc5733a::parameters given;
  given.checks.fatal = {"clk_rate"};
  tlc5733a::chip device("chip", given);
  periodic_signal clock("clock", {25e6, 0.5});  // rises at 20 ns, 60 ns and so on
  line_reader reader;
  device.clk(clock), device.lines.bind(reader.socket);

  bool was_asked = false;
  background([&] {
    pause(1 * us);
    CHECK_NOTHROW(device.violations());
    was_asked = true;
  });
  CHECK_THROWS_WITH(sc_core::sc_start(2, sc_core::SC_US),
                    Catch::Contains("CLK frequency is 25 MHz"));
  CHECK(was_asked);
  CHECK(now_s() == near(1 * us, 1 * ps));
  CHECK(device.measure().clocks == 25);
  const violation& too_fast = device.violations().back();
  CHECK(too_fast.id == "/afesim/tlc5733a/clk_rate");
  CHECK(too_fast.time_s == near(60 * ns, 1 * ps));
}

TEST_CASE("engine: a pulsed chip asks a waveform at most 3 ms back, and within its foresight") {
  std::array<spy_waveform, 5> waves;
  waves[1].foresight = waves[2].foresight = 900 * ns;
  std::deque<waveform_signal> pins;
  for (const spy_waveform& wave : waves) pins.emplace_back(unique("wave"), wave);
  std::array<line_reader, 4> readers;
  periodic_signal clock("clock", {10e6}), shp("shp", {10e6, 0.1, 0.3}),
      shd("shd", {10e6, 0.5, 0.3});
  periodic_signal clamp("clamp", {400, 0.01, 0.0004});

  tda8752::chip blind("blind"), behind("behind"), ahead("ahead");
  sc_signal<sc_dt::sc_lv<8>> codes;
  blind.rin(pins[0]), blind.clp(clamp), blind.lines.bind(readers[0].socket);
  behind.rin(pins[1]), behind.clp(clamp), behind.lines.bind(readers[1].socket);
  ahead.rin(pins[2]), ahead.clp(clamp), ahead.r(codes);
  tlc5733a::chip video("video");
  video.ain(pins[3]), video.clk(clock), video.lines.bind(readers[2].socket);
  tda8784::chip camera("camera");
  camera.inp(pins[4]), camera.ind(pins[4]), camera.lines.bind(readers[3].socket);
  camera.clk(clock), camera.shp(shp), camera.shd(shd);
  simulate([] { pause(6 * ms); });

  for (const spy_waveform& wave : waves) {
    CHECK(wave.furthest_back_s > 0);
    CHECK(wave.furthest_back_s < 3 * ms);
    CHECK(wave.furthest_ahead_s <= wave.foresight + 1 * ps);
  }
  CHECK(waves[2].furthest_ahead_s > 0);
}

TEST_CASE("engine: a programming pause that ends past the end of time does not wrap round") {
  // 2⁶⁴ ps are 1.8e7 s, and the TDA8752 waits for up to four pauses.
  std::deque<tda8752::chip> videos;
  std::deque<tda8784::chip> cameras;
  std::deque<initiator> cpus;
  sc_signal<bool> clock;
  run_clock(clock, 1 * us, 500 * ns, 1 * us);
  for (const double pause_s : {0x1p62 * ps, 1e7, 1e30}) {
    tda8752::parameters for_video;
    tda8784::parameters for_camera;
    for_video.programming_pause_s = for_camera.programming_pause_s = pause_s;
    cpus.emplace_back().socket.bind(videos.emplace_back(unique("video"), for_video).socket);
    cameras.emplace_back(unique("camera"), for_camera).clk(clock);
  }
  simulate([&] {
    pause(1 * ms);
    for (initiator& cpu : cpus) cpu.write(tda8752::reg::control, {0x14});  // with the test bit Up
    pause(1 * ms);
    for (const auto& each : videos) CHECK(each.violations().empty());
    for (const auto& each : cameras) CHECK(each.violations().empty());
  });
  for (const auto& each : videos) CHECK(rules_in(each.violations()) == names{"test_bits"});
}
