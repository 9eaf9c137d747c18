// Recorded video, judged on hacktv's NTSC and PAL.

#include <cmath>

#include "afesim/picture.hpp"

#include "models/core/noise.hpp"
#include "stimuli/util/text.hpp"
#include "testbenches/tests/sources/hacktv.hpp"
#include "testbenches/tests/support/kernel.hpp"

using namespace afesim;
using namespace afesim::test;

namespace {

words playing(const std::string& file, const words& more) {
  words arguments{"run",
                  "--set",
                  "source.recording=" + file,
                  "--set",
                  "run.level=stream",
                  "--set",
                  "trace.enabled=false"};
  for (const std::string& each : more) arguments.insert(arguments.end(), {"--set", each});
  return arguments;
}

const words tlc_at_20{"chip.part=tlc5733a", "source.sample_rate=20MHz"};

template <class Sample, class Convert>
std::vector<Sample> converted(const std::vector<std::int16_t>& video, Convert convert) {
  std::vector<Sample> samples;
  samples.reserve(video.size());
  for (const std::int16_t each : video) samples.push_back(static_cast<Sample>(convert(each)));
  return samples;
}

/// Over eight periods of the subcarrier.
double mean_at(const picture& shown, unsigned column, unsigned row) {
  double sum = 0;
  for (unsigned i = 0; i < 32; ++i) sum += shown.pixel(column + i, row)[1];
  return sum / 32;
}

/// The mean green of each of the card's eight colour bars, over some rows of both fields.
std::vector<double> bars_in(const sandbox& box) {
  const picture shown = read_picture(box / "afesim-out/capture.png");
  std::vector<double> means(8);
  for (unsigned bar = 0; bar < 8; ++bar) {
    for (unsigned i = 0; i < 16; ++i)
      means[bar] +=
          mean_at(shown, (2 * bar + 1) * shown.width / 16 - 16, shown.height / 3 + i) / 16;
  }
  return means;
}

/// The bars have the luma of BT.601, at 75 % but for white. The subcarrier of the three
/// darkest dips below black, where it is cut off.
void check_bars(const sandbox& box, double slack) {
  const std::vector<double> means = bars_in(box);
  const std::array<double, 3> lumas{0.886, 0.701, 0.587};
  CHECK(means[0] - means[7] > 150);
  for (std::size_t i = 0; i < lumas.size(); ++i)
    CHECK((means[i + 1] - means[7]) / (means[0] - means[7]) == near(0.75 * lumas[i], slack));
}

}  // namespace

TEST_CASE(
    "recording: hacktv's NTSC and PAL give their bars on both chips, from anywhere in a frame") {
  if (!have_judge("hacktv")) return;
  const sandbox box;
  for (const std::string standard : {"ntsc", "pal"}) {
    const std::vector<std::int16_t> video = hacktv_video(standard, 20e6, 0.1);
    box.put("whole.s16", bytes_of(video));
    box.report_of(playing("whole.s16", tlc_at_20));
    const picture first = read_picture(box / "afesim-out/capture.png");
    // In the equalising pulses, in a broad one, in a line sync, in the picture, and before field 2.
    for (const std::size_t start : {700U, 4300U, 51'230U, 200'000U, 333'000U, 399'500U}) {
      box.put("tape.s16", bytes_of(video, start));
      for (const std::string part : {"tda8752b", "tlc5733a"}) {
        INFO(standard << " into the " << part << " from sample " << start);
        const json report =
            box.report_of(playing("tape.s16", {"chip.part=" + part, "source.sample_rate=20MHz",
                                               "expect.causes=none", "expect.violations=none"}));
        CHECK(report["has_reference"] == false);
        CHECK_FALSE(report.contains("max_error_lsb"));
        CHECK(report["missing_pixels"] == 0);
        CHECK(report["clamp_window_s"][0] > 4.7e-6);
        CHECK(report["clamp_window_s"][1] < (standard == "pal" ? 10.4e-6 : 9.4e-6));
        for (const double code : report["blanking_codes"])
          CHECK(code == near(part == "tlc5733a" ? 16 : 0, 1));
        check_bars(box, 0.015);
      }
      // The rows are in their places, whichever field came first.
      const picture shown = read_picture(box / "afesim-out/capture.png");
      for (unsigned row = 2; row + 2 < shown.height; ++row) {
        INFO(standard << " from sample " << start << ", row " << row);
        REQUIRE(std::abs(mean_at(shown, 24, row) - mean_at(first, 24, row)) <= 4);
      }
    }
  }
}

