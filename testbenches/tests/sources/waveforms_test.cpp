// The sources' voltages and pulses. Expected values: edid-decode, ITU-R BT.470, SMPTE 274 and 296,
// the ITU's colour bars, and closed forms.

#include <cmath>
#include <numeric>
#include <regex>

#include "afesim/ccd.hpp"
#include "afesim/rgb_source.hpp"
#include "afesim/tv_source.hpp"

#include "models/core/process.hpp"
#include "stimuli/sources/colour_difference.hpp"
#include "testbenches/tests/support/dice.hpp"
#include "testbenches/tests/support/kernel.hpp"
#include "testbenches/tests/support/program.hpp"

using namespace afesim;
using namespace afesim::test;

namespace {

/// 100 ns pixels, and 10 µs lines, whose picture starts at 3 µs. Row 0 is in line 5.
const video_timing& slow_mode() {
  static const video_timing mode = parse_modeline("10 60 70 80 100 4 5 7 10 -hsync -vsync");
  return mode;
}

picture flat(const video_timing& mode, std::uint16_t code) {
  picture image(mode.h.active, mode.v.active);
  std::fill(image.codes.begin(), image.codes.end(), code);
  return image;
}

rgb_source::parameters sharp_dc() {
  rgb_source::parameters given;
  given.ac_coupled = false;
  given.edge_s = 0;
  return given;
}

double volts_of(const waveform_signal& pin, double time_s) {
  return pin.wave().piece_at(time_s).volts_at(time_s);
}

struct low_pulses : sc_core::sc_module {
  std::vector<std::pair<double, double>> all;  // start and width

  low_pulses(const sc_core::sc_module_name& name, const sc_core::sc_signal<bool>& pin)
      : sc_module(name) {
    method("note", {pin.value_changed_event()}, [this, &pin] {
      const double now_s = sc_core::sc_time_stamp().to_seconds();
      if (!pin.read()) all.emplace_back(now_s, 0);
      if (pin.read() && !all.empty()) all.back().second = now_s - all.back().first;
    });
  }
};

}  // namespace

TEST_CASE("sources: the TV modes are CEA-861's, as edid-decode has them") {
  if (!have_judge("edid-decode")) return;
  const sandbox box;
  for (const auto& [name, vic] : {std::pair{"240p", 8},
                                  {"288p", 23},
                                  {"480i", 6},
                                  {"576i", 21},
                                  {"480p", 2},
                                  {"576p", 17},
                                  {"720p50", 19},
                                  {"720p60", 4},
                                  {"1080i50", 20},
                                  {"1080i60", 5}}) {
    const std::string listing = box.run({"edid-decode", "--vic", std::to_string(vic)}).out;
    INFO(listing);
    std::smatch found;
    REQUIRE(std::regex_search(
        listing, found,
        std::regex(
            R"((\d+)x(\d+)(i?) +([\d.]+) Hz[^]*?Hfront +(\d+) Hsync +(\d+) Hback +(\d+) Hpol (.)[^]*?Vfront +(\d+) Vsync +(\d+) Vback +(\d+) Vpol (.))")));
    const auto number = [&](std::size_t i) { return static_cast<unsigned>(std::stoul(found[i])); };
    const video_timing& ours = mode_named(name);
    const unsigned repeats = number(1) == 1440 ? 2 : 1, fields = found[3] == "i" ? 2 : 1;
    CHECK(std::vector{ours.h.active * repeats, ours.h.front_porch * repeats, ours.h.sync * repeats,
                      ours.h.back_porch * repeats} ==
          std::vector{number(1), number(5), number(6), number(7)});
    CHECK(std::vector{ours.v.active, ours.v.front_porch, ours.v.sync, ours.v.back_porch} ==
          std::vector{number(2), fields * number(9) + fields - 1, fields * number(10),
                      fields * number(11)});
    CHECK(ours.frame_hz() * fields == near(std::stod(found[4]), 1e-5));
    CHECK(ours.h.sync_is_high == (found[8] == "P"));
    CHECK(ours.v.sync_is_high == (found[12] == "P"));
  }
  CHECK(mode_named("720x400@70").line_hz() == near(31469, 3));
  CHECK(mode_named("720x400@70").frame_hz() == near(70.08, 0.01));
}

