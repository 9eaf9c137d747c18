// The corners as a user meets them: through `afesim characterise` and `afesim run`.

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "afesim/tda8752.hpp"
#include "afesim/tlc5733a.hpp"

#include "stimuli/util/text.hpp"
#include "testbenches/boards/parts.hpp"
#include "testbenches/measure/characteristic.hpp"
#include "testbenches/tests/support/program.hpp"
#include "testbenches/tests/tda8752/rig.hpp"

using namespace afesim;
using namespace afesim::test;

namespace {

struct bench_run {
  sandbox box;
  finished ended;
  std::map<std::string, json> rows;
  std::set<std::string> failed;

  bench_run(const std::string& part_name, const words& assignments) {
    words command{"characterise", "--chip", part_name};
    for (const std::string& each : assignments) command.insert(command.end(), {"--set", each});
    ended = box.afesim(command);
    INFO(ended.out << ended.err);
    const json report = json::parse(box.get("afesim-out/characterisation.json"));
    for (const json& row : report.at("rows")) {
      rows[row.at("id")] = row;
      if (row.at("verdict") == "fail") failed.insert(row.at("id").get<std::string>());
    }
    CHECK(report.at("passed") == failed.empty());
    CHECK(ended.status == (failed.empty() ? 0 : 1));
  }

  double highest(const std::string& id) const { return rows.at(id).at("highest"); }
  void expect(const std::string& id, double value, double margin) const {
    INFO(id);
    CHECK(rows.at(id).at("lowest").get<double>() == near(value, margin));
    CHECK(highest(id) == near(value, margin));
  }
};

using ids = std::set<std::string>;

}  // namespace

TEST_CASE("conformance: five of each part meet their data sheet, and the page is up to date") {
  const sandbox box;
  const finished ended = box.afesim({"characterise", "--conformance"});
  INFO("run 'afesim characterise --conformance --out docs'\n" << ended.out << ended.err);
  CHECK(ended.status == 0);
  const words fresh = split(box.get("afesim-out/conformance.md"), "\n");
  const words kept = split(project_file("docs/conformance.md"), "\n");
  REQUIRE(fresh.size() == kept.size());
  for (std::size_t line = 0; line < fresh.size(); ++line) CHECK(fresh[line] == kept[line]);
}

TEST_CASE("conformance: each limit on the user names a check that the chip has") {
  for (const part& each : parts()) {
    const std::string known = joined(each.chip->violation_ids(), " ") + " ";
    each.sheet.for_each_row([&](const sheet_row& row) {
      INFO(each.name << " " << row.parameter);
      if (row.use.how == treatment::kind::check) {
        CHECK_THAT(known, Contains("/" + std::string(row.use.subject) + " "));
      } else if (row.use.how != treatment::kind::measure) {
        CHECK_FALSE(row.use.note.empty());
      }
    });
  }
}

TEST_CASE("characterise: an ideal TDA8752 measures as a perfect 8-bit converter") {
  const bench_run ideal("tda8752/6", {"chip.corner=ideal"});
  CHECK(ideal.failed.empty());
  ideal.expect("inl", 0, 0.01);
  ideal.expect("enob", 8, 0.03);
  ideal.expect("snr_32", 49.8, 0.2);
  ideal.expect("mismatch_32", 0, 1e-6);
  ideal.expect("gain_drift", 100, 5);  // VREF's
  ideal.expect("clamp_droop", 0, 1e-6);
  ideal.expect("jitter_vga", 0, 2);
  const std::string page = ideal.box.get("afesim-out/characterisation.html");
  CHECK_THAT(page, Contains("TDA8752/6 passed") && Contains("INL of red") && Contains("<svg"));
}

