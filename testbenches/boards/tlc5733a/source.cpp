#include <fmt/core.h>

#include "models/core/quantity_text.hpp"
#include "testbenches/boards/scenario_source.hpp"
#include "testbenches/boards/tlc5733a/part.hpp"
#include "testbenches/boards/tlc5733a/plan.hpp"
#include "testbenches/boards/tlc5733a/video_feed.hpp"

namespace afesim::tlc5733a {

namespace {

class tv_decoder : public planned_source<plan, chip, parameters, settings> {
 public:
  explicit tv_decoder(plan wanted) : planned_source(std::move(wanted)), source_(plan_) {
    source_.feed(device_);
  }

  std::vector<sc_core::sc_signal<bool>*> signals() override { return {&source_.sync_n()}; }
  void add_signals(tracer& trace) override { trace.add(source_.sync_n(), "source.SYNC_N"); }
  std::vector<std::string> pixel_rate_signals() const override {
    return tlc5733a::pixel_rate_signals();
  }
  std::unique_ptr<chip_monitor> monitor() override { return source_.monitor(device_); }

 private:
  video_feed source_;
};

}  // namespace

void describe_source(const plan& wanted, outcome& result) {
  if (wanted.recorded.tape) {
    describe_recording(result, *wanted.recorded.tape);
  } else {
    result.summary.emplace_back(
        "source",
        fmt::format("{} {}, {} clock, {}", wanted.timing.name, wanted.source.rgb ? "RGB" : "YUV",
                    quantity_text(wanted.clock_hz, "Hz"), wanted.picture_description));
    result.facts.emplace_back("mode", wanted.timing.name);
  }
  describe_corner(result, wanted.chip.corner, wanted.chip.seed,
                  corner_error_lsb(wanted.chip, 1 / wanted.timing.line_hz(), wanted.runs_free(),
                                   wanted.source.edge_s));
}

std::vector<std::string> pixel_rate_signals() {
  return {"AIN", "BIN", "CIN", "AD", "BD", "CD", "CLK"};
}

std::unique_ptr<scenario_source> make_source(key_table& keys, const common_options& options) {
  return std::make_unique<tv_decoder>(make_plan(keys, options));
}

}  // namespace afesim::tlc5733a
