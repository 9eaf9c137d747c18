#include "models/blocks/i2c_timing.hpp"

namespace afesim {

namespace {

using limit_table = std::array<limit, i2c_timing::interval_count>;

// Philips, TDA8752B, Characteristics, I²C-bus.
constexpr limit_table standard_limits{{
    {"i2c_scl_rate", "SCL frequency (Standard-mode)", "Hz", 0, 100e3},
    {"i2c_scl_low", "SCL low time t_CKL (Standard-mode)", "s", 4.7e-6},
    {"i2c_scl_high", "SCL high time t_CKH (Standard-mode)", "s", 4.0e-6},
    {"i2c_bus_free", "bus free time t_BUF (Standard-mode)", "s", 4.7e-6},
    {"i2c_start_hold", "START hold time t_HD;STA (Standard-mode)", "s", 4.0e-6},
    {"i2c_start_setup", "repeated START set-up time t_SU;STA (Standard-mode)", "s", 4.7e-6},
    {"i2c_data_setup", "data set-up time t_SU;DAT (Standard-mode)", "s", 250e-9},
    {"i2c_stop_setup", "STOP set-up time t_SU;STOP (Standard-mode)", "s", 4.0e-6},
}};

// The data sheet allows 400 kHz without giving times; these are the I²C-bus's Fast-mode limits.
constexpr limit_table fast_limits{{
    {"i2c_scl_rate", "SCL frequency (Fast-mode)", "Hz", 0, 400e3},
    {"i2c_scl_low", "SCL low time t_CKL (Fast-mode)", "s", 1.3e-6},
    {"i2c_scl_high", "SCL high time t_CKH (Fast-mode)", "s", 0.6e-6},
    {"i2c_bus_free", "bus free time t_BUF (Fast-mode)", "s", 1.3e-6},
    {"i2c_start_hold", "START hold time t_HD;STA (Fast-mode)", "s", 0.6e-6},
    {"i2c_start_setup", "repeated START set-up time t_SU;STA (Fast-mode)", "s", 0.6e-6},
    {"i2c_data_setup", "data set-up time t_SU;DAT (Fast-mode)", "s", 100e-9},
    {"i2c_stop_setup", "STOP set-up time t_SU;STOP (Fast-mode)", "s", 0.6e-6},
}};

}  // namespace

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
    const bool fast = time - rose_ + 1 < time_.nearest(1 / standard_limits[period].max);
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
  const limit_table& limits =
      fast_.value_or(fast_period_lead_ >= 0) ? fast_limits : standard_limits;
  const auto measured = shortest_;
  shortest_ = {};
  fast_period_lead_ = 0;
  for (std::size_t i = 0; i < interval_count; ++i) {
    const measurement& worst = measured.at(i);
    if (worst.length == never) continue;
    limit allowed = limits.at(i);
    if (!fast_ && &limits == &standard_limits)
      allowed.hint = "for a slow Fast-mode bus, set the chip's I2C limits to fast";
    if (i == period) {
      checks_.check_rate(allowed, worst.length, time_.seconds(worst.ended));
    } else {
      checks_.check_duration(allowed, worst.length, time_.seconds(worst.ended));
    }
  }
}

}  // namespace afesim
