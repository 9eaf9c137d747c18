#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "models/core/timebase.hpp"
#include "testbenches/boards/guest_logic.hpp"
#include "testbenches/boards/parts.hpp"
#include "testbenches/boards/recording_watch.hpp"
#include "testbenches/trace/tracer_contents.hpp"

namespace afesim {

/// What the boards that capture a picture share: the trace's window, and the verdict on the frames.
class picture_bench : public sc_core::sc_module, public testbench {
 public:
  void choose_window(tracer& trace, const std::vector<std::string>& more_signals) final {
    pixel_rate_signals_.insert(pixel_rate_signals_.end(), more_signals.begin(), more_signals.end());
    trace.set_window(pixel_rate_signals_, unlimited, unlimited);
    trace_awaiting_window_ = &trace;
  }

  const std::vector<std::string>& fast_signals() const final { return pixel_rate_signals_; }

 protected:
  picture_bench(const sc_core::sc_module_name& name, std::vector<std::string> pixel_rate_signals)
      : sc_module(name), pixel_rate_signals_(std::move(pixel_rate_signals)) {
    judge_.on_frame = [this](double from_s, double line_s) { trace_lines_from(from_s, line_s); };
    judge_.on_judged = [this](const picture_judge::judged_frame& frame) { diagnosis_.take(frame); };
  }

  static void describe_instants(outcome& result) {
    result.summary.emplace_back("reference",
                                "what a perfect converter takes at the instants of this clock");
  }

  /// Sets how wrong a picture must be, before it needs a cause.
  void bound_errors(const run_options& run, double source_noise_lsb = 0) {
    diagnosis_.bounds = {static_cast<double>(run.tolerance_lsb), run.tolerance_adds_corner,
                         source_noise_lsb, run.tolerance_behind_pins_lsb};
  }

  /// For the stream level, where they do not move.
  void drop_pixel_rate_signals(tracer& trace) { tracer_contents{trace}.drop(pixel_rate_signals_); }

  /// Traces every pixel of about two lines, and ends the trace there. Only the first call counts.
  void trace_lines_from(double from_s, double line_s) {
    if (tracer* trace = std::exchange(trace_awaiting_window_, nullptr)) {
      trace->set_window({"*"}, 0, from_s + 2.2 * line_s);
      trace->set_window(pixel_rate_signals_, from_s, from_s + 2.2 * line_s);
    }
  }

  /// A pixel that never came is as wrong as a pixel can be.
  void note_frame(const scoreboard& frame, const examiner& examine) {
    diagnosis_.take(examine, frame, true);
    const unsigned top_code = frame.expected().top_code;
    max_error_lsb_ =
        std::max(max_error_lsb_, frame.missing_pixels() > 0 ? top_code : frame.max_error_lsb());
  }

  void describe_picture(outcome& result, const scoreboard& last_frame, picture capture) const {
    result.capture = std::move(capture);
    result.score = last_frame;
    result.max_error_lsb = max_error_lsb_;
    result.facts.emplace_back("missing_pixels", std::uint64_t{last_frame.missing_pixels()});
    result.summary.emplace_back("picture", last_frame.verdict());
  }

  static picture_judge::rules rules_of(const run_options& run, double startup_limit_s) {
    return {run.frames, run.tolerance_lsb, startup_limit_s, run.picture_latency_s};
  }

  /// Returns once the guest's picture is judged. Call it from a thread.
  void judge_guest(guest_logic& guest, std::unique_ptr<chip_monitor> monitor,
                   picture_judge::rules rules) {
    rules.takes_pins = !guest.has_picture();
    judge_.begin(std::move(monitor), std::move(rules));
    guest.send_picture_to(judge_);
    for (const sc_core::sc_time period(picture_judge::poll_s, sc_core::SC_SEC);; wait(period)) {
      judge_.poll(timebase::now(), guest.holds());
      if (judge_.has_finished()) return;
    }
  }

  /// Returns once the recording has been played, or a guest's picture of it is judged.
  void play_recording(const recording_choice& given, const run_options& run,
                      std::unique_ptr<chip_monitor> monitor, picture_judge::rules rules) {
    if (run.guest != nullptr && run.guest->has_picture())
      return judge_guest(*run.guest, std::move(monitor), std::move(rules));
    const line_times& lines = *given.tape->lines();
    const std::int64_t line = lines.line_at(std::min(0.8 * given.tape->length_s(), 20e-3));
    trace_lines_from(std::max(lines.time_of(line) - 0.1 * given.tape->line_s(), 0.0),
                     given.tape->line_s());
    watch_.emplace(std::move(monitor)).run(given.frames, diagnosis_);
  }
  double recording_end_s(const recording_choice& given) const {
    const double length_s = given.tape->length_s();
    return given.frames
               ? std::min(length_s, (*given.frames + 1) / given.tape->lines()->timing().frame_hz())
               : length_s;
  }

  /// Adds the causes, and what `judge_` found, if it was used.
  void describe_judged(outcome& result) {
    judge_.cut_short();
    result.causes = diagnosis_.findings();
    if (watch_) watch_->describe(result);
    if (!judge_.has_begun()) return;
    if (result.locked) result.locked = *result.locked && judge_.held_lock();
    if (judge_.surrender()) result.failures.push_back(*judge_.surrender());
    result.stream_faults = judge_.faults();
    if (!judge_.has_picture()) return;
    if (judge_.monitor().judged_by() == chip_monitor::reference::none)
      return describe_judged_recording(result);
    if (judge_.monitor().judged_by() == chip_monitor::reference::instants)
      describe_instants(result);
    max_error_lsb_ = judge_.max_error_lsb();
    describe_picture(result, judge_.score(), judge_.capture());
    result.source = judge_.source();
    if (judge_.halves()) describe_halves(result, *judge_.halves());
  }

  timebase time_;
  picture_judge judge_;
  diagnosis diagnosis_;
  unsigned max_error_lsb_ = 0;
  std::vector<std::string> failures_;

 private:
  void describe_judged_recording(outcome& result) {
    describe_unreferenced(result, judge_.monitor().pins());
    result.capture = judge_.capture();
    result.summary.emplace_back("picture", no_reference_text);
    if (!judge_.halves()) return;
    result.halves = judge_.halves();
    result.facts.emplace_back("error_behind_pins_lsb", std::uint64_t{result.halves->behind_lsb});
    result.summary.emplace_back(
        "logic", fmt::format("{} LSB from the chip's pins", result.halves->behind_lsb));
  }

  std::optional<recording_watch> watch_;
  std::vector<std::string> pixel_rate_signals_;
  tracer* trace_awaiting_window_ = nullptr;
};

}  // namespace afesim
