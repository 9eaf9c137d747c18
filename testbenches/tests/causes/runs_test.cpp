// Causes as the commands report them.

#include <fmt/core.h>

#include "stimuli/util/text.hpp"
#include "testbenches/causes/inquiry.hpp"
#include "testbenches/tests/regress/suite.hpp"
#include "testbenches/tests/support/dice.hpp"

using namespace afesim;
using namespace afesim::test;

namespace {

/// VGA's line, and SXGA's, with few of them.
const std::string short_vga = "source.modeline=25.175 640 656 752 800 48 58 60 93 -hsync -vsync";
const std::string short_sxga = "source.modeline=108 1280 1328 1440 1688 48 49 52 90 +hsync +vsync";
const words small_ccd{"chip.part=tda8784", "source.width=96", "source.height=48"};

words operator+(words first, const words& more) {
  first.insert(first.end(), more.begin(), more.end());
  return first;
}

json report_on(const sandbox& box, const words& keys, int status, const char* scenario = "demo") {
  return box.report_of({"run", scenario}, words{"run.level=stream", "trace.enabled=false"} + keys,
                       status);
}

/// The keys that send every write of a report's cures.
words cure_in(const json& report) {
  words entries;
  for (const json& cause : report.at("causes")) {
    for (const json& each : cause.at("writes")) {
      entries.push_back(fmt::format("{{ register = {}, value = {}, chip = '{}' }}",
                                    each.at("register").dump(), each.at("value").get<int>(),
                                    each.value("chip", "master")));
      if (report.at("part") == "tda8784")
        entries.back() = replaced(entries.back(), ", chip = 'master'", "");
    }
  }
  REQUIRE_FALSE(entries.empty());
  return {"program.derive=true", "program.writes=[" + joined(entries) + "]"};
}

struct mistake {
  words keys, causes;
  bool has_cure;
  std::string says;
};

void check_mistakes(const std::vector<mistake>& mistakes) {
  const sandbox box;
  for (const mistake& each : mistakes) {
    for (const char* corner : {"chip.corner=ideal", "chip.corner=worst"}) {
      const words keys = each.keys + words{corner};
      INFO(joined(keys, " "));
      const json report = report_on(box, keys, 1);
      REQUIRE(causes_in_report(report) == each.causes);
      if (contains(corner, "ideal"))
        CHECK_THAT(report["causes"][0]["message"], Contains(each.says));
      CHECK(report["causes"][0]["time_s"] <= report["simulated_s"]);
      CHECK(report["causes"][0]["writes"].empty() != each.has_cure);
      if (each.has_cure) CHECK(report_on(box, keys + cure_in(report), 0)["causes"].empty());
    }
  }
}

}  // namespace

TEST_CASE("causes: each mistake on a TDA8752 is named in any corner, and its writes cure it") {
  check_mistakes({
      // 10 ns of buffer, less a pixel of 9.259 ns.
      {{short_sxga, "program.phase=0"}, {"sampling_phase"}, true, "samples fall 7"},
      {{short_vga, "program.divider=801"}, {"divider"}, true, "makes 801 clocks"},
      {{short_vga, "program.divider=1300", "program.phase=25"}, {"divider"}, true, "to 800"},
      // 0.7 V × 32 × 61 / (2.5 V × 512) × 256 = 273.3
      {{short_vga, "program.coarse=60"}, {"gain"}, true, "code 273"},
      {{short_vga, "program.offset=100"}, {"offset"}, true, "to -13.5"},
      {{short_vga, "program.coarse=40", "program.offset=160"}, {"gain", "offset"}, true, "700 mV"},
      {{short_sxga, "program.phase=0", "program.offset=180"},
       {"sampling_phase", "offset"},
       true,
       "edge"},
      {{short_vga, "board.vref=2V", "program.coarse=53", "program.fine=26"},
       {"reference"},
       true,
       "VREF is 2 V"},
      // The back porch is 48 pixels, or 1.907 us, and the pulse 1 us.
      {{short_vga, "board.clamp_delay=1.7us"}, {"clamp_position"}, false, "may start 0 to 907 ns"},
      {{"source.modeline=20 720 720 896 896 36 37 44 51"},
       {"clamp_position"},
       false,
       "longer back porch"},
      {{short_vga, "program.current=700uA", "program.resistance=32kohm"},
       {"pll_loop"},
       true,
       "overdriven"},
      {{short_vga, "source.sync=composite", "board.coast=false"},
       {"coast"},
       false,
       "COAST never comes"},
      {{short_sxga, "source.jitter=3ns"}, {"jitter"}, false, "jitters"},

      {{short_vga, "chip.clamp_leakage=10uA"}, {"clamp_droop"}, false, "leakage"},
      {{short_sxga, "board.arrangement=two_chips", "program.coarse=40"},
       {"gain"},
       true,
       "the slave's COARSER"},
  });
}

