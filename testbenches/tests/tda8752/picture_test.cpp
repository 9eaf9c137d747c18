// Whole runs of the program: a picture in, and a picture out.

#include "afesim/picture.hpp"

#include <algorithm>
#include <cstdlib>
#include <random>

#include <fmt/core.h>

#include "testbenches/tests/support/program.hpp"

using namespace afesim;
using namespace afesim::test;

namespace {

/// Plays random pixels from a file, and compares the files, so that the program's own verdict is
/// not what is trusted.
int largest_error_lsb(const sandbox& box, unsigned width, unsigned height, words settings,
                      const words& expected_rules = {}) {
  picture played(width, height);
  std::mt19937 random(width);
  for (auto& code : played.codes) code = static_cast<std::uint16_t>(random() & 255);
  write_png(played, box / "noise.png");
  settings.insert(settings.begin(), {"source.image=noise.png", "expect.max_error_lsb=255"});
  CHECK(rules_in_report(box.report_of({"run"}, settings)) == expected_rules);

  const picture captured = read_picture(box / "afesim-out/capture.png");
  REQUIRE(captured.width == width);
  REQUIRE(captured.height == height);
  int largest = 0;
  for (std::size_t i = 0; i < played.codes.size(); ++i) {
    largest = std::max(largest, std::abs(played.codes[i] - captured.codes[i]));
  }
  return largest;
}

// 32 lines at 40 and at 162 MHz, for the tests that need no full frame.
const std::string small_mode = "source.modeline=40 800 840 968 1056 32 33 37 60 +hsync +vsync";
const std::string fast_mode = "source.modeline=162 1600 1664 1856 2160 32 33 36 60 +hsync +vsync";

int small_error_lsb(words settings, const words& expected_rules = {}) {
  settings.insert(settings.begin(), small_mode);
  return largest_error_lsb(sandbox(), 800, 32, settings, expected_rules);
}

void require_noise_returns(unsigned width, unsigned height, unsigned rate) {
  for (const char* via : {"i2c", "tlm"}) {
    INFO(via);
    CHECK(largest_error_lsb(sandbox(), width, height,
                            {fmt::format("source.mode={}x{}@{}", width, height, rate),
                             fmt::format("program.via={}", via), "chip.start=cold"}) <= 1);
  }
}

}  // namespace

TEST_CASE("tda8752 picture: noise returns within 1 LSB at 640x480@60") {
  require_noise_returns(640, 480, 60);
}

TEST_CASE("tda8752 picture: noise returns within 1 LSB at 1024x768@75") {
  require_noise_returns(1024, 768, 75);
}

TEST_CASE("tda8752 picture: noise returns within 1 LSB at 1280x1024@60") {
  require_noise_returns(1280, 1024, 60);
}

TEST_CASE("tda8752 picture: an interlaced mode") {
  CHECK(largest_error_lsb(sandbox(), 1024, 768, {"source.mode=1024x768@43i"}) <= 1);
}

TEST_CASE("tda8752 picture: every part, bus, timing, start and source option returns it") {
  const words settings =
      GENERATE(words{"chip.part=tda8752/6", "program.via=3wire"},
               words{"program.via=3wire", "chip.sen_active=low", "chip.frame_clocks=16"},
               words{"program.speed=400kHz", "program.i2c_mode=1", "board.address=0x4F"},
               words{"chip.timing=cycle", "chip.start=settled"},
               words{"source.hsync_polarity=negative", "source.vsync_polarity=negative"},
               words{"source.amplitude=0.4V", "source.offset=-1.5V", "source.edge=0ns"},
               words{"source.amplitude=1.2V", "source.coupling=dc", "source.edge=15ns"},
               words{"board.vref=2.2V", "run.frames=3"}, words{"source.jitter=500ps"},
               words{"source.sync=composite"},
               words{"source.modeline=40 800 800 968 1057 32 33 37 60", "program.i2c_mode=1"},
               words{"source.faults=[{kind='missing', line=2}, {kind='doubled', line=1}]"});
  INFO(Catch::StringMaker<words>::convert(settings));
  CHECK(small_error_lsb(settings) <= 1);
}

TEST_CASE("tda8752 picture: both ways past 110 MHz, in each part's wiring, on each bus") {
  const std::string layout = GENERATE("two_chips", "odd_even");
  const words settings = GENERATE(words{"chip.part=tda8752b", "program.via=3wire"},
                                  words{"chip.part=tda8752", "program.via=tlm"});
  CHECK(largest_error_lsb(sandbox(), 1600, 32,
                          {fast_mode, "board.arrangement=" + layout, settings[0], settings[1]}) <=
        1);
}

