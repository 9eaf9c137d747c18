#include "stimuli/sources/raster_sampler.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "models/blocks/pole.hpp"

namespace afesim {

namespace {

// In pixels.
constexpr std::size_t longest_past = 32;
constexpr std::int32_t longest_shift = 32;
constexpr std::int32_t widest_span = 2 * static_cast<std::int32_t>(batch_size) + 4 * longest_shift;

struct spread {
  std::int32_t lowest = widest_span, highest = 0, skips = 0;

  /// `offset` is the same for all samples if they take one pixel after another.
  void add(std::int32_t pixel, std::int32_t offset) {
    *this = {std::min(lowest, pixel), std::max(highest, pixel), skips | offset};
  }
};

float single(double value) {
  return static_cast<float>(value);
}

}  // namespace

bool raster_sampler::sample(std::size_t plane, const waveform::sampling& request, float* volts) {
  if (pole_memory * request.tau_s * scene_.timing().pixel_hz + 2 > longest_past) return false;
  if (request.tau_s != tau_s_) set_pole(request.tau_s);
  for (std::size_t done = 0; done < request.count; done += batch_size) {
    sample_batch(plane, request.part(done, std::min(batch_size, request.count - done)),
                 volts + done);
  }
  return true;
}

void raster_sampler::set_pole(double tau_s) {
  const double edge = scene_.scale().edge_s * scene_.timing().pixel_hz;
  const double tau = tau_s * scene_.timing().pixel_hz;
  const double left = edge > 0 ? -tau / edge * std::expm1(-edge / tau) : 1;
  tau_s_ = tau_s;
  pole_ = {single(edge), single(edge > 0 ? 1 / edge : 0), single(tau), single(1 / tau),
           single(left), decay(single(edge / tau))};
  left_of_steps_.clear();
  for (int age = 1; age == 1 || age <= edge + pole_memory * tau; ++age) {
    left_of_steps_.push_back(
        single(left * std::exp(std::max((edge - age) / tau, -2 * pole_memory))));
  }
  count_ = 0;
}

void raster_sampler::sample_batch(std::size_t plane, const waveform::sampling& request,
                                  float* volts) {
  const std::size_t count = request.count;
  if (count != count_ || std::memcmp(request.times_s, times_s_.data(), count * sizeof(double)) != 0)
    place(request);
  if (plain_.highest >= widest_span - longest_shift) {
    sample_batch(plane, request.part(0, count / 2), volts);
    return sample_batch(plane, request.part(count / 2, count - count / 2), volts + count / 2);
  }
  if (request.shifts_s != nullptr) shift(request);
  places& where = request.shifts_s != nullptr ? shifted_ : plain_;

  alignas(64) std::array<float, longest_past + widest_span + raster::overrun>
      store;  // NOLINT(*-member-init)
  float* const codes = store.data() + longest_past;
  const std::size_t past = left_of_steps_.size() + 1;
  if (scene_.copy_codes(plane, origin_ + where.lowest - static_cast<std::int64_t>(past),
                        past + where.span(), codes - past)) {
    if (!where.is_weighed) weigh(where, count);
    return add_up(plane, where, request, codes, volts);
  }
  const raster::levels& scale = scene_.scale();
  const float blank_v =
      static_cast<float>(scale.blanking_codes[plane]) * single(scale.volts_per_code) +
      single(scale.zero_v[plane] - request.zero_v);
  for_each_sample(count, [=](std::size_t i) { volts[i] = blank_v; });
}

void raster_sampler::place(const waveform::sampling& request) {
  const auto position = [times_s = request.times_s, start_s = scene_.start_s(),
                         hz = scene_.timing().pixel_hz](std::size_t i) {
    return (times_s[i] - start_s) * hz;
  };
  count_ = request.count;
  std::copy_n(request.times_s, count_, times_s_.begin());
  // Counted from there, pixels fit narrow lanes.
  origin_ = static_cast<std::int64_t>(std::floor(position(0))) - longest_shift;
  const auto origin = static_cast<double>(origin_);
  plain_.lowest = longest_shift;
  plain_.highest =
      static_cast<std::int32_t>(std::min<double>(position(count_ - 1) - origin, widest_span));
  plain_.is_weighed = false;
  if (plain_.highest == widest_span) return;
  plain_.skips = any_sample(
      count_, [=, pixels = plain_.pixels.data(), ages = plain_.ages.data()](std::size_t i) {
        const double place = position(i) - origin;
        const auto pixel = static_cast<std::int32_t>(place);
        pixels[i] = pixel;
        ages[i] = single(place - pixel);
        return static_cast<std::uint32_t>(pixel - longest_shift) - static_cast<std::uint32_t>(i);
      });
}

void raster_sampler::shift(const waveform::sampling& request) {
  const auto loop = [count = static_cast<std::int32_t>(request.count), shifts_s = request.shifts_s,
                     hz = single(scene_.timing().pixel_hz), from_pixels = plain_.pixels.data(),
                     from_ages = plain_.ages.data(), pixels = shifted_.pixels.data(),
                     ages = shifted_.ages.data()] {
    constexpr auto most = static_cast<float>(longest_shift - 1);
    spread seen;
    for (std::int32_t i = 0; i < count; ++i) {
      const float age = from_ages[i] + std::min(std::max(shifts_s[i] * hz, -most), most);
      const auto towards_0 = static_cast<std::int32_t>(age);
      const std::int32_t carry = towards_0 - (age < static_cast<float>(towards_0) ? 1 : 0);
      const std::int32_t pixel = from_pixels[i] + carry;
      pixels[i] = pixel;
      ages[i] = age - static_cast<float>(carry);
      seen.add(pixel, pixel - i - longest_shift);
    }
    return seen;
  };
  const spread found = vectorised(request.count, loop);
  shifted_.lowest = found.lowest;
  shifted_.highest = found.highest;
  shifted_.skips = found.skips != 0;
  shifted_.is_weighed = false;
}

void raster_sampler::weigh(places& where, std::size_t count) const {
  for_each_sample(count, [pole = pole_, ages = where.ages.data(), own = where.own_left.data(),
                          earlier = where.earlier_left.data()](std::size_t i) {
    const float age = ages[i];
    const bool in_edge = age < pole.edge;
    const float left = decay((in_edge ? age : age - pole.edge) * pole.per_tau);
    own[i] = in_edge ? 1 - (age - pole.tau + pole.tau * left) * pole.per_edge
                     : pole.left_after_edge * left;
    earlier[i] = in_edge ? left : pole.decay_in_edge * left;
  });
  where.is_weighed = true;
}

void raster_sampler::add_up(std::size_t plane, const places& where,
                            const waveform::sampling& request, float* codes, float* volts) const {
  const auto add = [&](auto pixel_of, auto unsettled_at) {
    for_each_sample(
        request.count,
        [=, own = where.own_left.data(), earlier = where.earlier_left.data(),
         volts_per_code = single(scene_.scale().volts_per_code),
         zero_v = single(scene_.scale().zero_v[plane] - request.zero_v)](std::size_t i) {
          const std::ptrdiff_t pixel = pixel_of(i);
          const float left =
              (codes[pixel - 1] - codes[pixel]) * own[i] + unsettled_at(pixel) * earlier[i];
          volts[i] = (codes[pixel] + left) * volts_per_code + zero_v;
        });
  };
  const auto in_turn = [](std::size_t i) { return static_cast<std::ptrdiff_t>(i); };
  const auto scattered = [pixels = where.pixels.data(), lowest = where.lowest](std::size_t i) {
    return pixels[i] - lowest;
  };
  const auto step_before = [=](std::size_t back) {
    return [from = codes - back - 2, left = left_of_steps_[back]](std::ptrdiff_t pixel) {
      return (from[pixel] - from[pixel + 1]) * left;
    };
  };
  // The usual case: a locked clock, and a pole that forgets within two pixels.
  if (left_of_steps_.size() == 1)
    return where.skips ? add(scattered, step_before(0)) : add(in_turn, step_before(0));

  std::array<float, widest_span> store;  // NOLINT(*-member-init)
  float* const unsettled = store.data();
  const auto span = where.span();
  std::fill_n(unsettled, span, 0);
  for (std::size_t back = 0; back < left_of_steps_.size(); ++back) {
    for_each_sample(span, [=, step = step_before(back)](std::size_t i) {
      unsettled[i] += step(static_cast<std::ptrdiff_t>(i));
    });
  }
  const auto summed = [=](std::ptrdiff_t pixel) { return unsettled[pixel]; };
  where.skips ? add(scattered, summed) : add(in_turn, summed);
}

}  // namespace afesim
