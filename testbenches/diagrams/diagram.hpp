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

/// The content of a timing diagram, independent of its output format.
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
    bool broken = false;  ///< the value violates its limit

    std::string text() const { return label.empty() ? reading : label + " = " + reading; }
  };

  std::string title;
  time_range window;
  std::vector<time_range> breaks;  ///< cuts in the time axis: sorted, disjoint, inside the window
  std::optional<double> trigger_s;
  std::optional<double> fault_s;  ///< marked by a line
  std::vector<lane> lanes;
  std::vector<arrow> arrows;
  unsigned width_px = 0;

  /// The parts of the window that remain between its breaks.
  std::vector<time_range> shown() const;
};

/// The unit that a probe's name ends in, such as _hz. Any other real signal is in volts.
std::string unit_of(const std::string& path);

diagram::lane i2c_lane(const wave& scl, const wave& sda);
diagram::lane shift_lane(const shift_format& format, const wave& enable, const wave& clock,
                         const wave& data);

/// Throws input_error if the request names a signal that is not listed. Widths are not checked.
void check_names(const diagram_request& request, const std::vector<dump_signal>& signals);

/// Reads the signals from a dump, decodes the buses and measures the intervals. Throws input_error.
diagram make_diagram(const diagram_request& request, const std::filesystem::path& file,
                     const std::vector<timing_limit>& limits = {}, const dump_hints& hints = {});

/// Formats a value with an SI prefix and a real micro sign: "4.7 µs".
std::string typeset_quantity(double value, const std::string& unit, int digits = 5);

/// `id` prefixes the SVG's element ids, which must be unique within a web page.
std::string diagram_svg(const diagram& content, const std::string& id = "d");
std::string diagram_wavejson(const diagram& content);

}  // namespace afesim
