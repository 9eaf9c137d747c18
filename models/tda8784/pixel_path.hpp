#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>

#include "models/blocks/pulse_meter.hpp"
#include "models/core/clock_pins.hpp"
#include "models/tda8784/adc.hpp"
#include "models/tda8784/pixel_scope.hpp"
#include "models/tda8784/pixel_train.hpp"
#include "models/tda8784/sample_check.hpp"

namespace afesim::tda8784 {

/// Takes each edge of SHP, SHD and CLK to the CDS, the ADC and their checks.
class pixel_path : public path_block, private pixel_arithmetic {
 public:
  input<bool> shp{"shp"}, shd{"shd"}, clk{"clk"};

  pixel_path(const sc_core::sc_module_name& name, clock_engine& engine, register_file& registers,
             cds& sampler, agc& amplifiers, adc& converter)
      : path_block(name, engine),
        registers_(registers),
        cds_(sampler),
        agc_(amplifiers),
        adc_(converter),
        // A slower clock needs the CDS's idle timer.
        clocks_(engine, {&shp, &shd, &clk}, 2 / double_sampler::memory_s,
                {sampler.idle(), sampler.reconfigured()}) {
    engine.set_arithmetic(*this);
    const auto follow_registers = [this] {
      pulse_check_.is_ready(timebase::now());
      const bool on_rise = registers_.active().samples_on_rise;
      if (std::exchange(sampled_on_rise_, on_rise) != on_rise) scope_.restart();
    };
    method("follow_registers", {registers.changed()}, follow_registers, first_run::at_start);
  }

  const pixel_scope& scope() const { return scope_; }

 private:
  void start_of_simulation() override {
    levels_ = (shp.read() ? pixel_pin::shp : 0) | (shd.read() ? pixel_pin::shd : 0) |
              (clk.read() ? pixel_pin::clk : 0);
    cds_.take_pulses(0, levels_);
    inp_ = steady_pixels::source(cds_.inp.wave());
    ind_ = steady_pixels::source(cds_.ind.wave());
  }

  void clock(const edge_run& run) override {
    std::size_t done = 0;
    const auto take_edges = [&](std::size_t until) {
      for (; done < until; ++done)
        checks_.at(run.times[done], [&] { take_edge(run.times[done], run.levels[done]); });
    };
    samples_ = 0;
    if (run.count >= fewest_train_edges) {
      const auto starts_shd = [&] {
        return ((run.levels[done] ^ levels_) & (run.levels[done] ^ idle_levels()) &
                pixel_pin::shd) != 0;
      };
      while (done < run.count && !starts_shd()) take_edges(done + 1);
      done += take_train(run.times + done, run.levels + done, run.count - done);
    }
    take_edges(run.count);
    if (samples_ == 0) return;
    engine_.deliver(sample_times_.data(), adc_.convert(samples_v_.data(), samples_), samples_);
  }

  bool has_live_pins() const override { return agc_.is_watched(); }

  void after_clock_event() override {
    std::exchange(unshown_moves_, 0) == pixel_pin::clk ? cds_.schedule_refresh() : cds_.show();
  }

  /// The pulses' levels between pulses, and CLK's before its sampling edge.
  unsigned idle_levels() const {
    const settings& fields = registers_.active();
    return (fields.tracks_high ? 0 : pixel_pin::pulses) |
           (fields.samples_on_rise ? 0 : pixel_pin::clk);
  }

  [[gnu::flatten]] void take_edge(ticks time, unsigned levels) {
    const unsigned moved = levels ^ std::exchange(levels_, levels);
    if (moved == 0) return;
    unshown_moves_ |= moved;
    const bool samples = watch(time, moved, levels);
    if ((moved & pixel_pin::pulses) != 0) cds_.take_pulses(time_.seconds(time), levels);
    if ((moved & pixel_pin::clk) == 0) return;
    if (registers_.in_standby()) {
      // No conversion moves the CDS on, and its edges would pile up.
      cds_.advance(time_.seconds(time));
      clock_meter_.forget();
      return;
    }

    clock_meter_.edge(time, (levels & pixel_pin::clk) != 0);
    if (!samples) return;
    const double time_s = time_.seconds(time);
    registers_.note_conversion(time);
    scope_.trigger(&time_s, 1, cds_.ind);
    sample_times_[samples_] = time;
    samples_v_[samples_++] = adc_.sample_v(time_s);
  }

