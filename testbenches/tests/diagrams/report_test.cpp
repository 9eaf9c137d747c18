#include <random>

#include <fmt/core.h>

#include "afesim/picture.hpp"

#include "stimuli/util/quantity.hpp"
#include "stimuli/util/text.hpp"
#include "testbenches/boards/parts.hpp"
#include "testbenches/tests/diagrams/markup_reading.hpp"

using namespace afesim;
using namespace afesim::test;

namespace {

const std::string small_mode = "source.modeline=25.175 640 656 752 800 8 9 11 30 -hsync -vsync";

std::string page_of(const sandbox& box, const words& arguments, const words& settings,
                    int status = 0) {
  box.report_of(arguments, settings, status);
  return box.get("afesim-out/report.html");
}

/// The text and the diagram under a violation's heading.
std::string violation_in(const std::string& page, const std::string& rule) {
  const words found = between(page, "/" + rule + "</h3>", "</figure>");
  INFO(rule);
  REQUIRE(found.size() == 1);
  return found.front();
}

picture picture_in(const sandbox& box, const std::string& page, std::size_t index) {
  box.put("picture.txt", between(page, "base64,", "\"").at(index));
  return read_picture(box.put("picture.png", box.run({"base64", "-d", "picture.txt"}).out));
}

words writes_in(const std::string& page) {
  words rows;
  for (const std::string& row : between(page, "<tr><td class", "</tr>")) {
    const words cells = between(row, "\"code\">", "<");
    rows.push_back(cells.at(1) + "=" + cells.at(2) + " " + between(row, "<td>", "<").at(0));
  }
  return rows;
}

/// One pin after another toggles at random, 1 to 3 steps apart, which breaks every limit on them.
std::string scrambled(const words& pins, unsigned step_ns) {
  std::string dump = "$timescale 1ns $end\n";
  for (const std::string& pin : pins) dump += fmt::format("$var wire 1 {0} {0} $end\n", pin);
  dump += "$enddefinitions $end\n";
  std::minstd_rand dice(1);
  std::vector<bool> levels(pins.size());
  for (unsigned long time = 0; time < 5000UL * step_ns; time += step_ns * (1 + dice() % 3)) {
    // I2C limits hold only in a transfer, which needs a byte's clocks between two STARTs.
    const bool is_i2c = step_ns > 1 && dice() % 4 != 0;
    const std::size_t i = is_i2c ? 0 : dice() % pins.size();
    levels[i] = !levels[i];
    dump += fmt::format("#{} {}{}\n", time, levels[i] ? 1 : 0, pins[i]);
  }
  return dump;
}

/// Holds each arrow against the model's message, and the sheet's limit too. Returns their number.
std::size_t check_against_messages(const std::string& page, const json& report,
                                   const chip_sheet& sheet) {
  std::size_t arrows = 0;
  for (const json& each : report.at("violations")) {
    const std::string id = each.at("id");
    const std::string message = each.at("message");
    INFO(message);
    const std::string shown = between(page, id + "</h3>", "<h").at(0);
    CHECK_THAT(shown, Contains("class=\"marker\""));
    const words labels = between(shown, "measure broken\"><title>", "<");
    if (labels.empty()) continue;
    const words sides = split(labels[0], "=");
    const auto seconds = [](const std::string& text) {
      return text.back() == 'z' ? 1 / parse_quantity(text, "Hz") : parse_quantity(text, "s");
    };
    CHECK(seconds(sides.at(1)) == Approx(seconds(between(message, " is ", ",").at(0))));
    if (sides[0] == "period") continue;
    const double limit_s = seconds(between(message, "mum of ", ";").at(0));
    CHECK(std::any_of(sheet.limits.begin(), sheet.limits.end(), [&](const timing_limit& row) {
      const auto& bound_s = contains(message, "s, above") ? row.max_s : row.min_s;
      return row.symbol == sides[0] && bound_s.value_or(0) == Approx(limit_s);
    }));
    ++arrows;
  }
  return arrows;
}

/// The report would quietly leave out a probe that has been renamed.
void check_signals_exist(const sandbox& box, const chip_sheet& sheet) {
  const std::string listing = box.afesim({"inspect", "afesim-out/waves.vcd"}).out;
  std::string names;
  for (const settling_plot& plot : sheet.plots) names += plot.signals + "," + plot.pulse + ",";
  for (const rule_view& view : sheet.views) names += view.signals + ",";
  for (const std::string& name : split(names, ",")) {
    CHECK_THAT(listing, Contains(" chip." + name + "\n"));
  }
}

}  // namespace

