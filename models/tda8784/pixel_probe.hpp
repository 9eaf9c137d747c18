#pragma once

#include "afesim/pins.hpp"

namespace afesim::tda8784 {

/// A probe that moves with every pixel. It can always be read, but it goes through the kernel's
/// update phase only if a port or a process listens.
class pixel_probe : public probe<double> {
 public:
  using probe::probe;

  void show(double value) {
    if (has_listener_) return write(value);
    m_cur_val = m_new_val = value;
  }

  const sc_core::sc_event& value_changed_event() const override {
    has_listener_ = true;
    return probe::value_changed_event();
  }
  const sc_core::sc_event& default_event() const override { return value_changed_event(); }
  void register_port(sc_core::sc_port_base& port, const char* interface_name) override {
    has_listener_ = true;
    probe::register_port(port, interface_name);
  }

 private:
  mutable bool has_listener_ = false;
};

}  // namespace afesim::tda8784
