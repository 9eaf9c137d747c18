#pragma once

#include <cstdint>
#include <functional>
#include <optional>

#include "afesim/i2c_target.hpp"
#include "afesim/options.hpp"
#include "afesim/pins.hpp"

#include "models/blocks/i2c_timing.hpp"

namespace afesim {

/// The pins of a write-only I²C slave.
class i2c_slave : public component, private i2c_listener {
 public:
  input<bool> scl{"scl", true};
  input<bool> sda{"sda", true};
  output<bool> sda_pull{"sda_pull"};

  /// `listens` is false while the device is not on the bus at all.
  i2c_slave(const sc_core::sc_module_name& name, i2c_target& device, std::function<bool()> listens,
            checker& checks, timing_mode timing, std::optional<bool> fast_limits);

  /// Lets go of SDA and forgets the transfer if the device has stopped listening.
  void reconsider() { wake_.notify(sc_core::SC_ZERO_TIME); }

 private:
  enum class phase { idle, address, data };

  void watch();
  void end_of_simulation() override;

  void start(i2c_edge edge) override;
  void stop(i2c_edge edge) override;
  void scl_rose(i2c_edge edge, bool bit) override;
  void scl_fell(i2c_edge edge) override;
  void sda_moved(i2c_edge edge) override { timing_.data_changed(edge); }
  void missed_start(i2c_edge edge) override { timing_.missed_start(edge); }

  i2c_target& device_;
  std::function<bool()> listens_;
  i2c_filter filter_;
  i2c_timing timing_;
  ticks output_delay_;
  phase phase_ = phase::idle;
  unsigned bit_count_ = 0;
  unsigned shifted_ = 0;
  bool pull_wanted_ = false;
  ticks pull_due_ = never;
  sc_core::sc_event wake_;
};

}  // namespace afesim
