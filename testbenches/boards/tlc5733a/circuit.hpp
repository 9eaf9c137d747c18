#pragma once

#include <cstdint>
#include <functional>
#include <optional>

#include "models/core/timebase.hpp"
#include "testbenches/boards/bus_programmer.hpp"
#include "testbenches/boards/line_receiver.hpp"
#include "testbenches/boards/tlc5733a/demultiplexer.hpp"
#include "testbenches/boards/tlc5733a/init_driver.hpp"
#include "testbenches/boards/tlc5733a/plan.hpp"
#include "testbenches/boards/tlc5733a/raster_counter.hpp"

namespace afesim::tlc5733a {

/// The source, the chip, its clock and straps, and the logic that captures its buses.
class circuit : public sc_core::sc_module {
 public:
  /// Takes one sample of a group, and its pixel as raster_counter gives it.
  using sink =
      std::function<void(const demultiplexer::group&, unsigned index, unsigned pixel, ticks time)>;

  tv_source source;
  chip device;

  circuit(const sc_core::sc_module_name& name, const plan& wanted, sink captured);

  bool has_found_frame() const { return raster_.has_found_frame(); }

 private:
  void wire_straps(const plan& wanted);
  void wire_capture(run_level level);
  void capture(const word_run& run);

  periodic_signal clk_;
  init_driver init_;
  std::optional<line_receiver> receiver_;
  std::int64_t clock_ = -1;  // the latest rising edge
  raster_counter raster_;
  demultiplexer demultiplexer_;
  sink captured_;

  bus_programmer cpu_{"cpu"};
  one_shot clamp_pulse_{"clamp_pulse", true};
  sc_core::sc_signal<double> rt_, rb_;
  sc_core::sc_signal<bool> low_{"low", false}, high_{"high", true};
  sc_core::sc_signal<sc_dt::sc_lv<8>> ad_{"ad"}, bd_{"bd"}, cd_{"cd"};
};

}  // namespace afesim::tlc5733a
