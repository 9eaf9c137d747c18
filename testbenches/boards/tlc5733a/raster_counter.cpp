#include "testbenches/boards/tlc5733a/raster_counter.hpp"

#include <cmath>

namespace afesim::tlc5733a {

namespace {
// Between an equalising pulse's 2.35 µs, a line sync's 4.7 µs and a broad pulse's 27 µs.
constexpr double least_line_sync_s = 3.5e-6;
constexpr double least_broad_s = 15e-6;
}  // namespace

raster_counter::raster_counter(const video_timing& timing, double clock_hz)
    : timing_(timing), pixels_per_clock_(timing.pixel_hz / clock_hz) {}

void raster_counter::end_pulse(std::int64_t width_clocks) {
  const double width_s = static_cast<double>(width_clocks) * pixels_per_clock_ / timing_.pixel_hz;
  if (width_s < least_line_sync_s) return;

  const double half_line_clocks = timing_.h.total() / pixels_per_clock_ / 2;
  const auto elapsed = static_cast<double>(fell_ - first_broad_);
  const std::int64_t half_lines = std::llround(elapsed / half_line_clocks);
  // Sampling moves an edge by less than a clock; any more is a fault.
  const bool on_time =
      std::abs(elapsed - static_cast<double>(half_lines) * half_line_clocks) < 0.999;

  if (width_s >= least_broad_s) {
    if (!on_time || half_lines != broad_pulses_) {
      first_broad_ = fell_;
      broad_pulses_ = 0;
    }
    ++broad_pulses_;
  } else if (on_time && broad_pulses_ == timing_.v.sync) {
    // The second field's broad pulses start in mid-line.
    const std::int64_t line = (half_lines + (half_lines % 2 == 0 ? 0 : timing_.v.total())) / 2;
    origin_ = {fell_, line * timing_.h.total()};
    broad_pulses_ = 0;
  }
}

std::optional<unsigned> raster_counter::pixel_of(std::int64_t clock) const {
  if (!origin_) return {};
  // On average, the sync fell half a clock before it was seen.
  const double pixels = (static_cast<double>(clock - origin_->clock) + 0.5) * pixels_per_clock_;
  const std::int64_t frame = std::int64_t{timing_.h.total()} * timing_.v.total();
  return static_cast<unsigned>((origin_->pixel + static_cast<std::int64_t>(pixels)) % frame);
}

}  // namespace afesim::tlc5733a
