#include "afesim/picture.hpp"

#include "testbenches/tests/support/program.hpp"

using namespace afesim;
using namespace afesim::test;

namespace {
const std::string small_mode = "source.modeline=25 64 656 752 800 48 49 51 70";
}

TEST_CASE("run: bad input gets status 2 and one line with the place, the cause and the remedy") {
  const sandbox box;
  box.put("typo.toml", "[chip]\n\nconrer = 'ideal'\n");
  box.put("section.toml", "[chip]\nmode = '640x480@60'\n");
  box.put("syntax.toml", "[source]\namplitude = 0.7V\n");
  box.put("both.toml", "[source]\nimage = 'a.png'\npattern = 'bars'\n");
  box.put("lost.toml", "[source]\nimage = 'gone.png'\n");
  box.put("fault.toml", "[[source.faults]]\nkind = 'glitch'\nlien = 3\n");
  box.put("text.png", "not a picture");
  box.put("file", "");
  const std::vector<std::pair<words, words>> cases{
      {{"run", "typo.toml"}, {"typo.toml:3", "chip.conrer", "did you mean chip.corner"}},
      {{"run", "section.toml"}, {"section.toml:2", "did you mean source.mode"}},
      {{"run", "syntax.toml"}, {"syntax.toml:2", "quotes"}},
      {{"run", "both.toml"}, {"both.toml:3", "source.image", "keep one"}},
      {{"run", "lost.toml"}, {"lost.toml:2", "gone.png", "No such file"}},
      {{"run", "fault.toml"}, {"fault.toml:3", "did you mean source.faults.line"}},
      {{"run", "nothing.toml"}, {"nothing.toml", "No such file"}},
      {{"run", "file"}, {"file: the file is empty"}},
      {{"run", "a.vcd"}, {"afesim replay"}},
      {{"run", "--set", "source.mode=pal"}, {"tlc5733a"}},
      {{"run", "--chip", "tda8784", "--set", "program.phase=1"}, {"unknown key for the tda8784"}},
      {{"run", "--set", "trace.signals=SLC"}, {"did you mean SCL"}},
      {{"run", "--set", "diagram.to=1us"}, {"[[diagram]]"}},
      {{"run", "--set", "board.address=0x98"}, {"0x4C to 0x4F"}},
      {{"pll", "--chip", "tda8752b", "--hsync", "64kHz", "--pixel", "108mhz"},
       {"--pixel", "milli"}},
      {{"run", "dmeo"}, {"did you mean demo"}},
      {{"run", "text.png"}, {"text.png", "not a PNG, JPEG, BMP or PNM"}},
      {{"run", "--set", "source.mode=1024x768@76"}, {"source.mode", "did you mean 1024x768@7"}},
      {{"run", "--set", "source.mode=1600x1200@60"}, {"162 MHz", "110 MHz", "two_chips"}},
      {{"run", "--set", "chip.part=tda8752/6"}, {"78.75 MHz", "60 MHz"}},
      {{"run", "--set", "chip.part=tda9999"}, {"chip.part", "tda8752b"}},
      {{"run", "--set", "source.amplitude=700MHz"}, {"source.amplitude", "wrong unit", "in V"}},
      {{"run", "--set", "source.amplitude=3V"}, {"source.amplitude", "1.21 V"}},
      {{"run", "--set", "source.edge=20ns"}, {"source.edge", "shorten"}},
      {{"run", "--set", "program.current=300uA"}, {"program.current", "200 uA, 400 uA"}},
      {{"run", "--set", "run.frames=0"}, {"run.frames", "from 1"}},
      {{"run", "--set", "checks.fatal=clp_wdth"}, {"did you mean clp_width"}},
      {{"run", "--set", "trace.signals=SCK"}, {"trace.signals", "did you mean SCL"}},
      {{"run", "--set", "frames"}, {"KEY=VALUE"}},
      {{"run", "--out", "file/sub"}, {"file/sub", "--out"}},
      {{"run", "--sett", "a=b"}, {"did you mean --set"}},
      {{"rnu"}, {"did you mean run"}},
      {{"pll", "--mode", "640x480@60"}, {"--chip"}},
      {{"pll", "--chip", "tda8752b", "--hsync", "64kHz"}, {"--pixel", "--total"}},
      {{"pll", "--chip", "tda8752b", "--hsync", "64kV", "--total", "1688"},
       {"--hsync", "wrong unit"}},
      {{"pll", "--chip", "tda8752", "--mode", "1280x1024@60"}, {"108 MHz", "100 MHz"}}};
  for (const auto& [arguments, parts] : cases) {
    const std::string message = box.refusal_of(arguments);
    for (const std::string& part : parts) CHECK_THAT(message, Contains(part));
  }
  CHECK_FALSE(std::filesystem::exists(box / "afesim-out"));
}

TEST_CASE("run: the same scenario and seed give the same bytes, and another seed does not") {
  const sandbox box;
  const auto files = [&](const std::string& seed) {
    box.report_of({"run"},
                  {small_mode, "source.pattern=noise", "source.jitter=100ps", "chip.seed=" + seed});
    return words{box.get("afesim-out/capture.png"), box.get("afesim-out/waves.vcd"),
                 box.get("afesim-out/report.json")};
  };
  const words first = files("1");
  CHECK((files("1") == first));
  CHECK((files("2").at(0) != first.at(0)));
}

