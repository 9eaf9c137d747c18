#include "testbenches/boards/tda8784/circuit.hpp"

namespace afesim::tda8784 {

circuit::circuit(const sc_core::sc_module_name& name, const plan& wanted)
    : sc_module(name),
      timing("timing", wanted.layout, wanted.timing),
      sensor("sensor", wanted.layout, wanted.scene, wanted.sensor),
      device("chip", wanted.chip),
      logic("capture", wanted.timing.samples_on_rise, wanted.chip.pipeline_clocks) {
  const auto join = [](auto& wire, auto&... ports) { (ports(wire), ...); };
  join(restart, timing.restart);
  join(sg_, timing.sg, sensor.sg, logic.sg);
  join(v_, timing.v, sensor.v);
  join(h_, timing.h, sensor.h);
  join(rg_, timing.rg, sensor.rg);
  join(video_, sensor.out, device.inp, device.ind);
  join(shp_, timing.shp, device.shp);
  join(shd_, timing.shd, device.shd);
  join(clk_, timing.clk, device.clk, logic.clk);
  join(clpdm_, timing.clpdm, device.clpdm);
  join(clpob_, timing.clpob, device.clpob, device.clpadc);
  join(active_, timing.active, logic.active);
  join(d_, device.d, logic.d);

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

bool circuit::write(unsigned address, unsigned value) {
  return programmer_.write(std::uint64_t{2} * address, {static_cast<std::uint8_t>(value),
                                                        static_cast<std::uint8_t>(value >> 8)}) ==
         tlm::TLM_OK_RESPONSE;
}

}  // namespace afesim::tda8784
