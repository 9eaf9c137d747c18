#include "stimuli/sources/raster_sampler.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "models/blocks/pole.hpp"

namespace afesim {

namespace {

// In pixels.
constexpr std::size_t max_history = 32;
constexpr std::int32_t max_jitter = 32;
constexpr std::int32_t max_span = 2 * static_cast<std::int32_t>(batch_size) + 4 * max_jitter;

struct pixel_range {
  std::int32_t lowest = max_span, highest = 0, has_gaps = 0;

  /// `offset` is 0 for every sample if they fall in consecutive pixels.
  void add(std::int32_t pixel, std::int32_t offset) {
    *this = {std::min(lowest, pixel), std::max(highest, pixel), has_gaps | offset};
  }
};

float to_float(double value) {
  return static_cast<float>(value);
}

}  // namespace

bool raster_sampler::can_follow(const raster& source, double tau_s) {
  return pole_memory * tau_s * source.timing().pixel_hz + 2 <= max_history;
}

void raster_sampler::sample(std::size_t plane, const waveform::sampling& request, float* volts) {
  if (request.tau_s != tau_s_) set_pole(request.tau_s);
  for (std::size_t done = 0; done < request.count; done += batch_size) {
    sample_batch(plane, request.part(done, std::min(batch_size, request.count - done)),
                 volts + done);
  }
}

void raster_sampler::set_pole(double tau_s) {
  const double edge = raster_.scale().edge_s * raster_.timing().pixel_hz;
  const double tau = tau_s * raster_.timing().pixel_hz;
  const double residue = edge > 0 ? -tau / edge * std::expm1(-edge / tau) : 1;
  tau_s_ = tau_s;
  pole_ = {to_float(edge),    to_float(edge > 0 ? 1 / edge : 0), to_float(tau), to_float(1 / tau),
           to_float(residue), decay(to_float(edge / tau))};
  step_residues_.clear();
  for (int age = 1; age == 1 || age <= edge + pole_memory * tau; ++age) {
    step_residues_.push_back(
        to_float(residue * std::exp(std::max((edge - age) / tau, -2 * pole_memory))));
  }
  count_ = 0;
}

void raster_sampler::sample_batch(std::size_t plane, const waveform::sampling& request,
                                  float* volts) {
  const std::size_t count = request.count;
  if (count != count_ || std::memcmp(request.times_s, times_s_.data(), count * sizeof(double)) != 0)
    locate(request);
  if (nominal_.highest >= max_span - max_jitter) {
    sample_batch(plane, request.part(0, count / 2), volts);
    return sample_batch(plane, request.part(count / 2, count - count / 2), volts + count / 2);
  }
  if (request.shifts_s != nullptr) add_jitter(request);
  positions& at = request.shifts_s != nullptr ? jittered_ : nominal_;

  alignas(64) std::array<float, max_history + max_span + raster::overrun> buffer;
  float* const codes = buffer.data() + max_history;
  const std::size_t history = step_residues_.size() + 1;
  if (raster_.copy_codes(plane, origin_ + at.lowest - static_cast<std::int64_t>(history),
                         history + at.span(), codes - history)) {
    if (!at.has_weights) compute_weights(at, count);
    return convolve(plane, at, request, codes, volts);
  }
  const raster::levels& scale = raster_.scale();
  const float blank_v =
      static_cast<float>(scale.blanking_codes[plane]) * to_float(scale.volts_per_code) +
      to_float(scale.zero_v[plane] - request.zero_v);
  for_each_sample(count, [=](std::size_t i) { volts[i] = blank_v; });
}

void raster_sampler::locate(const waveform::sampling& request) {
  const auto position = [times_s = request.times_s, start_s = raster_.start_s(),
                         hz = raster_.timing().pixel_hz](std::size_t i) {
    return (times_s[i] - start_s) * hz;
  };
  count_ = request.count;
  std::copy_n(request.times_s, count_, times_s_.begin());
  // Relative to this origin, pixel numbers fit 32-bit SIMD lanes.
  origin_ = static_cast<std::int64_t>(std::floor(position(0))) - max_jitter;
  const auto origin = static_cast<double>(origin_);
  nominal_.lowest = max_jitter;
  nominal_.highest =
      static_cast<std::int32_t>(std::min<double>(position(count_ - 1) - origin, max_span));
  nominal_.has_weights = false;
  if (nominal_.highest == max_span) return;
  nominal_.has_gaps = any_sample(
      count_, [=, pixels = nominal_.pixels.data(), phases = nominal_.phases.data()](std::size_t i) {
        const double in_pixels = position(i) - origin;
        const auto pixel = static_cast<std::int32_t>(in_pixels);
        pixels[i] = pixel;
        phases[i] = to_float(in_pixels - pixel);
        return static_cast<std::uint32_t>(pixel - max_jitter) - static_cast<std::uint32_t>(i);
      });
}

void raster_sampler::add_jitter(const waveform::sampling& request) {
  const auto loop = [count = static_cast<std::int32_t>(request.count), shifts_s = request.shifts_s,
                     hz = to_float(raster_.timing().pixel_hz), from_pixels = nominal_.pixels.data(),
                     from_phases = nominal_.phases.data(), pixels = jittered_.pixels.data(),
                     phases = jittered_.phases.data()] {
    constexpr auto limit = static_cast<float>(max_jitter - 1);
    pixel_range range;
    for (std::int32_t i = 0; i < count; ++i) {
      const float phase = from_phases[i] + std::min(std::max(shifts_s[i] * hz, -limit), limit);
      const auto truncated = static_cast<std::int32_t>(phase);
      const std::int32_t carry = truncated - (phase < static_cast<float>(truncated) ? 1 : 0);
      const std::int32_t pixel = from_pixels[i] + carry;
      pixels[i] = pixel;
      phases[i] = phase - static_cast<float>(carry);
      range.add(pixel, pixel - i - max_jitter);
    }
    return range;
  };
  const pixel_range found = vectorised(request.count, loop);
  jittered_.lowest = found.lowest;
  jittered_.highest = found.highest;
  jittered_.has_gaps = found.has_gaps != 0;
  jittered_.has_weights = false;
}

void raster_sampler::compute_weights(positions& at, std::size_t count) const {
  for_each_sample(count, [pole = pole_, phases = at.phases.data(), own = at.own_weights.data(),
                          earlier = at.earlier_weights.data()](std::size_t i) {
    const float age = phases[i];
    const bool in_edge = age < pole.edge;
    const float residue = decay((in_edge ? age : age - pole.edge) * pole.per_tau);
    own[i] = in_edge ? 1 - (age - pole.tau + pole.tau * residue) * pole.per_edge
                     : pole.residue_after_edge * residue;
    earlier[i] = in_edge ? residue : pole.decay_in_edge * residue;
  });
  at.has_weights = true;
}

void raster_sampler::convolve(std::size_t plane, const positions& at,
                              const waveform::sampling& request, float* codes, float* volts) const {
  const auto add = [&](auto pixel_of, auto unsettled_at) {
    for_each_sample(
        request.count,
        [=, own = at.own_weights.data(), earlier = at.earlier_weights.data(),
         volts_per_code = to_float(raster_.scale().volts_per_code),
         zero_v = to_float(raster_.scale().zero_v[plane] - request.zero_v)](std::size_t i) {
          const std::ptrdiff_t pixel = pixel_of(i);
          const float residue =
              (codes[pixel - 1] - codes[pixel]) * own[i] + unsettled_at(pixel) * earlier[i];
          volts[i] = (codes[pixel] + residue) * volts_per_code + zero_v;
        });
  };
  const auto consecutive = [](std::size_t i) { return static_cast<std::ptrdiff_t>(i); };
  const auto scattered = [pixels = at.pixels.data(), lowest = at.lowest](std::size_t i) {
    return pixels[i] - lowest;
  };
  const auto step_before = [=](std::size_t back) {
    return [from = codes - back - 2, residue = step_residues_[back]](std::ptrdiff_t pixel) {
      return (from[pixel] - from[pixel + 1]) * residue;
    };
  };
  // The usual case: a locked clock, and a filter that settles within two pixels.
  if (step_residues_.size() == 1)
    return at.has_gaps ? add(scattered, step_before(0)) : add(consecutive, step_before(0));

  std::array<float, max_span> buffer;
  float* const unsettled = buffer.data();
  const auto span = at.span();
  std::fill_n(unsettled, span, 0);
  for (std::size_t back = 0; back < step_residues_.size(); ++back) {
    for_each_sample(span, [=, step = step_before(back)](std::size_t i) {
      unsettled[i] += step(static_cast<std::ptrdiff_t>(i));
    });
  }
  const auto summed = [=](std::ptrdiff_t pixel) { return unsettled[pixel]; };
  at.has_gaps ? add(scattered, summed) : add(consecutive, summed);
}

}  // namespace afesim
