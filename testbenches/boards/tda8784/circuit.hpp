#pragma once

#include <optional>

#include <systemc>

#include "afesim/tda8784_master.hpp"

#include "models/core/process.hpp"
#include "models/tda8784/datasheet.hpp"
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

  circuit(const sc_core::sc_module_name& name, const plan& wanted)
      : sc_module(name), device("chip", wanted.chip), logic(wanted.chip.pipeline_clocks) {
    wanted.run.level == run_level::pin ? wire_pins(wanted) : wire_stream(wanted);
    if (wanted.via == bus::tlm) {
      programmer_.socket(device.socket);
      return;
    }
    master_.emplace("serial_master", wanted.bus_hz);
    programmer_.socket(master_->socket);
    join(sen_, master_->sen, device.sen);
    join(sclk_, master_->sclk, device.sclk);
    join(sdata_, master_->sdata, device.sdata);
  }

  /// Returns false if the write was refused.
  bool write(unsigned address, unsigned value) {
    return programmer_.write(std::uint64_t{2} * address, {static_cast<std::uint8_t>(value),
                                                          static_cast<std::uint8_t>(value >> 8)}) ==
           tlm::TLM_OK_RESPONSE;
  }

 private:
  template <class Wire, class... Ports>
  static void join(Wire& wire, Ports&... ports) {
    (ports(wire), ...);
  }

  void wire_pins(const plan& wanted) {
    ccd_timing_generator& timing = timing_.emplace("timing", wanted.layout, wanted.timing);
    sensor.emplace("sensor", wanted.layout, wanted.scene, wanted.sensor);
    join(restart, timing.restart);
    join(sg_, timing.sg, sensor->sg);
    join(v_, timing.v, sensor->v);
    join(h_, timing.h, sensor->h);
    join(rg_, timing.rg, sensor->rg);
    join(video_, sensor->out, device.inp, device.ind);
    join(shp_, timing.shp, device.shp);
    join(shd_, timing.shd, device.shd);
    join(clk_, timing.clk, device.clk);
    join(clpdm_, timing.clpdm, device.clpdm);
    join(clpob_, timing.clpob, device.clpob, device.clpadc);
    join(active_, timing.active);
    join(d_, device.d);
    method("capture", {wanted.timing.samples_on_rise ? clk_.posedge_event() : clk_.negedge_event()},
           [this] {
             const ticks now = timebase::now();
             const std::uint32_t word = d_.read().get_word(0);
             logic.clock({&now, d_.read().get_cword(0) == 0 ? &word : nullptr, 1,
                          (sg_.read() ? capture::sg_flag : 0) |
                              (active_.read() ? capture::active_flag : 0)});
           });
  }

  void wire_stream(const plan& wanted) {
    ccd_camera& camera =
        camera_.emplace("camera", wanted.layout, wanted.scene, wanted.sensor, wanted.timing);
    join(restart, camera.restart);
    join(camera.out, device.inp, device.ind);
    join(camera.shp, device.shp);
    join(camera.shd, device.shd);
    join(camera.clk, device.clk);
    join(camera.clpdm, device.clpdm);
    join(camera.clpob, device.clpob, device.clpadc);
    receiver_.emplace("receiver", top_code, [this](const word_run& run) { logic.clock(run); });
    receiver_->use_clock(camera.clk);  // the chip may be programmed for the other edge
    receiver_->watch(camera.sg, capture::sg_flag);
    receiver_->watch(camera.active, capture::active_flag);
    device.lines(receiver_->socket);
  }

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
