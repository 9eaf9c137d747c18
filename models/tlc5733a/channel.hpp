#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <string_view>
#include <utility>

#include "models/blocks/analog_input.hpp"
#include "models/blocks/pole.hpp"
#include "models/blocks/sample_noise.hpp"
#include "models/blocks/threshold_table.hpp"
#include "models/tlc5733a/clamp.hpp"
#include "models/tlc5733a/corner.hpp"
#include "models/tlc5733a/datasheet.hpp"
#include "models/tlc5733a/range_check.hpp"

namespace afesim::tlc5733a {

/// One ADC, from its input and reference pins to the end of its pipeline.
///
/// A sample is taken after its clock edge. To save an event a clock, `clock` leaves it pending, and
/// it is read from the input's past at the next edge.
class channel : public path_block {
 public:
  /// The input's past goes back this far. If the clock is slower, call take_sample() in between.
  static constexpr double longest_wait_s = 1e-6;

  input<double> rt{"rt", 2.5}, rb{"rb", 0.5};
  analog_input source;
  clamp feedback;

  // The input's range holds behind the clamp, so the pin alone is only checked for being a number.
  channel(const sc_core::sc_module_name& name, clock_engine& engine, const parameters& given,
          const pulse_generator& sync, std::size_t index)
      : path_block(name, engine),
        source("input", engine, {"input_range", pins.at(index).in, "V"},
               longest_wait_s / pole_memory),
        feedback("clamp", given, index),
        range_(checks_, pins.at(index).in, sync, feedback),
        index_(index),
        supply_v_(given.supply_v),
        thresholds_(255,
                    {figure::inl.in(given.corner, given.errors.inl_lsb),
                     figure::dnl.in(given.corner, given.errors.dnl_lsb)},
                    noise(given.seed, stream::thresholds + index)),
        zero_scale_v_(figure::zero_scale.in(given.corner, given.errors.zero_scale_v)),
        full_scale_v_(given.errors.full_scale_v.value_or(channel_sign(given.seed, 0, index) *
                                                         figure::full_scale.in(given.corner))),
        noise_lsb_(figure::noise.in(given.corner, given.errors.noise_lsb)),
        jitter_s_(figure::aperture_jitter.in(given.corner, given.errors.aperture_jitter_s)),
        level_delay_s_(figure::level_delay.in(given.corner, given.errors.level_delay_s)) {
    if (noise_lsb_ != 0 || jitter_s_ != 0) random_.emplace(given.seed, stream::samples + index);
  }

  /// Takes `count` rising edges of CLK, and gives the codes that leave the pipeline. It may sample
  /// ahead for all the `known` times.
  void clock(const double* times_s, std::size_t count, std::size_t known, std::uint32_t* codes) {
    const bool is_ready = count <= ready_ - next_ && !lacks_codes_ && !has_faults_;
    if (count != 1 || !is_ready || references_moved())
      return take_edges(times_s, count, known, codes);
    // The pin level's usual case.
    pass_samples(1);
    end_edge(times_s[0], offsets_v_[next_]);
    codes[0] = codes_[next_];
  }

  /// Call it when the edges that clock() was told of may not come, or the clamp has switched.
  void drop_coming_samples() {
    ready_ = next_;
    may_be_steady_ = true;
  }

  /// Converts the pending sample, if there is one.
  void take_sample(double now_s) {
    if (!std::exchange(is_pending_, false)) return;
    sample(&now_s, 1);
    take(&now_s, 1);
  }

 private:
  struct pin_names {
    std::string_view in, top, bottom, span;
  };
  static constexpr std::array<pin_names, 3> pins{{{"AIN", "RT_A", "RB_A", "RT_A - RB_A"},
                                                  {"BIN", "RT_B", "RB_B", "RT_B - RB_B"},
                                                  {"CIN", "RT_C", "RB_C", "RT_C - RB_C"}}};

  static constexpr double steps = 256;
  /// A voltage on its limit must not cross it through rounding.
  static constexpr double rounding_v = 1e-9;
  static constexpr double sample_rounding_v = 5e-7;  // a sample is a float

  [[gnu::noinline]] void take_edges(const double* times_s, std::size_t count, std::size_t known,
                                    std::uint32_t* codes) {
    for (std::size_t done = 0, taken = 0; done < count; done += taken) {
      const bool has_moved = references_moved();
      taken = has_moved ? 1 : count - done;
      if (!std::exchange(is_pending_, true)) {
        taken = 1;
        end_edge(times_s[done], feedback.loop().offset_v(times_s[done]));
      } else {
        if (next_ == ready_) sample(times_s + done, has_moved ? 1 : known - done);
        taken = std::min(taken, ready_ - next_);
        if (lacks_codes_) {
          for (std::size_t i = 0; i < taken; ++i) convert_in_clamp(times_s[done + i]);
        } else {
          take(times_s + done, taken);
          end_edge(times_s[done + taken - 1], offsets_v_[next_]);
        }
      }
      for_each_sample(taken, [into = codes + done, from = &codes_[next_ + 1 - taken]](
                                 std::size_t i) { into[i] = from[i]; });
      if (has_moved) checks_.at(time_.nearest(times_s[done]), [this] { follow_references(); });
    }
  }

