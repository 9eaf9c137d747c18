#include "testbenches/diagrams/decoders.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include <fmt/core.h>

#include "models/blocks/i2c_filter.hpp"

namespace afesim {

namespace {

using tone = annotation::tone;

/// A line that nobody drives is pulled up.
bool is_high(const wave& line, std::size_t index) {
  return line.bits(index) != "0";
}

/// Faster buses, and simulations that hurry theirs, have other input filters.
bool is_fast_mode_or_slower(const wave& scl) {
  std::size_t slow_levels = 0;
  for (std::size_t i = 0; i < scl.size(); ++i)
    slow_levels += scl.time_s(i + 1) - scl.time_s(i) > 0.55e-6 ? 1 : 0;
  return 2 * slow_levels > scl.size();
}

/// Annotates each bit from one falling edge of SCL to the next.
class i2c_decoder : public i2c_listener {
 public:
  /// `times_s` has the file's own time of each tick that the filter was given.
  explicit i2c_decoder(const std::map<ticks, double>& times_s) : times_s_(times_s) {}

  void start(i2c_edge edge) override {
    const double time_s = times_s_.at(edge.last);
    end_condition(time_s);
    condition_ = {time_s, time_s, in_transfer_ ? "Sr" : "START", "S", tone::framing};
    in_transfer_ = expects_address_ = true;
    bits_ = value_ = 0;
    sampled_ = false;
  }

  void stop(i2c_edge edge) override {
    const double time_s = times_s_.at(edge.last);
    end_condition(time_s);
    if (in_transfer_) notes.push_back({scl_fall_s_, time_s, "STOP", "P", tone::framing});
    in_transfer_ = false;
  }

  void scl_rose(i2c_edge /*edge*/, bool level) override {
    sampled_ = in_transfer_;
    level_ = level;
  }

  void scl_fell(i2c_edge edge) override {
    const double time_s = times_s_.at(edge.last);
    end_condition(time_s);
    if (std::exchange(sampled_, false) && in_transfer_) take_bit(time_s);
    scl_fall_s_ = time_s;
  }

  std::vector<annotation> notes;

 private:
  void end_condition(double time_s) {
    if (condition_.text.empty()) return;
    condition_.to_s = scl_fall_s_ = time_s;
    notes.push_back(std::exchange(condition_, {}));
  }

  void take_bit(double time_s) {
    if (bits_ == 8) {
      notes.push_back({scl_fall_s_, time_s, level_ ? "NACK" : "ACK", level_ ? "N" : "A",
                       level_ ? tone::fault : tone::framing});
      bits_ = value_ = 0;
      return;
    }
    if (bits_ == 0) byte_start_s_ = scl_fall_s_;
    value_ = value_ << 1 | (level_ ? 1 : 0);
    if (++bits_ < 8) return;
    if (std::exchange(expects_address_, false)) {
      notes.push_back({byte_start_s_, time_s,
                       fmt::format("{} 0x{:02X}", level_ ? "read" : "write", value_ >> 1),
                       fmt::format("{}{:02X}", level_ ? 'R' : 'W', value_ >> 1)});
    } else {
      notes.push_back(
          {byte_start_s_, time_s, fmt::format("0x{:02X}", value_), fmt::format("{:02X}", value_)});
    }
  }

