#pragma once

#include <array>

#include "afesim/tlc5733a.hpp"

#include "models/blocks/output_stage.hpp"
#include "models/core/checker.hpp"
#include "models/tlc5733a/datasheet.hpp"

namespace afesim::tlc5733a {

/// The codes of channels A, B and C.
using sample_codes = std::array<unsigned, 3>;

/// Lays samples out on AD, BD and CD, a clock at a time (Tables 6 to 8).
class format_sequence {
 public:
  /// `codes` leave the pipeline on this clock, while `init` goes with the sample that enters it.
  std::array<logic_word, 3> step(const sample_codes& codes, bool init, format layout);

 private:
  bool init_ = false;
  unsigned restarts_ = 1;  // a bit for each sample in the pipeline; the first clock is clock 0
  unsigned phase_ = 1;     // so that the flags are in step before that sample comes out
  sample_codes first_of_four_{};
  sample_codes first_of_two_{};
};

/// The output multiplexer, with INIT and the three buses' buffers.
class format_mux : public component {
 public:
  input<bool> init{"init"}, mode0{"mode0"}, mode1{"mode1"};
  std::array<output_stage, 3> buffers;

  format_mux(const sc_core::sc_module_name& name, const parameters& given, checker& checks);

  /// Reads the pins, which count from the next clock on.
  void latch_pins();
  /// Rising edges of CLK, with the codes that they take from each pipeline. Gives the words of the
  /// line socket, and launches the last on the pins if `drives_pins`.
  void clock(const ticks* edges, std::size_t count,
             const std::array<batch<std::uint32_t>, 3>& codes, bool drives_pins,
             std::uint32_t* words);

 private:
  void check_pins(ticks edge);

  checker& checks_;
  timebase time_;
  format_sequence sequence_;
  bool init_ = false;
  ticks init_moved_ = never;  // since the last clock
  format layout_ = format::yuv411;
  format clocked_layout_ = format::yuv411;
  std::uint32_t enabled_bits_ = 0;
};

}  // namespace afesim::tlc5733a
