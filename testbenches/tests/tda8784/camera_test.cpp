// A CCD, its timing generator and the chip, through the program. Expected values come from Philips'
// TDA8784 data sheet and from the pictures that the tests draw.

#include <algorithm>
#include <cmath>
#include <random>

#include <fmt/core.h>

#include "afesim/picture.hpp"
#include "afesim/tda8784.hpp"

#include "stimuli/sources/ccd_readout.hpp"
#include "testbenches/tests/support/program.hpp"

using namespace afesim;
using namespace afesim::test;

namespace {

using codes = std::vector<int>;

/// Runs a scene of 10-bit levels, given as a 16-bit grey PNG.
struct camera {
  sandbox box;
  json report;

  camera(const codes& levels, unsigned width) {
    picture scene(width, static_cast<unsigned>(levels.size()) / width, 1, 65535);
    std::transform(levels.begin(), levels.end(), scene.codes.begin(),
                   [](int level) { return std::lround(level * 65535.0 / 1023); });
    write_png(scene, box / "scene.png");
    box.put("camera.toml",
            "chip.part = 'tda8784'\nsource.image = 'scene.png'\ntrace.enabled = false\n");
  }

  codes shoot(const words& assignments = {}) {
    report = box.report_of({"run", "camera.toml"}, assignments);
    const picture captured = read_picture(box / "afesim-out/capture.png");
    codes grey;
    for (std::size_t i = 0; i < captured.codes.size(); i += 3) grey.push_back(captured.codes[i]);
    return grey;
  }
  words rules() const { return rules_in_report(report); }
};

codes random_levels() {
  std::mt19937 random(8784);
  codes levels(1024);
  for (int& level : levels) level = static_cast<int>(random() % 1024);
  return levels;
}

double rms_between(const codes& a, const codes& b) {
  REQUIRE(a.size() == b.size());
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) sum += std::pow(a[i] - b[i], 2);
  return std::sqrt(sum / static_cast<double>(a.size()));
}

}  // namespace

TEST_CASE("tda8784 camera: a random scene comes back at 18 MHz, at every polarity") {
  const codes scene = random_levels();
  camera bench(scene, 64);
  for (unsigned bits = 0; bits < 8; ++bits) {
    INFO("D5 D4 D3 = " << bits);
    CHECK(bench.shoot({fmt::format("board.sample_pulses={}", (bits & 1) != 0 ? "high" : "low"),
                       fmt::format("board.clamp_pulses={}", (bits & 2) != 0 ? "high" : "low"),
                       fmt::format("board.clk_edge={}", (bits & 4) != 0 ? "rising" : "falling"),
                       "source.dark_offset=50mV"}) == scene);
    CHECK(bench.report["registers"]["CONTROL"] == bits << 3);
    CHECK(bench.rules().empty());
  }
}

TEST_CASE("tda8784 camera: the picture is the same on any sound board") {
  const codes scene = random_levels();
  camera bench(scene, 64);
  for (const words& board : std::vector<words>{
           {"program.via=tlm", "chip.timing=cycle", "run.frames=3"},
           {"chip.start=settled", "source.dark_offset=-150mV", "chip.vref=capacitor"},
           {"chip.vref=capacitor", "source.floating_level=12V", "chip.pipeline_clocks=0"},
           {"chip.vref=vrb", "chip.pipeline_clocks=8", "source.blank_pixels=8"},
           {"board.clk_sample=30ns"},
           {"board.clk_sample=5ns", "chip.vcco=2.5V", "program.speed=5MHz"},
           {"source.pixel_rate=5MHz", "board.clk_sample=190ns"}}) {
    INFO(board.front());
    CHECK(bench.shoot(board) == scene);
    CHECK(bench.rules().empty());
  }
}

TEST_CASE("tda8784 camera: reset noise and drift vanish, and a misplaced SHP lets the noise in") {
  const codes scene(2048, 400);
  camera bench(scene, 64);
  // 20 mV is 17.2 LSB at 4.5 dB, and 200 mV is 172.
  const words noisy{"source.reset_noise=20mV", "source.drift=200mV", "source.drift_rate=5kHz"};
  CHECK(rms_between(bench.shoot(noisy), scene) < 0.5);

  // During the reset pulse, SHP sees nothing of the charge that the reset leaves behind.
  const words early{"source.pixel_rate=5MHz",     "board.shp_start=2ns",
                    "board.shp_width=20ns",       "source.feedthrough=0V",
                    "chip.cpcds_capacitor=100nF", "source.reset_noise=20mV"};
  CHECK(rms_between(bench.shoot(early), scene) == Approx(17.2).epsilon(0.1));
}

