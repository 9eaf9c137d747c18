#pragma once

#include <cstdint>

#include <systemc>

#include "afesim/scoreboard.hpp"

namespace afesim {

/// A scoreboard with ports, for the pixel stream that capture logic puts out. At each rising edge
/// of `clock` with `valid` high, it takes one pixel.
class frame_checker : public sc_core::sc_module {
 public:
  sc_core::sc_in<bool> clock{"clock"}, valid{"valid"};
  sc_core::sc_in<std::uint32_t> line{"line"}, pixel{"pixel"};
  sc_core::sc_vector<sc_core::sc_in<std::uint32_t>> codes;  ///< one for each plane of the picture

  frame_checker(const sc_core::sc_module_name& name, const picture& expected,
                unsigned tolerance_lsb = 1);

  const scoreboard& score() const { return score_; }
  /// Runs the simulation until every pixel has come, or for `limit` at the most. Returns whether
  /// the frame passed.
  bool run_frame(const sc_core::sc_time& limit);

 private:
  void take_pixel();

  scoreboard score_;
  bool pauses_when_complete_ = false;
};

}  // namespace afesim
