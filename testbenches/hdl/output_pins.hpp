#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include <systemc>

#include "models/core/output_stage.hpp"
#include "models/core/process.hpp"
#include "testbenches/hdl/ports.hpp"

namespace afesim::hdl {

/// The values of one instance's outputs, and which of them the simulator has yet to copy.
class output_pins {
 public:
  struct value {
    logic_word bits;
    double volts = 0;
  };

  explicit output_pins(const std::vector<port>& ports) : ports_(ports), values_(ports.size()) {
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
        add<bool>(*pin->pull, i, [](bool pulls, value& to) { to.bits.floating = pulls ? 0 : 1; });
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
  /// Notes each value as it is written. Unless a tracer listens, it needs no update phase.
  template <class T, class Copy>
  struct reporting_signal : sc_core::sc_signal<T> {
    reporting_signal(output_pins& all, std::size_t index, Copy how)
        : sc_core::sc_signal<T>(sc_core::sc_gen_unique_name("output")),
          owner(all),
          pin(index),
          copy(how) {
      copy(this->read(), owner.values_[pin]);
    }
    void write(const T& level) override {
      copy(level, owner.values_[pin]);
      owner.note_change(pin);
      if (this->m_change_event_p != nullptr || timebase::now() == 0)
        sc_core::sc_signal<T>::write(level);
    }

    output_pins& owner;
    std::size_t pin;
    Copy copy;
  };

  /// SystemC's planes: (0, 1) is Z and (1, 1) is X.
  static void copy_planes(std::uint32_t data, std::uint32_t control, logic_word& to) {
    to = {(data & ~control) | (to.value & data & control), data & control, ~data & control};
  }

  template <class T, class Copy>
  void add(sc_core::sc_port_base& any, std::size_t pin, Copy copy) {
    if (auto* port = dynamic_cast<output<T>*>(&any)) {
      auto signal = std::make_unique<reporting_signal<T, Copy>>(*this, pin, copy);
      port->bind(*signal);
      signals_.push_back(std::move(signal));
    }
  }

  void bind(sc_core::sc_port_base& port, std::size_t pin) {
    const auto copy_bus = [](const auto& bus, value& to) {
      copy_planes(bus.get_word(0), bus.get_cword(0), to.bits);
    };
    add<bool>(port, pin, [](bool level, value& to) { to.bits.value = level ? 1 : 0; });
    add<double>(port, pin, [](double volts, value& to) { to.volts = volts; });
    add<sc_dt::sc_logic>(port, pin, [](const sc_dt::sc_logic& bit, value& to) {
      const auto code = static_cast<std::uint32_t>(bit.value());
      copy_planes(code & 1, code >> 1, to.bits);
    });
    add<sc_dt::sc_lv<8>>(port, pin, copy_bus);
    add<sc_dt::sc_lv<10>>(port, pin, copy_bus);
  }

  const std::vector<port>& ports_;
  std::vector<value> values_;
  std::vector<std::unique_ptr<sc_core::sc_interface>> signals_;
  std::uint64_t used_ = 0, changed_ = 0;
};

}  // namespace afesim::hdl
