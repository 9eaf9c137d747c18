#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <vector>

#include <systemc>

#include "afesim/i2c_master.hpp"
#include "afesim/open_drain_bus.hpp"
#include "afesim/three_wire_master.hpp"

#include "models/core/clock_wire.hpp"
#include "models/tda8752/datasheet.hpp"
#include "models/tda8752/description.hpp"
#include "testbenches/boards/bus_programmer.hpp"
#include "testbenches/boards/guest_logic.hpp"
#include "testbenches/boards/tda8752/capture.hpp"
#include "testbenches/boards/tda8752/plan.hpp"
#include "testbenches/boards/tda8752/sync_logic.hpp"
#include "testbenches/boards/tda8752/video_feed.hpp"

namespace afesim::tda8752 {

/// The board's parts and wires: the source, one or two chips, their bus, and their capture logic.
class circuit : public sc_core::sc_module {
 public:
  /// A chip, the wires that are its own, and the logic behind it.
  struct lane : sc_core::sc_module {
    lane(const sc_core::sc_module_name& name, const parameters& given, unsigned address)
        : sc_module(name),
          device("chip", given),
          i2c_address(address),
          add1("add1", (address & 1) != 0),
          add2("add2", (address & 2) != 0),
          sen("sen", !given.three_wire.sen_active_high) {}

    chip device;
    std::optional<capture> logic;
    unsigned i2c_address;
    sc_core::sc_signal<bool> add1, add2, sen;
  };

  video_feed source;
  std::vector<std::unique_ptr<lane>> lanes;  ///< the master first

  circuit(const sc_core::sc_module_name& name, const plan& wanted, const picture& first_picture)
      : sc_module(name),
        source(wanted, first_picture),
        via_(wanted.via),
        vref_("vref", wanted.vref_v),
        scl_("scl", wanted.via != bus::three_wire) {
    lanes.push_back(std::make_unique<lane>("master", wanted.chip, wanted.address));
    if (wanted.layout == arrangement::two_chips) {
      parameters another_part = wanted.chip;
      ++another_part.seed;
      lanes.push_back(std::make_unique<lane>("slave", another_part, wanted.address ^ 1));
    }
    if (wanted.run.guest != nullptr) wanted.run.guest->connect(layout());
    if (lanes.size() > 1) wire_second_chip(wanted);
    wire_video(wanted);
    wire_bus(wanted);
  }

  template <class Chip>
  std::vector<Chip*> chips() const {
    std::vector<Chip*> all;
    all.reserve(lanes.size());
    for (const auto& each : lanes) all.push_back(&each->device);
    return all;
  }

  /// True if a guest is the bus's master. The board's own writes then go through the sockets.
  bool is_programmed_by_guest() const { return guest_programs_; }

  /// Fits the clamp pulse, INV and the capture logic to a mode and to the master's settings.
  void set_up_for(const stage& mode, const settings& fields, bool inverted = false) {
    constexpr double longer_than_any_clock_s = 100e-9;
    flush_pixels();
    clamp_pulse_.timing = mode.clamp;
    vsync_level_ = mode.played.v.sync_is_high;
    if (coast_) coast_->timing = coast_for(mode);
    if (trimmer_) trimmer_->timing = {mode.played.h.sync_is_high, *mode.hsync_width_s};
    if (delayed_ckrefo_) {
      delayed_ckrefo_->timing = {false, mode.geometry.ckrefo_delay_s(), longer_than_any_clock_s};
    }
    inv_.write(inverted);
    for (std::size_t i = 0; i < lanes.size(); ++i) {
      if (!lanes[i]->logic) continue;
      lanes[i]->logic->geometry = {mode.timing, mode.geometry.stride(),
                                   mode.geometry.first_pixel(fields, inverted ? 1 : i)};
    }
  }

  void send_pixels_to(const capture::pixel_sink& sink) {
    flush_pixels();
    for (const auto& each : lanes) each->logic->sink = sink;
  }

  /// Brings the sink up to the present.
  void flush_pixels() {
    for (const auto& each : lanes) {
      if (each->logic) each->logic->flush();
    }
  }

