#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

namespace afesim {

/// Two moving averages in a row, which take the colour subcarrier off the sync.
class sync_filter {
 public:
  explicit sync_filter(std::size_t width) : first_(width), second_(width) {}

  float take(float sample) { return second_.take(first_.take(sample)); }
  /// In samples.
  double delay() const { return static_cast<double>(first_.ring.size() - 1); }

 private:
  struct average {
    explicit average(std::size_t width) : ring(width) {}
    float take(float sample);

    std::vector<float> ring;
    std::size_t next = 0;
    std::optional<double> sum;
  };
  average first_, second_;
};

/// In samples.
struct sliced_pulse {
  double start = 0, end = 0;

  double width() const { return end - start; }
};

/// Finds the pulses below a threshold, to a fraction of a sample.
class sync_slicer {
 public:
  /// The threshold is `height` above the tip. With the samples in a `line`, it follows a tip that
  /// wanders, as a separator's clamp does.
  sync_slicer(float tip, float height, double line = 0) : tip_(tip), height_(height), line_(line) {}

  /// Gives each pulse as it ends. One that began before the first sample is left out.
  std::optional<sliced_pulse> take(float level);

 private:
  void follow_lost_tip(float level);

  float tip_, height_;
  double line_;
  std::int64_t position_ = -1;
  float last_level_ = 0, lowest_ = 0;
  double crossing_ = -1, start_ = -1, quiet_since_ = 0;
  bool is_low_ = false;
  double low_sum_ = 0, low_count_ = 0;
};

}  // namespace afesim
