#include <iostream>

#include <afesim/frame_checker.hpp>
#include <afesim/open_drain_bus.hpp>
#include <afesim/rgb_source.hpp>
#include <afesim/tda8752.hpp>

#include "Vtda8752_controller.h"

int sc_main(int /*argc*/, char** /*argv*/) {
  using namespace sc_core;
  const afesim::picture image = afesim::make_pattern("testcard", 800, 600);
  afesim::rgb_source source("source", afesim::vesa_mode("800x600@60"), image);
  afesim::tda8752::chip adc("adc");
  Vtda8752_controller rtl("rtl");
  afesim::frame_checker checker("checker", image);

  sc_clock clk("clk", 2.5, SC_US);
  afesim::open_drain_bus sda("sda");
  sc_signal<bool> reset("reset", true), scl("scl"), nack, clp, coast, ckadco, ckrefo, valid;
  sc_signal<std::uint32_t> r, g, b, line, pixel, red, green, blue;

  adc.rin(source.red), adc.gin(source.green), adc.bin(source.blue);
  adc.ckref(source.hsync), adc.hsync(source.hsync), adc.clp(clp), adc.coast(coast);
  adc.scl(scl), adc.sda(sda.line), adc.sda_pull(sda.new_driver());
  adc.ckadco(ckadco), adc.ckrefo(ckrefo);
  adc.two_state.r(r), adc.two_state.g(g), adc.two_state.b(b);

  rtl.clk(clk), rtl.reset(reset), rtl.vsync(source.vsync), rtl.clp(clp), rtl.coast(coast);
  rtl.scl(scl), rtl.sda(sda.line), rtl.sda_pull(sda.new_driver()), rtl.nack(nack);
  rtl.ckadco(ckadco), rtl.ckrefo(ckrefo), rtl.r(r), rtl.g(g), rtl.b(b);
  rtl.valid(valid), rtl.line(line), rtl.pixel(pixel), rtl.red(red), rtl.green(green),
      rtl.blue(blue);

  checker.clock(ckadco), checker.valid(valid), checker.line(line), checker.pixel(pixel);
  checker.codes[0](red), checker.codes[1](green), checker.codes[2](blue);

  sc_start(10, SC_US);
  reset.write(false);
  const bool passed = checker.run_frame(sc_time(50, SC_MS));
  sc_stop();
  std::cout << checker.score().verdict() << "; " << adc.violations().size() << " rules broken\n";
  return passed && adc.violations().empty() ? 0 : 1;
}
