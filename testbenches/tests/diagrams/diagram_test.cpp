#include <cstdio>
#include <fstream>

#include <fmt/core.h>

#include "afesim/picture.hpp"

#include "stimuli/util/text.hpp"
#include "testbenches/tests/diagrams/markup_reading.hpp"

using namespace afesim;
using namespace afesim::test;

namespace {

std::string vcd(const words& variables, const std::string& body, const std::string& unit = "1ns") {
  std::string text = "$timescale " + unit + " $end\n$scope module tb $end\n";
  for (const std::string& each : variables) text += "$var " + each + " $end\n";
  return text + "$upscope $end\n$enddefinitions $end\n" + body + "\n";
}

/// CLK rises at 10, 60, 110 and 160 ns.
const std::string small_dump =
    vcd({"wire 1 c CLK", "wire 8 d D [7:0]", "wire 1 e OE_N", "real 64 v VIN", "wire 1 q CLKB"},
        "#0 0c b0 d 0e r0 v 0q #10 1c #15 bx d #28 b10100101 d #35 0c r1.5 v #60 1c 1q #85 0c "
        "#100 1e #110 1c #120 bz d #135 0c r-0.5 v #160 1c #170 b111 d #185 0c #200");

std::string draw(const sandbox& box, const std::string& dump, words options,
                 const std::string& out = "a.svg") {
  if (!dump.empty()) box.put("a.vcd", dump);
  options.insert(options.begin(), {"diagram", "a.vcd", "-o", out});
  const finished result = box.afesim(options);
  INFO(joined(options, " ") << "\n" << result.err);
  REQUIRE(result.status == 0);
  return box.get(out);
}

struct point {
  double x = 0;
  double y = 0;
};

std::vector<point> points_of(const std::string& group, const std::string& role) {
  std::vector<point> points;
  for (const std::string& element : between(group, "<path class=\"" + role + "\"", "/>")) {
    for (const std::string& pair : split(between(element, " d=\"", "\"").at(0), "MLZ")) {
      points.push_back({std::stod(pair), std::stod(pair.substr(pair.find(' ')))});
    }
  }
  return points;
}

/// Where the axis has this label.
double tick_x(const std::string& svg, const std::string& label) {
  for (const std::string& element : between(group_in(svg, "time"), "<text x=\"", "</text>")) {
    if (element.substr(element.find('>') + 1) == label) return std::stod(element);
  }
  FAIL("no tick at " << label);
  return 0;
}

/// A transfer whose clock is low and high for `half` units each. A negative byte is not
/// acknowledged.
std::string i2c_transfer(const std::vector<int>& bytes, long& time, long half, bool stop = true) {
  std::string text = fmt::format("#{} 0d ", time += 2 * half);
  const auto clock = [&](bool bit) {
    text += fmt::format("#{} 0c #{} {}d #{} 1c\n", time + half, time + half + half / 2, bit ? 1 : 0,
                        time + 2 * half);
    time += 2 * half;
  };
  for (const int byte : bytes) {
    for (int bit = 7; bit >= 0; --bit) clock((std::abs(byte) >> bit & 1) != 0);
    clock(byte < 0);
  }
  clock(!stop);
  return stop ? text + fmt::format("#{} 1d\n", time += half) : text;
}

const words i2c_lines{"wire 1 c SCL", "wire 1 d SDA"};

}  // namespace

