#include "models/tda8784/front_end.hpp"

#include <utility>

#include "models/blocks/pole.hpp"
#include "tlm/src/process.hpp"

namespace afesim::tda8784 {

namespace {

// The capacitor blocks any DC level, so this only catches what no sensor can give.
constexpr double wildest_input_v = 50;

limit range_of(std::string_view pin) {
  return {"input_range", pin, "V", -wildest_input_v, wildest_input_v};
}

bool is_wired(const input<bool>& pin) {
  return dynamic_cast<const detail::rest_signal<bool>*>(pin.get_interface()) == nullptr;
}

}  // namespace

front_end::front_end(const sc_core::sc_module_name& name, const parameters& given,
                     const control& steering, checker& checks)
    : component(name),
      inp("inp", checks, range_of("INP"), double_sampler::memory_s / pole_memory),
      ind("ind", checks, range_of("IND"), double_sampler::memory_s / pole_memory),
      control_(steering),
      starts_settled_(given.start == start_mode::settled),
      chain_(given),
      levels_(checks),
      idle_time_(double_sampler::memory_s / 2, sc_core::SC_SEC) {
  chain_.on_pixel = [this](const signal_chain::pixel& held) {
    if (control_.knows_polarities() && control_.samples_pixels()) levels_.judge(held);
  };
  method(
      "configure", {control_.changed()}, [this] { configure(); }, first_run::at_start);
  method("follow_sample_pulses", {shp, shd}, [this] { follow_sample_pulses(); });
  method("follow_clamp_pulses", {clpob, clpdm, clpadc}, [this] { follow_clamp_pulses(); });
  method("show_outputs", {stale_, idle_}, [this] { show_outputs(); });
}

double front_end::sample_v() {
  catch_up();
  return chain_.agcout_v();
}

void front_end::catch_up() {
  chain_.advance(inp.wave(), ind.wave(), time_.now_s());
  if (ampout.live() || agcout.live()) stale_.notify(sc_core::SC_ZERO_TIME);
}

void front_end::configure() {
  catch_up();
  const settings& fields = control_.active();
  const std::tuple meaning{fields.tracks_high, fields.clamps_high, control_.samples_pixels(),
                           control_.knows_polarities()};
  if (std::exchange(pulse_meaning_, meaning) != meaning) levels_.restart(is_wired(clpob));
  if (!std::exchange(knew_polarities_, control_.knows_polarities())) chain_.precharge();

  chain_.configure(fields, control_.samples_pixels());
  follow_sample_pulses();
  follow_clamp_pulses();
  if (starts_settled_) chain_.settle_in_next_pulses();
}

void front_end::follow_sample_pulses() {
  catch_up();
  const bool level = control_.active().tracks_high;
  chain_.track(shp.read() == level, shd.read() == level);
  // The edge takes effect at the next call. One must come while the inputs still remember it.
  idle_.notify(idle_time_);
}

void front_end::follow_clamp_pulses() {
  catch_up();
  // An unbound clamp is inactive at either polarity.
  const auto is_active = [this](const input<bool>& pin) {
    return is_wired(pin) && pin.read() == control_.active().clamps_high;
  };
  chain_.close({is_active(clpdm), is_active(clpob), is_active(clpadc)});
  levels_.set_optical_black(is_active(clpob));
  stale_.notify(sc_core::SC_ZERO_TIME);
  loops_moved_ = true;
}

// The one process that writes, as a signal allows only one.
void front_end::show_outputs() {
  chain_.advance(inp.wave(), ind.wave(), time_.now_s());
  if (chain_.has_pending_edges()) idle_.notify(idle_time_);
  ampout.drive(chain_.ampout_v());
  agcout.drive(chain_.agcout_v());
  if (!std::exchange(loops_moved_, false)) return;
  coupling_v.write(chain_.coupling_v());
  black_v.write(chain_.black_v());
  vref_v.write(chain_.vref_v());
}

}  // namespace afesim::tda8784