TEST_CASE("sources: interlaced composite sync has its equalising and broad pulses") {
  rgb_source::parameters given;
  given.composite_sync = true;
  const video_timing& mode = mode_named("480i");
  rgb_source source("source", mode, flat(mode, 0), given);
  const low_pulses sync("sync", source.hsync);
  sc_core::sc_start(40, sc_core::SC_MS);
  std::string shape;
  for (const auto& [start_s, width_s] : sync.all)
    shape += width_s > 26e-6 ? 'B' : (width_s > 4e-6 ? '.' : 'e');
  // Lines 10 to 263 and 273 to 525 start with a line sync.
  const std::string vertical = "eeeeeeBBBBBBeeeeee";
  CHECK_THAT(shape, Contains("e" + std::string(254, '.') + vertical + std::string(253, '.') +
                             vertical + "."));
}

TEST_CASE("sources: HD's sync is 300 mV below black and then above, and Pb and Pr rest at 0") {
  rgb_source::parameters given = sharp_dc();
  given.ypbpr = true;
  given.separator.emplace();
  const video_timing& mode = mode_named("720p60");
  const rgb_source source("source", mode, flat(mode, 255), given);
  const auto at = [&](const waveform_signal& pin, unsigned line, double pixel) {
    return volts_of(pin, (line * 1650 + pixel) / 74.25e6);
  };
  for (const auto& [pixel, volts] : {std::pair{-41, 0.0},
                                     {-39, -0.3},
                                     {-1, -0.3},
                                     {1, 0.3},
                                     {39, 0.3},
                                     {41, 0.0},
                                     {259, 0.0},
                                     {261, 0.7}})
    CHECK(at(source.green, 100, pixel) == near(volts, 1e-9));
  CHECK(at(source.green, 4, 800) == near(-0.3, 1e-9));
  CHECK(at(source.green, 5, 800) == near(0, 1e-9));
  CHECK(at(source.red, 100, 1) == near(0, 1e-9));
  CHECK(at(source.blue, 100, 300) == near(0.35, 0.002));
}

TEST_CASE("sources: red is at the ITU's levels in YPbPr") {
  picture red(1, 1);
  red.codes = {255, 0, 0};
  CHECK(rgb_to_prypb(red, false).codes ==
        std::vector<std::uint16_t>{255, 76, 85});  // 0.299, -0.169
  CHECK(rgb_to_prypb(red, true).codes ==
        std::vector<std::uint16_t>{255, 54, 99});  // 0.2126, -0.115
}

TEST_CASE("sources: a separator switches where the tip crosses its threshold, plus its delay") {
  rgb_source::parameters given = sharp_dc();
  given.separator = {0.1, 200e-9};
  given.cable.bandwidth_hz = 1 / (2 * M_PI * 50e-9);
  rgb_source source("source", slow_mode(), flat(slow_mode(), 0), given);
  const low_pulses sync("sync", source.hsync);
  sc_core::sc_start(65, sc_core::SC_US);
  const double falls_s = 50e-9 * std::log(1.5), rises_s = 50e-9 * std::log(3);
  CHECK(sync.all.back().first == near(60e-6 + falls_s + 200e-9, 0.2e-9));
  CHECK(sync.all.back().second == near(1e-6 - falls_s + rises_s, 0.2e-9));
}

TEST_CASE("sources: a cable has its pole, its echo, its skew and its noise") {
  rgb_source::parameters given = sharp_dc();
  given.cable = {1 / (2 * M_PI * 20e-9), 0.25, 500e-9, 40e-9, 0.01};
  const rgb_source source("source", slow_mode(), flat(slow_mode(), 255), given);
  const double step_s = 53e-6;
  CHECK(volts_of(source.red, step_s + 20e-9) == near(0.56 * (1 - std::exp(-1)), 0.002));
  CHECK(volts_of(source.green, step_s + 40e-9) == near(0.56 * (1 - std::exp(-1)), 0.002));
  CHECK(volts_of(source.blue, step_s + 39e-9) == near(0, 1e-9));
  CHECK(volts_of(source.red, step_s + 490e-9) == near(0.56, 1e-6));
  CHECK(volts_of(source.red, step_s + 1e-6) == near(0.7, 1e-6));
  // Two equal poles give 1 - (1 + t) exp(-t).
  CHECK(source.red.wave().behind_pole(step_s + 20e-9, 20e-9) == near(0.56 * (1 - 2 / M_E), 0.001));

  std::vector<double> times_s(4000);
  for (std::size_t i = 0; i < times_s.size(); ++i)
    times_s[i] = 55e-6 + static_cast<double>(i) * 0.5e-9;
  std::vector<float> volts(times_s.size());
  source.red.wave().sample({times_s.size(), times_s.data(), nullptr, 1e-9, 0.7}, volts.data());
  CHECK(std::sqrt(std::inner_product(volts.begin(), volts.end(), volts.begin(), 0.0) / 4000) ==
        near(0.01, 0.0005));
}

