#include "stimuli/sources/raster_sampler.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <utility>

#include "models/blocks/pole.hpp"

namespace afesim {

namespace {

float to_float(double value) {
  return static_cast<float>(value);
}

// Jitter that is small beside the filter's time constant only scales a sample's residue, as long as
// the sample stays clear of its pixel's edges. Each sample decides that for itself, so that its
// result does not depend on its batch.
constexpr float largest_nudge = 0.25F;  // in time constants
/// Slower poles keep the general formula, whose last bits are in their users' golden pictures.
constexpr double slowest_nudged_s = 3e-9;

/// exp(-x), to within 1e-5 for a nudge.
float decay_in_nudge(float x) {
  return 1 - x * (1 - x * (0.5F - x * (1 / 6.0F - x * (1 / 24.0F))));
}

std::uint32_t is_too_far(float nudge) {
  return std::abs(nudge) <= largest_nudge ? 0U : 1U;
}

std::uint32_t is_near_edge(float phase, float edge, float tau) {
  return (phase > edge + largest_nudge * tau ? 0U : 1U) |
         (phase < 1 - largest_nudge * tau ? 0U : 1U);
}

}  // namespace

bool raster_sampler::can_follow(const raster& source, double tau_s) {
  return pole_memory * tau_s * source.timing().pixel_hz + 2 <= max_history;
}

void raster_sampler::sample(std::size_t plane, const waveform::sampling& request, float* volts) {
  pole& filter = pole_for(request.tau_s);
  for (std::size_t done = 0; done < request.count; done += batch_size) {
    sample_batch(plane, filter, request.part(done, std::min(batch_size, request.count - done)),
                 volts + done);
  }
}

raster_sampler::pole& raster_sampler::pole_for(double tau_s) {
  for (pole& each : poles_) {
    if (each.tau_s == tau_s && !each.step_residues.empty()) return each;
  }
  pole& made = poles_[next_to_reuse_++ % poles_.size()];
  const double edge = raster_.scale().edge_s * raster_.timing().pixel_hz;
  const double tau = tau_s * raster_.timing().pixel_hz;
  const double residue = edge > 0 ? -tau / edge * std::expm1(-edge / tau) : 1;
  made.tau_s = tau_s;
  made.response = {to_float(edge),    to_float(edge > 0 ? 1 / edge : 0),
                   to_float(tau),     to_float(1 / tau),
                   to_float(residue), decay(to_float(edge / tau))};
  made.step_residues.clear();
  for (int age = 1; age == 1 || age <= edge + pole_memory * tau; ++age) {
    made.step_residues.push_back(
        to_float(residue * std::exp(std::max((edge - age) / tau, -2 * pole_memory))));
  }
  made.has_weights = false;
  return made;
}

double raster_sampler::position_of(double time_s) const {
  return (time_s - raster_.start_s()) * raster_.timing().pixel_hz;
}

void raster_sampler::sample_batch(std::size_t plane, pole& filter,
                                  const waveform::sampling& request, float* volts) {
  const std::size_t count = request.count;
  const std::int64_t reach = request.shifts_s == nullptr ? 1 : max_jitter;
  const auto history = static_cast<std::int64_t>(filter.step_residues.size()) + 1;
  if (raster_.is_blank(static_cast<std::int64_t>(position_of(request.times_s[0])) - reach - history,
                       static_cast<std::int64_t>(position_of(request.times_s[count - 1])) + reach))
    return fill_blank(plane, request, volts);

  if (count != count_ || std::memcmp(request.times_s, times_s_.data(), count * sizeof(double)) != 0)
    locate(request);
  if (nominal_.highest >= max_span - max_jitter) {
    sample_batch(plane, filter, request.part(0, count / 2), volts);
    return sample_batch(plane, filter, request.part(count / 2, count - count / 2),
                        volts + count / 2);
  }
  if (request.shifts_s == nullptr)
    return convolve(plane, filter, nominal_, nominal_weights(filter), request, volts);

  const bool nudges = filter.tau_s < slowest_nudged_s;
  if (nudges) nominal_weights(filter);
  if (nudges && filter.is_clear_of_edges && nudge_all(filter, request))
    return convolve(plane, filter, nominal_, jittered_weights_, request, volts);
  add_jitter(request);
  compute_weights(filter.response, jittered_, count, jittered_weights_);
  if (nudges) nudge_some(filter, request);
  convolve(plane, filter, jittered_, jittered_weights_, request, volts);
}

void raster_sampler::fill_blank(std::size_t plane, const waveform::sampling& request,
                                float* volts) const {
  const raster::levels& scale = raster_.scale();
  const float blank_v =
      static_cast<float>(scale.blanking_codes[plane]) * to_float(scale.volts_per_code) +
      to_float(scale.zero_v[plane] - request.zero_v);
  for_each_sample(request.count, [=](std::size_t i) { volts[i] = blank_v; });
}

void raster_sampler::locate(const waveform::sampling& request) {
  count_ = request.count;
  for (pole& each : poles_) each.has_weights = false;
  // Relative to this origin, pixel numbers fit 32-bit SIMD lanes.
  origin_ = static_cast<std::int64_t>(std::floor(position_of(request.times_s[0]))) - max_jitter;
  const auto origin = static_cast<double>(origin_);
  nominal_.lowest = max_jitter;
  nominal_.highest = static_cast<std::int32_t>(
      std::min<double>(position_of(request.times_s[count_ - 1]) - origin, max_span));
  std::copy_n(request.times_s, count_, times_s_.begin());
  if (nominal_.highest == max_span) return;
  const auto count = static_cast<std::int32_t>(count_);
  const std::int32_t step = nominal_.highest - max_jitter == 2 * (count - 1) && count > 1 ? 2 : 1;
  const auto loop = [=, times_s = request.times_s, start_s = raster_.start_s(),
                     hz = raster_.timing().pixel_hz, pixels = nominal_.pixels.data(),
                     phases = nominal_.phases.data()] {
    std::int32_t strays = 0;
    for (std::int32_t i = 0, in_step = max_jitter; i < count; ++i, in_step += step) {
      const double in_pixels = (times_s[i] - start_s) * hz - origin;
      const auto pixel = static_cast<std::int32_t>(in_pixels);
      pixels[i] = pixel;
      phases[i] = to_float(in_pixels - pixel);
      strays |= pixel - in_step;
    }
    return strays;
  };
  nominal_.step = vectorised(count_, loop) == 0 ? step : 0;
}

const raster_sampler::weights& raster_sampler::nominal_weights(pole& filter) {
  if (!std::exchange(filter.has_weights, true))
    filter.is_clear_of_edges = compute_weights(filter.response, nominal_, count_, filter.nominal);
  return filter.nominal;
}

/// Returns true if all the samples are clear of their pixels' edges.
bool raster_sampler::compute_weights(const step_response& response, const positions& at,
                                     std::size_t count, weights& found) {
  const float* const phases = at.phases.data();
  float* const own = found.own.data();
  float* const earlier = found.earlier.data();
  if (!any_sample(count, [=, pole = response](std::size_t i) {
        return is_near_edge(phases[i], pole.edge, pole.tau);
      })) {
    for_each_sample(count, [=, pole = response](std::size_t i) {
      const float residue = decay((phases[i] - pole.edge) * pole.per_tau);
      own[i] = pole.residue_after_edge * residue;
      earlier[i] = pole.decay_in_edge * residue;
    });
    return true;
  }
  for_each_sample(count, [=, pole = response](std::size_t i) {
    const float age = phases[i];
    const bool in_edge = age < pole.edge;
    const float residue = decay((in_edge ? age : age - pole.edge) * pole.per_tau);
    own[i] = in_edge ? 1 - (age - pole.tau + pole.tau * residue) * pole.per_edge
                     : pole.residue_after_edge * residue;
    earlier[i] = in_edge ? residue : pole.decay_in_edge * residue;
  });
  return false;
}

/// Returns false if some shift is more than a nudge.
bool raster_sampler::nudge_all(const pole& filter, const waveform::sampling& request) {
  return !any_sample(request.count, [shifts_s = request.shifts_s, rate = to_float(1 / filter.tau_s),
                                     from_own = filter.nominal.own.data(),
                                     from_earlier = filter.nominal.earlier.data(),
                                     own = jittered_weights_.own.data(),
                                     earlier = jittered_weights_.earlier.data()](std::size_t i) {
    const float nudge = shifts_s[i] * rate;
    const float scale = decay_in_nudge(nudge);
    own[i] = from_own[i] * scale;
    earlier[i] = from_earlier[i] * scale;
    return is_too_far(nudge);
  });
}

void raster_sampler::nudge_some(const pole& filter, const waveform::sampling& request) {
  for_each_sample(
      request.count,
      [shifts_s = request.shifts_s, rate = to_float(1 / filter.tau_s), pole = filter.response,
       phases = nominal_.phases.data(), from_own = filter.nominal.own.data(),
       from_earlier = filter.nominal.earlier.data(), own = jittered_weights_.own.data(),
       earlier = jittered_weights_.earlier.data()](std::size_t i) {
        const float nudge = shifts_s[i] * rate;
        const float scale = decay_in_nudge(nudge);
        const bool stays = (is_too_far(nudge) | is_near_edge(phases[i], pole.edge, pole.tau)) != 0;
        const float nudged_own = from_own[i] * scale, nudged_earlier = from_earlier[i] * scale;
        const float general_own = own[i], general_earlier = earlier[i];
        own[i] = stays ? general_own : nudged_own;
        earlier[i] = stays ? general_earlier : nudged_earlier;
      });
}

void raster_sampler::add_jitter(const waveform::sampling& request) {
  struct pixel_range {
    std::int32_t lowest = max_span, highest = 0, has_moved = 0;
  };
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
      range = {std::min(range.lowest, pixel), std::max(range.highest, pixel),
               range.has_moved | carry};
    }
    return range;
  };
  const pixel_range found = vectorised(request.count, loop);
  jittered_.lowest = found.lowest;
  jittered_.highest = found.highest;
  jittered_.step = found.has_moved == 0 ? nominal_.step : 0;
}