  /// Works out the samples that these edges would take. Each takes that of the edge before.
  void sample(const double* edges_s, std::size_t count) {
    std::copy_n(&codes_[next_], pipeline_clocks, codes_.begin());
    next_ = 0;
    batch<double> aperture_store;  // NOLINT(*-member-init)
    double* const apertures_s = aperture_store.data();
    apertures_s[0] = std::min(pending_s_ + sampling_delay_s, edges_s[0]);
    for_each_sample(count - 1, [=](std::size_t i) {
      apertures_s[i + 1] = std::min(edges_s[i] + sampling_delay_s, edges_s[i + 1]);
    });
    waveform::sampling request{count, apertures_s, nullptr, input_tau_s, foot_v()};

    // A closed clamp answers each code, and so moves the next sample, unless the video is steady.
    lacks_codes_ = feedback.is_closed() && count > 1 && may_be_steady_ &&
                   (may_be_steady_ = sample_steady_video(request, edges_s));
    if (feedback.is_closed() && !lacks_codes_) request.count = 1;
    ready_ = request.count;

    batch<float> shifts_s;  // NOLINT(*-member-init)
    if (random_) {
      const sample_noise::draws drawn(*random_, samples_, ready_, static_cast<float>(noise_lsb_),
                                      static_cast<float>(jitter_s_));
      for_each_sample(ready_, [noise = noise_.data(), shifts = shifts_s.data(),
                               levels = drawn.levels(), times = drawn.times()](std::size_t i) {
        noise[i] = levels[i];
        shifts[i] = times[i];
      });
    } else if (is_shifted()) {
      std::fill_n(shifts_s.begin(), ready_, 0);
    }
    if (!lacks_codes_) convert(request, edges_s, shifts_s.data());
  }

  /// Returns false if a sample would depend on how far it is shifted, or is out of range.
  bool sample_steady_video(waveform::sampling request, const double* edges_s) {
    source.sample(request, inputs_v_.data());
    if (source.has_faults()) return false;
    if (!is_shifted()) return true;
    batch<float> shifts_s, shifted_v;  // NOLINT(*-member-init)
    request.shifts_s = shifts_s.data();
    const double reach_s = sample_noise::largest * jitter_s_ + level_delay_s_ / 2;
    for (const double shift_s : {-reach_s, reach_s}) {
      for_each_sample(request.count, [=, shifts = shifts_s.data()](std::size_t i) {
        shifts[i] = static_cast<float>(std::min(shift_s, edges_s[i] - request.times_s[i]));
      });
      source.sample(request, shifted_v.data());
      if (!std::equal(&shifted_v[0], &shifted_v[0] + request.count, inputs_v_.begin()))
        return false;
    }
    return true;
  }

  /// For samples that the clamp does not answer.
  void convert(waveform::sampling request, const double* edges_s, float* shifts_s) {
    const std::size_t count = request.count;
    offsets_v_[0] = offset_v_;
    feedback.loop().offsets_v(edges_s, count, &offsets_v_[1]);
    const auto level_lsb = [inputs_v = inputs_v_.data(), offsets_v = offsets_v_.data(),
                            scale = lsb_per_v()](std::size_t i) {
      return (inputs_v[i] + static_cast<float>(offsets_v[i])) * scale;
    };
    if (level_delay_s_ != 0) {
      // The input's capacitance grows with its voltage, which makes the differential phase.
      source.sample(request, inputs_v_.data());
      for_each_sample(count, [=, delay_s = static_cast<float>(level_delay_s_)](std::size_t i) {
        const float height =
            std::min(level_lsb(i) > 0 ? level_lsb(i) / static_cast<float>(steps) : 0, 1.0F);
        shifts_s[i] -= delay_s * (height - 0.5F);
      });
    }
    if (is_shifted()) {
      for_each_sample(count, [=, apertures_s = request.times_s](std::size_t i) {
        shifts_s[i] = std::min(shifts_s[i], static_cast<float>(edges_s[i] - apertures_s[i]));
      });
      request.shifts_s = shifts_s;
    }
    source.sample(request, inputs_v_.data());

    batch<float> level_store;  // NOLINT(*-member-init)
    float* const levels_lsb = level_store.data();
    has_faults_ = source.has_faults() |
                  any_sample(count, [=, noise = noise_.data(), inputs_v = inputs_v_.data(),
                                     offsets_v = offsets_v_.data(), foot = foot_v(),
                                     top_v = top_v_](std::size_t i) {
                    levels_lsb[i] = noise[i] + level_lsb(i);
                    return is_outside(foot + inputs_v[i] + offsets_v[i], top_v);
                  });
    thresholds_.convert(levels_lsb, count,
                        [codes = &codes_[pipeline_clocks]](std::size_t i, conversion result) {
                          codes[i] = result.code;
                        });
  }

