#pragma once

#include <deque>

#include "afesim/tda8752.hpp"

#include "models/tda8752/phase_selector.hpp"
#include "models/tda8752/pixel_path.hpp"
#include "models/tda8752/pll.hpp"

namespace afesim::tda8752 {

/// Phase selectors A and B, the synchro, and the switches in front of the four clock pins.
///
/// If nobody can see a pin that moves with the pixels, it makes no event for an edge. It then
/// catches up on the edges that have gone by, whenever something is about to change.
class clocks : public component {
 public:
  input<bool> ckext{"ckext"};
  input<bool> inv{"inv"};
  output<bool> ckadco{"ckadco"}, ckao{"ckao"}, ckbo{"ckbo"}, ckrefo{"ckrefo"};

  /// CKADCO clocks `path`, if there is one.
  clocks(const sc_core::sc_module_name& name, const parameters& given, const control& steering,
         pll& source, pixel_path* path = nullptr);

  void catch_up() {
    if (!each_edge_ && timebase::unseen_from(1) > unseen_from_) pass_unseen_edges();
  }

 private:
  struct tap {
    phase_selector selector;
    batch<ticks> edges{};  // the coming ones, from `next` to `count`
    std::size_t next = 0, count = 0;
    ticks due = never;  // `never` while stopped
  };
  struct external_edge {
    ticks due;
    bool level;
  };
  /// As of the last replan, so that an edge at the very time of a write does not depend on which
  /// process runs first.
  struct switch_positions {
    power_state power = power_state::on;
    bool cka = false, ckab = false, inv = false;
  };

  void start_of_simulation() override;
  void end_of_simulation() override { control_.before_change(); }
  void replan();
  void retune(tap& clock, bool runs, unsigned phase);
  std::size_t find_edges(const tap& clock, std::int64_t ahead, unsigned step, std::size_t most,
                         ticks* edges);
  void plan_edges(tap& clock);
  void pass_due_edges(tap& clock, ticks now);
  void pass_unseen_edges();
  void delay_external_edge();
  void drive();
  void clock_converters(ticks now);
  ticks next_ckrefo_edge();

  const part_data& data_;
  const control& control_;
  pll& pll_;
  pixel_path* path_;
  timebase time_;
  ticks ckext_delay_;
  switch_positions switches_;
  tap a_;
  tap b_;
  synchro synchro_;
  ticks synchronised_reference_ = never;
  std::deque<external_edge> external_edges_;  // the delay is longer than a period
  bool external_level_ = false;

  bool each_edge_ = true;
  ticks unseen_from_ = 0;
  // As last driven.
  bool ckadco_level_ = false, ckao_level_ = false, ckbo_level_ = false, ckrefo_level_ = true;
  power_state shown_power_ = power_state::on;
  sc_core::sc_event wake_, replanned_;
};

}  // namespace afesim::tda8752
