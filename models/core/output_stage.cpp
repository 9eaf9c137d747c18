#include "models/core/output_stage.hpp"

#include <algorithm>
#include <utility>

#include "models/core/process.hpp"

namespace afesim {

output_stage::output_stage(const sc_core::sc_module_name& name, timing_mode timing,
                           output_delays delays, std::uint64_t seed)
    : component(name), garbage_(seed, stream::garbage) {
  if (timing == timing_mode::datasheet) {
    const timebase time;
    hold_ = time.nearest(delays.hold_s);
    valid_ = time.nearest(delays.valid_s);
    halves_[0] = {time.nearest(delays.z_to_low_s), time.nearest(delays.low_to_z_s)};
    halves_[1] = {time.nearest(delays.z_to_high_s), time.nearest(delays.high_to_z_s)};
  }
  method(
      "follow_oe", {oe_n}, [this] { follow_output_enable(); }, first_run::at_start);
  method("drive", {wake_}, [this] { drive(); });
}

void output_stage::add_bit(unsigned shift, output<sc_dt::sc_logic>& four_state,
                           output<bool>& two_state) {
  const std::uint32_t mask = 1U << shift;
  add_lane(four_state, mask, [&four_state, mask](const logic_word& word) {
    if ((word.floating & mask) != 0) {
      four_state.write(sc_dt::SC_LOGIC_Z);
    } else if ((word.unknown & mask) != 0) {
      four_state.write(sc_dt::SC_LOGIC_X);
    } else {
      four_state.write(sc_dt::sc_logic((word.value & mask) != 0));
    }
  });
  add_lane(two_state, mask, [&two_state, mask](const logic_word& word) {
    two_state.write((word.value & ~word.floating & mask) != 0);
  });
}

bool output_stage::live() const {
  return std::any_of(lanes_.begin(), lanes_.end(), [](const lane& each) { return each.live(); });
}

void output_stage::launch(const logic_word& word, caller from) {
  const logic_word before = launched_;
  const std::uint32_t moving = word ^ before;
  if (moving == 0) return;
  launched_ = word;
  if (valid_ == 0) {
    core_word_ = word;
    if (from == caller::sees_clock) return wake_.notify();
    return wake_.notify(sc_core::SC_ZERO_TIME);
  }

  // A buffer whose bit stays the same does not glitch, so only the moving bits go to X.
  const ticks now = timebase::now();
  scheduled_.erase(scheduled_.begin(),
                   scheduled_.begin() + static_cast<std::ptrdiff_t>(std::exchange(next_, 0)));
  logic_word between{before.value, before.unknown | moving, before.floating & ~moving};
  if (!scheduled_.empty() && scheduled_.back().due > later(now, hold_)) {
    // Clocked so fast that the last word never becomes valid.
    scheduled_.pop_back();
    const logic_word& last = scheduled_.empty() ? core_word_ : scheduled_.back().word;
    between.value = last.value;
    between.unknown |= last.unknown;
  }
  between.scramble(garbage_, now);
  scheduled_.push_back({later(now, hold_), between});
  scheduled_.push_back({later(now, valid_), word});
  timebase::notify_at(wake_, scheduled_.front().due);
}

void output_stage::follow_output_enable() {
  const bool wanted = !oe_n.read();
  const ticks now = timebase::now();
  for (half_buffer& half : halves_) {
    const ticks delay = wanted ? half.on_delay : half.off_delay;
    // What OE does at time 0 is its initial level, not an edge.
    half.flips = half.on == wanted ? never : (now == 0 ? 0 : later(now, delay));
  }
  wake_.notify(sc_core::SC_ZERO_TIME);
}

void output_stage::drive() {
  const ticks now = timebase::now();
  for (; next_ < scheduled_.size() && scheduled_[next_].due <= now; ++next_)
    core_word_ = scheduled_[next_].word;
  for (half_buffer& half : halves_) {
    if (half.flips > now) continue;
    half.on = !half.on;
    half.flips = never;
  }

  logic_word word = core_word_;
  if (!halves_[0].on) word.floating |= ~word.value & ~word.unknown;
  if (!halves_[1].on) word.floating |= word.value & ~word.unknown;
  if (!halves_[0].on && !halves_[1].on) word.floating = ~0U;

  std::uint32_t changed = word ^ pin_word_;
  if (!started_) {
    changed = ~0U;
    const auto is_dead = [](const lane& each) { return !each.live(); };
    lanes_.erase(std::remove_if(lanes_.begin(), lanes_.end(), is_dead), lanes_.end());
  }
  if (!started_ || word.floating != pin_word_.floating) enable.drive(word.floating != ~0U);
  started_ = true;
  pin_word_ = word;
  for (const lane& each : lanes_) {
    if ((changed & each.mask) != 0) each.write(word);
  }

  const ticks next_word = next_ < scheduled_.size() ? scheduled_[next_].due : never;
  timebase::notify_at(wake_, std::min({next_word, halves_[0].flips, halves_[1].flips}));
}

}  // namespace afesim
