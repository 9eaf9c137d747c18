// Pixels that are converted many at a time, against the same ones edge by edge; and the camera's
// waveform, against a sensor with a timing generator.

#include <cmath>

#include "afesim/ccd.hpp"
#include "afesim/tda8784.hpp"

#include "testbenches/tests/stream/line_reader.hpp"

using namespace afesim;
using namespace afesim::test;

namespace {

/// A camera's output, but for some pixels in the middle of each line.
struct spoilt_video : waveform {
  static constexpr double line_s = (16 + 16 + 40 + 640) / 18e6;
  const waveform& good;
  explicit spoilt_video(const waveform& given) : good(given) {}

  piece piece_at(double time_s) const override {
    piece found = good.piece_at(time_s);
    const double lines = found.start_s / line_s;
    if (lines < 5 || std::abs(std::fmod(lines, 1) - 0.5) > 0.005) return found;
    const int fault = static_cast<int>(lines) % 4;
    if (fault == 0) found.slope_v_per_s = 1e6;
    if (fault == 1) found.start_v = NAN;
    if (fault == 2) found.start_v += 4;
    if (fault == 3) found.start_v = 3 + 2 * (found.start_v - 3);
    return found;
  }
};

struct listening_chip {
  tda8784::chip chip;
  line_reader reader;
  initiator cpu;

  listening_chip(ccd_camera& camera, waveform_signal& video, const tda8784::parameters& given)
      : chip(unique("chip"), given) {
    chip.inp(video), chip.ind(video), chip.shp(camera.shp), chip.shd(camera.shd);
    chip.clk(camera.clk), chip.clpob(camera.clpob), chip.clpdm(camera.clpdm);
    chip.clpadc(camera.clpob), chip.lines(reader.socket), cpu.socket(chip.socket);
  }
  void program() {
    const bytes values{0, 0x33, 0, 0b011000, 64};
    for (std::size_t i = 0; i < values.size(); ++i) cpu.write(2 * i, {values[i], 0});
  }
};

}  // namespace

TEST_CASE("tda8784 trains: ramps, NaN and overloads amid a line give what single edges give") {
  ccd_camera camera("camera", {}, make_pattern("noise", 640, 480), {}, {});
  const spoilt_video spoilt(camera.out.wave());
  waveform_signal video("video", spoilt);
  tda8784::parameters given;
  given.corner = corner_mode::worst;
  given.vref = tda8784::vref_source::capacitor;
  given.start = start_mode::settled;
  listening_chip trains(camera, video, given), edges(camera, video, given);
  sc_signal<std::uint32_t> pins;
  edges.chip.two_state.d(pins);
  sc_core::sc_report_handler::set_actions(sc_core::SC_WARNING, sc_core::SC_DO_NOTHING);
  simulate([&] {
    trains.program(), edges.program();
    pause(14 * spoilt_video::line_s);
    trains.chip.flush_lines(), edges.chip.flush_lines();
  });
  CHECK(trains.reader.words.size() > 9000);
  CHECK((trains.reader.words == edges.reader.words));
  CHECK(rules_in(trains.chip.violations()) == names{"input_range", "input_amplitude"});
  CHECK(trains.chip.violations().at(1).count == edges.chip.violations().at(1).count);
}

TEST_CASE("tda8784 camera: its waveform has a sensor's steps, and remembers them for 1 ms") {
  const ccd_layout layout{50, 7, 6, 6};
  const picture scene = make_pattern("noise", 50, 7);
  ccd_sensor::parameters given;
  given.drift_v = 0.1, given.drift_hz = 5e3, given.white_electrons = 2000;
  ccd_camera camera("camera", layout, scene, given, {});
  ccd_sensor sensor("sensor", layout, scene, given);
  ccd_timing_generator timing("timing", layout, {});
  sc_signal<bool> sg, v, h, rg;
  sc_signal<double> out;
  timing.sg(sg), timing.v(v), timing.h(h), timing.rg(rg);
  sensor.sg(sg), sensor.v(v), sensor.h(h), sensor.rg(rg), sensor.out(out);
  const recorder<double> steps(out);
  simulate([&] { pause(2.5 * ms); });

  std::size_t checked = 0, wrong = 0;
  for (std::size_t i = 0; i + 1 < steps.changes.size(); ++i) {
    const auto [time_s, volts] = steps.changes[i];
    if (time_s < 1.5 * ms) continue;
    ++checked;
    for (const double at_s : {time_s + 0.1e-12, steps.changes[i + 1].first - 0.1e-12}) {
      const waveform::piece piece = camera.out.wave().piece_at(at_s);
      if (piece.start_v != volts || at_s < piece.start_s || at_s >= piece.end_s) ++wrong;
    }
  }
  CHECK(checked > 45000);
  CHECK(wrong == 0);
  CHECK(camera.out.wave().piece_at(0).start_s == 0);
  CHECK(std::isinf(camera.out.wave().piece_at(1).end_s));
}
