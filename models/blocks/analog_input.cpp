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

void analog_input::sample(const double* times_s, std::size_t count, double tau_s, double* volts) {
  wave_->sample_behind_pole(times_s, count, tau_s, volts);
  if (wave_ == &held_) return;  // an ordinary signal was checked when it changed
  const double min_v = std::max(range_.min, -far_beyond_any_rail_v);
  const double max_v = std::min(range_.max, far_beyond_any_rail_v);
  has_faults_ = vectorised(count, [=] {
    std::uint64_t outside = 0;
    for (std::size_t i = 0; i < count; ++i) {
      outside |= (volts[i] >= min_v ? 0U : 1U) | (volts[i] <= max_v ? 0U : 1U);
    }
    return outside != 0;
  });
  if (!has_faults_) return;
  std::copy_n(volts, count, untamed_v_.begin());
  std::transform(volts, volts + count, volts, tamed);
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
  if (before_step) before_step();
  checks_.check(range_, in.read());
  held_.step(time_.now_s(), tamed(in.read()));
}

}  // namespace afesim
