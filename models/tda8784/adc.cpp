#include "models/tda8784/adc.hpp"

#include <algorithm>
#include <stdexcept>
#include <string>
#include <utility>

#include "models/core/process.hpp"
#include "models/core/quantity_text.hpp"
#include "models/tda8784/datasheet.hpp"

namespace afesim::tda8784 {

namespace {

void require_within(const char* parameter, double value, double min, double max, const char* unit) {
  if (value >= min && value <= max) return;
  throw std::invalid_argument(std::string(parameter) + " must be " + quantity_text(min, unit) +
                              " to " + quantity_text(max, unit) + ", not " +
                              quantity_text(value, unit));
}

output_delays delays_of(const parameters& given) {
  require_within("vcco_v", given.vcco_v, min_vcco_v, max_vcco_v, "V");
  require_within("load_f", given.load_f, 0, max_load_f, "F");
  // Assumed: the same buffers take as long to follow OE.
  const double delay_s = figure::output_delay(given).in(given.corner, given.errors.output_delay_s);
  return {output_hold_s, delay_s, delay_s, delay_s, delay_s, delay_s};
}

}  // namespace

adc::adc(const sc_core::sc_module_name& name, const parameters& given, const control& steering,
         agc& source)
    : component(name),
      buffers("buffers", given.timing, delays_of(given)),
      control_(steering),
      source_(source),
      sampling_delay_s_(figure::sampling_delay.in(given.corner, given.errors.sampling_delay_s)),
      thresholds_(top_code,
                  {figure::inl.in(given.corner, given.errors.inl_lsb),
                   figure::dnl.in(given.corner, given.errors.dnl_lsb)},
                  noise(given.seed, stream::thresholds)),
      offset_lsb_(figure::offset(given.seed).in(given.corner, given.errors.offset_lsb)),
      noise_(given.corner, given.errors),
      noise_lsb_(noise_.rms_lsb(agc_gain(steering.active().gain))) {
  if (noise_lsb_ != 0) random_.emplace(given.seed, stream::samples);
  require_within("pipeline_clocks", given.pipeline_clocks, 0, max_pipeline_clocks, "");
  pipeline_.resize(given.pipeline_clocks + 1);
  buffers.add_bus(0, d, two_state_d);

  method("follow_control", {control_.changed()}, [this] { follow_control(); });
}

std::uint32_t adc::convert(double time_s) {
  // A sample is taken after its edge, so it is collected at the next one, unless this one needs it.
  finish_sample(time_s);
  source_.start_sample(time_s + sampling_delay_s_);
  sampling_ = true;
  ++conversions_;
  newest_ = newest_ + 1 == pipeline_.size() ? 0 : newest_ + 1;
  if (pipeline_.size() == 1) finish_sample(time_s);
  return pipeline_[newest_ + 1 == pipeline_.size() ? 0 : newest_ + 1];
}

void adc::finish_sample(double time_s) {
  if (!std::exchange(sampling_, false)) return;
  double level_lsb = (source_.finish_sample_v(time_s) - vrb_v) * lsb_per_v + offset_lsb_;
  if (random_) level_lsb += noise_lsb_ * random_->at(conversions_ - 1).level;
  pipeline_[newest_] = thresholds_.convert(level_lsb).code;
}

void adc::follow_control() {
  control_.before_change();
  if (random_) noise_lsb_ = noise_.rms_lsb(agc_gain(control_.active().gain));
  if (!control_.in_standby()) return;
  sampling_ = false;
  std::fill(pipeline_.begin(), pipeline_.end(), 0);
  buffers.launch({});
}

}  // namespace afesim::tda8784
