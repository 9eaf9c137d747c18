#include "models/blocks/i2c_filter.hpp"

#include <algorithm>
#include <utility>

namespace afesim {

void i2c_filter::reset(bool scl, bool sda) {
  scl_ = {scl, scl};
  sda_ = {sda, sda};
  condition_.reset();
}

ticks i2c_filter::condition_due() const {
  if (!condition_) return never;
  const ticks end = later(condition_->last, sda_hold_);
  return scl_.change.first <= end ? never : later(end, 1);
}

ticks i2c_filter::due() const {
  return std::min({steady_at(scl_), steady_at(sda_), condition_due()});
}

void i2c_filter::take(ticks now, bool scl, bool sda) {
  for (ticks next = due(); next <= now && next != never; next = due()) {
    // When both lines move at once, SDA counts as moving while SCL is low.
    const bool is_scl = steady_at(scl_) == next && (steady_at(sda_) != next || !scl_.pin);
    if (!is_scl && steady_at(sda_) != next) {
      confirm_condition();
      continue;
    }
    line& steady = is_scl ? scl_ : sda_;
    const i2c_edge edge = std::exchange(steady.change, {});
    if (std::exchange(steady.level, steady.pin) == steady.pin) continue;
    is_scl ? take_scl(edge) : take_sda(edge);
  }
  for (const auto& [each, level] : {std::pair(&scl_, scl), {&sda_, sda}}) {
    if (std::exchange(each->pin, level) != level)
      each->change = {std::min(each->change.first, now), now};
  }
}

void i2c_filter::take_scl(i2c_edge edge) {
  if (scl_.level) return listener_.scl_rose(edge, sda_.level);
  if (condition_ && edge.first > later(condition_->last, sda_hold_)) confirm_condition();
  const std::optional<i2c_edge> data = std::exchange(condition_, std::nullopt);
  if (data && !condition_is_stop_) listener_.missed_start(*data);
  listener_.scl_fell(edge);
  if (data) listener_.sda_moved(*data);
}

void i2c_filter::take_sda(i2c_edge edge) {
  if (!scl_.level) return listener_.sda_moved(edge);
  confirm_condition();
  condition_ = edge;
  condition_is_stop_ = sda_.level;
}

void i2c_filter::confirm_condition() {
  if (const std::optional<i2c_edge> edge = std::exchange(condition_, std::nullopt))
    condition_is_stop_ ? listener_.stop(*edge) : listener_.start(*edge);
}

}  // namespace afesim
