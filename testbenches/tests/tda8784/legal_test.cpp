// The most awkward stimuli that are still legal must raise nothing. Limits: Philips, TDA8784,
// Characteristics and Figure 4.

#include <bitset>
#include <deque>

#include "testbenches/tests/support/dice.hpp"
#include "testbenches/tests/tda8784/rig.hpp"

using namespace afesim;
using namespace afesim::test;

TEST_CASE("tda8784 legal: SPI words of 13 to 32 bits load their last 13") {
  std::deque<rig> boards;
  for (unsigned seed = 0; seed < cases(8); ++seed) {
    script([&board = boards.emplace_back(), seed] {
      dice chance(seed);
      for (int word = 0; word < 20; ++word) {
        const unsigned address = chance.from(0, 4);
        const unsigned value = chance.from(0, std::array{255U, 255U, 511U, 63U, 1023U}.at(address));
        const auto any = [&] { return chance.up_to_ends(4 * ns, 80 * ns); };
        const std::string bits =
            std::bitset<32>(chance.from(0, 0x7ffff) << 13 | address << 10 | value).to_string();
        board.shift(bits.substr(32 - chance.among({13U, 14U, 16U, 24U, 32U})),
                    {any(), any(), any(), any(), chance.up_to_ends(200 * ns, 2 * us)});
        CHECK(board.chip.registers().at(address) == value);
      }
      CHECK(board.rules().empty());
    });
  }
  simulate();
}

TEST_CASE("tda8784 legal: pulses, clock and levels at their limits give the right codes") {
  std::deque<rig> boards;
  for (unsigned seed = 0; seed < cases(8); ++seed) {
    script([&board = boards.emplace_back(), seed] {
      dice chance(seed);
      board.program();
      std::vector<unsigned> played;
      for (int pixel = 0; pixel < 200; ++pixel) {
        const double start_s = now_s();
        played.push_back(static_cast<unsigned>(chance.up_to_ends(0, 1023)));
        board.in.write(3);
        pulse(board.shp, chance.up_to_ends(12 * ns, 16 * ns));
        pause(2 * ns);  // the hold time
        board.clk.write(true);
        board.in.write(3 - volts_for(played.back()));
        const double shd_s = chance.up_to_ends(12 * ns, 25 * ns);
        pulse(board.shd, shd_s);
        pause(chance.up_to_ends(25 * ns, 30 * ns) - shd_s);
        // The word of three pixels ago, to the 1 LSB that each 12 ns pulse and the poles may lack.
        if (pixel >= 3) CHECK(board.d.read().to_uint() == near(played.end()[-4], 3));
        board.clk.write(false);
        pause_until(std::max(start_s + 60 * ns, now_s() + 2 * ns));
      }
      CHECK(board.rules().empty());
      board.stdby.write(true);
    });
  }
  simulate();
}

TEST_CASE(
    "tda8784 legal: the clock may run, and the sensor may be off, while the board starts up") {
  rig slow_boot, late_sensor;
  script([&] {
    slow_boot.pixels(0, 20'000);
    CHECK(slow_boot.rules() == names{"register_unwritten"});
    slow_boot.program();
  });
  simulate([&] {
    late_sensor.stdby.write(true);
    late_sensor.in.write(0);
    late_sensor.program();
    late_sensor.in.write(late_sensor.floating_v = 9);
    pause(1 * us);
    late_sensor.stdby.write(false);
    late_sensor.pixels(0, 3);
    CHECK(late_sensor.code_of(volts_for(500)) == 500);
  });
  CHECK(slow_boot.rules().empty());
  CHECK(late_sensor.rules().empty());
}
