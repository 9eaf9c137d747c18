// The base protocol's rules for a target, on a register socket and on a bus master's.

#include <array>

#include "afesim/i2c_master.hpp"
#include "afesim/open_drain_bus.hpp"
#include "afesim/tda8752.hpp"
#include "afesim/tda8784_master.hpp"
#include "afesim/three_wire_master.hpp"

#include "testbenches/tests/support/kernel.hpp"

using namespace afesim;
using namespace afesim::test;
using namespace tlm;

namespace {

struct marker : tlm_extension<marker> {
  tlm_extension_base* clone() const override { return new marker; }
  void copy_from(const tlm_extension_base& /*other*/) override {}
};

/// An approximately-timed initiator with a memory manager.
struct at_initiator : sc_core::sc_module, tlm_mm_interface {
  tlm_utils::simple_initiator_socket<at_initiator> socket{"socket"};
  std::vector<std::pair<unsigned, double>> backward_phases;
  sc_core::sc_event responded;
  int freed = 0;

  explicit at_initiator(const sc_core::sc_module_name& name) : sc_module(name) {
    socket.register_nb_transport_bw(this, &at_initiator::backward);
  }
  void free(tlm_generic_payload* /*payload*/) override { ++freed; }
  tlm_sync_enum backward(tlm_generic_payload& /*payload*/, tlm_phase& phase,
                         sc_core::sc_time& delay) {
    backward_phases.emplace_back(phase, now_s() + delay.to_seconds());
    if (phase == BEGIN_RESP) responded.notify(delay);
    return TLM_ACCEPTED;
  }
  tlm_sync_enum forward(tlm_generic_payload& payload, tlm_phase phase, double delay_s = 0) {
    sc_core::sc_time delay(delay_s, sc_core::SC_SEC);
    const tlm_sync_enum status = socket->nb_transport_fw(payload, phase, delay);
    CHECK(delay >= sc_core::sc_time(delay_s, sc_core::SC_SEC));
    return status;
  }
};

/// What a target must leave as it found it.
auto attributes_of(request& payload) {
  return std::tuple(payload.get_command(), payload.get_address(), payload.get_data_ptr(),
                    payload.get_data_length(), payload.get_streaming_width(),
                    payload.get_byte_enable_ptr(), payload.get_byte_enable_length(),
                    payload.get_extension<marker>(), payload.data);
}

/// One bus master of each kind, with nothing on its bus.
struct all_masters {
  at_initiator i2c_cpu{"i2c_cpu"}, three_wire_cpu{"three_wire_cpu"}, serial_cpu{"serial_cpu"};
  i2c_master i2c{"i2c"};
  three_wire_master three_wire{"three_wire"};
  tda8784::serial_master serial{"serial"};
  std::array<sc_signal<bool>, 9> pins;

  all_masters() {
    i2c_cpu.socket(i2c.socket), three_wire_cpu.socket(three_wire.socket);
    serial_cpu.socket(serial.socket);
    i2c.scl(pins[0]), i2c.sda(pins[1]), i2c.sda_pull(pins[2]);
    three_wire.scl(pins[3]), three_wire.sda(pins[4]), three_wire.sen[0](pins[5]);
    serial.sen(pins[6]), serial.sclk(pins[7]), serial.sdata(pins[8]);
  }
  std::array<at_initiator*, 3> cpus() { return {&i2c_cpu, &three_wire_cpu, &serial_cpu}; }
};

tlm_response_status blocking_write(at_initiator& cpu, sc_core::sc_time delay) {
  request payload(TLM_WRITE_COMMAND, 0, {1, 0});
  cpu.socket->b_transport(payload, delay);
  return payload.get_response_status();
}

void check_refused_at_once(at_initiator& cpu, sc_core::sc_time delay) {
  const double start_s = now_s();
  REQUIRE(blocking_write(cpu, delay) == TLM_GENERIC_ERROR_RESPONSE);
  request payload(TLM_WRITE_COMMAND, 0, {1, 0});
  tlm_phase phase = BEGIN_REQ;
  REQUIRE(cpu.socket->nb_transport_fw(payload, phase, delay) == TLM_COMPLETED);
  CHECK(payload.get_response_status() == TLM_GENERIC_ERROR_RESPONSE);
  CHECK(now_s() == start_s);
}

}  // namespace

