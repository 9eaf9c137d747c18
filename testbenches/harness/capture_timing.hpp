#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "testbenches/boards/outcome.hpp"
#include "testbenches/harness/capture_margins.hpp"
#include "testbenches/harness/port_values.hpp"

namespace afesim::rtl {

/// Finds the edge at which a design takes the chips' data, and measures its margins there.
class capture_timing {
 public:
  capture_timing(const wiring& wires, const board_layout& board,
                 const std::vector<design_port>& ports, const port_values& values);

  bool is_clocked_by(std::size_t word) const;
  /// Call it after each change of such a word. Only some edges count: those in the judged frames.
  void take_clock(std::size_t word, ticks now, bool counts);
  void take_data(std::size_t net, const logic_word& bits, ticks now) {
    if (meters_[net]) meters_[net]->take_change(now, bits.unknown != 0);
  }
  /// The design's picture has moved, which tells the edge that its logic works on.
  void take_launch(ticks now);

  void describe(outcome& result) const;

 private:
  struct clock {
    port_values::slice bits;  // high after the edge that should capture
    std::string port;
    std::vector<std::size_t> nets = {};
    bool level = false;
  };

  margins least(bool at_usual_edge) const;
  std::string text_of(bool at_usual_edge) const;
  void blame_edge(outcome& result, bool at_usual_edge) const;

  const port_values& values_;
  bool is_named_, reads_data_ = false;
  std::vector<clock> clocks_;
  std::vector<std::optional<margin_meter>> meters_;  // by net
  std::array<std::uint64_t, 2> launches_{};          // by the first clock's level
};

}  // namespace afesim::rtl
