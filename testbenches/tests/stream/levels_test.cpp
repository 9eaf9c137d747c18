// Random scenarios, each run at both levels and with different instruction sets.

#include <map>

#include <fmt/core.h>

#include "testbenches/tests/support/dice.hpp"
#include "testbenches/tests/support/program.hpp"

using namespace afesim::test;

namespace {

struct random_scenario : dice {
  std::string text;

  random_scenario(std::uint64_t seed, const std::string& part) : dice(seed) {
    set("chip.part", part);
    set("chip.seed", from(1, 1000));
    pick("chip.corner", {"ideal", "typical", "worst"});
    pick("chip.timing", {"datasheet", "cycle"});
    pick("chip.start", {"cold", "settled"});
    pick("source.pattern", {"noise", "testcard"});
    text += "trace.enabled = false\n";
  }
  template <class T>
  void set(const char* key, const T& value) {
    text += fmt::format("{} = \"{}\"\n", key, value);
  }
  void pick(const char* key, std::initializer_list<const char*> choices) {
    set(key, among(choices));
  }
  void sometimes(const char* key, std::initializer_list<const char*> choices) {
    if (one_in(3)) pick(key, choices);
  }
  template <class Item>
  void list(const char* key, unsigned most, Item item) {
    const unsigned count = from(0, most);
    if (count == 0) return;
    text += fmt::format("{} = [", key);
    for (unsigned i = 0; i < count; ++i) text += "{" + item() + "},";
    text += "]\n";
  }
};

void require_equal_levels(random_scenario& scenario) {
  const sandbox box;
  box.put("case.toml", scenario.text);
  INFO(scenario.text);
  std::map<std::string, json> reports;
  for (const std::string level : {"pin", "stream"}) {
    const std::string set = scenario.among({"baseline", "avx2", "avx512"});
    const finished run = box.run({"env", "AFESIM_SIMD=" + set, AFESIM_PROGRAM, "run", "case.toml",
                                  "--set", "run.level=" + level, "--out", level});
    INFO(run.err);
    REQUIRE(run.status < 2);
    reports[level] = json::parse(box.get(level + "/report.json"));
  }
  CHECK(reports["stream"]["level"] == "stream");
  const bool same_picture = box.get("pin/capture.png") == box.get("stream/capture.png");
  CHECK(same_picture);
  for (const char* field : {"passed", "registers", "max_error_lsb", "missing_pixels", "locked"}) {
    CHECK(reports["pin"][field] == reports["stream"][field]);
  }
  CHECK_THAT(rules_in_report(reports["stream"]),
             Catch::UnorderedEquals(rules_in_report(reports["pin"])));
}

}  // namespace

TEST_CASE("stream: the TDA8752's picture is the pin level's, bit for bit") {
  for (unsigned seed = 0; seed < cases(16); ++seed) {
    random_scenario made(seed, seed % 3 == 0 ? "tda8752" : "tda8752b");
    const unsigned width = 16 * made.from(20, 60);
    const unsigned total = width + 320;
    const char* arrangement = made.among({"single", "single", "single", "odd_even", "two_chips"});
    made.set("board.arrangement", arrangement);
    made.set("source.modeline", fmt::format("{}.{} {} {} {} {} 24 26 29 40 {} +vsync",
                                            made.from(32, 98), made.from(0, 9), width, width + 32,
                                            width + 96, total, made.among({"+hsync", "-hsync"})));
    made.set("run.frames", made.from(1, 3));
    made.set("run.startup_limit", "4ms");
    made.set("chip.gain_capacitor", "1nF");
    made.set("program.via", made.among({"tlm", "3wire"}));
    made.sometimes("source.sync", {"composite"});
    made.sometimes("source.jitter", {"100ps", "3ns"});
    made.sometimes("source.edge", {"0ns", "5ns", "9ns"});
    made.sometimes("source.offset", {"0.3V", "-2.7V"});
    made.sometimes("board.coast", {"false"});
    made.sometimes("board.clamp_width", {"300ns", "6us"});
    made.sometimes("program.phase", {"0", "9", "20", "31", "sweep"});
    made.list("source.faults", 2, [&] {
      return fmt::format("kind = '{}', line = {}", made.among({"missing", "doubled", "glitch"}),
                         made.from(0, 39));
    });
    made.set("program.derive", "true");
    made.list("program.writes", 5, [&] {
      return fmt::format("at = '{}ns', register = {}, value = {}", made.from(3'000'000, 9'000'000),
                         made.from(0, 13), made.from(0, 255));
    });
    require_equal_levels(made);
  }
}

TEST_CASE("stream: the TLC5733A's picture is the pin level's, bit for bit") {
  for (unsigned seed = 0; seed < cases(4); ++seed) {
    random_scenario made(seed, "tlc5733a");
    made.pick("source.mode", {"ntsc", "pal"});
    made.pick("program.format", {"4:4:4", "4:2:2", "4:1:1"});
    made.pick("program.via", {"pins", "tlm"});
    made.set("run.startup_limit", "10ms");
    made.sometimes("board.clamp", {"external", "off"});
    made.sometimes("board.clock", {"13.5MHz", "20MHz", "21MHz"});
    made.sometimes("source.offset", {"0.3V", "-0.3V"});
    made.sometimes("source.hum", {"30mV"});
    made.list("source.faults", 4, [&] {
      return fmt::format("kind = '{}', line = {}",
                         made.among({"early", "late", "short", "spike", "missing"}),
                         made.from(20, 250));
    });
    require_equal_levels(made);
  }
}

TEST_CASE("stream: the TDA8784's picture is the pin level's, bit for bit") {
  for (unsigned seed = 0; seed < cases(24); ++seed) {
    random_scenario made(seed, "tda8784");
    made.set("source.width", made.from(20, 200));
    made.set("source.height", made.from(4, 40));
    made.set("run.frames", made.from(1, 3));
    made.set("run.startup_limit", "1ms");
    made.pick("program.via", {"tlm", "3wire"});
    made.pick("board.clk_edge", {"rising", "falling"});
    made.sometimes("program.gain", {"100", "319"});
    made.sometimes("program.cds_cutoff", {"3", "15"});
    made.sometimes("source.pixel_rate", {"10MHz", "1MHz", "20MHz"});
    made.sometimes("source.drift", {"50mV"});
    made.sometimes("source.dark_offset", {"150mV", "-250mV"});
    made.sometimes("source.white_electrons", {"5000"});
    made.sometimes("board.sample_pulses", {"low"});
    made.sometimes("board.clamp_pulses", {"low"});
    made.sometimes("board.shp_start", {"0ns", "25ns"});
    made.sometimes("board.shd_start", {"20ns", "45ns"});
    made.sometimes("board.clk_sample", {"0ns", "45ns"});
    made.set("program.derive", "true");
    made.list("program.writes", 4, [&] {
      return fmt::format("at = '{}us', register = {}, value = {}", made.from(200, 1500),
                         made.from(0, 4), made.from(0, 255));
    });
    require_equal_levels(made);
  }
}
