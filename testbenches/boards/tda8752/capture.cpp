#include "testbenches/boards/tda8752/capture.hpp"

#include "tlm/src/process.hpp"

namespace afesim::tda8752 {

capture::capture(const sc_core::sc_module_name& name) : sc_module(name) {
  method("clock", {ckadco.pos()}, [this] { clock(); });
}

void capture::clock() {
  const unsigned line_clocks = geometry.timing.h.total() / geometry.stride;
  ++clocks_;
  if (sink && row_) store_pixel();
  follow_ckrefo(line_clocks);
  follow_vsync(line_clocks);
}

void capture::store_pixel() const {
  // The word on the pins was sampled one clock ago.
  const unsigned pixel =
      static_cast<unsigned>(geometry.first_pixel) + (clocks_ - 1) * geometry.stride;
  const unsigned column = pixel - geometry.timing.h.first_active();
  if (column >= geometry.timing.h.active) return;

  const std::array<const sc_dt::sc_lv<8>*, 3> buses{&r.read(), &g.read(), &b.read()};
  std::array<std::uint16_t, 3> codes{};
  for (std::size_t plane = 0; plane < 3; ++plane) {
    if (buses[plane]->get_cword(0) != 0) return;  // X or Z: the pixel goes missing
    codes[plane] = static_cast<std::uint16_t>(buses[plane]->get_word(0));
  }
  sink(*row_, column, codes.data());
}

// A flywheel: it ignores pulses in mid-line, and counts on through missing ones.
void capture::follow_ckrefo(unsigned line_clocks) {
  const bool fell = ckrefo_was_ && !ckrefo.read();
  ckrefo_was_ = ckrefo.read();
  if (fell && (free_running_ || clocks_ > line_clocks * 3 / 4)) {
    if (clocks_ > line_clocks / 4) enter_line(line_ + 1);
    clocks_ = 0;
    free_running_ = false;
  } else if (clocks_ >= line_clocks) {
    enter_line(line_ + 1);
    clocks_ = 0;
    free_running_ = true;
  }
}

void capture::follow_vsync(unsigned line_clocks) {
  const bool was_in_vsync = in_vsync_;
  in_vsync_ = vsync.read() == geometry.timing.v.sync_is_high;
  if (was_in_vsync || !in_vsync_) return;
  const bool second_field =
      geometry.timing.interlaced && clocks_ > line_clocks / 4 && clocks_ < line_clocks * 3 / 4;
  // VSYNC may be seen just before its own line's CKREFO.
  if (!second_field) enter_line(clocks_ > line_clocks / 2 ? ~0U : 0);
}

void capture::enter_line(unsigned line) {
  line_ = line;
  row_ = line < geometry.timing.v.total() ? geometry.timing.row_of_line(line) : std::nullopt;
}

}  // namespace afesim::tda8752
