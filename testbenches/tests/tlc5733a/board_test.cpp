// The TV source, and the program with this chip. Expected values: ITU-R BT.601's colour bars, and
// Texas Instruments, TLC5733A.

#include <array>
#include <tuple>

#include <fmt/core.h>

#include "afesim/error.hpp"
#include "afesim/tv_source.hpp"

#include "testbenches/tests/support/program.hpp"
#include "testbenches/tests/tlc5733a/rig.hpp"

using namespace afesim;
using namespace afesim::test;

namespace {

/// Runs a scenario that names the part and nothing else.
json run_part(const sandbox& box, words assignments, int status = 0) {
  box.put("part.toml", "[chip]\npart = \"tlc5733a\"\n");
  assignments.emplace_back("trace.enabled=false");
  return box.report_of({"run", "part.toml"}, assignments, status);
}

/// Throws if the report has no such number: in JSON's ordering, null is below any limit.
unsigned largest_difference(const picture& one, const picture& other) {
  REQUIRE(one.width == other.width);
  REQUIRE(one.height == other.height);
  int largest = 0;
  for (std::size_t i = 0; i < one.codes.size(); ++i) {
    largest = std::max(largest, std::abs(one.codes[i] - other.codes[i]));
  }
  return static_cast<unsigned>(largest);
}

}  // namespace

TEST_CASE("tlc5733a source: BT.601 levels, interlace, offset and hum") {
  struct bar {
    std::array<std::uint16_t, 3> rgb;
    std::array<double, 3> yuv;
  };
  const std::vector<bar> bars{{{255, 255, 255}, {235, 128, 128}}, {{255, 255, 0}, {210, 16, 146}},
                              {{0, 255, 255}, {170, 166, 16}},    {{0, 255, 0}, {145, 54, 34}},
                              {{255, 0, 255}, {106, 202, 222}},   {{255, 0, 0}, {81, 90, 240}},
                              {{0, 0, 255}, {41, 240, 110}},      {{0, 0, 0}, {16, 128, 128}}};
  picture image(752, 480);
  for (unsigned row = 0; row < 8; ++row) std::copy_n(bars[row].rgb.begin(), 3, image.pixel(0, row));
  tv_source::parameters given;
  given.zero_v = 0.7;
  given.hum_v = 0.05;
  given.hum_hz = 60;
  const tv_source source("source", image, given);
  for (unsigned row = 0; row < 8; ++row) {
    // Broadcast lines 23 and 286 carry the first two rows, and line 4 starts the frame.
    const unsigned line = (row % 2 == 0 ? 23 : 286) + row / 2 - 4;
    const double time_s = source.frame_start_s(0) + (line * 910 + 136.9) / 14.3181818e6;
    const std::array planes{&source.y, &source.u, &source.v};
    for (std::size_t plane = 0; plane < 3; ++plane) {
      const waveform& wave = planes.at(plane)->wave();
      const double volts =
          volts_of(bars[row].yuv.at(plane)) + 0.2 + 0.05 * std::sin(2 * M_PI * 60 * time_s);
      CHECK(wave.piece_at(time_s).volts_at(time_s) == near(volts, 1e-5));
      CHECK(wave.behind_pole(time_s, 1 * ns) == near(volts, 1e-5));
    }
  }
  CHECK_THROWS_AS(tv_source("small", picture(720, 480), given), input_error);
}

TEST_CASE("tlc5733a source: each fault lands on its line") {
  using fault = tv_source::sync_fault;
  tv_source::parameters given;
  given.sync_faults = {{fault::early, 20, 2 * us, 1, {}},  {fault::late, 21, 1 * us, 1, {}},
                       {fault::missing, 22, 0, 2, {}},     {fault::too_short, 24, 3 * us, 1, 0},
                       {fault::spike, 25, 40 * us, 1, {}}, {fault::missing, 26, 0, 1, 1}};
  tv_source source("source", picture(752, 480), given);
  const recorder<bool> sync(source.sync_n);
  const auto at = [&](int line, double into_us) {
    return source.frame_start_s(0) + line * 1001 / 15.75e6 + into_us * us;
  };
  const std::vector<std::pair<double, double>> expected{{at(20, -2), 4.7}, {at(21, 1), 4.7},
                                                        {at(24, 0), 3},    {at(25, 0), 4.7},
                                                        {at(25, 40), 0.2}, {at(26, 0), 4.7}};
  simulate([&] { pause_until(at(26, 30)); });
  const std::vector<double> starts_s = sync.times_of(false, at(19, 30));
  REQUIRE(starts_s.size() == expected.size());
  for (std::size_t i = 0; i < expected.size(); ++i) {
    CHECK(starts_s[i] == near(expected[i].first, 2 * ps));
    CHECK(sync.next(true, starts_s[i]) - starts_s[i] == near(expected[i].second * us, 2 * ps));
  }
}