TEST_CASE("tda8752 picture: a phase on the pixels' edges blurs them") {
  // 10 ns and 20/32 of 25 ns is 0.6 ns into a pixel, on its 2 ns edge.
  CHECK(small_error_lsb({"program.phase=20"}) > 100);
  CHECK(small_error_lsb({"program.phase=19"}) <= 1);
}

TEST_CASE("tda8752 picture: sync faults outside COAST throw the PLL, and jitter shakes it") {
  for (const char* kind : {"missing", "doubled", "glitch"}) {
    const sandbox box;
    const json report = box.report_of(
        {"run"},
        {small_mode, fmt::format("source.faults=[{{kind='{}', line=40, frame=5}}]", kind),
         "run.frames=6"},
        1);
    CHECK(rules_in_report(report).at(0) == "pll_lock_lost");
    CHECK(report["locked"] == false);
    CHECK(report["max_error_lsb"] > 100);
  }
  CHECK(small_error_lsb({"source.jitter=1ns", "program.phase=18"}) > 10);
}

TEST_CASE("tda8752 picture: the driver follows a change of mode and sync polarity") {
  const json report = sandbox().report_of({"run"}, {small_mode, "source.next_mode=640x480@75"});
  CHECK(report["mode"] == "640x480@75");
  CHECK(report["divider"] == 840);
  CHECK(max_error_lsb(report) <= 1);
}

TEST_CASE("tda8752 picture: raw writes alone bring the chip up, and land at their times") {
  const sandbox box;
  // Table 13's VGA row, locked to the falling edge; 0.7 V needs coarse 53 and fine 26.
  box.put("raw.toml", R"(
    source.mode = "640x480@60"
    source.pattern = "ramp"
    program.writes = [
      { register = "CONTROL", value = 0xE5 }, { register = "VCO", value = 0xA9 },
      { register = "PHASEA", value = 8 }, { register = "DIVIDER", value = 0x90 },
      { at = "1ms", register = 1, value = 53 }, { at = "1ms", register = "finer", value = 26 },
      { at = "25ms", register = "OFFSETR", value = 147 },
    ])");
  const json report = box.report_of({"run", "raw.toml"}, {"program.via=tlm"});
  CHECK(report["register_writes"] == 7);
  const picture captured = read_picture(box / "afesim-out/capture.png");
  // 25 ms is in line 786.7: row 226 of the second frame, after its clamp pulse.
  CHECK(captured.pixel(0, 226)[0] == 0);
  CHECK(captured.pixel(0, 227)[0] == 10);
  CHECK(captured.pixel(639, 0)[0] == 255);
  CHECK(captured.pixel(639, 0)[1] == 148);  // 256 × 0.7 × 0.825
}

TEST_CASE("tda8752 picture: an overdriven loop fails the run, and the run says why") {
  const sandbox box;
  const finished run = box.afesim({"run", "--set", "source.mode=640x480@60", "--set",
                                   "program.current=700uA", "--set", "program.resistance=32kohm"});
  CHECK(run.status == 1);
  CHECK_THAT(run.out, Contains("the PLL did not lock") && Contains("overdriven"));
  CHECK(json::parse(box.get("afesim-out/report.json"))["passed"] == false);
}

TEST_CASE("tda8752 picture: a sweep finds the settled part of the pixel") {
  const json report = sandbox().report_of(
      {"run"}, {"source.modeline=108 1280 1328 1440 1688 64 65 68 90", "program.phase=sweep"});
  // The clock is 10 ns late, so phase p samples 0.74 + 0.29 p ns into a pixel of 9.26 ns.
  const std::vector<double> contrast = report["phase_contrast_lsb"];
  REQUIRE(contrast.size() == 32);
  CHECK(contrast[23] == Approx(255).margin(0.5));
  CHECK(std::abs(contrast[3]) < 50);
  CHECK(report["best_phase"] >= 21);
  CHECK(report.at("best_phase").get<unsigned>() <= 24);
}

TEST_CASE("tda8752 picture: a little jitter neither slips CKREFO nor leaves a band's very end") {
  // At 25.175 MHz and phase 8, CKREFO is due 70 ps after the CKREF edge.
  for (const char* clock : {"25.175", "25"}) {
    CHECK(largest_error_lsb(sandbox(), 640, 32,
                            {fmt::format("source.modeline={} 640 656 752 800 32 33 35 60", clock),
                             "program.phase=8", "source.jitter=100ps"}) <= 1);
  }
  for (int seed = 1; seed <= 6; ++seed) {
    CHECK(small_error_lsb({"source.jitter=100ps", fmt::format("chip.seed={}", seed)}) <= 1);
  }
}
