#include "models/blocks/i2c_timing.hpp"

#include <string>

namespace afesim {

namespace {

/// In the order of i2c_timing::interval.
constexpr std::array<std::string_view, i2c_timing::interval_count> i2c_rules{
    "i2c_scl_rate",   "i2c_scl_low",     "i2c_scl_high",   "i2c_bus_free",
    "i2c_start_hold", "i2c_start_setup", "i2c_data_setup", "i2c_stop_setup"};

}  // namespace

i2c_timing::i2c_timing(checker& checks, std::optional<bool> fast)
    : checks_(checks), fast_(fast), standard_hz_(checks.limit_of(i2c_rules[period]).max) {}

void i2c_timing::note(interval which, ticks from, ticks to) {
  if (from != never && to - from < shortest_.at(which).length)
    shortest_.at(which) = {to - from, to};
}

void i2c_timing::start(ticks time) {
  if (busy_) {
    judge();
    note(start_setup, rose_, time);
  } else {
    note(bus_free, stopped_, time);
  }
  busy_ = true;
  started_ = time;
  rose_ = fell_ = data_changed_ = never;
}

void i2c_timing::stop(ticks time) {
  if (busy_) note(stop_setup, rose_, time);
  judge();
  busy_ = false;
  stopped_ = time;
}

void i2c_timing::scl_rose(ticks time) {
  if (!busy_) return;
  if (rose_ != never) {
    note(period, rose_, time);
    const bool fast = time - rose_ + 1 < time_.nearest(1 / standard_hz_);
    fast_period_lead_ += fast ? 1 : -1;
  }
  note(low, fell_, time);
  note(data_setup, data_changed_, time);
  rose_ = time;
}

void i2c_timing::scl_fell(ticks time) {
  if (!busy_) return;
  note(high, rose_, time);
  if (fell_ == never) note(start_hold, started_, time);
  fell_ = time;
}

void i2c_timing::judge() {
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
    checks_.at(worst.ended, [&] {
      i == period ? checks_.check_rate(allowed, worst.length)
                  : checks_.check_duration(allowed, worst.length);
    });
  }
}

}  // namespace afesim
