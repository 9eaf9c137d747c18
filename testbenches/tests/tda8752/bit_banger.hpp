#pragma once

#include "testbenches/tests/tda8752/rig.hpp"

namespace afesim::test {

/// Drives a rig's I²C pins by hand, with every interval at the test's choice. The defaults are the
/// Standard-mode limits.
struct i2c_banger {
  tda8752_rig& rig;
  double low_s = 4.7 * us, high_s = 5.3 * us, setup_s = 250 * ns;
  double start_hold_s = 4 * us, start_setup_s = 4.7 * us, stop_setup_s = 4 * us;
  double bus_free_s = 4.7 * us;

  void use_fast_limits() {
    low_s = bus_free_s = 1.3 * us;
    high_s = 1.2 * us;
    setup_s = 100 * ns;
    start_hold_s = start_setup_s = stop_setup_s = 0.6 * us;
  }
  void start() {
    const bool repeated = !rig.scl.read();
    if (repeated) raise_clock_with(true);
    pause(repeated ? start_setup_s : bus_free_s);
    rig.sda_low.write(true);
    pause(start_hold_s);
    lower_clock();
  }
  void stop() {
    raise_clock_with(false);
    pause(stop_setup_s);
    rig.sda_low.write(false);
  }
  bool clock(bool bit) {
    raise_clock_with(bit);
    pause(high_s);
    const bool seen = rig.sda.line.read();
    lower_clock();
    return seen;
  }
  /// Returns how many bytes were acknowledged.
  std::size_t send(const bytes& data) {
    std::size_t acknowledged = 0;
    for (const std::uint8_t byte : data) {
      for (int bit = 7; bit >= 0; --bit) clock((byte >> bit & 1) != 0);
      if (!clock(true)) ++acknowledged;
    }
    return acknowledged;
  }
  std::size_t transfer(const bytes& data) {
    start();
    const std::size_t acknowledged = send(data);
    stop();
    return acknowledged;
  }

 private:
  void raise_clock_with(bool bit) {
    pause(low_s - setup_s);
    rig.sda_low.write(!bit);
    pause(setup_s);
    rig.scl.write(true);
  }
  void lower_clock() {
    rig.scl.write(false);
    pause(0);
  }
};

/// The same for the 3-wire bus.
struct three_wire_banger {
  tda8752_rig& rig;
  double reset_s = 600 * ns, setup_s = 100 * ns, hold_s = 100 * ns;
  bool sen_active = true;

  void frame(const std::string& bits) {
    rig.i2c_3w.write(false);
    rig.scl.write(false);
    rig.sen.write(!sen_active);
    pause(1 * us);
    rig.sen.write(sen_active);
    pause(reset_s - setup_s);
    for (const char bit : bits) {
      if (bit == ' ') continue;
      rig.sda_low.write(bit == '0');
      pause(setup_s);
      pulse(rig.scl, hold_s);
    }
    pause(1 * us);
    rig.sen.write(!sen_active);
    pause(1 * us);
  }
};

}  // namespace afesim::test