TEST_CASE("sources: odd lines move all that follows them, and the fast samples are the pieces'") {
  rgb_source::parameters given;
  given.separator.emplace();
  given.sync_faults = {{rgb_source::sync_fault::short_line, 6, {}, 330e-9},
                       {rgb_source::sync_fault::long_line, 3, 1, 4.25e-6}};
  given.cable = {100e6, -0.1, 130e-9, 7e-9, 0};
  rgb_source source("source", slow_mode(), make_pattern("noise", 60, 4), given);
  const low_pulses vsync("vsync", source.vsync);
  sc_core::sc_start(350, sc_core::SC_US);
  REQUIRE(vsync.all.size() == 4);
  CHECK(vsync.all[1].first - vsync.all[0].first == near(99.67e-6, 2e-12));
  CHECK(vsync.all[2].first - vsync.all[1].first == near(103.92e-6, 2e-12));
  CHECK(vsync.all[3].first - vsync.all[2].first == near(99.67e-6, 2e-12));

  std::vector<double> times_s(3000);
  for (std::size_t i = 0; i < times_s.size(); ++i) times_s[i] = static_cast<double>(i) * 100.37e-9;
  std::vector<float> volts(times_s.size());
  const waveform& green = source.green.wave();
  green.sample({times_s.size(), times_s.data(), nullptr, 3e-9, 0}, volts.data());
  double largest_v = 0;
  for (std::size_t i = 0; i < times_s.size(); ++i)
    largest_v =
        std::max(largest_v, std::abs(volts[i] - green.waveform::behind_pole(times_s[i], 3e-9)));
  CHECK(largest_v < 0.002 * 0.7);
}

TEST_CASE("sources: a tape's lines jitter by as much as it says, and step at the head switch") {
  tv_source::parameters given;
  given.jitter_s = 50e-9;
  given.head_switch_s = 2e-6;
  tv_source source("source", picture(752, 480), given);
  const low_pulses sync("sync", source.sync_n);
  sc_core::sc_start(66, sc_core::SC_MS);
  const double half_line_s = 455 / (4 * 315e6 / 88);
  std::array<double, 2> counts{}, squares{};
  for (const auto& [start_s, width_s] : sync.all) {
    const double late_s = std::remainder(start_s - source.frame_start_s(0), half_line_s);
    const std::size_t head = late_s > 1e-6 ? 1 : 0;
    ++counts[head];
    squares[head] += std::pow(late_s - static_cast<double>(head) * 2e-6, 2);
  }
  CHECK(counts[1] / counts[0] == near(1, 0.05));
  for (const std::size_t head : {0U, 1U})
    CHECK(std::sqrt(squares[head] / counts[head]) == near(50e-9, 5e-9));
}

TEST_CASE("sources: a sensor bins, leaves charge behind as a register does, and has hot pixels") {
  picture scene(40, 6, 1, 65535);
  *scene.pixel(20, 0) = 60000;
  ccd_sensor::parameters sensor;
  sensor.transfer_loss = 0.01;
  // Each step moves 99 % of every cell on. Row 0 takes one step down, and then goes along.
  std::vector<double> cells(40), read;
  cells[20] = 0.99 * 60000;
  while (read.size() < 40) {
    read.push_back(0.99 * cells[0]);
    for (std::size_t i = 0; i < 40; ++i)
      cells[i] = 0.01 * cells[i] + (i < 39 ? 0.99 * cells[i + 1] : 0);
  }
  const picture smeared = ccd_exposure(scene, {40, 6, 0, 0}, sensor);
  for (unsigned x = 0; x < 40; ++x) CHECK(*smeared.pixel(x, 0) == near(read[x], 0.51));

  sensor = {};
  sensor.binning = 4;
  CHECK(*ccd_exposure(scene, {10, 6}, sensor).pixel(5, 0) == 15000);
  CHECK_THROWS_WITH(ccd_exposure(scene, {40, 6}, sensor), Contains("160x6"));

  sensor = {};
  sensor.hot_pixels = 17;
  const picture hot = ccd_exposure(picture(40, 6, 1), {40, 6}, sensor);
  CHECK(std::count_if(hot.codes.begin(), hot.codes.end(),
                      [](unsigned code) { return code >= 16383; }) == 17);
  CHECK(std::count(hot.codes.begin(), hot.codes.end(), 0) == 240 - 17);
}
