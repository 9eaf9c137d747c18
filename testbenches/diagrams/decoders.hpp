#pragma once

#include <string>
#include <vector>

#include "testbenches/diagrams/wave.hpp"

namespace afesim {

/// One decoded field of a bus transfer, such as an address or an ACK.
struct annotation {
  enum class tone { data, framing, fault };

  double from_s = 0;
  double to_s = 0;
  std::string text;
  std::string brief;  ///< a short form, for when the text does not fit
  tone role = tone::data;
};

/// Decodes each START, address, data, acknowledge and STOP.
std::vector<annotation> decode_i2c(const wave& scl, const wave& sda);

/// A serial input that shifts on the rising clock, most significant bit first, while it is enabled.
struct shift_format {
  struct field {
    std::string name;  ///< empty for unused bits
    unsigned bits = 0;
    std::vector<std::string> value_names = {};
  };

  std::string name;
  std::vector<std::string> pins;  ///< enable, clock and data
  bool enable_level = true;
  std::vector<std::vector<field>> layouts;  ///< the frame's length selects one
  bool takes_longer_frames = false;         ///< and keeps their last bits
};

/// Decodes each frame's fields. A frame that fits no layout is marked as a fault.
std::vector<annotation> decode_shifts(const shift_format& format, const wave& enable,
                                      const wave& clock, const wave& data);

}  // namespace afesim