TEST_CASE("recording: every format gives the same picture") {
  if (!have_judge("hacktv")) return;
  const sandbox box;
  const std::vector<std::int16_t> video = hacktv_video("ntsc", 13.5e6, 0.04);
  box.put("a.u8", bytes_of(converted<std::uint8_t>(video, [](int x) { return x / 180 + 60; })));
  box.put("a.s8", bytes_of(converted<std::int8_t>(video, [](int x) { return x / 180 - 60; })));
  box.put("a.bin", bytes_of(converted<std::uint16_t>(video, [](int x) { return x + 30000; })));
  box.put("a.f32", bytes_of(converted<float>(video, [](int x) { return -x / 32768.0; })));
  const auto size = static_cast<std::uint32_t>(2 * video.size());
  box.put("a.wav",
          "RIFF" + bytes_of(std::vector{size + 36}) + "WAVEfmt " +
              bytes_of(std::vector<std::uint32_t>{16, 0x10001, 13'500'000, 27'000'000, 0x100002}) +
              "data" + bytes_of(std::vector{size}) + bytes_of(video));
  std::string table = "time (s),trigger,CH2 (V)\n",
              dump = "$timescale 1ps $end $var real 64 ! video $end $enddefinitions $end\n";
  for (std::size_t i = 0; i < video.size(); ++i) {
    table += fmt::format("{:.10f},0.5,{:.4f}\n", static_cast<double>(i) / 13.5e6 - 0.01,
                         video[i] / 32768.0);
    dump +=
        fmt::format("#{:.0f} r{:.4f} !\n", static_cast<double>(i) / 13.5e-6, video[i] / 32768.0);
  }
  box.put("a.csv", table);
  box.put("a.vcd", dump);
  const std::string rate = "source.sample_rate=13.5MHz";
  for (auto [file, keys] :
       std::vector<std::pair<std::string, words>>{{"a.u8", {rate}},
                                                  {"a.s8", {rate}},
                                                  {"a.bin", {rate, "source.sample_format=u16"}},
                                                  {"a.f32", {rate, "source.invert=true"}},
                                                  {"a.wav", {}},
                                                  {"a.csv", {"source.channel=ch2"}},
                                                  {"a.vcd", {}}}) {
    INFO(file);
    keys.emplace_back("chip.part=tlc5733a");
    CHECK(box.report_of(playing(file, keys))["line_s"].get<double>() == near(858 / 13.5e6, 1e-10));
    check_bars(box, 0.015);
  }
  CHECK_THAT(box.refusal_of(playing("a.csv", {})), Contains("source.channel") && Contains("CH2"));
  // hacktv's sync is 40 IRE of 140 deep.
  CHECK_THAT(box.afesim(playing("a.wav", {"source.scale=0.03mV"})).out, Contains("to 281 mV"));
}

TEST_CASE("recording: noise, hum, a dropout and a step in level are played through") {
  if (!have_judge("hacktv")) return;
  const sandbox box;
  const noise random(1, 1);
  std::uint64_t i = 0;
  box.put("tape.f32", bytes_of(converted<float>(hacktv_video("pal", 20e6, 0.16), [&](int x) {
            const double time_s = static_cast<double>(++i) / 20e6;
            const bool drops_out = time_s > 0.0701 && time_s < 0.0703;
            return (drops_out ? 0 : x) + 300 * random.gaussian(i) +
                   600 * std::sin(2 * M_PI * 50 * time_s) + (time_s > 0.09 ? 6000 : 0);
          })));
  words keys = tlc_at_20;
  keys.emplace_back("expect.causes=none");
  const json report = box.report_of(playing("tape.f32", keys));
  for (const double code : report["blanking_codes"]) CHECK(code == near(16, 5));
  check_bars(box, 0.02);
}

