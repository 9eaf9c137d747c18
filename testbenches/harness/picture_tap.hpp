#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "testbenches/harness/port_values.hpp"
#include "testbenches/measure/backpressure.hpp"
#include "testbenches/measure/pixel_stream.hpp"

namespace afesim::rtl {

/// Reads the pixel stream from a design's ports.
class picture_tap {
 public:
  picture_tap(const picture_fields& fields, const port_values& values, std::uint64_t seed)
      : clock(values.slice_of(fields.clock)), receiver(fields.backpressure, seed), values_(values) {
    const auto slice_of = [&](const std::optional<bit_field>& bits) {
      return bits ? std::optional(values.slice_of(*bits)) : std::nullopt;
    };
    for (const bit_field& each : fields.data) data.push_back(values.slice_of(each));
    for (const auto& [bit, each] : fields.controls)
      controls_.emplace_back(bit, values.slice_of(each));
    for (const bit_field& each : fields.next_data) next_data_.push_back(values.slice_of(each));
    line_ = slice_of(fields.line);
    pixel_ = slice_of(fields.pixel);
    hold_ = slice_of(fields.hold);
    tready = slice_of(fields.tready);
  }

  /// Call it after each change of the clock's word. X to 1 is no edge.
  bool clock_rose() {
    const logic_word level = values_.read(clock);
    const bool is_known = (level.unknown | level.floating) == 0;
    const bool rose =
        std::exchange(was_low_, is_known && level.value == 0) && is_known && level.value == 1;
    if (rose) marked_at_ = never;
    return rose;
  }

  /// The word of `de`, `tvalid` or `valid`. Call take_mark() after each of its changes.
  std::size_t mark_word() const { return controls_.front().second.word; }
  void take_mark(ticks now) {
    const std::uint32_t level = values_.read(controls_.front().second).value;
    if (std::exchange(mark_, level) == level) return;
    if (std::exchange(marked_at_, now) < now) ++unseen_pulses_;
  }
  /// How often that port changed twice with no rising edge of the clock between.
  std::uint64_t unseen_pulses() const { return unseen_pulses_; }

  stream_beat beat(ticks now) const {
    stream_beat taken{receiver.is_ready() ? unsigned{AFESIM_TREADY} : 0U};
    unsigned unknown = 0;
    for (const auto& [bit, bits] : controls_) {
      const logic_word level = values_.read(bits, now);
      if ((level.unknown | level.floating) != 0) {
        unknown |= bit;
      } else if (level.value != 0) {
        taken.controls |= bit;
      }
    }
    if (!taken.has(AFESIM_TVALID)) unknown &= ~unsigned{AFESIM_TUSER | AFESIM_TLAST};
    if ((taken.controls & (AFESIM_DE | AFESIM_TVALID | AFESIM_VALID)) != 0) {
      const auto number = [&](const port_values::slice& bits, unsigned mark) {
        const logic_word word = values_.read(bits, now);
        if ((word.unknown | word.floating) != 0) taken.controls |= mark;
        return word.value & ~word.unknown;
      };
      for (const port_values::slice& each : data)
        taken.data = taken.data << 8 | number(each, AFESIM_DATA_UNKNOWN);
      for (const port_values::slice& each : next_data_)
        taken.next_data = taken.next_data.value_or(0) << 8 | number(each, AFESIM_DATA_UNKNOWN);
      if (line_) taken.line = number(*line_, AFESIM_CONTROL_UNKNOWN);
      if (pixel_) taken.pixel = number(*pixel_, AFESIM_CONTROL_UNKNOWN);
    }
    if (unknown != 0) taken.controls |= AFESIM_CONTROL_UNKNOWN;
    return taken;
  }

  bool holds() const { return hold_ && values_.read(*hold_).value != 0; }

  port_values::slice clock;
  std::vector<port_values::slice> data;
  std::optional<port_values::slice> tready;
  backpressure receiver;

 private:
  const port_values& values_;
  std::vector<std::pair<unsigned, port_values::slice>> controls_;
  std::vector<port_values::slice> next_data_;
  std::optional<port_values::slice> line_, pixel_, hold_;
  bool was_low_ = false;
  std::uint32_t mark_ = 0;
  ticks marked_at_ = never;
  std::uint64_t unseen_pulses_ = 0;
};

}  // namespace afesim::rtl
