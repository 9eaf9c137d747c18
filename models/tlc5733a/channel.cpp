#include "models/tlc5733a/channel.hpp"

#include <algorithm>
#include <array>
#include <string>

#include "models/blocks/pole.hpp"
#include "models/blocks/quantiser.hpp"
#include "models/tlc5733a/datasheet.hpp"

namespace afesim::tlc5733a {

namespace {

struct pin_names {
  std::string_view in, top, bottom, span;
};
constexpr std::array<pin_names, 3> pins{{{"AIN", "RT_A", "RB_A", "RT_A - RB_A"},
                                         {"BIN", "RT_B", "RB_B", "RT_B - RB_B"},
                                         {"CIN", "RT_C", "RB_C", "RT_C - RB_C"}}};

constexpr double steps = 256;
/// A voltage on its limit must not cross it through rounding.
constexpr double rounding_v = 1e-9;

}  // namespace

// The input's range holds behind the clamp, so the pin alone is only checked for being a number.
channel::channel(const sc_core::sc_module_name& name, const parameters& given, checker& checks,
                 std::size_t index)
    : component(name),
      source("input", checks, {"input_range", pins.at(index).in, "V"},
             longest_wait_s / pole_memory),
      feedback("clamp", given, clamp_codes.at(index)),
      checks_(checks),
      index_(index),
      supply_v_(given.supply_v) {}

unsigned channel::clock(double now_s) {
  take_sample(now_s);
  const auto code = static_cast<unsigned>(pipeline_ >> 8 * (pipeline_clocks - 1) & 0xff);
  const double clamp_level_v = bottom_v_ + clamp_codes[index_] / steps * (top_v_ - bottom_v_);
  feedback.clock(code, clamp_level_v - input_v_);

  follow_references();
  booked_ = true;
  sample_s_ = now_s + sampling_delay_s;
  offset_v_ = feedback.offset_v(now_s);
  return code;
}

void channel::take_sample(double now_s) {
  if (!booked_) return;
  booked_ = false;
  input_v_ = source.sample(std::min(sample_s_, now_s), input_tau_s);
  const double clamped_v = input_v_ + offset_v_;
  if (clamped_v < -rounding_v || clamped_v > top_v_ + rounding_v) {
    const std::string what =
        std::string(pins[index_].in) + (offset_v_ == 0 ? "" : " with the clamp's offset");
    checks_.check({"input_range", what, "V", 0, top_v_}, clamped_v);
  }
  const double level_lsb = steps * (clamped_v - bottom_v_) / (top_v_ - bottom_v_);
  pipeline_ = pipeline_ << 8 | quantise(level_lsb, 255).code;
}

// Judged at the clock, so that RT and RB need not move in the same delta cycle.
void channel::follow_references() {
  const double top_v = rt.read();
  const double bottom_v = rb.read();
  if (top_v == top_v_ && bottom_v == bottom_v_) return;
  top_v_ = top_v;
  bottom_v_ = bottom_v;
  const pin_names& names = pins[index_];
  checks_.check({"reference_range", names.top, "V", 0, supply_v_}, top_v);
  checks_.check({"reference_range", names.bottom, "V", 0, supply_v_}, bottom_v);
  if (top_v - bottom_v < min_reference_span_v - rounding_v) {
    checks_.check({"reference_span", names.span, "V", min_reference_span_v}, top_v - bottom_v);
  }
}

}  // namespace afesim::tlc5733a
