#include "testbenches/causes/diagnosis.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/core.h>

#include "afesim/error.hpp"

#include "testbenches/causes/capture_logic.hpp"

namespace afesim {

namespace {

frame_buffer words_of(const picture& image, const picture& shape) {
  frame_buffer frame(shape);
  for (unsigned row = 0; row < image.height; ++row) {
    for (unsigned column = 0; column < image.width; ++column) {
      std::uint32_t word = 0;
      for (unsigned plane = 0; plane < image.planes; ++plane)
        word |= std::uint32_t{image.pixel(column, row)[plane]} << 8 * plane;
      frame.store(row, column, word, timebase::now());
    }
  }
  return frame;
}

void add_count(inquiry& search, const std::string& fault) {
  search.add(standing::certain, "pixel_count",
             fmt::format("{}. It must give {} pixels in each of {} lines; check its "
                         "counters and enables, and that no FIFO overflows.",
                         fault, search.expected()->width, search.expected()->height),
             timebase().now_s());
}

/// True if something is wrong behind the pins.
bool examine_behind_pins(inquiry& search, const picture_judge::judged_frame& frame,
                         unsigned allowed_lsb) {
  search.examines("the count of pixels and lines");
  const picture& shape = *search.expected();
  if (frame.unknown_pixels >= std::uint64_t{shape.width} * shape.height) {
    search.add(
        standing::certain, "stuck_bit",
        "every pixel has X or Z bits. Look for an undriven wire, or a register without a reset.",
        timebase().now_s());
    return true;
  }
  if (frame.unknown_pixels != 0) {
    search.add(standing::certain, "capture_edge",
               fmt::format("{} pixels have X or Z bits, as if the logic took the data while they "
                           "change. Capture at the other edge of the clock; if that is right, look "
                           "for an undriven wire or a register without a reset.",
                           frame.unknown_pixels),
               timebase().now_s());
    return true;
  }
  logic_case logic{*frame.shown, {}};
  for (const pin_frames::frame& each : frame.kept->frames()) logic.sources.push_back(&each.pixels);
  const bool differs = frame.behind_lsb > allowed_lsb;
  const std::size_t pushed_out = differs ? examine_capture_logic(search, logic).value_or(0) : 0;
  if (frame.miscount.empty() && frame.lost_pixels <= pushed_out) return differs;
  add_count(search, frame.columns != shape.width || frame.rows != shape.height
                        ? fmt::format("the logic puts out up to {} pixels in a line, and {} lines",
                                      frame.columns, frame.rows)
                    : frame.miscount.empty()
                        ? fmt::format("{} of the chip's pixels did not come out", frame.lost_pixels)
                        : frame.miscount);
  return differs;
}

}  // namespace

void diagnosis::keep(std::vector<finding> found, unsigned error_lsb) {
  if (found.empty() || (!findings_.empty() && found[0].id == "unexplained")) return;
  for (finding& earlier : findings_) {
    const auto is_same = [&](const finding& each) { return each.id == earlier.id; };
    if (earlier.id != "unexplained" && std::none_of(found.begin(), found.end(), is_same))
      found.push_back(std::move(earlier));
  }
  findings_ = std::move(found);
  explained_lsb_ = error_lsb;
}

void diagnosis::take(const examiner& examine, const scoreboard& frame, bool is_ours) {
  // A scoreboard's error is the largest so far. If that has not grown, this frame adds nothing.
  const picture& expected = frame.expected();
  const unsigned error_lsb =
      frame.missing_pixels() != 0 ? expected.top_code : frame.max_error_lsb();
  if (is_explained(error_lsb)) return;
  const bool has_grown = error_lsb > most_lsb_;
  most_lsb_ = std::max(most_lsb_, error_lsb);
  inquiry search(expected, &frame.captured(), has_grown ? error_lsb : 0, bounds);
  examine(search);
  if (search.is_wrong() && !search.is_accounted_for()) {
    const frame_buffer shown = words_of(frame.captured(), expected);
    const frame_buffer played = words_of(expected, expected);
    if (frame.missing_pixels() != 0 && !is_ours) {
      add_count(search, fmt::format("{} pixels were never captured", frame.missing_pixels()));
    } else {
      // Lesser faults may come on top of one that is this large.
      const double slack_lsb = std::max(search.allowed_lsb(), error_lsb / 16.0);
      examine_capture_logic(search, {shown, {&played}, static_cast<unsigned>(slack_lsb), is_ours});
    }
  }
  keep(search.conclude(), error_lsb);
}

void diagnosis::take(const picture_judge::judged_frame& frame) {
  const unsigned error_lsb = std::max(frame.before_lsb, frame.behind_lsb);
  if (is_explained(error_lsb)) return;
  const picture& expected =
      frame.reference != nullptr ? *frame.reference : frame.monitor.expected();
  std::optional<picture> at_pins;
  if (frame.at_pins != nullptr) at_pins = frame.at_pins->codes();
  inquiry search(expected, at_pins ? &*at_pins : nullptr, frame.before_lsb, bounds);
  if (frame.monitor.judged_by() == chip_monitor::reference::none) {
    take_pins([&](inquiry& pins) {
      frame.monitor.examine(pins);
      search.set_part(expected.top_code, 0, pins.plane_names());
      if (pins.is_timing_spoiled()) search.spoil_timing();
    });
    if (frame.at_pins == nullptr) return;
  } else {
    frame.monitor.examine(search);
  }
  const bool is_wrong_behind = frame.kept != nullptr && !search.is_timing_spoiled() &&
                               examine_behind_pins(search, frame, bounds.behind_pins_lsb);
  keep(search.conclude(is_wrong_behind), error_lsb);
}

void diagnosis::take_pins(const examiner& examine) {
  if (findings_.empty()) keep(diagnose_pins(examine), 0);
}

std::vector<finding> diagnose_pins(const examiner& examine) {
  inquiry search;
  examine(search);
  return search.conclude();
}

std::vector<cause> causes_of(const examiner& examine, const scoreboard* frame,
                             unsigned tolerance_lsb) {
  if (frame == nullptr) {
    const std::vector<finding> found = diagnose_pins(examine);
    return {found.begin(), found.end()};
  }
  diagnosis search;
  search.bounds.tolerance_lsb = tolerance_lsb;
  search.take(examine, *frame, false);
  return search.causes();
}

void require_shape(const picture& image, unsigned width, unsigned height, unsigned planes) {
  if (image.width == width && image.height == height && image.planes == planes) return;
  throw input_error(fmt::format("the scoreboard's picture must be {} and {}x{}, as the source's is",
                                planes == 1 ? "grey" : "in three planes", width, height));
}

}  // namespace afesim
