#include "models/blocks/analog_input.hpp"

#include <algorithm>
#include <cmath>

#include "models/blocks/pole.hpp"
#include "tlm/src/process.hpp"

namespace afesim {

void held_waveform::step(double time_s, double volts) {
  if (levels_.back().since_s == time_s) {
    levels_.back().volts = volts;
    return;
  }
  levels_.push_back({time_s, volts});
  while (levels_[1].since_s < time_s - memory_s_) levels_.pop_front();
  levels_.front().since_s = 0;
}

waveform::piece held_waveform::piece_at(double time_s) const {
  if (time_s >= levels_.back().since_s) {
    return {levels_.back().since_s, unlimited, levels_.back().volts, 0};
  }
  const auto next = std::upper_bound(levels_.begin() + 1, levels_.end(), time_s,
                                     [](double time, const level& l) { return time < l.since_s; });
  const level& found = *(next - 1);
  if (next == levels_.end()) return {0, unlimited, found.volts, 0};
  return {found.since_s, next->since_s, found.volts, 0};
}

analog_input::analog_input(const sc_core::sc_module_name& name, checker& checks, const limit& range,
                           double slowest_tau_s)
    : component(name), checks_(checks), range_(range), held_(2 * pole_memory * slowest_tau_s) {}

double analog_input::tamed(double volts) {
  constexpr double far_beyond_any_rail_v = 100;
  return std::isnan(volts) ? 0 : std::clamp(volts, -far_beyond_any_rail_v, far_beyond_any_rail_v);
}

void analog_input::end_of_elaboration() {
  if (const auto* source = dynamic_cast<const waveform_signal*>(in.get_interface())) {
    wave_ = &source->wave();
  } else {
    method(
        "record", {in.value_changed_event()}, [this] { record(); }, first_run::at_start);
  }
}

void analog_input::record() {
  checks_.check(range_, in.read());
  held_.step(time_.now_s(), tamed(in.read()));
}

}  // namespace afesim
