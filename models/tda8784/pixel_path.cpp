#include "models/tda8784/pixel_path.hpp"

#include <algorithm>
#include <utility>

#include "models/core/heartbeat.hpp"
#include "models/core/process.hpp"

namespace afesim::tda8784 {

namespace {

// Characteristics, ADC.
pulse_meter::limits clk_limits() {
  return {limit{"clk_high", "CLK high time t_CPH", "s", 15e-9},
          limit{"clk_low", "CLK low time t_CPL", "s", 15e-9},
          limit{"clk_rate", "CLK frequency", "Hz", 0, 18e6}};
}

}  // namespace

pixel_path::pixel_path(const sc_core::sc_module_name& name, control& steering, cds& sampler,
                       const agc& amplifiers, adc& converter, line_sender& lines, checker& checks)
    : component(name),
      control_(steering),
      cds_(sampler),
      agc_(amplifiers),
      adc_(converter),
      lines_(lines),
      checks_(checks),
      pulse_check_(steering, checks),
      clock_meter_(checks, clk_limits()) {
  const auto follow_control = [this] {
    catch_up();
    pulse_check_.watch(timebase::now(), pins_, pins_);
    enabled_ = !adc_.buffers.oe_n.read();
  };
  method("follow_control", {control_.changed(), adc_.buffers.oe_n}, follow_control,
         first_run::at_start);
}

void pixel_path::start_of_simulation() {
  pins_ = {shp.read(), shd.read(), clk.read()};
  cds_.take_pulses(0, pins_.shp, pins_.shd);
  control_.before_change = [this] { catch_up(); };

  hears_edges_ = !lines_.is_bound() || adc_.buffers.live() || agc_.is_watched();
  const std::array inputs{&shp, &shd, &clk};
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    const auto* periodic = dynamic_cast<const periodic_signal*>(inputs[i]->get_interface());
    // A slower one needs the CDS's idle timer.
    hears_edges_ |= periodic == nullptr || periodic->pulse().hz * double_sampler::memory_s < 2;
    if (periodic != nullptr) unheard_[i] = {periodic, 0, periodic->time_of(0)};
  }
  if (!hears_edges_) return start_heartbeat([this] { catch_up(); });

  const auto follow_edges = [this] {
    catch_up();
    clk.event() && !shp.event() && !shd.event() ? cds_.stir() : cds_.show();
  };
  method("follow_edges",
         {shp.value_changed_event(), shd.value_changed_event(), clk.value_changed_event(),
          cds_.idle(), cds_.reconfigured()},
         follow_edges, first_run::at_start);
}

// So an edge comes before any other change in its own delta cycle, whichever process runs first.
void pixel_path::catch_up() {
  if (hears_edges_) return take(timebase::now(), {shp.read(), shd.read(), clk.read()});
  const ticks until = timebase::unseen_from(1);
  for (;;) {
    const ticks time = std::min({unheard_[0].due, unheard_[1].due, unheard_[2].due});
    if (time >= until) break;
    const auto level = [time](unheard_pin& pin) {
      while (pin.due == time) pin.due = pin.signal->time_of(++pin.next_edge);
      return pin.signal->level_before(pin.next_edge);
    };
    checks_.backdate(time);
    take(time, {level(unheard_[0]), level(unheard_[1]), level(unheard_[2])});
  }
  checks_.backdate(never);
}

void pixel_path::take(ticks time, const pixel_pins& pins) {
  const bool pulses_move = pins.shp != pins_.shp || pins.shd != pins_.shd;
  const bool clock_moves = pins.clk != pins_.clk;
  if (!pulses_move && !clock_moves) return;
  pulse_check_.watch(time, std::exchange(pins_, pins), pins);
  if (pulses_move) cds_.take_pulses(time_.seconds(time), pins.shp, pins.shd);
  if (!clock_moves) return;
  if (control_.in_standby()) {
    // No conversion moves the CDS on, and its edges would pile up.
    cds_.advance(time_.seconds(time));
    return clock_meter_.forget();
  }

  clock_meter_.edge(time, pins.clk);
  if (pins.clk != control_.active().samples_on_rise) return;
  control_.note_conversion(time);
  std::uint32_t word = adc_.convert(time_.seconds(time));
  if (hears_edges_) adc_.buffers.launch({word});
  if (!enabled_) word = 0;
  lines_.add(&time, &word, 1);
}

}  // namespace afesim::tda8784
