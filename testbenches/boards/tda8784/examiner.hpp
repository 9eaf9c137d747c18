#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "models/tda8784/evidence.hpp"
#include "testbenches/boards/examiners.hpp"

namespace afesim::tda8784 {

/// Looks at the chip, from the roots of a fault towards what follows from them.
class chip_examiner {
 public:
  chip_examiner(inquiry& search, const chip& device);

  void run();

 private:
  bool is_running();
  bool is_programmed();
  suspect::cure_maker setting(std::function<void(settings&)> change) const;

  // In examine_pixel.cpp. True if a sample does not hold its pixel's light.
  bool examine_pixel();

  // In examine_levels.cpp.
  bool examine_clamp_pulses();
  bool examine_black_loop();
  void examine_gain_and_offset();

  double lsb_per_signal_v() const { return agc_gain(fields_.gain) * lsb_per_v; }

  /// The registers as the cures so far leave them.
  std::shared_ptr<settings> cured_;
  inquiry& search_;
  const chip& device_;
  const evidence& seen_;
  settings fields_;
  timebase time_;
  double now_s_, since_s_;  // since the registers last changed what the pulses mean
  pulse_train clpob_;
  double black_error_lsb_ = 0;  // that the black loop is known to make
};

}  // namespace afesim::tda8784
