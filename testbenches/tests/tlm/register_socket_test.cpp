// The register socket against the TLM-2.0 base protocol, on a TDA8752.

#include <tlm_utils/multi_passthrough_initiator_socket.h>

#include "testbenches/tests/tda8752/rig.hpp"

using namespace afesim;
using namespace afesim::test;
using namespace afesim::tda8752;
using namespace tlm;

TEST_CASE("tlm: a write lands at its own annotated time, whatever the order of the calls") {
  tda8752_rig rig;
  const auto& registers = rig.chip.registers();
  simulate([&] {
    rig.cpu.write(reg::offsetr, {30}, 30 * us);
    rig.cpu.write(reg::offsetr, {10}, 10 * us);
    rig.cpu.write(reg::offsetr, {11}, 10 * us);
    CHECK(now_s() == 0);
    for (const auto& [time_s, value] : {std::pair{10 * us - 1 * ps, 127},
                                        {10 * us + 1 * ps, 11},
                                        {30 * us - 1 * ps, 11},
                                        {30 * us + 1 * ps, 30}}) {
      pause_until(time_s);
      CHECK(registers[reg::offsetr] == value);
    }
  });
}

TEST_CASE("tlm: a delayed write acts on the pins at its own time") {
  tda8752_rig rig;
  recorder<bool> ckbo(rig.ckbo);
  simulate([&] {
    rig.cpu.write(reg::phaseb, {0x20}, 7 * us);
    pause(10 * us);
  });
  CHECK(ckbo.next(true, 0) > 7 * us);
  CHECK(ckbo.next(true, 0) < 7.13 * us);  // within a period of the idle VCO
}

TEST_CASE("tlm: a non-blocking write completes at once, and honours its delay") {
  tda8752_rig rig;
  simulate([&] {
    request payload(TLM_WRITE_COMMAND, reg::finer, {9});
    tlm_phase phase = BEGIN_REQ;
    sc_core::sc_time delay(5, sc_core::SC_US);
    CHECK(rig.cpu.socket->nb_transport_fw(payload, phase, delay) == TLM_COMPLETED);
    CHECK(payload.is_response_ok());
    CHECK(delay == sc_core::sc_time(5, sc_core::SC_US));
    payload.data[0] = 0;  // the transaction is over, so the initiator may reuse its buffer
    pause(4 * us);
    CHECK(rig.chip.registers()[reg::finer] == 0);
    pause(2 * us);
    CHECK(rig.chip.registers()[reg::finer] == 9);
  });
}

TEST_CASE("tlm: bursts write in address order, and byte enables repeat") {
  tda8752_rig rig;
  simulate([&] {
    CHECK(rig.cpu.write(reg::vco, {0xbb, 0x4c, 0x40}) == TLM_OK_RESPONSE);
    CHECK(rig.chip.active_settings().divider == 1688);  // Di0 came after DIVIDER

    request payload(TLM_WRITE_COMMAND, 0, {1, 2, 3, 4, 5, 6, 7});
    bytes enables{0xff, 0x00, 0x00};
    payload.set_byte_enable_ptr(enables.data());
    payload.set_byte_enable_length(3);
    CHECK(rig.cpu.send(payload) == TLM_OK_RESPONSE);
    const auto& registers = rig.chip.registers();
    CHECK(bytes(registers.begin(), registers.begin() + 7) == bytes{1, 32, 0, 4, 32, 0, 7});
  });
}

TEST_CASE("tlm: each fault gets its own response, and writes nothing") {
  tda8752_rig rig;
  bytes enables{0x0f};
  const auto response = [&](auto spoil) {
    request payload(TLM_WRITE_COMMAND, 0, {1, 40});
    spoil(payload);
    return rig.cpu.send(payload);
  };
  simulate([&] {
    CHECK(response([](request& p) { p.set_read(); }) == TLM_COMMAND_ERROR_RESPONSE);
    CHECK(response([](request& p) { p.set_address(14); }) == TLM_ADDRESS_ERROR_RESPONSE);
    CHECK(response([](request& p) { p.set_address(13); }) == TLM_ADDRESS_ERROR_RESPONSE);
    CHECK(response([](request& p) { p.set_address(~0ULL); }) == TLM_ADDRESS_ERROR_RESPONSE);
    CHECK(response([](request& p) { p.set_streaming_width(1); }) == TLM_BURST_ERROR_RESPONSE);
    CHECK(response([](request& p) { p.set_data_length(0); }) == TLM_BURST_ERROR_RESPONSE);
    CHECK(response([](request& p) { p.set_data_ptr(nullptr); }) == TLM_GENERIC_ERROR_RESPONSE);
    for (const unsigned length : {0U, 1U}) {
      CHECK(response([&](request& p) {
              p.set_byte_enable_ptr(enables.data());
              p.set_byte_enable_length(length);
            }) == TLM_BYTE_ENABLE_ERROR_RESPONSE);
    }
    CHECK(response([](request& p) { p.set_command(TLM_IGNORE_COMMAND); }) == TLM_OK_RESPONSE);
  });
  CHECK(rig.chip.measure().register_writes == 0);
}

