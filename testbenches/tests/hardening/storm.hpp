#pragma once

// Wires that misbehave until a storm is over, and carry their proper signal from then on.

#include <algorithm>
#include <cmath>
#include <deque>
#include <limits>

#include "afesim/waveform.hpp"

#include "models/core/timebase.hpp"
#include "testbenches/tests/support/dice.hpp"
#include "testbenches/tests/support/kernel.hpp"

namespace afesim::test {

struct storm_dice : dice {
  using dice::dice;

  storm_dice fork() { return storm_dice(from(0, 1U << 31)); }
  /// Each power of ten is as likely as the next.
  double between(double least, double most) {
    return least * std::pow(most / least, from(0, 1000) / 1000.0);
  }
  double volts() {
    using limits = std::numeric_limits<double>;
    const double sign = among({-1, 1});
    if (one_in(2)) return from(0, 5000) / 1000.0;
    if (one_in(2)) return sign * between(1e-3, 1e3);
    return sign * among({limits::quiet_NaN(), limits::infinity(), limits::max(), 1e300, 1e38, 1e19,
                         limits::denorm_min(), 0.0});
  }
  /// How many of its episodes a wire takes to misbehave once, or 0 for never. With every wire wild
  /// at once, a chip would hardly leave its standby, and no serial word would arrive.
  unsigned patience() { return among({0U, 0U, 30U, 8U, 2U, 1U}); }
};

/// An ordinary signal with glitches, bursts and stuck levels.
template <class T>
class wild_wire : public sc_signal<T> {
 public:
  wild_wire(storm_dice chance, double calm_s, const sc_core::sc_signal_in_if<T>& proper)
      : sc_signal<T>(unique("wire")), chance_(chance), calm_s_(calm_s), proper_(proper) {
    background([this] { play(); });
  }

 private:
  void play() {
    const unsigned patience = chance_.patience();
    while (patience != 0 && now_s() < calm_s_) {
      const double span_s = chance_.between(10 * ns, calm_s_ / 8);
      if (!chance_.one_in(patience)) {
        follow_for(span_s);
      } else if (chance_.one_in(3)) {
        move();
        rest(span_s);
      } else {
        burst();
      }
    }
    for (;; wait(proper_.value_changed_event())) this->write(proper_.read());
  }

  void follow_for(double span_s) {
    const sc_core::sc_time end = sc_core::sc_time_stamp() + limited(span_s);
    while (sc_core::sc_time_stamp() < end) {
      this->write(proper_.read());
      wait(end - sc_core::sc_time_stamp(), proper_.value_changed_event());
    }
  }

  // A width of 0 is a delta cycle. The longest bursts hold more clocks than a batch of samples.
  void burst() {
    const auto width_s = [this] { return chance_.one_in(5) ? 0 : chance_.between(1 * ps, 2 * us); };
    const double first_s = width_s();
    const double second_s = chance_.one_in(2) ? first_s : width_s();
    const unsigned most = chance_.one_in(20) ? 600 : 8;
    for (unsigned left = chance_.from(1, most); left != 0 && now_s() < calm_s_; --left) {
      move();
      rest(first_s);
      move();
      rest(second_s);
    }
  }

  void move() {
    if constexpr (std::is_same_v<T, bool>) {
      this->write(!this->read());
    } else {
      this->write(chance_.volts());
    }
  }
  void rest(double span_s) { wait(limited(span_s)); }
  sc_core::sc_time limited(double span_s) const {
    return {std::clamp(calm_s_ + 1 * ns - now_s(), 0.0, span_s), sc_core::SC_SEC};
  }

  storm_dice chance_;
  double calm_s_;
  const sc_core::sc_signal_in_if<T>& proper_;
};

/// Wild levels and slopes, between stretches of the proper waveform.
class wild_waveform : public waveform {
 public:
  wild_waveform(storm_dice chance, double calm_s, const waveform& proper) : proper_(proper) {
    for (double time_s = 0; time_s < calm_s;) {
      const double end_s = std::min(time_s + chance.between(1 * ps, calm_s / 20), calm_s);
      const double slope = chance.one_in(2) ? 0 : chance.volts() / (end_s - time_s);
      episodes_.push_back({{time_s, end_s, chance.volts(), slope}, chance.one_in(3)});
      time_s = end_s;
    }
    episodes_.push_back({{calm_s, std::numeric_limits<double>::infinity()}, true});
  }

  piece piece_at(double time_s) const override {
    const episode& found =
        *std::partition_point(episodes_.begin(), episodes_.end(),
                              [=](const episode& each) { return each.wild.end_s <= time_s; });
    if (!found.is_proper) return found.wild;
    const piece whole = proper_.piece_at(time_s);
    const double start_s = std::max(whole.start_s, found.wild.start_s);
    return {start_s, std::min(whole.end_s, found.wild.end_s), whole.volts_at(start_s),
            whole.slope_v_per_s};
  }
  double foresight_s() const override { return proper_.foresight_s(); }

 private:
  struct episode {
    piece wild;
    bool is_proper;
  };

  const waveform& proper_;
  std::vector<episode> episodes_;
};

/// Makes and keeps the wires of one board.
class storm {
 public:
  storm(storm_dice chance, double calm_s) : chance_(chance), calm_s_(calm_s) {}

  double calm_s() const { return calm_s_; }
  bool rages() const { return now_s() < calm_s_; }

  sc_signal<bool>& wire(const sc_signal<bool>& proper) {
    return logic_.emplace_back(chance_.fork(), calm_s_, proper);
  }
  sc_signal<bool>& level(bool proper) {
    return wire(steady_levels_.emplace_back(unique("level"), proper));
  }
  sc_signal<double>& volts(double proper) {
    return analog_.emplace_back(chance_.fork(), calm_s_,
                                steady_volts_.emplace_back(unique("volts"), proper));
  }
  /// An ordinary signal, a waveform_signal, or the source itself, whose own sampler then meets the
  /// wild clocks.
  sc_signal<double>& video(waveform_signal& proper) {
    const unsigned kind = chance_.from(0, 2);
    if (kind == 0) return proper;
    if (kind == 1) return analog_.emplace_back(chance_.fork(), calm_s_, proper);
    return carriers_.emplace_back(unique("carrier"),
                                  waveforms_.emplace_back(chance_.fork(), calm_s_, proper.wave()));
  }

 private:
  storm_dice chance_;
  double calm_s_;
  std::deque<sc_signal<bool>> steady_levels_;
  std::deque<sc_signal<double>> steady_volts_;
  std::deque<wild_wire<bool>> logic_;
  std::deque<wild_wire<double>> analog_;
  std::deque<wild_waveform> waveforms_;
  std::deque<waveform_signal> carriers_;
};

}  // namespace afesim::test
