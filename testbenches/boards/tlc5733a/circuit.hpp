#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <optional>
#include <utility>

#include "models/core/timebase.hpp"
#include "models/tlc5733a/description.hpp"
#include "testbenches/boards/bus_programmer.hpp"
#include "testbenches/boards/data_bus.hpp"
#include "testbenches/boards/guest_logic.hpp"
#include "testbenches/boards/tlc5733a/demultiplexer.hpp"
#include "testbenches/boards/tlc5733a/frame_store.hpp"
#include "testbenches/boards/tlc5733a/init_driver.hpp"
#include "testbenches/boards/tlc5733a/plan.hpp"
#include "testbenches/boards/tlc5733a/raster_counter.hpp"
#include "testbenches/boards/tlc5733a/video_feed.hpp"
#include "testbenches/boards/word_buffer.hpp"

namespace afesim::tlc5733a {

/// The source, the chip, its clock and straps, and the logic that captures its buses.
class circuit : public sc_core::sc_module {
 public:
  /// Takes samples of consecutive pixels, and the first of those as raster_counter gives it.
  using sink = std::function<void(const sample_run& samples, unsigned pixel)>;

  video_feed source;
  chip device;

  circuit(const sc_core::sc_module_name& name, const plan& wanted, sink captured)
      : sc_module(name),
        source(wanted),
        device("chip", wanted.chip),
        clk_("clk", {wanted.clock_hz, (sampling_point / wanted.timing.pixel_hz - sampling_delay_s) *
                                          wanted.clock_hz}),
        init_("init_driver", wanted.timing, clk_, source.sync_n(), wanted.has_uneven_lines()),
        raster_(wanted.timing, wanted.clock_hz, wanted.has_uneven_lines()),
        demultiplexer_(wanted.layout),
        captured_(std::move(captured)),
        rt_("rt", wanted.rt_v),
        rb_("rb", wanted.rb_v) {
    guest_logic* guest = wanted.run.guest;
    if (guest != nullptr)
      guest->connect({{{"", pins_of(device), {"CLK"}}}, {{"source.sync", &source.sync_n()}}});
    source.feed(device);
    for (input<double>* top : {&device.rt_a, &device.rt_b, &device.rt_c}) top->bind(rt_);
    for (input<double>* bottom : {&device.rb_a, &device.rb_b, &device.rb_c}) bottom->bind(rb_);
    // The board's INIT is timed by the board's clock.
    if (device.clk.bind_count() == 0) wire(init_.init, device.init);
    wire(clk_, device.clk);

    clamp_pulse_.in(source.sync_n());
    clamp_pulse_.timing = wanted.external_pulse;
    if (wanted.clamp == clamping::internal) wire(source.sync_n(), device.extclp);
    if (wanted.clamp == clamping::external) wire(clamp_pulse_.out, device.extclp);
    wire_straps(wanted);

    if (guest == nullptr) wire_capture(wanted.run.level);
  }

  double sampling_time_s(std::int64_t clock) const {
    return time_.seconds(clk_.time_of(2 * static_cast<std::uint64_t>(clock))) + sampling_delay_s;
  }
  bool has_found_frame() const { return raster_.has_found_frame(); }

  /// Brings the sink up to the present. Call it from a thread.
  void flush() {
    device.flush_lines();
    buffer_.flush();
  }

 private:
  /// Late in the pixel, where the chip's input has settled.
  static constexpr double sampling_point = 0.9;

  void wire_straps(const plan& wanted) {
    cpu_.socket(device.socket);
    const std::uint8_t straps = wanted.straps;
    if (wanted.via_tlm) {
      thread("write_straps", [this, straps] { cpu_.write(0, {straps}); });
      return;
    }
    const auto tie = [&](input<bool>& pin, unsigned bit) {
      wire((straps & bit) != 0 ? high_ : low_, pin);
    };
    tie(device.mode0, strap::mode0);
    tie(device.mode1, strap::mode1);
    tie(device.nt_pal, strap::nt_pal);
    tie(device.clpen, strap::clpen);
  }

  void wire_capture(run_level level) {
    if (level == run_level::stream) {
      receiver_.emplace("receiver", 0xffffff, [this](const word_run& run) { capture(run); });
      receiver_->watch(source.sync_n(), 1);
      device.lines(receiver_->socket);
      return;
    }
    device.ad(ad_);
    device.bd(bd_);
    device.cd(cd_);
    method("capture", {clk_.posedge_event()}, [this] {
      buffer_.add(ad_.word() | bd_.word() << 8 | cd_.word() << 16,
                  source.sync_n().read() ? 1U : 0U);
    });
  }

  void capture(const word_run& run) {
    raster_.take(next_clock_, run.flags != 0);
    // An edge takes what the one before it launched.
    const std::int64_t first_sampled = next_clock_ - pipeline_clocks - 1;
    next_clock_ += static_cast<std::int64_t>(run.count);
    const sample_run taken{run.words, run.edges, run.count, first_sampled};
    demultiplexer_.group_size() == 1 ? place(taken) : demultiplex(taken);
  }

  void demultiplex(const sample_run& taken) {
    batch<std::uint32_t> words;  // NOLINT(*-member-init)
    batch<ticks> times;          // NOLINT(*-member-init)
    sample_run samples{words.data(), times.data(), 0, 0};
    for (std::size_t edge = 0; edge < taken.count; ++edge) {
      const std::uint32_t word = taken.words[edge];
      const auto* group = demultiplexer_.take(word & 0xff, word >> 8 & 0xff, word >> 16);
      if (group == nullptr) continue;
      const std::int64_t first = taken.part(edge, 1).first_clock + 1 - group->size;
      if (samples.count + group->size > batch_size ||
          first != samples.part(samples.count, 0).first_clock) {
        place(samples);
        samples = {words.data(), times.data(), 0, first};
      }
      for (unsigned i = 0; i < group->size; ++i, ++samples.count) {
        words[samples.count] = group->y[i] + (group->u + group->v * 256U) * 256 +
                               (i == 0 ? 0 : frame_buffer::repeats_chroma);
        times[samples.count] = taken.times[edge];
      }
    }
    place(samples);
  }

  void place(sample_run samples) {
    while (samples.count != 0) {
      const std::optional<unsigned> pixel = raster_.pixel_of(samples.first_clock);
      if (!pixel) return;
      const std::size_t length =
          std::min(samples.count, raster_.clocks_in_step(samples.first_clock, *pixel));
      captured_(samples.part(0, length), *pixel);
      samples = samples.part(length, samples.count - length);
    }
  }

  timebase time_;
  periodic_signal clk_;
  init_driver init_;
  std::optional<line_receiver> receiver_;
  word_buffer buffer_{[this](const word_run& run) { capture(run); }};
  std::int64_t next_clock_ = 0;
  raster_counter raster_;
  demultiplexer demultiplexer_;
  sink captured_;

  bus_programmer cpu_{"cpu"};
  one_shot clamp_pulse_{"clamp_pulse", true};
  sc_core::sc_signal<double> rt_, rb_;
  sc_core::sc_signal<bool> low_{"low", false}, high_{"high", true};
  data_bus<8> ad_{"ad"}, bd_{"bd"}, cd_{"cd"};
};

}  // namespace afesim::tlc5733a
