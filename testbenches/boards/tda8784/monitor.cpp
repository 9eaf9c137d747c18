#include <algorithm>
#include <deque>

#include "afesim/error.hpp"

#include "models/core/process.hpp"
#include "testbenches/boards/examiners.hpp"
#include "testbenches/boards/monitors.hpp"

namespace afesim::tda8784 {
namespace {

/// A conversion belongs to the pixel that was on the sensor's output when SHD last ended.
class monitor : public chip_monitor {
 public:
  monitor(chip& device, ccd_sensor& sensor, const ccd_layout& layout, const picture& expected,
          double line_s)
      : chip_monitor(expected),
        device_(device),
        sensor_(sensor),
        layout_(layout),
        pace_{line_s, line_s * layout.height},
        pipeline_clocks_(watch(device)) {
    if (expected.planes != 1 || expected.width != layout.width || expected.height != layout.height)
      throw input_error("the expected picture must be grey, and of the sensor's size");
    method(sc_core::sc_gen_unique_name("follow_sensor"),
           {sensor.sg.pos(), sensor.v.pos(), sensor.h.neg(), device.shd},
           [this] { follow_sensor(); });
  }

  state update() override {
    const measurements seen = device_.measure();
    take_words(0, [this](const launched_word& word) { take(word); });
    // Without a clock, nothing else would empty the list.
    while (holds_.size() > 1) holds_.pop_front();
    const char* lacks = seen.clamps_settled ? nullptr : "its clamps had not settled";
    if (seen.register_writes == 0) lacks = "it had taken no register write";
    return {lacks, seen.register_writes, 0, seen.clocks};
  }

  timing pace() const override { return pace_; }

  void examine(inquiry& search) const override { tda8784::examine(search, device_); }

 private:
  /// The row and the column are out of range for all but an active pixel.
  struct site {
    std::int64_t frame = 0;
    unsigned row = ~0U, column = ~0U;
  };
  struct hold {
    ticks time;
    site pixel;
  };

  void follow_sensor() {
    const double now_s = time_.now_s();
    if (is_watching() && device_.shd.event() &&
        device_.shd.read() != device_.active_settings().tracks_high) {
      holds_.push_back({timebase::now(), std::exchange(on_output_, {})});
    }
    if (sensor_.sg.posedge()) {
      if (frames_++ != 0) pace_.frame_s = std::max(pace_.frame_s, now_s - frame_start_s_);
      frame_start_s_ = now_s;
      lines_ = 0;
    }
    if (sensor_.v.posedge()) {
      if (lines_++ != 0) pace_.line_s = now_s - line_start_s_;
      pace_.frame_s = std::max(pace_.frame_s, pace_.line_s * layout_.height);
      line_start_s_ = now_s;
      pixels_ = 0;
    }
    if (sensor_.h.negedge() && frames_ != 0)
      on_output_ = {frames_, lines_ - 1, pixels_++ - layout_.dummy_pixels - layout_.black_pixels};
  }

  void take(const launched_word& word) {
    while (holds_.size() > 1 && holds_[1].time <= word.time) holds_.pop_front();
    pipeline_.push_back(holds_.empty() || holds_[0].time > word.time ? site{} : holds_[0].pixel);
    if (pipeline_.size() <= pipeline_clocks_) return;
    const site pixel = pipeline_.front();
    pipeline_.pop_front();
    if (pixel.row >= layout_.height || pixel.column >= layout_.width) return;
    pin_frames::frame& frame = pins().numbered(pixel.frame, word.time);
    if (word.is_enabled && !frame.pixels.store(pixel.row, pixel.column, word.bits, word.time))
      frame.slips[pixel.row] = true;
  }

  chip& device_;
  ccd_sensor& sensor_;
  ccd_layout layout_;
  timing pace_;
  unsigned pipeline_clocks_;
  timebase time_;
  std::int64_t frames_ = 0;
  unsigned lines_ = 0, pixels_ = 0;
  double frame_start_s_ = 0, line_start_s_ = 0;
  site on_output_;
  std::deque<hold> holds_;
  std::deque<site> pipeline_;
};

}  // namespace

std::unique_ptr<chip_monitor> make_monitor(chip& device, ccd_sensor& sensor,
                                           const ccd_layout& layout, const picture& expected,
                                           double line_s) {
  return std::make_unique<monitor>(device, sensor, layout, expected, line_s);
}

}  // namespace afesim::tda8784
