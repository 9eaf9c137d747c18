#pragma once

#include <deque>

#include "afesim/tda8752.hpp"

#include "models/tda8752/phase_selector.hpp"
#include "models/tda8752/pll.hpp"

namespace afesim::tda8752 {

/// Phase selectors A and B, the synchro, and the switches in front of the four clock pins.
class clocks : public component {
 public:
  input<bool> ckext{"ckext"};
  input<bool> inv{"inv"};
  output<bool> ckadco{"ckadco"}, ckao{"ckao"}, ckbo{"ckbo"}, ckrefo{"ckrefo"};

  clocks(const sc_core::sc_module_name& name, const parameters& given, const control& steering,
         pll& source);

 private:
  struct tap {
    phase_selector selector;
    ticks due = never;  // `never` while stopped
  };
  struct external_edge {
    ticks due;
    bool level;
  };

  void replan();
  void retune(tap& clock, bool runs, unsigned phase);
  void pass_due_edges(tap& clock, ticks now);
  void delay_external_edge();
  void drive();

  const part_data& data_;
  const control& control_;
  pll& pll_;
  timebase time_;
  ticks ckext_delay_;
  tap a_;
  tap b_;
  synchro synchro_;
  ticks synchronised_reference_ = never;
  std::deque<external_edge> external_edges_;  // the delay is longer than a period
  bool external_level_ = false;
  sc_core::sc_event wake_;
};

}  // namespace afesim::tda8752
