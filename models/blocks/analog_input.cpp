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

std::size_t held_waveform::index_at(double time_s) const {
  const std::size_t last = levels_.size() - 1;
  if (last == 0 || !(time_s < levels_[last].since_s)) return last;
  // Most look-ups are near the last one, or near the present.
  constexpr std::size_t nearby = 8;
  const auto is_near = [&](std::size_t from, std::size_t until) {
    if (time_s < levels_[from].since_s || time_s >= levels_[until].since_s) return false;
    for (last_found_ = from; levels_[last_found_ + 1].since_s <= time_s;) ++last_found_;
    return true;
  };
  if (!is_near(last_found_, std::min(last_found_ + nearby, last)) &&
      !is_near(last_found_ - std::min(last_found_, nearby), last_found_) &&
      !is_near(last - std::min(last, nearby), last)) {
    const auto next =
        std::upper_bound(levels_.begin() + 1, levels_.end(), time_s,
                         [](double time, const level& l) { return time < l.since_s; });
    last_found_ = std::min(static_cast<std::size_t>(next - levels_.begin()), last) - 1;
  }
  return last_found_;
}

waveform::piece held_waveform::piece_at(double time_s) const {
  const std::size_t index = index_at(time_s);
  piece found{levels_[index].since_s, unlimited, levels_[index].volts, 0};
  if (index + 1 < levels_.size()) found.end_s = levels_[index + 1].since_s;
  return found;
}

double held_waveform::behind_pole(double time_s, double tau_s) const {
  const level* step = &levels_.back();
  if (time_s < step->since_s) step = &levels_[index_at(time_s)];
  double volts = step->volts;
  for (; step != levels_.data() && time_s - step->since_s < pole_memory * tau_s; --step)
    volts += (step[-1].volts - step->volts) * std::exp((step->since_s - time_s) / tau_s);
  return volts;
}

analog_input::analog_input(const sc_core::sc_module_name& name, clock_engine& engine,
                           const limit& range, double slowest_tau_s)
    : path_block(name, engine), range_(range), held_(2 * pole_memory * slowest_tau_s) {}

void analog_input::sample_and_judge(const waveform::sampling& request, float* volts) {
  wave_->sample(request, volts);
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
    pin_.find_signal();
    engine_.record(in.value_changed_event(), [this] { record(); });
  }
}

void analog_input::record() {
  const double volts = pin_.read();
  // The process may have run for another input. NaN is unlike itself, so the bits are compared.
  const auto bits = bits_as<std::uint64_t>(volts);
  if (std::exchange(recorded_bits_, bits) == bits && !in.event()) return;
  checks_.check(range_, volts);
  held_.step(time_.now_s(), clamped_to_rails(volts));
}

}  // namespace afesim