TEST_CASE("causes: each mistake on the other two chips is named in any corner") {
  const words tlc{"chip.part=tlc5733a", "chip.start=settled"};
  check_mistakes({
      {tlc + words{"board.clamp=external", "board.clamp_delay=6us"},
       {"clamp_position"},
       false,
       "EXTCLP may start"},
      {tlc + words{"source.mode=pal", "program.standard=ntsc"},
       {"tv_standard"},
       false,
       "take NT_PAL high"},
      {tlc + words{"source.amplitude=1.5V"}, {"gain"}, false, "span 1.5 V"},
      {tlc + words{"board.clamp=off", "source.offset=0.25V"}, {"no_clamp"}, false, "at code 48"},
      {small_ccd + words{"board.shp_start=30ns", "board.shd_start=9ns", "board.shd_width=16ns",
                         "board.clk_sample=53ns"},
       {"sample_pulses"},
       false,
       "swapped"},
      {small_ccd + words{"board.clk_sample=34ns"},
       {"clk_position"},
       false,
       "before the pixel has settled"},
      {small_ccd + words{"program.cds_cutoff=8"}, {"bandwidth"}, true, "faster cut-offs"},
      {small_ccd + words{"source.dark_offset=80mV", "board.clpob_width=0"},
       {"no_clamp"},
       false,
       "CLPOB never"},
      {small_ccd + words{"board.clpob_start=60"}, {"clamp_position"}, false, "optical black"},
  });
}

TEST_CASE("causes: the same at both levels, by raw writes, and from a replay of the run's pins") {
  const sandbox box;
  const auto causes_of = [&](const words& keys) {
    return box.report_of({"run"}, keys, 1).at("causes");
  };
  const json by_key = causes_of({short_vga, "program.divider=801"});
  CHECK(causes_of({short_vga, "program.divider=801", "run.level=stream"})[0]["message"] ==
        by_key[0]["message"]);
  const json raw = causes_of({short_vga, "program.derive=true", "program.via=tlm",
                              "program.writes=[{ register = 'OFFSETG', value = 90 }]"});
  CHECK(raw[0]["writes"] == json::parse(R"([{"register": "OFFSETG", "value": 127}])"));

  const std::vector<std::pair<words, words>> replays{
      {{short_vga}, {}},
      {{short_vga, "program.divider=803"}, {"divider"}},
      {{short_vga, "program.coarse=64"}, {"gain"}},
      {{short_vga, "board.clamp_delay=1.7us"}, {"clamp_position"}},
      {{short_vga, "program.current=700uA", "program.resistance=32kohm"}, {"pll_loop"}},
      {small_ccd, {}},
      {small_ccd + words{"program.cds_cutoff=8"}, {"bandwidth"}}};
  for (const auto& [keys, causes] : replays) {
    INFO(joined(keys, " "));
    const json run =
        box.report_of({"run"}, keys + words{"source.pattern=noise"}, causes.empty() ? 0 : 1);
    std::filesystem::rename(box / "afesim-out/waves.vcd", box / "pins.vcd");
    CHECK(causes_in_report(box.report_of({"replay", "pins.vcd", "--chip", run.at("part")})) ==
          causes);
  }
}

