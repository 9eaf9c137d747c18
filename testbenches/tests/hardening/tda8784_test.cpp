#include "afesim/tda8784.hpp"

#include "afesim/ccd.hpp"
#include "afesim/tda8784_master.hpp"

#include "testbenches/tests/hardening/stormy_board.hpp"

using namespace afesim;
using namespace afesim::test;

namespace {

tda8784::parameters any_tda8784(dice& chance) {
  using tda8784::vref_source;
  tda8784::parameters given;
  given.vref = chance.among({vref_source::dacout, vref_source::vrb, vref_source::capacitor});
  given.pipeline_clocks = chance.among({0, 1, 2, 2, 8});
  // Small enough for the clamps to come back from any level within 50 lines.
  given.input_capacitor_f = given.cpcds_capacitor_f = 1e-9;
  given.vref_capacitor_f = 10e-9;
  if (chance.one_in(2)) return given;
  // Each error has its own code to try. Together they stay under 1 LSB.
  given.errors.inl_lsb = given.errors.dnl_lsb = 0.2;
  given.errors.noise_lsb = 0.05;
  given.errors.leakage_a = 20e-9;
  return given;
}

struct tda8784_board : stormy_board<tda8784::chip, tda8784::parameters> {
  static constexpr ccd_layout layout{24, 6};
  static constexpr unsigned first_active = 16 + layout.dummy_pixels + layout.black_pixels;

  bool are_clocks_sound;
  picture played = random_scene();
  ccd_timing_generator::parameters timing = any_polarities();
  ccd_camera camera{"camera", layout, played, at_full_scale(), timing};
  std::deque<periodic_signal> unsound_clocks;

  initiator driver;
  tda8784::serial_master master{"master", 5e6};
  sc_signal<bool> sen, sclk, sdata;
  sc_signal<sc_dt::sc_lv<10>> d;
  sc_signal<double> ampout, agcout;

  tda8784_board(const sc_core::sc_module_name& name, unsigned seed, reading way)
      : stormy_board(name, seed, way, way == reading::lines_at_any_rate ? 50 * us : 600 * us,
                     {10, 2}, any_tda8784),
        are_clocks_sound(way != reading::lines_at_any_rate) {
    device.inp(weather.video(camera.out)), device.ind(weather.video(camera.out));
    device.shp(clock(camera.shp, way)), device.shd(clock(camera.shd, way));
    device.clk(clock(camera.clk, way)), device.clpdm(weather.wire(camera.clpdm));
    device.clpob(weather.wire(camera.clpob)), device.clpadc(weather.wire(camera.clpob));
    device.stdby(weather.level(false)), device.oe_n(weather.level(false));

    driver.socket(master.socket);
    master.sen(sen), master.sclk(sclk), master.sdata(sdata);
    device.sen(weather.wire(sen)), device.sclk(weather.wire(sclk));
    device.sdata(weather.wire(sdata));
    if (way == reading::pins) wire_outputs();
  }

  picture random_scene() {
    picture scene(layout.width, layout.height, 1, 1023);
    for (std::uint16_t& code : scene.codes) code = static_cast<std::uint16_t>(chance.from(0, 1023));
    return scene;
  }

  ccd_timing_generator::parameters any_polarities() {
    ccd_timing_generator::parameters chosen;
    chosen.tracks_high = chance.one_in(2);
    chosen.clamps_high = chance.one_in(2);
    chosen.samples_on_rise = chance.one_in(2);
    return chosen;
  }

  // The ADC takes 2 V, and the least gain is 4.5 dB.
  static ccd_sensor::parameters at_full_scale() {
    ccd_sensor::parameters sensor;
    sensor.amplitude_v = 2 / std::pow(10, 4.5 / 20);
    sensor.dark_offset_v = 0.05;
    return sensor;
  }

  sc_signal<bool>& clock(periodic_signal& proper, reading way) {
    if (way == reading::pins) return weather.wire(proper);
    return are_clocks_sound ? proper : unsound_clocks.emplace_back(unique("clock"), any_clock());
  }

  void wire_outputs() {
    device.d(d);
    read_pins_at(timing.samples_on_rise ? camera.clk.posedge_event() : camera.clk.negedge_event(),
                 {&d.read()});
    if (chance.one_in(2)) return;
    device.ampout(ampout), device.agcout(agcout);
    expect_numbers_on(ampout), expect_numbers_on(agcout);
  }

  void program() {
    tda8784::settings fields;
    fields.tracks_high = timing.tracks_high;
    fields.clamps_high = timing.clamps_high;
    fields.samples_on_rise = timing.samples_on_rise;
    bytes all;
    for (const unsigned value : encode(fields)) {
      all.push_back(static_cast<std::uint8_t>(value));
      all.push_back(static_cast<std::uint8_t>(value >> 8));
    }
    const tlm::tlm_response_status answer = driver.write(0, all);
    CHECK(answer == tlm::TLM_OK_RESPONSE);
  }

  void run() {
    pester_bus(driver, {}, {16, 2});
    wait_for_calm();
    program();
    if (!are_clocks_sound) return expect_word_for_each_clock(unsound_clocks.back());

    const unsigned line_pixels = first_active + layout.width;
    const double frame_s = layout.height * line_pixels / timing.pixel_hz;
    // CLK samples a pixel early in the next one.
    const double start_s = (std::ceil(now_s() / frame_s) + 9) * frame_s +
                           (1 + given.pipeline_clocks) / timing.pixel_hz;
    expect_picture(played, {start_s, timing.pixel_hz, line_pixels, first_active});
  }
};

}  // namespace

TEST_CASE("hardening: after a storm, a TDA8784 has the picture on its pins") {
  run_boards<tda8784_board>({reading::pins}, 8);
}

TEST_CASE("hardening: after a storm, a TDA8784 sends the picture in lines") {
  run_boards<tda8784_board>({reading::lines}, 16);
}

TEST_CASE("hardening: after a storm, a TDA8784 sends a word for each clock of any rate") {
  run_boards<tda8784_board>({reading::lines_at_any_rate}, 16);
}

TEST_CASE("hardening: a TDA8784 comes through a storm at a time resolution of 1 ns") {
  sc_core::sc_set_time_resolution(1, sc_core::SC_NS);
  run_boards<tda8784_board>({reading::lines, reading::pins}, 6);
}
