#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <utility>

#include "afesim/tda8752.hpp"

#include "models/blocks/i2c_slave.hpp"
#include "models/blocks/shift_slave.hpp"
#include "models/core/process.hpp"
#include "models/core/quantity_text.hpp"
#include "models/tda8752/datasheet.hpp"
#include "models/tda8752/register_file.hpp"

namespace afesim::tda8752 {

/// Turns I²C transfers and 3-wire frames into register writes.
class serial_interface : public component, public i2c_target, private shift_device {
 public:
  input<bool> i2c_3w{"i2c_3w", true}, add1{"add1"}, add2{"add2"}, dis{"dis"};
  input<bool> sen;
  input<bool> scl{"scl", true}, sda{"sda", true};
  output<bool> sda_pull{"sda_pull"};

  /// The same target, for a controller that has no pins.
  struct byte_port : i2c_target {
    serial_interface& bus;

    explicit byte_port(serial_interface& owner) : bus(owner) {}
    bool start(std::uint8_t address, bool is_read) override { return bus.start(address, is_read); }
    bool write(std::uint8_t byte) override {
      const scoped_value mark(bus.is_off_pins_, true);
      return bus.write(byte);
    }
    void stop() override { bus.stop(); }
  } bytes{*this};

  /// What came on the bus, and did not reach a register.
  struct misses {
    std::uint64_t clocks = 0, disabled_clocks = 0;  ///< of SCL: all, and those under DIS
    ticks first_clock = 0;
    std::uint64_t sen_edges = 0;
    bool was_read = false;
    std::set<std::uint8_t> other_addresses;
    std::optional<unsigned> cut_before;  ///< the register at which a transfer ended, until written
  };

  serial_interface(const sc_core::sc_module_name& name, const parameters& given,
                   register_file& registers, checker& checks)
      : component(name),
        sen("sen", !given.three_wire.sen_active_high),
        registers_(registers),
        checks_(checks),
        spare_clocks_(given.three_wire.ninth_clock ? 1 : 0),
        i2c_(
            "i2c", *this, [this] { return listens_to_i2c(); }, checks, given.timing,
            fast_limits(given.i2c)),
        three_wire_("three_wire", *this, checks, three_wire_protocol(given.three_wire, checks)) {
    i2c_.scl(scl);
    i2c_.sda(sda);
    i2c_.sda_pull(sda_pull);
    three_wire_.enable(sen);
    three_wire_.clock(scl);
    three_wire_.data(sda);
    method("select", {i2c_3w, dis, registers_.changed()}, [this] {
      if (!listens_to_i2c()) stop();
      i2c_.reconsider();
    });
    method("count_clocks", {scl.neg()}, [this] {
      if (misses_.clocks++ == 0) misses_.first_clock = timebase::now();
      if (dis.read()) ++misses_.disabled_clocks;
    });
    method("count_sen", {sen}, [this] { ++misses_.sen_edges; });
  }

  std::uint64_t acknowledges() const { return acknowledges_; }
  unsigned address() const {
    return base_i2c_address | (add2.read() ? 2 : 0) | (add1.read() ? 1 : 0);
  }
  const misses& missed() const { return misses_; }
  const shift_slave& three_wire() const { return three_wire_; }
  bool is_in_transfer() const { return next_ != expecting::address || three_wire_.is_in_frame(); }

 private:
  static constexpr unsigned mode_bit = 0x10;
  static constexpr unsigned subaddress_bits = 0x0f;

  static std::optional<bool> fast_limits(i2c_limits choice) {
    if (choice == i2c_limits::by_clock_rate) return {};
    return choice == i2c_limits::fast_mode;
  }