TEST_CASE("tlm: debug transport reads and writes in no time, and DMI is declined") {
  tda8752_rig rig;
  simulate([&] {
    const auto deltas = sc_core::sc_delta_count();
    request write(TLM_WRITE_COMMAND, reg::phasea, {0x11, 0x12, 0x13});
    CHECK(rig.cpu.socket->transport_dbg(write) == 2);
    request read(TLM_READ_COMMAND, reg::control, bytes(8, 0xee));
    CHECK(rig.cpu.socket->transport_dbg(read) == 5);
    CHECK(read.data == bytes{0x04, 0x61, 0x90, 0x11, 0x12, 0xee, 0xee, 0xee});
    read.set_address(14);
    CHECK(rig.cpu.socket->transport_dbg(read) == 0);
    CHECK(sc_core::sc_delta_count() == deltas);

    tlm_dmi dmi;
    CHECK_FALSE(rig.cpu.socket->get_direct_mem_ptr(write, dmi));
    CHECK(dmi.get_dmi_ptr() == nullptr);
    CHECK(rig.cpu.send(write) == TLM_ADDRESS_ERROR_RESPONSE);
    CHECK_FALSE(write.is_dmi_allowed());
  });
}

TEST_CASE("tlm: a word may reach past the last register, if those bytes are disabled") {
  tda8752_rig rig;
  simulate([&] {
    request payload(TLM_WRITE_COMMAND, reg::phasea, {1, 2, 3, 4});
    bytes enables{0xff, 0xff, 0x00, 0xff};
    payload.set_byte_enable_ptr(enables.data());
    payload.set_byte_enable_length(4);
    CHECK(rig.cpu.send(payload) == TLM_ADDRESS_ERROR_RESPONSE);
    enables[3] = 0;
    CHECK(rig.cpu.send(payload) == TLM_OK_RESPONSE);
  });
  CHECK(rig.chip.registers()[reg::phaseb] == 2);
  CHECK(rig.chip.measure().register_writes == 2);
}

TEST_CASE("tlm: initiators of any width bind, from either side") {
  struct platform : sc_core::sc_module {
    tlm_utils::multi_passthrough_initiator_socket<platform, 64> wide{"wide"};
    tlm_utils::simple_initiator_socket<platform, 8> narrow{"narrow"};
    explicit platform(const sc_core::sc_module_name& name) : sc_module(name) {}
  } cpu("cpu");
  chip direct("direct"), behind_bus("behind_bus");
  three_wire_master master("master", 1);
  sc_signal<bool> scl, sda, sen, low;
  master.scl(scl), master.sda(sda), master.sen[0](sen);
  behind_bus.scl(scl), behind_bus.sda(sda), behind_bus.sen(sen), behind_bus.i2c_3w(low);
  cpu.wide(master.socket);
  direct.socket(cpu.narrow);
  simulate([&] {
    request payload(TLM_WRITE_COMMAND, reg::finer, {9});
    sc_core::sc_time delay;
    cpu.wide[0]->b_transport(payload, delay);
    cpu.narrow->b_transport(payload, delay);
  });
  CHECK(direct.registers()[reg::finer] == 9);
  CHECK(behind_bus.registers()[reg::finer] == 9);
}

TEST_CASE("tlm: with read-back, a read sees the writes before its own time") {
  parameters given;
  given.reads_back = true;
  tda8752_rig rig(given);
  simulate([&] {
    rig.cpu.write(reg::vco, {0xbb}, 10 * us);
    request read(TLM_READ_COMMAND, reg::control, {0, 0});
    CHECK(rig.cpu.send(read, 9 * us) == TLM_OK_RESPONSE);
    CHECK(read.data == bytes{0x04, 0x61});
    CHECK(rig.cpu.send(read, 10 * us) == TLM_OK_RESPONSE);
    CHECK(read.data == bytes{0x04, 0xbb});
    rig.cpu.write(reg::fineb, {0xff}, 10 * us);
    read.set_address(reg::fineb);
    rig.cpu.send(read, 10 * us);
    CHECK(read.data == bytes{0x1f, 0x04});
  });
}

TEST_CASE("tlm: a debug write stays behind the delayed writes that were made before it") {
  tda8752_rig rig;
  simulate([&] {
    rig.cpu.write(reg::vco, {0xbb, 0x11}, 10 * us);
    request write(TLM_WRITE_COMMAND, reg::divider, {0x4c});
    CHECK(rig.cpu.socket->transport_dbg(write) == 1);
    CHECK(rig.chip.registers()[reg::divider] == 0x4c);
    pause(11 * us);
    CHECK(rig.chip.active_settings().divider == 1688);
    CHECK(rig.chip.measure().register_writes == 3);
  });
}
