#include <fmt/core.h>

#include "models/core/quantity_text.hpp"
#include "testbenches/boards/scenario_source.hpp"
#include "testbenches/boards/tda8784/part.hpp"
#include "testbenches/boards/tda8784/plan.hpp"

namespace afesim::tda8784 {

namespace {

class sensor_head : public planned_source<plan, chip, parameters, settings> {
 public:
  explicit sensor_head(plan wanted)
      : planned_source(std::move(wanted)),
        sensor_("sensor", plan_.layout, plan_.scene, plan_.sensor) {
    sensor_.sg(sg_), sensor_.v(v_), sensor_.h(h_), sensor_.rg(rg_);
    sensor_.out(video_), device_.inp(video_), device_.ind(video_);
  }

  std::vector<sc_core::sc_signal<bool>*> signals() override { return {&sg_, &v_, &h_, &rg_}; }
  void add_signals(tracer& trace) override { trace.add_chip(sensor_, "sensor"); }
  std::vector<std::string> pixel_rate_signals() const override {
    return tda8784::pixel_rate_signals();
  }
  double noise_lsb() const override { return plan_.shot_noise_lsb; }
  std::unique_ptr<chip_monitor> monitor() override {
    return make_monitor(device_, sensor_, plan_.layout, plan_.expected, plan_.line_s());
  }

 private:
  ccd_sensor sensor_;
  sc_core::sc_signal<bool> sg_{"sg"}, v_{"v"}, h_{"h"}, rg_{"rg"};
  sc_core::sc_signal<double> video_{"video"};
};

}  // namespace

void describe_source(const plan& wanted, outcome& result) {
  result.summary.emplace_back(
      "source",
      fmt::format(
          "{}x{} CCD{}, {} pixel clock, white at {}, {}",
          wanted.layout.width * wanted.sensor.binning, wanted.layout.height,
          wanted.sensor.binning == 1 ? "" : fmt::format(" binned by {}", wanted.sensor.binning),
          quantity_text(wanted.timing.pixel_hz, "Hz"), quantity_text(wanted.white_v(), "V", 4),
          wanted.picture_description));
  describe_corner(
      result, wanted.chip.corner, wanted.chip.seed,
      corner_error_lsb(wanted.chip, wanted.fields.gain,
                       wanted.timing.clpob->width / wanted.timing.pixel_hz, wanted.line_s()));
}

std::vector<std::string> pixel_rate_signals() {
  return {"INP",    "IND", "CLK", "SHP", "SHD",        "D",       "AMPOUT",
          "AGCOUT", "H",   "RG",  "OUT", "floating_v", "signal_v"};
}

std::unique_ptr<scenario_source> make_source(key_table& keys, const common_options& options) {
  return std::make_unique<sensor_head>(make_plan(keys, options));
}

}  // namespace afesim::tda8784
