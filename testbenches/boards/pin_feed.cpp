#include "testbenches/boards/pin_feed.hpp"

#include <fmt/core.h>

#include "afesim/error.hpp"

#include "models/core/process.hpp"
#include "models/core/timebase.hpp"
#include "stimuli/util/quantity.hpp"
#include "stimuli/util/text.hpp"

namespace afesim {

std::unique_ptr<pin_feed> pin_feed::for_pin(sc_core::sc_object& object) {
  auto feed = std::make_unique<pin_feed>();
  feed->name_ = upper_case(object.basename());
  feed->digital_pin_ = dynamic_cast<input<bool>*>(&object);
  feed->analog_pin_ = dynamic_cast<input<double>*>(&object);
  if (feed->digital_pin_ != nullptr) {
    feed->level_ = feed->digital_pin_->rest_level();
  } else if (feed->analog_pin_ != nullptr) {
    feed->volts_ = feed->analog_pin_->rest_level();
  } else {
    return nullptr;
  }
  return feed;
}

void pin_feed::take(const dump_change& change, unsigned bit) {
  if (is_analog()) {
    volts_ = change.real;
    has_value_ = true;
    if (volts_signal_) volts_signal_->write(volts_);
  } else if (change.bits.empty()) {
    if (const std::optional<bool> high = ttl_level(change.real)) set_level(*high);
  } else if (const char level = change.bits[change.bits.size() - 1 - bit]; level == 'x') {
    saw_x_ = true;
  } else {
    set_level(level == 'z' ? digital_pin_->rest_level() : level == '1');
  }
}

void pin_feed::follow(const column_wave& column) {
  column_.emplace(column);
  if (is_analog()) return;
  if (const auto first = column_->next_edge()) set_level(first->level);
}

void pin_feed::play_edges() {
  const timebase time;
  while (const auto edge = column_->next_edge()) {
    time.wait_until(edge->time_s);
    set_level(edge->level);
  }
}

void pin_feed::set_level(bool level) {
  level_ = level;
  has_value_ = true;
  if (level_signal_) level_signal_->write(level);
  if (pull_ != nullptr) pull_->write(!level);
}

void pin_feed::tie(const std::string& value) {
  const std::string word = lower_case(trimmed(value));
  if (is_analog()) {
    volts_ = parse_quantity(value, "V");
  } else if (word == "1" || word == "high" || word == "true") {
    level_ = true;
  } else if (word == "0" || word == "low" || word == "false") {
    level_ = false;
  } else {
    throw input_error(fmt::format("{} is no logic level; give 0 or 1", in_quotes(value)));
  }
}

void pin_feed::bind() {
  if (is_analog()) {
    volts_signal_ = column_ ? std::make_unique<waveform_signal>(name_.c_str(), *column_)
                            : std::make_unique<sc_core::sc_signal<double>>(name_.c_str(), volts_);
    analog_pin_->bind(*volts_signal_);
    return;
  }
  if (column_) thread((name_ + "_edges").c_str(), [this] { play_edges(); });
  const std::string pull_name = std::string(digital_pin_->name()) + "_pull";
  if (auto* chip_pull = dynamic_cast<output<bool>*>(sc_core::sc_find_object(pull_name.c_str()))) {
    bus_ = std::make_unique<open_drain_bus>(name_.c_str());
    pull_ = &bus_->new_driver(!level_);
    chip_pull->bind(bus_->new_driver());
    digital_pin_->bind(bus_->line);
  } else {
    level_signal_ = std::make_unique<sc_core::sc_signal<bool>>(name_.c_str(), level_);
    digital_pin_->bind(*level_signal_);
  }
}

}  // namespace afesim
