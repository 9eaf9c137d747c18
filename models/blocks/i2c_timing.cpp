#include "models/blocks/i2c_timing.hpp"

#include <string>
#include <utility>

namespace afesim {

namespace {

/// In the order of i2c_timing::interval.
constexpr std::array<std::string_view, i2c_timing::interval_count> i2c_rules{
    "i2c_scl_rate",   "i2c_scl_low",     "i2c_scl_high",   "i2c_bus_free",
    "i2c_start_hold", "i2c_start_setup", "i2c_data_setup", "i2c_stop_setup"};
constexpr unsigned byte_clocks = 8;

}  // namespace

i2c_timing::i2c_timing(checker& checks, std::optional<bool> fast)
    : checks_(checks), fast_(fast), standard_hz_(checks.limit_of(i2c_rules[period]).max) {}

void i2c_timing::note(interval which, ticks from, i2c_edge to) {
  if (from != never && to.last - from < shortest_.at(which).length &&
      !checks_.has_gap(from, to.last))
    shortest_.at(which) = {to.last - from, to.last};
}

void i2c_timing::start(i2c_edge edge) {
  const bool is_repeated = busy_ && clocks_ >= byte_clocks;
  if (busy_) judge();
  note(is_repeated ? start_setup : bus_free, is_repeated ? rose_ : stopped_, edge);
  busy_ = true;
  start_was_missed_ = false;
  clocks_ = 0;
  started_ = edge.first;
  rose_ = fell_ = data_changed_ = never;
}

void i2c_timing::missed_start(i2c_edge edge) {
  if (busy_) return;
  start(edge);
  start_was_missed_ = true;
}

void i2c_timing::stop(i2c_edge edge) {
  if (busy_) note(stop_setup, rose_, edge);
  judge();
  busy_ = false;
  stopped_ = edge.first;
}

void i2c_timing::scl_rose(i2c_edge edge) {
  if (!busy_) return;
  if (rose_ != never) {
    note(period, rose_, edge);
    const bool fast = edge.last - rose_ + 1 < time_.nearest(1 / standard_hz_);
    fast_period_lead_ += fast ? 1 : -1;
  }
  note(low, fell_, edge);
  note(data_setup, data_changed_, edge);
  rose_ = edge.first;
  ++clocks_;
}

void i2c_timing::scl_fell(i2c_edge edge) {
  if (!busy_) return;
  note(high, rose_, edge);
  if (fell_ == never) note(start_hold, started_, edge);
  fell_ = edge.first;
}

void i2c_timing::scl_pin_moved(ticks time) {
  if (time - std::exchange(scl_moved_, time) > time_.nearest(2 * i2c_filter::longest_spike_s)) {
    quick_since_ = time;
    quick_moves_ = 0;
  } else if (++quick_moves_ == 2 * byte_clocks) {
    limit allowed = checks_.sheet().row(i2c_rules[period], i2c_fast_mode).allowed();
    allowed.hint = "the chip takes such pulses for spikes";
    checks_.check_rate(allowed, time - quick_since_, byte_clocks);
  }
}

void i2c_timing::judge() {
  // Without a byte it was no transfer, but two pins being set up.
  if (clocks_ < byte_clocks) shortest_ = {};
  // A transfer too short to show its speed gets the looser limits.
  const bool fast = fast_.value_or(fast_period_lead_ >= 0);
  const auto measured = shortest_;
  shortest_ = {};
  fast_period_lead_ = 0;
  for (std::size_t i = 0; i < interval_count; ++i) {
    const measurement& worst = measured.at(i);
    if (worst.length == never) continue;
    limit allowed = checks_.sheet().row(i2c_rules.at(i), fast ? i2c_fast_mode : "").allowed();
    const std::string what =
        std::string(allowed.what) + (fast ? " (Fast-mode)" : " (Standard-mode)");
    allowed.what = what;
    if (!fast_ && !fast)
      allowed.hint = "for a slow Fast-mode bus, set the chip's I2C limits to fast";
    if (i == start_hold && start_was_missed_)
      allowed.hint = "the chip does not see so short a START, and ignores the transfer";
    checks_.at(worst.ended, [&] {
      i == period ? checks_.check_rate(allowed, worst.length)
                  : checks_.check_duration(allowed, worst.length);
    });
  }
}

}  // namespace afesim
