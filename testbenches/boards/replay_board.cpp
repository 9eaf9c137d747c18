#include "testbenches/boards/replay_board.hpp"

#include <algorithm>
#include <charconv>
#include <set>
#include <unordered_map>

#include <fmt/core.h>

#include "afesim/error.hpp"

#include "models/core/process.hpp"
#include "models/core/quantity_text.hpp"
#include "models/core/socket_log.hpp"
#include "models/core/timebase.hpp"
#include "stimuli/dumps/sample_table.hpp"
#include "stimuli/util/text.hpp"

namespace afesim {

namespace {

/// Says so if a voltage cannot give an input both of its levels, as with a probe set to x10.
std::string swing_warning(const sample_table::column& column, const logic_thresholds& input) {
  if (column.is_logic()) return "";
  const auto [low, high] = std::minmax_element(column.values.begin(), column.values.end());
  if (*low <= input.low_v && *high >= input.high_v) return "";
  return fmt::format(" (no edge: {} to {} does not span the thresholds, {} and {} V)",
                     quantity_text(*low, "V", 3), quantity_text(*high, "V", 3), input.low_v,
                     input.high_v);
}

/// True if one of these, in order, touches a time. time_of() gives a gap's ends in ticks.
template <class TimeOf>
bool any_touches(const std::vector<dump_gap>& gaps, ticks from, ticks to, TimeOf time_of) {
  const auto first = std::partition_point(gaps.begin(), gaps.end(), [&](const dump_gap& each) {
    return each.to != dump_gap::open && time_of(each.to) < from;
  });
  return first != gaps.end() && time_of(first->from) <= to;
}

}  // namespace

/// One file, and its next change. A table has none: the pins follow its columns by themselves.
struct replay_board::track {
  struct listener {
    pin_feed* pin;
    unsigned bit;
  };

  dump_file dump;
  ticks ticks_per_unit = 1;
  ticks offset = 0;
  std::unordered_map<std::size_t, std::vector<listener>> listeners;  // by channel
  dump_change change;
  bool has_change = false;
  bool feeds_a_pin = false, feeds_logic = false, feeds_video = false;
  std::optional<std::size_t> socket_channel;

