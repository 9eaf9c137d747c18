#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <optional>
#include <utility>

#include <systemc>

#include "afesim/tda8752.hpp"
#include "afesim/video_timing.hpp"

#include "models/core/process.hpp"
#include "testbenches/boards/data_bus.hpp"
#include "testbenches/boards/parts.hpp"
#include "testbenches/boards/word_buffer.hpp"

namespace afesim::tda8752 {

/// The logic that follows one chip: it counts clocks from CKREFO and lines from VSYNC, and passes
/// on the pixels of the active area. It sees nothing but pins, or the line socket.
class capture : public sc_core::sc_module {
 public:
  /// Takes pixels of one row, `step` columns apart.
  using pixel_sink =
      std::function<void(unsigned row, unsigned column, unsigned step, const word_run& pixels)>;

  struct setup {
    video_timing timing;
    unsigned stride = 1;
    int first_pixel = 0;  ///< see sampling::first_pixel
  };

  // Flush before either is changed.
  setup geometry;
  pixel_sink sink;  ///< pixels are dropped while it is empty

  capture(const sc_core::sc_module_name& name, chip& device, run_level level,
          const sc_core::sc_signal<bool>& ckrefo, const sc_core::sc_signal<bool>& vsync)
      : sc_module(name), device_(device), ckrefo_(ckrefo), vsync_(vsync) {
    if (level == run_level::stream) {
      receiver_.emplace("receiver", code_bits, [this](const word_run& run) { take(run); });
      receiver_->watch(ckrefo, ckrefo_flag);
      receiver_->watch(vsync, vsync_flag);
      device.lines(receiver_->socket);
      return;
    }
    device.ckadco(ckadco_);
    device.r(r_);
    device.g(g_);
    device.b(b_);
    method("clock", {ckadco_.posedge_event()}, [this] { clock(); });
  }

  /// Passes on the pixels of all clocks so far. Call it from a thread.
  void flush() {
    device_.flush_lines();
    buffer_.flush();
  }

 private:
  static constexpr unsigned ckrefo_flag = 1, vsync_flag = 2;
  static constexpr std::uint32_t code_bits = 0xffffff;

  void clock() {
    const unsigned flags = (ckrefo_.read() ? ckrefo_flag : 0) | (vsync_.read() ? vsync_flag : 0);
    if (!r_.is_known() || !g_.is_known() || !b_.is_known()) return buffer_.add_unknown(flags);
    buffer_.add(r_.word() | g_.word() << 8 | b_.word() << 16, flags);
  }

  void take(word_run run) {
    const unsigned line_clocks = geometry.timing.h.total() / geometry.stride;
    // After the first clock, which sees the flags change, nothing happens until the line is over.
    for (std::size_t count = 1; run.count != 0;
         count = line_clocks - std::min(clocks_, line_clocks)) {
      count = std::clamp<std::size_t>(count, 1, run.count);
      if (sink && row_ && run.words != nullptr) store_pixels(run.part(0, count));
      clocks_ += static_cast<unsigned>(count);
      now_ = run.edges[count - 1];
      follow_ckrefo((run.flags & ckrefo_flag) != 0, line_clocks);
      follow_vsync((run.flags & vsync_flag) != 0, line_clocks);
      run = run.part(count, run.count - count);
    }
  }

  void store_pixels(const word_run& run) const {
    // The word on the pins was sampled one clock ago.
    const std::int64_t step = geometry.stride;
    const std::int64_t column =
        geometry.first_pixel + clocks_ * step - geometry.timing.h.first_active();
    const auto clocks_before = [&](std::int64_t boundary) {
      return std::clamp<std::int64_t>((boundary - column + step - 1) / step, 0,
                                      static_cast<std::int64_t>(run.count));
    };
    const std::int64_t first = clocks_before(0);
    const std::int64_t end = clocks_before(geometry.timing.h.active);
    if (first == end) return;
    sink(*row_, static_cast<unsigned>(column + first * step), geometry.stride,
         run.part(static_cast<std::size_t>(first), static_cast<std::size_t>(end - first)));
  }

  // A flywheel: it ignores pulses in mid-line, and counts on through missing ones.
  void follow_ckrefo(bool level, unsigned line_clocks) {
    const bool fell = ckrefo_was_ && !level;
    ckrefo_was_ = level;
    if (fell && lines_since(std::exchange(last_fall_, now_)) > 0.9) regular_fall_ = now_;
    if (fell && (free_running_ || clocks_ > line_clocks * 3 / 4)) {
      if (clocks_ > line_clocks / 4) enter_line(line_ + 1);
      clocks_ = 0;
      free_running_ = false;
    } else if (clocks_ >= line_clocks) {
      enter_line(line_ + 1);
      clocks_ = 0;
      free_running_ = true;
    }
  }

  void follow_vsync(bool level, unsigned line_clocks) {
    const bool was_in_vsync = in_vsync_;
    in_vsync_ = level == geometry.timing.v.sync_is_high;
    if (was_in_vsync || !in_vsync_) return;
    const double place = counts_by_time() ? std::fmod(lines_since(regular_fall_), 1)
                                          : static_cast<double>(clocks_) / line_clocks;
    if (geometry.timing.interlaced && place > 0.25 && place < 0.75) return;  // the second field
    frame_start_ = now_;
    // VSYNC may be seen just before its own line's CKREFO.
    enter_line(clocks_ > line_clocks / 2 ? ~0U : 0);
  }

  // Equalising pulses may throw the PLL far off, so their lines are counted on the board's crystal.
  bool counts_by_time() const {
    return geometry.timing.interlaced &&
           (geometry.timing.equalising_pulses != 0 || geometry.timing.has_tri_level_sync);
  }
  double lines_since(ticks time) const {
    return time_.seconds(now_ - time) * geometry.timing.line_hz();
  }

  void enter_line(unsigned line) {
    if (counts_by_time()) line = static_cast<unsigned>(std::lround(lines_since(frame_start_)));
    line_ = line;
    row_ = line < geometry.timing.v.total() ? geometry.timing.row_of_line(line) : std::nullopt;
  }

  chip& device_;
  const sc_core::sc_signal<bool>&ckrefo_, &vsync_;
  std::optional<line_receiver> receiver_;
  sc_core::sc_signal<bool> ckadco_{"ckadco"};
  data_bus<8> r_{"r"}, g_{"g"}, b_{"b"};
  word_buffer buffer_{[this](const word_run& run) { take(run); }};

  timebase time_;
  ticks now_ = 0, last_fall_ = 0, regular_fall_ = 0, frame_start_ = 0;
  unsigned clocks_ = 0;
  unsigned line_ = 0;
  std::optional<unsigned> row_;
  bool free_running_ = true;
  bool ckrefo_was_ = true;
  bool in_vsync_ = false;
};

}  // namespace afesim::tda8752
