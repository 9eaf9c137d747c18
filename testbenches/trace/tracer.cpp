#include "afesim/tracer.hpp"

#include <algorithm>
#include <cmath>
#include <exception>
#include <optional>

#include <fmt/core.h>

#include "afesim/error.hpp"
#include "afesim/pins.hpp"

#include "models/core/process.hpp"
#include "models/core/timebase.hpp"
#include "stimuli/util/text.hpp"
#include "testbenches/trace/channels.hpp"
#include "testbenches/trace/dump_writer.hpp"
#include "testbenches/trace/traced_word.hpp"
#include "testbenches/trace/tracer_contents.hpp"

namespace afesim {

namespace {

struct traced_signal {
  sc_core::sc_object* object;
  dump_writer::variable variable;
  ticks from = 0;
  ticks to = never;
  bool open = true;  // the present time is inside the window from..to
};

template <class T>
bool is_port_of(const sc_core::sc_object* object) {
  return dynamic_cast<const sc_core::sc_in<T>*>(object) != nullptr ||
         dynamic_cast<const sc_core::sc_inout<T>*>(object) != nullptr;
}

bool matches_any(const std::vector<std::string>& patterns, const traced_signal& signal) {
  return std::any_of(patterns.begin(), patterns.end(), [&](const std::string& pattern) {
    return names_path(pattern, signal.variable.path);
  });
}

void write_change(dump_writer& file, std::size_t index, std::uint32_t value) {
  file.set_bits(timebase::now(), index, value, 0);
}
void write_change(dump_writer& file, std::size_t index, bool value) {
  write_change(file, index, value ? 1U : 0U);
}
void write_change(dump_writer& file, std::size_t index, double value) {
  file.set_real(timebase::now(), index, value);
}
void write_change(dump_writer& file, std::size_t index, const logic_word& word) {
  file.set_bits(timebase::now(), index, (word.value | word.unknown) & ~word.floating,
                word.unknown | word.floating);
}

void write_change(dump_writer& file, std::size_t index, const sc_dt::sc_logic& value) {
  const auto planes = static_cast<std::uint32_t>(value.value());
  file.set_bits(timebase::now(), index, planes & 1, planes >> 1);
}
void write_change(dump_writer& file, std::size_t index, const sc_dt::sc_lv_base& value) {
  file.set_bits(timebase::now(), index, value.get_word(0), value.get_cword(0));
}

}  // namespace

struct tracer::state {
  /// A VCD file declares all its signals in its header, which is written when elaboration ends.
  void require_elaboration(const char* call) const {
    if (!is_elaborated) return;
    throw input_error(fmt::format(
        "tracer::{}() cannot change the signals once the simulation has started; call it before "
        "sc_start(), and use set_window() to record later",
        call));
  }

  /// Spawns the method that records a signal, if its type is T.
  template <class T>
  bool follow(std::size_t index, unsigned width) {
    const auto* channel =
        dynamic_cast<const sc_core::sc_signal_in_if<T>*>(watch_channel(*signals[index].object));
    if (channel == nullptr) return false;
    signals[index].variable.width = width;
    const auto body = [this, index, channel] { record(index, channel->read()); };
    method(sc_core::sc_gen_unique_name("record"), {channel->value_changed_event()}, body,
           first_run::at_start);
    return true;
  }

  /// A waveform is sampled at its breakpoints, so it needs no events outside the window.
  bool follow_waveform(std::size_t index) {
    const auto* source =
        dynamic_cast<const waveform_signal*>(watch_channel(*signals[index].object));
    if (source == nullptr) return false;
    signals[index].variable.width = 0;
    const auto body = [this, index, source] {
      record(index, sample_until_breakpoint(*source, time));
    };
    method(sc_core::sc_gen_unique_name("record"), {windows_changed}, body, first_run::at_start);
    return true;
  }

