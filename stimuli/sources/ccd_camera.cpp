#include <utility>

#include "afesim/ccd.hpp"

#include "models/core/process.hpp"
#include "models/core/timebase.hpp"
#include "stimuli/sources/ccd_readout.hpp"
#include "stimuli/sources/ccd_timing.hpp"
#include "stimuli/sources/ccd_waveform.hpp"

namespace afesim {

struct ccd_camera::state {
  state(const ccd_layout& layout, const picture& scene, const ccd_sensor::parameters& sensor,
        const ccd_timing_generator::parameters& given)
      : timing(layout, given),
        charge(layout, scene, sensor),
        pixel_hz(given.pixel_hz),
        lines(layout.height),
        video(pixel_hz, static_cast<std::size_t>(max_chip_lag_s * pixel_hz) +
                            2 * std::size_t{timing.line_pixels()}) {
    read_out(1, timing.levels_at(0, 0));
  }

  double time_of(std::uint64_t pixel, double phase) const {
    return (static_cast<double>(pixel) + phase) / pixel_hz;
  }

  /// Applies the same clocks to the sensor for some pixels, and records its output.
  void read_out(std::size_t pixels, const ccd_timing::levels& clocks) {
    if (clocks.sg && !last_clocks.sg) charge.take_frame();
    if (clocks.v && !last_clocks.v) charge.shift_line();
    last_clocks = clocks;
    video.read_out(charge, pixels, clocks.h);
  }

  /// A chip may sample the output this long after its clock edge, so that much history is kept.
  static constexpr double max_chip_lag_s = 1e-3;

  ccd_timing timing;
  ccd_readout charge;
  double pixel_hz;
  unsigned lines;
  timebase time;
  ccd_waveform video;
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
  const std::vector<unsigned>& changes = timing.changes();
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
    for (std::size_t i = 1; i + 1 < changes.size(); ++i)
      camera.read_out(changes[i + 1] - changes[i], timing.levels_at(line, changes[i]));
    camera.read_out(1, timing.levels_at(line, 0));
    for (std::size_t i = 0; i + 1 < changes.size(); ++i) {
      const unsigned column = changes[i];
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
