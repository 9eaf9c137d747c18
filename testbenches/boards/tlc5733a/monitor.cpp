#include <array>
#include <utility>

#include "stimuli/sources/colour_difference.hpp"
#include "testbenches/boards/examiners.hpp"
#include "testbenches/boards/monitors.hpp"
#include "testbenches/boards/tlc5733a/demultiplexer.hpp"
#include "testbenches/boards/tlc5733a/free_clock.hpp"
#include "testbenches/measure/raster_follower.hpp"

namespace afesim::tlc5733a {
namespace {

class monitor : public chip_monitor {
 public:
  /// It has either a source or a tape.
  monitor(chip& device, const tv_source* source, std::shared_ptr<const recording> tape,
          const std::shared_ptr<const line_times>& lines, const monitor_setup& setup)
      : chip_monitor(source != nullptr
                         ? source->codes()
                         : picture(lines->timing().h.active, lines->timing().v.active)),
        device_(device),
        source_(source),
        tape_(std::move(tape)),
        lines_(lines),
        setup_(setup),
        pace_{1 / lines->timing().line_hz(), 1 / lines->timing().frame_hz(),
              lines->frame_start_s(0), lines->timing().interlaced},
        follower_(lines->timing(), lines),
        pipeline_clocks_(watch(device)),
        runs_free_(!lines->is_even()) {}

  state update() override {
    const measurements seen = device_.measure();
    const auto layout = static_cast<format>(device_.straps() & (strap::mode1 | strap::mode0));
    if (layout != demultiplexer_.layout()) demultiplexer_ = demultiplexer(layout);
    if (!lines_->is_even())
      pace_.first_frame_s = lines_->frame_start_s(lines_->frame_at(time_.now_s()));
    follower_.resume();
    take_words(0, [this](const launched_word& word) { take(word); });
    // Over a colour burst, the clamps never stand still.
    constexpr unsigned burst_pulses = 200;
    // Without sync or pulses, it gets no better.
    const bool is_ready = !setup_.awaits_clamps || seen.clamps_settled || seen.lock_losses > 0 ||
                          (tape_ && seen.clamp_pulses > burst_pulses) ||
                          (seen.clamp_pulses == 0 && time_.now_s() > pace_.frame_s / 2);
    return {is_ready ? nullptr : "its clamps had not settled", 0, seen.lock_losses, seen.clocks};
  }

  timing pace() const override { return pace_; }

  void examine(inquiry& search) const override {
    tlc5733a::examine(search, device_, source_, runs_free_);
  }

  reference judged_by() const override {
    return tape_ ? reference::none : (runs_free_ ? reference::instants : reference::played);
  }
  bool has_ended() const override { return tape_ && tape_->is_ending(time_.now_s()); }

  unsigned chroma_step() const override { return demultiplexer_.group_size(); }

  picture fit_to_look_at(const picture& codes) const override {
    return setup_.is_rgb ? codes : yuv_to_rgb(codes);
  }

 private:
  void follow_clock(ticks edge) {
    constexpr unsigned span = 4096;
    if (clocks_ % span != 0 || !lines_->is_even()) return;
    const ticks before = std::exchange(span_start_, edge);
    if (before != 0)
      runs_free_ = std::abs(time_.seconds(edge - before) * lines_->timing().pixel_hz / span - 1) >
                   locked_tolerance;
  }

  void take(const launched_word& word) {
    follow_clock(word.time);
    edges_[++clocks_ % edges_.size()] = word.time;
    const demultiplexer::group* group =
        demultiplexer_.take(word.bits & 0xff, word.bits >> 8 & 0xff, word.bits >> 16);
    if (group == nullptr || clocks_ < edges_.size()) return;
    for (unsigned i = 0; i < group->size; ++i) {
      const std::size_t launch = clocks_ + 1 - group->size + i;
      const std::uint32_t bits = (group->y[i] + (group->u + group->v * 256U) * 256) |
                                 (i == 0 ? 0 : frame_buffer::repeats_chroma);
      const ticks edge = edges_[(launch - pipeline_clocks_) % edges_.size()];
      const double time_s = time_.seconds(edge) + sampling_delay_s;
      const std::uint32_t shown = word.is_enabled ? bits : frame_buffer::missing;
      if (runs_free_) {
        follower_.count(pins(), time_s, shown, edges_[launch % edges_.size()],
                        [&] { return tape_ ? bits : perfect_word(*source_, time_s); });
      } else {
        follower_.take(pins(), time_s, shown, edges_[launch % edges_.size()]);
      }
    }
  }

  chip& device_;
  const tv_source* source_;
  std::shared_ptr<const recording> tape_;
  std::shared_ptr<const line_times> lines_;
  monitor_setup setup_;
  timing pace_;
  raster_follower follower_;
  unsigned pipeline_clocks_;
  bool runs_free_;
  ticks span_start_ = 0;
  demultiplexer demultiplexer_{format::yuv444};
  std::array<ticks, 16> edges_{};  // a ring
  std::size_t clocks_ = 0;
  timebase time_;
};

}  // namespace

std::unique_ptr<chip_monitor> make_monitor(chip& device, const tv_source& source,
                                           const monitor_setup& setup) {
  return std::make_unique<monitor>(device, &source, nullptr, output_of(source.y).lines, setup);
}

std::unique_ptr<chip_monitor> make_monitor(chip& device,
                                           const std::shared_ptr<const recording>& tape,
                                           const monitor_setup& setup) {
  return std::make_unique<monitor>(device, nullptr, tape, tape->lines(), setup);
}

}  // namespace afesim::tlc5733a
