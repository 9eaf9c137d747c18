#include <algorithm>
#include <stdexcept>

#include "afesim/tlc5733a.hpp"

#include "models/blocks/pulse_check.hpp"
#include "models/blocks/quantity_text.hpp"
#include "models/tlc5733a/channel.hpp"
#include "models/tlc5733a/format_mux.hpp"
#include "models/tlc5733a/pulse_generator.hpp"
#include "models/tlc5733a/strap_latch.hpp"
#include "tlm/src/process.hpp"

namespace afesim::tlc5733a {

namespace {

pulse_check::limits clk_limits() {
  return {limit{"clk_high", "CLK high time t_w(H)", "s", min_clock_pulse_s},
          limit{"clk_low", "CLK low time t_w(L)", "s", min_clock_pulse_s},
          limit{"clk_rate", "CLK frequency", "Hz", 0, max_clock_hz}};
}

const parameters& with_good_supply(const parameters& given) {
  if (given.supply_v >= min_supply_v && given.supply_v <= max_supply_v) return given;
  throw std::invalid_argument("supply_v must be " + quantity_text(min_supply_v, "V") + " to " +
                              quantity_text(max_supply_v, "V") + ", not " +
                              quantity_text(given.supply_v, "V"));
}

}  // namespace

std::vector<std::string> violation_ids() {
  return violation_ids_of("tlc5733a", {"clk_high", "clk_low", "clk_rate", "init_setup",
                                       "reference_span", "reference_range", "input_range",
                                       "mode_unused", "test_pin", "sync_lost", "clamp_width"});
}

struct chip::blocks {
  blocks(chip& pins, const parameters& given)
      : checks(pins.name(), violation_ids(), given.checks),
        latch("latch", pins),
        target("tlm", pins.socket, latch),
        sync("sync", given, checks),
        channels{make_channel("a", given, 0), make_channel("b", given, 1),
                 make_channel("c", given, 2)},
        mux("mux", given, checks),
        clk_check("clk_check", checks, clk_limits(), [] { return true; }) {}

  // A module's name must end with its constructor, or the next module becomes its child.
  channel make_channel(const char* name, const parameters& given, std::size_t index) {
    return {name, given, checks, index};
  }

  void clock() {
    const double now_s = time.now_s();
    mux.clock({channels[0].clock(now_s), channels[1].clock(now_s), channels[2].clock(now_s)});
    sync.clock();
    ++clocks;
    last_edge_s = now_s;
    sample_overdue.notify(longest_wait);  // does nothing while an earlier one is pending
  }

  // For a slow or stopped clock.
  void take_overdue_samples() {
    const double now_s = time.now_s();
    if (now_s < last_edge_s + sampling_delay_s) {
      sample_overdue.notify(longest_wait);
      return;
    }
    for (channel& each : channels) each.take_sample(now_s);
  }

  checker checks;
  strap_latch latch;
  register_target target;
  pulse_generator sync;
  std::array<channel, 3> channels;
  format_mux mux;
  pulse_check clk_check;

  timebase time;
  std::uint64_t clocks = 0;
  double last_edge_s = 0;
  sc_core::sc_time longest_wait{channel::longest_wait_s, sc_core::SC_SEC};
  sc_core::sc_event sample_overdue;
};

chip::chip(const sc_core::sc_module_name& name, const parameters& given)
    : component(name), blocks_(std::make_unique<blocks>(*this, with_good_supply(given))) {
  blocks& inside = *blocks_;
  inside.clk_check.in(clk);
  inside.sync.clpen(clpen);
  inside.sync.extclp(extclp);
  inside.sync.nt_pal(nt_pal);
  inside.mux.init(init);
  inside.mux.mode0(mode0);
  inside.mux.mode1(mode1);

  const auto wire_adc = [&](channel& adc, auto& video, auto& rt, auto& rb, auto& clpv) {
    adc.source.in(video);
    adc.rt(rt);
    adc.rb(rb);
    adc.feedback.pulse(inside.sync.clamp_pulse);
    adc.feedback.clpv(clpv);
  };
  wire_adc(inside.channels[0], ain, rt_a, rb_a, clpv_a);
  wire_adc(inside.channels[1], bin, rt_b, rb_b, clpv_b);
  wire_adc(inside.channels[2], cin, rt_c, rb_c, clpv_c);

  const auto wire_bus = [](output_stage& bus, auto& oe_n, auto& four, auto& two, auto& enable) {
    bus.oe_n(oe_n);
    bus.add_bus(0, four, two);
    bus.enable(enable);
  };
  wire_bus(inside.mux.buffers[0], oe_a_n, ad, two_state.ad, two_state.enable_a);
  wire_bus(inside.mux.buffers[1], oe_b_n, bd, two_state.bd, two_state.enable_b);
  wire_bus(inside.mux.buffers[2], oe_c_n, cd, two_state.cd, two_state.enable_c);

  method("convert", {clk.pos()}, [&inside] { inside.clock(); });
  method("take_overdue", {inside.sample_overdue}, [&inside] { inside.take_overdue_samples(); });
  const auto check_test = [this] {
    if (test.read()) blocks_->checks.report("test_pin", [] { return "TEST is high; tie it low"; });
  };
  method("check_test", {test}, check_test, first_run::at_start);
}

chip::~chip() = default;

std::uint8_t chip::straps() const {
  return blocks_->latch.pin_levels();
}

const std::vector<violation>& chip::violations() const {
  return blocks_->checks.violations();
}

measurements chip::measure() const {
  const blocks& inside = *blocks_;
  measurements now;
  now.clocks = inside.clocks;
  now.locked = inside.sync.locked();
  now.lock_losses = inside.sync.lock_losses();
  now.clamp_pulses = inside.sync.pulses();
  now.clamps_settled = std::all_of(inside.channels.begin(), inside.channels.end(),
                                   [](const channel& each) { return each.feedback.is_settled(); });
  return now;
}

}  // namespace afesim::tlc5733a
