#include "afesim/frame_checker.hpp"

#include <array>

#include "models/core/process.hpp"

namespace afesim {

frame_checker::frame_checker(const sc_core::sc_module_name& name, const picture& expected,
                             unsigned tolerance_lsb)
    : sc_module(name),
      codes("codes", expected.planes),
      tolerance_lsb_(tolerance_lsb),
      score_(expected, tolerance_lsb) {
  method("take_pixel", {clock.pos()}, [this] { take_pixel(); });
}

void frame_checker::take_pixel() {
  if (!valid.read()) return;
  std::array<std::uint16_t, 3> values{};
  for (std::size_t plane = 0; plane < codes.size(); ++plane) {
    values.at(plane) = static_cast<std::uint16_t>(codes[plane].read());
  }
  score_.record(line.read(), pixel.read(), values.data());
  if (pauses_when_complete_ && score_.missing_pixels() == 0) sc_core::sc_pause();
}

void frame_checker::reset() {
  score_ = scoreboard(score_.expected(), tolerance_lsb_);
}

bool frame_checker::run_frame(const sc_core::sc_time& limit) {
  score_.next_frame();
  pauses_when_complete_ = true;
  sc_core::sc_start(limit);
  pauses_when_complete_ = false;
  return score_.passed();
}

}  // namespace afesim
