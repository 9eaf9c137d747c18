#pragma once

#include <memory>
#include <optional>
#include <string>

#include <fmt/core.h>
#include <systemc>

#include "afesim/error.hpp"
#include "afesim/open_drain_bus.hpp"
#include "afesim/periodic_signal.hpp"
#include "afesim/pins.hpp"

#include "models/core/process.hpp"
#include "models/core/timebase.hpp"
#include "stimuli/dumps/dump.hpp"
#include "stimuli/util/quantity.hpp"
#include "stimuli/util/text.hpp"
#include "testbenches/boards/column_wave.hpp"

namespace afesim {

/// Drives one input pin of a chip with the values of a recorded signal.
class pin_feed {
 public:
  pin_feed(const chip_pin& pin, const pin_group& group)
      : name_(upper_case(pin.port->basename())),
        digital_pin_(dynamic_cast<input<bool>*>(pin.port)),
        analog_pin_(dynamic_cast<input<double>*>(pin.port)),
        chip_pull_(pin.pull),
        thresholds_(group.thresholds),
        low_mode_thresholds_(group.low_mode_thresholds),
        is_clocked_(group.is_clocked),
        level_(pin.rest != 0),
        volts_(pin.rest) {}

  const std::string& name() const { return name_; }
  bool is_analog() const { return analog_pin_ != nullptr; }
  /// For a pin_group's `mode_pin`.
  void follow_mode_of(const pin_feed& other) { mode_pin_ = &other; }
  const logic_thresholds& thresholds() const {
    return mode_pin_ == nullptr || mode_pin_->level_ ? thresholds_ : low_mode_thresholds_;
  }
  bool saw_x() const { return saw_x_; }
  bool has_value() const { return has_value_; }

  /// `bit` counts from a vector's least significant end.
  void take(const dump_change& change, unsigned bit) {
    if (change.text) return;
    if (is_analog()) {
      volts_ = change.real;
      has_value_ = true;
      if (volts_signal_) volts_signal_->write(volts_);
    } else if (change.bits.empty()) {
      if (const std::optional<bool> high = thresholds().level_of(change.real)) set_level(*high);
    } else {
      take_level(change.bits[change.bits.size() - 1 - bit]);
    }
  }

  /// Follows a table's column by itself, once it is bound.
  void follow(const column_wave& column) {
    column_.emplace(column);
    if (is_analog()) return;
    if (const auto first = column_->next_edge(thresholds())) take_level(first->level);
  }

  /// Takes a level, a voltage or a frequency as a user writes it. Throws input_error.
  void tie(const std::string& value) {
    const std::string word = lower_case(trimmed(value));
    if (is_analog()) {
      volts_ = parse_quantity(value, "V");
    } else if (word == "1" || word == "high" || word == "true") {
      level_ = true;
    } else if (word == "0" || word == "low" || word == "false") {
      level_ = false;
    } else if (contains(word, "hz") && chip_pull_ == nullptr) {
      clock_hz_ = parse_quantity(value, "Hz");
      if (!(clock_hz_ >= 1 && clock_hz_ <= 1e9))
        throw input_error(in_quotes(value) + " is no clock; give 1 Hz to 1 GHz");
    } else {
      throw input_error(fmt::format("{} is no logic level; give 0 or 1, or a clock as in 14.318MHz",
                                    in_quotes(value)));
    }
  }

  /// Binds the pin, starting at the value taken last. If the chip can pull this line low itself,
  /// the two meet on a wired-AND bus.
  void bind() {
    if (is_analog()) {
      volts_signal_ = column_ ? std::make_unique<waveform_signal>(name_.c_str(), *column_)
                              : std::make_unique<sc_core::sc_signal<double>>(name_.c_str(), volts_);
      analog_pin_->bind(*volts_signal_);
      return;
    }
    if (clock_hz_ != 0) {
      level_signal_ =
          std::make_unique<periodic_signal>(name_.c_str(), periodic_signal::shape{clock_hz_, 0.5});
      return digital_pin_->bind(*level_signal_);
    }
    if (column_) thread((name_ + "_edges").c_str(), [this] { play_edges(); });
    if (chip_pull_ != nullptr) {
      bus_ = std::make_unique<open_drain_bus>(name_.c_str());
      pull_ = &bus_->new_driver(!level_);
      chip_pull_->bind(bus_->new_driver());
      digital_pin_->bind(bus_->line);
    } else {
      level_signal_ = std::make_unique<sc_core::sc_signal<bool>>(name_.c_str(), level_);
      digital_pin_->bind(*level_signal_);
      if (is_clocked_)
        method((name_ + "_lag").c_str(), {moved_}, [this] { level_signal_->write(level_); });
    }
  }

 private:
  void take_level(char level) {
    saw_x_ |= level == 'x';
    if (level != 'x') set_level(level == 'z' ? digital_pin_->rest_level() : level == '1');
  }

  void set_level(bool level) {
    level_ = level;
    has_value_ = true;
    if (level_signal_)
      is_clocked_ ? moved_.notify(sc_core::SC_ZERO_TIME) : level_signal_->write(level);
    if (pull_ != nullptr) pull_->write(!level);
  }

  void play_edges() {
    const timebase time;
    while (const auto edge = column_->next_edge(thresholds())) {
      time.wait_until(edge->time_s);
      take_level(edge->level);
    }
  }

  std::string name_;
  input<bool>* digital_pin_;
  input<double>* analog_pin_;
  output<bool>* chip_pull_;
  logic_thresholds thresholds_, low_mode_thresholds_;
  const pin_feed* mode_pin_ = nullptr;
  bool is_clocked_;  // so a change in the instant of the clock's edge was launched by that edge
  sc_core::sc_event moved_;
  bool level_;
  double volts_;
  double clock_hz_ = 0;
  bool saw_x_ = false;
  bool has_value_ = false;
  std::optional<column_wave> column_;
  std::unique_ptr<sc_core::sc_signal<bool>> level_signal_;
  std::unique_ptr<sc_core::sc_signal<double>> volts_signal_;
  std::unique_ptr<open_drain_bus> bus_;
  sc_core::sc_signal<bool>* pull_ = nullptr;
};

}  // namespace afesim
