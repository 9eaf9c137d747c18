#include "stimuli/sources/scan.hpp"

#include <algorithm>
#include <utility>

#include "models/blocks/pole.hpp"
#include "stimuli/sources/pieces.hpp"

namespace afesim {

scan::scan(std::shared_ptr<const line_times> times, const picture& image,
           const raster::levels& scale)
    : lines(std::move(times)),
      raster_(lines->even_time_of(0), lines->timing(), image, scale),
      is_even_(lines->is_even()) {}

const scan::line_span& scan::line_around(double time_s) const {
  if (time_s >= line_.from_s && time_s < line_.to_s) return line_;
  const std::int64_t line = lines->line_at(time_s);
  return line_ = {lines->time_of(line), lines->time_of(line + 1), lines->shift_s(line),
                  lines->even_time_of(line + 1)};
}

waveform::piece scan::piece_at(std::size_t plane, double time_s) const {
  if (time_s < start_s()) return {0, start_s(), raster_.piece_at(plane, time_s).start_v, 0};
  if (is_even_) return raster_.piece_at(plane, time_s);
  const line_span& line = line_around(time_s);
  const double end_s = line.even_end_s + line.shift_s;
  if (time_s >= end_s) return {end_s, line.to_s, raster_.piece_at(plane, start_s()).start_v, 0};
  const auto even_piece_at = [&](double even_s) { return raster_.piece_at(plane, even_s); };
  return clipped(delayed(even_piece_at, time_s, line.shift_s), line.from_s,
                 std::min(end_s, line.to_s));
}

bool scan::sample(std::size_t plane, const waveform::sampling& request, float* volts) const {
  if (!raster_sampler::can_follow(raster_, request.tau_s)) return false;
  if (is_even_) {
    sampler_.sample(plane, request, volts);
    return true;
  }

  // The first pixel of the next line is blank, and so stands for a long line's end.
  const double half_pixel_s = 0.5 / lines->timing().pixel_hz;
  batch<double> even_times_s;  // NOLINT(*-member-init)
  for (std::size_t done = 0, count = 0; done < request.count; done += count) {
    const line_span line = line_around(request.times_s[done]);
    for (count = 0; done + count < request.count && count < batch_size &&
                    request.times_s[done + count] < line.to_s;
         ++count)
      even_times_s[count] =
          std::min(request.times_s[done + count] - line.shift_s, line.even_end_s + half_pixel_s);
    waveform::sampling part = request.part(done, count);
    part.times_s = even_times_s.data();
    sampler_.sample(plane, part, volts + done);
    // The filter may still remember a picture that a short line has cut off.
    for (std::size_t i = done;
         i < done + count && request.times_s[i] < line.from_s + pole_memory * request.tau_s; ++i)
      volts[i] = static_cast<float>(
          scanned_plane(*this, plane).behind_pole(request.time_s(i), request.tau_s) -
          request.zero_v);
  }
  return true;
}

}  // namespace afesim
