#pragma once

#include <array>
#include <cstdint>

#include "models/tda8752/adc.hpp"
#include "models/tda8752/channel.hpp"
#include "tlm/src/line_sender.hpp"

namespace afesim::tda8752 {

/// Takes samples through the three channels and the ADCs, to the pins and the line socket.
///
/// It always converts a batch. If the pins are watched, that is a forecast of the coming clocks,
/// which a change of anything throws away. If not, it is the clocks that have gone by.
class pixel_path {
 public:
  pixel_path(const std::array<channel*, 3>& channels, adc& converters, line_sender& lines,
             checker& checks);

  /// False if no pin moves with the pixels. Known from the start of simulation.
  bool is_watched() const;

  /// How far ahead a forecast may go.
  ticks foresight() const;
  bool has_forecast_for(ticks edge) const { return next_ < count_ && edges_[next_] == edge; }
  void forecast(const ticks* edges, std::size_t count);
  void drop_forecast() { count_ = next_; }

  /// Shows the forecast's next word. Call it, and rest(), from the process that drives CKADCO.
  void launch();
  /// Empties the outputs, or lets them float.
  void rest(bool floating);

  /// Takes edges that have gone by unwatched. They may wait for a full batch.
  void pass(const ticks* edges, std::size_t count);
  /// Converts the edges that wait.
  void settle() {
    if (waiting_ != 0) convert_waiting();
  }
  void start_line();
  void set_output_enable(bool enabled) { enabled_ = enabled; }

  std::uint64_t conversions() const { return conversions_; }
  /// 0 if the clock has stopped.
  double clock_hz() const;

 private:
  void convert(std::size_t count);
  void convert_waiting();
  void take(std::size_t count);

  std::array<channel*, 3> channels_;
  adc& converters_;
  line_sender& lines_;
  checker& checks_;
  timebase time_;

  batch<ticks> edges_{};
  batch<std::uint32_t> words_{};
  std::size_t waiting_ = 0;
  std::size_t count_ = 0;
  std::size_t next_ = 0;
  bool has_faults_ = false;
  bool shows_levels_ = false;
  bool enabled_ = true;

  std::uint64_t conversions_ = 0;
  ticks last_edge_ = 0;
  ticks period_ = 0;
};

}  // namespace afesim::tda8752
