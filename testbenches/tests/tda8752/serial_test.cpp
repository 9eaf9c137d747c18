// The two serial buses. Expected values: Philips, TDA8752B, Tables 1 and 9 to 11.

#include <deque>

#include "afesim/i2c_master.hpp"
#include "afesim/three_wire_master.hpp"

#include "models/tda8752/description.hpp"
#include "models/tda8752/serial_interface.hpp"
#include "testbenches/tests/tda8752/bit_banger.hpp"

using namespace afesim;
using namespace afesim::test;
using namespace afesim::tda8752;

namespace {

struct i2c_bus {
  initiator cpu;
  i2c_master master;
  sc_signal<bool> scl;
  open_drain_bus sda{unique("sda")};

  explicit i2c_bus(double scl_hz) : master(unique("master"), scl_hz) {
    cpu.socket(master.socket);
    master.scl(scl), master.sda(sda.line), master.sda_pull(sda.new_driver());
  }
  template <class Device>
  void attach(Device& device) {
    device.scl(scl), device.sda(sda.line), device.sda_pull(sda.new_driver());
  }
};

const bytes mode_1_load{0x98, 0x1f, 1, 40, 3, 4, 50, 6, 7, 60, 9, 0x06, 0xbb, 0x4c, 0x45, 0x02};

}  // namespace

TEST_CASE("tda8752 i2c: mode 0 takes several pairs in one write, and acknowledges on SDA") {
  tda8752_rig rig;
  i2c_banger bus{rig};
  simulate([&] {
    CHECK(bus.transfer({0x98, 0x00, 0xa5, 0xe5, 0xff, 0x0a, 0xbb, 0x0b, 0x4c}) == 9);
    CHECK(rig.chip.registers()[reg::offsetr] == 0xa5);
    CHECK(rig.chip.registers()[reg::fineg] == 0x1f);  // A7..A5 and the unused data bits are ignored
    CHECK(rig.chip.active_settings().divider == 1688);
    pause(1 * us);
    CHECK(rig.sda.line.read());
  });
  CHECK(rig.rules().empty());
}

TEST_CASE("tda8752 i2c: mode 1 loads all 14 registers, and needs a second pass for Di0") {
  tda8752_rig rig;
  i2c_banger bus{rig};
  simulate([&] {
    CHECK(bus.transfer(mode_1_load) == 16);
    CHECK(bytes(rig.chip.registers().begin(), rig.chip.registers().end()) ==
          bytes(mode_1_load.begin() + 2, mode_1_load.end()));
    CHECK(rig.chip.active_settings().divider == 1688);
    bus.transfer(mode_1_load);
    CHECK(rig.chip.active_settings().divider == 1689);
    pause(3 * ms);
  });
  CHECK(rig.rules().empty());
}

TEST_CASE("tda8752 i2c: a repeated START begins anew, and a broken byte is dropped") {
  tda8752_rig rig;
  i2c_banger bus{rig};
  simulate([&] {
    bus.start();
    bus.send({0x98, 0x00});
    for (int bit = 0; bit < 5; ++bit) bus.clock(false);
    CHECK(bus.transfer({0x98, 0x03, 0x11}) == 3);
    CHECK(rig.chip.registers()[reg::offsetr] == 0x7f);
    CHECK(rig.chip.registers()[reg::offsetg] == 0x11);
  });
  CHECK(rig.chip.measure().register_writes == 1);
}

TEST_CASE("tda8752 i2c: no ACK for a read or another address, with DIS high, or on 3-wire") {
  tda8752_rig rig;
  i2c_banger bus{rig};
  simulate([&] {
    CHECK(bus.transfer({0x99, 0x00, 0x01}) == 0);
    CHECK(bus.transfer({0xa0, 0x98, 0x00, 0x01}) == 0);
    rig.dis.write(true);
    CHECK(bus.transfer({0x98, 0x00, 0x01}) == 0);
    rig.dis.write(false);
    rig.i2c_3w.write(false);
    CHECK(bus.transfer({0x98, 0x00, 0x01}) == 0);
    CHECK(rig.chip.measure().register_writes == 0);
    rig.i2c_3w.write(true);
    rig.pwdwn.write(true);
    CHECK(bus.transfer({0x98, 0x00, 0x01}) == 3);
  });
  CHECK(rig.rules() == names{"i2c_read"});
}

TEST_CASE("tda8752 i2c: SDA may move in the very instant that SCL falls") {
  tda8752_rig rig;
  i2c_banger bus{rig};
  bus.setup_s = bus.low_s;
  simulate([&] { CHECK(bus.transfer({0x98, 0x00, 0x55}) == 3); });
  CHECK(rig.chip.registers()[reg::offsetr] == 0x55);
  CHECK(rig.rules().empty());
}

