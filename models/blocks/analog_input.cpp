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
  const std::size_t half = levels_.size() / 2;
  if (half < 16 || levels_[half].since_s >= time_s - memory_s_) return;
  levels_.erase(levels_.begin(), levels_.begin() + static_cast<std::ptrdiff_t>(half));
  levels_.front().since_s = 0;
  last_found_ = 0;
}

waveform::piece held_waveform::piece_at(double time_s) const {
  if (time_s >= levels_.back().since_s) {
    return {levels_.back().since_s, unlimited, levels_.back().volts, 0};
  }
  constexpr std::size_t nearby = 8;
  const std::size_t until = std::min(last_found_ + nearby, levels_.size() - 1);
  if (time_s >= levels_[last_found_].since_s && time_s < levels_[until].since_s) {
    while (levels_[last_found_ + 1].since_s <= time_s) ++last_found_;
  } else {
    const auto next =
        std::upper_bound(levels_.begin() + 1, levels_.end(), time_s,
                         [](double time, const level& l) { return time < l.since_s; });
    if (next == levels_.end()) return {0, unlimited, levels_.back().volts, 0};
    last_found_ = static_cast<std::size_t>(next - levels_.begin()) - 1;
  }
  const level& found = levels_[last_found_];
  return {found.since_s, levels_[last_found_ + 1].since_s, found.volts, 0};
}

analog_input::analog_input(const sc_core::sc_module_name& name, checker& checks, const limit& range,
                           double slowest_tau_s)
    : component(name), checks_(checks), range_(range), held_(2 * pole_memory * slowest_tau_s) {}

void analog_input::sample(const double* times_s, std::size_t count, double tau_s, double* volts) {
  wave_->sample_behind_pole(times_s, count, tau_s, volts);
  if (wave_ == &held_) return;  // an ordinary signal was checked when it changed
  const double min_v = std::max(range_.min, -far_beyond_any_rail_v);
  const double max_v = std::min(range_.max, far_beyond_any_rail_v);
  has_faults_ = any_sample(count, [=](std::size_t i) {
    return (volts[i] >= min_v ? 0U : 1U) | (volts[i] <= max_v ? 0U : 1U);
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
