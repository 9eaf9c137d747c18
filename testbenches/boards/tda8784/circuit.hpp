#pragma once

#include <algorithm>
#include <optional>

#include <systemc>

#include "afesim/tda8784_master.hpp"

#include "models/core/process.hpp"
#include "models/tda8784/datasheet.hpp"
#include "models/tda8784/description.hpp"
#include "testbenches/boards/bus_programmer.hpp"
#include "testbenches/boards/data_bus.hpp"
#include "testbenches/boards/guest_logic.hpp"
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

  circuit(const sc_core::sc_module_name& name, const plan& wanted)
      : sc_module(name), device("chip", wanted.chip), logic(wanted.chip.pipeline_clocks) {
    wanted.run.level == run_level::pin ? wire_pins(wanted) : wire_stream(wanted);
    if (wanted.via == bus::tlm || guest_programs_) {
      programmer_.socket(device.socket);
      return;
    }
    master_.emplace("serial_master", wanted.bus_hz);
    programmer_.socket(master_->socket);
    wire(sen_, master_->sen, device.sen);
    wire(sclk_, master_->sclk, device.sclk);
    wire(sdata_, master_->sdata, device.sdata);
  }

  /// True if a guest is the bus's master. The board's own writes then go through the socket.
  bool is_programmed_by_guest() const { return guest_programs_; }

  /// Returns false if the write was refused.
  bool write(unsigned address, unsigned value) {
    return programmer_.write_register(description(), address, value) == tlm::TLM_OK_RESPONSE;
  }

 private:
  /// Returns true if the guest takes the timing generator's place altogether.
  bool connect(guest_logic& guest, const plan& wanted) {
    guest.connect(
        {{{"", pins_of(device), {"CLK"}, wanted.timing.samples_on_rise},
          {"source.", {{{sensor->sg, sensor->v, sensor->h, sensor->rg}, "the sensor's clocks"}}}},
         {},
         {{"CLPOB", "CLPADC"}}});
    guest_programs_ = guest.drives("SCLK");
    const auto pins = {"source.sg", "source.v", "source.h", "source.rg", "SHP",
                       "SHD",       "CLK",      "CLPDM",    "CLPOB"};
    return std::all_of(pins.begin(), pins.end(),
                       [&](const char* pin) { return guest.drives(pin); });
  }

  void wire_pins(const plan& wanted) {
    sensor.emplace("sensor", wanted.layout, wanted.scene, wanted.sensor);
    wire(video_, sensor->out, device.inp, device.ind);
    if (wanted.run.guest != nullptr && connect(*wanted.run.guest, wanted)) return;
    ccd_timing_generator& timing = timing_.emplace("timing", wanted.layout, wanted.timing);
    wire(restart, timing.restart);
    wire(sg_, timing.sg, sensor->sg);
    wire(v_, timing.v, sensor->v);
    wire(h_, timing.h, sensor->h);
    wire(rg_, timing.rg, sensor->rg);
    wire(shp_, timing.shp, device.shp);
    wire(shd_, timing.shd, device.shd);
    wire(clk_, timing.clk, device.clk);
    wire(clpdm_, timing.clpdm, device.clpdm);
    wire(clpob_, timing.clpob, device.clpob, device.clpadc);
    if (wanted.run.guest != nullptr) return;
    wire(active_, timing.active);
    wire(d_, device.d);
    method("capture", {wanted.timing.samples_on_rise ? clk_.posedge_event() : clk_.negedge_event()},
           [this] {
             const ticks now = timebase::now();
             const std::uint32_t word = d_.word();
             logic.clock({&now, d_.is_known() ? &word : nullptr, 1,
                          (sg_.read() ? capture::sg_flag : 0) |
                              (active_.read() ? capture::active_flag : 0)});
           });
  }

  void wire_stream(const plan& wanted) {
    ccd_camera& camera =
        camera_.emplace("camera", wanted.layout, wanted.scene, wanted.sensor, wanted.timing);
    wire(restart, camera.restart);
    wire(camera.out, device.inp, device.ind);
    wire(camera.shp, device.shp);
    wire(camera.shd, device.shd);
    wire(camera.clk, device.clk);
    wire(camera.clpdm, device.clpdm);
    wire(camera.clpob, device.clpob, device.clpadc);
    receiver_.emplace("receiver", top_code, [this](const word_run& run) { logic.clock(run); });
    receiver_->use_clock(camera.clk);  // the chip may be programmed for the other edge
    receiver_->watch(camera.sg, capture::sg_flag);
    receiver_->watch(camera.active, capture::active_flag);
    device.lines(receiver_->socket);
  }

  bool guest_programs_ = false;
  std::optional<ccd_timing_generator> timing_;
  std::optional<ccd_camera> camera_;
  std::optional<line_receiver> receiver_;
  bus_programmer programmer_{"programmer"};
  std::optional<serial_master> master_;
  sc_core::sc_signal<double> video_{"video"};
  sc_core::sc_signal<bool> sg_{"sg"}, v_{"v"}, h_{"h"}, rg_{"rg"}, active_{"active"};
  sc_core::sc_signal<bool> shp_{"shp"}, shd_{"shd"}, clk_{"clk"}, clpdm_{"clpdm"}, clpob_{"clpob"};
  sc_core::sc_signal<bool> sen_{"sen", true}, sclk_{"sclk"}, sdata_{"sdata"};
  data_bus<10> d_{"d"};
};

}  // namespace afesim::tda8784
