#include "afesim/tda8752.hpp"

#include "afesim/i2c_master.hpp"
#include "afesim/open_drain_bus.hpp"
#include "afesim/rgb_source.hpp"

#include "testbenches/tests/hardening/stormy_board.hpp"

using namespace afesim;
using namespace afesim::test;

namespace {

tda8752::parameters any_tda8752(dice& chance) {
  tda8752::parameters given;
  given.part = chance.among({tda8752::variant::b, tda8752::variant::b, tda8752::variant::plain_8});
  given.gain_capacitor_f = 1e-9;
  if (chance.one_in(2)) return given;
  // Each error has its own code to try. Together they stay under 1 LSB.
  given.errors.inl_lsb = given.errors.dnl_lsb = 0.2;
  given.errors.noise_lsb = 0.05;
  given.errors.clamp_leakage_a = 25e-9;
  given.errors.aperture_jitter_s = 20e-12;
  given.errors.vco_noise = 7.7e-6;
  return given;
}

struct tda8752_board : stormy_board<tda8752::chip, tda8752::parameters> {
  static constexpr unsigned i2c_address = 0x4c;
  // The gain is (COARSE + 1) / 40, and 1 LSB is 1/256 V.
  static constexpr unsigned coarse = 55;
  static constexpr double white_v = 255.0 / 256 * 40 / (coarse + 1);

  video_timing mode = parse_modeline("25 48 120 140 200 6 8 10 16 +hsync +vsync");
  picture played = make_pattern("noise", 48, 6, given.seed);
  rgb_source source{"source", mode, played, at_full_scale()};
  periodic_signal clamp_pulse{"clamp_pulse", {mode.line_hz(), 0.15, 0.15}};

  initiator driver;
  std::optional<i2c_master> i2c;
  std::optional<three_wire_master> three_wire;
  open_drain_bus sda{"sda"};
  sc_signal<bool> scl, three_wire_sda, sen;

  sc_signal<bool> ckadco, ckao, ckbo;
  std::array<sc_signal<sc_dt::sc_lv<8>>, 3> codes;
  sc_signal<double> ragc;

  tda8752_board(const sc_core::sc_module_name& name, unsigned seed, reading way)
      : stormy_board(name, seed, way, 2 * ms, {14, 1}, any_tda8752) {
    device.rin(weather.video(source.red)), device.gin(weather.video(source.green));
    device.bin(weather.video(source.blue)), device.vref(weather.volts(2.5));
    device.ckref(weather.wire(source.hsync)), device.hsync(weather.wire(source.hsync));
    device.coast(weather.wire(source.vsync)), device.clp(weather.wire(clamp_pulse));
    for (input<bool>* pin : {&device.ckext, &device.inv, &device.pwdwn, &device.oe_n, &device.add1,
                             &device.add2, &device.dis}) {
      pin->bind(weather.level(false));
    }
    sc_signal<bool>& supply = weather.level(true);
    device.supply(supply);
    cpu.may_lack_supply = [&supply] { return !supply.read() || supply.event(); };
    wire_bus();
    if (way == reading::pins) wire_outputs();
  }

  static rgb_source::parameters at_full_scale() {
    rgb_source::parameters levels;
    levels.amplitude_v = white_v;
    return levels;
  }

  void wire_bus() {
    if (chance.one_in(2)) {
      driver.socket(i2c.emplace("i2c", 400e3).socket);
      i2c->scl(scl), i2c->sda(sda.line), i2c->sda_pull(sda.new_driver());
    } else {
      driver.socket(three_wire.emplace("three_wire", 1, 4e6).socket);
      three_wire->scl(scl), three_wire->sda(three_wire_sda), three_wire->sen[0](sen);
    }
    device.i2c_3w(weather.level(i2c.has_value()));
    device.scl(weather.wire(scl)), device.sen(weather.wire(sen));
    device.sda(weather.wire(i2c ? sda.line : three_wire_sda)), device.sda_pull(sda.new_driver());
  }

  void wire_outputs() {
    device.ckadco(ckadco), device.r(codes[0]), device.g(codes[1]), device.b(codes[2]);
    read_pins_at(ckadco.posedge_event(), {&codes[0].read(), &codes[1].read(), &codes[2].read()});
    if (chance.one_in(2)) return;
    device.ckao(ckao), device.ckbo(ckbo), device.ragc(ragc);
    expect_numbers_on(ragc);
  }

  void program() {
    tda8752::settings fields = tda8752::calculate_pll(given.part, mode.line_hz(), 200).fields;
    fields.channels.fill({127, coarse, 0});
    fields.phase_a = 10;  // 10 ns later, that is in mid-pixel
    // A slave that was left in its acknowledge hides the first START.
    if (i2c) driver.write(i2c_address, {0x0f});
    for (const auto& [subaddress, value] : all_writes(fields)) {
      const tlm::tlm_response_status answer =
          i2c ? driver.write(i2c_address, {subaddress, value}) : driver.write(subaddress, {value});
      CHECK(answer == tlm::TLM_OK_RESPONSE);
    }
  }

  void run() {
    const auto address_chip = [this](random_payload& payload) {
      if (i2c && !chance.one_in(5)) payload.set_address(i2c_address);
    };
    pester_bus(driver, address_chip, {16, 1});
    wait_for_calm();
    program();
    // The manual gives a programmed PLL 10 ms.
    const double limit_s = now_s() + 10 * ms;
    do {
      pause(0.5 * ms);
    } while (now_s() < limit_s && !(device.measure().locked && device.measure().gains_settled));
    const double first_line_s = source.next_frame_s() + mode.v.first_active() / mode.line_hz();
    expect_picture(played, {first_line_s, mode.pixel_hz, mode.h.total(), mode.h.first_active()});
  }
};

}  // namespace

TEST_CASE("hardening: after a storm, a TDA8752 has the picture on its pins") {
  run_boards<tda8752_board>({reading::pins}, 6);
}

TEST_CASE("hardening: after a storm, a TDA8752 sends the picture in lines") {
  run_boards<tda8752_board>({reading::lines}, 12);
}

TEST_CASE("hardening: a TDA8752 comes through a storm at a time resolution of 1 ns") {
  sc_core::sc_set_time_resolution(1, sc_core::SC_NS);
  run_boards<tda8752_board>({reading::lines, reading::pins}, 6);
}
