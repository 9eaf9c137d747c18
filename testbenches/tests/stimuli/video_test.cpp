#include <algorithm>
#include <cmath>
#include <random>
#include <regex>

#include "afesim/error.hpp"
#include "afesim/rgb_source.hpp"

#include "models/blocks/analog_input.hpp"
#include "models/blocks/pole.hpp"
#include "stimuli/util/text.hpp"
#include "testbenches/tests/support/kernel.hpp"
#include "testbenches/tests/support/program.hpp"

using namespace afesim;
using namespace afesim::test;

namespace {

// 10 ns pixels, 1 µs lines, 10 µs frames.
const char* const tiny_mode = "100 60 70 80 100 4 5 7 10 +hsync -vsync";

video_axis axis_in(const std::string& listing, const std::string& letter, unsigned active) {
  std::smatch found;
  REQUIRE(std::regex_search(
      listing, found,
      std::regex(letter + R"(front +(\d+) .sync +(\d+) .back +(\d+) .pol (.)( .border (\d+))?)")));
  const auto number = [&](std::size_t i) {
    return found[i].matched ? static_cast<unsigned>(std::stoul(found[i])) : 0;
  };
  return {active, number(1) + number(6), number(2), number(3) + number(6), found[4] == "P"};
}

auto members(const video_axis& axis) {
  return std::tie(axis.active, axis.front_porch, axis.sync, axis.back_porch, axis.sync_is_high);
}

}  // namespace

TEST_CASE("video: every DMT mode agrees with edid-decode") {
  if (!have_judge("edid-decode")) return;
  const sandbox box;
  const words listed = split(box.run({"edid-decode", "--list-dmts"}).out, "\n");
  REQUIRE(listed.size() == vesa_modes().size());
  for (std::size_t i = 0; i < listed.size(); ++i) {
    const video_timing& ours = vesa_modes()[i];
    INFO(ours.name);
    const words head = split(listed[i], " :x");  // DMT 0 04 640 480 59.94 Hz 4 3 31.469 kHz 25.175
    const std::string listing = box.run({"edid-decode", "--dmt", "0x" + head[2]}).out;
    const video_axis h = axis_in(listing, "H", static_cast<unsigned>(std::stoul(head[3])));
    video_axis v = axis_in(listing, "V", static_cast<unsigned>(std::stoul(head[4])));
    if (ours.interlaced)
      v = {v.active, 2 * v.front_porch + 1, 2 * v.sync, 2 * v.back_porch, v.sync_is_high};
    CHECK(members(ours.h) == members(h));
    CHECK(members(ours.v) == members(v));
    CHECK(ours.pixel_hz == near(std::stod(head[11]) * 1e6, 1));
    CHECK(ours.frame_hz() * (ours.interlaced ? 2 : 1) == near(std::stod(head[5]), 1e-5));
    CHECK(std::stod(ours.name.substr(ours.name.find('@') + 1)) == near(ours.frame_hz(), 0.95));
    CHECK(&vesa_mode(ours.name) == &ours);
  }
}

TEST_CASE("video: modelines, as xrandr and xorg.conf write them") {
  const video_timing& xga = vesa_mode("1024X768@60");
  for (const char* text :
       {"Modeline \"my 1024x768\"  65.00  1024 1048 1184 1344  768 771 777 806 -HSync -VSync",
        "1024x768_60 65 1024 1048 1184 1344 768 771 777 806 -hsync -vsync",
        "65 1024 1048 1184 1344 768 771 777 806 -hsync -vsync"}) {
    const video_timing mode = parse_modeline(text);
    CHECK(members(mode.h) == members(xga.h));
    CHECK(members(mode.v) == members(xga.v));
    CHECK(mode.name == "1024x768@60");
  }
  CHECK(parse_modeline("12.5 320 336 384 400 200 206 207 225 doublescan").v.total() == 450);
  CHECK_THROWS_WITH(parse_modeline("65 1024 1048"), Contains("nine numbers"));
  CHECK_THROWS_WITH(parse_modeline("65 1024 1000 1184 1344 768 771 777 806"),
                    Contains("do not rise"));
  CHECK_THROWS_WITH(parse_modeline("65 1024 1048 1184 1344 768 771 777 806 +csync"),
                    Contains("+csync"));
}

