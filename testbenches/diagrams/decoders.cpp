#include "testbenches/diagrams/decoders.hpp"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

namespace afesim {

namespace {

using tone = annotation::tone;

/// A line that nobody drives is pulled up.
bool is_high(const wave& line, std::size_t index) {
  return line.bits(index) != "0";
}

/// Annotates each bit from one falling edge of SCL to the next.
class i2c_decoder {
 public:
  void start(double time_s) {
    end_condition(time_s);
    condition_ = {time_s, time_s, in_transfer_ ? "Sr" : "START", "S", tone::framing};
    in_transfer_ = expects_address_ = true;
    bits_ = value_ = 0;
    sampled_ = false;
  }

  void stop(double time_s) {
    end_condition(time_s);
    if (in_transfer_) notes.push_back({scl_fall_s_, time_s, "STOP", "P", tone::framing});
    in_transfer_ = false;
  }

  void clock_rose(bool level) {
    sampled_ = in_transfer_;
    level_ = level;
  }

  void clock_fell(double time_s) {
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
  const auto layout = std::find_if(format.layouts.begin(), format.layouts.end(), [&](auto& fields) {
    std::size_t length = 0;
    for (const shift_format::field& each : fields) length += each.bits;
    return length == clock_edges_s.size();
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
  std::size_t bit = 0;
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
  i2c_decoder bus;
  std::size_t clock = 0;
  std::size_t data = 0;
  while (clock + 1 < scl.size() || data + 1 < sda.size()) {
    const double time_s = std::min(scl.time_s(clock + 1), sda.time_s(data + 1));
    const bool scl_was_high = is_high(scl, clock);
    const bool sda_was_high = is_high(sda, data);
    if (scl.time_s(clock + 1) == time_s) ++clock;
    if (sda.time_s(data + 1) == time_s) ++data;
    if (is_high(scl, clock) != scl_was_high) {
      scl_was_high ? bus.clock_fell(time_s) : bus.clock_rose(is_high(sda, data));
    } else if (scl_was_high && is_high(sda, data) != sda_was_high) {
      sda_was_high ? bus.start(time_s) : bus.stop(time_s);
    }
  }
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
