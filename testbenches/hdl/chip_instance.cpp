#include "testbenches/hdl/chip_instance.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include <fmt/core.h>

#include "testbenches/boards/scenario_keys.hpp"

namespace afesim::hdl {

chip_instance::chip_instance(const sc_core::sc_module_name& name, parameters given)
    : sc_module(name),
      given_(std::move(given)),
      keys_(keys_of(given_.scenario, given_.set)),
      chosen_(part_for(given_.part, keys_)) {
  programmer_.socket(chip_.socket());
  thread("send_writes", [this] { send_writes(); });
  if (!source_) return;
  std::size_t pin = ports_.size() - 1 - chosen_.source_pins.size();
  for (sc_core::sc_signal<bool>* signal : source_->signals()) {
    ports_[pin].is_input() ? inputs_.connect(pin, *signal) : outputs_.follow(pin, *signal);
    ++pin;
  }
}

loose_chip& chip_instance::make_chip() {
  if (given_.scenario.empty()) {
    keys_.set_subject("the " + chosen_.name);
    bare_chip_ = chosen_.make_chip(keys_, options_);
    return *bare_chip_;
  }
  keys_.tables("diagram");  // a checker's
  source_ = chosen_.make_source(keys_, read_run_request(keys_, chosen_).options);
  return source_->chip();
}

void chip_instance::write_register(const std::string& name, int value) {
  const std::vector<std::string>& names = chosen_.chip->register_names;
  std::size_t address = 0;
  while (address < names.size() && upper_case(name) != names[address] &&
         name != std::to_string(address)) {
    ++address;
  }
  if (address == names.size()) {
    throw input_error(
        fmt::format("write_register: there is no register {}; give 0 to {}, or one of {}",
                    in_quotes(name), names.size() - 1, joined(names)));
  }
  const int highest = (1 << chosen_.chip->register_bits) - 1;
  if (value < 0)
    throw input_error("write_register: the value for " + names[address] + " is X, Z or negative");
  if (value > highest) {
    throw input_error(fmt::format("write_register: {} does not fit {}; give 0 to {}", value,
                                  names[address], highest));
  }
  writes_.push_back({address, static_cast<unsigned>(value)});
}

void chip_instance::send_writes() {
  for (;; wait(write_wanted_)) {
    for (; !writes_.empty(); writes_.pop_front())
      programmer_.write_register(*chosen_.chip, writes_.front().address, writes_.front().value);
  }
}

bool chip_instance::apply(ticks now) {
  const bool has_inputs = inputs_.apply(now);
  if (writes_.empty()) return has_inputs;
  write_wanted_.notify(sc_core::SC_ZERO_TIME);
  return true;
}

void chip_instance::count_violations() {
  std::uint64_t count = inputs_.unknown_inputs() ? inputs_.unknown_inputs()->count : 0;
  for (const violation& each : chip_.violations()) count += each.count;
  if (std::exchange(violation_count_, count) == count) return;
  constexpr std::uint64_t most = std::numeric_limits<int>::max();  // VHDL's natural
  outputs_.set(ports_.size() - 1, {static_cast<std::uint32_t>(std::min(count, most))});
}

}  // namespace afesim::hdl
