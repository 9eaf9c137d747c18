#pragma once

#include <cstdint>
#include <optional>
#include <utility>

#include "models/blocks/pulse_check.hpp"
#include "models/core/clock_pins.hpp"
#include "models/tda8784/adc.hpp"
#include "models/tda8784/pixel_scope.hpp"
#include "models/tda8784/sample_check.hpp"

namespace afesim::tda8784 {

/// Takes each edge of SHP, SHD and CLK to the CDS, the ADC and their checks.
class pixel_path : public path_block, private pixel_arithmetic {
 public:
  input<bool> shp{"shp"}, shd{"shd"}, clk{"clk"};

  pixel_path(const sc_core::sc_module_name& name, clock_engine& engine, register_file& registers,
             cds& sampler, const agc& amplifiers, adc& converter)
      : path_block(name, engine),
        registers_(registers),
        cds_(sampler),
        agc_(amplifiers),
        adc_(converter),
        // A slower clock needs the CDS's idle timer.
        clocks_(engine, {&shp, &shd, &clk}, clock_pins::tie::edge_first,
                2 / double_sampler::memory_s, {sampler.idle(), sampler.reconfigured()}) {
    engine.set_arithmetic(*this);
    const auto follow_registers = [this] {
      pulse_check_.watch(timebase::now(), pins_, pins_);
      const bool on_rise = registers_.active().samples_on_rise;
      if (std::exchange(sampled_on_rise_, on_rise) != on_rise) scope_.restart();
    };
    method("follow_registers", {registers.changed()}, follow_registers, first_run::at_start);
  }

  const pixel_scope& scope() const { return scope_; }

 private:
  void start_of_simulation() override {
    pins_ = {shp.read(), shd.read(), clk.read()};
    cds_.take_pulses(0, pins_.shp, pins_.shd);
  }

  void clock(const edge_run& run) override {
    batch<ticks> times;          // NOLINT(*-member-init)
    batch<std::uint32_t> words;  // NOLINT(*-member-init)
    std::size_t count = 0;
    run.for_each([&](std::size_t i) {
      const unsigned levels = run.levels[i];
      const auto word =
          take_edge(run.times[i], {(levels & 1) != 0, (levels & 2) != 0, (levels & 4) != 0});
      if (!word) return;
      times[count] = run.times[i];
      words[count++] = *word;
    });
    if (count != 0) engine_.deliver(times.data(), words.data(), count);
  }

  bool has_live_pins() const override { return agc_.is_watched(); }

  void after_clock_event() override {
    clk.event() && !shp.event() && !shd.event() ? cds_.schedule_refresh() : cds_.show();
  }

  /// Gives the word that the edge launches, if it launches one.
  std::optional<std::uint32_t> take_edge(ticks time, const pixel_pins& pins) {
    const bool pulses_move = pins.shp != pins_.shp || pins.shd != pins_.shd;
    const bool clock_moves = pins.clk != pins_.clk;
    if (!pulses_move && !clock_moves) return {};
    scope_.take_edge(time, pins_, pins);
    pulse_check_.watch(time, std::exchange(pins_, pins), pins);
    if (pulses_move) cds_.take_pulses(time_.seconds(time), pins.shp, pins.shd);
    if (!clock_moves) return {};
    if (registers_.in_standby()) {
      // No conversion moves the CDS on, and its edges would pile up.
      cds_.advance(time_.seconds(time));
      clock_meter_.forget();
      return {};
    }

    clock_meter_.edge(time, pins.clk);
    if (pins.clk != registers_.active().samples_on_rise) return {};
    registers_.note_conversion(time);
    scope_.trigger(time_.seconds(time), cds_.ind);
    return adc_.convert(time_.seconds(time));
  }

  register_file& registers_;
  cds& cds_;
  const agc& agc_;
  adc& adc_;
  clock_pins clocks_;
  sample_check pulse_check_{registers_, checks_};
  pulse_meter clock_meter_{checks_, {"clk_high", "clk_low", "clk_rate"}};
  pixel_pins pins_;
  pixel_scope scope_;
  bool sampled_on_rise_ = false;
};

}  // namespace afesim::tda8784
