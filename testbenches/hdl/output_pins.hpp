#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include <systemc>

#include "models/core/process.hpp"
#include "testbenches/hdl/ports.hpp"
#include "testbenches/hdl/reporting_signal.hpp"

namespace afesim::hdl {

/// The values of one instance's outputs, and which of them the simulator has yet to copy.
class output_pins {
 public:
  struct value {
    logic_word bits;
    double volts = 0;
  };

  output_pins(const std::vector<port>& ports, std::uint64_t seed)
      : ports_(ports), values_(ports.size()), garbage_(seed, stream::garbage) {
    if (ports.size() > 64) throw std::logic_error("a module has at most 64 ports");
    for (std::size_t i = 0; i < ports.size(); ++i) {
      if (ports[i].kind == AFESIM_OPEN_DRAIN) set(i, {0, 0, 1});
      if (!ports[i].pin && !ports[i].is_input()) set(i, {});
    }
  }

  void use(std::size_t pin) { used_ |= std::uint64_t{1} << pin; }
  /// Binds the chip's outputs that are used, or all if none was named.
  void bind() {
    for (std::size_t i = 0; i < ports_.size(); ++i) {
      const std::optional<chip_pin>& pin = ports_[i].pin;
      if (ports_[i].kind == AFESIM_OPEN_DRAIN) {
        signals_.push_back(report_words(*pin->pull, [this, i](const logic_word& pulls) {
          set(i, {0, 0, pulls.value ^ 1});
        }));
      } else if (pin && !pin->is_input && (used_ == 0 || (used_ >> i & 1) != 0)) {
        bind(*pin->port, i);
      }
    }
  }

  /// For an output that is not the chip's.
  void set(std::size_t pin, const logic_word& bits) {
    values_[pin].bits = bits;
    note_change(pin);
  }
  void follow(std::size_t pin, const sc_core::sc_signal<bool>& signal) {
    const auto copy = [this, pin, &signal] { set(pin, {signal.read() ? 1U : 0U}); };
    copy();
    method(sc_core::sc_gen_unique_name("follow"), {signal.value_changed_event()}, copy);
  }

  void note_change(std::size_t pin) { changed_ |= std::uint64_t{1} << pin; }
  int next_change() {
    if (changed_ == 0) return -1;
    const int pin = __builtin_ctzll(changed_);
    changed_ &= changed_ - 1;
    return pin;
  }
  const value& at(std::size_t pin) const { return values_[pin]; }

 private:
  void bind(sc_core::sc_port_base& port, std::size_t pin) {
    if (auto* analog = dynamic_cast<output<double>*>(&port)) {
      signals_.emplace_back(new reporting_signal(*analog, [this, pin](double volts) {
        values_[pin].volts = volts;
        note_change(pin);
      }));
      return;
    }
    signals_.push_back(report_words(port, [this, pin](logic_word word) {
      word.scramble(garbage_, timebase::now() + pin);
      set(pin, word);
    }));
  }

  const std::vector<port>& ports_;
  std::vector<value> values_;
  noise garbage_;
  std::vector<std::unique_ptr<sc_core::sc_interface>> signals_;
  std::uint64_t used_ = 0, changed_ = 0;
};

}  // namespace afesim::hdl