  /// Sends register writes to one chip over the board's bus. Returns false if any was refused.
  bool write(std::size_t chip_index, const std::vector<register_write>& writes) {
    if (via_ == bus::i2c) {
      std::vector<std::uint8_t> pairs;
      for (const register_write& each : writes)
        pairs.insert(pairs.end(), {each.subaddress, each.value});
      return programmers_[0].write(lanes[chip_index]->i2c_address, pairs) == tlm::TLM_OK_RESPONSE;
    }
    bus_programmer& programmer = programmers_[via_ == bus::tlm ? chip_index : 0];
    const std::uint64_t base = via_ == bus::tlm ? 0 : chip_index << 8;
    bool accepted = true;
    for (const register_write& each : writes) {
      accepted &= programmer.write(base + each.subaddress, {each.value}) == tlm::TLM_OK_RESPONSE;
    }
    return accepted;
  }

  /// Loads every register with I²C mode 1.
  bool load_in_sequence(std::size_t chip_index, const register_values& values) {
    constexpr std::uint8_t mode_1 = 0x1f;
    std::vector<std::uint8_t> bytes(1 + values.size(), mode_1);
    std::copy(values.begin(), values.end(), bytes.begin() + 1);
    return programmers_[0].write(lanes[chip_index]->i2c_address, bytes) == tlm::TLM_OK_RESPONSE;
  }

 private:
  board_layout layout() {
    board_layout offered{{},
                         {{"source.hsync", &source.hsync()}, {"source.vsync", &source.vsync()}}};
    for (const auto& each : lanes) {
      offered.devices.push_back({each == lanes.front() ? "" : "slave.",
                                 pins_of(each->device),
                                 {"CKADCO", "CKAO", "CKBO"}});
    }
    if (lanes.size() == 1) return offered;
    for (const std::string pin : {"HSYNC", "CLP", "PWDWN", "OE_N", "SUPPLY", "I2C_3W", "SCL"})
      offered.joined_pins.emplace_back(pin, "slave." + pin);
    return offered;
  }

  coast_generator::setup coast_for(const stage& mode) const {
    return {source.lines(), mode.coast_margins, mode.sync_lag_s};
  }

  void wire_video(const plan& wanted) {
    chip& master = lanes.front()->device;
    wire(source.hsync(), master.ckref, clamp_pulse_.in);
    wire(ckrefo_, master.ckrefo);
    wire(inv_, master.inv);
    const stage& first = wanted.stages.front();
    const auto has_margins = [](const stage& each) {
      return each.coast_margins.before + each.coast_margins.after != 0;
    };
    if (wanted.coast && std::any_of(wanted.stages.begin(), wanted.stages.end(), has_margins))
      coast_.emplace("coast", coast_for(first));
    if (wanted.coast) wire(coast_ ? coast_->out : source.vsync(), master.coast);
    if (first.hsync_width_s) {
      trimmer_.emplace("trimmer",
                       sync_trimmer::setup{first.played.h.sync_is_high, *first.hsync_width_s});
      trimmer_->in(source.hsync());
    }
    // The broad pulses leave no back porch to clamp in.
    if (wanted.has_sync_on_video())
      clamp_pulse_.is_inhibited = [this] { return source.vsync().read() == vsync_level_; };
    if (wanted.layout == arrangement::odd_even) {
      delayed_ckrefo_.emplace("delayed_ckrefo", false);
      delayed_ckrefo_->in(ckrefo_);
    }
    for (const auto& each : lanes) {
      source.feed(each->device);
      each->device.vref(vref_);
      wire(trimmer_ ? trimmer_->out : source.hsync(), each->device.hsync);
      wire(clamp_pulse_.out, each->device.clp);
      // Beside a guest, which needs the pins, it serves only the search for the phase.
      if (wanted.run.guest != nullptr && !wanted.sweeps_phase) continue;
      each->logic.emplace(sc_core::sc_gen_unique_name("capture"), each->device,
                          wanted.run.guest != nullptr ? run_level::stream : wanted.run.level,
                          delayed_ckrefo_ ? delayed_ckrefo_->out : ckrefo_, source.vsync());
    }
  }

