// The boards on TV modes, consoles, cables and tapes.

#include "afesim/picture.hpp"

#include "stimuli/util/text.hpp"
#include "testbenches/tests/support/program.hpp"

using namespace afesim;
using namespace afesim::test;

namespace {

const std::string few_lines = "source.modeline=40 200 240 368 456 24 25 29 90";
const std::string small_console =
    "source.modeline=5.369318 256 280 345 341 24 28 31 60 -hsync -vsync";

json report_with(const sandbox& box, words keys, int status = 0) {
  keys.insert(keys.begin(), {"run.level=stream", "trace.enabled=false"});
  INFO(joined(keys, " "));
  return box.report_of({"run"}, keys, status);
}

picture capture_in(const sandbox& box) {
  return read_picture(box / "afesim-out/capture.png");
}

}  // namespace

TEST_CASE("source boards: each TV mode gives its picture, with each form of sync") {
  const sandbox box;
  for (const std::string mode :
       {"720x400@70", "240p", "288p", "480i", "576i", "480p", "576p", "720p50", "1080i60"}) {
    for (const char* form : {"source.sync=composite", "source.signal=ypbpr"}) {
      const json report = report_with(box, {"source.mode=" + mode, form, "chip.corner=typical"});
      CHECK(report["causes"].empty());
      CHECK(report["violations"].empty());
    }
  }
}

TEST_CASE("source boards: each kind gives the same picture at both levels, bit for bit") {
  const sandbox box;
  for (words keys :
       {words{few_lines, "source.signal=ypbpr", "source.bandwidth=90MHz", "source.skew=2ns",
              "source.reflection=0.1", "source.noise=2mV"},
        words{small_console, "board.samples=1000", "board.clamp_delay=-3us",
              "source.faults=[{kind='long_line', line=32, time='20ns'}]"},
        words{"chip.part=tlc5733a",
              "source.modeline=14.318182 752 774 841 910 48 55 61 93 interlace",
              "source.jitter=50ns", "source.head_switch=1us"},
        words{"chip.part=tda8784", "source.width=96", "source.height=24", "source.binning=3",
              "source.hot_pixels=9", "source.transfer_loss=0.002"}}) {
    keys.insert(keys.end(), {"chip.corner=typical", "expect.max_error_lsb=1023"});
    report_with(box, keys);
    const std::string streamed = box.get("afesim-out/capture.png");
    keys.emplace_back("run.level=pin");
    report_with(box, keys);
    CHECK((box.get("afesim-out/capture.png") == streamed));
  }
}

TEST_CASE("source boards: too little COAST bends the top alone, and the cause's lines cure it") {
  const sandbox box;
  report_with(box, {"source.mode=480i", "source.sync=composite"});
  const picture straight = capture_in(box);
  const json bent = report_with(
      box, {"source.mode=480i", "source.sync=composite", "board.pre_coast=1", "board.post_coast=2"},
      1);
  REQUIRE(causes_in_report(bent) == words{"coast"});
  CHECK_THAT(bent["causes"][0]["message"],
             Contains("top of the picture bends") &&
                 Contains("start 2 lines earlier, and end 1 line later"));
  const picture shown = capture_in(box);
  CHECK_FALSE(std::equal(shown.pixel(0, 0), shown.pixel(0, 2), straight.pixel(0, 0)));
  CHECK(std::equal(shown.pixel(0, 60), shown.pixel(719, 479), straight.pixel(0, 60)));
}

TEST_CASE("source boards: one equalising pulse behind COAST is no odd line") {
  // Six follow the vertical sync of 480i, and the last is in the middle of the third line.
  const json report = report_with(
      sandbox(), {"source.mode=480i", "source.sync=composite", "board.post_coast=2"}, 1);
  REQUIRE(causes_in_report(report) == words{"coast"});
  CHECK_THAT(report["causes"][0]["message"], Contains("COAST must end 1 line later."));
}

TEST_CASE("source boards: a multiple of the pixel rate repeats pixels, and a fraction skips them") {
  const sandbox box;
  const picture played = make_pattern("noise", 200, 24);
  for (const auto& [divider, width] : {std::pair{912U, 400U}, {228U, 100U}}) {
    report_with(box,
                {few_lines, "source.pattern=noise", "program.divider=" + std::to_string(divider)});
    const picture shown = capture_in(box);
    REQUIRE(shown.width == width);
    for (unsigned x = 0; x < width; ++x)
      CHECK(std::abs(*shown.pixel(x, 7) - *played.pixel(x * 200 / width, 7)) <= 1);
  }
  CHECK(causes_in_report(report_with(box, {few_lines, "program.divider=913"}, 1)) ==
        words{"divider"});
  CHECK(max_error_lsb(report_with(box, {few_lines, "board.samples=400"})) <= 1);
}

TEST_CASE("source boards: a cable moves the sharpest phase later") {
  const sandbox box;
  const auto best_with = [&](const std::string& cable) {
    return report_with(box, {few_lines, "program.phase=sweep", cable})["best_phase"].get<int>();
  };
  // The window's middle moves by half of what its start does: 5.5 tau, in steps of 0.78 ns.
  const int later = (best_with("source.bandwidth=60MHz") - best_with("source.skew=0ns") + 32) % 32;
  CHECK(later >= 7);
  CHECK(later <= 11);
}

