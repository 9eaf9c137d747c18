#pragma once

#include <cstddef>
#include <optional>
#include <vector>

namespace afesim {

/// What the start of a recording shows of its sync. Times are in samples, so a wrong rate does not
/// spoil it.
struct sync_survey {
  std::size_t filter_width = 1;
  float tip = 0, blanking = 0;
  double line = 0;
  std::optional<double> field_lines;  ///< whole or half; none unless two vertical syncs were seen
};

/// None if there are no regular negative pulses between two level porches.
std::optional<sync_survey> survey_sync(const std::vector<float>& samples, double rate_hz);

/// The sample at which the first of several pulses starts that follow at the sync's own pace.
std::optional<double> first_steady_pulse(const std::vector<float>& samples,
                                         const sync_survey& sync);

}  // namespace afesim