TEST_CASE("tda8752 i2c: a platform's controller reaches the same logic a byte at a time") {
  struct controller : sc_core::sc_module {
    sc_core::sc_port<i2c_target, 0> bus{"bus"};
    explicit controller(const sc_core::sc_module_name& name) : sc_module(name) {}
  } master("master");
  tda8752_rig rig;
  master.bus(rig.chip.i2c);
  simulate([&] {
    CHECK_FALSE(master.bus->write(0));
    CHECK_FALSE(master.bus->start(0x4d, false));
    CHECK_FALSE(master.bus->write(0));
    CHECK(master.bus->start(0x4c, false));
    for (std::size_t i = 1; i < mode_1_load.size(); ++i) CHECK(master.bus->write(mode_1_load[i]));
    master.bus->stop();
    CHECK_FALSE(master.bus->write(0));
    CHECK(rig.chip.active_settings().divider == 1688);
    CHECK(rig.chip.measure().i2c_acknowledges == 16);
    pause(1 * ns);
    // For a replay of the trace, as no pin shows them: the 14th write, to register 13.
    const auto* log =
        sc_core::sc_find_object((rig.chip.name() + std::string(".control.socket_write")).c_str());
    CHECK(dynamic_cast<const sc_signal<std::uint32_t>&>(*log).read() >> 16 == 0x0e0d);

    CHECK_FALSE(master.bus->start(0x4c, true));
    rig.dis.write(true);
    pause(1 * ns);
    CHECK_FALSE(master.bus->start(0x4c, false));
    CHECK(rig.rules() == names{"i2c_read"});
  });
}

TEST_CASE("i2c master: an initiator that is killed or reset leaves the bus to the others") {
  i2c_bus bus(400e3);
  chip device("chip");
  bus.attach(device);
  std::vector<sc_core::sc_process_handle> victims;
  for (const std::uint8_t subaddress : {0, 3}) {
    background([&, subaddress] {
      if (now_s() > 0) return;
      victims.push_back(sc_core::sc_get_current_process_handle());
      pause(subaddress * ns);
      bus.cpu.write(0x4c, {subaddress, 1});
    });
  }
  simulate([&] {
    pause(20 * us);
    victims.at(0).kill();
    victims.at(1).reset();
    CHECK(bus.cpu.write(0x4c, {6, 2}) == tlm::TLM_OK_RESPONSE);
  });
  CHECK(device.registers()[0] == 1);  // it had begun
  CHECK(device.registers()[3] == 127);
  CHECK(device.registers()[6] == 2);
  CHECK(device.violations().empty());
}

TEST_CASE("tda8752 i2c: four chips on one bus, each at its own address") {
  i2c_bus bus(400e3);
  std::deque<chip> chips;
  sc_signal<bool> high("high", true);
  for (unsigned strap = 0; strap < 4; ++strap) {
    chip& device = chips.emplace_back(unique("chip"));
    bus.attach(device);
    if ((strap & 1) != 0) device.add1(high);
    if ((strap & 2) != 0) device.add2(high);
  }
  simulate([&] {
    for (std::uint8_t address = 0b1001100; address <= 0b1001111; ++address) {
      CHECK(bus.cpu.write(address, {0, address}) == tlm::TLM_OK_RESPONSE);
    }
    CHECK(bus.cpu.write(0x50, {0, 1}) == tlm::TLM_ADDRESS_ERROR_RESPONSE);
  });
  for (unsigned strap = 0; strap < 4; ++strap) {
    CHECK(chips[strap].registers()[reg::offsetr] == 0x4c + strap);
    CHECK(chips[strap].measure().register_writes == 1);
    CHECK(chips[strap].violations().empty());
  }
}

TEST_CASE("i2c master: legal at 100 and 400 kHz, into the serial interface alone") {
  struct slave {
    parameters given;
    checker checks{"slave", description(), description().parts[0].sheet, {}};
    clock_engine engine{unique("engine"), checks};
    register_file registers{unique("control"), engine, given};
    serial_interface block;
    i2c_bus bus;
    recorder<bool> clock{bus.scl};

    slave(double scl_hz, i2c_limits limits)
        : block(unique("serial"), with(limits), registers, checks), bus(scl_hz) {
      bus.attach(block);
    }
    const parameters& with(i2c_limits limits) {
      given.i2c = limits;
      return given;
    }
  };
  slave standard(100e3, i2c_limits::standard_mode), fast(400e3, i2c_limits::fast_mode);
  for (const auto& [each, period_s] : {std::pair{&standard, 10 * us}, {&fast, 2.5 * us}}) {
    script([each = each, period_s = period_s] {
      request held(tlm::TLM_WRITE_COMMAND, 0x4c, {0x00, 0x11});
      held.set_extension(new i2c_keep_bus);
      CHECK(each->bus.cpu.send(held, 50 * us) == tlm::TLM_OK_RESPONSE);
      CHECK(each->clock.next(false, 0) > 50 * us);
      pause(0);
      CHECK_FALSE(each->bus.scl.read());
      CHECK(each->bus.cpu.write(0x4c, {0x03, 0x22}) == tlm::TLM_OK_RESPONSE);
      CHECK(each->bus.cpu.write(0x4c, {0x06, 0x33}) == tlm::TLM_OK_RESPONSE);
      const std::vector<double> rises = each->clock.times_of(true, 1 * us);
      CHECK(rises.at(9) - rises.at(0) == near(9 * period_s, 1 * ps));
      CHECK(each->registers.peek(0) + each->registers.peek(3) + each->registers.peek(6) == 0x66);
      CHECK(each->checks.violations().empty());
    });
  }
  simulate();
}

