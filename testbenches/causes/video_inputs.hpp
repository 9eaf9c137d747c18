#pragma once

// Measures the video on a converter's three inputs, with or without the picture that was played.

#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "afesim/video_timing.hpp"

#include "models/blocks/analog_input.hpp"
#include "stimuli/sources/line_times.hpp"
#include "testbenches/causes/pulse_train.hpp"

namespace afesim {

/// A raster that has been playing since `start_s`.
struct played_video {
  video_timing mode;
  double start_s = 0;
  unsigned stride = 1;             ///< pixels from one sample of a chip to its next
  double edge_s = 2e-9;            ///< of its pixels, only to size the corner's errors
  const picture* codes = nullptr;  ///< that were played, unless they are the inquiry's own
  /// Where in a pixel the video has its code. The mode may be the board's, and not the source's.
  double level_point = 0.999;
  /// The clock is not locked to the source's pixels, and is not meant to be.
  bool runs_free = false;
};

class video_inputs {
 public:
  static constexpr std::size_t count = 3;
  using pin_list = std::array<const analog_input*, count>;

  /// A line's blanking level. A tip that may be a sync, or may be blanking, gives two.
  struct black_level {
    double volts, or_volts;
    bool has_tip = false;
  };
  /// A step between two pixels.
  struct edge {
    std::size_t input = 0;
    double time_s = 0;    ///< of its start
    double size = 0;      ///< in volts
    double size_lsb = 0;  ///< if the picture is known
  };

  /// Without `played` and `codes`, the lines are found from `sync`, if that has pulses. A board
  /// may cut those short; `whole_sync_s` is then their true width, if another pin shows it.
  video_inputs(const pin_list& pins, const std::array<const char*, count>& names,
               const played_video* played, const picture* codes, const pulse_train& sync,
               double whole_sync_s = 0);

  const played_video* played() const { return played_; }
  const waveform& wave(std::size_t input) const { return pins_.at(input)->wave(); }
  const char* name(std::size_t input) const { return names_.at(input); }
  double volts_at(std::size_t input, double time_s) const;
  /// The same before the cable, if the source is one of ours.
  double meant_v(std::size_t input, double time_s) const;
  unsigned blanking_code(std::size_t input) const { return blanking_codes_.at(input); }
  void set_blanking_codes(const std::array<unsigned, count>& codes) { blanking_codes_ = codes; }
  double known_since_s() const { return known_since_s_; }
  double line_s() const { return line_s_; }

  bool has_sync_on_it() const;
  /// The sync of the line that has this time.
  std::optional<time_span> sync_at(double time_s) const;
  black_level black_in(std::size_t input, time_span sync) const;
  /// When the picture starts: by the mode, or else when this line's video leaves black.
  double picture_start_s(std::size_t input, time_span sync) const;
  /// Around a sync, with microseconds from its end.
  plot line_plot(std::size_t input, time_span sync, time_span shown, std::string title) const;

  // These need the picture.
  bool is_in_picture(double time_s) const;

  bool is_in_picture_line(double time_s) const;
  double since_line_start_s(double time_s) const;
  /// Each input's, in the last frame, the largest first; none in a black picture.
  std::vector<edge> largest_steps() const;
  /// None if the plane is too close to its blanking to tell.
  std::optional<double> volts_per_code(std::size_t input) const;
  /// The largest error in a plane, if each code became converted(code), and were then clipped.
  double error_lsb(std::size_t input, const std::function<double(double)>& converted) const;

  // These do without it.
  /// The most that the latest lines rise above black.
  double peak_v(std::size_t input) const;
  /// The steps of the latest line that has many, or else of the latest few lines.
  std::vector<edge> busy_edges() const;

 private:
  struct row_time {
    unsigned row;
    double start_s;  // of its line
  };

  std::optional<edge> largest_step(std::size_t input) const;
  double mean_v(std::size_t input, double middle_s) const;
  double porch_v(std::size_t input, time_span sync) const {
    return mean_v(input, sync.to_s + 350e-9);
  }
  bool shows_tips(std::size_t input) const;
  std::optional<double> porch_beside_tip_s(std::size_t input, time_span sync, double width_s) const;
  std::optional<double> usual_porch_s(std::size_t input, double width_s) const;
  double pixel_end_s(double line_start_s, double pixel) const;
  std::vector<time_span> latest_syncs(std::size_t most) const;

  pin_list pins_;
  std::array<const char*, count> names_;
  const played_video* played_;
  const picture* codes_;
  const pulse_train& sync_;
  double now_s_ = timebase().now_s();
  double known_since_s_ = 0, line_s_ = 0, sync_lag_s_ = 0;
  std::shared_ptr<const line_times> lines_;
  std::array<const waveform*, count> meant_{};
  std::array<unsigned, count> blanking_codes_{};
  std::array<bool, count> has_tips_{};
  // Where black is, from the start of a sync pulse that does not coincide with its tip.
  std::array<std::optional<double>, count> porches_s_{};
  std::vector<row_time> rows_;  // the latest first
};

}  // namespace afesim
