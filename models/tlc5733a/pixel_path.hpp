#pragma once

#include <algorithm>
#include <array>

#include "models/blocks/clock_input.hpp"
#include "models/tlc5733a/channel.hpp"
#include "models/tlc5733a/format_mux.hpp"
#include "models/tlc5733a/pulse_generator.hpp"

namespace afesim::tlc5733a {

/// Takes each rising edge of CLK through the converters, the multiplexer and the pulse generator.
class pixel_path : public path_block, private pixel_arithmetic {
 public:
  input<bool> clk{"clk"};

  pixel_path(const sc_core::sc_module_name& name, clock_engine& engine,
             std::array<channel, 3>& channels, format_mux& mux, pulse_generator& sync)
      : path_block(name, engine), channels_(channels), mux_(mux), sync_(sync) {
    engine.set_arithmetic(*this);
    // The pulse follows a delta cycle later, so that a clock edge at the same time comes first.
    const auto delay = [this] { clamp_pins_moved_.notify(sc_core::SC_ZERO_TIME); };
    method("delay_clamp_pins", {sync.clpen, sync.extclp}, delay, first_run::at_start);
    method("follow_pulse", {clamp_pins_moved_}, [this] { follow_pulse(timebase::now()); });
    method("take_overdue", {sample_overdue_}, [this] { take_overdue_samples(); });
  }

 private:
  ticks foresight() const override {
    double least_s = 10e-6;  // more would mostly be dropped, at the next sync or clamp edge
    for (const channel& each : channels_) least_s = std::min(least_s, each.source.foresight_s());
    return time_.nearest(least_s);
  }

  // The channels sample when they come to it, as the clamp pulse cuts a run into parts.
  void sample(const edge_run& run) override {
    time_.seconds(run.times, run.count, times_s_.data());
    known_ = run.count;
    for (channel& each : channels_) each.drop_coming_samples();
  }

  void clock(const edge_run& run) override {
    std::array<batch<std::uint32_t>, 3> codes;  // NOLINT(*-member-init)
    const bool more_may_come = run.first + run.count < known_;
    for (std::size_t done = 0, taken = 0; done < run.count; done += taken) {
      const std::size_t first = run.first + done;
      taken = sync_.clock(run.times + done, run.count - done);
      last_edge_ = run.times[done + taken - 1];
      for (std::size_t i = 0; i < channels_.size(); ++i) {
        channels_[i].clock(&times_s_[first], taken, more_may_come ? known_ - first : taken,
                           codes[i].data());
      }
      mux_.clock(run.times + done, taken, codes);
      checks_.at(last_edge_, [this] { follow_pulse(last_edge_); });
    }
  }

  // An earlier one that is pending stays.
  void after_clock_event() override { sample_overdue_.notify(longest_wait_); }

  void follow_pulse(ticks time) {
    if (!sync_.follow_pulse(time)) return;
    for (channel& each : channels_) {
      each.feedback.set_pulse(time_.seconds(time), sync_.pulse());
      each.drop_coming_samples();
    }
    if (sync_.pulse()) engine_.start_line();
  }

  // For a slow or stopped clock.
  void take_overdue_samples() {
    constexpr double latest_aperture_s = sampling_delay_s + 6e-9;  // with the largest errors
    if (time_.seconds(timebase::now() - last_edge_) < latest_aperture_s) {
      sample_overdue_.notify(longest_wait_);
      return;
    }
    for (channel& each : channels_) each.take_sample(time_.now_s());
  }

  std::array<channel, 3>& channels_;
  format_mux& mux_;
  pulse_generator& sync_;
  clock_input clock_{
      engine_, clk, {"clk_high", "clk_low", "clk_rate"}, 1 / channel::longest_wait_s};
  batch<double> times_s_{};  // of the run, whose `known_` edges may not all come
  std::size_t known_ = 0;
  ticks last_edge_ = 0;
  sc_core::sc_time longest_wait_{channel::longest_wait_s, sc_core::SC_SEC};
  sc_core::sc_event sample_overdue_, clamp_pins_moved_;
};

}  // namespace afesim::tlc5733a