TEST_CASE("causes: a replay finds a sync tip that the separator lags, and takes no grey for one") {
  const sandbox box;
  box.put("grey.pgm", "P2 4 3 255 110 110 110 110 110 110 110 110 110 110 110 110\n");
  const std::string on_green = "source.sync=on_green";
  const std::string narrow = "source.modeline=25 320 328 360 400 48 50 52 60 +hsync +vsync";
  const std::vector<std::pair<words, words>> replays{
      {{short_vga, on_green, "board.clamp_delay=-1.5us"}, {"clamp_position"}},
      {{short_vga, on_green, "board.clamp_delay=-1.5us", "board.sync_delay=400ns"},
       {"clamp_position"}},
      {{narrow, on_green, "board.clamp_delay=-1.1us"}, {"clamp_position"}},
      {{narrow, on_green}, {}},
      {{short_vga, "board.clamp_delay=-1.5us", "source.image=grey.pgm", "source.fit=scale"}, {}}};
  for (const auto& [keys, causes] : replays) {
    INFO(joined(keys, " "));
    const json run =
        box.report_of({"run"},
                      keys + words{"program.via=tlm", "trace.from=0",
                                   "trace.signals=RIN,GIN,BIN,CKREF,HSYNC,CLP,COAST,socket_write"},
                      causes.empty() ? 0 : 1);
    CHECK(causes_in_report(run) == causes);
    std::filesystem::rename(box / "afesim-out/waves.vcd", box / "pins.vcd");
    CHECK(causes_in_report(box.report_of({"replay", "pins.vcd", "--chip", "tda8752b"},
                                         {"trace.enabled=false"})) == causes);
  }
}

TEST_CASE("causes: a late write hides none, and a later and larger fault is named too") {
  const sandbox box;
  const words rewritten{short_vga, "board.clamp_delay=5us", "program.via=tlm",
                        "program.derive=true",
                        "program.writes=[{ at = '5.9ms', register = 'OFFSETR', value = 127 }]"};
  CHECK(causes_in_report(report_on(box, rewritten, 1)) == words{"clamp_position"});
  const words spoiled{short_vga, "run.frames=6", "program.offset=122", "program.derive=true",
                      "program.writes=[{ at = '12ms', register = 'COARSER', value = 80 }]"};
  CHECK(causes_in_report(report_on(box, spoiled, 1)) == words{"gain", "offset"});
}

TEST_CASE("causes: edges that fill a pixel are no fault of the phase") {
  const json report = report_on(sandbox(), {short_sxga, "source.edge=9ns"}, 1);
  CHECK(causes_in_report(report) == words{"bandwidth"});
}

TEST_CASE("causes: a fault that fits none is unexplained, with what was ruled out") {
  const json report = report_on(sandbox(), {short_vga, "chip.noise=6"}, 1);
  REQUIRE(causes_in_report(report) == words{"unexplained"});
  CHECK_THAT(report["causes"][0]["message"],
             Contains("Ruled out") && Contains("the sampling phase"));
}

TEST_CASE("causes: the summary and the page lead with the cause, and the verdict is honest") {
  const sandbox box;
  finished run = box.afesim({"run", "clamp-overlap", "--set", "run.level=stream"});
  CHECK(run.status == 0);
  CHECK(starts_with(run.out, "cause       clamp_position: CLP lasts from 1.4 us"));
  CHECK_THAT(run.out, Contains("result      the fault shows as expected") && !Contains("passed"));
  const std::string page = box.get("afesim-out/report.html");
  CHECK_THAT(
      page,
      Contains("<h1 class=\"noted\">The fault shows as expected</h1>\n<section class=\"cause\">") &&
          Contains("CLP over the video"));

  box.put(
      "a.vcd",
      "$timescale 1ns $end $var wire 1 c CLP $end $enddefinitions $end #0 0c #100 1c #200 0c #900");
  run = box.afesim({"replay", "a.vcd", "--chip", "tda8752b"});
  CHECK(run.status == 0);
  CHECK_THAT(run.out, Contains("result      finished, with 1 violation") && !Contains("passed"));

  // The picture is right, but the pulse is narrower than the data sheet allows.
  run = box.afesim(
      {"run", "--set", short_vga, "--set", "run.level=stream", "--set", "board.clamp_width=300ns"});
  CHECK(run.status == 0);
  CHECK_THAT(run.out, Contains("result      finished, with 1 violation"));
  CHECK_THAT(box.get("afesim-out/report.html"), Contains("<h1 class=\"noted\">Finished"));
  CHECK(json::parse(box.get("afesim-out/report.json"))["passed"] == true);

  CHECK(report_on(box, {short_vga, "expect.causes=gain"}, 1)["failures"] ==
        words{"expected the cause gain"});
  CHECK(report_on(box, {"expect.causes=none"}, 1, "clamp-overlap")["failures"] ==
        words{"did not expect the cause clamp_position"});
  CHECK_THAT(box.refusal_of({"run", "--set", "expect.causes=gian"}),
             Contains("did you mean gain?"));
  CHECK_THAT(box.refusal_of(
                 {"run", "--set", "program.writes=[{ register = 0, value = 0, chip = 'slave' }]"}),
             Contains("has no slave"));
}