/// Null if they are all blanking.
const float* raster_sampler::codes_at(std::size_t plane, std::int64_t first, std::int64_t end) {
  if (plane != copied_.plane || first < copied_.first || end > copied_.end) {
    copied_.plane = plane;
    copied_.first = first;
    copied_.end = end;
    copied_.is_blank = !raster_.copy_codes(plane, first, static_cast<std::size_t>(end - first),
                                           copied_.codes.data());
  }
  return copied_.is_blank ? nullptr : copied_.codes.data() + (first - copied_.first);
}

void raster_sampler::convolve(std::size_t plane, const pole& filter, const positions& at,
                              const weights& by, const waveform::sampling& request, float* volts) {
  const std::vector<float>& step_residues = filter.step_residues;
  const auto history = static_cast<std::int64_t>(step_residues.size()) + 1;
  const float* codes = codes_at(plane, origin_ + at.lowest - history, origin_ + at.highest + 1);
  if (codes == nullptr) return fill_blank(plane, request, volts);
  codes += history;

  const auto add = [&](auto pixel_of, auto unsettled_at) {
    for_each_sample(request.count, [=, own = by.own.data(), earlier = by.earlier.data(),
                                    volts_per_code = to_float(raster_.scale().volts_per_code),
                                    zero_v = to_float(raster_.scale().zero_v[plane] -
                                                      request.zero_v)](std::size_t i) {
      const std::ptrdiff_t pixel = pixel_of(i);
      const float residue =
          (codes[pixel - 1] - codes[pixel]) * own[i] + unsettled_at(pixel) * earlier[i];
      volts[i] = (codes[pixel] + residue) * volts_per_code + zero_v;
    });
  };
  const auto consecutive = [](std::size_t i) { return static_cast<std::ptrdiff_t>(i); };
  const auto add_at_any = [&](auto unsettled_at) {
    if (at.step == 1) return add(consecutive, unsettled_at);
    if (at.step == 2)
      return add([](std::size_t i) { return 2 * static_cast<std::ptrdiff_t>(i); }, unsettled_at);
    add([pixels = at.pixels.data(),
         lowest = at.lowest](std::size_t i) { return pixels[i] - lowest; },
        unsettled_at);
  };
  const auto step_before = [&](std::size_t back) {
    return [from = codes - back - 2, residue = step_residues[back]](std::ptrdiff_t pixel) {
      return (from[pixel] - from[pixel + 1]) * residue;
    };
  };
  // The usual cases: a locked clock, and a filter that settles within two or three pixels.
  if (step_residues.size() == 1) return add_at_any(step_before(0));
  if (step_residues.size() == 2 && at.step == 1) {
    return add(consecutive, [first = step_before(0), second = step_before(1)](
                                std::ptrdiff_t pixel) { return first(pixel) + second(pixel); });
  }

  std::array<float, max_span> buffer;
  float* const unsettled = buffer.data();
  const auto span = static_cast<std::size_t>(at.highest - at.lowest) + 1;
  std::fill_n(unsettled, span, 0);
  for (std::size_t back = 0; back < step_residues.size(); ++back) {
    for_each_sample(span, [=, step = step_before(back)](std::size_t i) {
      unsettled[i] += step(static_cast<std::ptrdiff_t>(i));
    });
  }
  add_at_any([=](std::ptrdiff_t pixel) { return unsettled[pixel]; });
}

}  // namespace afesim