TEST_CASE("diagram: edges, X, Z and volts are drawn to scale") {
  const sandbox box;
  const std::string svg = draw(box, small_dump, {"--signals", "CLK,D,OE_N,VIN"});
  const double zero = tick_x(svg, "0 s");
  const double px_per_ns = (tick_x(svg, "100 ns") - zero) / 100;
  const auto times_at = [&](const std::vector<point>& points, double y) {
    std::vector<long> times;
    for (const point& each : points) {
      const long time = std::lround((each.x - zero) / px_per_ns);
      if (std::abs(each.y - y) < 0.2 && !std::count(times.begin(), times.end(), time)) {
        times.push_back(time);
      }
    }
    return times;
  };
  using times = std::vector<long>;

  const std::vector<point> clock = points_of(group_in(svg, "tb.CLK"), "wave");
  const double low = clock.front().y;
  const double high =
      std::min_element(clock.begin(), clock.end(), [](auto a, auto b) { return a.y < b.y; })->y;
  CHECK(high < low);
  CHECK(times_at(clock, (low + high) / 2) == times{10, 35, 60, 85, 110, 135, 160, 185});

  const std::string bus = group_in(svg, "tb.D");
  const std::vector<point> hatched = points_of(bus, "unknown");
  CHECK(times_at(hatched, hatched.at(0).y) == times{15, 28});
  // Z is the one stretch whose ends both lie at mid-level.
  const std::vector<point> outline = points_of(bus, "wave");
  const auto is_floating = [&](const point& a, const point& b) {
    return a.y == hatched[0].y && b.y == a.y && std::abs((b.x - a.x) / px_per_ns - 50) < 2;
  };
  CHECK(std::adjacent_find(outline.begin(), outline.end(), is_floating) != outline.end());
  CHECK(texts_in(bus) == words{"D", "hex", "00", "A5", "Hi-Z", "07"});

  CHECK(texts_in(group_in(svg, "tb.OE_N")) == words{"OE"});
  CHECK(points_of(group_in(svg, "tb.OE_N"), "overbar").size() == 2);
  CHECK(points_of(group_in(svg, "tb.CLK"), "overbar").empty());

  const std::string analog = group_in(svg, "tb.VIN");
  CHECK(texts_in(analog) == words{"VIN", "-500 mV", "0 V", "500 mV", "1 V", "1.5 V"});
  const std::vector<point> levels = points_of(analog, "grid");
  CHECK(times_at(points_of(analog, "curve"), levels.back().y) == times{35, 135});
  CHECK(times_at(points_of(analog, "curve"), levels.front().y) == times{135, 200});
  check_well_formed(box, "a.svg");
}

TEST_CASE("diagram: radixes, ranges of bits, labels and patterns") {
  const sandbox box;
  const auto lane = [&](const std::string& signal, const std::string& path = "tb.D") {
    return texts_in(group_in(
        draw(box, small_dump, {"--signals", signal, "--from", "30ns", "--to", "90ns"}), path));
  };
  CHECK(lane("D:dec") == words{"D", "dec", "165"});
  CHECK(lane("d:signed=level") == words{"level", "signed", "-91"});
  CHECK(lane("tb.D:bin") == words{"tb.D", "bin", "10100101"});
  CHECK(lane("D:oct").back() == "245");
  CHECK(lane("D[7:5]", "tb.D[7:5]") == words{"D[7:5]", "hex", "5"});
  CHECK(lane("D:steps").back() == "165");
  CHECK(between(draw(box, "", {"--signals", "CLK*"}), "\"lane\"><title>", "<") ==
        words{"tb.CLK", "tb.CLKB"});
  CHECK(texts_in(group_in(draw(box, "", {"--signals", "D", "--radix", "dec"}), "tb.D")).at(3) ==
        "165");
}

TEST_CASE("diagram: measurements come from the trace") {
  const sandbox box;
  const std::vector<std::pair<std::string, std::string>> cases{
      {"CLK:rise..D:valid=t_pd", "tpd = 18 ns"},
      {"CLK:rise..D:invalid=hold", "hold = 5 ns"},
      {"CLK:rise..CLK:rise", "50 ns"},
      {"CLK:rise#2..CLK:fall#2", "75 ns"},
      {"CLK:rise#2..CLKB:rise", "0 s"},
      {"CLK:fall#-1..D:drive#-1", "-15 ns"},
      {"OE_N:rise..D:float", "20 ns"},
      {"D:0xA5..D:7", "142 ns"},
      {"VIN:change..VIN:change", "100 ns"},
      {"D[7]:drive..CLK:change", "15 ns"},
      {"D:valid..D:7/CLK=a, b", "a, b = 3 clocks"}};
  for (const auto& [measure, label] : cases) {
    CHECK(measures_in(draw(box, small_dump, {"--signals", "CLK", "--measure", measure})) ==
          words{label});
  }

  const std::string svg = draw(box, "", {"--measure", "CLK:rise#2..D:float"});
  const std::vector<point> shaft = points_of(svg, "shaft");
  CHECK(shaft.at(0).x == Approx(tick_x(svg, "60 ns")).margin(0.2));
  CHECK(shaft.at(1).x == Approx(tick_x(svg, "120 ns")).margin(0.2));
}

