#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "stimuli/dumps/dump.hpp"
#include "testbenches/diagrams/chip_sheet.hpp"
#include "testbenches/diagrams/diagram_request.hpp"

namespace afesim {

/// What a timing diagram shows, before it has a shape.
struct diagram {
  struct lane {
    std::string name;
    std::string path;  ///< empty for a decoded lane, which has notes instead of values
    wave values = wave();
    radix base = radix::hex;
    curve shape = curve::none;
    std::string unit = {};
    std::vector<annotation> notes = {};

    bool is_decoded() const { return path.empty(); }
  };
  struct arrow {
    std::size_t from_lane = 0;
    std::size_t to_lane = 0;
    double from_s = 0;
    double to_s = 0;
    std::string label;
    std::string reading;  ///< the measured value, and any limit
    bool broken = false;

    std::string text() const { return label.empty() ? reading : label + " = " + reading; }
  };

  std::string title;
  time_range window;
  std::vector<time_range> breaks;  ///< in order, apart, and inside the window
  std::optional<double> trigger_s;
  std::optional<double> fault_s;  ///< marked by a line
  std::vector<lane> lanes;
  std::vector<arrow> arrows;
  unsigned width_px = 0;

  /// The window less its breaks.
  std::vector<time_range> shown() const;
};

/// A probe's name ends in its unit. Any other real is a voltage.
std::string unit_of(const std::string& path);

diagram::lane i2c_lane(const wave& scl, const wave& sda);
diagram::lane shift_lane(const shift_format& format, const wave& enable, const wave& clock,
                         const wave& data);

/// Throws input_error for a name that is not among these signals, whose widths need not be known.
void check_names(const diagram_request& request, const std::vector<dump_signal>& signals);

/// Reads and measures. Throws input_error.
diagram make_diagram(const diagram_request& request, const std::filesystem::path& file,
                     const std::vector<timing_limit>& limits = {});

/// "4.7 µs".
std::string typeset_quantity(double value, const std::string& unit, int digits = 5);

/// `id` keeps the pictures of one web page apart.
std::string diagram_svg(const diagram& content, const std::string& id = "d");
std::string diagram_wavejson(const diagram& content);

}  // namespace afesim
