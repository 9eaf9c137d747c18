#pragma once

#include <cstdint>

#include <systemc>

namespace afesim {

/// An I²C device a byte at a time, for a platform's own model of an I²C controller. No call takes
/// any time. The device's pins lead to the same logic.
class i2c_target : public virtual sc_core::sc_interface {
 public:
  /// A START or a repeated START, and the 7-bit address behind it. Returns the acknowledge.
  virtual bool start(std::uint8_t address, bool is_read) = 0;
  /// Returns the acknowledge, which only the device that was addressed gives.
  virtual bool write(std::uint8_t byte) = 0;
  /// A STOP.
  virtual void stop() = 0;
};

}  // namespace afesim
