#pragma once

#include <algorithm>
#include <string>
#include <string_view>

#include "models/core/checker.hpp"
#include "models/tlc5733a/clamp.hpp"
#include "models/tlc5733a/pulse_generator.hpp"

namespace afesim::tlc5733a {

/// Reports the samples that are outside the input's range. Behind a coupling capacitor, the level
/// means nothing until the clamp has pulled it in, so those samples count only if it never does.
class range_check {
 public:
  range_check(checker& checks, std::string_view pin, const pulse_generator& sync,
              const clamp& feedback)
      : checks_(checks), pin_(pin), sync_(sync), feedback_(feedback) {}

  void outside(double time_s, double volts, double top_v) {
    const bool awaits_clamp =
        time_s < feedback_.pulled_in_s() + sample_lag_s && !sync_.extclp.rests();
    if (awaits_clamp && sync_.is_in_use()) {
      pulls_since_s_ = std::min(pulls_since_s_, time_s);
      if (time_s < pulls_since_s_ + longest_pull_in_s) return;
    }
    const std::string what =
        std::string(pin_) + (sync_.pulses() == 0 ? "" : " with the clamp's offset");
    const auto check = [&] {
      checks_.check({"input_range", what, "V", least_input_v, top_v}, volts);
    };
    checks_.at(timebase().nearest(time_s),
               [&] { checks_.tentatively(check, awaits_clamp && !sync_.is_in_use()); });
  }

 private:
  static constexpr double longest_pull_in_s = 50e-3;  // assumed
  static constexpr double sample_lag_s = 2e-6;        // from a sample to its check, at the most

  checker& checks_;
  std::string_view pin_;
  const pulse_generator& sync_;
  const clamp& feedback_;
  double pulls_since_s_ = unlimited;
};

}  // namespace afesim::tlc5733a
