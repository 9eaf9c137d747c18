#pragma once

// What a lab connects to a chip's pins.

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include <systemc>

#include "afesim/waveform.hpp"

#include "models/blocks/pole.hpp"
#include "models/core/bisect.hpp"
#include "models/core/checker.hpp"
#include "models/core/process.hpp"
#include "testbenches/measure/analysis.hpp"

namespace afesim {

/// Suspends a thread.
inline void dwell(double seconds) {
  sc_core::wait(seconds, sc_core::SC_SEC);
}

inline void send_pulse(sc_core::sc_signal<bool>& line, double width_s) {
  line.write(true);
  dwell(width_s);
  line.write(false);
}

/// NaN if a bit is X or Z, which then spoils whatever is worked out from it.
template <int Width>
double code_on(const sc_core::sc_signal<sc_dt::sc_lv<Width>>& bus) {
  if (bus.read().get_cword(0) != 0) return std::nan("");
  return static_cast<double>(bus.read().get_word(0));
}

/// A function generator. Each order holds from its time until the next one's, and they are given in
/// time order.
class generator : public waveform {
 public:
  void hold(double from_s, double volts) { ramp(from_s, volts, 0); }
  void ramp(double from_s, double volts, double v_per_s) { add({from_s, volts, v_per_s, 0, 0}); }
  void sine(double from_s, double centre_v, double amplitude_v, double hz) {
    add({from_s, centre_v, 0, amplitude_v, hz});
  }

  piece piece_at(double time_s) const override {
    const auto now = order_at(time_s);
    double end_s = unlimited;
    if (now + 1 != orders_.end()) end_s = (now + 1)->from_s;
    if (now->hz == 0) return {now->from_s, end_s, now->volts, now->v_per_s};

    const double chord_s = 1 / (256 * now->hz);
    const auto corner_s = [&](double chord) { return now->from_s + chord * chord_s; };
    double chord = std::floor((time_s - now->from_s) / chord_s);
    if (corner_s(chord) > time_s) --chord;
    if (corner_s(chord + 1) <= time_s) ++chord;
    const double start_v = now->sine_v(corner_s(chord), 0);
    return {corner_s(chord), std::min(corner_s(chord + 1), end_s), start_v,
            (now->sine_v(corner_s(chord + 1), 0) - start_v) / chord_s};
  }

  double behind_pole(double time_s, double tau_s) const override {
    const auto now = order_at(time_s);
    const bool steady_sine = now->hz != 0 && time_s - now->from_s > pole_memory * tau_s;
    return steady_sine ? now->sine_v(time_s, tau_s) : waveform::behind_pole(time_s, tau_s);
  }

 private:
  struct order {
    double from_s, volts, v_per_s, amplitude_v, hz;

    double sine_v(double time_s, double tau_s) const {
      const double omega = turn_rad * hz;
      const double angle = omega * (time_s - from_s);
      const double lag = omega * tau_s;
      return volts + amplitude_v * (std::sin(angle) - lag * std::cos(angle)) / (1 + lag * lag);
    }
  };

  void add(const order& next) {
    orders_.push_back(next);
    announce(next.from_s);
  }
  virtual void announce(double /*from_s*/) {}

  std::vector<order>::const_iterator order_at(double time_s) const {
    if (time_s >= orders_.back().from_s) return orders_.end() - 1;
    const auto is_later = [](double time, const order& each) { return time < each.from_s; };
    return std::upper_bound(orders_.begin() + 1, orders_.end(), time_s, is_later) - 1;
  }

  std::vector<order> orders_{{0, 0, 0, 0, 0}};
};

/// A generator with its cable.
struct analog_source : generator {
  /// A waveform_signal would not see an order that cuts an endless piece short.
  struct cable : waveform_signal {
    sc_core::sc_event_queue orders{sc_core::sc_gen_unique_name("orders")};

    using waveform_signal::waveform_signal;
    const sc_core::sc_event& value_changed_event() const override { return orders.default_event(); }
  };
  cable out{sc_core::sc_gen_unique_name("source"), *this};

 private:
  void announce(double from_s) override {
    if (!sc_core::sc_is_running()) return;
    out.orders.notify(std::max(from_s - timebase().now_s(), 0.0), sc_core::SC_SEC);
  }
};

/// A square wave that can be started and stopped. Rounding does not add up along it.
class oscillator : public sc_core::sc_module {
 public:
  sc_core::sc_signal<bool> out{"out"};

  explicit oscillator(const sc_core::sc_module_name& name) : sc_module(name) {
    method("toggle", {due_}, [this] { toggle(); });
  }

  /// From a stopped state, it rises at once.
  void start(double hz) {
    half_period_s_ = 0.5 / hz;
    origin_s_ = time_.now_s();
    edges_ = 0;
    due_.notify(sc_core::SC_ZERO_TIME);
  }
  /// After the present cycle.
  void stop() { half_period_s_ = 0; }
  void delay_by(double seconds) { origin_s_ += seconds; }

 private:
  void toggle() {
    const bool runs = half_period_s_ > 0;
    out.write(runs && edges_++ % 2 == 0);
    if (!runs) return;
    timebase::notify_at(due_,
                        time_.nearest(origin_s_ + static_cast<double>(edges_) * half_period_s_));
  }

  timebase time_;
  sc_core::sc_event due_;
  double half_period_s_ = 0;
  double origin_s_ = 0;
  std::uint64_t edges_ = 0;
};

/// When a bus first and last changes after the edges of a clock.
struct output_window {
  double hold_s = unlimited;
  double valid_s = -unlimited;
};
inline output_window watch_outputs(const sc_core::sc_event& edge, const sc_core::sc_event& change,
                                   unsigned clocks) {
  const timebase time;
  output_window seen;
  sc_core::wait(edge);
  for (double edge_s = time.now_s(); clocks > 0;) {
    sc_core::wait(edge | change);
    if (edge.triggered()) {
      edge_s = time.now_s();
      --clocks;
    }
    if (!change.triggered()) continue;
    seen.hold_s = std::min(seen.hold_s, time.now_s() - edge_s);
    seen.valid_s = std::max(seen.valid_s, time.now_s() - edge_s);
  }
  return seen;
}

/// Where a condition that holds at `low` stops holding, to 1 part in 4096; NaN if it never does.
template <class Condition>
double last_where(Condition holds, double low, double high) {
  if (!holds(low) || holds(high)) return NAN;
  const auto [from, to] = bisect(holds, low, high, 12);
  return (from + to) / 2;
}

/// Where a falling response, given in dB against frequency, passes a level. It halves the interval
/// on a logarithmic scale, and ends on a straight line. Boost's root finders keep no readings, so
/// that line would cost them two more measurements, where there are eight in all.
template <class Response>
double frequency_at(double level_db, double low_hz, double high_hz, Response response_db) {
  series ends{{low_hz, high_hz}, {response_db(low_hz), response_db(high_hz)}};
  for (int round = 0; round < 6; ++round) {
    const double middle_hz = std::sqrt(ends.x[0] * ends.x[1]);
    const double middle_db = response_db(middle_hz);
    const std::size_t side = middle_db > level_db ? 0 : 1;
    ends.x[side] = middle_hz;
    ends.y[side] = middle_db;
  }
  return ends.crossing(level_db);
}

}  // namespace afesim
