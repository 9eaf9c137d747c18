#include "afesim/tlc5733a.hpp"

#include "afesim/tv_source.hpp"

#include "testbenches/tests/hardening/stormy_board.hpp"

using namespace afesim;
using namespace afesim::test;

namespace {

tlc5733a::parameters any_tlc5733a(dice& chance) {
  tlc5733a::parameters given;
  given.reacquires_sync = chance.one_in(2);
  if (chance.one_in(2)) return given;
  // Each error has its own code to try. Together they stay under 1 LSB.
  given.errors.inl_lsb = given.errors.dnl_lsb = 0.1;
  given.errors.noise_lsb = 0.02;
  given.errors.clamp_leakage_a = 100e-9;
  given.errors.aperture_jitter_s = 30e-12;
  given.errors.level_delay_s = 0.8e-9;
  return given;
}

struct tlc5733a_board : stormy_board<tlc5733a::chip, tlc5733a::parameters> {
  static constexpr unsigned pipeline_clocks = 6;

  bool is_clock_sound;
  video_timing mode = tv_timing(tv_standard::ntsc);
  tv_source source{"source", scene(), {}};
  // Late in the pixel, where the input has settled.
  periodic_signal clk{"clk",
                      is_clock_sound ? periodic_signal::shape{mode.pixel_hz, 0.8} : any_clock()};
  sc_signal<bool> clpen;
  std::array<sc_signal<sc_dt::sc_lv<8>>, 3> buses;
  sc_signal<double> clpv;

  tlc5733a_board(const sc_core::sc_module_name& name, unsigned seed, reading way)
      : stormy_board(name, seed, way, way == reading::lines_at_any_rate ? 50 * us : 1.2 * ms,
                     {1, 1}, any_tlc5733a),
        is_clock_sound(way != reading::lines_at_any_rate) {
    device.ain(weather.video(source.y)), device.bin(weather.video(source.u));
    device.cin(weather.video(source.v)), device.extclp(weather.wire(source.sync_n));
    device.clk(way == reading::pins ? weather.wire(clk) : clk);
    device.init(weather.level(false)), device.test(weather.level(false));
    for (auto* top : {&device.rt_a, &device.rt_b, &device.rt_c}) top->bind(weather.volts(2.5));
    for (auto* foot : {&device.rb_a, &device.rb_b, &device.rb_c}) foot->bind(weather.volts(0.5));
    // The latch drives the straps that stay unbound.
    if (chance.one_in(2)) device.clpen(weather.wire(clpen));
    if (chance.one_in(2)) device.mode0(weather.level(true));
    for (auto* pin :
         {&device.mode1, &device.nt_pal, &device.oe_a_n, &device.oe_b_n, &device.oe_c_n}) {
      if (chance.one_in(2)) pin->bind(weather.level(false));
    }
    device.clpv_a(clpv);
    expect_numbers_on(clpv);
    if (way != reading::pins) return;
    device.ad(buses[0]), device.bd(buses[1]), device.cd(buses[2]);
    read_pins_at(clk.posedge_event(), {&buses[0].read(), &buses[1].read(), &buses[2].read()});
  }

  static const picture& scene() {
    static const picture noise = make_pattern("noise", 752, 480);
    return noise;
  }

  void set_clpen(bool level) {
    clpen.write(level);
    cpu.write(0, {static_cast<std::uint8_t>(tlc5733a::strap::mode0 |
                                            (level ? tlc5733a::strap::clpen : 0))});
  }

  void run() {
    clpen.write(chance.one_in(2));
    wait_for_calm();
    if (!is_clock_sound) return expect_word_for_each_clock(clk);
    // This makes the line counter look for the sync again.
    set_clpen(false);
    pause(1 * us);
    set_clpen(true);

    // From a rail, the clamps need 61 lines.
    constexpr unsigned first_line = 90;
    picture played(mode.h.active, 4);
    for (unsigned y = 0; y < played.height; ++y) {
      const unsigned row = mode.row_of_line(first_line + y).value();
      std::copy_n(source.codes().pixel(0, row), 3 * played.width, played.pixel(0, y));
    }
    const double start_s =
        source.frame_start_s(0) + (first_line * mode.h.total() + pipeline_clocks) / mode.pixel_hz;
    expect_picture(played, {start_s, mode.pixel_hz, mode.h.total(), mode.h.first_active()});
  }
};

}  // namespace

TEST_CASE("hardening: after a storm, a TLC5733A has the picture on its pins") {
  run_boards<tlc5733a_board>({reading::pins}, 6);
}

TEST_CASE("hardening: after a storm, a TLC5733A sends the picture in lines") {
  run_boards<tlc5733a_board>({reading::lines}, 6);
}

TEST_CASE("hardening: after a storm, a TLC5733A sends a word for each clock of any rate") {
  run_boards<tlc5733a_board>({reading::lines_at_any_rate}, 16);
}

TEST_CASE("hardening: a TLC5733A comes through a storm at a time resolution of 1 ns") {
  sc_core::sc_set_time_resolution(1, sc_core::SC_NS);
  run_boards<tlc5733a_board>({reading::lines, reading::pins}, 6);
}