TEST_CASE("diagram: our own trace brings its part's limits along") {
  const sandbox box;
  box.report_of({"run"},
                {"source.modeline=25 64 656 752 800 8 9 11 30", "board.clamp_width=300ns"});
  const finished drawn = box.afesim({"diagram", "afesim-out/waves.vcd", "--signals", "CLP",
                                     "--measure", "CLP:rise..CLP:fall", "-o", "a.svg"});
  REQUIRE(drawn.status == 0);
  CHECK_THAT(measures_in(box.get("a.svg")).at(0), Contains("300 ns") && Contains("min 500 ns"));
}

TEST_CASE("diagram: a part's limits label a measurement, and mark it when broken") {
  const sandbox box;
  const auto clamp_pulse = [&](long width_ps, const words& more = {"--chip", "tda8752b"}) {
    words options{"--measure", "CLP:rise..CLP:fall"};
    options.insert(options.end(), more.begin(), more.end());
    const std::string body = fmt::format("#0 0c #1000 1c #{} 0c #4000000", 1000 + width_ps);
    const std::string svg = draw(box, vcd({"wire 1 c CLP"}, body, "1ps"), options);
    return measures_in(svg).at(0) + (between(svg, "measure broken", ">").empty() ? "" : "!");
  };
  CHECK(clamp_pulse(500'000) == "tW(CLP) = 500 ns (min 500 ns, max 2 µs)");
  CHECK(clamp_pulse(2'000'000) == "tW(CLP) = 2 µs (min 500 ns, max 2 µs)");
  CHECK(clamp_pulse(499'999) == "tW(CLP) = 499.999 ns (min 500 ns, max 2 µs): too short!");
  CHECK(clamp_pulse(2'000'001) == "tW(CLP) = 2.000001 µs (min 500 ns, max 2 µs): too long!");
  CHECK(clamp_pulse(300'000, {}) == "300 ns");

  const auto low_time = [&](long half_ns) {
    long time = 0;
    const std::string dump = vcd(i2c_lines, "#0 1c 1d " + i2c_transfer({0x98}, time, half_ns));
    return measures_in(
        draw(box, dump, {"--chip", "tda8752", "--measure", "SCL:fall..SCL:rise=t_CKL"}));
  };
  CHECK(low_time(5000) == words{"tCKL = 5 µs (min 4.7 µs)"});
  CHECK(low_time(1200) == words{"tCKL = 1.2 µs (min 1.3 µs): too short"});
}

TEST_CASE("diagram: triggers and breaks") {
  const sandbox box;
  const auto axis = [&](const std::string& dump, words options) {
    options.insert(options.end(), {"--signals", "CLK"});
    return texts_in(group_in(draw(box, dump, options), "time"));
  };
  const words third =
      axis(small_dump, {"--trigger", "CLK:rise#3", "--from", "-20ns", "--to", "30ns"});
  CHECK(third.front() == "-20 ns");
  CHECK(third.back() == "time from 110 ns");
  CHECK(axis("", {"--trigger", "OE_N:rise,CLK:fall#2"}).back() == "time from 185 ns");
  // Neither a file's first level nor a pulse of no length is an edge.
  CHECK(axis(vcd({"wire 1 c CLK"}, "#5 1c #7 0c #8 1c 0c #9 1c #20"), {"--trigger", "CLK:rise"})
            .back() == "time from 9 ns");

  const std::string waiting =
      vcd({"wire 1 c CLK"}, "#0 0c #10 1c #20 0c #30 1c #5000030 0c #5000040 1c #5000050");
  for (const std::string cut : {"auto", "35ns..5.000025ms"}) {
    const std::string svg =
        draw(box, waiting, {"--break", cut, "--measure", "CLK:rise#2..CLK:fall"});
    CHECK(measures_in(svg) == words{"5 ms"});
    CHECK(tick_x(svg, "20 ns") - tick_x(svg, "0 s") > 200);
    CHECK(tick_x(svg, "5.00004 ms") > 600);
    CHECK_FALSE(points_of(svg, "break").empty());
  }
  CHECK(points_of(draw(box, small_dump, {"--signals", "CLK", "--break", "auto"}), "break").empty());
}

TEST_CASE("diagram: decodes I2C, also in a window that cuts a transfer") {
  const sandbox box;
  long time = 0;
  std::string body = "#0 1c 1d " + i2c_transfer({0x98, 0x0c}, time, 4, false);
  body += i2c_transfer({0x99, -0xa7}, time, 4);
  const std::string dump = vcd({"wire 1 c ck", "wire 1 d da"}, body + "#400", "1us");
  const auto notes = [&](words options) {
    options.insert(options.end(), {"--decode", "i2c:ck,da", "--width", "6000"});
    return joined(texts_in(group_in(draw(box, dump, options), "I²C")));
  };
  CHECK(notes({}) ==
        "I²C, START, write 0x4C, ACK, 0x0C, ACK, Sr, read 0x4C, ACK, 0xA7, NACK, STOP");
  CHECK(notes({"--from", "100us", "--to", "120us"}) == "I²C, 0x0C");
}

TEST_CASE("diagram: decodes shifted frames") {
  const sandbox box;
  const auto notes = [&](const std::string& bus, const std::string& bits, bool enable) {
    std::string body = fmt::format("#0 {:d}e 0c 0d #10 {:d}e\n", !enable, enable);
    std::size_t time = 20;
    for (const char bit : bits) {
      body += fmt::format("#{} 0c {}d #{} 1c\n", time, bit, time + 5);
      time += 10;
    }
    body += fmt::format("#{} {:d}e #{}", time, !enable, time + 10);
    const std::string svg =
        draw(box, vcd({"wire 1 e E", "wire 1 c C", "wire 1 d D"}, body), {"--decode", bus});
    return joined(texts_in(group_in(svg, bus.substr(0, bus.find(':')))));
  };
  CHECK(notes("3wire:E,C,D", "111110111100100011", true) ==
        "3wire, unused, 11: DIVIDER, x, data 0x91, x");
  CHECK(notes("3wire:~E,C,D", "0000111000000011", false) ==
        "3wire, unused, subaddress 0xE, data 0x03");
  CHECK(notes("serial:E,C,D", "0100100111111", false) == "serial, 2: GAIN, data 0x13F");
  CHECK(notes("3wire:E,C,D", "10101", true) == "3wire, 5 clocks: not a frame");
}

TEST_CASE("diagram: a million edges make a small file, and a window of them needs little memory") {
  const sandbox box;
  {
    std::ofstream file(box / "a.vcd");
    file << vcd({"wire 1 c CLK", "wire 2 d D", "real 64 v V", "wire 1 g SPIKE"}, "#0 0g");
    for (int i = 0; i < 1'000'000; ++i) {
      file << '#' << i << (i % 2 == 0 ? " 0c b10 d r" : " 1c b1 d r") << i % 7 << " v\n";
      if (i / 2 == 250'000) file << (i % 2 == 0 ? "1g\n" : "0g\n");
    }
  }
  const std::string svg = draw(box, "", {"--signals", "*"});
  CHECK(svg.size() < 100'000);
  CHECK_FALSE(points_of(group_in(svg, "tb.CLK"), "busy").empty());
  const std::vector<point> spike = points_of(group_in(svg, "tb.SPIKE"), "wave");
  CHECK(
      std::any_of(spike.begin(), spike.end(), [&](auto each) { return each.y < spike[0].y - 15; }));
  CHECK(draw(box, "", {"--signals", "CLK,SPIKE"}, "a.json").size() < 1000);

  // The three busy signals alone would take 35 MB.
  const auto status_in_16_mb = [&](const std::string& window) {
    return box
        .run({"sh", "-c",
              "ulimit -d 16000; exec \"$0\" diagram a.vcd --signals '*' -o a.svg " + window,
              AFESIM_PROGRAM})
        .status;
  };
  CHECK(status_in_16_mb("--trigger CLK:rise#499000 --to 20ns") == 0);
  CHECK_THAT(box.get("a.svg"), Contains("time from 997.999 µs"));
  CHECK(status_in_16_mb("") != 0);
}

TEST_CASE("diagram: names and labels stay text") {
  const sandbox box;
  const std::string dump =
      vcd({"wire 1 c <b>&\"x", "wire 1 d bad\xff\x01"}, "#0 0c 0d #5 1c #9 0c #20");
  const words options{"--signals",      "*",         "--title",
                      "</svg><script>", "--measure", "<b>&\"x:rise..<b>&\"x:fall=t_<i> & ]]>"};
  const std::string svg = draw(box, dump, options);
  CHECK(texts_in(svg).front() == "&lt;/svg&gt;&lt;script&gt;");
  CHECK(texts_in(group_in(svg, "tb.&lt;b&gt;&amp;&quot;x")) == words{"&lt;b&gt;&amp;&quot;x"});
  CHECK(measures_in(svg) == words{"t&lt;i&gt; &amp; ]]&gt; = 4 ns"});
  check_well_formed(box, "a.svg");

  // A file that is not UTF-8 is Windows-1252, but a word of the command line has no code page.
  CHECK_THAT(json::parse(draw(box, "", {"--signals", "*", "--title", "a\xff"}, "a.json")).dump(),
             Contains("a\ufffd"));
  CHECK(json::parse(draw(box, "", options, "a.json"))["signal"][1]["name"] == "bad\u00ff ");
  if (!have_judge("wavedrom")) return;
  const std::string rendered = box.run({"wavedrom", "--input", "a.json"}).out;
  CHECK_THAT(rendered, Contains("b&gt;&amp;&quot;x") && Contains("i&gt; &amp; ]]&gt; = 4 ns"));
  CHECK_THAT(rendered, !Contains("<script"));
}

TEST_CASE("diagram: crowded labels neither overlap nor spill, as rsvg sets them") {
  if (!have_judge("rsvg-convert")) return;
  const sandbox box;
  const std::string wide(150, 'W');
  words options{"--width", "600", "--title", wide, "--signals", "CLK=" + wide + ",D:bin,VIN,OE_N"};
  for (const std::string measure :
       {"CLK:rise..D:invalid=t_h", "CLK:rise..D:valid=t_pd", "CLK:rise..CLK:fall=mmm WWW",
        "CLK:rise#-1..CLK:fall=the very last pulse", "CLK:rise#2..CLKB:rise",
        "CLK:rise..CLK:fall#4", "CLK:rise#2..CLK:rise=@"}) {
    options.insert(options.end(), {"--measure", measure + (measure.back() == '@' ? wide : "")});
  }
  const std::string svg = draw(box, small_dump, options);

  // Each text is set alone in a band of its own, on a canvas with room to spill.
  constexpr int margin = 50;
  constexpr int band = 30;
  const words texts = between(svg, "<text ", "</text>");
  std::string sheet = fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="700" height="{}" font-family="DejaVu Sans">)"
      R"(<rect width="100%" height="100%" fill="#fff"/>)",
      band * texts.size());
  std::vector<int> shifts;
  for (const std::string& text : texts) {
    shifts.push_back(band * static_cast<int>(shifts.size()) + 20 -
                     std::stoi(between(text, " y=\"", "\"").at(0)));
    sheet += fmt::format(R"svg(<text transform="translate({} {})" {}</text>)svg", margin,
                         shifts.back(), text);
  }
  box.put("sheet.svg", sheet + "</svg>");
  REQUIRE(box.run({"rsvg-convert", "sheet.svg", "-o", "sheet.png"}).status == 0);
  const picture set = read_picture(box / "sheet.png");

  struct ink {
    int left = 9999, right = -9999, top = 9999, bottom = -9999;
  };
  std::vector<ink> boxes(texts.size());
  for (int y = 0; y < static_cast<int>(set.height); ++y) {
    for (int x = 0; x < static_cast<int>(set.width); ++x) {
      if (set.pixel(x, y)[1] > 200) continue;
      ink& each = boxes[y / band];
      const int true_y = y - shifts[y / band];
      each = {std::min(each.left, x - margin), std::max(each.right, x - margin),
              std::min(each.top, true_y), std::max(each.bottom, true_y)};
    }
  }
  const int height = std::stoi(between(svg, "height=\"", "\"").at(0));
  REQUIRE(boxes.size() > 20);
  for (std::size_t i = 0; i < boxes.size(); ++i) {
    const ink& a = boxes[i];
    INFO(texts[i]);
    CHECK((a.left >= 0 && a.left <= a.right && a.right < 600 && a.top >= 0 && a.bottom < height));
    for (std::size_t j = 0; j < i; ++j) {
      const ink& b = boxes[j];
      INFO(texts[j]);
      CHECK((a.right < b.left || b.right < a.left || a.bottom < b.top || b.bottom < a.top));
    }
  }
}

TEST_CASE("diagram: WaveJSON is to scale where it can be, and wavedrom renders it") {
  const sandbox box;
  const json even = json::parse(
      draw(box, small_dump, {"--signals", "CLK,D", "--from", "100ns", "--to", "175ns"}, "a.json"));
  CHECK(even["signal"][0]["wave"] == "0.1....0....1..");
  CHECK(even["signal"][1]["wave"] == "=...z.........=");
  CHECK(even["signal"][1]["data"] == json{"A5", "07"});
  CHECK(even["foot"]["text"] == "from 100 ns; a step is 5 ns");

  const json uneven = json::parse(draw(
      box, "",
      {"--signals", "CLK,D,VIN", "--break", "40ns..150ns", "--measure", "CLK:rise..D:valid=t_pd"},
      "a.json"));
  CHECK(uneven["signal"][0] == json{{"name", "CLK"}, {"wave", "01..0|.1.0"}, {"node", ".A"}});
  CHECK(uneven["signal"][1]["wave"] == "=.x=.|z.=.");
  CHECK(uneven["signal"][1]["node"] == "...B");
  CHECK(uneven["signal"][2]["data"] == json{"0 V", "1.5 V", "-500 mV"});
  if (!have_judge("wavedrom")) return;
  CHECK_THAT(box.run({"wavedrom", "--input", "a.json"}).out,
             Contains(">A5<") && Contains("gmark_A_B") && Contains(">t_pd = 18 ns<"));
}

TEST_CASE("diagram: bad input gets status 2, the cause and the remedy, and no file") {
  const sandbox box;
  box.put("a.vcd", small_dump);
  const std::vector<std::pair<words, std::string>> cases{
      {{"--signals", "CLCK"}, "a.vcd: no signal is named 'CLCK'; did you mean CLK or CLKB"},
      {{"--signals", "D[8]"}, "tb.D has no bit '8'"},
      {{"--signals", "D[0:3]"}, "[LEFT:RIGHT]"},
      {{}, "--signals: is missing"},
      {{"--signals", "D", "--from", "1us"}, "the trace spans 0 s to 200 ns"},
      {{"--signals", "D", "--from", "30ns", "--to", "20ns"}, "the trace spans 0 s to 200 ns"},
      {{"--signals", "D", "--to", "3V"}, "--to: '3V' has the wrong unit"},
      {{"--signals", "D", "--radix", "roman"}, "choose one of hex"},
      {{"--signals", "D", "--trigger", "CLK:rise#5"}, "there are 4 such edges"},
      {{"--signals", "D", "--trigger", "CLK:rise#0"}, "count from 1"},
      {{"--signals", "D", "--break", "1us..2us"}, "keep it within 0 s..200 ns"},
      {{"--signals", "D", "--break", "soon"}, "like 2us..9us"},
      {{"--signals", "D", "--chip", "tda1"}, "choose one of tda8752b"},
      {{"--measure", "CLK:rise"}, "A:rise..B:fall"},
      {{"--measure", "CLK:up..D:valid"}, "where EDGE is rise, fall"},
      {{"--measure", "CLK:rise..D:rise"}, "like D[0]"},
      {{"--measure", "CLK:rise..VIN:rise"}, "analog"},
      {{"--measure", "CLK:rise..OE_N:fall"}, "no 'OE_N:fall' to measure between 10 ns and 200 ns"},
      {{"--measure", "CLK*:rise..D:valid"}, "could be tb.CLK or tb.CLKB"},
      {{"--decode", "spi"}, "choose one of i2c, 3wire"},
      {{"--decode", "i2c:CLK"}, "each of SCL, SDA"},
      {{"--decode", "i2c:CLK,D"}, "tb.D is not one bit"}};
  for (auto [options, message] : cases) {
    options.insert(options.begin(), {"diagram", "a.vcd", "-o", "a.svg"});
    CHECK_THAT(box.refusal_of(options), Contains(message));
  }
  box.put("cut.vcd", small_dump.substr(0, small_dump.find("0101 d")));
  CHECK_THAT(box.refusal_of({"diagram", "cut.vcd", "--signals", "D", "-o", "a.svg"}),
             Contains("truncated"));
  CHECK_FALSE(std::filesystem::exists(box / "a.svg"));
  CHECK_THAT(box.refusal_of({"diagram", "a.vcd", "--signals", "D", "-o", "a.png"}),
             Contains(".svg"));
  box.put("b.json", small_dump);
  CHECK_THAT(box.refusal_of({"diagram", "b.json", "--signals", "D", "-o", "b.json"}),
             Contains("overwrite"));
}

TEST_CASE("diagram: the manual's figures are what the models draw now") {
  namespace fs = std::filesystem;
  const sandbox box;
  const finished result =
      box.run({"env", "AFESIM=" AFESIM_PROGRAM, AFESIM_SOURCE_DIR "/scripts/figures", "new"});
  INFO(result.err);
  REQUIRE(result.status == 0);
  const auto figures_in = [](const fs::path& folder) {
    words names;
    for (const auto& entry : fs::directory_iterator(folder)) {
      const std::string name = entry.path().filename();
      if (matches("*.svg", name) || matches("*.png", name)) names.push_back(name);
    }
    std::sort(names.begin(), names.end());
    return names;
  };
  const fs::path committed = AFESIM_SOURCE_DIR "/docs/figures";
  REQUIRE(figures_in(box / "new") == figures_in(committed));

  std::string manual = project_file("README.md");
  for (const auto& entry : fs::directory_iterator(committed.parent_path())) {
    if (entry.is_regular_file()) manual += project_file(entry.path());
  }
  for (const std::string& name : figures_in(committed)) {
    INFO(name << " is stale, or no page shows it; scripts/figures draws it again");
    // Another zlib may pack the same pixels differently.
    const bool is_current =
        matches("*.png", name)
            ? read_picture(box / "new" / name).codes == read_picture(committed / name).codes
            : box.get("new/" + name) == project_file("docs/figures/" + name);
    CHECK(is_current);
    CHECK(manual.find("figures/" + name + ")") != std::string::npos);
  }
}
