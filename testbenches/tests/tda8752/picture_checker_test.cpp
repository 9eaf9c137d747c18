// The two checkers for SystemC, behind capture logic that is written in SystemC.

#include "afesim/picture_checker.hpp"

#include "afesim/frame_checker.hpp"
#include "afesim/rgb_source.hpp"
#include "afesim/tda8752_settings.hpp"

#include "testbenches/tests/support/kernel.hpp"

using namespace afesim;
using namespace afesim::test;

namespace {

enum class capture_bug { none, stuck_bit, surplus_pixel, late_clock, no_pixels };

/// Shows its pixels from the start, long before the PLL has locked.
struct checked_board : sc_core::sc_module {
  video_timing mode = parse_modeline("25 320 328 360 400 48 50 52 60 +hsync +vsync");
  picture image = make_pattern("noise", 320, 48);
  rgb_source source{"source", mode, image};
  tda8752::chip chip;
  initiator cpu;
  picture_checker checker;
  frame_checker lenient{"lenient", image};
  sc_signal<bool> ckadco, ckrefo, clp, de;
  sc_signal<std::uint32_t> line, pixel;
  std::array<sc_signal<std::uint32_t>, 3> pins, codes;
  unsigned x = 0, y = 0;
  bool ckrefo_was = true;

  explicit checked_board(capture_bug bug, corner_mode corner = corner_mode::ideal,
                         unsigned tolerance_lsb = 1,
                         const sc_core::sc_module_name& name = unique("board"))
      : sc_module(name),
        chip("chip", in_corner(corner)),
        checker("checker", chip, mode, image, {tolerance_lsb, 1, 5 * ms}) {
    chip.rin(source.red), chip.gin(source.green), chip.bin(source.blue), chip.clp(clp);
    chip.ckref(source.hsync), chip.hsync(source.hsync), chip.ckadco(ckadco), chip.ckrefo(ckrefo);
    chip.two_state.r(pins[0]), chip.two_state.g(pins[1]), chip.two_state.b(pins[2]);
    cpu.socket(chip.socket);
    checker.clock(ckadco), checker.de(de), checker.vsync(source.vsync);
    lenient.clock(ckadco), lenient.valid(de), lenient.line(line), lenient.pixel(pixel);
    for (std::size_t i = 0; i < 3; ++i)
      checker.codes[i](codes.at(i)), lenient.codes[i](codes.at(i));

    thread("program", [this] {
      cpu.write(0, {0x7f, 0x35, 0x1a, 0x7f, 0x35, 0x1a, 0x7f, 0x35, 0x1a, 0x06, 0xc8, 0xc8, 10});
    });
    thread("capture", [this, bug] {
      for (;;) {
        wait(ckadco.posedge_event());
        const bool line_starts = std::exchange(ckrefo_was, ckrefo.read()) && !ckrefo.read();
        if (bug == capture_bug::late_clock) pause(4 * ns);
        capture(bug, line_starts);
      }
    });
  }

  static tda8752::parameters in_corner(corner_mode corner) {
    tda8752::parameters given;
    given.corner = corner;
    return given;
  }

  void capture(capture_bug bug, bool line_starts) {
    const unsigned width = bug == capture_bug::surplus_pixel ? 321 : 320;
    de.write(x < width && y < 48 && bug != capture_bug::no_pixels);
    line.write(y), pixel.write(x);
    clp.write(x + 36 < 20);
    for (std::size_t i = 0; i < 3; ++i)
      codes.at(i).write(pins.at(i).read() | (bug == capture_bug::stuck_bit && i == 2 ? 1 : 0));
    x = line_starts ? -72U : x + 1;
    y = source.vsync.read() ? -9U : y + (line_starts ? 1 : 0);
  }
};

}  // namespace

TEST_CASE("picture checker: it waits out the start-up, and names what is wrong with a stream") {
  checked_board sound(capture_bug::none), noisy(capture_bug::none, corner_mode::typical, 20),
      stuck(capture_bug::stuck_bit, corner_mode::typical, 20), surplus(capture_bug::surplus_pixel),
      late(capture_bug::late_clock), silent(capture_bug::no_pixels);
  CHECK_FALSE(sound.checker.passed());
  CHECK(sound.checker.run());
  for (checked_board* each : {&noisy, &stuck, &surplus, &late, &silent}) {
    const bool passed = each->checker.run();
    INFO(each->checker.verdict());
    CHECK(passed == (each == &noisy));
  }
  CHECK(noisy.checker.score().max_error_lsb() > 1);
  CHECK_THAT(stuck.checker.verdict(), Catch::Contains("behind the pins"));
  CHECK_THAT(surplus.checker.verdict(), Catch::Contains("a pixel 320 in line 0"));
  CHECK_THAT(silent.checker.verdict(), Catch::Contains("no pixel came"));
  // Two-state buses carry garbage while they change.
  CHECK_THAT(late.checker.verdict(), Catch::Contains("behind the pins"));

  for (const auto& [board, id] :
       {std::pair(&stuck, "stuck_bit"), {&surplus, "pixel_count"}, {&late, "capture_edge"}}) {
    INFO(board->checker.verdict());
    REQUIRE(board->checker.causes().size() == 1);
    CHECK(board->checker.causes()[0].id == id);
  }
  CHECK_THAT(stuck.checker.verdict(),
             Catch::StartsWith("stuck_bit: bit 0 of plane 2 (B) is always 1"));
  CHECK(sound.checker.causes().empty());
  CHECK(noisy.checker.causes().empty());

  CHECK_FALSE(sound.lenient.score().passed());
  sound.lenient.reset();
  CHECK(sound.lenient.run_frame(sc_core::sc_time(2, sc_core::SC_MS)));
}

TEST_CASE("picture checker: rules that cannot be met are refused") {
  tda8752::chip chip("chip");
  const video_timing& mode = vesa_mode("640x480@60");
  picture_rules rules;
  rules.backpressure = 1;
  CHECK_THROWS_WITH(picture_checker("checker", chip, mode, make_pattern("bars", 640, 480), rules),
                    Catch::Contains("backpressure"));
}
