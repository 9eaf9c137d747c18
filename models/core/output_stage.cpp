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

void output_stage::schedule(std::uint32_t value, std::uint32_t unknown, std::uint32_t floating) {
  const logic_word before = launched_;
  launched_ = {value, unknown, floating};
  const std::uint32_t moving = launched_ ^ before;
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
  if (hold_ < valid_) {
    between.scramble(garbage_, now);
    scheduled_.emplace_back(later(now, hold_), between.value, between.unknown, between.floating);
  }
  scheduled_.emplace_back(later(now, valid_), value, unknown, floating);
  timer_->set(scheduled_.front().due);
}

void output_stage::follow_output_enable() {
  const bool wanted = !oe_n.read();
  const ticks now = timebase::now();
  for (half_buffer& half : halves_) {
    const ticks delay = wanted ? half.on_delay : half.off_delay;
    // What OE does at time 0 is its initial level, not an edge.
    half.flips = half.on == wanted ? never : (now == 0 ? 0 : later(now, delay));
  }
  is_enabled_for_good_ = false;
  timer_->set(now);
}

std::uint32_t output_stage::floating_bits(ticks now) {
  for (half_buffer& half : halves_) {
    if (half.flips > now) continue;
    half.on = !half.on;
    half.flips = never;
  }
  is_enabled_for_good_ = std::all_of(halves_.begin(), halves_.end(), [](const half_buffer& half) {
    return half.on && half.flips == never;
  });
  const std::uint32_t known = ~core_word_.unknown;
  if (!halves_[0].on && !halves_[1].on) return ~0U;
  return core_word_.floating | (halves_[0].on ? 0 : ~core_word_.value & known) |
         (halves_[1].on ? 0 : core_word_.value & known);
}

ticks output_stage::drive(ticks now) {
  if (valid_ == 0) core_word_ = launched_;
  for (; next_ < scheduled_.size() && scheduled_[next_].due <= now; ++next_)
    core_word_ = scheduled_[next_].word;
  logic_word word = core_word_;
  if (!is_enabled_for_good_) word.floating = floating_bits(now);

  std::uint32_t changed = word ^ pin_word_;
  if (!started_) {
    changed = ~0U;
    const auto is_dead = [](const lane& each) { return !each.live(); };
    lanes_.erase(std::remove_if(lanes_.begin(), lanes_.end(), is_dead), lanes_.end());
  }
  if (!started_ || word.floating != pin_word_.floating) enable.drive(word.floating != ~0U);
  started_ = true;
  pin_word_ = {word.value, word.unknown, word.floating};
  for (const lane& each : lanes_) {
    if ((changed & each.mask) != 0) each.write(pin_word_);
  }

  const ticks next_word = next_ < scheduled_.size() ? scheduled_[next_].due : never;
  return std::min({next_word, halves_[0].flips, halves_[1].flips});
}

void output_stage::drive_all() {
  const ticks now = timebase::now();
  ticks next = drive(now);
  for (output_stage* each : followers_) next = std::min(next, each->drive(now));
  own_timer_.set(next);
}

}  // namespace afesim
