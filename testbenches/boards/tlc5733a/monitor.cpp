#include <array>

#include "stimuli/sources/bt601.hpp"
#include "testbenches/boards/examiners.hpp"
#include "testbenches/boards/monitors.hpp"
#include "testbenches/boards/tlc5733a/demultiplexer.hpp"
#include "testbenches/measure/raster_follower.hpp"

namespace afesim::tlc5733a {
namespace {

class monitor : public chip_monitor {
 public:
  monitor(chip& device, const tv_source& source, const monitor_setup& setup)
      : chip_monitor(source.codes()),
        device_(device),
        source_(source),
        setup_(setup),
        pace_{1 / timing_of(source).line_hz(), 1 / timing_of(source).frame_hz(),
              source.frame_start_s(0), true},
        follower_(timing_of(source), source.frame_start_s(0)),
        pipeline_clocks_(watch(device)) {}

  state update() override {
    const measurements seen = device_.measure();
    const auto layout = static_cast<format>(device_.straps() & (strap::mode1 | strap::mode0));
    if (layout != demultiplexer_.layout()) demultiplexer_ = demultiplexer(layout);
    follower_.resume();
    take_words(0, [this](const launched_word& word) { take(word); });
    // Without sync or pulses, it gets no better.
    const bool is_ready = !setup_.awaits_clamps || seen.clamps_settled || seen.lock_losses > 0 ||
                          (seen.clamp_pulses == 0 && time_.now_s() > pace_.frame_s / 2);
    return {is_ready ? nullptr : "its clamps had not settled", 0, seen.lock_losses, seen.clocks};
  }

  timing pace() const override { return pace_; }

  void examine(inquiry& search) const override { tlc5733a::examine(search, device_, &source_); }

  unsigned chroma_step() const override { return demultiplexer_.group_size(); }

  picture fit_to_look_at(const picture& codes) const override {
    return setup_.is_rgb ? codes : yuv_to_rgb(codes);
  }

 private:
  void take(const launched_word& word) {
    edges_[++clocks_ % edges_.size()] = word.time;
    const demultiplexer::group* group =
        demultiplexer_.take(word.bits & 0xff, word.bits >> 8 & 0xff, word.bits >> 16);
    if (group == nullptr || clocks_ < edges_.size()) return;
    for (unsigned i = 0; i < group->size; ++i) {
      const std::size_t launch = clocks_ + 1 - group->size + i;
      const std::uint32_t bits = (group->y[i] + (group->u + group->v * 256U) * 256) |
                                 (i == 0 ? 0 : frame_buffer::repeats_chroma);
      const ticks edge = edges_[(launch - pipeline_clocks_) % edges_.size()];
      follower_.take(pins(), time_.seconds(edge) + sampling_delay_s,
                     word.is_enabled ? bits : frame_buffer::missing,
                     edges_[launch % edges_.size()]);
    }
  }

  chip& device_;
  const tv_source& source_;
  monitor_setup setup_;
  timing pace_;
  raster_follower follower_;
  unsigned pipeline_clocks_;
  demultiplexer demultiplexer_{format::yuv444};
  std::array<ticks, 16> edges_{};  // a ring
  std::size_t clocks_ = 0;
  timebase time_;
};

}  // namespace

std::unique_ptr<chip_monitor> make_monitor(chip& device, const tv_source& source,
                                           const monitor_setup& setup) {
  return std::make_unique<monitor>(device, source, setup);
}

}  // namespace afesim::tlc5733a
