#pragma once

#include <string>
#include <vector>

namespace afesim {

class scoreboard;
class tv_source;
struct video_timing;
namespace tda8752 {
class chip;
}
namespace tlc5733a {
class chip;
}
namespace tda8784 {
class chip;
}

/// Why a picture is wrong, or why a chip cannot work as it is driven. docs/troubleshooting.md has
/// the ids.
struct cause {
  /// One write of a cure.
  struct write {
    std::string name;       ///< of the register
    unsigned address = 0;   ///< of the register
    unsigned value = 0;     ///< of the whole register
    bool to_slave = false;  ///< for the second of two chips
  };

  std::string id;       ///< such as "sampling_phase"
  std::string message;  ///< what was measured, what it should be, and what to change
  double time_s = 0;    ///< where to look in the trace
  std::vector<write>
      writes;  ///< if registers cure it, in order; they follow earlier causes' writes
};

/// \name What the pins alone show, over the last frame or so
/// The most likely cause comes first, and a sound board has none. Ask once the driver is done,
/// during the simulation or after it.
/// @{
std::vector<cause> find_causes(const tda8752::chip& adc);
std::vector<cause> find_causes(const tlc5733a::chip& adc);
std::vector<cause> find_causes(const tda8784::chip& adc);
/// @}

/// \name The same, with a captured frame as further evidence
/// Ask as the frame ends. A picture_checker does that by itself.
/// @{
/// For a chip behind a source that plays `mode` from time 0.
std::vector<cause> find_causes(const tda8752::chip& adc, const video_timing& mode,
                               const scoreboard& frame, unsigned tolerance_lsb = 1);
std::vector<cause> find_causes(const tlc5733a::chip& adc, const tv_source& source,
                               const scoreboard& frame, unsigned tolerance_lsb = 1);
std::vector<cause> find_causes(const tda8784::chip& adc, const scoreboard& frame,
                               unsigned tolerance_lsb = 1);
/// @}

}  // namespace afesim
