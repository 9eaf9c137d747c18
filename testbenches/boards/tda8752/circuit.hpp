#pragma once

#include <memory>
#include <optional>
#include <vector>

#include <systemc>

#include "afesim/i2c_master.hpp"
#include "afesim/open_drain_bus.hpp"
#include "afesim/three_wire_master.hpp"

#include "testbenches/boards/bus_programmer.hpp"
#include "testbenches/boards/tda8752/capture.hpp"
#include "testbenches/boards/tda8752/plan.hpp"

namespace afesim::tda8752 {

/// The board's parts and wires: the source, one or two chips, their bus, and their capture logic.
class circuit : public sc_core::sc_module {
 public:
  /// A chip, the wires that are its own, and the logic behind it.
  struct lane : sc_core::sc_module {
    lane(const sc_core::sc_module_name& name, const parameters& given, unsigned address);

    chip device;
    std::optional<capture> logic;
    unsigned i2c_address;
    sc_core::sc_signal<bool> add1, add2, sen;
  };

  rgb_source source;
  std::vector<std::unique_ptr<lane>> lanes;  ///< the master first

  circuit(const sc_core::sc_module_name& name, const plan& wanted, const picture& first_picture);

  /// Fits the clamp pulse, INV and the capture logic to a mode and to the master's settings.
  void set_up_for(const stage& mode, const settings& fields, bool inverted = false);
  void send_pixels_to(const capture::pixel_sink& sink);
  /// Brings the sink up to the present.
  void flush_pixels();

  /// Sends register writes to one chip over the board's bus. Returns false if any was refused.
  bool write(std::size_t chip_index, const std::vector<register_write>& writes);
  /// Loads every register with I²C mode 1.
  bool load_in_sequence(std::size_t chip_index, const register_values& values);

 private:
  void wire_video(const plan& wanted);
  void wire_second_chip(const plan& wanted);
  void wire_bus(const plan& wanted);

  bus via_;
  one_shot clamp_pulse_{"clamp_pulse", true};
  sc_core::sc_signal<bool> inv_{"inv"};
  sc_core::sc_signal<double> vref_;
  sc_core::sc_signal<bool> ckrefo_{"ckrefo", true}, ckao_{"ckao"}, ckbo_{"ckbo"};
  sc_core::sc_signal<bool> high_{"high", true}, low_{"low"};
  sc_core::sc_signal<bool> scl_, three_wire_data_{"three_wire_data"};
  std::optional<one_shot> delayed_ckrefo_;
  std::optional<open_drain_bus> sda_;
  std::optional<i2c_master> i2c_;
  std::optional<three_wire_master> three_wire_;
  sc_core::sc_vector<bus_programmer> programmers_{"programmer"};
};

}  // namespace afesim::tda8752