TEST_CASE("report: shows the verdict, the source, the capture and their difference") {
  const sandbox box;
  picture source(640, 8);
  for (std::size_t i = 0; i < source.codes.size(); ++i) source.codes[i] = i % 3 == 0 ? 100 : 255;
  write_png(source, box / "<b>&.png");
  // Offset code 135 lifts black by 4 LSB, which white has no room to show.
  const words settings{small_mode, "source.image=<b>&.png", "program.offset=135"};
  const std::string page = page_of(box, {"run"}, settings, 1);
  CHECK_THAT(page, Contains(">Failed</h1>") && Contains("the largest error is 4 LSB"));
  CHECK_THAT(page, Contains("&lt;b&gt;&amp;.png") && !Contains("<b>"));
  CHECK(between(page, "<figcaption>", "<") ==
        words{"Source", "Capture", "Difference: full scale is 4 LSB"});
  const auto middle_of = [&](std::size_t index) {
    const picture shown = picture_in(box, page, index);
    return std::vector<int>(shown.pixel(320, 4), shown.pixel(321, 4));
  };
  CHECK(middle_of(0) == std::vector{100, 255, 255});
  CHECK(middle_of(1) == std::vector{104, 255, 255});
  CHECK(middle_of(2) == std::vector{255, 0, 0});

  CHECK(between(page, "src=\"", ":") == words(3, "data"));
  CHECK_THAT(page, !Contains("href") && !Contains("<script"));
  CHECK(page == page_of(box, {"run"}, settings, 1));
  check_well_formed(box, "afesim-out/report.html");
}

TEST_CASE("report: plots the loops and decodes the writes on every bus, without a trace") {
  const sandbox box;
  for (const std::string bus : {"i2c", "3wire", "tlm"}) {
    const std::string page = page_of(
        box, {"run"}, {small_mode, "program.via=" + bus, "program.phase=5", "trace.enabled=false"});
    CHECK_THAT(page, Contains(">Passed</h1>"));
    CHECK_FALSE(std::filesystem::exists(box / "afesim-out/waves.gtkw"));
    // Table 13's VGA row, and the gain for 0.7 V.
    const words writes = writes_in(page);
    REQUIRE(writes.size() == 14);
    CHECK(writes[0] == "OFFSETR=0x7F offset 127: clamps to 0 LSB");
    CHECK(writes[2] == "FINER=0x1A coarse 53, fine 26: a gain of 1.4222 at a VREF of 2.5 V");
    CHECK_THAT(writes[10], Contains("CONTROL=0xE5 pump 200 µA, falling edge"));
    CHECK_THAT(writes[11], Contains("VCO=0xA9 filter 4 kΩ, VCO 20 MHz/V"));
    CHECK_THAT(writes[12], Contains("phase A 5 (56.25°)"));
    CHECK(writes[13] == "DIVIDER=0x90 latches a ratio of 800");

    CHECK(texts_in(group_in(page, "chip.blue.vga.gain")).back() == "1.4");
    CHECK_THAT(group_in(page, "chip.pll.frequency_hz"), Contains(" MHz<") && Contains("\"curve\""));
    CHECK_THAT(group_in(page, "chip.red.clamp.stored_v"), Contains(">2 V<"));
  }
}