TEST_CASE("causes: a corner's allowance stays small, and hides no cause") {
  const sandbox box;
  const words worst = small_ccd + words{"chip.corner=worst"};
  json report = report_on(box, worst, 1, "ccd-low-light");
  CHECK(causes_in_report(report) == words{"clamp_droop"});
  CHECK(report["corner_error_lsb"] < 1023 / 10);
  CHECK(report_on(box, worst + words{"board.clpob_width=0"}, 1, "ccd-frame")["corner_error_lsb"] <
        1023 / 10);

  report = report_on(box, {short_vga, "chip.corner=worst", "program.offset=133"}, 1);
  CHECK(max_error_lsb(report) <= report["corner_error_lsb"]);
  CHECK(causes_in_report(report) == words{"offset"});
}

TEST_CASE("causes: a CCD's capture has a copy that a viewer can show") {
  const sandbox box;
  report_on(box, small_ccd, 0);
  const picture shown = read_picture(box / "afesim-out/capture-8bit.png");
  CHECK(shown.top_code == 255);
  CHECK(*std::max_element(shown.codes.begin(), shown.codes.end()) == 255);
  report_on(box, {short_vga}, 0);
  CHECK_FALSE(std::filesystem::exists(box / "afesim-out/capture-8bit.png"));
}

TEST_CASE("causes: a regression groups its failures by cause, and JUnit leads with it") {
  const sandbox box;
  const std::string board = quick_scenario + "run.level = 'stream'\nexpect.max_error_lsb = 1\n";
  box.put("a.toml", board + "program.offset = 100\n");
  box.put("b.toml", board + "[sweep]\n'program.coarse' = [40, 45]\n");
  box.put("c.toml", failing_scenario);
  const finished run = box.afesim({"regress", "a.toml", "b.toml", "c.toml", "--junit", "j.xml"});
  CHECK(run.status == 1);
  words groups;
  for (const std::string& line : split(run.out, "\n")) {
    if (starts_with(line, "cause ")) groups.push_back(line.substr(12));
  }
  CHECK(groups == words{"gain, in 2 cases", "offset, in 1 case", "none found, in 1 case"});
  CHECK_THAT(box.get("j.xml"), Contains("message=\"offset: offset code 100"));
  CHECK_THAT(box.get("afesim-out/index.html"), Contains("<h3>Cause: gain, in 2 cases</h3>"));
  CHECK(summary_in(box)["cases"][0]["causes"][0]["id"] == "offset");
}

TEST_CASE("causes: the troubleshooting page has each id") {
  const std::string page = project_file("docs/troubleshooting.md");
  for (const std::string_view id : cause_ids) CHECK_THAT(page, Contains(fmt::format("`{}`", id)));
}

TEST_CASE("causes: a seeded fault campaign meets its goals, and each cure passes") {
  if (!have_judge("python3")) return;
  const std::string script = AFESIM_SOURCE_DIR "/testbenches/campaign/campaign.py";
  const finished run =
      sandbox().run({"python3", "-B", script, AFESIM_PROGRAM, std::to_string(cases(48))});
  INFO(run.out << run.err);
  CHECK(run.status == 0);
  CHECK_THAT(run.out, Contains("pass, 0 do not"));
}
