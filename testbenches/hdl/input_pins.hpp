#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <fmt/core.h>
#include <systemc>

#include "models/core/quantity_text.hpp"
#include "models/core/timebase.hpp"
#include "stimuli/util/text.hpp"
#include "testbenches/boards/scenario_keys.hpp"
#include "testbenches/hdl/ports.hpp"

namespace afesim::hdl {

/// One instance's inputs. It holds what the simulator sets until the kernel has come to that time,
/// and watches for X and Z.
class input_pins {
 public:
  /// A design's outputs are X until its reset has acted.
  static constexpr ticks power_up_ps = 10'000'000;

  /// Binds those of the chip's inputs that are still free. `owner` opens each message.
  input_pins(const std::vector<port>& ports, const check_policy& checks, std::string owner)
      : ports_(ports),
        pins_(ports.size()),
        owner_(std::move(owner)),
        is_silent_(std::count(checks.silence.begin(), checks.silence.end(), unknown_input_id) != 0),
        is_fatal_(std::count(checks.fatal.begin(), checks.fatal.end(), unknown_input_id) != 0) {
    for (std::size_t i = 0; i < ports.size(); ++i) {
      const std::optional<chip_pin>& pin = ports[i].pin;
      if (!pin || !pin->is_input || pin->port->bind_count() != 0) continue;
      if (auto* analog = dynamic_cast<input<double>*>(pin->port)) {
        pins_[i].analog = std::make_unique<level_signal<double>>(*analog);
      } else {
        pins_[i].own = std::make_unique<level_signal<bool>>(dynamic_cast<input<bool>&>(*pin->port));
        pins_[i].logic = pins_[i].own.get();
      }
    }
  }

  /// For an input that is not the chip's.
  void connect(std::size_t pin, sc_core::sc_signal<bool>& signal) { pins_[pin].logic = &signal; }

  void set_level(std::size_t pin, int level) {
    state& each = pins_.at(pin);
    if (each.logic == nullptr || each.wanted_level == level) return;
    each.wanted_level = level;
    pending_.push_back(pin);
  }
  void set_voltage(std::size_t pin, double volts) {
    state& each = pins_.at(pin);
    if (!each.analog || each.wanted_v == volts) return;
    each.wanted_v = volts;
    pending_.push_back(pin);
  }

  /// Returns false if there was nothing to apply.
  bool apply(ticks now) {
    if (pending_.empty()) return false;
    for (const std::size_t pin : pending_) {
      state& each = pins_[pin];
      each.analog ? each.analog->drive(*each.wanted_v) : apply_level(pin, now);
    }
    pending_.clear();
    return true;
  }

  /// When to call report_unknown() next, if no input changes before.
  ticks next_check(ticks now) const {
    ticks next = never;
    for (const std::size_t pin : unknown_) {
      if (pins_[pin].due() > now) next = std::min(next, pins_[pin].due());
    }
    return next;
  }

  /// Besides the chip's own.
  const std::optional<violation>& unknown_inputs() const { return violation_; }

  /// Reports each input once that has been X or Z while it mattered. `now` may be `never`, at the
  /// end of the simulation.
  void report_unknown(ticks now) {
    for (std::size_t i = 0; i < unknown_.size();) {
      const std::size_t pin = unknown_[i];
      if (pins_[pin].due() > now || (ports_[pin].matters && !ports_[pin].matters())) {
        ++i;
        continue;
      }
      unknown_.erase(unknown_.begin() + static_cast<std::ptrdiff_t>(i));
      pins_[pin].is_reported = true;
      if (!is_silent_) report(owner_ + ": " + message_for(pin));
    }
  }

 private:
  /// It counts as unbound until the simulator drives it.
  template <class T>
  struct level_signal : detail::rest_signal<T> {
    explicit level_signal(input<T>& port) : detail::rest_signal<T>(port, port.rest_level()) {
      port.bind(*this);
      // A chip takes a voltage that rests as fixed for ever, and this one may be driven later.
      this->driven = std::is_same_v<T, double>;
    }
    void drive(const T& level) {
      this->driven = true;
      if (sc_core::sc_get_status() != sc_core::SC_ELABORATION) return this->write(level);
      this->m_cur_val = this->m_new_val = level;  // a level that was there all along, not an edge
    }
  };

  struct state {
    /// An X between two delta cycles is none.
    ticks due() const { return unknown_since == 0 ? power_up_ps : unknown_since + 1; }

    std::unique_ptr<level_signal<double>> analog;
    std::unique_ptr<level_signal<bool>> own;
    sc_core::sc_signal<bool>* logic = nullptr;
    std::optional<double> wanted_v;
    int wanted_level = AFESIM_Z;
    int level = AFESIM_Z;
    ticks unknown_since = 0;
    bool was_driven = false, is_reported = false;
  };

  void apply_level(std::size_t pin, ticks now) {
    state& each = pins_[pin];
    each.level = each.wanted_level;
    const bool is_known = each.level == AFESIM_LOW || each.level == AFESIM_HIGH;
    if (is_known) {
      each.was_driven = true;
      each.own ? each.own->drive(each.level == AFESIM_HIGH)
               : each.logic->write(each.level == AFESIM_HIGH);
    }
    const bool is_open = each.level == AFESIM_Z && !each.was_driven;
    if (each.own && !is_open) each.own->driven = true;
    const auto listed = std::find(unknown_.begin(), unknown_.end(), pin);
    if (is_known || is_open) {
      if (listed != unknown_.end()) unknown_.erase(listed);
    } else if (listed == unknown_.end() && !each.is_reported) {
      each.unknown_since = now;
      unknown_.push_back(pin);
    }
  }

  void report(const std::string& message) {
    if (!violation_) violation_ = {unknown_input_id, timebase().now_s(), 0, message};
    ++violation_->count;
    sc_core::sc_report_handler::report(is_fatal_ ? sc_core::SC_ERROR : sc_core::SC_WARNING,
                                       unknown_input_id, message.c_str(), "docs/hdl.md", 0);
  }

  std::string message_for(std::size_t pin) const {
    const state& each = pins_[pin];
    const bool floats = each.level == AFESIM_Z;
    return fmt::format("{} has been {} since {}, and is taken as {}; {}",
                       upper_case(ports_[pin].name), floats ? "Z" : "X",
                       quantity_text(timebase().seconds(each.unknown_since), "s", 9),
                       each.logic->read() ? "high" : "low",
                       floats ? "keep driving it, or give it a pull-up"
                              : "reset what drives it, or look for a second driver");
  }

  const std::vector<port>& ports_;
  std::vector<state> pins_;
  std::vector<std::size_t> pending_, unknown_;
  std::string owner_;
  bool is_silent_, is_fatal_;
  std::optional<violation> violation_;
};

}  // namespace afesim::hdl
