#include "afesim/waveform.hpp"

#include <cmath>

#include "models/blocks/pole.hpp"
#include "models/core/process.hpp"
#include "models/core/timebase.hpp"

namespace afesim {

double waveform::behind_pole(double time_s, double tau_s) const {
  // Walks back through the corners; each step and each change of slope leaves a decaying term.
  piece later = piece_at(time_s);
  double volts = later.volts_at(time_s) - later.slope_v_per_s * tau_s;
  while (time_s - later.start_s < pole_memory * tau_s) {
    const bool first = later.start_s <= 0;
    const piece earlier =
        first ? piece{0, 0, later.start_v, 0} : piece_at(std::nextafter(later.start_s, 0.0));
    const double step_v = later.start_v - earlier.volts_at(later.start_s);
    const double bend_v = (later.slope_v_per_s - earlier.slope_v_per_s) * tau_s;
    volts += (bend_v - step_v) * std::exp((later.start_s - time_s) / tau_s);
    if (first) break;
    later = earlier;
  }
  return volts;
}

void waveform::sample(const sampling& request, float* volts) const {
  for (std::size_t i = 0; i < request.count; ++i) {
    volts[i] = static_cast<float>(behind_pole(request.time_s(i), request.tau_s) - request.zero_v);
  }
}

waveform_signal::waveform_signal(const char* name, const waveform& wave)
    : sc_signal(name), wave_(wave) {
  method(
      sc_core::sc_gen_unique_name("mark_corner"), {listener_came_}, [this] { mark_corner(); },
      first_run::at_start);
}

const double& waveform_signal::read() const {
  const double now_s = timebase().now_s();
  present_v_ = wave_.piece_at(now_s).volts_at(now_s);
  return present_v_;
}

const sc_core::sc_event& waveform_signal::value_changed_event() const {
  if (!has_listener_ && sc_core::sc_is_running()) listener_came_.notify(sc_core::SC_ZERO_TIME);
  has_listener_ = true;
  return sc_signal::value_changed_event();
}

void waveform_signal::mark_corner() {
  if (!has_listener_) return;
  write(read());
  const timebase time;
  const ticks corner = time.first_at_or_after(wave_.piece_at(time.now_s()).end_s);
  if (corner == never) return;
  sc_core::next_trigger(sc_core::sc_time::from_value(corner - timebase::now()));
}

}  // namespace afesim
