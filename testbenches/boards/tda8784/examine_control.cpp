// The order of the search, and the causes on the chip's control side.

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "models/blocks/sample_noise.hpp"
#include "testbenches/boards/tda8784/examiner.hpp"
#include "testbenches/causes/diagnosis.hpp"

namespace afesim::tda8784 {

chip_examiner::chip_examiner(inquiry& search, const chip& device)
    : cured_(std::make_shared<settings>(device.active_settings())),
      search_(search),
      device_(device),
      seen_(child_of<evidence>(device)),
      fields_(device.active_settings()),
      now_s_(time_.now_s()),
      since_s_(time_.seconds(seen_.registers.retimed_at())),
      clpob_(seen_.clpob, fields_.clamps_high, since_s_) {
  seen_.engine.catch_up();
}

void chip_examiner::run() {
  search_.set_part(top_code,
                   corner_error_lsb(seen_.given, fields_.gain, clpob_.width_s(), clpob_.period_s()),
                   {"D"});
  if (!is_programmed() || !is_running()) return;
  const bool samples_wrongly = examine_pixel();
  const bool lacks_clamp = examine_clamp_pulses();
  if (samples_wrongly || lacks_clamp || !search_.is_off() || examine_black_loop()) return;
  if (search_.captured() != nullptr) examine_gain_and_offset();
}

bool chip_examiner::is_programmed() {
  search_.examines("the bus");
  if (seen_.registers.knows_polarities()) return true;
  const shift_slave& bus = seen_.serial;
  constexpr std::uint64_t word_clocks = address_bits + data_bits;
  const bool has_failed =
      seen_.registers.writes() == 0 &&
      (bus.idle_clocks >= word_clocks || (bus.framed_clocks != 0 && !bus.is_in_frame()));
  const bool is_overdue =
      now_s_ - time_.seconds(seen_.registers.changed_at()) > seen_.given.programming_pause_s &&
      seen_.engine.words() != 0 && !device_.ind.rests();
  if (search_.expected() != nullptr ? !search_.is_off() : !has_failed && !is_overdue) return false;
  const std::string reason =
      seen_.registers.writes() != 0
          ? "CONTROL was never written, and has no power-on value. Write it first, as it has the "
            "polarities of all pulses."
      : !has_failed ? "no write has reached the chip, which has no power-on settings. Program it."
      : bus.idle_clocks > bus.framed_clocks
          ? "no write has reached the chip: SEN was high while SCLK ran, but must be low through a "
            "word. Invert SEN."
          : fmt::format(
                "no write has reached the chip: SEN rose before a word had its {} bits. "
                "Keep it low for all of them.",
                word_clocks);
  search_.add(standing::certain, "not_programmed", reason, since_s_);
  search_.spoil_timing();
  return false;
}

bool chip_examiner::is_running() {
  search_.examines("the clock");
  const bool has_picture = search_.expected() != nullptr;
  const char* fault = seen_.registers.in_standby() ? "STDBY is high. Take it low."
                      : fields_.cds_agc_standby    ? "CONTROL has the CDS and the AGC in standby."
                      : device_.oe_n.read() ? "OE is high, so the data outputs float. Take it low."
                                            : nullptr;
  // A board may do any of that on purpose, so it counts only against a picture.
  if (fault != nullptr && has_picture && search_.is_off()) {
    suspect& added = search_.add(standing::certain, "disabled", fault, since_s_);
    if (!seen_.registers.in_standby())
      added.cure = setting([](settings& fields) { fields.cds_agc_standby = false; });
    search_.spoil_timing();
    return false;
  }
  if (!seen_.registers.samples_pixels()) return false;
  const double idle_s = now_s_ - std::max(since_s_, time_.seconds(seen_.engine.last_word_time()));
  if (idle_s < 1e-3) return true;
  if (has_picture || (seen_.engine.words() == 0 && seen_.scope.shd[1] != 0)) {
    search_.add(standing::certain, "no_clock",
                fmt::format("CLK has had no edge for {}. Give it a period for each pixel.",
                            seconds_text(idle_s)),
                now_s_ - idle_s);
    search_.spoil_timing();
  }
  return false;
}

suspect::cure_maker chip_examiner::setting(std::function<void(settings&)> change) const {
  return [fields = cured_, change = std::move(change)] {
    const register_values before = encode(*fields);
    change(*fields);
    const register_values after = encode(*fields);
    std::vector<cause::write> writes;
    for (unsigned address = 0; address < reg::count; ++address) {
      if (after.at(address) != before.at(address))
        writes.push_back({description().register_names.at(address), address, after.at(address)});
    }
    return writes;
  };
}

void examine(inquiry& search, const chip& device) {
  chip_examiner(search, device).run();
}

double corner_error_lsb(const parameters& given, unsigned gain_code, double pulse_s,
                        double line_s) {
  const corner_mode corner = given.corner;
  const double gain = agc_gain(gain_code);
  // A pulse takes back only a share of the droop, so that of several lines piles up.
  const double piled_v = figure::leakage.in(corner)*line_s / given.cpcds_capacitor_f /
                         -std::expm1(-cds_clamp_siemens * pulse_s / given.cpcds_capacitor_f);
  const double droop_lsb =
      piled_v > 0 ? std::min(piled_v * gain * lsb_per_v, sound_droop_share * top_code) : 0;
  return droop_lsb + figure::offset.in(corner) + figure::inl.in(corner) +
         sample_noise::largest * chain_noise(corner, {}).rms_lsb(gain);
}

}  // namespace afesim::tda8784

namespace afesim {

std::vector<cause> find_causes(const tda8784::chip& adc) {
  return causes_of([&](inquiry& search) { tda8784::examine(search, adc); });
}

std::vector<cause> find_causes(const tda8784::chip& adc, const scoreboard& frame,
                               unsigned tolerance_lsb) {
  require_shape(frame.expected(), frame.expected().width, frame.expected().height, 1);
  return causes_of([&](inquiry& search) { tda8784::examine(search, adc); }, &frame, tolerance_lsb);
}

}  // namespace afesim
