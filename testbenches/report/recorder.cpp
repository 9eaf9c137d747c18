#include "testbenches/report/recorder.hpp"

#include <algorithm>
#include <type_traits>

#include "afesim/pins.hpp"

#include "models/core/process.hpp"
#include "models/core/timebase.hpp"
#include "models/core/write_tap.hpp"
#include "testbenches/trace/channels.hpp"

namespace afesim {

namespace {

// How many changes of each signal are kept. The history before a report is long because an I²C
// violation is reported only at the end of its transfer.
constexpr std::size_t changes_at_start = 1 << 14;
constexpr std::size_t changes_before_report = 1 << 12;
constexpr std::size_t changes_after_report = 1 << 9;
constexpr std::size_t max_logged_writes = 2000;

}  // namespace

void recorder::track::add(double value) {
  if (changes.size() >= kept + 2 * changes_before_report) {
    changes[kept].value = unknown_real;
    changes.erase(changes.begin() + static_cast<long>(kept) + 1,
                  changes.end() - changes_before_report);
  }
  changes.push_back({timebase::now(), value});
}

recorder::recorder(const sc_core::sc_module_name& name,
                   const std::vector<std::pair<std::string, sc_core::sc_object*>>& signals,
                   const std::vector<std::string>& names)
    : sc_module(name) {
  for (const auto& [path, object] : signals) {
    const std::size_t dot = path.find('.');
    const std::string scope = path.substr(0, dot);
    if (dynamic_cast<pin*>(object) != nullptr && (chips_.empty() || chips_.back().scope != scope)) {
      chips_.push_back({scope, object->get_parent_object()->name(), {}});
      // A sensor has pins too, but no registers.
      if (!listen_for_writes(*object->get_parent_object(), chips_.back())) chips_.pop_back();
    }
    if (std::count(names.begin(), names.end(), path.substr(dot + 1)) != 0) {
      tracks_.push_back({path, object, changes_at_start});
    }
  }
}

bool recorder::listen_for_writes(sc_core::sc_object& parent, chip_log& log) {
  if (auto* tap = dynamic_cast<write_tap*>(&parent)) {
    tap->listener = [&log](unsigned address, unsigned value) {
      if (log.writes.size() < max_logged_writes)
        log.writes.push_back({timebase().now_s(), address, value});
      ++log.write_count;
    };
    return true;
  }
  const std::vector<sc_object*>& children = parent.get_child_objects();
  return std::any_of(children.begin(), children.end(),
                     [&](sc_object* child) { return listen_for_writes(*child, log); });
}

template <class T>
bool recorder::follow(track& target, sc_core::sc_interface* channel) {
  const auto* signal = dynamic_cast<const sc_core::sc_signal_in_if<T>*>(channel);
  if (signal == nullptr) return false;
  target.is_real = !std::is_same_v<T, bool>;
  method(
      sc_core::sc_gen_unique_name("record"), {signal->value_changed_event()},
      [&target, signal] { target.add(signal->read()); }, first_run::at_start);
  return true;
}

/// A waveform would cost events for every pixel, so it is recorded only after a report.
bool recorder::follow_waveform(track& target, sc_core::sc_interface* channel) {
  const auto* source = dynamic_cast<const waveform_signal*>(channel);
  if (source == nullptr) return false;
  target.kept = 0;
  method(sc_core::sc_gen_unique_name("record"), {reported_}, [&target, source, time = timebase()] {
    if (target.changes.size() >= target.kept) return target.add(unknown_real);
    target.add(sample_until_breakpoint(*source, time));
  });
  return true;
}

void recorder::end_of_elaboration() {
  for (track& each : tracks_) {
    sc_core::sc_interface* channel = watch_channel(*each.object);
    if (!follow_waveform(each, channel) && !follow<bool>(each, channel))
      follow<double>(each, channel);
  }
}

void recorder::keep_the_present() {
  for (track& each : tracks_)
    each.kept = std::max(each.kept, each.changes.size() + changes_after_report);
  if (sc_core::sc_get_status() == sc_core::SC_RUNNING) reported_.notify(sc_core::SC_ZERO_TIME);
}

std::optional<wave> recorder::wave_of(const std::string& path) const {
  const auto found = std::find_if(tracks_.begin(), tracks_.end(),
                                  [&](const track& each) { return each.path == path; });
  if (found == tracks_.end()) return {};
  const timebase time;
  wave values(found->is_real ? 0 : 1);
  for (const auto& [when, value] : found->changes) {
    const char* level = std::isnan(value) ? "x" : (value != 0 ? "1" : "0");
    values.set(when == 0 ? -endless_s : time.seconds(when), found->is_real ? "" : level, value);
  }
  return values;
}

}  // namespace afesim