// The picture is random pixels, so a sample that is late, or in the wrong plane, is far off.
TEST_CASE("tlc5733a run: noise comes through within 1 LSB from 300 mV off, in every format") {
  const sandbox box;
  for (const std::string format : {"4:1:1", "4:2:2", "4:4:4"}) {
    for (const auto& [mode, offset] : {std::pair{"ntsc", "300mV"}, std::pair{"pal", "-300mV"}}) {
      const json report = run_part(
          box, {"source.pattern=noise", "program.format=" + format,
                fmt::format("source.mode={}", mode), fmt::format("source.offset={}", offset)});
      CHECK(report["output_format"] == format);
      CHECK(max_error_lsb(report) <= 1);
      CHECK(report["missing_pixels"] == 0);
      CHECK(report["violations"] == json::array());
    }
  }
}

// The control for the test above. The data sheet allows 0.75 LSB of linearity error, and 20 mV of
// full-scale error. It gives no figure for noise.
TEST_CASE("tlc5733a run: noise comes through worse than 1 LSB on a faulty part or board") {
  const sandbox box;
  const auto error_with = [&](const std::string& fault) {
    return max_error_lsb(run_part(box, {"source.pattern=noise", "source.offset=300mV", fault}));
  };
  CHECK(error_with("chip.noise=0.5") > 1);
  CHECK(error_with("chip.inl=3") > 1);
  CHECK(error_with("chip.full_scale=50mV") > 1);
  CHECK(error_with("board.clamp=off") == 38);  // 300 mV, where 256 codes span 2 V
}

TEST_CASE("tlc5733a run: capture.png is the picture, in RGB") {
  const sandbox box;
  const picture noise = make_pattern("noise", 752, 480, 7);
  write_png(noise, box / "noise.png");
  // Half a step of Y and of U is 0.58 + 1.01 of blue, which rounds to 2.
  const json report = run_part(
      box, {"source.image=noise.png", "chip.start=settled", "source.offset=1V", "program.via=tlm"});
  CHECK(report["mode"] == "ntsc");
  CHECK(report["clamp_pulses"] == 525);
  CHECK(largest_difference(read_picture(box / "afesim-out/capture.png"), noise) <= 2);
  run_part(box, {"source.image=noise.png", "source.signal=rgb", "chip.timing=cycle"});
  CHECK(largest_difference(read_picture(box / "afesim-out/capture.png"), noise) == 0);
}

TEST_CASE("tlc5733a run: U and V are sampled in the same columns of every line") {
  const sandbox box;
  for (const auto& [mode, width, height] : {std::tuple{"ntsc", 752U, 480U}, {"pal", 920U, 576U}}) {
    // Red and blue stripes as wide as a 4:1:1 group lose nothing, if the groups line up with them.
    picture stripes(width, height);
    for (unsigned row = 0; row < height; ++row) {
      for (unsigned x = 0; x < width; ++x) stripes.pixel(x, row)[x % 8 < 4 ? 0 : 2] = 200;
    }
    write_png(stripes, box / "stripes.png");
    for (const std::string format : {"4:1:1", "4:2:2"}) {
      run_part(box, {"source.image=stripes.png", "board.clamp=off", "program.format=" + format,
                     fmt::format("source.mode={}", mode)});
      CHECK(largest_difference(read_picture(box / "afesim-out/capture.png"), stripes) <= 2);
    }
  }
}

