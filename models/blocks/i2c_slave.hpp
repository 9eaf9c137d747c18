#pragma once

#include <cstdint>
#include <optional>

#include "afesim/options.hpp"
#include "afesim/pins.hpp"

#include "models/blocks/i2c_timing.hpp"

namespace afesim {

/// The byte-level device behind an I²C slave's pins.
class i2c_device {
 public:
  virtual ~i2c_device() = default;
  /// False while the device is not on the bus at all.
  virtual bool listens_to_i2c() const = 0;
  /// Gets the byte after a START, and returns whether to acknowledge it.
  virtual bool addressed(std::uint8_t address_byte) = 0;
  virtual void received(std::uint8_t byte) = 0;
};

/// The pins of a write-only I²C slave.
class i2c_slave : public component {
 public:
  input<bool> scl{"scl", true};
  input<bool> sda{"sda", true};
  output<bool> sda_pull{"sda_pull"};

  i2c_slave(const sc_core::sc_module_name& name, i2c_device& device, checker& checks,
            timing_mode timing, std::optional<bool> fast_limits);

  /// Lets go of SDA and forgets the transfer if the device has stopped listening.
  void reconsider() { wake_.notify(sc_core::SC_ZERO_TIME); }
  std::uint64_t acknowledges() const { return acknowledges_; }

 private:
  enum class phase { idle, address, data };
  struct lines {
    bool scl = true;
    bool sda = true;
  };

  void watch();
  void react(lines next, ticks time);
  void clock_fell(ticks time);
  void end_of_simulation() override { timing_.judge(); }

  i2c_device& device_;
  i2c_timing timing_;
  ticks output_delay_;
  lines settled_;
  lines seen_;
  ticks seen_at_ = never;
  phase phase_ = phase::idle;
  unsigned bit_count_ = 0;
  unsigned shifted_ = 0;
  bool pull_wanted_ = false;
  ticks pull_due_ = never;
  std::uint64_t acknowledges_ = 0;
  sc_core::sc_event wake_;
};

}  // namespace afesim
