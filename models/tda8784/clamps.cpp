#include "models/tda8784/clamps.hpp"

#include <utility>

#include "models/core/process.hpp"
#include "models/tda8784/corner.hpp"

namespace afesim::tda8784 {

namespace {

constexpr double input_bias_v = supply_v / 2;  // assumed

double leakage_a(const parameters& given) {
  return figure::leakage.in(given.corner, given.errors.leakage_a);
}

}  // namespace

clamps::clamps(const sc_core::sc_module_name& name, const parameters& given,
               const control& steering, checker& checks, cds& source)
    : component(name),
      control_(steering),
      cds_(source),
      vref_(given.vref),
      starts_settled_(given.start == start_mode::settled),
      input_loop_({cds_clamp_siemens,
                   require_positive("input_capacitor_f", given.input_capacitor_f), leakage_a(given),
                   -unlimited, unlimited}),
      black_loop_({cds_clamp_siemens,
                   require_positive("cpcds_capacitor_f", given.cpcds_capacitor_f), leakage_a(given),
                   -max_dark_offset_v, max_dark_offset_v}),
      vref_loop_({adc_clamp_siemens, require_positive("vref_capacitor_f", given.vref_capacitor_f),
                  0, 0, supply_v}),
      levels_(checks) {
  cds_.sampler.coupling_v = [this](double sensor_v) { return couple(sensor_v); };
  cds_.sampler.on_pixel = [this] { take_pixel(); };
  method(
      "follow_pins", {clpob, clpdm, clpadc, control_.changed()}, [this] { follow_pins(); },
      first_run::at_start);
}

double clamps::reference_v() const {
  if (vref_ == vref_source::capacitor) return vref_loop_.volts_at(cds_.sampler.time_s());
  return vref_ == vref_source::vrb ? vrb_v : dacout_v_;
}

void clamps::configure() {
  const settings& fields = control_.active();
  const std::tuple meaning{fields.tracks_high, fields.clamps_high, control_.samples_pixels(),
                           control_.knows_polarities()};
  if (std::exchange(pulse_meaning_, meaning) != meaning) levels_.restart(!clpob.rests());
  if (!std::exchange(knew_polarities_, control_.knows_polarities())) precharges_ = true;
  gain_ = agc_gain(fields.gain);
  dacout_v_ = dacout_v(fields.clamp);
}

void clamps::follow_pins() {
  cds_.catch_up();
  // An SHD that never ends hands over no pixel, so a pulse starts from what is being tracked.
  const bool pin_moved = clpob.event() || clpdm.event() || clpadc.event();
  if (pin_moved && cds_.sampler.tracks_data()) held_ = cds_.sampler.levels();
  configure();

  // An unbound clamp is inactive at either polarity.
  const auto is_closed = [this](const input<bool>& pin) {
    return control_.samples_pixels() && !pin.rests() && pin.read() == control_.active().clamps_high;
  };
  dummy_closed_ = is_closed(clpdm);
  if (is_closed(clpob) && !black_closed_ && on_line) on_line();
  black_closed_ = is_closed(clpob);
  adc_closed_ = is_closed(clpadc);
  steer_loops();
  levels_.set_optical_black(black_closed_);
  if (starts_settled_ && std::exchange(writes_seen_, control_.writes()) != control_.writes()) {
    for (clamp_loop* loop : {&input_loop_, &black_loop_, &vref_loop_}) loop->settle_in_next_pulse();
  }

  coupling_v.write(input_loop_.volts_at(cds_.sampler.time_s()));
  black_v.write(dark_offset_v());
  vref_v.write(reference_v());
}

double clamps::couple(double sensor_v) {
  if (std::exchange(precharges_, false)) {
    held_.floating_v = sensor_v;
    input_loop_.charge_to(cds_.sampler.time_s(), sensor_v - input_bias_v);
    steer_loops();
  }
  return input_loop_.volts_at(cds_.sampler.time_s());
}

void clamps::take_pixel() {
  held_ = cds_.sampler.levels();
  if (dummy_closed_ || black_closed_ || adc_closed_) steer_loops();
  if (control_.knows_polarities() && control_.samples_pixels()) levels_.judge(held_);
}

// Each loop compares a held level, which is steady for a pixel.
void clamps::steer_loops() {
  const double time_s = cds_.sampler.time_s();
  input_loop_.steer(time_s, dummy_closed_, held_.floating_v - input_bias_v);
  black_loop_.steer(time_s, black_closed_, held_.signal_v);
  vref_loop_.steer(time_s, adc_closed_,
                   dacout_v_ - agc_swing_v(gain_, held_.signal_v - dark_offset_v()));
}

}  // namespace afesim::tda8784
