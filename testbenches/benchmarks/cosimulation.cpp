// Times the Verilated TDA8752B controller beside the model, or beside a stub that only drives the
// same pins, and prints nanoseconds per pixel. The difference is what the model costs.
//
//     afesim_cosimulation_benchmark model|stub

#include <iostream>
#include <optional>
#include <string_view>

#include "afesim/frame_checker.hpp"
#include "afesim/open_drain_bus.hpp"
#include "afesim/rgb_source.hpp"
#include "afesim/tda8752.hpp"

#include "Vtda8752_controller.h"
#include "models/core/process.hpp"
#include "testbenches/benchmarks/stopwatch.hpp"

namespace afesim {

namespace {

struct board : sc_core::sc_module {
  video_timing mode = vesa_mode("800x600@60");
  picture image = make_pattern("noise", 800, 600);
  rgb_source source{"source", mode, image};
  Vtda8752_controller rtl{"rtl"};
  frame_checker checker{"checker", image};
  std::optional<tda8752::chip> model;
  std::optional<sc_core::sc_clock> stub_clock;

  sc_core::sc_clock clk{"clk", 2.5, sc_core::SC_US};
  open_drain_bus sda{"sda"};
  sc_core::sc_signal<bool> reset{"reset", true}, scl, nack, clp, coast, ckadco, ckrefo, valid;
  sc_core::sc_signal<std::uint32_t> r, g, b, line, pixel, red, green, blue;

  board(const sc_core::sc_module_name& name, bool has_model) : sc_module(name) {
    has_model ? add_model() : add_stub();
    sc_core::sc_signal<bool>& pixel_clock = has_model ? ckadco : *stub_clock;
    rtl.clk(clk), rtl.reset(reset), rtl.vsync(source.vsync), rtl.clp(clp), rtl.coast(coast);
    rtl.scl(scl), rtl.sda(sda.line), rtl.sda_pull(sda.new_driver()), rtl.nack(nack);
    rtl.ckadco(pixel_clock), rtl.ckrefo(ckrefo), rtl.r(r), rtl.g(g), rtl.b(b);
    rtl.valid(valid), rtl.line(line), rtl.pixel(pixel), rtl.red(red), rtl.green(green),
        rtl.blue(blue);
    checker.clock(pixel_clock), checker.valid(valid), checker.line(line), checker.pixel(pixel);
    checker.codes[0](red), checker.codes[1](green), checker.codes[2](blue);
  }

  void add_model() {
    tda8752::parameters given;
    given.timing = timing_mode::cycle;
    given.corner = corner_mode::typical;
    tda8752::chip& adc = model.emplace("adc", given);
    adc.rin(source.red), adc.gin(source.green), adc.bin(source.blue);
    adc.ckref(source.hsync), adc.hsync(source.hsync), adc.clp(clp), adc.coast(coast);
    adc.scl(scl), adc.sda(sda.line), adc.sda_pull(sda.new_driver());
    adc.ckadco(ckadco), adc.ckrefo(ckrefo);
    adc.two_state.r(r), adc.two_state.g(g), adc.two_state.b(b);
  }

  void add_stub() {
    stub_clock.emplace("stub_clock", 1 / mode.pixel_hz, sc_core::SC_SEC);
    method("stub", {stub_clock->posedge_event()}, [this, clocks = 0U]() mutable {
      ckrefo.write(++clocks % mode.h.total() >= 8);
      r.write(clocks % 256), g.write((clocks + 1) % 256), b.write((clocks + 2) % 256);
    });
  }
};

}  // namespace

}  // namespace afesim

int sc_main(int argc, char** argv) {
  using namespace sc_core;
  afesim::board board("board", argc < 2 || std::string_view(argv[1]) != "stub");
  sc_start(10, SC_US);
  board.reset.write(false);
  sc_start(35, SC_MS);  // the start-up

  constexpr double timed_s = 50e-3;
  const double spent_ns = afesim::cpu_time_ns([&] { sc_start(timed_s, SC_SEC); });
  if (board.checker.score().missing_pixels() == board.image.codes.size() / 3) {
    std::cerr << "the RTL captured nothing\n";
    return 1;
  }
  std::cout << spent_ns / (timed_s * board.mode.pixel_hz) << '\n';
  return 0;
}
