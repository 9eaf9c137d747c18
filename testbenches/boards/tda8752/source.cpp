#include <fmt/core.h>

#include "models/core/quantity_text.hpp"
#include "stimuli/sources/rgb_sync.hpp"
#include "testbenches/boards/scenario_source.hpp"
#include "testbenches/boards/tda8752/part.hpp"
#include "testbenches/boards/tda8752/plan.hpp"
#include "testbenches/boards/tda8752/video_feed.hpp"

namespace afesim::tda8752 {

namespace {

class graphics_card : public planned_source<plan, chip, parameters, settings> {
 public:
  explicit graphics_card(plan wanted)
      : planned_source(std::move(wanted)), source_(plan_, mode_.codes) {
    source_.feed(device_);
  }

  std::vector<sc_core::sc_signal<bool>*> signals() override {
    return {&source_.hsync(), &source_.vsync()};
  }
  void add_signals(tracer& trace) override { trace.add(source_.vsync(), "source.VSYNC"); }
  std::vector<std::string> pixel_rate_signals() const override {
    return tda8752::pixel_rate_signals();
  }
  std::unique_ptr<chip_monitor> monitor() override {
    return make_monitor({&device_}, mode_.timing, mode_.image, plan_.monitoring(mode_, 0));
  }

 private:
  const stage& mode_ = plan_.stages.front();
  video_feed source_;
};

}  // namespace

void describe_source(const plan& wanted, outcome& result) {
  const stage& last = wanted.stages.back();
  if (wanted.recorded.tape) {
    describe_recording(result, *wanted.recorded.tape);
  } else {
    result.summary.emplace_back(
        "source", fmt::format("{}{}, {} pixel clock, {}", last.played.name,
                              wanted.source.ypbpr ? " YPbPr" : "",
                              quantity_text(last.played.pixel_hz, "Hz"), last.picture_description));
    result.facts.emplace_back("mode", last.played.name);
  }
  for (const rgb_source::sync_fault& each : wanted.source.sync_faults)
    result.has_odd_lines |= each.time_s != 0;
  if (wanted.source.separator) {
    result.summary.emplace_back(
        "sync", sync_lags_of(last.played, wanted.source).is_found
                    ? fmt::format("on {}, sliced {} late", wanted.source.ypbpr ? "Y" : "green",
                                  seconds_text(last.sync_lag_s))
                    : fmt::format("its tip is {} deep, and never reaches the separator's threshold",
                                  volts_text(sync_depth_v(wanted.source))));
  }
  if (last.timing.h.total() != last.played.h.total()) {
    result.summary.emplace_back(
        "sampling",
        fmt::format("{} samples in a line of {} pixels, so the picture is {} wide",
                    last.timing.h.total(), last.played.h.total(), last.timing.h.active));
  }
  describe_corner(
      result, wanted.chip.corner, wanted.chip.seed,
      corner_error_lsb(wanted.chip, last.fields.channels[0], last.timing, wanted.source.edge_s));
}

std::vector<std::string> pixel_rate_signals() {
  return {"RIN", "GIN",  "BIN",  "R",    "G",    "B",    "ROR",   "GOR",
          "BOR", "RAGC", "GAGC", "BAGC", "CKAO", "CKBO", "CKEXT", "CKADCO"};
}

std::unique_ptr<scenario_source> make_source(key_table& keys, const common_options& options) {
  if (keys.text("source.next_mode")) {
    keys.refuse("source.next_mode", "only the built-in board changes the mode; remove it");
  }
  return std::make_unique<graphics_card>(make_plan(keys, options));
}

}  // namespace afesim::tda8752
