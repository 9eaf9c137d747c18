#pragma once

#include <functional>

#include "models/blocks/analog_input.hpp"
#include "models/blocks/pole.hpp"
#include "models/tda8784/double_sampler.hpp"
#include "models/tda8784/pixel_probe.hpp"
#include "models/tda8784/register_file.hpp"

namespace afesim::tda8784 {

/// Correlated double sampling. It keeps the analog chain's time: the clamps and the AGC hang on its
/// sampler's hooks, and call advance_to_present() before they change or read anything.
class cds : public path_block {
 public:
  analog_input inp, ind;
  pixel_probe floating_v{"floating_v"}, signal_v{"signal_v"};
  double_sampler sampler;
  /// Called when something happens that may set the chain moving.
  std::function<void()> on_disturbed;

  cds(const sc_core::sc_module_name& name, clock_engine& engine, const register_file& registers)
      : path_block(name, engine),
        inp("inp", engine, range_of("INP"), double_sampler::memory_s / pole_memory),
        ind("ind", engine, range_of("IND"), double_sampler::memory_s / pole_memory),
        registers_(registers),
        idle_time_(double_sampler::memory_s / 2, sc_core::SC_SEC) {
    sampler.on_inp_out_of_range = [this](double volts) { inp.check_reading(volts); };
    sampler.on_ind_out_of_range = [this](double volts) { ind.check_reading(volts); };
    const auto configure = [this] {
      advance_to_present();
      sampler.set_cds_cutoff(registers_.active().cds_cutoff);
      take_pulses(time_.now_s(), pulses_);
      reconfigured_.notify();
    };
    method("configure", {registers_.changed()}, configure);
  }

  /// The levels of SHP and SHD from this time on, as pixel_pin's bits.
  void take_pulses(double time_s, unsigned levels) {
    pulses_ = levels;
    sampler.track(time_s, (registers_.active().tracks_high ? levels : ~levels) & pixel_pin::pulses);
  }

  /// Brings the chain up to a time, only to look at it.
  void advance(double time_s) { sampler.advance(inp.wave(), ind.wave(), time_s); }

  void advance_to_present() {
    advance(time_.now_s());
    if (on_disturbed) on_disturbed();
  }

  /// After an edge: sees to it that pending work is done while the inputs still remember.
  void schedule_refresh() {
    if (on_disturbed) on_disturbed();
    if (timebase::now() < idle_at_ || !sampler.has_work_pending()) return;
    idle_at_ = later(timebase::now(), idle_time_.value());
    idle_.notify(idle_time_);
  }

  /// The same, and updates the probes. Call it from one process, after an edge of a pulse.
  void show() {
    advance(time_.now_s());
    schedule_refresh();
    const double_sampler::pixel held = sampler.levels();
    floating_v.show(held.floating_v);
    signal_v.show(held.signal_v);
  }

  /// That process should call show() for these too.
  const sc_core::sc_event& idle() const { return idle_; }
  const sc_core::sc_event& reconfigured() const { return reconfigured_; }

 private:
  static limit range_of(std::string_view pin) {
    return {"input_range", pin, "V", -double_sampler::max_input_v, double_sampler::max_input_v};
  }

  const register_file& registers_;
  unsigned pulses_ = 0;
  sc_core::sc_time idle_time_;
  ticks idle_at_ = 0;
  sc_core::sc_event idle_, reconfigured_;
};

}  // namespace afesim::tda8784
