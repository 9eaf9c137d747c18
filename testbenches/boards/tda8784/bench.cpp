#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include <fmt/core.h>

#include "models/core/process.hpp"
#include "models/core/quantity_text.hpp"
#include "models/tda8784/datasheet.hpp"
#include "testbenches/boards/picture_bench.hpp"
#include "testbenches/boards/tda8784/circuit.hpp"
#include "testbenches/boards/tda8784/part.hpp"

namespace afesim::tda8784 {

namespace {

/// The camera's firmware: programs the chip, waits for its clamps, and captures frames.
class bench : public picture_bench {
 public:
  bench(const sc_core::sc_module_name& name, plan wanted)
      : picture_bench(name, pixel_rate_signals()),
        plan_(std::move(wanted)),
        board_("board", plan_) {
    bound_errors(plan_.run, plan_.shot_noise_lsb);
    board_.logic.on_frame = [this] { open_frame(); };
    board_.logic.on_pixels = [this](const word_run& pixels) { take_pixels(pixels); };
    thread("firmware", [this] { run(); });
    if (plan_.run.guest != nullptr) {
      monitor_ =
          make_monitor(board_.device, *board_.sensor, plan_.layout, plan_.expected, plan_.line_s());
    }
    thread("start_capture", [this] { monitor_ ? judge_guest_frames() : start_capture(); });
  }

  void add_signals(tracer& trace) override {
    trace.add_chip(board_.device, "chip");
    if (board_.sensor) trace.add_chip(*board_.sensor, "sensor");
    if (plan_.run.level == run_level::stream) drop_pixel_rate_signals(trace);
  }

  double expected_end_s() const override {
    if (judge_.has_begun()) return judge_.expected_end_s();
    const double end_s = std::min(plan_.settling_s, plan_.startup_limit_s) +
                         plan_.line_s() * plan_.layout.height * plan_.run.frames;
    return std::max(end_s, plan_.raw_writes.empty() ? 0 : plan_.raw_writes.back().time_s);
  }

  outcome finish() override {
    outcome result;
    describe_source(plan_, result);
    describe(board_.device, result);
    if (refused_) result.failures.emplace_back("a register write was refused");
    if (plan_.settling_s > plan_.startup_limit_s && plan_.run.guest == nullptr) {
      result.failures.push_back(fmt::format(
          "the clamps need {} to settle, more than run.startup_limit ({}); raise that, widen "
          "CLPOB or use smaller capacitors",
          quantity_text(plan_.settling_s, "s", 3), quantity_text(plan_.startup_limit_s, "s")));
    }
    if (frame_) {
      if (frames_ != 0)
        note_frame(*frame_, [this](inquiry& search) { examine(search, board_.device); });
      max_error_lsb_ = lost_a_pixel_ ? top_code : frame_->max_error_lsb();
      describe_picture(result, *frame_, frame_->captured());
    }
    describe_judged(result);
    return result;
  }

 private:
  void write(unsigned address, unsigned value) { refused_ |= !board_.write(address, value); }

  void send_raw_writes(double until_s) {
    for (; raw_writes_sent_ < plan_.raw_writes.size(); ++raw_writes_sent_) {
      const timed_write& next = plan_.raw_writes[raw_writes_sent_];
      if (next.time_s > until_s) return;
      time_.wait_until(next.time_s);
      write(next.address, next.value);
      board_.device.flush_lines();  // a frame that ended before the last write is not the last
    }
  }

  void run() {
    if (plan_.derives_settings && !board_.is_programmed_by_guest()) {
      const register_values values = encode(plan_.fields);
      // The polarities go first, so that the clamps stop closing on the picture.
      for (const unsigned address : {reg::control, reg::cutoff, reg::gain, reg::clamp, reg::ofd}) {
        write(address, values.at(address));
      }
    }
    const double settling_s = std::min(plan_.settling_s, plan_.startup_limit_s);
    send_raw_writes(settling_s);
    clamps_settled_.notify(settling_s, sc_core::SC_SEC);
    send_raw_writes(unlimited);
  }

  /// Cuts the present frame short, which spares a large sensor most of a frame's time.
  void start_capture() {
    wait(clamps_settled_);
    board_.device.flush_lines();
    board_.restart.write(true);
    capturing_ = true;
  }

  void judge_guest_frames() {
    picture_judge::rules rules = rules_of(plan_.run, plan_.startup_limit_s);
    rules.wants_more = [this] { return raw_writes_sent_ < plan_.raw_writes.size(); };
    judge_guest(*plan_.run.guest, std::move(monitor_), rules);
    sc_core::sc_stop();
  }

  void open_frame() {
    if (!capturing_) return;
    if (!frame_) frame_.emplace(plan_.expected, plan_.run.tolerance_lsb);
    frame_->next_frame();
    pixels_ = 0;
    const unsigned telling_line = plan_.layout.height / 3;
    trace_lines_from(time_.now_s() + telling_line * plan_.line_s(), plan_.line_s());
  }

  void take_pixels(word_run pixels) {
    const unsigned width = plan_.layout.width;
    while (capturing_ && frame_ && pixels.count != 0) {
      const std::size_t in_line = std::min<std::size_t>(pixels.count, width - pixels_ % width);
      take_part_of_line(pixels.part(0, in_line));
      pixels = pixels.part(in_line, pixels.count - in_line);
    }
  }

  void take_part_of_line(const word_run& pixels) {
    const unsigned width = plan_.layout.width;
    if (pixels.words != nullptr) {
      frame_->record_words(pixels_ / width, pixels_ % width, 1, pixels.words, pixels.edges,
                           pixels.count);
    }
    lost_a_pixel_ |= pixels.words == nullptr;
    pixels_ += static_cast<unsigned>(pixels.count);
    if (pixels_ < width * plan_.layout.height) return;
    if (++frames_ >= plan_.run.frames && raw_writes_sent_ == plan_.raw_writes.size()) {
      capturing_ = false;  // the rest of a line may follow
      sc_core::sc_stop();
    }
  }

  plan plan_;
  circuit board_;
  std::unique_ptr<chip_monitor> monitor_;  // until the judge has it
  sc_core::sc_event clamps_settled_;
  std::size_t raw_writes_sent_ = 0;
  bool refused_ = false;
  bool capturing_ = false;
  std::optional<scoreboard> frame_;
  unsigned frames_ = 0;
  unsigned pixels_ = 0;
  bool lost_a_pixel_ = false;
};

}  // namespace

std::unique_ptr<testbench> make_testbench(key_table& keys, const common_options& options) {
  return std::make_unique<bench>("bench", make_plan(keys, options));
}

}  // namespace afesim::tda8784
