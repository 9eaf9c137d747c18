#pragma once

#include <optional>

#include <systemc>

#include "afesim/tda8784_master.hpp"

#include "testbenches/boards/bus_programmer.hpp"
#include "testbenches/boards/tda8784/capture.hpp"
#include "testbenches/boards/tda8784/plan.hpp"

namespace afesim::tda8784 {

/// The camera's parts and wires: the sensor, its timing generator, the chip, its bus and the
/// capture logic.
class circuit : public sc_core::sc_module {
 public:
  std::optional<ccd_sensor> sensor;  ///< at the pin level
  chip device;
  capture logic;
  sc_core::sc_signal<bool> restart{"restart"};

  circuit(const sc_core::sc_module_name& name, const plan& wanted);

  /// Returns false if the write was refused.
  bool write(unsigned address, unsigned value);

 private:
  void wire_pins(const plan& wanted);
  void wire_stream(const plan& wanted);

  std::optional<ccd_timing_generator> timing_;
  std::optional<ccd_camera> camera_;
  std::optional<line_receiver> receiver_;
  bus_programmer programmer_{"programmer"};
  std::optional<serial_master> master_;
  sc_core::sc_signal<double> video_{"video"};
  sc_core::sc_signal<bool> sg_{"sg"}, v_{"v"}, h_{"h"}, rg_{"rg"}, active_{"active"};
  sc_core::sc_signal<bool> shp_{"shp"}, shd_{"shd"}, clk_{"clk"}, clpdm_{"clpdm"}, clpob_{"clpob"};
  sc_core::sc_signal<bool> sen_{"sen", true}, sclk_{"sclk"}, sdata_{"sdata"};
  sc_core::sc_signal<sc_dt::sc_lv<10>> d_{"d"};
};

}  // namespace afesim::tda8784
