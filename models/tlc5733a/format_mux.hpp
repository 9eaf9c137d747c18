#pragma once

#include <array>

#include "afesim/tlc5733a.hpp"

#include "models/blocks/checker.hpp"
#include "models/blocks/output_stage.hpp"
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

  /// Call it on each rising edge of CLK.
  void clock(const sample_codes& codes);

 private:
  void check_init_setup();

  checker& checks_;
  format_sequence sequence_;
  format layout_ = format::yuv411;
  ticks init_moved_ = never;  // since the last clock
  ticks init_judged_ = never;
};

}  // namespace afesim::tlc5733a
