#pragma once

#include <functional>
#include <memory>
#include <utility>

#include "afesim/waveform.hpp"

#include "stimuli/sources/line_times.hpp"

namespace afesim {

/// What one of our sources puts on a pin. Whoever judges the picture also finds here what was
/// meant.
class video_output : public waveform {
 public:
  /// Both must outlive this.
  video_output(const waveform& on_pin, const waveform& meant) : clean(meant), on_pin_(on_pin) {}

  piece piece_at(double time_s) const override { return on_pin_.piece_at(time_s); }
  double behind_pole(double time_s, double tau_s) const override {
    return on_pin_.behind_pole(time_s, tau_s);
  }
  void sample(const sampling& request, float* volts) const override {
    on_pin_.sample(request, volts);
  }
  double foresight_s() const override { return on_pin_.foresight_s(); }

  const waveform& clean;                    ///< before the cable
  std::shared_ptr<const line_times> lines;  ///< of the latest picture
  unsigned blanking_code = 0;
  // Only a tv_source has these.
  double edge_s = 0;
  /// What a perfect converter with this pole takes at a time, in codes.
  std::function<double(double time_s, double tau_s)> code_at;

 private:
  const waveform& on_pin_;
};

/// For a signal of an rgb_source or a tv_source.
inline const video_output& output_of(const waveform_signal& signal) {
  return dynamic_cast<const video_output&>(signal.wave());
}

/// The lines of the video on a pin: our source's own if they are uneven, or else the mode's.
inline std::shared_ptr<const line_times> lines_on(const waveform& pin, const video_timing& mode,
                                                  double start_s) {
  const auto* ours = dynamic_cast<const video_output*>(&pin);
  if (ours != nullptr && !ours->lines->is_even()) return ours->lines;
  return std::make_shared<line_times>(mode, start_s);
}

}  // namespace afesim