  bool follow_word(std::size_t index) {
    auto* word = dynamic_cast<traced_word*>(signals[index].object);
    if (word == nullptr) return false;
    const auto write = [this, index, word] {
      if (is_recording(signals[index]))
        catch_write_error([&] { write_change(*file, index, word->bits); });
    };
    const auto follow_window = [this, index, word, write] {
      word->recorder = signals[index].open ? std::function<void()>(write) : nullptr;
      write();
    };
    method(sc_core::sc_gen_unique_name("record"), {windows_changed}, follow_window);
    return true;
  }

  bool is_recording(const traced_signal& signal) const {
    return signal.open && timebase::now() >= signal.from && timebase::now() <= signal.to &&
           !write_error;
  }

  /// Outside the signal's window, it puts the calling method to sleep until a window changes.
  template <class T>
  void record(std::size_t index, const T& value) {
    if (!is_recording(signals[index])) return sc_core::next_trigger(windows_changed);
    catch_write_error([&] { write_change(*file, index, value); });
  }

  /// The kernel would wrap an exception in a report of its own, so it is kept for close().
  template <class Write>
  void catch_write_error(Write write) {
    try {
      write();
    } catch (const input_error&) {
      if (!write_error) sc_core::sc_stop();
      write_error = std::current_exception();
    }
  }

  void move_windows() {
    const ticks now = timebase::now();
    ticks next = never;
    for (std::size_t i = 0; i < signals.size(); ++i) {
      traced_signal& signal = signals[i];
      const bool open = now >= signal.from && now <= signal.to;
      if (signal.open && !open && now <= last_window_end()) {
        catch_write_error([&] { file->set_unknown(now, i); });
      }
      signal.open = open;
      if (now < signal.from) next = std::min(next, signal.from);
      if (open && signal.to != never) next = std::min(next, signal.to + 1);
    }
    windows_changed.notify(sc_core::SC_ZERO_TIME);
    timebase::notify_at(window_edge, next);
  }

  ticks last_window_end() const {
    ticks last = 0;
    for (const traced_signal& signal : signals) last = std::max(last, signal.to);
    return last;
  }

