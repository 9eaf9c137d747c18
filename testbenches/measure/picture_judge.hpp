#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "models/core/data_sheet.hpp"
#include "testbenches/measure/aligned_frame.hpp"
#include "testbenches/measure/chip_monitor.hpp"
#include "testbenches/measure/pixel_stream.hpp"

namespace afesim {

/// The strict check of a picture that users' logic puts out. It waits out the chip's start-up, and
/// holds whole frames against the source, and against what the chip put on its pins.
class picture_judge {
 public:
  /// How often poll() must be called.
  static constexpr double poll_s = 10e-6;

  struct rules {
    unsigned frames = 1;
    unsigned tolerance_lsb = 1;
    double startup_limit_s = 0;
    double latency_s = 0;       ///< by which the logic may delay the picture
    bool awaits_write = false;  ///< the start-up is not over before one
    bool takes_pins = false;    ///< there is no stream, and the picture is the pins' own
    std::function<bool()> wants_more = {};  ///< frames than `frames`
  };

  /// The two halves of the picture's way.
  struct split {
    unsigned before_lsb = 0;  ///< the pins against the source
    bool slips = false;       ///< the pins did not carry one word for each pixel
    unsigned behind_lsb = 0;  ///< the logic against the pins
    std::string first_behind;
  };

  /// A frame that has closed, or the lack of one, for the search for causes.
  struct judged_frame {
    const chip_monitor& monitor;
    unsigned before_lsb = 0;  ///< of the picture's error, what the pins already had
    const frame_buffer* at_pins = nullptr;
    const picture* reference = nullptr;  ///< in place of the monitor's expected()
    // If the logic put out a frame:
    const frame_buffer* shown = nullptr;
    const pin_frames* kept = nullptr;
    unsigned behind_lsb = 0;
    std::uint64_t lost_pixels = 0, unknown_pixels = 0;
    std::string miscount = {};
    unsigned columns = 0, rows = 0;  ///< as far as its pixels reached
  };
  std::function<void(const judged_frame&)> on_judged;

  /// Called as a frame opens, with a time a third of the way down it, and a line's length.
  std::function<void(double time_s, double line_s)> on_frame;

  /// Begins with a picture. What was found in an earlier one is kept.
  void begin(std::unique_ptr<chip_monitor> monitor, rules given);

  void take(ticks time, const stream_beat& beat);
  /// Follows the chip's start-up, and gives up on a stream that has stopped.
  void poll(ticks time, bool hold);
  /// Judges the frame that is open, as the simulation ends.
  void cut_short();

  bool has_begun() const { return monitor_ != nullptr; }
  chip_monitor& monitor() const { return *monitor_; }
  bool is_in_frame() const { return in_frame_; }
  bool has_finished() const { return has_finished_; }
  double expected_end_s() const;

  // What was found. The first three need has_picture().
  bool has_picture() const { return frames_ > 0; }
  const scoreboard& score() const { return *score_; }
  picture capture() const { return monitor_->fit_to_look_at(frame_->codes()); }
  picture source() const { return monitor_->fit_to_look_at(score_->expected()); }
  /// A pixel that never came is as wrong as a pixel can be.
  unsigned max_error_lsb() const { return max_error_lsb_; }
  const std::optional<split>& halves() const { return halves_; }
  bool held_lock() const { return held_lock_; }
  /// The first of each kind: a start-up that did not end, a surplus pixel, a broken rule.
  std::vector<std::string> faults() const;
  /// Why it gave up, if it did.
  const std::optional<std::string>& surrender() const { return surrender_; }

 private:
  enum class fault { start_up, surplus, line_length, frame_length, handshake, unknown_control };

  void follow_start_up(double now_s, bool is_overdue);
  void take_frame_from_pins();
  void store(ticks time, const stream_beat& beat, std::uint32_t data,
             const pixel_stream::place& place);
  void open_frame(double time_s);
  void close_frame();
  void compare_with_pins(unsigned error_lsb);
  const char* why_no_frame() const;
  void give_up(double now_s, double since_s, const char* cause);

  std::unique_ptr<chip_monitor> monitor_;
  rules rules_;
  chip_monitor::timing pace_;
  chip_monitor::state chip_;
  timebase time_;

  // The start-up.
  double began_s_ = 0, released_s_ = 0, last_poll_s_ = 0, settled_s_ = 0,
         judges_from_s_ = unlimited;
  std::uint64_t writes_at_begin_ = 0, losses_at_first_frame_ = 0;

  pixel_stream stream_;
  handshake_check handshake_;
  std::optional<frame_buffer> frame_;
  std::optional<scoreboard> score_;
  std::optional<aligned_frame> aligned_;
  unsigned field_ = 0, frames_ = 0;
  unsigned last_row_ = 0, last_column_ = 0, columns_ = 0, rows_ = 0;
  bool in_frame_ = false, has_finished_ = false;
  bool wanted_more_ = false;  // as the frame's last pixel came
  double opened_s_ = 0, progress_s_ = 0, closes_at_s_ = unlimited;
  ticks last_pin_frame_ = 0;
  std::uint64_t clocks_ = 0, pixels_ = 0, unknown_pixels_ = 0;  // since frames are judged

  unsigned max_error_lsb_ = 0;
  std::optional<split> halves_;
  bool held_lock_ = true;
  std::map<fault, std::string> faults_;
  std::optional<std::string> surrender_;
};

/// Says on which side of the chip's pins a picture went wrong: none, one or both sentences.
std::vector<std::string> places_of_error(const picture_judge::split& halves, unsigned allowed_lsb,
                                         unsigned allowed_behind_lsb);

}  // namespace afesim