TEST_CASE("tda8784 camera: black settles on the clamp DAC, whatever the dark offset and gain") {
  camera bench(codes(32, 0), 16);
  for (const char* offset : {"-200mV", "0V", "200mV"}) {
    for (const char* gain : {"0", "319"}) {
      for (const char* vref : {"dacout", "capacitor"}) {
        INFO(offset << ", gain " << gain << ", " << vref);
        // Code 200 is 200/1023 V above VRB, which is 100 LSB.
        CHECK(bench.shoot({fmt::format("source.dark_offset={}", offset),
                           fmt::format("program.gain={}", gain), fmt::format("chip.vref={}", vref),
                           "program.clamp=200"}) == codes(32, 100));
        CHECK(bench.rules().empty());
      }
    }
  }
  // The 20 mV that the loop cannot take out are 17 LSB.
  CHECK(bench.shoot({"source.dark_offset=220mV"}) == codes(32, 17));
  CHECK(bench.rules() == words{"dark_offset"});
  // Without CLPOB all of it stays. TLM sets the polarity before the idle level can clamp.
  CHECK(bench.shoot({"source.dark_offset=100mV", "board.clpob_width=0", "program.via=tlm"}) ==
        codes(32, 86));
}

TEST_CASE("tda8784 camera: slow cut-offs smear a step as their poles predict") {
  codes scene(16, 0);
  std::fill(scene.begin() + 4, scene.end(), 1000);
  camera bench(scene, 16);
  const auto predicted = [&](std::vector<double> taus_ns) {
    // The poles in small steps, from the start of SHD. Its switch and the ADC are equally late.
    std::vector<double> stages(taus_ns.size());
    codes levels(4, 0);
    for (double time_ns = 30; levels.size() < 16; time_ns += 0.002) {
      for (std::size_t i = 0; i < stages.size(); ++i) {
        stages[i] += ((i == 0 ? 1000 : stages[i - 1]) - stages[i]) * 0.002 / taus_ns[i];
      }
      if (time_ns < 20 + static_cast<double>(levels.size() - 3) * 1000 / 18) continue;
      levels.push_back(static_cast<int>(std::lround(stages.back())));
    }
    return levels;
  };
  const auto shot = [&](const char* cutoff) {
    return bench.shoot({"board.shd_start=30ns", "board.clk_sample=20ns", cutoff});
  };
  const auto tau_ns = [](double mhz) { return 1000 / (2 * M_PI * mhz); };
  CHECK(rms_between(shot("program.agc_cutoff=15"), predicted({12 / std::log(1024), tau_ns(4)})) <
        0.5);
  const codes slow_cds = shot("program.cds_cutoff=15");
  CHECK(rms_between(slow_cds, predicted({365 / std::log(1024), tau_ns(54)})) < 0.5);
  CHECK(slow_cds[4] < 600);
}

TEST_CASE("tda8784 camera: amplitude and gain follow each other, and raw writes land") {
  camera bench(codes(32, 1023), 16);
  bench.shoot({"source.amplitude=400mV"});
  CHECK(bench.report["registers"]["GAIN"] == 100);  // 2 V / 0.4 V is 13.98 dB
  CHECK(bench.shoot({"source.amplitude=1.3V"}) == codes(32, 1023));
  CHECK(bench.rules() == words{"input_amplitude"});

  bench.box.put("camera.toml", bench.box.get("camera.toml") + R"(
source.amplitude = "20mV"
program.writes = [{ register = "CONTROL", value = 0x18 }, { at = "1ms", register = 2, value = 319 }]
)");
  CHECK(bench.shoot() == codes(32, 543));  // 20 mV at 34.5 dB
  CHECK(bench.rules() == words{"register_unwritten"});
}