TEST_CASE("characterise: a degraded TDA8752 fails where it is bad, by what was set") {
  const bench_run bad("tda8752/6",
                      {"chip.corner=ideal", "chip.inl=2", "chip.dnl=1.2", "chip.gain_mismatch=0.03",
                       "chip.gain_drift=150e-6", "chip.clamp_leakage=150nA", "chip.clamp_error=4",
                       "chip.ckext_delay=13ns", "chip.output_hold=4ns", "chip.output_valid=8ns"});
  CHECK(bad.failed == ids{"inl", "dnl", "gain_drift", "clamp_droop", "clamp_error",
                          "clamp_matching", "ckext_delay", "output_hold", "output_delay"});
  bad.expect("inl", 2, 0.06);
  bad.expect("dnl", 1.2, 0.06);
  bad.expect("mismatch_99", 3, 0.4);
  CHECK(bad.highest("gain_drift") == near(250, 10));
  bad.expect("clamp_droop", 150e-9 / 4.7e-9 / 15e3 * 2.5 * 256, 0.08);
  bad.expect("ckext_delay", 13, 0.002);
  bad.expect("output_hold", 4, 0.002);
  bad.expect("output_delay", -2, 0.002);
  CHECK_THAT(bad.ended.out, Contains("FAILED"));
}

TEST_CASE("characterise: noise, distortion and jitter fail a typical TDA8752") {
  const bench_run bad("tda8752/6", {"chip.noise=1", "chip.distortion=0.003", "chip.inl=0.6",
                                    "chip.aperture_jitter=300ps", "chip.vco_noise=40e-6"});
  for (const char* id : {"snr_32", "snr_99", "enob", "sfdr_99", "jitter_vga", "jitter_svga"}) {
    CHECK(bad.failed.count(id) == 1);
  }
  // The jitter is 2π × 4.43 MHz × 300 ps of the sine's 89 LSB RMS, and is lost on the slow sine.
  const double floor_lsb = std::hypot(1, std::sqrt(1 / 12.0));
  bad.expect("snr_99", 20 * std::log10(89.1 / std::hypot(floor_lsb, 0.744)), 0.3);
  bad.expect("enob", 8 - std::log2(std::hypot(floor_lsb, 0.003 * 89.1) * std::sqrt(12)), 0.05);
  bad.expect("sfdr_99", 50.5, 1.5);
}

TEST_CASE("characterise: a degraded TLC5733A fails where it is bad, by what was set") {
  const bench_run ideal("tlc5733a", {"chip.corner=ideal"});
  CHECK(ideal.failed == ids{"zero_scale"});  // no real part is within 18 mV
  ideal.expect("zero_scale", 0, 0.1);
  ideal.expect("differential_phase", 0, 0.02);

  const bench_run bad("tlc5733a", {"chip.inl=1", "chip.full_scale=30mV", "chip.clamp_error=2",
                                   "chip.aperture_jitter=60ps", "chip.output_delay=25ns"});
  CHECK(bad.failed == ids{"inl", "full_scale", "clamp_error", "aperture_jitter", "output_delay"});
  bad.expect("inl", 1, 0.05);
  bad.expect("full_scale", 30, 1);
  bad.expect("aperture_jitter", 60, 3);
  bad.expect("output_delay", 25, 0.002);

  // 20 µA for 60 µs take 12 mV from 100 nF, and half of that on average.
  const bench_run leaky("tlc5733a", {"chip.corner=ideal", "chip.clamp_leakage=20uA"});
  CHECK(leaky.highest("clamp_error") < -0.5);
}

TEST_CASE("characterise: a degraded TDA8784 fails where it is bad, by what was set") {
  const bench_run ideal("tda8784", {"chip.corner=ideal"});
  CHECK(ideal.failed.empty());
  ideal.expect("inl", 0, 0.02);
  ideal.expect("noise_high", 0, 1e-6);

  const bench_run bad("tda8784", {"chip.dnl=0.8", "chip.inl=2", "chip.noise=0",
                                  "chip.input_noise=125uV", "chip.leakage=-3uA", "chip.offset=-9"});
  CHECK(bad.failed ==
        ids{"inl", "dnl", "noise_high", "leakage", "offset_0", "offset_1023", "adc_bottom"});
  bad.expect("noise_high", 3.4, 0.15);
  bad.expect("input_noise_high", 125, 6);
  bad.expect("leakage", -3, 0.03);
}