TEST_CASE("source boards: what is wrong with a cable, a sync or a console is named") {
  const sandbox box;
  struct row {
    words keys;
    std::string cause, says;
  };
  for (const row& each : std::vector<row>{
           {{few_lines, "source.bandwidth=15MHz"}, "bandwidth", "better cable"},
           {{few_lines, "source.bandwidth=2MHz"}, "bandwidth", "better cable"},
           {{few_lines, "source.reflection=-0.2", "source.reflection_delay=110ns"},
            "reflection",
            "-20 %, 100 ns to 125 ns"},
           {{few_lines, "source.skew=60ns"}, "skew", "late"},
           {{few_lines, "source.noise=20mV"}, "noise", "mV RMS"},
           {{few_lines, "source.sync=on_green", "board.sync_threshold=0.35V"},
            "no_clock",
            "The sync is on GIN"},
           {{few_lines, "source.sync=on_green", "board.clamp_delay=-1.5us"},
            "clamp_position",
            "sync tip of GIN"},
           {{few_lines, "source.signal=ypbpr", "program.offset=127"}, "offset", "128 is right"},
           {{small_console, "board.samples=1364"},
            "clamp_position",
            "before the sync's trailing edge"},
           {{small_console, "board.samples=1364", "source.sync=on_green"},
            "clamp_position",
            "video without the sync on it"},
           {{small_console, "board.samples=1364", "source.sync=on_green", "board.clamp_delay=-3us"},
            "clamp_position",
            "video without the sync on it"},
           {{"source.mode=240p", "source.sync=composite",
             "source.faults=[{kind='short_line', time='30us'}]"},
            "odd_line",
            "30 us too short"}}) {
    for (const char* corner : {"chip.corner=ideal", "chip.corner=typical"}) {
      words keys = each.keys;
      keys.emplace_back(corner);
      INFO(joined(keys, " "));
      const json report = report_with(box, keys, 1);
      REQUIRE(causes_in_report(report) == words{each.cause});
      CHECK_THAT(report["causes"][0]["message"], Contains(each.says));
    }
  }
}

TEST_CASE("source boards: a free-running TLC5733A passes, and a wrong level still shows") {
  const sandbox box;
  const words crystal{"chip.part=tlc5733a", "board.clock=14.35MHz", "source.pattern=noise",
                      "program.format=4:2:2"};
  CHECK(max_error_lsb(report_with(box, crystal)) <= 1);
  words dim = crystal;
  dim.emplace_back("source.amplitude=1.8V");
  CHECK(causes_in_report(report_with(box, dim, 1)) == words{"gain"});
}

TEST_CASE("source boards: a change to interlace, and a head switch that cuts a row, are sound") {
  const sandbox box;
  CHECK(report_with(
            box, {"source.mode=240p", "source.next_mode=480i", "source.sync=composite"})["causes"]
            .empty());
  report_with(box, {"chip.part=tlc5733a", "source.mode=pal", "source.jitter=100ns",
                    "source.head_switch=2us", "chip.seed=2"});
}

TEST_CASE("source boards: keys that cannot work are refused, with the remedy") {
  const sandbox box;
  for (const auto& [keys, says] : std::vector<std::pair<words, std::string>>{
           {{"chip.part=tda8752", "source.signal=ypbpr"}, "choose the tda8752b"},
           {{small_console}, "board.samples = 1023"},
           {{"board.sync_delay=1us"}, "on_green"},
           {{"board.clamp_delay=-9us"}, "before the sync"},
           {{"board.coast=false", "board.pre_coast=2"}, "needs COAST"},
           {{"source.faults=[{kind='short_line'}]"}, "time"},
           {{"source.sample_rate=20MHz"}, "source.recording"},
           {{"chip.part=tda8784", "source.recording=none.s16"}, "takes a CCD's output"},
           {{"source.image=none.png", "source.recording=builtin:bars"}, "keep one"},
           {{"chip.part=tlc5733a", "source.mode=720p60"}, "up to 20 MHz"},
           {{"chip.part=tda8784", "source.width=100", "source.binning=3"}, "does not divide"}}) {
    words arguments{"run"};
    for (const std::string& each : keys) arguments.insert(arguments.end(), {"--set", each});
    CHECK_THAT(box.refusal_of(arguments), Contains(says));
  }
}

TEST_CASE("list: a topic comes alone, and modes that no board samples only when asked for") {
  const sandbox box;
  const std::string modes = box.afesim({"list", "modes"}).out;
  CHECK_THAT(modes, Contains("1080i50") && Contains("1600x1200@60") && !Contains("4096x") &&
                        !Contains("demo"));
  CHECK_THAT(box.afesim({"list", "modes", "--all"}).out, Contains("4096x"));
  const std::string all = box.afesim({"list"}).out;
  CHECK_THAT(all, Contains("1600x1200@60") && Contains("demo") && !Contains("4096x"));
  CHECK(std::count(all.begin(), all.end(), '\n') < 128);
  CHECK_THAT(box.refusal_of({"list", "chips"}), Contains("parts"));
}

TEST_CASE("replay: --tie gives a pin a clock") {
  const sandbox box;
  box.put("scope.csv", "time (us),AIN (V)\n0,1\n100,2\n");
  const json report =
      box.report_of({"replay", "scope.csv", "--chip", "tlc5733a", "--tie", "CLK=14.318MHz"});
  CHECK(report["clocks"] == 1432);
  CHECK_THAT(box.refusal_of({"replay", "scope.csv", "--chip", "tlc5733a", "--tie", "CLK=0Hz"}),
             Contains("no clock"));
}