TEST_CASE("video: the source's levels, edges and sync, seen by an ordinary process") {
  rgb_source::parameters given;
  given.ac_coupled = false;
  given.offset_v = 0.1;
  given.edge_s = 4 * ns;
  rgb_source source("source", parse_modeline(tiny_mode), make_pattern("checkerboard", 60, 4),
                    given);
  rgb_source coupled("coupled", parse_modeline(tiny_mode), make_pattern("checkerboard", 60, 4));
  recorder<bool> hsync(source.hsync), vsync(source.vsync);
  recorder<double> red(source.red);
  constexpr double second_pixel_s = 5 * us + 310 * ns;
  simulate([&] {
    pause_until(second_pixel_s + 1 * ns);
    CHECK(source.red.read() == near(0.1 + 0.7 / 4, 1e-9));
    CHECK(coupled.red.read() == near(2.5 - 0.7 * 120 / 1000 + 0.7 / 2, 1e-9));
    pause_until(11 * us);
  });
  CHECK(red.changes.at(1).first == near(second_pixel_s + 4 * ns, 1.5 * ps));
  CHECK(red.changes.at(1).second == near(0.8, 1e-9));
  CHECK(hsync.next(true, 2.5 * us) == near(3 * us, 0.5 * ps));
  CHECK(hsync.next(false, 2.5 * us) == near(3.1 * us, 0.5 * ps));
  CHECK(vsync.next(true, 0) == near(2 * us, 0.5 * ps));
  CHECK(vsync.next(false, 1 * us) == near(10 * us, 0.5 * ps));
}

TEST_CASE("video: composite sync, faults and jitter") {
  const video_timing mode = parse_modeline(tiny_mode);
  rgb_source::parameters faulty, jittery;
  faulty.composite_sync = true;
  using fault = rgb_source::sync_fault;
  faulty.sync_faults = {{fault::missing, 3, {}},
                        {fault::doubled, 5, 1},
                        {fault::glitch, 7, {}},
                        {fault::missing, 9, 0}};
  jittery.sync_jitter_s = 3 * ns;
  rgb_source first("first", mode, picture(60, 4), faulty),
      second("second", mode, picture(60, 4), jittery);
  recorder<bool> sync(first.hsync), jittered(second.hsync);
  simulate([] { pause(2 * ms); });

  const auto in_us = [&](bool level) {
    std::vector<double> times = sync.times_of(level, 9.9 * us, 19.9 * us);
    for (double& time : times) time = std::round((time / us - 10) * 100) / 100;
    return times;
  };
  CHECK(in_us(true) == std::vector<double>{0, 0.5, 1, 1.5, 2, 4, 5, 5.5, 6, 7, 7.5, 8, 9});
  CHECK(in_us(false) ==
        std::vector<double>{0.4, 0.9, 1.4, 1.9, 2.1, 4.1, 5.1, 5.6, 6.1, 7.1, 7.52, 8.1, 9.1});
  CHECK(sync.times_of(true, 5.2 * us, 5.8 * us).empty());
  double squares = 0;
  for (const double time_s : jittered.times_of(true))
    squares += std::pow(std::remainder(time_s, 1 * us), 2);
  CHECK(std::sqrt(squares / 2000) == near(3 * ns, 0.15 * ns));
}

TEST_CASE("video: the three low-pass filter paths agree with numerical integration") {
  rgb_source source("source", parse_modeline(tiny_mode), make_pattern("noise", 60, 4));
  const waveform& wave = source.green.wave();
  for (const double tau_s : {0.64 * ns, 30 * ns}) {
    constexpr double step_s = 1 * ps, start_s = 5.2 * us;
    double volts = wave.piece_at(start_s).volts_at(start_s);
    pole_follower follower(tau_s, start_s, volts);
    for (int step = 1; step <= 900'000; ++step) {
      const double middle_s = start_s + (step - 0.5) * step_s;
      volts += (wave.piece_at(middle_s).volts_at(middle_s) - volts) * -std::expm1(-step_s / tau_s);
      if (step % 3001 != 0) continue;
      const double time_s = start_s + step * step_s;
      REQUIRE(wave.behind_pole(time_s, tau_s) == near(volts, 1e-6));
      REQUIRE(wave.waveform::behind_pole(time_s, tau_s) ==
              near(volts, 1e-6));  // NOLINT(bugprone-parent-virtual-call)
      REQUIRE(follower.volts_at(wave, time_s) == near(volts, 1e-6));
    }
  }
}