  /// These edges have come, and their samples are converted.
  void take(const double* edges_s, std::size_t count) {
    for (std::size_t i = 0; has_faults_ && i < count; ++i) {
      checks_.at(time_.nearest(edges_s[i]), [&] { source.check_sample(next_ + i); });
      check_range(edges_s[i], inputs_v_[next_ + i], offsets_v_[next_ + i]);
    }
    pass_samples(count);
  }

  void convert_in_clamp(double edge_s) {
    const float input_v = inputs_v_[next_];
    const float level_lsb = noise_[next_] + (input_v + static_cast<float>(offset_v_)) * lsb_per_v();
    codes_[pipeline_clocks + next_] = thresholds_.convert(level_lsb).code;
    check_range(edge_s, input_v, offset_v_);
    pass_samples(1);
    end_edge(edge_s, feedback.loop().offset_v(edge_s));
  }

  void pass_samples(std::size_t count) {
    next_ += count;
    samples_ += count;
    input_v_ = foot_v() + inputs_v_[next_ - 1];
  }

  /// The edge's own sample is now pending, and the clamp sees the code that leaves the pipeline.
  void end_edge(double edge_s, double offset_v) {
    pending_s_ = edge_s;
    offset_v_ = offset_v;
    feedback.clock(edge_s, codes_[next_], input_v_,
                   foot_v() + clamp_codes[index_] / steps * span_v());
  }

  static std::uint32_t is_outside(double clamped_v, double top_v) {
    return (clamped_v < -sample_rounding_v ? 1U : 0U) |
           (clamped_v > top_v + sample_rounding_v ? 1U : 0U);
  }
  void check_range(double edge_s, float input_v, double offset_v) {
    const double clamped_v = foot_v() + input_v + offset_v;
    if (is_outside(clamped_v, top_v_) != 0) range_.outside(edge_s, clamped_v, top_v_);
  }

  bool references_moved() const { return !(rt_.level == top_v_ && rb_.level == bottom_v_); }

  // Judged at the clock, so that RT and RB need not move in the same delta cycle.
  void follow_references() {
    drop_coming_samples();
    const double top_v = top_v_ = rt_.level;
    const double bottom_v = bottom_v_ = rb_.level;
    const pin_names& names = pins[index_];
    checks_.check({"reference_range", names.top, "V", least_reference_v, supply_v_}, top_v);
    checks_.check({"reference_range", names.bottom, "V", least_reference_v, supply_v_}, bottom_v);
    if (top_v - bottom_v < min_reference_span_v - rounding_v) {
      checks_.check({"reference_span", names.span, "V", min_reference_span_v}, top_v - bottom_v);
    }
  }

  double foot_v() const { return bottom_v_ + zero_scale_v_; }
  double span_v() const { return top_v_ + full_scale_v_ - foot_v(); }
  float lsb_per_v() const { return static_cast<float>(steps / span_v()); }
  bool is_shifted() const { return jitter_s_ != 0 || level_delay_s_ != 0; }

  range_check range_;
  std::size_t index_;
  double supply_v_;
  const latched<double>& rt_ = engine_.latch(rt);
  const latched<double>& rb_ = engine_.latch(rb);
  double top_v_ = rt.rest_level();
  double bottom_v_ = rb.rest_level();

  threshold_table thresholds_;
  double zero_scale_v_, full_scale_v_;
  double noise_lsb_, jitter_s_, level_delay_s_;
  std::optional<sample_noise> random_;

  bool is_pending_ = false;
  std::uint64_t samples_ = 0;
  double pending_s_ = 0;
  double offset_v_ = 0;
  double input_v_ = 0;

  // The samples from `next_` to `ready_` are worked out, but their edges have not come.
  std::size_t next_ = 0, ready_ = 0;
  batch<float> inputs_v_{};  // above the ladder's foot
  batch<float> noise_{};     // in LSB
  std::array<double, batch_size + 1> offsets_v_{};
  std::array<std::uint32_t, pipeline_clocks + batch_size> codes_{};  // the pipeline's come first
  bool lacks_codes_ = false;  // the clamp is closed, so each is converted as it comes
  bool may_be_steady_ = true;
  bool has_faults_ = false;
};

}  // namespace afesim::tlc5733a
