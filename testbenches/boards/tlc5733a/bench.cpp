#include <cmath>
#include <utility>

#include <fmt/core.h>

#include "models/core/quantity_text.hpp"
#include "models/tlc5733a/datasheet.hpp"
#include "models/tlc5733a/evidence.hpp"
#include "stimuli/sources/colour_difference.hpp"
#include "testbenches/boards/picture_bench.hpp"
#include "testbenches/boards/tlc5733a/circuit.hpp"
#include "testbenches/boards/tlc5733a/frame_store.hpp"
#include "testbenches/boards/tlc5733a/part.hpp"

namespace afesim::tlc5733a {

namespace {

/// Waits for the clamps, and captures frames.
class bench : public picture_bench {
 public:
  bench(const sc_core::sc_module_name& name, plan wanted)
      : picture_bench(name, pixel_rate_signals()),
        plan_(std::move(wanted)),
        board_("board", plan_, [this](const sample_run& samples, unsigned pixel) {
          if (capturing_) frame_->store(samples, pixel);
        }) {
    bound_errors(plan_.run);
    thread("run", [this] {
      const picture_judge::rules rules = rules_of(plan_.run, plan_.startup_limit_s);
      if (plan_.recorded.tape) {
        play_recording(plan_.recorded, plan_.run, board_.source.monitor(board_.device), rules);
      } else if (plan_.run.guest != nullptr) {
        judge_guest(*plan_.run.guest, board_.source.monitor(board_.device), rules);
      } else {
        capture_frames(wait_for_clamps());
      }
      sc_core::sc_stop();
    });
  }

  void add_signals(tracer& trace) override {
    trace.add_chip(board_.device, "chip");
    trace.add(board_.source.sync_n(), "source.SYNC_N");
    if (plan_.run.level == run_level::pin) return;
    drop_pixel_rate_signals(trace);
    tracer_contents{trace}.drop({"clamp_pulse", "noise_gate*", "clp_out"});
  }

  double expected_end_s() const override {
    if (judge_.has_begun()) return judge_.expected_end_s();
    if (plan_.recorded.tape) return recording_end_s(plan_.recorded);
    return board_.source.camera().frame_start_s(first_frame_ + plan_.run.frames);
  }

  outcome finish() override {
    outcome result;
    describe_source(plan_, result);
    describe(board_.device, result);
    // Over a colour burst, the clamps' codes never stand still.
    for (auto& [label, text] : result.summary) {
      if (plan_.recorded.tape && label == "clamps") text = text.substr(0, text.find(','));
    }
    if (result.locked) result.locked = *result.locked && held_lock_;
    result.failures.insert(result.failures.end(), failures_.begin(), failures_.end());
    if (plan_.recorded.tape)
      describe_clamp_pulses(result, *plan_.recorded.tape,
                            child_of<evidence>(board_.device).sync.edges());
    note_unplayed_faults(result, plan_.source.sync_faults, time_.now_s() * plan_.timing.frame_hz());
    if (capturing_) {
      if (plan_.runs_free()) describe_instants(result);
      describe_picture(result, frame_->score(),
                       plan_.source.rgb ? frame_->codes() : yuv_to_rgb(frame_->codes()));
      if (!plan_.source.rgb) result.source = yuv_to_rgb(frame_->score().expected());
    }
    describe_judged(result);
    return result;
  }

 private:
  /// Returns the first frame to capture.
  unsigned wait_for_clamps() {
    if (plan_.clamp == clamping::off || plan_.chip.start == start_mode::settled) return 0;
    for (unsigned frame = 1;; ++frame) {
      first_frame_ = frame;
      const double end_s = board_.source.camera().frame_start_s(frame);
      const double line_s = 1 / plan_.timing.line_hz();
      bool ready = false;
      while (!ready && time_.now_s() + line_s < end_s) {
        wait(line_s, sc_core::SC_SEC);
        const measurements seen = board_.device.measure();
        ready = seen.clamps_settled || seen.lock_losses > 0;  // without sync, it gets no better
      }
      time_.wait_until(end_s);
      if (ready) return frame;
      if (time_.now_s() < plan_.startup_limit_s) continue;
      failures_.push_back(fmt::format(
          "the clamps did not settle within run.startup_limit ({}); they hunt if their RC is too "
          "small, and crawl if it is too large",
          quantity_text(plan_.startup_limit_s, "s")));
      return frame;
    }
  }

  void capture_frames(unsigned first) {
    const double line_s = 1 / plan_.timing.line_hz();
    const unsigned telling_line = plan_.timing.v.first_active() / 2 + plan_.timing.v.active / 6;
    trace_lines_from(board_.source.camera().frame_start_s(first) + (telling_line - 0.1) * line_s,
                     line_s);
    const std::uint64_t earlier_losses = board_.device.measure().lock_losses;
    held_lock_ = first == 0 || board_.device.measure().locked;
    board_.flush();
    const frame_store::perfect_converter perfect = [this](std::int64_t clock) {
      return perfect_word(board_.source.camera(), board_.sampling_time_s(clock));
    };
    frame_.emplace(plan_.timing, board_.source.camera().codes(), plan_.run.tolerance_lsb,
                   plan_.runs_free() ? perfect : nullptr);
    capturing_ = true;
    for (unsigned frame = first; frame < first + plan_.run.frames; ++frame) {
      frame_->next_frame();
      time_.wait_until(board_.source.camera().frame_start_s(frame + 1));
      board_.flush();
      note_frame(frame_->score(), [this](inquiry& search) {
        examine(search, board_.device, &board_.source.camera(), plan_.runs_free());
      });
    }
    held_lock_ = held_lock_ && board_.device.measure().lock_losses == earlier_losses;
    if (!board_.has_found_frame()) {
      failures_.emplace_back(
          "the capture logic found no intact vertical sync, so there is no picture; see "
          "source.faults");
    }
  }

  plan plan_;
  circuit board_;
  std::optional<frame_store> frame_;
  unsigned first_frame_ = 0;  // to capture, as far as is known
  bool capturing_ = false;
  bool held_lock_ = true;
};

}  // namespace

std::unique_ptr<testbench> make_testbench(key_table& keys, const common_options& options) {
  return std::make_unique<bench>("bench", make_plan(keys, options));
}

}  // namespace afesim::tlc5733a