TEST_CASE("report: a violation has its diagram, though the trace ended long before it") {
  const sandbox box;
  // 30,000 good pulses, one of 321 ns, and then as many again.
  std::string dump = "$timescale 1ns $end $var wire 1 c CLP $end $enddefinitions $end #0 0c\n";
  for (long i = 1; i <= 60'000; ++i) {
    dump += fmt::format("#{} 1c #{} 0c\n", i * 2000, i * 2000 + (i == 30'001 ? 321 : 800));
  }
  box.put("a.vcd", dump);
  const std::string shown = violation_in(
      page_of(box, {"replay", "a.vcd", "--chip", "tda8752b"}, {"trace.to=1us"}), "clp_width");
  CHECK_THAT(shown, Contains("Once, at 60.002321 ms") && Contains("time from 60.002321 ms"));
  CHECK(measures_in(shown) == words{"tW(CLP) = 321 ns"});
  CHECK_THAT(group_in(shown, "chip.CLP"), !Contains("unknown"));
}

TEST_CASE("report: each kind of violation shows its cause, on the chip that saw it") {
  const sandbox box;
  std::string page =
      page_of(box, {"run"},
              {small_mode, "program.speed=500kHz", "program.coarse=20", "source.offset=5V"}, 1);
  CHECK(measures_in(violation_in(page, "i2c_scl_rate")) == words{"period = 2 µs"});
  CHECK_THAT(violation_in(page, "coarse_range"), Contains(">0x14<") && Contains(">COARSER=0x14<"));
  CHECK_THAT(group_in(violation_in(page, "input_range"), "chip.RIN"), Contains("\"curve\""));

  // At 120 MHz each, both chips' CKEXT is too fast; no default trace holds that moment.
  page = page_of(box, {"run", "two-chips"},
                 {"source.modeline=200 1600 1664 1856 2160 6 7 9 14", "program.divider=1300",
                  "program.via=tlm", "expect.max_error_lsb=255"},
                 1);
  const words both = between(page, "/ckext_rate</h3>", "</figure>");
  REQUIRE(both.size() == 2);
  CHECK(between(both[0], "\"lane\"><title>", "<") == words{"chip.CKEXT"});
  CHECK(between(both[1], "\"lane\"><title>", "<") == words{"slave.CKEXT"});
  CHECK_THAT(measures_in(both[1]).at(0), Contains("TCLK = 8.3"));
}

TEST_CASE("report: each arrow, and each limit of the diagrams, agrees with the model's own check") {
  const sandbox box;
  const auto arrows = [&](const std::string& part, const words& pins, words more = {},
                          unsigned step_ns = 1) {
    box.put("a.vcd", scrambled(pins, step_ns));
    more.insert(more.begin(), {"replay", "a.vcd", "--chip", part});
    const json report = box.report_of(more);
    check_signals_exist(box, sheet_of(part));
    return check_against_messages(box.get("afesim-out/report.html"), report, sheet_of(part));
  };
  CHECK(arrows("tda8752b", {"SCL", "SDA", "CLP"}, {"--set", "chip.i2c_limits=standard"}, 110) == 8);
  CHECK(arrows("tda8752", {"SCL", "SDA"}, {"--set", "chip.i2c_limits=fast"}, 90) == 7);
  CHECK(arrows("tda8752b", {"SCL", "SDA", "SEN"}, {"--tie", "I2C_3W=0"}) == 3);
  CHECK(arrows("tlc5733a", {"CLK", "INIT", "MODE0", "MODE1", "TEST"}) == 4);
  CHECK(arrows("tda8784", {"CLK", "SHP", "SHD"}) == 5);
  CHECK(arrows("tda8784", {"SEN", "SCLK", "SDATA"}) == 5);
}

TEST_CASE("report: the TLC5733A and the TDA8784 have their pictures, plots and writes") {
  const sandbox box;
  std::string page = page_of(
      box, {"run"},
      {"chip.part=tda8784", "source.width=16", "source.height=8", "source.pattern=checkerboard",
       "source.dark_offset=80mV", "program.gain=319", "program.via=tlm"});
  CHECK_THAT(joined(writes_in(page)),
             Contains("GAIN=0x13F code 319: 34.50 dB") && Contains("CLAMP=0x00 DACOUT 1.5 V"));
  CHECK(texts_in(group_in(page, "chip.clamps.black_v")).back() == "80 mV");
  // Ten bits are shown in eight, or the picture would look black.
  const picture shown = picture_in(box, page, 1);
  CHECK(shown.top_code == 255);
  CHECK(*std::max_element(shown.codes.begin(), shown.codes.end()) == 255);

  page = page_of(box, {"run"},
                 {"chip.part=tlc5733a", "chip.start=settled", "source.offset=200mV",
                  "source.pattern=bars", "program.format=4:1:1", "program.via=tlm"});
  CHECK(writes_in(page) ==
        words{"STRAPS=0x08 4:1:1, NTSC, internal clamp pulse, AD on, BD on, CD on"});
  CHECK_THAT(group_in(page, "chip.CLPV_B"), Contains(">1.5 V<"));
  // The source is in RGB, so its second bar is yellow; the chroma that 4:1:1 drops is no error.
  const picture source = picture_in(box, page, 0);
  CHECK((source.pixel(140, 9)[1] > 250 && source.pixel(140, 9)[2] < 5));
  CHECK_THAT(page, Contains("Difference: none") || Contains("full scale is 1 LSB"));
}

TEST_CASE("report: a scenario's diagrams are drawn, and refused early where that can be known") {
  const sandbox box;
  const auto scenario = [&](const std::string& keys) {
    box.put("s.toml", "[[diagram]]\n" + keys);
    return words{"run", "s.toml", "--set", small_mode, "--set", "board.clamp_width=700ns"};
  };
  const std::vector<std::pair<std::string, std::string>> early{
      {"signals = ['CLPP']",
       "s.toml:2: diagram.signals: no signal is named 'CLPP'; did you mean CLP"},
      {"signal = ['CLP']", "did you mean diagram.signals"},
      {"signals = 'CLP'\nfile = '../a.svg'", "s.toml:3: diagram.file"},
      {"signals = 'CLP'\nfile = 'report.json'", "choose another name"},
      {"signals = 'CLP'\n[trace]\nenabled = false", "needs the trace"}};
  for (const auto& [keys, message] : early)
    CHECK_THAT(box.refusal_of(scenario(keys)), Contains(message));
  CHECK_FALSE(std::filesystem::exists(box / "afesim-out"));

  const std::string page =
      page_of(box, scenario("file = 'clp.svg'\nto = '50us'\nmeasure = 'CLP:rise..CLP:fall'"), {});
  CHECK(measures_in(box.get("afesim-out/clp.svg")) ==
        words{"tW(CLP) = 700 ns (min 500 ns, max 2 µs)"});
  CHECK(measures_in(page) == measures_in(box.get("afesim-out/clp.svg")));

  CHECK_THAT(box.refusal_of(scenario("file = 'clp.svg'\nsignals = 'CLP'\nfrom = '9s'")),
             Contains("the trace spans"));
  CHECK_FALSE(std::filesystem::exists(box / "afesim-out/clp.svg"));
  CHECK_THAT(box.get("afesim-out/report.html"), Contains(">Failed</h1>"));
}

TEST_CASE("report: the GTKWave save file has the trace's signals in order, and reals as curves") {
  const sandbox box;
  box.report_of({"run"},
                {small_mode, "trace.signals=RIN,CLP,R,locked", "trace.from=1ms", "trace.to=1.1ms"});
  const std::string saved = box.get("afesim-out/waves.gtkw");
  CHECK_THAT(saved, Contains("[dumpfile] \"./waves.vcd\"") && Contains("[timestart] 1000000000\n"));
  // 0x48020 is real, analog steps and right-justified; 0x20000 adds height.
  CHECK(joined(split(saved.substr(saved.find('@')), "\n"), " ") ==
        "@200 -chip @48020 chip.RIN @20000 - - @28 chip.CLP @22 chip.R[7:0] "
        "@200 -chip.pll @28 chip.pll.locked");
}
