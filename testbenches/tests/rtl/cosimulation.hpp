#pragma once

#include "afesim/frame_checker.hpp"
#include "afesim/options.hpp"

#include "testbenches/tests/support/kernel.hpp"

namespace afesim::test {

/// The RTL's reset, and its pixel stream into a checker.
template <class Rtl>
struct cosimulation : sc_core::sc_module {
  Rtl rtl{"rtl"};
  frame_checker checker;
  sc_signal<bool> reset{"reset", true}, valid;
  sc_signal<std::uint32_t> line, pixel;
  std::array<sc_signal<std::uint32_t>, 3> codes;

  cosimulation(const sc_core::sc_module_name& name, const picture& expected)
      : sc_module(name), checker("checker", expected) {
    rtl.reset(reset), rtl.valid(valid), rtl.line(line), rtl.pixel(pixel);
    checker.valid(valid), checker.line(line), checker.pixel(pixel);
    for (std::size_t plane = 0; plane < expected.planes; ++plane)
      checker.codes[plane](codes.at(plane));
    script([this] {
      pause(10 * us);
      reset.write(false);
      while (score().missing_pixels() > 0 && now_s() < 80 * ms) pause(100 * us);
    });
  }
  const scoreboard& score() const { return checker.score(); }
};

/// The same board in both timing modes, side by side.
template <class Board>
struct both_timings {
  Board timed, cycle;

  template <class... Arguments>
  explicit both_timings(Arguments&&... arguments)
      : timed(timing_mode::datasheet, arguments...), cycle(timing_mode::cycle, arguments...) {}

  void require_same_good_frame() const {
    for (const Board* board : {&timed, &cycle}) {
      INFO(board->name() << ": " << board->score().verdict());
      CHECK(board->score().passed());
      CHECK(rules_in(board->chip.violations()) == names{});
    }
    CHECK((timed.score().captured().codes == cycle.score().captured().codes));
  }
};

template <class Board>
void require_same_good_frame() {
  both_timings<Board> boards;
  simulate();
  boards.require_same_good_frame();
}

}  // namespace afesim::test