  std::filesystem::path path;
  std::string part;
  bool is_elaborated = false;
  timebase time;
  std::vector<traced_signal> signals;
  std::unique_ptr<dump_writer> file;
  std::exception_ptr write_error;
  sc_core::sc_event window_edge;
  sc_core::sc_event windows_changed;
};

tracer::tracer(const sc_core::sc_module_name& name, const std::filesystem::path& file)
    : sc_module(name), state_(std::make_unique<state>()) {
  state_->path = file;
  if (file.empty()) return;
  method(
      "move_windows", {state_->window_edge}, [this] { state_->move_windows(); },
      first_run::at_start);
}

tracer::~tracer() {
  try {
    close();
  } catch (const std::exception& fault) {
    SC_REPORT_WARNING("/afesim/tracer", fault.what());
  }
}

void tracer::add(sc_core::sc_object& signal, const std::string& path, unsigned width) {
  state_->require_elaboration("add");
  state_->signals.push_back({&signal, {path, std::clamp(width, 1U, 32U)}});
}

void tracer::add_chip(sc_core::sc_module& chip, const std::string& scope) {
  state_->require_elaboration("add_chip");
  const auto add_probes = [this](auto& recurse, sc_object& parent,
                                 const std::string& path) -> void {
    for (sc_object* child : parent.get_child_objects()) {
      const std::string child_path = path + "." + child->basename();
      if (std::string_view(child->kind()) == "afesim::probe") add(*child, child_path);
      recurse(recurse, *child, child_path);
    }
  };
  for (sc_object* child : chip.get_child_objects()) {
    if (dynamic_cast<pin*>(child) != nullptr)
      add(*child, scope + "." + upper_case(child->basename()));
  }
  add_probes(add_probes, chip, scope);
}

void tracer::add_ports(sc_core::sc_module& module, const std::string& scope) {
  state_->require_elaboration("add_ports");
  for (sc_object* child : module.get_child_objects()) {
    if (is_port_of<bool>(child) || is_port_of<std::uint32_t>(child) || is_port_of<double>(child)) {
      add(*child, scope + "." + child->basename());
    }
  }
}

std::vector<std::pair<std::string, sc_core::sc_object*>> tracer_contents::signals() const {
  std::vector<std::pair<std::string, sc_core::sc_object*>> all;
  all.reserve(trace.state_->signals.size());
  for (const traced_signal& each : trace.state_->signals)
    all.emplace_back(each.variable.path, each.object);
  return all;
}

void tracer_contents::name_part(const std::string& part) const {
  trace.state_->part = part;
}

void tracer_contents::drop(const std::vector<std::string>& patterns) const {
  std::vector<traced_signal>& signals = trace.state_->signals;
  const auto unwanted = [&](const traced_signal& each) { return matches_any(patterns, each); };
  signals.erase(std::remove_if(signals.begin(), signals.end(), unwanted), signals.end());
}

void tracer::keep_only(const std::vector<std::string>& patterns) {
  state_->require_elaboration("keep_only");
  std::vector<traced_signal>& signals = state_->signals;
  for (const std::string& pattern : patterns) {
    const auto is_match = [&](const traced_signal& each) { return matches_any({pattern}, each); };
    if (std::any_of(signals.begin(), signals.end(), is_match)) continue;
    std::vector<std::string> names;
    for (const traced_signal& each : signals) {
      names.push_back(each.variable.path);
      names.push_back(names.back().substr(names.back().rfind('.') + 1));
    }
    throw input_error(fmt::format("no signal is named {}; did you mean {}?", in_quotes(pattern),
                                  nearest(pattern, names)));
  }
  const auto unwanted = [&](const traced_signal& each) { return !matches_any(patterns, each); };
  signals.erase(std::remove_if(signals.begin(), signals.end(), unwanted), signals.end());
}

void tracer::set_window(const std::vector<std::string>& patterns, double from_s, double to_s) {
  for (traced_signal& signal : state_->signals) {
    if (!matches_any(patterns, signal)) continue;
    signal.from = state_->time.nearest(from_s);
    signal.to = state_->time.nearest(to_s);
  }
  if (state_->file) state_->window_edge.notify(sc_core::SC_ZERO_TIME);
}

std::pair<double, double> tracer_contents::fullest_window_s() const {
  const ticks to = std::min(timebase::now(), trace.state_->last_window_end());
  ticks from = 0;
  for (const traced_signal& signal : trace.state_->signals) {
    if (signal.from < to) from = std::max(from, signal.from);
  }
  return {trace.state_->time.seconds(from), trace.state_->time.seconds(to)};
}

void tracer::end_of_elaboration() {
  state& s = *state_;
  s.is_elaborated = true;
  if (s.path.empty()) return;
  std::vector<dump_writer::variable> variables;
  for (std::size_t i = 0; i < s.signals.size(); ++i) {
    traced_signal& signal = s.signals[i];
    const bool is_supported = s.follow_word(i) || s.follow_waveform(i) || s.follow<bool>(i, 1) ||
                              s.follow<double>(i, 0) || s.follow<sc_dt::sc_logic>(i, 1) ||
                              s.follow<sc_dt::sc_lv<8>>(i, 8) ||
                              s.follow<sc_dt::sc_lv<10>>(i, 10) ||
                              s.follow<std::uint32_t>(i, signal.variable.width);
    if (!is_supported)
      throw input_error(signal.variable.path + " has a type that cannot be traced");
    variables.push_back(signal.variable);
  }
  const dump_writer::contents given{static_cast<int>(std::lround(std::log10(s.time.tick_s()))),
                                    variables, s.part.empty() ? "afesim" : "afesim " + s.part};
  s.file = (s.path.extension() == ".fst" ? write_fst : write_vcd)(s.path, given);
}

void tracer::close() {
  state& s = *state_;
  if (!s.file) return;
  try {
    if (!s.write_error) s.file->close(std::min(timebase::now(), s.last_window_end()));
  } catch (const input_error&) {
    s.write_error = std::current_exception();
  }
  s.file.reset();
  for (traced_signal& signal : s.signals)
    signal = {signal.object, signal.variable, never, never, false};
  if (s.write_error) std::rethrow_exception(s.write_error);
}

}  // namespace afesim
