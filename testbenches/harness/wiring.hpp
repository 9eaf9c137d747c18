#pragma once

// What [rtl] says of the design's ports, checked against the design and the board.

#include <cstdint>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include "testbenches/harness/nets.hpp"
#include "testbenches/simulators/design.hpp"

namespace afesim::rtl {

/// Some bits of a port. `low` counts from its right end.
struct bit_field {
  std::size_t port = 0;
  unsigned low = 0, width = 1;
  bool is_inverted = false;
};

struct link {
  bit_field bits;
  std::size_t net = 0;
  unsigned net_low = 0;
};

struct picture_fields {
  bit_field clock;
  std::vector<bit_field> data;                                ///< the highest bits first
  std::vector<std::pair<unsigned, bit_field>> controls = {};  ///< with their afesim_control
  std::optional<bit_field> line = {}, pixel = {}, hold = {}, tready = {};
  std::vector<bit_field> next_data = {};  ///< if a clock carries two pixels
  double backpressure = 0;
};

struct wiring {
  std::vector<net> nets;
  std::vector<link> reads, drives;  ///< by the design
  std::vector<std::pair<bit_field, std::uint64_t>> constants;
  std::vector<std::pair<bit_field, double>> clocks;  ///< in Hz
  std::vector<bit_field> resets;                     ///< inverted if active low
  std::set<std::size_t> pulled_up;                   ///< ports
  std::optional<picture_fields> picture;
  std::optional<bit_field> capture_clock;
};

/// Call it before the board refuses unknown keys, and wiring_of() after.
void declare_wiring_keys(key_table& keys);

/// Throws input_error.
wiring wiring_of(key_table& keys, const std::vector<design_port>& ports, const board_layout& board);

}  // namespace afesim::rtl