TEST_CASE("tda8784 sensor: levels, noises, mosaic and binning") {
  picture scene(2, 2, 3, 255);
  for (std::size_t i = 0; i < scene.codes.size(); ++i) scene.codes[i] = 51 * (1 + i % 3);
  CHECK(ccd_exposure(scene, ccd_mosaic::rggb).codes ==
        std::vector<std::uint16_t>{13107, 26214, 26214, 39321});

  ccd_sensor::parameters given;
  given.mosaic = ccd_mosaic::rggb;
  given.dark_offset_v = 0.05;
  given.reset_noise_v = 0;
  ccd_readout quiet({2, 2, 1, 1}, scene, given);
  quiet.take_frame();
  quiet.shift_line();
  quiet.set_reset(true);
  CHECK(quiet.output_v(0) == Approx(3.3));
  quiet.set_reset(false);
  for (const double level_v : {3.0, 2.95, 2.70, 2.25, 2.25}) {
    quiet.shift_pixel();
    CHECK(quiet.output_v(0) == Approx(level_v));
  }

  given.reset_noise_v = 2e-3;
  given.white_electrons = 2000;  // the red pixel has 400, and so a spread of 20
  ccd_readout noisy({2, 2, 0, 0}, scene, given);
  double reset_power = 0;
  double shot_power = 0;
  for (int frame = 0; frame < 10000; ++frame) {
    noisy.take_frame();
    noisy.shift_line();
    noisy.set_reset(true);
    noisy.set_reset(false);
    const double floating_v = noisy.output_v(0);
    noisy.shift_pixel();
    reset_power += std::pow(floating_v - 3, 2) / 10000;
    shot_power += std::pow(floating_v - noisy.output_v(0) - 0.25, 2) / 10000;
  }
  CHECK(std::sqrt(reset_power) == Approx(2e-3).epsilon(0.03));
  CHECK(std::sqrt(shot_power) == Approx(20.0 / 2000).epsilon(0.03));
}

TEST_CASE("tda8784 program: the part alone gives a clean picture") {
  const sandbox box;
  box.put("bare.toml", "chip.part = 'tda8784'\n");
  const json bare = box.report_of({"run", "bare.toml"});
  CHECK(max_error_lsb(bare) <= 1);
  CHECK(bare["violations"].empty());
  CHECK(read_picture(box / "afesim-out/capture.png").width == 640);
}

TEST_CASE("tda8784 program: a run's trace replays, and sigrok reads its serial words") {
  const sandbox box;
  const json run = box.report_of(
      {"run", "ccd-frame"},
      {"source.width=8", "source.height=2", "program.gain=300", "program.ofd=77", "trace.from=0"});
  box.put("first.vcd", box.get("afesim-out/waves.vcd"));
  const json replay = box.report_of({"replay", "first.vcd", "--chip", "tda8784"});
  CHECK(replay["registers"] == run["registers"]);
  CHECK(replay["clocks"] == run["clocks"]);
  CHECK(replay["violations"].empty());

  if (!have_judge("sigrok-cli")) return;
  box.report_of({"run", "ccd-frame"}, {"source.width=8", "source.height=2", "program.gain=300",
                                       "program.ofd=77", "trace.signals=SEN,SCLK,SDATA"});
  CHECK(box.run({"sigrok-cli", "-I", "vcd:downsample=100000", "-i", "afesim-out/waves.vcd", "-P",
                 "spi:clk=SCLK:mosi=SDATA:cs=SEN:wordsize=13", "-A", "spi=mosi-data"})
            .out == "spi-1: C18\nspi-1: 400\nspi-1: 92C\nspi-1: 1040\nspi-1: 4D\n");
}

TEST_CASE("tda8784 program: bad input gets its key, its cause and a remedy") {
  const sandbox box;
  const auto refusal = [&](const char* assignment) {
    return box.refusal_of({"run", "ccd-frame", "--set", assignment});
  };
  CHECK_THAT(refusal("program.via=i2c"), Contains("program.via") && Contains("tlm, 3wire"));
  CHECK_THAT(refusal("board.shd_start=56ns"), Contains("give less than 55.56 ns"));
  CHECK_THAT(refusal("board.clpob_width=5000"), Contains("board.clpob_width"));
  CHECK_THAT(refusal("program.derive=false"), Contains("program.clamp: would be lost"));
  const json slow =
      box.report_of({"run", "ccd-frame"},
                    {"source.height=2", "chip.cpcds_capacitor=1uF", "run.startup_limit=1ms"}, 1);
  CHECK_THAT(slow["failures"][0].get<std::string>(), Contains("more than run.startup_limit"));
}

TEST_CASE("tda8784 page: it names every check") {
  const std::string page = project_file("docs/tda8784.md");
  for (const std::string& id : tda8784::violation_ids()) {
    CHECK_THAT(page, Contains("`" + id.substr(id.rfind('/') + 1) + "`"));
  }
}
