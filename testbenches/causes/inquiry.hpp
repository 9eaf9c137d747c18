#pragma once

// One search for causes. A chip's examiner lists its suspects, each with the error that it would
// make, and the inquiry keeps those that the picture bears out.

#include <array>
#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "afesim/causes.hpp"
#include "afesim/picture.hpp"

#include "models/core/data_sheet.hpp"
#include "testbenches/measure/plot.hpp"

namespace afesim {

inline constexpr std::array<std::string_view, 31> cause_ids{
    "sampling_phase", "divider",        "gain",          "offset",       "clamp_position",
    "no_clamp",       "no_calibration", "sync_polarity", "pll_loop",     "coast",
    "no_clock",       "not_programmed", "reference",     "tv_standard",  "sample_pulses",
    "clk_position",   "bandwidth",      "clamp_droop",   "jitter",       "disabled",
    "picture_shift",  "pixel_count",    "stuck_bit",     "swapped_bits", "swapped_planes",
    "capture_edge",   "odd_line",       "reflection",    "skew",         "noise",
    "unexplained"};

/// The share of full scale up to which droop counts as an error of the part, not of the board.
inline constexpr double sound_droop_share = 0.04;

/// A cause, and the picture that proves it.
struct finding : cause {
  std::optional<plot> graph;
  std::optional<picture> image;
  std::string caption;  ///< of the image
};

/// What it takes for a suspect to be named. They are listed in this order.
enum class standing {
  certain,  ///< nothing: no board works like this
  mistake,  ///< a picture beyond the tolerance, and a size to match; a corner does not excuse it
  limit,    ///< a picture worse than a sound board's, which the mistakes do not account for
  last_resort,  ///< such a picture, and no other suspect
};

struct suspect : finding {
  using cure_maker = std::function<std::vector<write>()>;

  standing kind = standing::certain;
  double size_lsb = unlimited;
  /// Called once it is named, in the order of the causes, since their registers overlap.
  cure_maker cure;
  /// It is named if the picture is found to be shifted by this much.
  std::optional<int> shift_pixels;
};

/// How wrong a picture may be.
struct error_bounds {
  double tolerance_lsb = 1;
  bool adds_corner = false;
  double source_lsb = 0;  ///< the source's own noise, at its largest
  unsigned behind_pins_lsb = 0;
};

class inquiry {
 public:
  /// Without a picture, only a gross mistake is named.
  inquiry() = default;
  /// `captured` is null if no frame came.
  inquiry(const picture& expected, const picture* captured, double error_lsb,
          const error_bounds& bounds)
      : expected_(&expected), captured_(captured), error_lsb_(error_lsb), bounds_(bounds) {}

  /// An examiner calls this first.
  void set_part(unsigned top_code, double corner_lsb, std::vector<std::string> plane_names);

  const picture* expected() const { return expected_; }
  const picture* captured() const { return captured_; }
  double error_lsb() const { return error_lsb_; }
  double tolerance_lsb() const { return bounds_.tolerance_lsb; }
  double corner_lsb() const { return corner_lsb_; }
  double source_lsb() const { return bounds_.source_lsb; }
  /// The most that a sound board may be off.
  double allowed_lsb() const;
  /// False if the picture is right, so that only a certain cause is worth the search.
  bool is_off() const { return error_lsb_ > tolerance_lsb(); }
  bool is_wrong() const { return captured_ != nullptr && error_lsb_ > allowed_lsb(); }
  const std::vector<std::string>& plane_names() const { return plane_names_; }
  const std::string& plane_name(std::size_t plane) const { return plane_names_.at(plane); }

  suspect& add(standing kind, std::string_view id, std::string message, double time_s,
               double size_lsb = unlimited);
  /// For the list of what was ruled out.
  void examines(const std::string& subject);
  /// Says that the clock or the line count is wrong, which the logic behind the pins cannot mend.
  void spoil_timing() { is_timing_spoiled_ = true; }
  bool is_timing_spoiled() const { return is_timing_spoiled_; }

  bool would_name(const suspect& each) const;
  /// True if the suspects that would be named so far can make most of the picture's error.
  bool is_accounted_for() const;
  std::deque<suspect>& suspects() { return suspects_; }

  /// `is_wrong_behind` asks for a cause even if the chip's words are right.
  std::vector<finding> conclude(bool is_wrong_behind = false) const;

 private:
  std::vector<const suspect*> culprits() const;

  const picture *expected_ = nullptr, *captured_ = nullptr;
  double error_lsb_ = unlimited;
  error_bounds bounds_;
  double corner_lsb_ = 0;
  std::vector<std::string> plane_names_, examined_;
  std::deque<suspect> suspects_;
  bool is_timing_spoiled_ = false;
};

using examiner = std::function<void(inquiry&)>;

// For messages.
std::string seconds_text(double time_s);
std::string volts_text(double volts);
std::string lsb_text(double size_lsb);

/// The middle one; 0 of none.
double median_of(record values);
/// The mean error of each code that was played.
std::optional<plot> transfer_plot(const inquiry& search, std::size_t plane);

}  // namespace afesim
