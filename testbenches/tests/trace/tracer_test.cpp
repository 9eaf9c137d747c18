#include "afesim/tracer.hpp"

#include <cmath>

#include "afesim/error.hpp"
#include "afesim/tlc5733a.hpp"

#include "stimuli/util/text.hpp"
#include "testbenches/tests/support/kernel.hpp"
#include "testbenches/tests/support/program.hpp"

using namespace afesim;
using namespace afesim::test;

TEST_CASE("tracer: writes scopes, four states, reals and windows") {
  const sandbox box;
  sc_signal<bool> clock;
  sc_signal<sc_dt::sc_lv<8>> bus;
  sc_signal<double> volts;
  sc_signal<std::uint32_t> count;
  tracer trace("trace", box / "a.vcd");
  trace.add(bus, "top.inner.bus");
  trace.add(clock, "top.my $clock");
  trace.add(volts, "top.volts");
  trace.add(count, "count", 3);
  trace.set_window({"count"}, 2 * ns, 3 * ns);
  simulate([&] {
    for (std::uint32_t step = 1; step <= 4; ++step) {
      pause(1 * ns);
      count.write(step);
      if (step == 4) volts.write(-0.25);
      if (step != 1) continue;
      bus.write("01XZ1100");
      pulse(clock, 0);  // gone again within the same instant
    }
    pause(1 * ns);
  });
  trace.close();
  CHECK(box.get("a.vcd") == R"($version afesim $end
$timescale 1ps $end
$var wire 3 e count [2:0] $end
$scope module top $end
$var wire 1 c my__clock $end
$var real 64 d volts $end
$scope module inner $end
$var wire 8 a bus [7:0] $end
$upscope $end
$upscope $end
$enddefinitions $end
#0
bxxxxxxxx a
0c
bxxx e
r0 d
#1000
b01xz1100 a
#2000
b010 e
#3000
b011 e
#3001
bxxx e
#4000
r-0.25 d
#5000
)");
}

TEST_CASE("tracer: a full disk is an error, never a short file") {
  sc_signal<bool> clock;
  tracer trace("trace", "/dev/full");
  trace.add(clock, "clock");
  simulate([&] { pulse(clock, 1 * ns); });
  CHECK_THROWS_WITH(trace.close(), Contains("No space left"));
}

TEST_CASE("tracer: once the simulation has started, a change of signals is refused") {
  const sandbox box;
  sc_signal<bool> early, late;
  tlc5733a::chip chip("chip");
  tracer trace("trace", box / "a.vcd");
  trace.add(early, "early");
  sc_core::sc_start(1, sc_core::SC_NS);

  const auto refusal = [](const std::string& call) {
    return Catch::Matches("tracer::" + call + R"(\(\) .* before sc_start\(\).*)");
  };
  CHECK_THROWS_WITH(trace.add(late, "late"), refusal("add"));
  CHECK_THROWS_WITH(trace.add_chip(chip), refusal("add_chip"));
  CHECK_THROWS_WITH(trace.add_ports(chip, "ports"), refusal("add_ports"));
  CHECK_THROWS_WITH(trace.keep_only({"early"}), refusal("keep_only"));

  early.write(true);
  sc_core::sc_start(1, sc_core::SC_NS);
  trace.close();
  CHECK_THAT(box.get("a.vcd"), Catch::EndsWith("#1000\n1a\n#2000\n"));
}

TEST_CASE("traces: vcd2fst reads the demo's, which is small and has the pins and the loops") {
  if (!have_judge("vcd2fst")) return;
  const sandbox box;
  box.report_of({"run"});
  CHECK(std::filesystem::file_size(box / "afesim-out/waves.vcd") < 50'000'000);
  REQUIRE(box.run({"vcd2fst", "afesim-out/waves.vcd", "waves.fst"}).status == 0);
  box.put("back.vcd", box.run({"fst2vcd", "waves.fst"}).out);

  std::map<std::string, int> changes;
  const json listing = json::parse(box.afesim({"inspect", "back.vcd", "--json"}).out);
  for (const json& signal : listing["signals"]) changes[signal["path"]] = signal["changes"];
  CHECK(changes["chip.CKADCO"] > 4 * 1312);
  for (const char* path : {"chip.RIN", "chip.R", "chip.CKREFO", "chip.SDA", "chip.RAGC",
                           "chip.pll.control_v", "chip.pll.phase_error_s", "chip.red.vga.gain"}) {
    INFO(path);
    CHECK(changes[path] > 20);
  }
  CHECK(changes["chip.blue.clamp.level_lsb"] > 2);
}

TEST_CASE("traces: sigrok-cli decodes the programmed bytes, at both bus speeds") {
  if (!have_judge("sigrok-cli")) return;
  const sandbox box;
  for (const std::string speed : {"100kHz", "400kHz"}) {
    box.report_of({"run"}, {"source.modeline=25.175 640 656 752 800 8 9 11 30 -hsync -vsync",
                            "program.phase=5", "program.speed=" + speed, "trace.signals=SCL,SDA"});
    const finished decoded =
        box.run({"sigrok-cli", "-I", "vcd:downsample=100000", "-i", "afesim-out/waves.vcd", "-P",
                 "i2c:scl=SCL:sda=SDA", "-A", "i2c=address-write:data-write:nack"});
    words bytes_seen;
    for (const std::string& line : split(decoded.out, "\n")) {
      if (line.find("Write") == std::string::npos) bytes_seen.push_back(split(line, " ").back());
    }
    // Table 13's VGA row on falling edges, and the gain for 0.7 V.
    CHECK(joined(bytes_seen, " ") ==
          "4C 00 7F 01 35 02 1A 03 7F 04 35 05 1A 06 7F 07 35 08 1A 0D 00 09 E5 0A A9 0C 05 0B 90");
  }
}
