// A loosely-timed processor runs driver.c, which programs all three chips through a router.

#include <array>
#include <iostream>

#include <systemc>
#include <tlm_utils/multi_passthrough_initiator_socket.h>
#include <tlm_utils/simple_initiator_socket.h>
#include <tlm_utils/simple_target_socket.h>
#include <tlm_utils/tlm_quantumkeeper.h>

#include <afesim/rgb_source.hpp>
#include <afesim/tda8752.hpp>
#include <afesim/tda8784.hpp>
#include <afesim/tlc5733a.hpp>

#include "driver.h"

using namespace sc_core;

namespace {

/// Runs ahead of the kernel by up to a quantum. Each store carries its lead as the annotated delay,
/// so the chips still see it at its own time.
struct processor : sc_module {
  tlm_utils::simple_initiator_socket<processor> socket{"socket"};
  tlm_utils::tlm_quantumkeeper keeper;
  int failures = 0;

  SC_CTOR(processor) { SC_THREAD(run); }

  void run() {
    keeper.reset();
    failures = start_front_ends();
    keeper.sync();
    sc_stop();
  }

  void spend(const sc_time& time) {
    keeper.inc(time);
    if (keeper.need_sync()) keeper.sync();
  }
};

/// Gives each target 4 KiB, from 0x1000 in the order of binding.
struct router : sc_module {
  tlm_utils::simple_target_socket<router> in{"in"};
  tlm_utils::multi_passthrough_initiator_socket<router> out{"out"};

  explicit router(const sc_module_name& name) : sc_module(name) {
    in.register_b_transport(this, &router::route);
  }

  void route(tlm::tlm_generic_payload& payload, sc_time& delay) {
    const sc_dt::uint64 target = (payload.get_address() >> 12) - 1;
    if (target >= out.size()) return payload.set_response_status(tlm::TLM_ADDRESS_ERROR_RESPONSE);
    payload.set_address(payload.get_address() & 0xfff);
    out[static_cast<int>(target)]->b_transport(payload, delay);
  }
};

processor* cpu = nullptr;  // C has no other way to its processor

}  // namespace

int store(uint32_t address, uint16_t value, uint32_t bytes) {
  std::array<uint8_t, 2> data{static_cast<uint8_t>(value), static_cast<uint8_t>(value >> 8)};
  tlm::tlm_generic_payload payload;
  payload.set_write();
  payload.set_address(address);
  payload.set_data_ptr(data.data());
  payload.set_data_length(bytes);
  payload.set_streaming_width(bytes);
  sc_time delay = cpu->keeper.get_local_time();
  cpu->socket->b_transport(payload, delay);
  cpu->keeper.set(delay);
  cpu->spend(sc_time(1, SC_US));
  return payload.is_response_ok() ? 0 : 1;
}

void sleep_us(uint32_t microseconds) {
  cpu->spend(sc_time(microseconds, SC_US));
}

int sc_main(int /*argc*/, char** /*argv*/) {
  tlm_utils::tlm_quantumkeeper::set_global_quantum(sc_time(1, SC_MS));
  processor core("cpu");
  router bus("router");
  afesim::tda8752::chip graphics("graphics");
  afesim::tlc5733a::chip television("television");
  afesim::tda8784::chip camera("camera");
  cpu = &core;
  core.socket(bus.in);
  bus.out(graphics.socket), bus.out(television.socket), bus.out(camera.socket);

  afesim::rgb_source source("source", afesim::vesa_mode("800x600@60"),
                            afesim::make_pattern("bars", 800, 600));
  graphics.ckref(source.hsync), graphics.hsync(source.hsync);
  sc_start();

  std::cout << "at " << sc_time_stamp() << ", with " << core.failures << " failed stores\n"
            << "TDA8752B: divider " << graphics.active_settings().divider << ", "
            << (graphics.measure().locked ? "locked" : "not locked") << '\n'
            << "TLC5733A: straps " << +television.straps() << '\n'
            << "TDA8784: gain code " << camera.active_settings().gain << '\n';
  return core.failures;
}
