#pragma once

#include <optional>
#include <string>
#include <vector>

#include "stimuli/scenario/key_table.hpp"
#include "testbenches/diagrams/decoders.hpp"
#include "testbenches/diagrams/edge.hpp"

namespace afesim {

/// How a lane plots values: not at all (as a digital signal), as a staircase, or interpolated.
enum class curve { none, steps, lines };

struct time_range {
  double from_s = 0;
  double to_s = 0;
};

/// What to draw, from the command line or from a scenario's keys.
struct diagram_request {
  struct signal {
    std::string name;
    std::string label;
    radix base = radix::hex;
    curve shape = curve::none;
  };
  struct decoder {
    std::vector<std::string> pins;
    std::optional<shift_format> shifts;  ///< the bus is I²C if this is empty
  };

  std::string title;
  std::vector<signal> signals;
  std::vector<decoder> decoders;
  std::vector<interval> measures;
  std::vector<edge> trigger;  ///< a sequence of edges; times are relative to its last
  std::optional<double> from_s;
  std::optional<double> to_s;
  std::vector<time_range> breaks;
  bool auto_breaks = false;  ///< also cut long idle periods out
  unsigned width_px = 900;
};

/// Parses "NAME[:FORMAT][=LABEL]".
diagram_request::signal parse_signal(const std::string& text, radix base = radix::hex);

/// Reads the keys signals, radix, decode, measure, trigger, from, to, break, title and width.
/// `formats` are the buses that can be decoded, besides I²C.
diagram_request read_diagram_request(key_table& keys, const std::vector<shift_format>& formats);

}  // namespace afesim
