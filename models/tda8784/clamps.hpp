#pragma once

#include <algorithm>
#include <optional>
#include <tuple>
#include <utility>

#include "afesim/tda8784.hpp"

#include "models/tda8784/cds.hpp"
#include "models/tda8784/clamp_loop.hpp"
#include "models/tda8784/corner.hpp"
#include "models/tda8784/level_check.hpp"

namespace afesim::tda8784 {

/// The three loops that set the DC levels: at the input, before the gain and at the ADC.
class clamps : public path_block {
 public:
  input<bool> clpob{"clpob"}, clpdm{"clpdm"}, clpadc{"clpadc"};
  probe<double> coupling_v{"coupling_v"}, black_v{"black_v"}, vref_v{"vref_v"};

  /// A pulse of CLPOB: the signal under it, and the level that the loop held as it began and ended.
  struct black_pulse {
    double time_s = 0;
    double least_v = unlimited, most_v = -unlimited, sum_v = 0;
    unsigned pixels = 0;
    double before_v = 0, after_v = 0;
  };

  clamps(const sc_core::sc_module_name& name, clock_engine& engine, const parameters& given,
         const register_file& registers, cds& source)
      : path_block(name, engine),
        registers_(registers),
        cds_(source),
        vref_(given.vref),
        settling_s_(clamp_settling_s(given)),
        starts_settled_(given.start == start_mode::settled),
        input_loop_(
            {cds_clamp_siemens, given.input_capacitor_f, leakage_a(given), -unlimited, unlimited}),
        black_loop_({cds_clamp_siemens, given.cpcds_capacitor_f, leakage_a(given),
                     -max_dark_offset_v, max_dark_offset_v}),
        vref_loop_({adc_clamp_siemens, given.vref_capacitor_f, 0, 0, supply_v}),
        levels_(checks_) {
    cds_.sampler.coupling_v = [this](double sensor_v) {
      return couple(cds_.sampler.time_s(), sensor_v);
    };
    cds_.sampler.on_pixel = [this] { take_pixel(cds_.sampler.time_s(), cds_.sampler.levels()); };
    method(
        "follow_pins", {clpob, clpdm, clpadc, registers_.changed()}, [this] { follow_pins(); },
        first_run::at_start);
  }

  double dark_offset_v(double time_s) const { return black_loop_.volts_at(time_s); }

  double reference_v(double time_s) const {
    if (vref_ == vref_source::capacitor) return vref_loop_.volts_at(time_s);
    return vref_ == vref_source::vrb ? vrb_v : dacout_v_;
  }

  // Both at the time that the CDS has reached.
  double dark_offset_v() const { return dark_offset_v(cds_.sampler.time_s()); }
  double reference_v() const { return reference_v(cds_.sampler.time_s()); }

  /// What the AGC needs for the samples of some pixels.
  struct sampled_levels {
    alignas(64) steady_pixels::column signal_v{}, dark_offset_v{}, reference_v{};
  };

  /// False until the coupling capacitor has its first charge.
  bool can_take_pixels() const { return !precharges_; }

  /// Runs the CDS and the loops through the pixels, whose samples are `delay_s` after CLK.
  [[gnu::noinline]] void take_pixels(const steady_pixels& pixels, double delay_s,
                                     sampled_levels& sampled) {
    cds_.sampler.take_pixels(pixels, delay_s, pixel_hooks{*this, pixels, sampled, harmless()});
  }

  const history<black_pulse, 1024>& black_pulses() const { return black_pulses_; }

  bool are_settled() const {
    return clpob.rests() ||
           (writes_seen_ == registers_.writes() && pulses_ >= 2 && closed_s_ >= settling_s_);
  }

 private:
  static constexpr double input_bias_v = supply_v / 2;  // assumed

  struct pixel_hooks {
    clamps& block;
    const steady_pixels& pixels;
    sampled_levels& sampled;
    level_check::range harmless;

    double coupling_v(double time_s) const { return block.input_loop_.volts_at(time_s); }

    void on_pixel(std::size_t i, double time_s, const double_sampler::pixel& held) {
      // The loops must know the last one.
      if (held.signal_v >= harmless.least_v && held.signal_v <= harmless.most_v && !held.clipped &&
          i + 1 != pixels.count)
        return;
      block.take_dated_pixel(pixels.clk_times[i], time_s, held.floating_v, held.signal_v,
                             held.clipped);
      harmless = block.harmless();
    }

    void on_alarm(std::size_t i, double time_s, double signal_v) const {
      sampled.signal_v[i] = signal_v;
      sampled.dark_offset_v[i] = block.dark_offset_v(time_s);
      sampled.reference_v[i] = block.reference_v(time_s);
    }
  };

  static double leakage_a(const parameters& given) {
    return figure::leakage.in(given.corner, given.errors.leakage_a);
  }

