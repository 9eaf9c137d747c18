#pragma once

#include <cstdint>

#include "afesim/tda8752_settings.hpp"

namespace afesim::tda8752 {

/// The 14 registers, and the latch that holds the divider until DIVIDER is written.
class register_map {
 public:
  explicit register_map(variant part);

  void reset();
  void write(unsigned subaddress, std::uint8_t value);

  const register_values& values() const { return values_; }
  const register_values& kept_bits() const { return implemented_bits_; }
  const settings& active() const { return active_; }
  /// The ratio that the registers spell, latched or not.
  unsigned written_divider() const { return decode(values_).divider; }

 private:
  register_values implemented_bits_;
  register_values values_{};
  settings active_;
};

}  // namespace afesim::tda8752
