#include "afesim/periodic_signal.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "models/core/process.hpp"
#include "models/core/timebase.hpp"

namespace afesim {

periodic_signal::periodic_signal(const char* name, const shape& given)
    : sc_signal(name, !given.level),
      shape_(given),
      ticks_per_s_(static_cast<double>(sc_core::sc_time(1, sc_core::SC_SEC).value())) {
  // A level shorter than a tick would be an edge to a chip that works them out, but not on the pin.
  const double shorter_level = std::min(given.width, 1 - given.width);
  if (!(given.hz > 0 && given.hz <= ticks_per_s_ * shorter_level && given.start >= 0 &&
        std::isfinite(given.start))) {
    throw std::invalid_argument(
        std::string(this->name()) +
        " needs a start from 0, a width between 0 and 1, and a rate at which "
        "the time resolution can show both levels");
  }
  fraction_ = {std::modf(given.start, whole_.data()),
               std::modf(given.start + given.width, &whole_[1])};
  method(
      sc_core::sc_gen_unique_name("toggle"), {wake_}, [this] { toggle(); }, first_run::at_start);
}

std::uint64_t periodic_signal::first_edge_from(std::uint64_t time) const {
  const double periods = static_cast<double>(time) / ticks_per_s_ * shape_.hz - shape_.start;
  std::uint64_t edge = 2 * static_cast<std::uint64_t>(std::max(periods - 1, 0.0));
  while (time_of(edge) < time) ++edge;
  return edge;
}

const bool& periodic_signal::read() const {
  if (toggles_to_[0] && toggles_to_[1]) return m_cur_val;
  present_level_ = level_before(first_edge_from(timebase::happened_before(1)));
  return present_level_;
}

bool periodic_signal::event() const {
  if (toggles_to_[0] == toggles_to_[1]) return sc_signal::event();
  // An edge without an event would have shown in the second delta cycle of its time.
  const ticks now = timebase::now();
  return sc_core::sc_delta_count_at_current_time() == 1 && time_of(first_edge_from(now)) == now;
}

void periodic_signal::note_listener(bool level) const {
  if (std::exchange(is_awaited_[level ? 1 : 0], true)) return;
  if ((sc_core::sc_get_status() & (sc_core::SC_RUNNING | sc_core::SC_PAUSED)) != 0) wake_.notify();
}

const sc_core::sc_event& periodic_signal::value_changed_event() const {
  note_listener(false);
  note_listener(true);
  return sc_signal::value_changed_event();
}

const sc_core::sc_event& periodic_signal::posedge_event() const {
  note_listener(true);
  return sc_signal::posedge_event();
}

const sc_core::sc_event& periodic_signal::negedge_event() const {
  note_listener(false);
  return sc_signal::negedge_event();
}

void periodic_signal::toggle() {
  const ticks now = timebase::now();
  const auto is_skipped = [this](std::uint64_t edge) {
    return !toggles_to_[level_before(edge) ? 0 : 1];
  };
  const auto edge_after = [&](std::uint64_t edge) { return edge + (is_skipped(edge + 1) ? 2 : 1); };
  if (toggles_to_[0] != is_awaited_[0] || toggles_to_[1] != is_awaited_[1]) {
    toggles_to_ = is_awaited_;
    next_edge_ = first_edge_from(timebase::happened_before(1));
    m_cur_val = m_new_val = level_before(next_edge_);
    if (is_skipped(next_edge_)) ++next_edge_;
    due_ = time_of(next_edge_);
    due_after_ = time_of(edge_after(next_edge_));
  }
  if (!toggles_to_[0] && !toggles_to_[1]) return;
  if (due_ <= now) {
    m_cur_val = m_new_val = level_before(next_edge_);
    sc_signal::write(!m_cur_val);
    next_edge_ = edge_after(next_edge_);
    // An edge ahead, so that the kernel need not wait for the division.
    due_ = std::exchange(due_after_, time_of(edge_after(next_edge_)));
  }
  timebase::notify_at(wake_, due_);
}

}  // namespace afesim