TEST_CASE("i2c master: overlapping initiators take turns, and a read gets no ACK") {
  i2c_bus bus(400e3);
  chip device("chip");
  bus.attach(device);
  script([&] { CHECK(bus.cpu.write(0x4c, {0, 1}) == tlm::TLM_OK_RESPONSE); });
  script([&] { CHECK(bus.cpu.write(0x4c, {3, 2}) == tlm::TLM_OK_RESPONSE); });
  simulate([&] {
    request read(tlm::TLM_READ_COMMAND, 0x4c, {0});
    CHECK(bus.cpu.send(read) == tlm::TLM_ADDRESS_ERROR_RESPONSE);
    CHECK(bus.cpu.write(0x80, {0}) == tlm::TLM_ADDRESS_ERROR_RESPONSE);
  });
  CHECK(device.registers()[0] == 1);
  CHECK(device.registers()[3] == 2);
}

TEST_CASE("tda8752 3-wire: a frame of two groups of nine loads when SEN falls") {
  tda8752_rig rig;
  three_wire_banger bus{rig};
  script([&] {
    sc_core::wait(rig.sen.negedge_event());
    pause(1 * ns);
    CHECK(rig.chip.measure().register_writes == 1);
  });
  script([&] {
    pause(1 * us + 600 * ns + 18 * 200 * ns + 500 * ns);
    CHECK(rig.chip.measure().register_writes == 0);
  });
  simulate([&] {
    bus.frame("1111 0011 1 10100101 1");
    CHECK(rig.chip.registers()[reg::offsetg] == 0xa5);
    rig.dis.write(true);
    bus.frame("0000 0011 0 00000000 0");
    CHECK(rig.chip.registers()[reg::offsetg] == 0xa5);
  });
  CHECK(rig.rules().empty());
}

TEST_CASE("tda8752 3-wire: SEN's polarity and a frame of 16 are parameters") {
  parameters given;
  given.three_wire = {false, false};
  tda8752_rig rig(given);
  three_wire_banger bus{rig};
  bus.sen_active = false;
  simulate([&] { bus.frame("0000 0110 11000011"); });
  CHECK(rig.chip.registers()[reg::offsetb] == 0xc3);
  CHECK(rig.rules().empty());
}

TEST_CASE("3-wire master: six chips on one bus, each with its own SEN") {
  initiator cpu;
  three_wire_master master("master", 6, 5e6);
  sc_signal<bool> scl, sda, low;
  sc_core::sc_vector<sc_signal<bool>> sen("sen", 6);
  sc_core::sc_vector<chip> chips("chip", 6);
  cpu.socket(master.socket);
  master.scl(scl), master.sda(sda), master.sen(sen);
  for (std::size_t i = 0; i < 6; ++i) {
    chips[i].scl(scl), chips[i].sda(sda), chips[i].i2c_3w(low), chips[i].sen(sen[i]);
  }
  simulate([&] {
    for (std::uint8_t i = 0; i < 6; ++i) {
      CHECK(cpu.write(256U * i + 3, {i, static_cast<std::uint8_t>(40 + i)}) ==
            tlm::TLM_OK_RESPONSE);
    }
    CHECK(cpu.write(0x600, {0}) == tlm::TLM_ADDRESS_ERROR_RESPONSE);
    CHECK(cpu.write(15, {0, 0}) == tlm::TLM_ADDRESS_ERROR_RESPONSE);
    request read(tlm::TLM_READ_COMMAND, 0, {0});
    CHECK(cpu.send(read) == tlm::TLM_COMMAND_ERROR_RESPONSE);
  });
  for (unsigned i = 0; i < 6; ++i) {
    CHECK(chips[i].registers()[reg::offsetg] == i);
    CHECK(chips[i].registers()[reg::coarseg] == 40 + i);
    CHECK(chips[i].measure().register_writes == 2);
    CHECK(chips[i].violations().empty());
  }
}
