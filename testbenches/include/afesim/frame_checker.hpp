#pragma once

#include <cstdint>

#include <systemc>

#include "afesim/scoreboard.hpp"

namespace afesim {

/// A scoreboard with ports, which checks the pixels that your capture logic puts out. It records
/// one pixel at each rising edge of `clock` with `valid` high, from the start. picture_checker is
/// stricter, and waits out the chip's start-up.
class frame_checker : public sc_core::sc_module {
 public:
  sc_core::sc_in<bool> clock{"clock"};           ///< the pixel clock
  sc_core::sc_in<bool> valid{"valid"};           ///< high while the other inputs carry a pixel
  sc_core::sc_in<std::uint32_t> line{"line"};    ///< the picture's row, from 0
  sc_core::sc_in<std::uint32_t> pixel{"pixel"};  ///< the picture's column, from 0
  sc_core::sc_vector<sc_core::sc_in<std::uint32_t>> codes;  ///< one for each plane of the picture

  /// A code that differs from `expected` by more than `tolerance_lsb` is a mismatch.
  frame_checker(const sc_core::sc_module_name& name, const picture& expected,
                unsigned tolerance_lsb = 1);

  /// The results so far.
  const scoreboard& score() const { return score_; }
  /// Starts a new frame, and calls sc_start() until every pixel has arrived or `limit` has passed.
  /// Returns scoreboard::passed(). Call it from sc_main().
  bool run_frame(const sc_core::sc_time& limit);

  /// Forgets every pixel and error so far, such as those of a frame from before the PLL's lock.
  void reset();

 private:
  void take_pixel();

  unsigned tolerance_lsb_;
  scoreboard score_;
  bool pauses_when_complete_ = false;
};

}  // namespace afesim
