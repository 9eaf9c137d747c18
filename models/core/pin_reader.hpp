#pragma once

#include <typeinfo>

#include "afesim/pins.hpp"

namespace afesim {

/// Reads a pin at every clock, without a virtual call if its signal allows.
template <class T>
class pin_reader {
 public:
  explicit pin_reader(const input<T>& pin) : pin_(pin) {}

  /// Call it once the pin is bound.
  void find_signal() {
    // Other kinds of signal may work their value out as it is read.
    const sc_core::sc_interface& signal = *pin_.get_interface();
    if (typeid(signal) == typeid(sc_core::sc_signal<T>) ||
        dynamic_cast<const detail::rest_signal<T>*>(&signal) != nullptr)
      value_ = &pin_.read();
  }
  const T& read() const { return value_ != nullptr ? *value_ : pin_.read(); }

 private:
  const input<T>& pin_;
  const T* value_ = nullptr;
};

}  // namespace afesim