TEST_CASE("recording: a few lines, one at the clock's own rate, and one that stops are sound") {
  if (!have_judge("hacktv")) return;
  const sandbox box;
  const std::string video = bytes_of(hacktv_video("pal", 13.5e6, 0.09));
  constexpr std::size_t line = sizeof(std::int16_t) * 864;
  box.put("lines.s16", video.substr(100 * line, 20 * line));
  box.put("vertical.s16", video.substr(620 * line, 13 * line));
  box.put("stops.s16", video + std::string(2000 * line, '\0'));
  for (const char* file : {"lines.s16", "vertical.s16", "stops.s16"}) {
    for (const char* part : {"chip.part=tda8752b", "chip.part=tlc5733a"})
      box.report_of(
          playing(file, {part, "source.sample_rate=13.5MHz",
                         "source.mode=" + std::string(contains(part, "tlc") ? "pal" : "576i"),
                         "expect.causes=none"}));
  }
  check_bars(box, 0.015);
}

TEST_CASE("recording: the chip's start-up is not in the picture, however short the recording is") {
  if (!have_judge("hacktv")) return;
  const sandbox box;
  const std::string video = bytes_of(hacktv_video("ntsc", 20e6, 0.11));
  for (const std::string part : {"chip.part=tda8752b", "chip.part=tlc5733a"}) {
    const words keys{part, "source.sample_rate=20MHz"};
    box.put("tape.s16", video);
    box.report_of(playing("tape.s16", keys));
    const picture last = read_picture(box / "afesim-out/capture.png");
    for (const auto& [length_ms, key] : {std::pair<std::size_t, const char*>{110, "run.frames=1"},
                                         {35, "run.frames=1"},
                                         {65, "run.frames=1"},
                                         {65, "chip.start=cold"}}) {
      INFO(part << ", " << length_ms << " ms, " << key);
      box.put("tape.s16", video.substr(0, length_ms * 40'000));
      const json report = box.report_of(playing("tape.s16", keys), {key});
      CHECK(report["missing_pixels"] == 0);
      CHECK(report["blanking_codes"][1].get<double>() == near(contains(part, "tlc") ? 16 : 0, 1));
      const picture shown = read_picture(box / "afesim-out/capture.png");
      // At 13.5 MHz some subcarrier stays in the mean, and its phase turns from frame to frame.
      for (unsigned row = 2; row + 2 < shown.height; ++row)
        REQUIRE(std::abs(mean_at(shown, 24, row) - mean_at(last, 24, row)) <= 12);
    }
  }
}

TEST_CASE("recording: a leader of blank or of snow is skipped") {
  if (!have_judge("hacktv")) return;
  const sandbox box;
  const std::vector<std::int16_t> video = hacktv_video("ntsc", 20e6, 0.04);
  const noise random(1, 1);
  std::uint64_t i = 0;
  const std::string blank(4'400'000, '\0');
  const std::string snow =
      bytes_of(converted<std::int16_t>(video, [&](int) { return 3000 * random.gaussian(++i); }));
  for (const std::string& leader : {blank, snow}) {
    box.put("tape.s16", leader + bytes_of(video));
    const json report = box.report_of(playing("tape.s16", tlc_at_20), {"expect.causes=none"});
    CHECK(report["leader_s"].get<double>() ==
          near(static_cast<double>(leader.size()) / 40e6, 4e-3));
    check_bars(box, 0.015);
  }
  box.put("tape.s16", blank + bytes_of(converted<std::int16_t>(video, [](int x) { return -x; })));
  CHECK_THAT(box.refusal_of(playing("tape.s16", tlc_at_20)), Contains("sync is inverted"));
}

TEST_CASE("recording: the built-in one has the bars, and a clipped blanking is called that") {
  const sandbox box;
  for (const char* part : {"chip.part=tda8752b", "chip.part=tlc5733a"}) {
    const json report = box.report_of({"run", "recording"}, {part, "run.level=stream"});
    CHECK(report["frames"] >= 2);
    CHECK(report["blanking_clips"] != contains(part, "tlc"));
    check_bars(box, 0.015);
  }
  const finished run = box.afesim({"run", "recording-clamp", "--set", "run.level=stream"});
  CHECK_THAT(run.out, Contains("at code 0 or below") && Contains("the fault shows as expected"));
}

TEST_CASE("recording: a mistake on the board has its cause") {
  if (!have_judge("hacktv")) return;
  const sandbox box;
  box.put("tape.s16", bytes_of(hacktv_video("ntsc", 20e6, 0.06)));
  for (auto [keys, cause] : std::vector<std::pair<words, std::string>>{
           {{"chip.part=tlc5733a", "program.standard=pal", "expect.locked=false"}, "tv_standard"},
           {{"board.clamp_delay=8us"}, "clamp_position"},
           {{"board.clamp_delay=-2us"}, "clamp_position"},
           {{"board.pre_coast=0", "expect.locked=false"}, "coast"},
           {{"program.coarse=80"}, "gain"}}) {
    INFO(joined(keys, " "));
    keys.emplace_back("source.sample_rate=20MHz");
    CHECK(causes_in_report(box.report_of(playing("tape.s16", keys))) == words{cause});
  }
}

TEST_CASE("recording: one that cannot be played gets its likely cause") {
  if (!have_judge("hacktv")) return;
  const sandbox box;
  const std::vector<std::int16_t> video = hacktv_video("ntsc", 20e6, 0.06);
  box.put("tape.s16", bytes_of(video));
  box.put("tape.raw", bytes_of(video));
  box.put("inverted.s16", bytes_of(converted<std::int16_t>(video, [](int x) { return -x; })));
  box.put("no_sync.s16",
          bytes_of(converted<std::int16_t>(video, [](int x) { return std::max(x, 0); })));
  box.put("bytes.s16",
          bytes_of(converted<std::uint8_t>(video, [](int x) { return x / 180 + 60; })));
  box.put("empty.s16", "");
  for (const auto& [file, key, says] : std::vector<std::array<std::string, 3>>{
           {"inverted.s16", "", "sync is inverted"},
           {"no_sync.s16", "", "no line sync"},
           {"empty.s16", "", "empty"},
           {"none.s16", "", "none.s16"},
           {"tape.raw", "", "source.sample_format"},
           {"bytes.s16", "", "sample_format to u8"},
           {"tape.s16", "source.sample_rate=28.6MHz", "20 MHz would fit"},
           {"tape.s16", "source.sample_rate=20kHz", "20 MHz would fit"},
           {"tape.s16", "source.sample_format=u16", "sample_format to s16"},
           {"tape.s16", "source.sample_format=u8", "sample_format to s16"},
           {"tape.s16", "source.sample_format=f32", "sample_format to s16"},
           {"tape.s16", "source.mode=pal", "262.5 lines"},
           {"tape.s16", "expect.max_error_lsb=1", "reference picture"}}) {
    words keys = tlc_at_20;
    if (!key.empty()) keys.push_back(key);
    CHECK_THAT(box.refusal_of(playing(file, keys)), Contains(says));
  }
  CHECK_THAT(box.refusal_of(playing("tape.s16", {})), Contains("source.sample_rate"));
}

TEST_CASE("recording: ten times the length takes no more memory") {
  if (!have_judge("hacktv")) return;
  const sandbox box;
  // Four frames, after which the colour sequence repeats.
  const std::string frames = bytes_of(hacktv_video("pal", 16e6, 0.16));
  std::string longer;
  for (int i = 0; i < 10; ++i) longer += frames;
  box.put("short.s16", frames);
  box.put("long.s16", longer);
  const words keys{"source.sample_rate=16MHz"};
  const long short_kib = box.peak_kib_of(playing("short.s16", keys));
  // The further samples are 45,000 KiB.
  CHECK(box.peak_kib_of(playing("long.s16", keys)) - short_kib < 4500);
  CHECK(json::parse(box.get("afesim-out/report.json"))["frames"] >= 38);
}
