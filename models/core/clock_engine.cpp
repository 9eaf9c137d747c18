#include "models/core/clock_engine.hpp"

#include <algorithm>
#include <utility>

namespace afesim {

namespace {

/// How far the engine falls behind the clock at most. afesim/waveform.hpp depends on it.
constexpr double longest_lag_s = 500e-6;

}  // namespace

clock_engine::clock_engine(const sc_core::sc_module_name& name, checker& checks)
    : sc_module(name), checks_(checks) {
  method("fail", {failed_}, [this] { checks_.rethrow(); });
  const ticks patience = timebase().nearest(checker::start_up_s);
  checks_.on_tentative = [this, patience] {
    timebase::notify_at(start_up_over_, later(timebase::now(), patience));
  };
  method("confirm", {start_up_over_}, [this, patience] {
    catch_up();
    timebase::notify_at(start_up_over_,
                        later(checks_.confirm_until(timebase::now() - patience), patience));
  });
}

void clock_engine::add_outputs(output_stage& buffers, unsigned shift, std::uint32_t mask) {
  if (!buses_.empty()) buses_.front().buffers.lead(buffers);
  buses_.push_back({buffers, shift, mask, latch(buffers.oe_n)});
}

void clock_engine::add_socket(line_socket& socket) {
  const output_stage& buffers = buses_.at(0).buffers;
  lines_.emplace("line_sender", socket, buffers.hold(), buffers.valid());
}

void clock_engine::before_end_of_elaboration() {
  const auto follow_pins = [this] {
    end_run();
    latch_pins();
  };
  method("follow_pins", latched_pins_, follow_pins, first_run::at_start);
}

void clock_engine::start_of_simulation() {
  for (const auto& each : std::get<0>(latches_)) each->pin.find_signal();
  for (const auto& each : std::get<1>(latches_)) each->pin.find_signal();
  const auto record_inputs = [this] {
    end_run();
    for (const auto& each : recorders_) each();
  };
  method("record_inputs", recorded_events_, record_inputs, first_run::at_start);

  if (source_ == nullptr || arithmetic_ == nullptr) return;  // a block on its own
  bool is_watched = arithmetic_->has_live_pins();
  for (output_bus& bus : buses_) is_watched |= bus.is_live = bus.buffers.live();
  works_behind_ = !is_watched && !source_->needs_events();
  source_->start(!works_behind_);
  started_ = true;
  if (!works_behind_) return;

  // Codes and reports must keep coming while no pin and no register changes.
  const auto limit_lag = [this, period = sc_core::sc_time(longest_lag_s, sc_core::SC_SEC)] {
    catch_up();
    next_trigger(period);
  };
  method("limit_lag", {}, limit_lag, first_run::at_start);
}

void clock_engine::end_of_simulation() {
  catch_up();
  checks_.rethrow();
  checks_.confirm_until(timebase::now());
}

void clock_engine::flush_lines() {
  catch_up();
  lines_->flush();
}

void clock_engine::latch_pins() {
  for (const auto& each : std::get<0>(latches_)) {
    if (each->level == each->pin.read()) continue;
    each->level = !each->level;
    each->changed_at = timebase::now();
  }
  for (const auto& each : std::get<1>(latches_)) each->level = each->pin.read();
}

void clock_engine::take_present_edge(std::uint8_t levels, output_stage::caller from) {
  if (!started_) return;
  const ticks now = timebase::now();
  if (works_behind_) return take_past_edges(&now, 1, 1, &levels);
  const ticks period = now - std::exchange(last_edge_, now);
  steady_periods_ = std::exchange(period_, period) == period ? steady_periods_ + 1 : 0;
  if (next_ == run_end_ || times_[next_] != now) {
    levels_[0] = levels;
    sample_from(now);
  }
  edge_caller_ = from;
  clock(1);
}

void clock_engine::sample_from(ticks now) {
  times_[0] = now;
  std::size_t count = 1;
  if (const ticks foresight = arithmetic_->foresight(); foresight != 0) {
    const ticks until = later(now, foresight);
    count += source_->coming_edges(until, &times_[1]);
    // No further than it has been steady, so that a wrong guess wastes little.
    const std::size_t guessed = count == 1 ? std::min(steady_periods_, batch_size) : 0;
    for (; count < guessed && period_ <= until - times_[count - 1]; ++count)
      times_[count] = times_[count - 1] + period_;
  }
  sample(count);
}

void clock_engine::take_past_edges(const ticks* times, std::size_t count, std::size_t step,
                                   const std::uint8_t* levels) {
  for (std::size_t done = 0; done < count;) {
    const std::size_t taken = std::min(count - done, batch_size - queued_);
    const ticks* const from = times + done * step;
    ticks* const into = &times_[queued_];
    if (step == 1) std::copy_n(from, taken, into);
    if (step == 2) for_each_sample(taken, [=](std::size_t i) { into[i] = from[2 * i]; });
    if (levels != nullptr) std::copy_n(levels + done, taken, &levels_[queued_]);
    queued_ += taken;
    done += taken;
    if (queued_ == batch_size) convert_queue();
  }
}

void clock_engine::convert_queue() {
  if (queued_ == 0) return;
  sample(std::exchange(queued_, 0));
  clock(run_end_);
}

void clock_engine::sample(std::size_t count) {
  const scoped_value busy(converting_, true);
  next_ = run_end_ = 0;
  arithmetic_->sample({times_.data(), levels_.data(), count, 0, checks_});
  run_end_ = count;
}

void clock_engine::clock(std::size_t count) {
  const scoped_value busy(converting_, true);
  const std::size_t first = std::exchange(next_, next_ + count);
  check([&] { arithmetic_->clock({&times_[first], &levels_[first], count, first, checks_}); });
}

void clock_engine::deliver(const ticks* times, const std::uint32_t* words, std::size_t count,
                           std::uint32_t unknown, std::uint32_t floating) {
  for (; next_mark_ < words_ + count; next_mark_ += words_per_mark)
    marks_.add(times[next_mark_ - words_]);
  words_ += count;
  last_word_time_ = times[count - 1];
  std::uint32_t disabled = 0;
  for (const output_bus& bus : buses_) {
    if (bus.oe_n.level) disabled |= bus.mask << bus.shift;
    if (!bus.is_live) continue;
    const auto on_bus = [&](std::uint32_t bits) { return bits >> bus.shift & bus.mask; };
    bus.buffers.launch({on_bus(words[count - 1]), on_bus(unknown), on_bus(floating)}, edge_caller_);
  }
  has_disabled_outputs_ = disabled != 0;
  for (const auto& log : logs_) {
    if (log.use_count() == 1) continue;
    for (std::size_t i = 0; i < count; ++i) log->push_back({times[i], words[i], disabled == 0});
  }
  if (!sends_lines()) return;
  if (disabled == 0) return lines_->add(times, words, count);
  batch<std::uint32_t> enabled;  // NOLINT(*-member-init)
  for (std::size_t i = 0; i < count; ++i) enabled[i] = words[i] & ~disabled;
  lines_->add(times, enabled.data(), count);
}

void clock_engine::start_line() {
  convert_queue();
  if (lines_) lines_->start_line();
}

}  // namespace afesim