  const sample_table* table() const { return dump.reader->table(); }
  // A time below the file's zero wraps around, and the offset brings it back.
  ticks at(std::uint64_t time) const {
    return offset + (time - dump.reader->zero_time()) * ticks_per_unit;
  }
  ticks due() const { return has_change ? at(change.time) : never; }
};

replay_board::replay_board(const sc_core::sc_module_name& name, const pin_table& pins,
                           std::vector<dump_file> files, const wiring& wanted)
    : sc_module(name), time_limit_s_(wanted.time_limit_s), write_register_(wanted.write_register) {
  for (const dump_file& file : files) offset_s_ = std::max(offset_s_, -file.reader->seconds(0));
  for (dump_file& file : files) {
    tracks_.push_back(std::make_unique<track>());
    tracks_.back()->ticks_per_unit = timebase().nearest(file.reader->unit_s());
    tracks_.back()->offset = timebase().nearest(offset_s_);
    tracks_.back()->dump = std::move(file);
    if (const auto cause = overrun(*tracks_.back())) throw input_error(*cause);
  }
  for (const pin_group& group : pins) {
    for (const chip_pin& pin : group.pins) {
      if (!pin.is_input) continue;
      pin_feed& added = *feeds_.emplace_back(std::make_unique<pin_feed>(pin, group));
      if (group.mode_pin != nullptr)
        added.follow_mode_of(pin_named("", group.mode_pin->basename()));
    }
  }

  std::set<const pin_feed*> connected;
  for (const auto& [pin_name, value] : wanted.ties) {
    pin_feed& pin = pin_named("--tie", pin_name);
    try {
      pin.tie(value);
    } catch (const input_error& fault) {
      throw input_error(fmt::format("--tie {}: {}", pin.name(), fault.what()));
    }
    connected.insert(&pin);
    connections_.push_back(pin.name() + " = " + value);
  }
  for (const auto& [pin_name, signal_name] : wanted.maps) {
    pin_feed& pin = pin_named("--map", pin_name);
    if (!connected.insert(&pin).second) {
      throw input_error(pin.name() + " is both tied and mapped; keep one");
    }
    connect(pin, mapped_signal(signal_name, pin.name()));
  }
  for (const auto& pin : feeds_) {
    if (connected.count(pin.get()) != 0) continue;
    if (const auto found = find_signal(pin->name(), pin->name(), wanted.scope)) {
      connect(*pin, *found);
      connected.insert(pin.get());
    } else {
      resting_.push_back(pin->name());
    }
  }

  if (const auto logs = signals_named("*.socket_write", wanted.scope);
      logs.size() == 1 && write_register_) {
    logs[0].file->socket_channel = logs[0].signal->channel;
    logs[0].file->listeners[logs[0].signal->channel];
  }

  // A file's first values are levels that were there all along, not edges.
  for (const auto& file : tracks_) {
    if (file->table() != nullptr) continue;
    advance(*file);
    while (file->has_change && file->change.time == file->dump.reader->start_time()) apply(*file);
    take_first_known_values(*file);
  }
  for (const auto& pin : feeds_) {
    if (connected.count(pin.get()) != 0) pin->bind();
  }
  thread("play", [this] { play(); });
}

replay_board::~replay_board() = default;

pin_feed& replay_board::pin_named(const std::string& option, const std::string& name) const {
  std::vector<std::string> names;
  for (const auto& pin : feeds_) {
    if (pin->name() == upper_case(name)) return *pin;
    names.push_back(pin->name());
  }
  throw input_error(fmt::format("{}: the chip has no input named {}; did you mean {}?", option,
                                in_quotes(name), nearest(name, names)));
}

std::vector<replay_board::found_signal> replay_board::signals_named(
    const std::string& name, const std::string& scope) const {
  // "b.csv:CH1" looks in that file alone.
  const auto name_within = [&name](const track& file) -> std::optional<std::string> {
    for (const std::filesystem::path& path : {file.dump.path, file.dump.path.filename()}) {
      if (starts_with(name, path.string() + ":")) return name.substr(path.string().size() + 1);
    }
    return {};
  };
  const bool names_a_file = std::any_of(tracks_.begin(), tracks_.end(),
                                        [&](const auto& file) { return name_within(*file); });
  std::vector<found_signal> all;
  std::vector<found_signal> exact;
  for (const auto& file : tracks_) {
    if (names_a_file && !name_within(*file)) continue;
    const std::string own_name = name_within(*file).value_or(name);
    const std::string path = scope.empty() ? own_name : joined({scope, own_name}, ".");
    std::set<std::size_t> channels;
    for (const dump_signal& signal : file->dump.reader->signals()) {
      if (!names_path(file->table() != nullptr && signal.name == signal.path ? own_name : path,
                      signal.path) &&
          !signal.is_also_named(own_name))
        continue;
      if (signal.path == path && contains(path, ".")) exact.push_back({file.get(), &signal, {}});
      if (channels.insert(signal.channel).second) all.push_back({file.get(), &signal, {}});
    }
  }
  return exact.size() == 1 ? exact : all;
}

std::optional<replay_board::found_signal> replay_board::find_signal(
    const std::string& name, const std::string& pin, const std::string& scope) const {
  constexpr std::size_t most_listed = 8;
  const std::vector<found_signal> all = signals_named(name, scope);
  if (all.size() <= 1) return all.empty() ? std::nullopt : std::optional(all.front());
  std::vector<std::string> places;
  for (std::size_t i = 0; i < std::min(all.size(), most_listed); ++i) {
    const auto& [file, signal, bit] = all[i];
    const bool has_namesake = signal->name == signal->path && !signal->other_names.empty() &&
                              all[i == 0 ? 1 : i - 1].file == file;
    places.push_back((tracks_.size() > 1 ? file->dump.path.string() + ":" : "") +
                     (has_namesake ? signal->other_names.front() : signal->path));
  }
  if (all.size() > most_listed) places.push_back(fmt::format("{} more", all.size() - most_listed));
  throw input_error(fmt::format("{}: {} could be {}; choose with --scope or --map {}=SIGNAL",
                                all.front().file->dump.path.string(), in_quotes(name),
                                joined(places, " or "), pin));
}

replay_board::found_signal replay_board::mapped_signal(const std::string& name,
                                                       const std::string& pin) const {
  if (const auto found = find_signal(name, pin)) return *found;

  const std::size_t bracket = name.rfind('[');
  unsigned index = 0;
  if (bracket != std::string::npos &&
      std::from_chars(&name[bracket + 1], name.data() + name.size(), index).ptr == &name.back()) {
    if (auto found = find_signal(name.substr(0, bracket), pin);
        found && (found->file->table() == nullptr ||
                  found->file->dump.reader->column_of(*found->signal) != nullptr)) {
      found->bit = found->signal->position_of_bit(index);
      if (found->bit) return *found;
      throw input_error(fmt::format("--map {}: {} has no bit {}", pin, found->signal->path, index));
    }
  }
  std::vector<std::string> names;
  for (const auto& file : tracks_) {
    for (const dump_signal& signal : file->dump.reader->signals()) {
      names.push_back(name.find('.') == std::string::npos ? signal.name : signal.path);
    }
  }
  throw input_error(
      fmt::format("--map {}: no signal is named {}; did you mean {}? 'afesim inspect' "
                  "lists them",
                  pin, in_quotes(name), nearest(name, names)));
}

void replay_board::connect(pin_feed& pin, const found_signal& found) {
  found.file->feeds_a_pin = true;
  (pin.is_analog() ? found.file->feeds_video : found.file->feeds_logic) = true;
  const dump_signal& signal = *found.signal;
  const std::string place = found.file->dump.path.string() + ": " + signal.path;
  const sample_table::column* column = found.file->dump.reader->column_of(signal);
  if (signal.is_text)
    throw input_error(
        fmt::format("{} is text, which {} cannot take; map another signal", place, pin.name()));
  // A table's 0 and 1 may be volts.
  if (pin.is_analog() && !signal.is_real &&
      (column == nullptr || column->words * column->width > 1 || column->has_unknowns)) {
    throw input_error(fmt::format(
        "{} is digital, but {} takes volts; map a real variable, or tie it", place, pin.name()));
  }
  if (!signal.is_real && signal.width > 1 && !found.bit) {
    throw input_error(fmt::format("{} has {} bits, but {} takes one; pick it with --map {}={}[N]",
                                  place, signal.width, pin.name(), pin.name(), signal.name));
  }
  if (found.file->table() != nullptr) return connect_column(pin, found);
  found.file->listeners[signal.channel].push_back({&pin, found.bit.value_or(0)});
  connections_.push_back(pin.name() + " <- " + signal.path +
                         (found.bit ? fmt::format(" (bit {} from the right)", *found.bit) : ""));
}

void replay_board::connect_column(pin_feed& pin, const found_signal& found) {
  const sample_table& table = *found.file->table();
  const sample_table::column& column = table.columns[found.signal->channel];
  if (!column.unit.empty() && column.unit != "V") {
    throw input_error(fmt::format("{}: {} is in {}, but {} takes volts; map another column",
                                  found.file->dump.path.string(), column.name, column.unit,
                                  pin.name()));
  }
  const column_wave wave(table, column, found.bit.value_or(0), offset_s_);
  pin.follow(wave);
  if (column.has_unknowns) {
    std::vector<dump_gap>& gaps = unknown_stretches_.emplace_back();
    column_wave ahead = wave;
    while (const auto edge = ahead.next_edge(pin.thresholds())) {
      if (!gaps.empty() && gaps.back().to == dump_gap::open)
        gaps.back().to = timebase().nearest(edge->time_s);
      if (edge->level == 'x') gaps.push_back({timebase().nearest(edge->time_s)});
    }
  }
  connections_.push_back(pin.name() + " <- " + found.signal->path +
                         (found.bit ? fmt::format(" (bit {} from the right)", *found.bit) : "") +
                         (pin.is_analog() ? "" : swing_warning(column, pin.thresholds())));
}

// A signal that starts as x had some level all along. Taking its first known one keeps that from
// looking like an edge, and so from giving a pulse a width that it never had.
void replay_board::take_first_known_values(track& file) {
  const auto all_known = [&file] {
    for (const auto& [channel, listeners] : file.listeners) {
      for (const track::listener& each : listeners) {
        if (!each.pin->has_value()) return false;
      }
    }
    return true;
  };
  if (all_known() || !std::filesystem::is_regular_file(file.dump.path)) return;
  const std::unique_ptr<dump_reader> ahead = open_dump(file.dump.path);
  try {
    for (dump_change change; ahead->next(change);) {
      const auto found = file.listeners.find(change.channel);
      if (found == file.listeners.end()) continue;
      for (const track::listener& each : found->second) {
        if (each.pin->has_value()) continue;
        each.pin->take(change, each.bit);
        if (all_known()) return;
      }
    }
  } catch (const input_error&) {
    // The replay itself will come to the damage, and report it.
  }
}

checker::capture_limits replay_board::limits(std::optional<double> given_rate_hz) const {
  // A rate that times a table says nothing of the files beside it.
  for (const auto& file : tracks_) {
    if (file->table() != nullptr && file->table()->interval_source == sample_table::source::user)
      given_rate_hz.reset();
  }
  checker::capture_limits found;
  for (const auto& file : tracks_) {
    if (!file->feeds_logic) continue;
    const dump_reader& reader = *file->dump.reader;
    const double resolution_s = reader.resolution_s(given_rate_hz);
    found.is_sampled |= resolution_s > 0;
    found.resolution_s = std::max({found.resolution_s, resolution_s, reader.unit_s()});
  }
  found.has_gap = [this](ticks from, ticks to) {
    return std::any_of(tracks_.begin(), tracks_.end(),
                       [&](const auto& file) {
                         return file->feeds_a_pin &&
                                any_touches(file->dump.reader->gaps(), from, to,
                                            [&](std::uint64_t time) { return file->at(time); });
                       }) ||
           std::any_of(unknown_stretches_.begin(), unknown_stretches_.end(), [&](const auto& gaps) {
             return any_touches(gaps, from, to, [](ticks time) { return time; });
           });
  };
  return found;
}

std::size_t replay_board::gap_count() const {
  std::size_t count = 0;
  for (const auto& file : tracks_)
    count += file->feeds_a_pin ? file->dump.reader->gaps().size() : 0;
  for (const auto& gaps : unknown_stretches_) count += gaps.size();
  return count;
}

bool replay_board::has_video() const {
  return std::any_of(tracks_.begin(), tracks_.end(),
                     [](const auto& file) { return file->feeds_video; });
}

bool replay_board::follows_a_signal() const {
  return std::any_of(tracks_.begin(), tracks_.end(),
                     [](const auto& file) { return file->feeds_a_pin; });
}

void replay_board::advance(track& file) {
  dump_reader& reader = *file.dump.reader;
  try {
    do {
      file.has_change = reader.next(file.change);
    } while (file.has_change && file.listeners.count(file.change.channel) == 0);
  } catch (const input_error& fault) {
    file.has_change = false;
    damage_ = fault.what();
  }
  if (file.has_change && file.change.text && !file.listeners.at(file.change.channel).empty()) {
    file.has_change = false;
    damage_ = fmt::format(
        "{}: {} is given the text {} at {}, which it cannot take; map another signal",
        file.dump.path.string(), file.listeners.at(file.change.channel).front().pin->name(),
        in_quotes(*file.change.text), quantity_text(reader.seconds(file.change.time), "s"));
  }
  if (const auto cause = overrun(file)) {
    file.has_change = false;
    file.ticks_per_unit = 0;
    damage_ = cause;
  }
}

std::optional<std::string> replay_board::overrun(const track& file) const {
  const double end_s = offset_s_ + file.dump.reader->seconds(file.dump.reader->end_time());
  if (end_s <= time_limit_s_) return {};
  return fmt::format(
      "{}: it runs to {} or more, past the limit of {}; {}raise run.time_limit",
      file.dump.path.string(), quantity_text(end_s, "s"), quantity_text(time_limit_s_, "s"),
      file.table() != nullptr ? "head its times with their unit, as in 'time (ns)', or " : "");
}

void replay_board::apply(track& file) {
  if (file.change.channel == file.socket_channel && timebase::now() != 0) {
    const auto word = number_in<std::uint32_t>(file.change.bits, 2).value_or(0);
    if (word != 0) write_register_(socket_log::address_in(word), socket_log::value_in(word));
  }
  for (const track::listener& each : file.listeners.at(file.change.channel)) {
    each.pin->take(file.change, each.bit);
  }
  advance(file);
}

void replay_board::play() {
  const auto wait_until = [](ticks time) {
    if (time > timebase::now()) sc_core::wait(sc_core::sc_time::from_value(time - timebase::now()));
  };
  for (;;) {
    track& first =
        **std::min_element(tracks_.begin(), tracks_.end(),
                           [](const auto& a, const auto& b) { return a->due() < b->due(); });
    if (!first.has_change) break;
    wait_until(first.due());
    apply(first);
  }
  for (const auto& file : tracks_) wait_until(file->at(file->dump.reader->end_time()));
  // So that the chip takes the last edges too.
  wait_until(timebase::now() + 1);
  sc_core::wait(sc_core::SC_ZERO_TIME);
  sc_core::sc_stop();
}

std::vector<std::string> replay_board::pins_that_saw_x() const {
  std::vector<std::string> names;
  for (const auto& pin : feeds_) {
    if (pin->saw_x()) names.push_back(pin->name());
  }
  return names;
}

}  // namespace afesim