  /// Shows an edge to the scope and the pulses' checks. True for a sampling edge.
  bool watch(ticks time, unsigned moved, unsigned levels) {
    const bool samples = (moved & pixel_pin::clk) != 0 &&
                         ((levels & pixel_pin::clk) != 0) == registers_.active().samples_on_rise;
    scope_.take_edge(time, moved, levels);
    if (!pulse_check_.is_ready(time)) return samples;
    if (samples) pulse_check_.watch_clock(time);
    if ((moved & pixel_pin::pulses) != 0) pulse_check_.watch_pulses(time, moved, levels);
    return samples;
  }

  /// Does what take_edge() would, but for many pixels at once, for as long as the pulses are in
  /// order and the inputs steady under them. Returns the number of edges that it took.
  [[gnu::noinline]] std::size_t take_train(const ticks* times, const std::uint8_t* levels,
                                           std::size_t edges) {
    if (!train_.find(times, levels, edges, levels_, idle_levels()) || !is_train_in_order())
      return 0;
    pixels_.read(train_, time_, inp_, ind_, double_sampler::max_input_v);
    const std::size_t count = pixels_.count;
    if (count == 0) return 0;
    bool can_start = false;
    checks_.at(pixels_.clk_times[0],
               [&] { can_start = agc_.start_pixels(time_.seconds(times[0])); });
    if (!can_start) return 0;

    meter_train(count);
    registers_.note_conversion(pixels_.clk_times[0]);
    scope_.trigger(pixels_.clk_s.data(), count, cds_.ind);
    agc_.take_pixels(pixels_, adc_.sampling_delay_s(), &samples_v_[samples_]);
    std::copy_n(pixels_.clk_times, count, &sample_times_[samples_]);
    samples_ += count;

    const std::size_t taken = train_.place(count, pixel_train::shd_start);
    for (std::size_t i = train_.place(count - 1, pixel_train::shd_start); i < taken; ++i)
      watch(times[i], levels[i] ^ std::exchange(levels_, levels[i]), levels[i]);
    return taken;
  }

  /// True if the pulses' checks would pass, and the chip's delays move nothing past a sampling edge
  /// or the start of a pixel.
  bool is_train_in_order() const {
    using edge = pixel_train::edge;
    return adc_.collects_samples() && pulse_check_.passes(train_) &&
           train_.keeps<3>({{{edge::shd_end, edge::sampling_edge, hold_delay_ + 1},
                             {edge::shp_end, edge::next_pixel, hold_delay_ + 1},
                             {edge::sampling_edge, edge::next_pixel, sampling_delay_ + 1}}});
  }

  void meter_train(std::size_t pixels) {
    const ticks* first = train_.times(pixel_train::sampling_edge);
    const ticks* second = train_.times(pixel_train::other_clk_edge);
    if (*second < *first) std::swap(first, second);
    batch<ticks> edges;  // NOLINT(*-member-init)
    for_each_sample(pixels, [=, both = edges.data()](std::size_t i) {
      both[2 * i] = first[i];
      both[2 * i + 1] = second[i];
    });
    clock_meter_.edges(edges.data(), 2 * pixels, (levels_ & pixel_pin::clk) == 0);
  }

  /// Two pixels' worth.
  static constexpr std::size_t fewest_train_edges = 12;

  register_file& registers_;
  cds& cds_;
  agc& agc_;
  adc& adc_;
  clock_pins clocks_;
  sample_check pulse_check_{registers_, checks_};
  pulse_meter clock_meter_{checks_, {"clk_high", "clk_low", "clk_rate"}};
  unsigned levels_ = 0;
  unsigned unshown_moves_ = 0;  // since the last after_clock_event()
  pixel_scope scope_;
  bool sampled_on_rise_ = false;
  ticks hold_delay_ = time_.first_at_or_after(hold_delay_s);
  ticks sampling_delay_ = time_.first_at_or_after(adc_.sampling_delay_s());
  steady_pixels::source inp_, ind_;
  pixel_train train_;
  steady_pixels pixels_;
  // The present run's sampling edges.
  std::size_t samples_ = 0;
  batch<ticks> sample_times_{};
  batch<double> samples_v_{};
};

}  // namespace afesim::tda8784
