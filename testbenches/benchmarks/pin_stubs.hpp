#pragma once

// A chip's pin stub has the same pins and events as the model on its board, and no physics. It is
// the limit of the pin level's speed.

#include <array>
#include <cstdint>

#include <systemc>

#include "afesim/periodic_signal.hpp"

#include "models/core/process.hpp"
#include "testbenches/boards/data_bus.hpp"

namespace afesim {

/// Data buses that change with every clock, and a register that reads them.
template <int Width, std::size_t Buses, class Bus = data_bus<Width>>
struct stub_buses : sc_core::sc_module {
  std::array<Bus, Buses> buses;
  sc_dt::sc_lv<Width> bits{0};
  std::uint64_t clocks = 0;
  std::uint64_t sum = 0;

  explicit stub_buses(const sc_core::sc_module_name& name) : sc_module(name) {}

  void drive(bool is_unknown = false) {
    constexpr std::uint32_t mask = (1U << Width) - 1;
    for (std::size_t i = 0; i < Buses; ++i) {
      bits.set_word(0, static_cast<std::uint32_t>(clocks * 37 + i) & mask);
      bits.set_cword(0, is_unknown ? mask : 0);
      buses[i].write(bits);
    }
  }
  void capture_at(const sc_core::sc_event& edge) {
    method("capture", {edge}, [this] {
      ++clocks;
      for (const auto& each : buses) sum += each.read().get_word(0);
    });
  }
};

/// It makes its own clock. In datasheet timing, the buses are X for a while after each rising edge.
struct tda8752_stub : stub_buses<8, 3> {
  sc_core::sc_signal<bool> ckadco;
  sc_core::sc_event edge, hold_over;
  bool level = false, is_unknown = false;

  tda8752_stub(const sc_core::sc_module_name& name, bool has_delays) : stub_buses(name) {
    const auto toggle = [this, half = sc_core::sc_time(0.5 / 108e6, sc_core::SC_SEC)] {
      ckadco.write(level = !level);
      edge.notify(half);
    };
    method("toggle", {edge}, toggle, first_run::at_start);
    capture_at(ckadco.posedge_event());
    if (!has_delays) {
      method("drive", {ckadco.posedge_event()}, [this] { drive(); });
      return;
    }
    const sc_core::sc_time hold(2.3, sc_core::SC_NS), window(4.8, sc_core::SC_NS);
    method("launch", {ckadco.posedge_event()}, [this, hold] { hold_over.notify(hold); });
    method("drive", {hold_over}, [this, window] {
      drive(is_unknown = !is_unknown);
      if (is_unknown) hold_over.notify(window);
    });
  }
};

struct tlc5733a_stub : stub_buses<8, 3> {
  periodic_signal clk{"clk", {14.318e6}};

  explicit tlc5733a_stub(const sc_core::sc_module_name& name) : stub_buses(name) {
    method("drive", {clk.posedge_event()}, [this] { drive(); });
    capture_at(clk.posedge_event());
  }
};

/// With the sensor's two clocks, and its output's three steps in each pixel.
struct tda8784_stub : stub_buses<10, 1> {
  sc_core::sc_signal<bool> rg, h, shp, shd, clk;
  sc_core::sc_signal<double> video;
  std::size_t next_edge = 0;
  double held_v = 0;

  explicit tda8784_stub(const sc_core::sc_module_name& name) : stub_buses(name) {
    const auto step = [this, gap = sc_core::sc_time(1 / 18e6 / 9, sc_core::SC_SEC)] {
      const std::array pins{&rg, &rg, &shp, &clk, &shp, &h, &shd, &clk, &shd};
      if (next_edge == 0) h.write(true);
      pins[next_edge]->write(!pins[next_edge]->read());
      next_edge = (next_edge + 1) % pins.size();
      next_trigger(gap);
    };
    method("step", {}, step, first_run::at_start);
    method("sense", {rg.value_changed_event(), h.negedge_event()},
           [this] { video.write(video.read() + 1); });
    method("listen", {video.value_changed_event()}, [this] { held_v = video.read(); });
    method("convert",
           {shp.value_changed_event(), shd.value_changed_event(), clk.value_changed_event()},
           [this] {
             if (clk.negedge()) drive();
           });
    capture_at(clk.negedge_event());
  }
};

}  // namespace afesim