  static shift_slave::protocol three_wire_protocol(const three_wire_format& format,
                                                   const checker& checks) {
    const double clocks = format.ninth_clock ? 18 : 16;
    shift_slave::protocol rules;
    rules.enable_level = format.sen_active_high;
    rules.frame_clocks = {"three_wire_frame", "3-wire frame length", "clocks", clocks, clocks};
    rules.enable_setup = checks.limit_of("three_wire_reset");
    rules.data_setup = checks.limit_of("three_wire_setup");
    rules.data_hold = checks.limit_of("three_wire_hold");
    return rules;
  }

  enum class expecting { address, subaddress, single_value, sequence_value, nothing };

  bool is_enabled() const { return !dis.read() && registers_.accepts_writes(); }
  bool listens_to_i2c() const { return is_enabled() && i2c_3w.read(); }
  bool listens_to_shifts() const override { return is_enabled() && !i2c_3w.read(); }

  bool start(std::uint8_t address, bool is_read) override {
    stop();
    const unsigned own = this->address();
    if (address != own) misses_.other_addresses.insert(address);
    if (!listens_to_i2c() || address != own) return false;
    if (is_read) {
      misses_.was_read = true;
      checks_.report("i2c_read", [&] {
        return "a read of address " + hex_text(own) + " got no ACK: the registers are write-only";
      });
      return false;
    }
    next_ = expecting::subaddress;
    addressed_at_ = timebase::now();
    ++acknowledges_;
    return true;
  }

  void stop() override {
    const bool awaits_value = next_ == expecting::single_value ||
                              (next_ == expecting::sequence_value && subaddress_ < reg::count);
    if (awaits_value) misses_.cut_before = subaddress_;
    next_ = expecting::address;
  }

  void store(unsigned subaddress, unsigned value) {
    if (misses_.cut_before == subaddress) misses_.cut_before.reset();
    is_off_pins_ ? registers_.write_logged(subaddress, value)
                 : registers_.write_register(subaddress, value);
  }

  bool write(std::uint8_t byte) override {
    if (!listens_to_i2c()) stop();
    switch (next_) {
      case expecting::address:
        return false;
      case expecting::subaddress:
        if (addressed_at_ != never)
          registers_.set_byte_time(timebase::now() - std::exchange(addressed_at_, never));
        take_subaddress(byte);
        break;
      case expecting::single_value:
        next_ = expecting::subaddress;
        store(subaddress_, byte);
        break;
      case expecting::sequence_value:
        if (subaddress_ < reg::count) {
          store(subaddress_++, byte);
        } else {
          checks_.report("i2c_surplus_byte", [&] {
            return "a mode 1 write goes on past its 14 data bytes, so " + hex_text(byte) +
                   " was ignored";
          });
        }
        break;
      case expecting::nothing:
        break;
    }
    ++acknowledges_;
    return true;
  }

  void take_subaddress(std::uint8_t byte) {
    subaddress_ = byte & subaddress_bits;
    if ((byte & mode_bit) == 0) {
      next_ = expecting::single_value;
    } else if (subaddress_ == subaddress_bits) {
      next_ = expecting::sequence_value;
      subaddress_ = 0;
    } else {
      next_ = expecting::nothing;
      checks_.report("subaddress", [&] {
        return "subaddress " + hex_text(byte) +
               " has the Mode bit, but mode 1 opens only with xxx1 1111; the rest of the transfer "
               "was ignored";
      });
    }
  }

  void loaded(std::uint32_t frame) override {
    const std::uint32_t data_group = frame >> spare_clocks_;
    const std::uint32_t address_group = data_group >> (8 + spare_clocks_);
    registers_.write_register(address_group & subaddress_bits, data_group & 0xff);
  }

  register_file& registers_;
  checker& checks_;
  unsigned spare_clocks_;
  i2c_slave i2c_;
  shift_slave three_wire_;
  expecting next_ = expecting::address;
  ticks addressed_at_ = never;
  std::uint64_t acknowledges_ = 0;
  unsigned subaddress_ = 0;
  misses misses_;
  bool is_off_pins_ = false;
};

}  // namespace afesim::tda8752
