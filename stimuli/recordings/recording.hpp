#pragma once

#include <algorithm>
#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "afesim/waveform.hpp"

#include "stimuli/recordings/recorded_lines.hpp"
#include "stimuli/recordings/sample_file.hpp"
#include "stimuli/recordings/sync_slicer.hpp"

namespace afesim {

/// Recorded composite or luma video, as a voltage that is straight between the samples. It reads
/// its file as it is asked, and remembers a little more than a frame.
class recording : public waveform {
 public:
  struct levels {
    double blanking_v = 0;
    double sync_depth_v = 0.3;
    std::optional<double> volts_per_count = {};  ///< in place of that
  };
  struct pulse {
    double start_s, end_s;
  };

  /// It takes the one of `modes` that fits. Throws input_error, with the likely cause, if none
  /// does.
  recording(const recording_file& given, const std::vector<video_timing>& modes,
            const levels& wanted);
  recording(const recording&) = delete;
  recording& operator=(const recording&) = delete;

  piece piece_at(double time_s) const override;
  double foresight_s() const override { return 1e-3; }

  std::shared_ptr<const line_times> lines() const { return lines_; }
  /// The next pulse of the sliced sync, if one has ended by this time or soon after.
  std::optional<pulse> next_pulse(double by_s);
  /// True in its last half line, so that a run can stop before a sync goes missing.
  bool is_ending(double time_s) const;
  /// Where its sync stops, if that is before the file does, and has been read.
  std::optional<double> sync_end_s() const;

  double line_s() const { return line_s_; }
  double sync_depth_v() const { return sync_depth_v_; }
  /// In the file's own unit.
  double recorded_depth() const { return recorded_depth_; }
  /// Above blanking, in its first frames.
  double peak_v() const { return peak_v_; }
  /// As far as is known by now.
  double length_s() const {
    return is_read_ ? end_s() : std::max(end_s(), file_->length_s - leader_s_);
  }
  /// What was skipped at its start, for want of a sync. Its times count from there.
  double leader_s() const { return leader_s_; }
  /// Its name, format and rate.
  const std::string& description() const { return description_; }
  /// Why it ended early; empty if it did not.
  std::string damage() const;

 private:
  void read_to(double time_s) const;
  void slice_from(std::size_t first) const;
  double end_s() const { return static_cast<double>(forgotten_ + samples_.size()) / rate_hz_; }

  std::string name_, description_;
  std::unique_ptr<sample_file> file_;
  double rate_hz_ = 0, line_s_ = 0, sync_depth_v_ = 0, peak_v_ = 0, recorded_depth_ = 0,
         volts_per_count_ = 0, zero_v_ = 0, leader_s_ = 0;
  std::shared_ptr<recorded_lines> lines_;
  // These move on as the file is read.
  mutable std::vector<float> samples_;
  mutable std::size_t forgotten_ = 0;
  mutable bool is_read_ = false;
  mutable std::optional<sync_filter> filter_;
  mutable std::optional<sync_slicer> slicer_;
  mutable std::deque<pulse> pulses_;
};

}  // namespace afesim