TEST_CASE(
    "tlm base protocol: a register socket changes only the response, and keeps no reference") {
  at_initiator cpu("cpu");
  tda8752::chip chip("chip");
  cpu.socket(chip.socket);
  simulate([&] {
    for (const auto& [address, status] :
         {std::pair{2U, TLM_OK_RESPONSE}, {20U, TLM_ADDRESS_ERROR_RESPONSE}}) {
      request payload(TLM_WRITE_COMMAND, address, {7, 8});
      payload.set_mm(&cpu);
      payload.acquire();
      payload.set_extension(new marker);
      const auto before = attributes_of(payload);
      CHECK(cpu.forward(payload, BEGIN_REQ, 1 * us) == TLM_COMPLETED);
      CHECK(payload.get_response_status() == status);
      CHECK((attributes_of(payload) == before));
      payload.release();
    }
    CHECK(cpu.freed == 2);
    pause(2 * us);
  });
  CHECK(cpu.backward_phases.empty());
  CHECK(chip.registers()[2] == 7);
}

TEST_CASE(
    "tlm base protocol: b_transport on a register socket never waits, so a method may call it") {
  initiator cpu;
  tda8752::chip chip("chip");
  cpu.socket(chip.socket);
  method(
      "driver", {}, [&] { CHECK(cpu.write(0, {5}, 1 * us) == TLM_OK_RESPONSE); },
      first_run::at_start);
  simulate([] { pause(2 * us); });
  CHECK(chip.registers()[0] == 5);
}

TEST_CASE("tlm base protocol: a bus master responds after the last bit") {
  at_initiator cpu("cpu");
  i2c_master master("master", 400e3);
  tda8752::chip chip("chip");
  sc_signal<bool> scl;
  open_drain_bus sda("sda");
  cpu.socket(master.socket);
  master.scl(scl), master.sda(sda.line), master.sda_pull(sda.new_driver());
  chip.scl(scl), chip.sda(sda.line), chip.sda_pull(sda.new_driver());
  simulate([&] {
    for (const auto& [address, status] :
         {std::pair{0x4cU, TLM_OK_RESPONSE}, {0x4dU, TLM_ADDRESS_ERROR_RESPONSE}}) {
      request payload(TLM_WRITE_COMMAND, address, {0, 9});
      payload.set_mm(&cpu);
      payload.acquire();
      payload.set_extension(new marker);
      const auto before = attributes_of(payload);
      const double start_s = now_s();
      cpu.backward_phases.clear();
      CHECK(cpu.forward(payload, BEGIN_REQ, 100 * us) == TLM_ACCEPTED);
      sc_core::wait(cpu.responded);

      const double bits = status == TLM_OK_RESPONSE ? 27 : 9;
      REQUIRE(cpu.backward_phases.size() == 1);  // BEGIN_RESP implies END_REQ
      CHECK(cpu.backward_phases[0].second > start_s + 100 * us + bits * 2.5 * us);
      CHECK(payload.get_response_status() == status);
      CHECK((attributes_of(payload) == before));
      CHECK(cpu.forward(payload, END_RESP) == TLM_COMPLETED);
      pause(1 * us);
      payload.release();
    }
    CHECK(cpu.freed == 2);
  });
  CHECK(chip.registers()[0] == 9);
}

TEST_CASE("tlm end of time: a register socket refuses a write that could never land") {
  at_initiator cpu("cpu");
  tda8752::chip chip("chip");
  cpu.socket(chip.socket);
  simulate([&] {
    pause(1 * us);
    const sc_core::sc_time longest = sc_core::sc_max_time() - sc_core::sc_time_stamp();
    check_refused_at_once(cpu, longest + sc_core::sc_get_time_resolution());
    check_refused_at_once(cpu, sc_core::sc_max_time());
    CHECK(blocking_write(cpu, longest) == TLM_OK_RESPONSE);
    pause(1 * us);
  });
  CHECK(chip.measure().register_writes == 0);
}

TEST_CASE("tlm end of time: each bus master refuses a delay beyond it, and then works on") {
  all_masters rig;
  simulate([&] {
    pause(1 * us);
    for (at_initiator* cpu : rig.cpus()) {
      check_refused_at_once(*cpu, sc_core::sc_max_time());
      CHECK(blocking_write(*cpu, sc_core::SC_ZERO_TIME) == TLM_OK_RESPONSE);
    }
  });
}

TEST_CASE("tlm end of time: each bus master gives up a transfer that would run past it") {
  all_masters rig;
  const sc_core::sc_time delay = sc_core::sc_max_time() - sc_core::sc_time(5, sc_core::SC_US);
  for (at_initiator* cpu : rig.cpus()) {
    script([cpu, &delay] {
      CHECK(blocking_write(*cpu, delay) == TLM_GENERIC_ERROR_RESPONSE);
      CHECK(sc_core::sc_time_stamp() >= delay);
    });
  }
  simulate();
}
