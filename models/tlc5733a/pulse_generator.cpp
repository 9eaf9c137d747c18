#include "models/tlc5733a/pulse_generator.hpp"

#include "models/core/process.hpp"
#include "models/core/quantity_text.hpp"

namespace afesim::tlc5733a {

namespace {
/// PAL's whole line blanking, so that no back porch can be longer.
constexpr double longest_pulse_s = 12e-6;
/// Assumed: a board may keep CLPEN low through a vertical interval, to find the sync after it.
constexpr unsigned wide_pulses_until_reported = 32;
}  // namespace

pulse_generator::pulse_generator(const sc_core::sc_module_name& name, const parameters& given,
                                 checker& checks)
    : component(name), checks_(checks), counter_(given.reacquires_sync) {
  method("publish", {changed_}, [this] { publish(); });
}

void pulse_generator::latch_pins() {
  clpen_ = clpen.read();
  extclp_ = extclp.read();
  pal_ = nt_pal.read();
}

std::size_t pulse_generator::clock(const ticks* edges, std::size_t count) {
  const line_counter::outputs before = counter_.levels();
  const sync_intervals& table = pal_ ? pal_intervals : ntsc_intervals;
  if (!clpen_) counter_.inhibit(extclp_);
  std::size_t taken = 0;
  do {
    if (clpen_ && counter_.step(extclp_, table)) {
      ++lock_losses_;
      const auto describe = [&] {
        return "no valid sync on EXTCLP for " + std::to_string(line_counter::lines_until_lost) +
               " lines: " + why_lost(table);
      };
      checks_.report("sync_lost", describe, time_.seconds(edges[taken]));
    }
  } while (++taken < count && wanted_pulse() == pulse_);
  if (counter_.levels() != before) changed_.notify(sc_core::SC_ZERO_TIME);
  return taken;
}

bool pulse_generator::follow_pulse(ticks time) {
  if (wanted_pulse() == pulse_) return false;
  pulse_ = !pulse_;
  // At time 0, CLPEN and EXTCLP are still finding their initial levels.
  if (pulse_ && time != 0) ++pulses_;
  if (pulse_) pulse_start_s_ = time_.seconds(time);
  if (!pulse_ && !clpen_) check_external_pulse(time_.seconds(time));
  changed_.notify(sc_core::SC_ZERO_TIME);
  return true;
}

void pulse_generator::publish() {
  clamp_pulse.write(pulse_);
  noise_gate1.write(counter_.levels().gate1);
  noise_gate2.write(counter_.levels().gate2);
}

void pulse_generator::check_external_pulse(double time_s) {
  const double width_s = time_s - pulse_start_s_;
  wide_pulses_ = width_s > longest_pulse_s ? wide_pulses_ + 1 : 0;
  if (wide_pulses_ != wide_pulses_until_reported) return;
  checks_.report("clamp_width", [&] {
    return "EXTCLP clamps for " + quantity_text(width_s, "s", 3) +
           " at a time, but a back porch is under " + quantity_text(longest_pulse_s, "s") +
           "; the pulse is active high, and composite sync needs CLPEN high";
  });
}

std::string pulse_generator::why_lost(const sync_intervals& table) const {
  using std::to_string;
  if (const auto count = counter_.stray_count()) {
    const std::string cause = *count <= counter_.lead()
                                  ? ", because the counter followed an early sync at count " +
                                        to_string(table.line() - counter_.lead()) + ";"
                                  : "; check NT_PAL and CLK, then";
    return "it falls at count " + to_string(*count) + ", outside the " + (pal_ ? "PAL" : "NTSC") +
           " window of " + to_string(table.window_opens) + " to " + to_string(table.line()) +
           cause + " take CLPEN low and high outside the vertical sync";
  }
  if (counter_.saw_short_pulse()) {
    return "its low pulses are shorter than " + to_string(table.least_sync) + " clocks";
  }
  return "it has no falling edge; give it composite sync, or take CLPEN low";
}

}  // namespace afesim::tlc5733a
