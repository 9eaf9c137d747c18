#include "testbenches/harness/harness.hpp"

#include <map>

#include <fmt/core.h>

#include "testbenches/hdl/reporting_signal.hpp"
#include "testbenches/trace/channels.hpp"

namespace afesim::rtl {
namespace {

ticks delay_in(key_table& keys, const std::string& key) {
  return timebase().nearest(keys.quantity(key, "s", 0, 1e-6).value_or(0));
}

bool rests(const chip_pin& pin) {
  const auto* analog = dynamic_cast<const input<double>*>(pin.port);
  return analog != nullptr ? analog->rests() : dynamic_cast<const input<bool>&>(*pin.port).rests();
}

}  // namespace

harness::harness(const sc_core::sc_module_name& name, key_table& keys,
                 std::vector<design_port> ports, const common_options& options)
    : sc_module(name),
      keys_(keys),
      ports_(std::move(ports)),
      options_(options),
      clock_delay_(delay_in(keys, "board.clock_delay")),
      data_delay_(delay_in(keys, "board.data_delay")),
      reset_s_(keys.quantity("rtl.reset_time", "s", 1e-9, 10).value_or(10e-6)),
      garbage_(options.seed, stream::garbage),
      roles_(values_.size()) {
  declare_wiring_keys(keys);
  method("pass_delayed", {delay_over_}, [this] { pass_delayed(); });
}

void harness::connect(const board_layout& board) {
  wires_ = wiring_of(keys_, ports_, board);
  routes_.resize(wires_.nets.size());
  for (const link& each : wires_.reads) {
    const net::role use = wires_.nets[each.net].use;
    const port_values::slice bits = values_.slice_of(each.bits, true);
    routes_[each.net].ends.push_back({bits, each.net_low});
    routes_[each.net].delay =
        use == net::role::clock ? clock_delay_ : (use == net::role::data ? data_delay_ : 0);
    roles_[bits.word].is_clock |= use == net::role::clock;
  }
  take_over_pins();
  if (options_.timing == timing_mode::datasheet) timing_.emplace(wires_, board, ports_, values_);
  if (wires_.picture) {
    picture_.emplace(*wires_.picture, values_, options_.seed);
    roles_[picture_->clock.word].clocks_picture = true;
    roles_[picture_->mark_word()].marks_pixels = true;
    roles_[picture_->data.front().word].carries_picture =
        timing_ && timing_->is_clocked_by(picture_->clock.word);
  }
  for (std::size_t i = 0; i < roles_.size(); ++i) {
    word_role& role = roles_[i];
    role.clocks_capture = timing_ && timing_->is_clocked_by(i);
    role.has_effect = role.clocks_picture || role.clocks_capture || role.carries_picture ||
                      role.marks_pixels || !role.drives.empty();
    // Until the simulator says more, which makes its first level a change.
    if (!values_[i].place.goes_in) values_[i].bits.floating = ~0U;
  }
  make_own_signals();
}

void harness::take_over_pins() {
  for (const link& each : wires_.drives) {
    const net& wire = wires_.nets[each.net];
    port_values::slice bits = values_.slice_of(each.bits);
    // A driver of the bus is high while it pulls.
    if (wire.is_open_drain()) bits.inversion ^= 1;
    roles_[bits.word].drives.push_back(drivers_.size());
    drivers_.push_back(bits);
    driven_.push_back({wire.is_open_drain() ? wire.name + "'s pull" : wire.name, AFESIM_LOGIC_INPUT,
                       "", 1, wire.is_open_drain() ? std::nullopt : wire.pin, wire.matters});
  }
  pins_.emplace(driven_, options_.checks, "rtl");
}

void harness::make_own_signals() {
  for (const auto& [bits, value] : wires_.constants) {
    for (unsigned low = 0; low < bits.width; low += 32) {
      write(values_.slice_of(
                {bits.port, bits.low + low, std::min(bits.width - low, 32U), bits.is_inverted}),
            {low < 64 ? static_cast<std::uint32_t>(value >> low) : 0});
    }
  }
  if (picture_ && picture_->tready) write(*picture_->tready, {1});
  for (const bit_field& each : wires_.resets) write(values_.slice_of(each), {1});
  thread(sc_core::sc_gen_unique_name("end_reset"), [this] {
    timebase().wait_until(reset_s_);
    for (const bit_field& each : wires_.resets) write(values_.slice_of(each), {0});
  });
  for (const auto& [field, hz] : wires_.clocks) {
    const port_values::slice bits = values_.slice_of(field);
    roles_[bits.word].is_clock = true;
    // The signal only tells its edges' times, which spares the kernel an update for each.
    const periodic_signal& clock =
        clocks_.emplace_back(sc_core::sc_gen_unique_name("clock"), periodic_signal::shape{hz, 0.5});
    const auto toggle = [this, bits, &clock, edge = std::uint64_t{0}]() mutable {
      write(bits, {clock.level_before(edge) ? 1U : 0U});
      sc_core::next_trigger(sc_core::sc_time::from_value(clock.time_of(edge++) - timebase::now()));
    };
    method(sc_core::sc_gen_unique_name("toggle"), {}, toggle, first_run::at_start);
  }
}

bool harness::drives(const std::string& pin) const {
  return std::any_of(wires_.drives.begin(), wires_.drives.end(),
                     [&](const link& each) { return wires_.nets[each.net].name == pin; });
}

void harness::join_sda(open_drain_bus& bus, const std::vector<sc_core::sc_signal<bool>*>& pulls) {
  has_sda_ = true;
  std::vector<trigger> changes;
  changes.reserve(pulls.size());
  for (const sc_core::sc_signal<bool>* each : pulls)
    changes.emplace_back(each->value_changed_event());
  for (std::size_t i = 0; i < wires_.drives.size(); ++i) {
    const link& each = wires_.drives[i];
    if (!wires_.nets[each.net].is_open_drain()) continue;
    pins_->connect(i, bus.new_driver());
    if (ports_[each.bits.port].direction != design_port::way::inout) continue;
    // The design's own pull comes back as the line's level, and must not hold it low for ever.
    const auto follow_others = [this, pulls, bits = values_.slice_of(each.bits, true),
                                pad = values_.slice_of(each.bits)] {
      const logic_word level = values_.read(pad);
      if (values_.read(bits).value == 0 && (level.value | level.unknown) != 0 &&
          timebase::now() > hdl::input_pins::power_up_ps)
        sda_fight_ = std::min(sda_fight_, timebase::now());
      write(bits, {std::none_of(pulls.begin(), pulls.end(), [](auto* pull) { return pull->read(); })
                       ? 1U
                       : 0U});
    };
    method(sc_core::sc_gen_unique_name("follow_sda"), changes, follow_others);
  }
}

void harness::finish_wiring() {
  if (drives("SDA") && !has_sda_)
    keys_.refuse(
        "rtl.ports",
        "SDA has two drivers, the RTL and the board's 3-wire master; let the RTL drive SCL too");
  const auto is_scl = [&](const link& each) { return wires_.nets[each.net].name == "SCL"; };
  if (drives("SDA") && !drives("SCL") &&
      std::none_of(wires_.reads.begin(), wires_.reads.end(), is_scl))
    keys_.refuse("rtl.ports", "the RTL drives SDA, but has no port on SCL; bind one to \"SCL\"");
  if (drives("SCL") && !drives("SDA")) {
    keys_.refuse("rtl.ports",
                 "the RTL drives SCL, but not SDA; bind an inout to \"SDA\", or an output to "
                 "\"SDA.pull\" or \"SDA.release\"");
  }
  for (std::size_t i = 0; i < routes_.size(); ++i) {
    if (routes_[i].ends.empty()) continue;
    const net& wire = wires_.nets[i];
    if (wire.pin && !wire.is_input() && wire.pin->port->bind_count() == 0) {
      signals_.push_back(hdl::report_words(
          *wire.pin->port, [this, i](const logic_word& bits) { take_net(i, bits); }));
      routes_[i].is_bound = true;
    } else {
      const auto* signal = dynamic_cast<const sc_core::sc_signal<bool>*>(wire.object);
      const bool level = signal != nullptr ? signal->read() : wire.pin->rest != 0;
      deliver(i, hdl::word_of(level));
    }
  }
  for (std::size_t i = 0; i < roles_.size(); ++i) {
    if (values_[i].place.goes_in && !std::exchange(roles_[i].is_changed, true))
      changed_data_.push_back(i);
  }
}

void harness::end_of_elaboration() {
  for (std::size_t i = 0; i < routes_.size(); ++i) {
    if (routes_[i].ends.empty() || routes_[i].is_bound) continue;
    const auto& signal =
        dynamic_cast<const sc_core::sc_signal_in_if<bool>&>(*watch_channel(*wires_.nets[i].object));
    method(
        sc_core::sc_gen_unique_name("follow"), {signal.value_changed_event()},
        [this, i, &signal] { take_net(i, hdl::word_of(signal.read())); }, first_run::at_start);
  }
}

void harness::take_net(std::size_t net, logic_word bits) {
  const ticks now = timebase::now();
  bits.scramble(garbage_, now + net);
  if (routes_[net].delay == 0 || now == 0) return deliver(net, bits);
  delay({now + routes_[net].delay, false, net, bits});
}

void harness::deliver(std::size_t net, const logic_word& bits) {
  if (timing_) timing_->take_data(net, bits, timebase::now());
  for (const auto& [slice, low] : routes_[net].ends)
    write(slice, {bits.value >> low, bits.unknown >> low, bits.floating >> low});
}

void harness::write(const port_values::slice& bits, const logic_word& given) {
  values_.write(bits, given, timebase::now(), [this](std::size_t word) {
    word_role& role = roles_[word];
    if (changed_clocks_.empty() && changed_data_.empty())
      inputs_changed_.notify(sc_core::SC_ZERO_TIME);
    if (!std::exchange(role.is_changed, true))
      (role.is_clock ? changed_clocks_ : changed_data_).push_back(word);
    if (role.has_effect) follow_clock(word);
  });
}

void harness::follow_clock(std::size_t word) {
  const ticks now = timebase::now();
  if (roles_[word].clocks_capture)
    timing_->take_clock(word, now, judge_ != nullptr && judge_->is_in_frame());
  if (!roles_[word].clocks_picture || !picture_->clock_rose() || judge_ == nullptr) return;
  judge_->take(now, picture_->beat(now));
  if (picture_->tready) write(*picture_->tready, {picture_->receiver.clock() ? 1U : 0U});
}

void harness::follow_output(std::size_t word) {
  const ticks now = timebase::now();
  const word_role& role = roles_[word];
  if (role.carries_picture && judge_ != nullptr && judge_->is_in_frame()) timing_->take_launch(now);
  if (role.marks_pixels) picture_->take_mark(now);
  for (const std::size_t link : role.drives) {
    const logic_word level = values_.read(drivers_[link]);
    const bool is_late = clock_delay_ != 0 && now != 0 &&
                         wires_.nets[wires_.drives[link].net].use == net::role::clock;
    is_late ? delay({now + clock_delay_, true, link, level}) : drive_pin(link, level);
  }
  follow_clock(word);
}

void harness::drive_pin(std::size_t link, const logic_word& level) {
  const int known = level.value != 0 ? AFESIM_HIGH : AFESIM_LOW;
  pins_->set_level(link, level.floating != 0 ? AFESIM_Z : (level.unknown != 0 ? AFESIM_X : known));
}

void harness::delay(const delayed_word& word) {
  const auto is_later = [](ticks due, const delayed_word& other) { return due < other.due; };
  delayed_.insert(std::upper_bound(delayed_.begin(), delayed_.end(), word.due, is_later), word);
  timebase::notify_at(delay_over_, word.due);
}

void harness::pass_delayed() {
  for (; !delayed_.empty() && delayed_.front().due <= timebase::now(); delayed_.pop_front()) {
    const auto [due, is_output, index, bits] = delayed_.front();
    is_output ? drive_pin(index, bits) : deliver(index, bits);
  }
  apply();
  if (!delayed_.empty()) timebase::notify_at(delay_over_, delayed_.front().due);
}

std::vector<std::string> harness::add_signals(tracer& trace,
                                              const std::vector<std::string>& pixel_rate_pins) {
  std::map<std::size_t, bool> is_slow;  // by port
  for (const std::vector<link>* links : {&wires_.reads, &wires_.drives}) {
    for (const link& each : *links) {
      const std::string& name = wires_.nets[each.net].name;
      is_slow.try_emplace(each.bits.port, true).first->second &=
          std::none_of(pixel_rate_pins.begin(), pixel_rate_pins.end(),
                       [&](const std::string& pin) { return names_path(pin, name); });
    }
  }
  for (const bit_field& each : wires_.resets) is_slow.try_emplace(each.port, true);
  for (const auto& each : wires_.constants) is_slow.try_emplace(each.first.port, true);
  std::vector<std::string> fast;
  for (std::size_t i = 0; i < values_.size(); ++i) {
    const port_word& place = values_[i].place;
    const design_port& port = ports_[place.port];
    if (place.goes_in && port.direction == design_port::way::inout) continue;
    const std::string path =
        "rtl." + word_name(replaced(port.name, "\\", ""), port.width(), place.low);
    trace.add(values_[i], path, place.width);
    if (!is_slow[place.port]) fast.push_back(path);
  }
  return fast;
}

void harness::describe(outcome& result) const {
  std::map<std::string, std::vector<std::string>> by_driver;
  outcome::text_list drivers;
  for (const net& wire : wires_.nets) {
    if (!wire.is_input()) continue;
    const char* driver = drives(wire.name) ? "rtl" : (rests(*wire.pin) ? "none" : "board");
    by_driver[driver].push_back(wire.name);
    drivers.emplace_back(wire.name, driver);
  }
  std::string text;
  for (const auto& [driver, heading] :
       {std::pair("rtl", "the RTL"), {"board", "the board"}, {"none", "nobody"}}) {
    if (by_driver.count(driver) != 0)
      text += fmt::format("{}: {}\n", heading, joined(by_driver[driver], " "));
  }
  result.facts.emplace_back("drivers", drivers);
  result.summary.emplace_back("drivers", text);
  if (timing_) timing_->describe(result);
  const bool lacks_pixels = !result.score || result.score->missing_pixels() != 0;
  if (picture_ && lacks_pixels && picture_->unseen_pulses() != 0) {
    result.summary.emplace_back(
        "clock", fmt::format("the stream moved between two edges of {}, {} times; is "
                             "rtl.picture.clock the clock that it is on?",
                             ports_[wires_.picture->clock.port].name, picture_->unseen_pulses()));
  }
  if (sda_fight_ != never) {
    result.failures.push_back(fmt::format(
        "the RTL drove SDA high while it was pulled low, until {}; an I2C line takes only 0 and Z",
        quantity_text(timebase().seconds(sda_fight_), "s", 6)));
  }
  if (const auto& unknown = pins_->unknown_inputs()) result.violations.push_back(*unknown);
}

}  // namespace afesim::rtl
