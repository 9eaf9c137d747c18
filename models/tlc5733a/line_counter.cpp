#include "models/tlc5733a/line_counter.hpp"

namespace afesim::tlc5733a {

namespace {
/// True on the clock that runs the timer out.
bool expires(unsigned& clocks_left) {
  return clocks_left != 0 && --clocks_left == 0;
}
}  // namespace

bool line_counter::step(bool sync_n, const sync_intervals& table) {
  // Before the wrap, so that the window takes in count 910, where a nominal NTSC line ends.
  const bool in_window = ++count_ >= table.window_opens;
  if (count_ >= table.line()) {
    count_ = 0;
    line_has_sync_ = awaits_rise_ = false;
  }
  expires(clamp_left_);
  if (expires(delay_left_)) clamp_left_ = table.clamp_width;
  if (expires(gate2_left_)) close_gate2(table);

  if (sync_n_ && !sync_n) {
    // A later edge starts gate 2 again, or the sync would vouch for a spike just before it.
    if (in_window || searches()) {
      gate2_left_ = table.least_sync;
      gate2_lead_ = searches() || count_ == 0 ? 0 : table.line() - count_;
    } else {
      stray_count_ = count_;
    }
  }
  if (awaits_rise_ && sync_n) {
    awaits_rise_ = false;
    delay_left_ = table.clamp_delay;
  }
  sync_n_ = sync_n;

  bool lost = false;
  if (count_ == table.free_clamp && !line_has_sync_) {
    if (started_) clamp_left_ = table.clamp_width;
    lost = missed_lines_ < lines_until_lost && ++missed_lines_ == lines_until_lost;
  }
  levels_ = {count_ >= table.window_opens || searches(), gate2_left_ == 0, clamp_left_ != 0};
  return lost;
}

// It judges the previous clock's sample, so a pulse of exactly interval C is wide enough.
void line_counter::close_gate2(const sync_intervals& table) {
  saw_short_pulse_ = sync_n_;
  if (saw_short_pulse_) return;
  count_ = table.least_sync;
  started_ = line_has_sync_ = awaits_rise_ = true;
  missed_lines_ = 0;
  lead_ = gate2_lead_;
  stray_count_.reset();
}

void line_counter::inhibit(bool sync_n) {
  *this = line_counter(reacquires_);
  sync_n_ = sync_n;
}

}  // namespace afesim::tlc5733a
