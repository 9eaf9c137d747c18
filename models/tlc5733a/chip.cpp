#include <algorithm>

#include "afesim/tlc5733a.hpp"

#include "models/tlc5733a/description.hpp"
#include "models/tlc5733a/evidence.hpp"
#include "models/tlc5733a/pixel_path.hpp"
#include "models/tlc5733a/strap_latch.hpp"

namespace afesim::tlc5733a {

struct chip::blocks {
  blocks(chip& pins, const parameters& given)
      : checks(pins.name(), description(), sheet, given.checks),
        engine("engine", checks),
        latch("latch", engine, pins),
        target("tlm", pins.socket, latch, given.reads_back),
        sync("sync", engine, given),
        channels{make_channel("a", given, 0), make_channel("b", given, 1),
                 make_channel("c", given, 2)},
        mux("mux", engine, given),
        path("path", engine, channels, mux, sync),
        seen(pins, given, engine, sync, channels) {
    engine.add_socket(pins.lines);
  }

  // A module's name must end with its constructor, or the next module becomes its child.
  channel make_channel(const char* name, const parameters& given, std::size_t index) {
    return {name, engine, given, sync, index};
  }

  checker checks;
  clock_engine engine;
  strap_latch latch;
  register_target target;
  pulse_generator sync;
  std::array<channel, 3> channels;
  format_mux mux;
  pixel_path path;
  evidence seen;
};

chip::chip(const sc_core::sc_module_name& name, const parameters& given)
    : component(name), blocks_(std::make_unique<blocks>(*this, checked_copy(given))) {
  blocks& inside = *blocks_;
  inside.path.clk(clk);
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
  blocks_->engine.catch_up();
  return blocks_->checks.violations();
}

void chip::flush_lines() {
  blocks_->engine.flush_lines();
}

measurements chip::measure() const {
  blocks_->engine.catch_up();
  const blocks& inside = *blocks_;
  measurements now;
  now.clocks = inside.engine.words();
  now.locked = inside.sync.locked();
  now.lock_losses = inside.sync.lock_losses();
  now.clamp_pulses = inside.sync.pulses();
  now.clamps_settled = std::all_of(inside.channels.begin(), inside.channels.end(),
                                   [](const channel& each) { return each.feedback.is_settled(); });
  return now;
}

}  // namespace afesim::tlc5733a
