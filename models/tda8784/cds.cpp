#include "models/tda8784/cds.hpp"

#include "models/blocks/pole.hpp"
#include "models/core/process.hpp"

namespace afesim::tda8784 {

namespace {

limit range_of(std::string_view pin) {
  return {"input_range", pin, "V", -double_sampler::wildest_input_v,
          double_sampler::wildest_input_v};
}

}  // namespace

cds::cds(const sc_core::sc_module_name& name, const control& steering, checker& checks)
    : component(name),
      inp("inp", checks, range_of("INP"), double_sampler::memory_s / pole_memory),
      ind("ind", checks, range_of("IND"), double_sampler::memory_s / pole_memory),
      control_(steering),
      idle_time_(double_sampler::memory_s / 2, sc_core::SC_SEC) {
  inp.before_step = ind.before_step = [&steering] { steering.before_change(); };
  sampler.on_wild_inp = [this](double volts) { inp.check_reading(volts); };
  sampler.on_wild_ind = [this](double volts) { ind.check_reading(volts); };
  const auto configure = [this] {
    catch_up();
    sampler.set_cutoff(control_.active().cds_cutoff);
    take_pulses(time_.now_s(), shp_, shd_);
    reconfigured_.notify();
  };
  method("configure", {control_.changed()}, configure);
}

void cds::take_pulses(double time_s, bool shp, bool shd) {
  shp_ = shp;
  shd_ = shd;
  const bool level = control_.active().tracks_high;
  sampler.track(time_s, shp == level, shd == level);
}

void cds::catch_up() {
  control_.before_change();
  advance(time_.now_s());
  if (on_disturbed) on_disturbed();
}

void cds::stir() {
  if (on_disturbed) on_disturbed();
  if (sampler.has_work_pending()) idle_.notify(idle_time_);
}

void cds::show() {
  advance(time_.now_s());
  stir();
  const double_sampler::pixel held = sampler.levels();
  floating_v.write(held.floating_v);
  signal_v.write(held.signal_v);
}

}  // namespace afesim::tda8784