TEST_CASE("characterise: bad input is refused with its cause") {
  const sandbox box;
  box.put("file", "");
  const auto refusal = [&](const std::string& part_name, const std::string& assignment) {
    return box.refusal_of({"characterise", "--chip", part_name, "--set", assignment});
  };
  CHECK_THAT(box.refusal_of({"characterise"}), Contains("--chip is needed"));
  CHECK_THAT(box.refusal_of({"characterise", "--conformance", "--chip", "tda8784"}),
             Contains("only --out"));
  CHECK_THAT(box.refusal_of({"characterise", "--chip", "tda8784", "--out", "file/sub"}),
             Contains("file/sub"));
  CHECK_THAT(refusal("tda8752b", "chip.corner=best"), Contains("typical"));
  CHECK_THAT(refusal("tda8752b", "chip.start=settled"), Contains("choose cold"));
  CHECK_THAT(refusal("tda8752b", "chip.output_hold=9ns"), Contains("valid time"));
  CHECK_THAT(refusal("tlc5733a", "chip.nose=1"), Contains("did you mean chip.noise"));
  CHECK_THAT(refusal("tda8784", "chip.inl=-1"), Contains("chip.inl") && Contains("0 LSB to 8 LSB"));
  CHECK_THAT(box.refusal_of({"run", "--set", "expect.max_error_lsb=1+1"}), Contains("1 + corner"));

  tlc5733a::parameters given;
  given.errors.noise_lsb = NAN;
  CHECK_THROWS_WITH(tlc5733a::chip("chip", given), Contains("noise_lsb must be"));
}

TEST_CASE("corners: each chip's demo passes in the worst corner, with errors that show") {
  const sandbox box;
  for (const words& chip : {words{"chip.part=tda8752", "source.mode=640x480@60", "program.via=tlm"},
                            words{"chip.part=tlc5733a"}, words{"chip.part=tda8784"}}) {
    words settings = chip;
    settings.insert(settings.end(), {"chip.corner=worst", "trace.enabled=false"});
    const json report = box.report_of({"run"}, settings);
    INFO(chip.front());
    CHECK(report.at("max_error_lsb") > 2);
    CHECK(report.at("corner_error_lsb") < 3 * report.at("max_error_lsb").get<int>());
    CHECK(report.at("violations").empty());
  }
}

TEST_CASE("corners: a seed is one part, and a plain limit makes no allowance for it") {
  const sandbox box;
  const auto capture = [&](const std::string& seed) {
    box.report_of(
        {"run"},
        {"chip.part=tda8784", "source.width=64", "source.height=16", "trace.enabled=false",
         "source.reset_noise=0", "chip.corner=typical", "expect.max_error_lsb=1", seed},
        1);
    return box.get("afesim-out/capture.png");
  };
  const std::string first = capture("chip.seed=7");
  CHECK((capture("chip.seed=7") == first));
  CHECK((capture("chip.seed=8") != first));
}

TEST_CASE("corners: the PLL's jitter goes by its filter, and is no false alarm under COAST") {
  tda8752::parameters given = of_part(tda8752::variant::plain_8, start_mode::settled);
  given.corner = corner_mode::worst;
  struct setting {
    unsigned ip;
    tda8752_rig rig;
    double square_sum = 0;
  };
  // The longest line that the divider allows, where the noise is the largest share of a clock.
  constexpr double line_s = 64 * us;
  setting sound{0b111, tda8752_rig(given)}, weak{0b001, tda8752_rig(given)};
  for (setting* each : {&sound, &weak}) {
    script([each] {
      tda8752::settings fields = loop_of(4095, 0b11, each->ip, 0b111);
      fields.cka = fields.ckb = true;
      each->rig.program(fields);
      for (int line = 1; line <= 400; ++line) {
        pause_until(line * line_s);
        pulse(each->rig.ckref, 2 * us);
        each->rig.coast.write(line > 100 && line % 75 < 39 && line < 375);
        if (line < 10 || line > 100) continue;
        each->square_sum += std::pow(each->rig.probe<double>("pll.phase_error_s").read() / ns, 2);
      }
    });
  }
  simulate();
  CHECK(weak.square_sum > 4 * sound.square_sum);
  CHECK(sound.rig.chip.measure().locked);
  CHECK(sound.rig.rules().empty());
}
