#include "stimuli/sources/tv_sync.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "afesim/error.hpp"

#include "models/core/quantity_text.hpp"
#include "stimuli/util/text.hpp"

namespace afesim {

namespace {

using sync_fault = tv_source::sync_fault;

constexpr double spike_s = 200e-9;
constexpr double max_shift_s = 20e-6;

}  // namespace

video_timing tv_timing(tv_standard standard) {
  if (standard == tv_standard::ntsc) {
    return {"ntsc", 4 * 315e6 / 88, {752, 22, 67, 69, false}, {480, 7, 6, 32, false}, true, 0, 6};
  }
  // The picture is a line higher than broadcast PAL's, whose first and last lines are halves.
  return {"pal", 4 * 4433618.75, {920, 27, 83, 105, false}, {576, 7, 5, 37, false}, true, 0, 5};
}

video_timing timing_of(const tv_source::parameters& given) {
  return given.mode.value_or(tv_timing(given.standard));
}

double line_sync_s(const video_timing& timing) {
  return is_among(timing.name, {"ntsc", "pal"})
             ? 4.7e-6
             : (timing.h.sync + timing.sync_overrun) / timing.pixel_hz;
}

std::vector<sync_pulse> tv_pulses(const video_timing& timing, const std::vector<sync_fault>& faults,
                                  unsigned frame, unsigned line) {
  std::vector<sync_pulse> pulses =
      composite_pulses(timing, line, 0.5 / timing.line_hz(), line_sync_s(timing));
  const std::size_t regular = pulses.size();
  for (const sync_fault& fault : faults) {
    if (line < fault.line || line - fault.line >= fault.lines) continue;
    if (fault.frame.value_or(frame) != frame) continue;
    switch (fault.kind) {
      case sync_fault::early:
        pulses[0].start = -fault.time_s;
        break;
      case sync_fault::late:
        pulses[0].start = fault.time_s;
        break;
      case sync_fault::missing:
        for (std::size_t i = 0; i < regular; ++i) pulses[i].width = 0;
        break;
      case sync_fault::too_short:
        pulses[0].width = fault.time_s;
        break;
      case sync_fault::spike:
        pulses.push_back({fault.time_s, spike_s});
        break;
    }
  }
  const auto is_absent = [](const sync_pulse& pulse) { return pulse.width == 0; };
  pulses.erase(std::remove_if(pulses.begin(), pulses.end(), is_absent), pulses.end());
  std::sort(pulses.begin(), pulses.end(),
            [](const sync_pulse& a, const sync_pulse& b) { return a.start < b.start; });
  return pulses;
}

void check_fault(const video_timing& timing, const sync_fault& fault) {
  if (fault.line >= timing.v.total()) {
    throw input_error(fmt::format("a frame of {} has no line {}; give 0 to {}", timing.name,
                                  fault.line, timing.v.total() - 1));
  }
  double limit_s = max_shift_s;
  if (fault.kind == sync_fault::too_short) limit_s = line_sync_s(timing);
  if (fault.kind == sync_fault::spike) limit_s = 1 / timing.line_hz();
  if (!(fault.time_s >= 0 && fault.time_s <= limit_s)) {
    throw input_error(fmt::format("{} does not suit this kind of sync fault; give 0 s to {}",
                                  quantity_text(fault.time_s, "s"),
                                  quantity_text(limit_s, "s", 3)));
  }
}

}  // namespace afesim
