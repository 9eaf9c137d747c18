#pragma once

#include <algorithm>
#include <array>

#include "models/blocks/pulse_check.hpp"
#include "models/core/clock_pins.hpp"
#include "models/tlc5733a/channel.hpp"
#include "models/tlc5733a/format_mux.hpp"
#include "models/tlc5733a/pulse_generator.hpp"

namespace afesim::tlc5733a {

/// Takes each edge of CLK through the converters, the multiplexer and the pulse generator.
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
  void clock(const edge_run& run) override {
    batch<ticks> rising;  // NOLINT(*-member-init)
    std::size_t count = 0;
    run.for_each([&](std::size_t i) {
      meter_.edge(run.times[i], run.levels[i] != 0);
      if (run.levels[i] != 0) rising[count++] = run.times[i];
    });
    convert(rising.data(), count);
  }

  void after_clock_event() override {
    if (clk.posedge())
      sample_overdue_.notify(longest_wait_);  // an earlier one that is pending stays
  }

  void convert(const ticks* edges, std::size_t count) {
    batch<double> times_s;                      // NOLINT(*-member-init)
    std::array<batch<std::uint32_t>, 3> codes;  // NOLINT(*-member-init)
    while (count != 0) {
      // A closed clamp answers each code before the next sample is taken.
      const bool one_by_one =
          sync_.pulse() || std::any_of(channels_.begin(), channels_.end(),
                                       [](const channel& each) { return each.references_moved(); });
      const std::size_t taken = sync_.clock(edges, one_by_one ? 1 : count);
      last_edge_ = edges[taken - 1];
      time_.seconds(edges, taken, times_s.data());
      checks_.at(last_edge_, [&] {
        for (std::size_t i = 0; i < channels_.size(); ++i)
          channels_[i].clock(times_s.data(), taken, codes[i].data());
        mux_.clock(edges, taken, codes);
        follow_pulse(last_edge_);
      });
      edges += taken;
      count -= taken;
    }
  }

  void follow_pulse(ticks time) {
    if (!sync_.follow_pulse(time)) return;
    for (channel& each : channels_) each.feedback.set_pulse(time_.seconds(time), sync_.pulse());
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
  clock_pins clock_{engine_, {&clk}, clock_pins::tie::pin_first, 1 / channel::longest_wait_s};
  pulse_meter meter_{checks_, {"clk_high", "clk_low", "clk_rate"}};
  ticks last_edge_ = 0;
  sc_core::sc_time longest_wait_{channel::longest_wait_s, sc_core::SC_SEC};
  sc_core::sc_event sample_overdue_, clamp_pins_moved_;
};

}  // namespace afesim::tlc5733a