  void configure() {
    const settings& fields = registers_.active();
    const std::tuple meaning{fields.tracks_high, fields.clamps_high, registers_.samples_pixels(),
                             registers_.knows_polarities()};
    if (std::exchange(pulse_meaning_, meaning) != meaning) levels_.restart(!clpob.rests());
    if (!std::exchange(was_sampling_, registers_.knows_polarities() && registers_.samples_pixels()))
      precharges_ = true;
    gain_ = agc_gain(fields.gain);
    dacout_v_ = dacout_v(fields.clamp);
  }

  void follow_pins() {
    cds_.advance_to_present();
    // An SHD that never ends hands over no pixel, so a pulse starts from what is being tracked.
    const bool pin_moved = clpob.event() || clpdm.event() || clpadc.event();
    if (pin_moved && cds_.sampler.tracks_data()) held_ = cds_.sampler.levels();
    configure();

    // An unbound clamp is inactive at either polarity.
    const auto is_closed = [this](const input<bool>& pin) {
      return registers_.samples_pixels() && pin.read() == registers_.active().clamps_high &&
             !pin.rests();
    };
    dummy_closed_ = is_closed(clpdm);
    const bool closes_black = is_closed(clpob);
    if (closes_black && !black_closed_) {
      engine_.start_line();
      closed_at_s_ = time_.now_s();
      pulse_ = {closed_at_s_};
      pulse_.before_v = dark_offset_v();
    } else if (!closes_black && black_closed_) {
      closed_s_ += time_.now_s() - closed_at_s_;
      ++pulses_;
      pulse_.after_v = dark_offset_v();
      if (pulse_.pixels != 0) black_pulses_.add(pulse_);
    }
    black_closed_ = closes_black;
    adc_closed_ = is_closed(clpadc);
    update_loops(cds_.sampler.time_s());
    levels_.set_optical_black(black_closed_);
    if (std::exchange(writes_seen_, registers_.writes()) != registers_.writes()) start_settling();

    coupling_v.write(input_loop_.volts_at(cds_.sampler.time_s()));
    black_v.write(dark_offset_v());
    vref_v.write(reference_v());
  }

  void start_settling() {
    pulses_ = 0;
    closed_s_ = 0;
    closed_at_s_ = time_.now_s();
    if (!starts_settled_) return;
    for (clamp_loop* loop : {&input_loop_, &black_loop_, &vref_loop_}) loop->settle_in_next_pulse();
  }

  double couple(double time_s, double sensor_v) {
    if (std::exchange(precharges_, false)) {
      held_.floating_v = sensor_v;
      input_loop_.charge_to(time_s, sensor_v - input_bias_v);
      update_loops(time_s);
    }
    return input_loop_.volts_at(time_s);
  }

  bool is_any_closed() const { return dummy_closed_ || black_closed_ || adc_closed_; }

  /// The signals with which take_pixel() would do nothing but keep them.
  level_check::range harmless() const {
    return is_any_closed() ? level_check::range{} : levels_.harmless();
  }

  void take_pixel(double time_s, const double_sampler::pixel& held) {
    held_ = held;
    if (is_any_closed()) update_loops(time_s);
    if (black_closed_) {
      pulse_.least_v = std::min(pulse_.least_v, held_.signal_v);
      pulse_.most_v = std::max(pulse_.most_v, held_.signal_v);
      pulse_.sum_v += held_.signal_v;
      ++pulse_.pixels;
    }
    if (registers_.knows_polarities() && registers_.samples_pixels()) levels_.judge(held_);
  }

  /// Its reports carry the time of CLK's edge.
  [[gnu::noinline, gnu::cold]] void take_dated_pixel(ticks clk_time, double time_s,
                                                     double floating_v, double signal_v,
                                                     bool clipped) {
    checks_.at(clk_time, [&] { take_pixel(time_s, {floating_v, signal_v, clipped}); });
  }

  // Each loop compares a held level, which is steady for a pixel.
  void update_loops(double time_s) {
    input_loop_.set_target(time_s, dummy_closed_, held_.floating_v - input_bias_v);
    black_loop_.set_target(time_s, black_closed_, held_.signal_v);
    vref_loop_.set_target(time_s, adc_closed_,
                          dacout_v_ - agc_swing_v(gain_, held_.signal_v - dark_offset_v(time_s)));
  }

  const register_file& registers_;
  cds& cds_;
  vref_source vref_;
  double settling_s_;
  bool starts_settled_;
  clamp_loop input_loop_, black_loop_, vref_loop_;
  level_check levels_;
  double_sampler::pixel held_;
  black_pulse pulse_;
  history<black_pulse, 1024> black_pulses_;
  double gain_ = 1;
  double dacout_v_ = 0;
  bool dummy_closed_ = false, black_closed_ = false, adc_closed_ = false;
  std::uint64_t pulses_ = 0;  // of CLPOB since the last write, and their time
  double closed_s_ = 0, closed_at_s_ = 0;
  bool precharges_ = true;
  bool was_sampling_ = false;
  std::optional<std::uint64_t> writes_seen_;
  std::optional<std::tuple<bool, bool, bool, bool>> pulse_meaning_;
};

}  // namespace afesim::tda8784
