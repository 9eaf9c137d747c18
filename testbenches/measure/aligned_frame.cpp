#include "testbenches/measure/aligned_frame.hpp"

#include <cstdlib>

namespace afesim {

namespace {

struct row_origin {
  const pin_frames::frame* frame = nullptr;
  int shift = 0;  // from the logic's column to the pins'

  /// Beyond the width for one that the pins' frame does not have.
  unsigned column_for(unsigned column) const { return column + static_cast<unsigned>(shift); }
};

row_origin nearest_origin(const pin_frames& kept, const frame_buffer& logic, unsigned row,
                          ticks latest) {
  const unsigned width = logic.expected().width;
  row_origin best;
  std::int64_t least_lsb = 0;
  for (const pin_frames::frame& each : kept.frames()) {
    if (each.pixels.time_of(row) == never || each.pixels.time_of(row) > latest) continue;
    for (const int shift : {0, -1, 1}) {
      const row_origin tried{&each, shift};
      std::int64_t sum_lsb = 0;
      for (unsigned column = 0; column < width; ++column) {
        if (tried.column_for(column) >= width) continue;
        const std::uint32_t given = each.pixels.words(row)[tried.column_for(column)],
                            shown = logic.words(row)[column];
        if (given == frame_buffer::missing) sum_lsb += 255;
        for (unsigned plane = 0; plane < ((given & frame_buffer::repeats_chroma) != 0 ? 1 : 3);
             ++plane)
          sum_lsb +=
              std::abs(static_cast<int>(logic.code_in(given, plane) - logic.code_in(shown, plane)));
      }
      if (best.frame != nullptr && sum_lsb >= least_lsb) continue;
      best = tried;
      least_lsb = sum_lsb;
    }
  }
  return best;
}

}  // namespace

aligned_frame::aligned_frame(const pin_frames& kept, const frame_buffer& logic)
    : reference(logic.expected()), pins(reference, 1) {
  frame_buffer& words = pins.numbered(0, 0).pixels;
  for (unsigned row = 0; row < reference.height; ++row) {
    row_origin from = nearest_origin(kept, logic, row, logic.time_of(row));
    // Logic that counts wrongly may show a row before the chip has sampled it.
    if (from.frame == nullptr) from = nearest_origin(kept, logic, row, never);
    if (from.frame == nullptr && logic.time_of(row) != never && !kept.frames().empty() &&
        !early_row)
      early_row = row;
    for (unsigned column = 0; from.frame != nullptr && column < reference.width; ++column) {
      const unsigned source = from.column_for(column);
      const bool is_known = source < reference.width;
      const std::uint32_t word =
          is_known ? from.frame->pixels.words(row)[source] : logic.words(row)[column];
      if (word == frame_buffer::missing) continue;
      words.store(row, column, word, from.frame->pixels.time_of(row, is_known ? source : column));
      const std::uint32_t perfect =
          !is_known ? word
          : from.frame->perfect.empty()
              ? frame_buffer::missing
              : from.frame->perfect[std::size_t{row} * reference.width + source];
      for (unsigned plane = 0; perfect != frame_buffer::missing && plane < 3; ++plane)
        reference.pixel(column, row)[plane] =
            static_cast<std::uint16_t>(logic.code_in(perfect, plane));
    }
  }
}

}  // namespace afesim