  const std::map<ticks, double>& times_s_;
  annotation condition_;
  bool in_transfer_ = false;
  bool expects_address_ = false;
  bool sampled_ = false;
  bool level_ = false;
  unsigned bits_ = 0;
  unsigned value_ = 0;
  double scl_fall_s_ = 0;
  double byte_start_s_ = 0;
};

void decode_frame(const shift_format& format, const wave& clock, const wave& data, double from_s,
                  double to_s, std::vector<annotation>& notes) {
  std::vector<double> clock_edges_s;
  for (std::size_t i = clock.index_at(from_s) + 1; clock.time_s(i) < to_s; ++i) {
    if (clock.bits(i) == "1") clock_edges_s.push_back(clock.time_s(i));
  }
  std::size_t unused = 0;  // the first bits of a longer frame
  const auto layout = std::find_if(format.layouts.begin(), format.layouts.end(), [&](auto& fields) {
    std::size_t length = 0;
    for (const shift_format::field& each : fields) length += each.bits;
    unused = clock_edges_s.size() - length;
    return length == clock_edges_s.size() ||
           (format.takes_longer_frames && length < clock_edges_s.size());
  });
  if (layout == format.layouts.end()) {
    // A frame that is cut off by the start or end of the dump is not a fault.
    if (std::isinf(from_s) || std::isinf(to_s)) return;
    notes.push_back({from_s, to_s, fmt::format("{} clocks: not a frame", clock_edges_s.size()),
                     std::to_string(clock_edges_s.size()), tone::fault});
    return;
  }

  // A bit's box extends halfway to the clock edges before and after its own.
  const std::size_t count = clock_edges_s.size();
  const auto boundary_s = [&](std::size_t bit) {
    if (bit == 0) return std::max(from_s, 1.5 * clock_edges_s[0] - clock_edges_s[1] / 2);
    if (bit == count)
      return std::min(to_s, 1.5 * clock_edges_s[bit - 1] - clock_edges_s[bit - 2] / 2);
    return (clock_edges_s[bit - 1] + clock_edges_s[bit]) / 2;
  };
  std::size_t bit = unused;
  if (unused != 0) notes.push_back({boundary_s(0), boundary_s(bit), "unused", "x", tone::framing});
  for (const shift_format::field& each : *layout) {
    const double start_s = boundary_s(bit);
    unsigned value = 0;
    for (unsigned i = 0; i < each.bits; ++i) {
      value = value << 1 | (data.bits(data.index_at(clock_edges_s[bit++])) == "1" ? 1 : 0);
    }
    annotation note{start_s, boundary_s(bit), "unused", "x", tone::framing};
    if (!each.name.empty()) {
      note.role = tone::data;
      note.brief = fmt::format("0x{:0{}X}", value, (each.bits + 3) / 4);
      note.text = value < each.value_names.size()
                      ? fmt::format("{}: {}", value, each.value_names[value])
                      : each.name + " " + note.brief;
    }
    notes.push_back(note);
  }
}

}  // namespace

std::vector<annotation> decode_i2c(const wave& scl, const wave& sda) {
  const auto in_fs = [](double time_s) { return static_cast<ticks>(std::llround(time_s * 1e15)); };
  const double filters = is_fast_mode_or_slower(scl) ? 1 : 0;
  std::map<ticks, double> times_s;
  i2c_decoder bus(times_s);
  i2c_filter filter(bus, in_fs(filters * i2c_filter::longest_spike_s),
                    in_fs(filters * i2c_filter::sda_hold_s));
  filter.reset(is_high(scl, 0), is_high(sda, 0));
  std::size_t clock = 0;
  std::size_t data = 0;
  ticks now = 0;
  for (double last_s = -HUGE_VAL; clock + 1 < scl.size() || data + 1 < sda.size();) {
    const double time_s = std::min(scl.time_s(clock + 1), sda.time_s(data + 1));
    if (scl.time_s(clock + 1) == time_s) ++clock;
    if (sda.time_s(data + 1) == time_s) ++data;
    // The filter forgets within a microsecond, and a file may be longer than the ticks go.
    now += std::max<ticks>(in_fs(std::min(time_s - std::exchange(last_s, time_s), 1e-6)), 2);
    times_s.emplace_hint(times_s.end(), now, time_s);
    filter.take(now, is_high(scl, clock), is_high(sda, data));
  }
  filter.take(never, is_high(scl, clock), is_high(sda, data));
  return std::move(bus.notes);
}

std::vector<annotation> decode_shifts(const shift_format& format, const wave& enable,
                                      const wave& clock, const wave& data) {
  std::vector<annotation> notes;
  for (std::size_t i = 0; i < enable.size(); ++i) {
    if (enable.bits(i) != (format.enable_level ? "1" : "0")) continue;
    decode_frame(format, clock, data, enable.time_s(i), enable.time_s(i + 1), notes);
  }
  return notes;
}

}  // namespace afesim
