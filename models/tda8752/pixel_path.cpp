#include "models/tda8752/pixel_path.hpp"

#include <algorithm>
#include <utility>

namespace afesim::tda8752 {

pixel_path::pixel_path(const std::array<channel*, 3>& channels, adc& converters, line_sender& lines,
                       checker& checks)
    : channels_(channels), converters_(converters), lines_(lines), checks_(checks) {}

bool pixel_path::is_watched() const {
  return converters_.buffers.live() ||
         std::any_of(channels_.begin(), channels_.end(),
                     [](const channel* each) { return each->agc.live(); });
}

ticks pixel_path::foresight() const {
  double least_s = 1e-3;
  for (const channel* each : channels_) least_s = std::min(least_s, each->source.foresight_s());
  return time_.nearest(least_s);
}

void pixel_path::forecast(const ticks* edges, std::size_t count) {
  settle();
  std::copy_n(edges, count, edges_.begin());
  convert(count);
}

void pixel_path::convert(std::size_t count) {
  count_ = count;
  next_ = 0;
  // To fill the last vector with made-up clocks is quicker than to leave it part full.
  if (count > 1) {
    const ticks period = edges_[count - 1] - edges_[count - 2];
    const std::size_t padded = period < foresight() / widest_vector ? whole_vectors(count) : count;
    for (; count < padded; ++count) edges_[count] = edges_[count - 1] + period;
  }

  batch<double> times_s;    // NOLINT(*-member-init)
  batch<float> levels_lsb;  // NOLINT(*-member-init)
  time_.seconds(edges_.data(), count, times_s.data());
  std::fill_n(words_.begin(), count, 0);
  has_faults_ = shows_levels_ = false;
  for (unsigned i = 0; i < channels_.size(); ++i) {
    channel& colour = *channels_[i];
    colour.sample(times_s.data(), conversions_, count, levels_lsb.data());
    converters_.convert(i, levels_lsb.data(), count, words_.data());
    has_faults_ |= colour.source.has_faults();
    shows_levels_ |= colour.agc.live();
  }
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
  while (count != 0) {
    const std::size_t taken = std::min(count, batch_size - waiting_);
    std::copy_n(edges, taken, &edges_[waiting_]);
    waiting_ += taken;
    edges += taken;
    count -= taken;
    if (waiting_ == batch_size) convert_waiting();
  }
}

void pixel_path::convert_waiting() {
  convert(std::exchange(waiting_, 0));
  take(count_);
}

void pixel_path::start_line() {
  settle();
  lines_.start_line();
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
