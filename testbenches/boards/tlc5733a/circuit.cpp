#include "testbenches/boards/tlc5733a/circuit.hpp"

#include <utility>

namespace afesim::tlc5733a {

namespace {
/// Late in the pixel, where the chip's input has settled.
constexpr double sampling_point = 0.9;
}  // namespace

circuit::circuit(const sc_core::sc_module_name& name, const plan& wanted, sink captured)
    : sc_module(name),
      source("source", wanted.image, wanted.source),
      device("chip", wanted.chip),
      period_s_(1 / wanted.clock_hz),
      first_edge_s_(sampling_point / wanted.timing.pixel_hz - sampling_delay_s),
      line_(wanted.timing.h),
      raster_(wanted.timing, wanted.clock_hz),
      demultiplexer_(wanted.layout),
      captured_(std::move(captured)),
      rt_("rt", wanted.rt_v),
      rb_("rb", wanted.rb_v) {
  device.ain(source.y);
  device.bin(source.u);
  device.cin(source.v);
  for (input<double>* top : {&device.rt_a, &device.rt_b, &device.rt_c}) top->bind(rt_);
  for (input<double>* bottom : {&device.rb_a, &device.rb_b, &device.rb_c}) bottom->bind(rb_);
  device.clk(clk_);
  device.init(init_);
  device.ad(ad_);
  device.bd(bd_);
  device.cd(cd_);

  clamp_pulse_.in(source.sync_n);
  clamp_pulse_.timing = wanted.external_pulse;
  if (wanted.clamp == clamping::internal) device.extclp(source.sync_n);
  if (wanted.clamp == clamping::external) device.extclp(clamp_pulse_.out);
  wire_straps(wanted);

  method(
      "toggle_clock", {}, [this] { toggle_clock(); }, first_run::at_start);
  method("capture", {clk_.posedge_event()}, [this] { capture(); });
}

void circuit::wire_straps(const plan& wanted) {
  cpu_.socket(device.socket);
  const std::uint8_t straps = wanted.straps;
  if (wanted.via_tlm) {
    thread("write_straps", [this, straps] { cpu_.write(0, {straps}); });
    return;
  }
  const auto tie = [&](input<bool>& pin, unsigned bit) { pin((straps & bit) != 0 ? high_ : low_); };
  tie(device.mode0, strap::mode0);
  tie(device.mode1, strap::mode1);
  tie(device.nt_pal, strap::nt_pal);
  tie(device.clpen, strap::clpen);
}

// Each edge's time comes from its number, so that rounding does not add up.
void circuit::toggle_clock() {
  const ticks now = timebase::now();
  const bool rises = now != 0 && !clk_.read();
  clk_.write(rises);
  if (rises) ++clock_;
  // A line is not a whole number of groups, so INIT starts each one, to keep U and V in columns.
  if (const auto pixel = rises ? std::nullopt : raster_.pixel_of(clock_ + 1)) {
    init_.write(*pixel % line_.total() < line_.sync);
  }
  const double next_s =
      first_edge_s_ + (static_cast<double>(clock_) + (rises ? 0.5 : 1)) * period_s_;
  next_trigger(sc_core::sc_time::from_value(time_.nearest(next_s) - now));
}

void circuit::capture() {
  const auto word = [](const auto& bus) { return bus.read().get_word(0); };
  raster_.take(clock_, source.sync_n.read());
  const auto* group = demultiplexer_.take(word(ad_), word(bd_), word(cd_));
  if (group == nullptr) return;
  // This edge takes what the one before it launched: the group's last Y.
  const std::int64_t first = clock_ - pipeline_clocks - group->size;
  for (unsigned i = 0; i < group->size; ++i) {
    if (const auto pixel = raster_.pixel_of(first + i)) captured_(*group, i, *pixel);
  }
}

}  // namespace afesim::tlc5733a