TEST_CASE("tlc5733a run: the capture logic finds its place from either field's sync, or says so") {
  const sandbox box;
  const auto run_with = [&](const std::string& mode, const std::string& faults, int status = 0) {
    return run_part(box,
                    {"source.mode=" + mode, "source.pattern=noise", "board.clamp=external",
                     "run.startup_limit=1ms", "source.faults=[" + faults + "]"},
                    status);
  };
  // The first field's vertical sync is spoilt, and so is the line sync after the second's.
  CHECK(max_error_lsb(run_with("ntsc", R"({kind="late", line=0}, {kind="early", line=269})")) <= 1);
  CHECK(max_error_lsb(run_with("pal", R"({kind="missing", line=1}, {kind="late", line=318})")) <=
        1);
  const json blind = run_with("ntsc", R"({kind="missing", line=1}, {kind="missing", line=264})", 1);
  CHECK(blind["missing_pixels"] == 752 * 480);
  CHECK_THAT(blind["failures"][0], Contains("no intact vertical sync"));
}

TEST_CASE("tlc5733a run: the trace has the pins and the probes") {
  const sandbox box;
  box.report_of({"run", "tlc-clamp-late"});
  for (const char* name : {" AD ", " CLPV_A ", " OE_C_N ", " clamp_pulse ", " noise_gate2 "}) {
    CHECK_THAT(box.get("afesim-out/waves.vcd"), Contains(name));
  }
}

TEST_CASE("tlc5733a run: what the board does to the picture") {
  const sandbox box;
  const json external = run_part(box, {"board.clamp=external", "source.offset=-300mV"});
  CHECK(max_error_lsb(external) <= 1);
  CHECK(external["violations"].empty());
  // 100 mV is 12.8 LSB.
  CHECK(run_part(box, {"board.clamp=off", "source.offset=100mV"})["max_error_lsb"] == 13);
  const json fast = run_part(box, {"source.mode=pal", "board.clock=17.745MHz",
                                   "source.pattern=ramp", "chip.start=settled"});
  CHECK(fast["locked"] == true);
  CHECK(fast["violations"].empty());
  const json hunting = run_part(
      box, {"chip.clamp_capacitor=1nF", "source.offset=100mV", "run.startup_limit=1ms"}, 1);
  CHECK_THAT(hunting["failures"][0], Contains("did not settle"));
}

TEST_CASE("tlc5733a run: bad keys get a place, a cause and a remedy") {
  const sandbox box;
  const auto refusal = [&](const std::string& assignment) {
    return box.refusal_of({"run", "tlc-ntsc", "--set", assignment});
  };
  CHECK_THAT(refusal("source.mode=1024x768@75"), Contains("source.mode") && Contains("ntsc, pal"));
  CHECK_THAT(refusal("program.via=i2c"), Contains("no serial bus; choose pins or tlm"));
  CHECK_THAT(refusal("board.clamp_width=2us"), Contains("set board.clamp to external"));
  CHECK_THAT(refusal(R"(source.faults=[{kind="short", line=30, time="5us"}])"),
             Contains("source.faults.time") && Contains("give 0 s to 4.7 us"));
}

TEST_CASE("tlc5733a replay: a VCD drives the pins by name") {
  std::string vcd =
      "$timescale 1ns $end $scope module top $end $var wire 1 c clk $end $var real 64 a ain $end\n"
      "$upscope $end $enddefinitions $end\n#0\n0c\nr1.75 a\n";
  for (int clock = 1; clock <= 20; ++clock) {
    vcd += fmt::format("#{}\n1c\n#{}\n0c\n", 70 * clock, 70 * clock + (clock == 15 ? 24 : 35));
  }
  const sandbox box;
  box.put("in.vcd", vcd);
  const json report = box.report_of({"replay", "in.vcd", "--chip", "tlc5733a", "--tie", "MODE1=1"});
  CHECK(report["clocks"] == 20);
  CHECK(report["output_format"] == "4:2:2");
  CHECK(rules_in_report(report) == words{"clk_high"});
  CHECK_THAT(box.get("afesim-out/waves.vcd"), Contains("b10100000 "));  // 1.75 V is code 160
}
