#include <utility>

#include "afesim/ccd.hpp"

#include "models/blocks/analog_input.hpp"
#include "models/core/process.hpp"
#include "stimuli/sources/ccd_readout.hpp"
#include "stimuli/sources/ccd_timing.hpp"

namespace afesim {

struct ccd_camera::state {
  state(const ccd_layout& layout, const picture& scene, const ccd_sensor::parameters& sensor,
        const ccd_timing_generator::parameters& given)
      : timing(layout, given),
        charge(layout, scene, sensor),
        pixel_hz(given.pixel_hz),
        lines(layout.height),
        video(max_chip_lag_s + 2 * timing.line_pixels() / pixel_hz) {
    read_out(0, timing.levels_at(0, 0));
  }

  double time_of(std::uint64_t pixel, double phase) const {
    return (static_cast<double>(pixel) + phase) / pixel_hz;
  }

  /// Applies one pixel's clocks to the sensor, and records its output.
  void read_out(std::uint64_t pixel, const ccd_timing::levels& clocks) {
    const auto show = [&](double phase) {
      const double time_s = time.seconds(time.nearest(time_of(pixel, phase)));
      const double volts = clamped_to_rails(charge.output_v(time_s));
      if (std::exchange(shown_v, volts) != volts) video.step(time_s, volts);
    };
    if (clocks.sg && !last_clocks.sg) charge.take_frame();
    if (clocks.v && !last_clocks.v) charge.shift_line();
    last_clocks = clocks;
    charge.set_reset(true);
    show(0);
    charge.set_reset(false);
    show(ccd_timing::rg_width);
    if (!clocks.h) return;
    charge.shift_pixel();
    show(ccd_timing::h_width);
  }

  /// A chip may sample the output this long after its clock edge, so that much history is kept.
  static constexpr double max_chip_lag_s = 1e-3;

  ccd_timing timing;
  ccd_readout charge;
  double pixel_hz;
  unsigned lines;
  timebase time;
  held_waveform video;
  double shown_v = 0;
  ccd_timing::levels last_clocks{};
  bool restart_pending = true;
};

ccd_camera::ccd_camera(const sc_core::sc_module_name& name, const ccd_layout& layout,
                       const picture& scene, const ccd_sensor::parameters& sensor,
                       const ccd_timing_generator::parameters& timing)
    : component(name),
      state_(std::make_unique<state>(layout, scene, sensor, timing)),
      out("out", state_->video),
      shp("shp", {timing.pixel_hz, timing.shp.start, timing.shp.width, timing.tracks_high}),
      shd("shd", {timing.pixel_hz, timing.shd.start, timing.shd.width, timing.tracks_high}),
      clk("clk", {timing.pixel_hz, timing.sampling_edge, 0.5, timing.samples_on_rise}),
      sg("sg"),
      clpdm("clpdm", !timing.clamps_high),
      clpob("clpob", !timing.clamps_high),
      active("active") {
  thread("play", [this] { play(); });
  method("note_restart", {restart.pos()}, [this] { state_->restart_pending = true; });
}

ccd_camera::~ccd_camera() = default;

void ccd_camera::play() {
  state& camera = *state_;
  const ccd_timing& timing = camera.timing;
  const unsigned columns = timing.line_pixels();
  struct wire {
    sc_core::sc_signal<bool>& pin;
    bool level = pin.read();
  } sg_wire{sg}, clpdm_wire{clpdm}, clpob_wire{clpob}, active_wire{active};
  const auto drive = [&](wire& target, bool level, std::uint64_t pixel, double phase) {
    if (std::exchange(target.level, level) == level) return;
    camera.time.wait_until(camera.time_of(pixel, phase));
    target.pin.write(level);
  };

  unsigned line = 0;
  for (std::uint64_t first = 0;; first += columns) {
    camera.time.wait_until(camera.time_of(first, 0));
    line = std::exchange(camera.restart_pending, false) ? 0 : (line + 1) % camera.lines;
    // Includes the next line's first pixel, which is always blank, to stay ahead of the chip.
    for (unsigned column = 1; column <= columns; ++column) {
      camera.read_out(first + column, timing.levels_at(line, column < columns ? column : 0));
    }
    for (unsigned column = 0; column < columns; ++column) {
      const std::uint64_t pixel = first + column;
      const ccd_timing::levels levels = timing.levels_at(line, column);
      drive(sg_wire, levels.sg, pixel, 0);
      drive(clpdm_wire, levels.clpdm, pixel, 0);
      drive(clpob_wire, levels.clpob, pixel, 0);
      drive(active_wire, timing.is_active(pixel, column), pixel, timing.active_phase());
    }
  }
}

}  // namespace afesim
