#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include <systemc>

#include "afesim/tda8752.hpp"

#include "models/core/noise.hpp"
#include "testbenches/benchmarks/pin_stubs.hpp"
#include "testbenches/boards/bus_programmer.hpp"

namespace afesim {

/// A TDA8752B as in a user's own testbench: an sc_clock on CKEXT, and ordinary signals that change
/// with every pixel. Or its pin stub in the same place.
struct own_bench : stub_buses<8, 3, sc_core::sc_signal<sc_dt::sc_lv<8>>> {
  static constexpr unsigned line_clocks = 1688, sync_clocks = 112, first_active = 360,
                            active = 1280;

  sc_core::sc_clock ckext{"ckext", 1 / 108e6, sc_core::SC_SEC};
  std::array<sc_core::sc_signal<double>, 3> video;
  sc_core::sc_signal<bool> hsync, clp, ckadco;
  std::optional<tda8752::chip> model;
  std::optional<bus_programmer> cpu;
  sc_core::sc_event delayed;
  double heard_v = 0;

  own_bench(const sc_core::sc_module_name& name, bool has_model) : stub_buses(name) {
    method("source", {ckext.posedge_event()},
           [this, random = noise(1, 0), pixel = std::uint64_t{0}]() mutable {
             const std::uint64_t x = ++pixel % line_clocks;
             const std::uint64_t bits = x - first_active < active ? random.bits(pixel) : 0;
             for (unsigned i = 0; i < 3; ++i)
               video[i].write(2 + static_cast<double>(bits >> 8 * i & 0xff) * (0.7 / 255));
             if (x <= first_active) {
               hsync.write(x < sync_clocks);
               clp.write(x > 2 * std::uint64_t{sync_clocks} && x < 3 * std::uint64_t{sync_clocks});
             }
           });
    capture_at(ckadco.posedge_event());
    has_model ? add_model() : add_stub();
  }

  void add_model() {
    tda8752::parameters given;
    given.timing = timing_mode::cycle;
    given.corner = corner_mode::typical;
    given.start = start_mode::settled;
    tda8752::chip& adc = model.emplace("adc", given);
    adc.rin(video[0]), adc.gin(video[1]), adc.bin(video[2]);
    adc.r(buses[0]), adc.g(buses[1]), adc.b(buses[2]);
    adc.ckext(ckext), adc.ckadco(ckadco), adc.hsync(hsync), adc.clp(clp);
    cpu.emplace("cpu").socket(adc.socket);
    thread("program", [this] {
      tda8752::settings fields;
      fields.cka = true;
      fields.channels.fill(tda8752::calculate_gain(0.7));
      for (const auto& each : all_writes(fields)) cpu->write(each.subaddress, {each.value});
    });
  }

  void add_stub() {
    method("listen",
           {video[0].value_changed_event(), video[1].value_changed_event(),
            video[2].value_changed_event()},
           [this] { heard_v = video[0].read() + video[1].read() + video[2].read(); });
    method("delay", {ckext.value_changed_event()},
           [this, delay = sc_core::sc_time(1, sc_core::SC_NS)] { delayed.notify(delay); });
    method("toggle", {delayed}, [this] { ckadco.write(ckext.read()); });
    method("drive", {ckadco.posedge_event()}, [this] { drive(); });
  }
};

}  // namespace afesim
