#include "testbenches/measure/pin_frames.hpp"

#include <algorithm>

namespace afesim {
namespace {

unsigned distance(unsigned one, unsigned other) {
  return std::max(one, other) - std::min(one, other);
}

/// Some columns of one row, at the pins and behind them.
struct row_pair {
  const frame_buffer &pins, &logic;
  unsigned row, first, step;

  /// Calls visit(column, plane, code at the pins, code behind) for each sample that both have, and
  /// in which they differ.
  template <class Visit>
  void for_each_difference(Visit visit) const {
    const picture& shape = pins.expected();
    const std::uint32_t *before = pins.words(row), *behind = logic.words(row);
    for (unsigned column = first; column < shape.width; column += step) {
      const std::uint32_t one = before[column], other = behind[column];
      if (one == other || ((one | other) & frame_buffer::missing) != 0) continue;
      const unsigned planes = (one & frame_buffer::repeats_chroma) != 0 ? 1 : shape.planes;
      for (unsigned plane = 0; plane < planes; ++plane) {
        const unsigned given = pins.code_in(one, plane), shown = pins.code_in(other, plane);
        if (given != shown) visit(column, plane, given, shown);
      }
    }
  }

  std::uint64_t summed_difference_lsb() const {
    std::uint64_t sum = 0;
    for_each_difference(
        [&](unsigned, unsigned, unsigned given, unsigned shown) { sum += distance(given, shown); });
    return sum;
  }

  /// A sample on a pixel's edge may belong to either neighbour. Logic that is far nearer to the
  /// source than the pins seem to be has chosen the better one.
  bool logic_knows_better() const {
    unsigned pins_lsb = 0, logic_lsb = 0;
    for_each_difference([&](unsigned column, unsigned plane, unsigned given, unsigned shown) {
      const unsigned wanted = pins.expected().pixel(column, row)[plane];
      pins_lsb = std::max(pins_lsb, distance(given, wanted));
      logic_lsb = std::max(logic_lsb, distance(shown, wanted));
    });
    return pins_lsb > 2 * logic_lsb + 8;
  }
};

}  // namespace

pin_frames::frame& pin_frames::numbered(std::int64_t number, ticks time) {
  for (frame& each : frames_) {
    if (each.number == number) return each;
  }
  if (frames_.size() < kept_) {
    return frames_.emplace_front(frame{number, time, frame_buffer(expected_),
                                       std::vector<bool>(expected_.height),
                                       std::vector<mean_code>(expected_.height)});
  }
  frame oldest = std::move(frames_.back());
  frames_.pop_back();
  oldest.pixels.clear();
  return frames_.emplace_front(frame{number, time, std::move(oldest.pixels),
                                     std::vector<bool>(expected_.height),
                                     std::vector<mean_code>(expected_.height)});
}

pin_frames::comparison pin_frames::compare(const frame_buffer& logic, ticks settled) const {
  comparison result{frame_buffer(expected_)};
  for (unsigned row = 0; row < expected_.height; ++row) {
    for (unsigned pass = 0; pass < passes_; ++pass) compare_row(logic, settled, row, pass, result);
  }
  return result;
}

const pin_frames::frame* pin_frames::origin_of(const frame_buffer& logic, ticks settled,
                                               unsigned row, unsigned pass, ticks latest) const {
  const frame* best = nullptr;
  std::uint64_t least_lsb = ~std::uint64_t{0};
  const unsigned last_column = expected_.width - 1 - (expected_.width - 1 - pass) % passes_;
  for (const frame& each : frames_) {
    const ticks time = each.pixels.time_of(row);
    const bool is_unfinished = &each == &frames_.front() && frames_.size() > 1 &&
                               each.pixels.words(row)[last_column] == frame_buffer::missing &&
                               (passes_ > 1 || latest == never);
    if (time == never || time > latest || is_unfinished) continue;
    const std::uint64_t sum_lsb =
        row_pair{each.pixels, logic, row, pass, passes_}.summed_difference_lsb();
    const bool is_same = sum_lsb == 0 && logic.time_of(row) != never;
    if (sum_lsb >= least_lsb || (time < settled && !is_same)) continue;
    best = &each;
    least_lsb = sum_lsb;
    if (sum_lsb == 0) break;
  }
  return best;
}

void pin_frames::compare_row(const frame_buffer& logic, ticks settled, unsigned row, unsigned pass,
                             comparison& result) const {
  const frame* best = origin_of(logic, settled, row, pass, logic.time_of(row));
  // Logic that counts wrongly may show a row before the chip has sampled it.
  if (best == nullptr) best = origin_of(logic, settled, row, pass, never);
  if (best == nullptr) {
    const auto has_row = [row](const frame& each) { return each.pixels.time_of(row) != never; };
    if (std::none_of(frames_.begin(), frames_.end(), has_row)) return;
    result.awaits_rows = true;
    if (logic.time_of(row) == never) result.lost_pixels += expected_.width / passes_;
    if (logic.time_of(row) != never && !result.early_row) result.early_row = row;
    return;
  }

  const bool slips = best->slips[row];
  result.slips |= slips;
  for (unsigned column = pass; column < expected_.width; column += passes_) {
    const std::uint32_t word = best->pixels.words(row)[column];
    if (word == frame_buffer::missing) continue;
    result.at_pins.store(row, column, word, best->pixels.time_of(row, column));
    if (!slips && logic.words(row)[column] == frame_buffer::missing) ++result.lost_pixels;
  }
  const row_pair pair{best->pixels, logic, row, pass, passes_};
  if (slips || pair.logic_knows_better()) return;
  pair.for_each_difference([&](unsigned column, unsigned plane, unsigned given, unsigned shown) {
    result.error_lsb = std::max(result.error_lsb, distance(given, shown));
    if (result.first) return;
    result.first = {row,   column, plane,
                    given, shown,  timebase().seconds(logic.time_of(row, column))};
  });
}

}  // namespace afesim
