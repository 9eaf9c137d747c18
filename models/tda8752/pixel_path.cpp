#include "models/tda8752/pixel_path.hpp"

#include <algorithm>

namespace afesim::tda8752 {

pixel_path::pixel_path(const std::array<channel*, 3>& channels, adc& converters, line_sender& lines,
                       checker& checks)
    : channels_(channels), converters_(converters), lines_(lines), checks_(checks) {}

bool pixel_path::is_watched() const {
  return converters_.buffers.live() ||
         std::any_of(channels_.begin(), channels_.end(),
                     [](const channel* each) { return each->agc.live(); });
}

ticks pixel_path::foresight() {
  double least_s = 1e-3;
  for (channel* each : channels_) least_s = std::min(least_s, each->foresight_s());
  return time_.nearest(least_s);
}

void pixel_path::forecast(const ticks* edges, std::size_t count) {
  batch<double> times_s, levels_lsb;  // NOLINT(*-member-init)
  std::copy_n(edges, count, edges_.begin());
  time_.seconds(edges, count, times_s.data());
  std::fill_n(words_.begin(), count, 0);
  has_faults_ = shows_levels_ = false;
  for (unsigned i = 0; i < channels_.size(); ++i) {
    channel& colour = *channels_[i];
    colour.sample(times_s.data(), conversions_, count, levels_lsb.data());
    converters_.convert(i, levels_lsb.data(), count, words_.data());
    has_faults_ |= colour.source.has_faults();
    shows_levels_ |= colour.agc.live();
  }
  count_ = count;
  next_ = 0;
}

void pixel_path::launch() {
  converters_.buffers.launch({words_[next_]}, output_stage::caller::drives_clock);
  if (shows_levels_) {
    for (channel* each : channels_) each->show(next_);
  }
  take(1);
}

void pixel_path::rest(bool floating) {
  for (channel* each : channels_) each->agc.drive(0);
  converters_.buffers.launch({0, 0, floating ? ~0U : 0U});
}

void pixel_path::pass(const ticks* edges, std::size_t count) {
  forecast(edges, count);
  take(count);
}

void pixel_path::take(std::size_t count) {
  const std::size_t end = next_ + count;
  for (std::size_t i = next_; has_faults_ && i < end; ++i) {
    checks_.backdate(edges_[i]);
    for (channel* each : channels_) each->source.check_sample(i);
    checks_.backdate(never);
  }
  if (lines_.is_bound()) {
    if (!enabled_) std::fill_n(&words_[next_], count, 0);
    lines_.add(&edges_[next_], &words_[next_], count);
  }
  period_ = edges_[end - 1] - (count > 1 ? edges_[end - 2] : last_edge_);
  last_edge_ = edges_[end - 1];
  conversions_ += count;
  next_ = end;
}

double pixel_path::clock_hz() const {
  const bool runs = conversions_ > 1 && timebase::now() - last_edge_ < 2 * period_;
  return runs ? 1 / time_.seconds(period_) : 0;
}

}  // namespace afesim::tda8752
