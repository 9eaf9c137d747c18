#include "models/blocks/analog_input.hpp"

#include <utility>

#include "models/blocks/pole.hpp"

namespace afesim {

void held_waveform::step(double time_s, double volts) {
  if (levels_.back().since_s == time_s) {
    levels_.back().volts = volts;
    return;
  }
  levels_.push_back({time_s, volts});
  const std::size_t half = levels_.size() / 2;
  if (half < least_steps || levels_[half].since_s >= time_s - memory_s_) return;
  levels_.erase(levels_.begin(), levels_.begin() + static_cast<std::ptrdiff_t>(half));
  known_since_s_ = std::exchange(levels_.front().since_s, 0);
  last_found_ = 0;
}

waveform::piece held_waveform::piece_at(double time_s) const {
  if (time_s >= levels_.back().since_s) {
    return {levels_.back().since_s, unlimited, levels_.back().volts, 0};
  }
  // Most look-ups are near the last one, or near the present.
  constexpr std::size_t nearby = 8;
  const auto is_near = [&](std::size_t from, std::size_t until) {
    if (time_s < levels_[from].since_s || time_s >= levels_[until].since_s) return false;
    for (last_found_ = from; levels_[last_found_ + 1].since_s <= time_s;) ++last_found_;
    return true;
  };
  const std::size_t last = levels_.size() - 1;
  if (!is_near(last_found_, std::min(last_found_ + nearby, last)) &&
      !is_near(last_found_ - std::min(last_found_, nearby), last_found_) &&
      !is_near(last - std::min(last, nearby), last)) {
    const auto next =
        std::upper_bound(levels_.begin() + 1, levels_.end(), time_s,
                         [](double time, const level& l) { return time < l.since_s; });
    if (next == levels_.end()) return {0, unlimited, levels_.back().volts, 0};
    last_found_ = static_cast<std::size_t>(next - levels_.begin()) - 1;
  }
  const level& found = levels_[last_found_];
  return {found.since_s, levels_[last_found_ + 1].since_s, found.volts, 0};
}

analog_input::analog_input(const sc_core::sc_module_name& name, clock_engine& engine,
                           const limit& range, double slowest_tau_s)
    : path_block(name, engine), range_(range), held_(2 * pole_memory * slowest_tau_s) {}

void analog_input::sample(const waveform::sampling& request, float* volts) {
  wave_->sample(request, volts);
  if (wave_ == &held_) return;         // an ordinary signal was checked when it changed
  constexpr double rounding_v = 2e-6;  // of a float
  const auto is_outside = [=,
                           min_v = static_cast<float>(std::max(range_.min, -outermost_rail_v) -
                                                      rounding_v - request.zero_v),
                           max_v = static_cast<float>(std::min(range_.max, outermost_rail_v) +
                                                      rounding_v - request.zero_v)](std::size_t i) {
    return (volts[i] >= min_v ? 0U : 1U) | (volts[i] <= max_v ? 0U : 1U);
  };
  has_faults_ = any_sample(request.count, is_outside);
  for (std::size_t i = 0; has_faults_ && i < request.count; ++i) {
    faults_v_[i] = is_outside(i) != 0 ? volts[i] + request.zero_v : 0;
    if (faults_v_[i] != 0)
      volts[i] = static_cast<float>(clamped_to_rails(faults_v_[i]) - request.zero_v);
  }
}

void analog_input::check_sample(std::size_t index) {
  if (has_faults_) checks_.check(range_, faults_v_[index]);
}

void analog_input::end_of_elaboration() {
  rests_ = in.rests();
  if (const auto* source = dynamic_cast<const waveform_signal*>(in.get_interface())) {
    wave_ = &source->wave();
  } else {
    method(
        "record", {in.value_changed_event()}, [this] { record(); }, first_run::at_start);
  }
}

void analog_input::record() {
  checks_.check(range_, in.read());
  held_.step(time_.now_s(), clamped_to_rails(in.read()));
}

}  // namespace afesim
