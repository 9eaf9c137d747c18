#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include <systemc>

#include "afesim/causes.hpp"
#include "afesim/ccd.hpp"
#include "afesim/pins.hpp"
#include "afesim/scoreboard.hpp"
#include "afesim/tda8752.hpp"
#include "afesim/tda8784.hpp"
#include "afesim/tlc5733a.hpp"
#include "afesim/tv_source.hpp"

namespace afesim {

class chip_monitor;

/// What a picture_checker asks for.
struct picture_rules {
  unsigned tolerance_lsb = 1;    ///< against the source
  unsigned frames = 1;           ///< to judge
  double startup_limit_s = 0.2;  ///< after which the chip must have settled
  double latency_s = 0;          ///< by which your logic delays the picture, if by a frame or more
  double backpressure = 0;       ///< the share of clocks, at random, at which `tready` is low
  std::uint64_t seed = 1;        ///< of that
};

/// The strict check of the pixels that your capture logic puts out. It waits out the chip's
/// start-up, and then holds whole frames against the source, and against the words that the chip
/// put on its pins, which must come through unchanged. Surplus pixels and lines fail.
///
/// Bind `clock`, either `data` or `codes`, and one of three forms: `de` and `vsync`, AXI4-Stream
/// video, or the counters. docs/rtl.md has their rules.
class picture_checker : public component {
 public:
  input<bool> clock{"clock"};         ///< a pixel is taken at its rising edge
  input<std::uint32_t> data{"data"};  ///< all planes, the first in the highest bits
  sc_core::sc_vector<input<std::uint32_t>> codes{"codes"};  ///< or one port for each plane
  /// \name DE with syncs, of either polarity. `hsync` is needed only if `de` has gaps in a line.
  /// @{
  input<bool> de{"de"}, hsync{"hsync"}, vsync{"vsync"};
  /// @}
  /// \name AXI4-Stream video
  /// @{
  input<bool> tvalid{"tvalid"}, tuser{"tuser"}, tlast{"tlast"};
  output<bool> tready{"tready"};
  /// @}
  /// \name Counters, from 0
  /// @{
  input<bool> valid{"valid"};
  input<std::uint32_t> line{"line"}, pixel{"pixel"};
  /// @}
  input<bool> hold{"hold"};  ///< while it is high, no frame is judged yet

  /// For a chip behind an rgb_source that plays `image` from time 0.
  picture_checker(const sc_core::sc_module_name& name, tda8752::chip& adc, const video_timing& mode,
                  const picture& image, const picture_rules& rules = {});
  /// For two that take the even and the odd pixels.
  picture_checker(const sc_core::sc_module_name& name, tda8752::chip& master, tda8752::chip& slave,
                  const video_timing& mode, const picture& image, const picture_rules& rules = {});
  /// For a chip behind a tv_source. The planes are those of tv_source::codes().
  picture_checker(const sc_core::sc_module_name& name, tlc5733a::chip& adc, const tv_source& source,
                  const picture_rules& rules = {});
  /// For a chip behind a sensor. `expected` has the codes that a perfect chain would give.
  picture_checker(const sc_core::sc_module_name& name, tda8784::chip& adc, ccd_sensor& sensor,
                  const ccd_layout& layout, const picture& expected,
                  const picture_rules& rules = {});
  ~picture_checker() override;

  /// Calls sc_start() until done(), and returns passed(). Call it from sc_main().
  bool run();

  /// It always comes true: once the frames are judged, or when none has come for long.
  bool done() const;
  /// Fires as done() comes true.
  const sc_core::sc_event& done_event() const;
  /// True if it is done, and found nothing wrong.
  bool passed() const;
  /// Why the picture is wrong, the most likely first. A sound board has none.
  std::vector<cause> causes() const;
  /// A line for each cause, for the largest error, and for each thing that is wrong.
  std::string verdict() const;
  /// The last frame that was judged, against the source.
  const scoreboard& score() const;

 private:
  struct state;

  void begin(std::unique_ptr<chip_monitor> monitor, const picture_rules& rules);
  void take_clock();
  void poll();
  std::vector<std::string> failures() const;

  std::unique_ptr<state> state_;
};

}  // namespace afesim
