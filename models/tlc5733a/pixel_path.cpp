#include "models/tlc5733a/pixel_path.hpp"

#include <algorithm>
#include <utility>

#include "models/core/heartbeat.hpp"
#include "models/core/process.hpp"

namespace afesim::tlc5733a {

namespace {

pulse_meter::limits clk_limits() {
  return {limit{"clk_high", "CLK high time t_w(H)", "s", min_clock_pulse_s},
          limit{"clk_low", "CLK low time t_w(L)", "s", min_clock_pulse_s},
          limit{"clk_rate", "CLK frequency", "Hz", 0, max_clock_hz}};
}

}  // namespace

pixel_path::pixel_path(const sc_core::sc_module_name& name, std::array<channel, 3>& channels,
                       format_mux& mux, pulse_generator& sync, line_sender& lines, checker& checks)
    : component(name),
      channels_(channels),
      mux_(mux),
      sync_(sync),
      lines_(lines),
      meter_(checks, clk_limits()) {
  auto& [a, b, c] = channels;
  auto& [ad, bd, cd] = mux.buffers;
  const auto follow_pins = [this] {
    catch_up();
    latch_pins();
    pins_latched_.notify(sc_core::SC_ZERO_TIME);
  };
  method("follow_pins",
         {a.rt, a.rb, b.rt, b.rb, c.rt, c.rb, mux.init, mux.mode0, mux.mode1, ad.oe_n, bd.oe_n,
          cd.oe_n, sync.clpen, sync.extclp, sync.nt_pal},
         follow_pins, first_run::at_start);
  // A delta cycle later, so that a clock edge at the same time comes first.
  method("follow_pulse", {pins_latched_}, [this] {
    catch_up();
    follow_pulse(timebase::now());
  });
  method("take_overdue", {sample_overdue_}, [this] { take_overdue_samples(); });
  for (channel& each : channels) each.source.before_step = [this] { catch_up(); };
}

void pixel_path::start_of_simulation() {
  const auto* periodic = dynamic_cast<const periodic_signal*>(clk.get_interface());
  const bool is_watched = std::any_of(mux_.buffers.begin(), mux_.buffers.end(),
                                      [](const output_stage& bus) { return bus.live(); });
  if (periodic != nullptr && periodic->pulse().hz * channel::longest_wait_s >= 1 &&
      lines_.is_bound() && !is_watched) {
    unheard_clock_ = periodic;
    start_heartbeat([this] { catch_up(); });
  } else {
    method("follow_clock", {clk.value_changed_event()}, [this] { follow_clock(); });
  }
}

void pixel_path::latch_pins() {
  for (channel& each : channels_) each.latch_pins();
  mux_.latch_pins();
  sync_.latch_pins();
}

void pixel_path::follow_clock() {
  const ticks now = timebase::now();
  meter_.edge(now, clk.read());
  if (!clk.read()) return;
  latch_pins();  // in this delta cycle, the other method may run before this or after it
  clock(&now, 1);
  sample_overdue_.notify(longest_wait_);  // does nothing while an earlier one is pending
}

// An edge sees the pins that change in its own delta cycle, which is the second of its time.
void pixel_path::catch_up() {
  if (unheard_clock_ == nullptr) return;
  const ticks until = timebase::unseen_from(2);
  batch<ticks> rising;  // NOLINT(*-member-init)
  std::size_t count = 0;
  for (ticks time = unheard_clock_->time_of(next_edge_); time < until;
       time = unheard_clock_->time_of(next_edge_)) {
    const bool level = unheard_clock_->level_before(++next_edge_);
    meter_.edge(time, level);
    if (level) rising[count++] = time;
    if (count == batch_size) clock(rising.data(), std::exchange(count, 0));
  }
  clock(rising.data(), count);
}

void pixel_path::clock(const ticks* edges, std::size_t count) {
  batch<double> times_s;                      // NOLINT(*-member-init)
  std::array<batch<std::uint32_t>, 3> codes;  // NOLINT(*-member-init)
  batch<std::uint32_t> words;                 // NOLINT(*-member-init)
  while (count != 0) {
    // A closed clamp answers each code before the next sample is taken.
    const bool one_by_one =
        sync_.pulse() || std::any_of(channels_.begin(), channels_.end(),
                                     [](const channel& each) { return each.references_moved(); });
    const std::size_t taken = sync_.clock(edges, one_by_one ? 1 : count);
    time_.seconds(edges, taken, times_s.data());
    for (std::size_t i = 0; i < channels_.size(); ++i)
      channels_[i].clock(times_s.data(), taken, codes[i].data());
    mux_.clock(edges, taken, codes, unheard_clock_ == nullptr, words.data());
    lines_.add(edges, words.data(), taken);
    clocks_ += taken;
    last_edge_ = edges[taken - 1];
    follow_pulse(last_edge_);
    edges += taken;
    count -= taken;
  }
}

void pixel_path::follow_pulse(ticks time) {
  if (!sync_.follow_pulse(time)) return;
  for (channel& each : channels_) each.feedback.steer(time_.seconds(time), sync_.pulse());
  if (sync_.pulse()) lines_.start_line();
}

// For a slow or stopped clock.
void pixel_path::take_overdue_samples() {
  constexpr double latest_aperture_s = sampling_delay_s + 6e-9;  // with the largest errors
  if (time_.seconds(timebase::now() - last_edge_) < latest_aperture_s) {
    sample_overdue_.notify(longest_wait_);
    return;
  }
  for (channel& each : channels_) each.take_sample(time_.now_s());
}

}  // namespace afesim::tlc5733a
