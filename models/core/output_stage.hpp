#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <vector>

#include "afesim/options.hpp"
#include "afesim/pins.hpp"

#include "models/core/noise.hpp"
#include "models/core/pixel_timer.hpp"

namespace afesim {

/// Up to 32 output bits. A bit is Z if it is `floating`, else X if it is `unknown`. Where there is
/// no X, an unknown bit shows its `value`.
struct logic_word {
  std::uint32_t value = 0;
  std::uint32_t unknown = 0;
  std::uint32_t floating = 0;

  /// The bits that differ from another word's.
  std::uint32_t operator^(const logic_word& other) const {
    return (value ^ other.value) | (unknown ^ other.unknown) | (floating ^ other.floating);
  }

  /// Gives the unknown bits random values, so that two-state logic cannot rely on them.
  void scramble(const noise& garbage, std::uint64_t index) {
    if (unknown != 0) value ^= static_cast<std::uint32_t>(garbage.bits(index)) & unknown;
  }
};

struct output_delays {
  double hold_s = 0;   ///< the old word stays this long after the launching edge
  double valid_s = 0;  ///< the new word is there this long after it
  double z_to_low_s = 0;
  double z_to_high_s = 0;
  double low_to_z_s = 0;
  double high_to_z_s = 0;
};

/// The 3-state output buffers of one word: their delays, X window and output enable.
class output_stage : public component {
 public:
  input<bool> oe_n{"oe_n"};
  output<bool> enable{"enable"};  ///< true while any buffer drives

  output_stage(const sc_core::sc_module_name& name, timing_mode timing, output_delays delays,
               std::uint64_t seed = 1);

  /// Puts the word's bits from `shift` upwards on a four-state and a two-state port.
  template <int Width>
  void add_bus(unsigned shift, output<sc_dt::sc_lv<Width>>& four_state,
               output<std::uint32_t>& two_state) {
    constexpr std::uint32_t mask = (1U << Width) - 1;
    add_lane(four_state, mask << shift,
             [&four_state, shift, bits = sc_dt::sc_lv<Width>()](const logic_word& word) mutable {
               // sc_lv's planes: (0, 1) is Z and (1, 1) is X.
               bits.set_word(0, ((word.value | word.unknown) & ~word.floating) >> shift & mask);
               bits.set_cword(0, (word.unknown | word.floating) >> shift & mask);
               four_state.write(bits);
             });
    add_lane(two_state, mask << shift, [&two_state, shift](const logic_word& word) {
      two_state.write((word.value & ~word.floating) >> shift & mask);
    });
  }
  void add_bit(unsigned shift, output<sc_dt::sc_logic>& four_state, output<bool>& two_state);

  /// Moves another stage's pins along with its own, which saves that one's events.
  void lead(output_stage& follower) {
    follower.timer_ = timer_;
    followers_.push_back(&follower);
  }

  /// Whether the caller of launch() sees the clock edge, or drives it, a delta cycle earlier.
  enum class caller { sees_clock, drives_clock };
  /// Starts a new word on its way.
  void launch(const logic_word& word, caller from = caller::sees_clock) {
    if ((word ^ launched_) == 0) return;
    if (valid_ != 0) return schedule(word.value, word.unknown, word.floating);
    launched_ = {word.value, word.unknown, word.floating};
    from == caller::sees_clock ? timer_->set_off() : timer_->set(timebase::now());
  }

  /// False if nobody can see any bit. Known from the start of simulation.
  bool live() const;
  /// Both are 0 in cycle timing.
  ticks hold() const { return hold_; }
  ticks valid() const { return valid_; }

 private:
  struct lane {
    std::function<bool()> live;
    std::uint32_t mask;
    std::function<void(const logic_word&)> write;
  };
  struct scheduled_word {
    scheduled_word(ticks time, std::uint32_t value, std::uint32_t unknown, std::uint32_t floating)
        : due(time), word{value, unknown, floating} {}

    ticks due;
    logic_word word;
  };
  /// The pull-down or the pull-up half of the buffers; each follows OE with its own delays.
  struct half_buffer {
    ticks on_delay = 0;
    ticks off_delay = 0;
    bool on = true;
    ticks flips = never;
  };

  template <class Port, class Write>
  void add_lane(Port& port, std::uint32_t mask, Write write) {
    lanes_.push_back({[&port] { return port.live(); }, mask, std::move(write)});
  }
  // A word that was just built by parts is slow to copy whole.
  void schedule(std::uint32_t value, std::uint32_t unknown, std::uint32_t floating);
  void follow_output_enable();
  /// Lets the halves follow OE.
  std::uint32_t floating_bits(ticks now);
  /// Returns when the pins move next.
  ticks drive(ticks now);
  void drive_all();

  noise garbage_;
  ticks hold_ = 0;
  ticks valid_ = 0;
  std::array<half_buffer, 2> halves_;  // indexed by the level that the half drives
  std::vector<lane> lanes_;
  std::vector<scheduled_word> scheduled_;
  std::size_t next_ = 0;  // the first of them that has not reached the pins
  logic_word launched_;
  logic_word core_word_;  // before the output enable
  logic_word pin_word_;
  bool started_ = false;
  bool is_enabled_for_good_ = false;  // both halves are on, and OE has not moved since
  std::vector<output_stage*> followers_;
  pixel_timer own_timer_{"drive", {}, [this] { drive_all(); }};
  pixel_timer* timer_ = &own_timer_;
};

}  // namespace afesim
