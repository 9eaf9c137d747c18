#include "models/tlc5733a/pulse_generator.hpp"

#include "models/blocks/quantity_text.hpp"
#include "tlm/src/process.hpp"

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
  method(
      "publish", {changed_, clpen, extclp}, [this] { publish(); }, first_run::at_start);
}

void pulse_generator::clock() {
  const line_counter::outputs before = counter_.levels();
  const sync_intervals& table = nt_pal.read() ? pal_intervals : ntsc_intervals;
  if (!clpen.read()) {
    counter_.inhibit(extclp.read());
  } else if (counter_.step(extclp.read(), table)) {
    ++lock_losses_;
    checks_.report("sync_lost", [&] {
      return "no valid sync on EXTCLP for " + std::to_string(line_counter::lines_until_lost) +
             " lines: " + why_lost(table);
    });
  }
  if (counter_.levels() != before) changed_.notify();
}

void pulse_generator::publish() {
  const line_counter::outputs& levels = counter_.levels();
  const bool pulse = clpen.read() ? levels.clamp : extclp.read();
  // At time 0, CLPEN and EXTCLP are still finding their initial levels.
  if (pulse && !clamp_pulse.read() && timebase::now() != 0) ++pulses_;
  if (pulse && !clamp_pulse.read()) pulse_start_s_ = time_.now_s();
  if (!pulse && clamp_pulse.read() && !clpen.read()) check_external_pulse();
  clamp_pulse.write(pulse);
  noise_gate1.write(levels.gate1);
  noise_gate2.write(levels.gate2);
}

void pulse_generator::check_external_pulse() {
  const double width_s = time_.now_s() - pulse_start_s_;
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
    return "it falls at count " + to_string(*count) + ", outside the " +
           (nt_pal.read() ? "PAL" : "NTSC") + " window of " + to_string(table.window_opens) +
           " to " + to_string(table.line()) + cause +
           " take CLPEN low and high outside the vertical sync";
  }
  if (counter_.saw_short_pulse()) {
    return "its low pulses are shorter than " + to_string(table.least_sync) + " clocks";
  }
  return "it has no falling edge; give it composite sync, or take CLPEN low";
}

}  // namespace afesim::tlc5733a