  // The data sheets' Figure 6.
  void wire_second_chip(const plan& wanted) {
    chip& master = lanes[0]->device;
    chip& slave = lanes[1]->device;
    const bool has_events = wanted.run.level == run_level::pin || wanted.run.guest != nullptr;
    const auto clock_net = [has_events](const char* name) {
      return has_events ? std::make_unique<sc_core::sc_signal<bool>>(name)
                        : std::make_unique<clock_wire>(name);
    };
    ckao_ = clock_net("ckao");
    ckbo_ = clock_net("ckbo");
    wire(*ckbo_, master.ckbo, master.ckext);
    if (data_of(wanted.chip.part).has_b_register_bits) {
      wire(*ckao_, master.ckao, slave.ckext);
    } else {
      wire(*ckbo_, slave.ckext);
      wire(high_, slave.inv);
    }
  }

  void wire_bus(const plan& wanted) {
    guest_logic* guest = wanted.run.guest;
    guest_programs_ = guest != nullptr && guest->drives("SCL");
    const bool has_three_wires =
        via_ == bus::three_wire || (guest_programs_ && guest->drives("SEN"));
    if (guest_programs_) via_ = bus::tlm;
    if (via_ == bus::i2c || (via_ == bus::tlm && guest != nullptr)) sda_.emplace("sda");
    std::vector<sc_core::sc_signal<bool>*> pulls;
    programmers_.init(via_ == bus::tlm ? lanes.size() : 1);
    if (via_ == bus::i2c) {
      i2c_.emplace("i2c", wanted.bus_hz);
      i2c_->scl(scl_);
      i2c_->sda(sda_->line);
      i2c_->sda_pull(*pulls.emplace_back(&sda_->new_driver()));
      programmers_[0].socket(i2c_->socket);
    } else if (via_ == bus::three_wire) {
      three_wire_.emplace("three_wire", lanes.size(), wanted.bus_hz, wanted.chip.three_wire);
      three_wire_->scl(scl_);
      three_wire_->sda(three_wire_data_);
      programmers_[0].socket(three_wire_->socket);
    }
    for (std::size_t i = 0; i < lanes.size(); ++i) {
      chip& device = lanes[i]->device;
      wire(lanes[i]->add1, device.add1);
      wire(lanes[i]->add2, device.add2);
      wire(lanes[i]->sen, device.sen);
      wire(scl_, device.scl);
      if (has_three_wires) wire(low_, device.i2c_3w);
      if (via_ == bus::tlm) programmers_[i].socket(device.socket);
      if (sda_) {
        device.sda(sda_->line);
        device.sda_pull(*pulls.emplace_back(&sda_->new_driver()));
      } else if (three_wire_) {
        device.sda(three_wire_data_);
        three_wire_->sen[i](lanes[i]->sen);
      }
    }
    if (guest != nullptr && sda_) guest->join_sda(*sda_, pulls);
  }

  bus via_;
  bool guest_programs_ = false, vsync_level_ = true;
  one_shot clamp_pulse_{"clamp_pulse", true};
  sc_core::sc_signal<bool, sc_core::SC_MANY_WRITERS> inv_{"inv"};
  sc_core::sc_signal<double> vref_;
  sc_core::sc_signal<bool> ckrefo_{"ckrefo", true};
  std::unique_ptr<sc_core::sc_signal<bool>> ckao_, ckbo_;
  sc_core::sc_signal<bool> high_{"high", true}, low_{"low"};
  sc_core::sc_signal<bool> scl_, three_wire_data_{"three_wire_data"};
  std::optional<one_shot> delayed_ckrefo_;
  std::optional<coast_generator> coast_;
  std::optional<sync_trimmer> trimmer_;
  std::optional<open_drain_bus> sda_;
  std::optional<i2c_master> i2c_;
  std::optional<three_wire_master> three_wire_;
  sc_core::sc_vector<bus_programmer> programmers_{"programmer"};
};

}  // namespace afesim::tda8752