TEST_CASE("run: a picture of another size is scaled or centred, and the summary says which") {
  const sandbox box;
  write_png(make_pattern("bars", 256, 96), box / "large one.png");
  write_png(make_pattern("bars", 16, 8), box / "small.png");
  const auto summary = [&](const std::string& file, const std::string& fit) {
    const finished run =
        box.afesim({"run", file, "--set", small_mode, "--set", "source.fit=" + fit});
    CHECK(run.status == 0);
    CHECK(run.err.empty());
    return run.out;
  };
  CHECK_THAT(summary("large one.png", "auto"), Contains("(256x96), scaled to 64x24"));
  CHECK_THAT(summary("large one.png", "centre"), Contains("centred and cropped"));
  CHECK_THAT(summary("small.png", "scale"), Contains("scaled to 64x32"));
  CHECK_THAT(summary("small.png", "auto"), Contains("(16x8), centred"));
  const picture captured = read_picture(box / "afesim-out/capture.png");
  CHECK(captured.pixel(23, 20)[0] == 0);
  CHECK(captured.pixel(24, 20)[0] == 255);
  CHECK_THAT(box.refusal_of({"run", "afesim-out/capture.png"}), Contains("overwrite"));
}

TEST_CASE("run: a violation fails the run only if the scenario says so") {
  const sandbox box;
  const auto run = [&](const std::string& setting, int status) {
    return box.report_of({"run"}, {small_mode, "board.clamp_width=400ns", setting}, status);
  };
  const json listed = run("run.frames=1", 0);
  CHECK(listed["format"] == 1);
  CHECK(listed["violations"][0]["id"] == "/afesim/tda8752/clp_width");
  CHECK(listed["violations"][0]["count"] > 100);
  CHECK(listed["registers"]["DIVIDER"] == 0x90);
  run("expect.violations=clp_width", 0);
  run("expect.violations=[]", 1);
  run("expect.violations=0", 1);
  run("expect.violations=none", 1);
  run("expect.violations=clp_width,test_bits", 1);
  CHECK(run("checks.silence=clp_width", 0)["violations"].empty());
  const json stopped = run("checks.fatal=/afesim/tda8752/clp_width", 1);
  CHECK(stopped["violations"][0]["count"] == 1);
  CHECK(stopped["simulated_s"] == stopped["violations"][0]["time_s"]);
}

TEST_CASE("run: a trace window holds for every signal, and a trace can be turned off") {
  const sandbox box;
  box.report_of({"run"}, {small_mode, "trace.signals=CKADCO", "trace.from=6ms", "trace.to=6.01ms"});
  const json listing = json::parse(box.afesim({"inspect", "afesim-out/waves.vcd", "--json"}).out);
  CHECK(listing["end_s"] == 6.01e-3);
  REQUIRE(listing["signals"].size() == 1);
  CHECK(listing["signals"][0]["changes"] == 2 + 2 * 250);
  box.report_of({"run"}, {small_mode, "trace.enabled=false"});
  CHECK_FALSE(std::filesystem::exists(box / "afesim-out/waves.vcd"));
}

TEST_CASE("pll: prints Table 13's settings and the writes in order") {
  const sandbox box;
  const auto ask = [&](words arguments) {
    arguments.insert(arguments.begin(), {"pll", "--json", "--chip"});
    return json::parse(box.afesim(arguments).out);
  };
  const json sxga = ask({"tda8752b", "--hsync", "63.98kHz", "--pixel", "108 MHz"});
  CHECK(sxga["divider"] == 1688);
  CHECK(sxga["vco_gain_mhz_per_v"] == 50);
  CHECK(sxga["current_ua"] == 400);
  CHECK(sxga["resistance_kohm"] == 4);
  CHECK(sxga["writes"] == json::parse("[[9, 6], [10, 187], [12, 0], [11, 76]]"));
  CHECK(ask({"TDA8752B", "--mode", "1280x1024@60"})["writes"] == sxga["writes"]);
  CHECK(ask({"tda8752", "--hsync", "15750", "--total", "912"})["current_ua"] == 200);
  CHECK(ask({"tda8752b", "--hsync", "31.5kHz", "--total", "801"})["writes"][2][1] == 0x40);
  CHECK_THAT(box.afesim({"pll", "--chip", "tda8752b", "--mode", "1280x1024@60"}).out,
             Contains("2.769 kHz") && Contains("1.36"));
}

TEST_CASE("run: naming a part is enough for its demo") {
  const sandbox box;
  for (const std::string part : {"tlc5733a", "tda8784"}) {
    CHECK(box.report_of({"run"}, {"chip.part=" + part})["part"] == part);
  }
}

TEST_CASE("run: a fault in a frame that never comes is pointed out") {
  const finished run = sandbox().afesim(
      {"run", "--set", small_mode, "--set", "source.faults=[{kind='glitch', line=9, frame=70}]"});
  CHECK_THAT(run.out, Contains("the run ended before frame 70"));
}

TEST_CASE("run: an expectation of lock names the loop, and fails where there is none") {
  const sandbox box;
  const words quick{"run.level=stream", "chip.start=settled", "expect.locked=false"};
  CHECK_THAT(box.report_of({"run", "tlc-ntsc"}, quick, 1)["failures"].dump(),
             Contains("the line counter locked"));
  CHECK_THAT(box.report_of({"run", "tlc-rgb"}, quick, 1)["failures"].dump(), Contains("no loop"));
}

TEST_CASE("run: the derived VCO band follows program.divider") {
  const json report = sandbox().report_of(
      {"run"},
      {"source.mode=640x480@60", "program.divider=1600", "program.via=tlm", "trace.enabled=false"});
  CHECK((report["registers"]["VCO"].get<int>() >> 3 & 3) == 0b10);  // Table 7, for 50 MHz
  CHECK(report["violations"].empty());
}
