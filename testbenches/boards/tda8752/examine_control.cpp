// The order of the search, and the causes on the chip's control side.

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "models/blocks/sample_noise.hpp"
#include "models/tda8752/register_map.hpp"
#include "stimuli/util/text.hpp"
#include "testbenches/boards/tda8752/examiner.hpp"
#include "testbenches/boards/tda8752/sampling.hpp"
#include "testbenches/causes/diagnosis.hpp"

namespace afesim::tda8752 {

namespace {

pulse_train line_pulses(const evidence& seen, double since_s) {
  for (const pin_log* log : {&seen.hsync, &seen.ckref}) {
    pulse_train high(*log, true, since_s);
    if (high.pulses.size() < 2) continue;
    return high.active_share() <= 0.5 ? high : pulse_train(*log, false, since_s);
  }
  return {seen.hsync, true, unlimited};
}

/// The width of a sync, whichever way up it is taken.
double shorter_half_s(const pulse_train& sync) {
  return std::min(sync.width_s(), sync.period_s() - sync.width_s());
}

video_inputs::pin_list inputs_of(const evidence& seen) {
  return {&seen.channels[0]->source, &seen.channels[1]->source, &seen.channels[2]->source};
}

std::string why_not_addressed(unsigned own, const std::set<std::uint8_t>& called) {
  std::vector<std::string> names;
  std::string advice = fmt::format("Send {} as the 7-bit address, which is the byte {}.",
                                   hex_text(own), hex_text(own << 1));
  for (const unsigned address : called) {
    if (names.size() < 4) names.push_back(hex_text(address));
    if (address == (own << 1 & 0x7f))
      advice = fmt::format("{} is the whole first byte; as a 7-bit address, send {}.",
                           hex_text(own << 1), hex_text(own));
    if (address == own >> 1)
      advice = fmt::format("{} went out as the first byte; shift it left, to {}.", hex_text(own),
                           hex_text(own << 1));
    if ((address & ~3U) == base_i2c_address)
      advice = fmt::format("Send {}, or tie ADD2 to {} and ADD1 to {}.", hex_text(own),
                           address >> 1 & 1, address & 1);
  }
  return fmt::format("the master called {}{}, but ADD2 and ADD1 give this chip the address {}. {}",
                     joined(names), called.size() > 4 ? " and more" : "", hex_text(own), advice);
}

}  // namespace

chip_examiner::chip_examiner(inquiry& search, const chip& device, const played_video* played,
                             bool is_slave, const chip* slave)
    : cured_(std::make_shared<settings>(device.active_settings())),
      search_(search),
      device_(device),
      seen_(child_of<evidence>(device)),
      played_(played),
      is_slave_(is_slave),
      slave_(slave),
      fields_(device.active_settings()),
      now_s_(time_.now_s()),
      since_s_(time_.seconds(seen_.registers.retimed_at())),
      ckref_(seen_.ckref, !fields_.edge, since_s_),
      hsync_(seen_.hsync, !fields_.h_level, since_s_),
      clp_(seen_.clp, true, since_s_),
      sync_(line_pulses(seen_, since_s_)),
      line_s_(played != nullptr       ? 1 / played->mode.line_hz()
              : ckref_.period_s() > 0 ? ckref_.period_s()
                                      : sync_.period_s()),
      video_(inputs_of(seen_), {"RIN", "GIN", "BIN"}, played, search.expected(), sync_,
             shorter_half_s(ckref_)) {
  seen_.engine.catch_up();
}

void chip_examiner::run() {
  if (is_disabled()) return;
  const std::size_t first_suspect = search_.suspects().size();
  if (has_clock()) {
    if (!is_slave_) examine_clock();
    examine_calibration();
    examine_clamp();
    if (!examine_reference()) played_ != nullptr ? examine_gain_and_offset() : examine_clipping();
  }
  examine_bus(first_suspect);
}

bool chip_examiner::has_seen_enough() const {
  constexpr double least_lines = 16, longest_programming_s = 10e-3;
  const double quiet_lines = lines_in(now_s_ - time_.seconds(seen_.registers.changed_at()));
  return lines_seen() >= least_lines && (played_ != nullptr || quiet_lines >= least_lines ||
                                         now_s_ - since_s_ > longest_programming_s);
}

bool chip_examiner::has_video() const {
  return !device_.rin.rests() || !device_.gin.rests() || !device_.bin.rests();
}

bool chip_examiner::is_disabled() {
  const char* fault =
      !device_.supply.read() ? "the supply is off. Switch it on, and program the chip again."
      : device_.pwdwn.read() ? "PWDWN is high, so the chip is in standby. Take it low."
      : device_.oe_n.read()  ? "OE is high, so the data outputs float. Take it low."
                             : nullptr;
  // A board may do any of that on purpose, so it counts only against a picture.
  if (fault != nullptr && search_.expected() != nullptr && search_.is_off()) {
    search_.add(standing::certain, "disabled", fault, now_s_);
    search_.spoil_timing();
    return true;
  }
  return seen_.registers.power() != power_state::on;
}

suspect::cure_maker chip_examiner::setting(std::function<void(settings&)> change) const {
  return [fields = cured_, change = std::move(change), is_slave = is_slave_] {
    const settings before = *fields;
    change(*fields);
    const register_values old_values = encode(before);
    std::vector<cause::write> writes;
    for (const auto [address, value] : all_writes(*fields)) {
      // All of a divider's bits are written, as they may spell another than the latched one.
      const bool holds_divider = address >= reg::vco && address <= reg::phasea;
      if (value != old_values.at(address) || (holds_divider && fields->divider != before.divider))
        writes.push_back({std::string(register_names.at(address)), address, value, is_slave});
    }
    return writes;
  };
}

std::optional<std::string> chip_examiner::why_unreached() const {
  const serial_interface& bus = seen_.serial;
  const serial_interface::misses& missed = bus.missed();
  constexpr std::uint64_t byte_clocks = 8;
  if (bus.is_in_transfer() && sc_core::sc_get_status() != sc_core::SC_STOPPED &&
      search_.expected() == nullptr && bus.three_wire().idle_clocks < byte_clocks) {
    return {};
  }
  if (missed.disabled_clocks >= byte_clocks)
    return "DIS was high while SCL ran, which turns the serial interface off. Take DIS low.";
  if (!device_.i2c_3w.read() && missed.clocks >= byte_clocks) {
    const bool is_high = seen_.given.three_wire.sen_active_high;
    if (missed.sen_edges == 0 && bus.three_wire().framed_clocks < byte_clocks)
      return "I2C_3W is low, which selects the 3-wire bus, but SEN never moved. For I2C, tie "
             "I2C_3W high.";
    if (bus.three_wire().idle_clocks > bus.three_wire().framed_clocks) {
      return fmt::format("SEN was {} while SCL ran, but must be {} through a frame. Invert SEN.",
                         is_high ? "low" : "high", is_high ? "high" : "low");
    }
    return fmt::format("no 3-wire frame had its {} clocks. Keep SEN active for just that many.",
                       seen_.given.three_wire.ninth_clock ? 18 : 16);
  }
  if (missed.was_read && bus.acknowledges() == 0) {
    return fmt::format(
        "the master asked to read, but the registers are write-only. Clear the R/W bit, which "
        "makes the first byte {}.",
        hex_text(bus.address() << 1));
  }
  if (bus.acknowledges() != 0)
    return "the chip took its address, but each transfer ended before a value. Send the subaddress "
           "and the value before STOP.";
  if (missed.sen_edges >= 2 && missed.clocks >= byte_clocks)
    return "SEN moves with SCL, but I2C_3W is high, which selects I2C. For the 3-wire bus, tie "
           "I2C_3W low.";
  if (!missed.other_addresses.empty())
    return why_not_addressed(bus.address(), missed.other_addresses);
  if (missed.clocks >= byte_clocks)
    return "SCL ran, but no START and whole address came with it. Check SDA, and that the two "
           "wires are not crossed.";
  return {};
}

std::optional<chip_examiner::lost_writes> chip_examiner::cut_transfer() const {
  const serial_interface& bus = seen_.serial;
  // A driver may be about to try again.
  const bool is_final = search_.expected() != nullptr ||
                        sc_core::sc_get_status() == sc_core::SC_STOPPED ||
                        (has_seen_enough() && !bus.is_in_transfer());
  if (!is_final) return {};
  const register_values at_power_on = register_map(seen_.given.part).values();
  lost_writes lost;
  for (unsigned i = 0; i < reg::count; ++i)
    lost.registers[i] = device_.registers().at(i) == at_power_on.at(i);

  if (const std::optional<unsigned> cut = bus.missed().cut_before; cut && *cut < reg::count) {
    lost.message =
        fmt::format("a transfer ended before the value for {}, and none followed. Send it whole.",
                    register_names.at(*cut));
    // In mode 0 each value has its subaddress. Mode 1 may stop early on purpose.
    const bool is_mode_0 = bus.acknowledges() >= 2 * (seen_.registers.writes() + 1);
    lost.is_evident = is_mode_0 && lost.registers[*cut];
    for (unsigned i = 0; i < reg::count; ++i)
      lost.registers[i] = i == *cut || (!is_mode_0 && i > *cut && lost.registers[i]);
    return lost;
  }
  const auto is_bad_frame = [](const violation& each) {
    return contains(each.id, "three_wire_frame");
  };
  if (std::none_of(device_.violations().begin(), device_.violations().end(), is_bad_frame))
    return {};
  lost.message = fmt::format(
      "a 3-wire frame did not have its {} clocks, so its register has the power-on value. Keep SEN "
      "active for just that many.",
      seen_.given.three_wire.ninth_clock ? 18 : 16);
  return lost;
}

std::optional<chip_examiner::lost_writes> chip_examiner::silent_bus() const {
  const std::optional<std::string> reason = why_unreached();
  // A bench may use the power-on settings on purpose, but not if they cannot lock to its video.
  const bool cannot_lock = has_video() && !ckref_.pulses.empty() && !seen_.lock.locked() &&
                           now_s_ > 2 * b_sheet.row("t_cap").highest();
  lost_writes lost;
  lost.is_evident = reason || (cannot_lock && seen_.serial.missed().clocks == 0);
  if (!lost.is_evident && search_.expected() == nullptr) return {};
  lost.message =
      "no write has reached the chip, so it has its power-on settings: " +
      reason.value_or("nothing came on its bus. Program it before the picture is taken.");
  lost.registers.set();
  lost.bars_writes = reason.has_value();
  return lost;
}

// Registers that were never written are the root of whatever they would cure.
void chip_examiner::examine_bus(std::size_t first_suspect) {
  search_.examines("the bus");
  if (!search_.is_off()) return;
  const bool is_unwritten = seen_.registers.writes() == 0;
  const std::optional<lost_writes> lost = is_unwritten ? silent_bus() : cut_transfer();
  if (!lost) return;

  const auto follows = [&](const suspect& each) {
    if (!each.cure || !search_.would_name(each)) return false;
    // This only asks, so the cures that come later must not build on it.
    const settings before = *cured_;
    const std::vector<cause::write> writes = each.cure();
    *cured_ = before;
    return is_unwritten || std::any_of(writes.begin(), writes.end(), [&](const cause::write& one) {
             return lost->registers[one.address];
           });
  };
  std::deque<suspect>& all = search_.suspects();
  std::vector<suspect::cure_maker> cures;
  const auto own = [&] { return all.begin() + static_cast<std::ptrdiff_t>(first_suspect); };
  for (auto each = own(); each != all.end(); ++each) {
    if (follows(*each)) cures.push_back(each->cure);
  }
  if (cures.empty() &&
      (!lost->is_evident || (search_.expected() != nullptr && !search_.is_wrong())))
    return;
  all.erase(std::remove_if(own(), all.end(), follows), all.end());

  suspect root;
  root.id = "not_programmed";
  root.message = lost->message;
  root.time_s = time_.seconds(seen_.serial.missed().first_clock);
  if (is_unwritten && played_ != nullptr && uses_pll()) {
    if (const auto loop = designed_loop(played_->mode.h.total() / played_->stride))
      cures.push_back(clock_for(*loop, true));
  }
  if (!lost->bars_writes) {
    root.cure = setting([cures](settings&) {
      for (const suspect::cure_maker& cure : cures) cure();
    });
  }
  all.insert(own(), std::move(root));
  search_.spoil_timing();
}

void examine(inquiry& search, const std::vector<const chip*>& chips, const played_video* played) {
  const chip& master = *chips.front();
  search.set_part(255,
                  played == nullptr ? 0
                                    : corner_error_lsb(child_of<evidence>(master).given,
                                                       master.active_settings().channels[0],
                                                       played->mode, played->edge_s),
                  {"R", "G", "B"});
  chip_examiner(search, master, played, false, chips.size() > 1 ? chips[1] : nullptr).run();
  if (chips.size() == 1) return;

  // What the two chips have in common is one cause, with the writes for both.
  std::deque<suspect>& all = search.suspects();
  const auto count = static_cast<std::ptrdiff_t>(all.size());
  chip_examiner(search, *chips[1], played, true).run();
  for (auto each = all.begin() + count; each != all.end();) {
    const auto same = std::find_if(all.begin(), all.begin() + count, [&](const suspect& other) {
      return other.id == each->id && search.would_name(other) == search.would_name(*each);
    });
    if (same == all.begin() + count) {
      each->message = "on the slave, " + each->message;
      ++each;
      continue;
    }
    if (same->cure && each->cure) {
      same->cure = [first = same->cure, second = each->cure] {
        std::vector<cause::write> writes = first();
        for (cause::write& more : second()) writes.push_back(std::move(more));
        return writes;
      };
    }
    each = all.erase(each);
  }
}

double corner_error_lsb(const parameters& given, const channel_settings& codes,
                        const video_timing& mode, double edge_s) {
  const double gain = programmed_gain(codes, 2.5);
  const auto size = [&](const error_figure& each) { return each.in(given.corner); };
  const double gain_error =
      std::sqrt(2.0) * size(figure::gain_mismatch) * mismatch_factor(codes.coarse) +
      size(figure::gain_drift) * std::abs(given.temperature_c - 25);
  const double droop_v = size(figure::clamp_leakage) / given.clamp_capacitor_f / mode.line_hz();
  const double sample_s = sampling(given.part, arrangement::single, mode).best_time_s(edge_s);
  const double unsettled =
      amplifier_response(size(figure::settling)).tail_after(sample_s - edge_s, edge_s);
  return 255 * (gain_error + unsettled) + size(figure::inl) + size(figure::clamp_error) +
         std::min(droop_v * gain * lsb_per_v, sound_droop_share * 256) +
         sample_noise::largest * size(figure::noise) * noise_factor(gain);
}

}  // namespace afesim::tda8752

namespace afesim {

std::vector<cause> find_causes(const tda8752::chip& adc) {
  return causes_of([&](inquiry& search) { tda8752::examine(search, adc); });
}

std::vector<cause> find_causes(const tda8752::chip& adc, const video_timing& mode,
                               const scoreboard& frame, unsigned tolerance_lsb) {
  require_shape(frame.expected(), mode.h.active, mode.v.active, 3);
  const played_video played{mode};
  return causes_of([&](inquiry& search) { tda8752::examine(search, {&adc}, &played); }, &frame,
                   tolerance_lsb);
}

}  // namespace afesim
