#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "testbenches/diagrams/diagram.hpp"
#include "testbenches/diagrams/svg_canvas.hpp"

namespace afesim::svg {

/// A part of the time axis between two breaks, with its place in pixels.
struct axis_segment {
  double from_s = 0;
  double to_s = 0;
  double left = 0;
  double right = 0;

  double x(double time_s) const {
    return left + (std::clamp(time_s, from_s, to_s) - from_s) / (to_s - from_s) * (right - left);
  }
};

/// Draws one lane's values. The output is at most a few shapes for each pixel of width.
class lane_painter {
 public:
  struct scale_mark {
    double depth_px = 0;  ///< below the lane's top
    std::string text;
  };

  lane_painter(const diagram::lane& lane, const std::vector<time_range>& shown);

  double height() const;
  /// A curve's scale, or a bus's radix.
  const std::vector<scale_mark>& marks() const { return marks_; }
  void paint(canvas& picture, const axis_segment& axis, double top) const;

 private:
  void choose_scale(const std::vector<time_range>& shown);
  double curve_at(std::size_t index, double time_s) const;
  void paint_curve(canvas& picture, const axis_segment& axis, double top) const;

  const diagram::lane& lane_;
  std::vector<scale_mark> marks_;
  double low_ = 0;
  double high_ = 1;
};

}  // namespace afesim::svg
