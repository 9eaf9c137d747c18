#include "testbenches/report/plot_svg.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "testbenches/diagrams/svg_canvas.hpp"

namespace afesim {

namespace {

/// Maps values to pixels. The range is widened to whole ticks.
struct axis {
  double low = HUGE_VAL, high = -HUGE_VAL, step = 1;
  double from_px, to_px;

  axis(const record& values, double from, double to) : from_px(from), to_px(to) {
    for (const double value : values) {
      if (!std::isfinite(value)) continue;
      low = std::min(low, value);
      high = std::max(high, value);
    }
    if (low > high) low = high = 0;
    if (high - low < 1e-6) low -= 1, high += 1;
    step = svg::round_step((high - low) / 7);
    low = std::floor(low / step) * step;
    high = std::ceil(high / step) * step;
  }
  double px(double value) const {
    return from_px + (to_px - from_px) * (value - low) / (high - low);
  }
  record tick_values() const {
    record all;
    for (long i = std::lround(low / step); i <= std::lround(high / step); ++i) {
      all.push_back(static_cast<double>(i) * step);
    }
    return all;
  }
};

}  // namespace

std::string plot_svg(const plot& content, std::size_t number) {
  constexpr double width = 540, height = 250, left = 56, right = 520, top = 44, bottom = 210;
  const axis x_axis(content.points.x, left, right), y_axis(content.points.y, bottom, top);
  svg::canvas picture(fmt::format("p{}", number));
  const auto label = [&](double x, double y, svg::anchor side, const std::string& words) {
    picture.text(x, y, side, svg::small_font, svg::colour::faint, words);
  };
  svg::path grid, line;
  for (const double tick : x_axis.tick_values()) {
    grid.move(x_axis.px(tick), top).line(x_axis.px(tick), bottom);
    label(x_axis.px(tick), bottom + 11, svg::anchor::middle, fmt::format("{:g}", tick));
  }
  for (const double tick : y_axis.tick_values()) {
    grid.move(left, y_axis.px(tick)).line(right, y_axis.px(tick));
    label(left - 6, y_axis.px(tick), svg::anchor::end, fmt::format("{:g}", tick));
  }
  for (std::size_t i = 0; i < content.points.x.size(); ++i) {
    if (!std::isfinite(content.points.y[i])) continue;
    const double x = x_axis.px(content.points.x[i]), y = y_axis.px(content.points.y[i]);
    line.text().empty() ? line.move(x, y) : line.line(x, y);
  }
  picture.stroke("grid", grid, svg::colour::grid);
  double labelled_until = 0;
  std::vector<plot::band> bands = content.bands;
  std::stable_sort(bands.begin(), bands.end(),
                   [](const auto& one, const auto& other) { return one.from < other.from; });
  for (const plot::band& band : bands) {
    const double from = std::clamp(x_axis.px(band.from), left, right);
    const double to = std::clamp(x_axis.px(band.to), left, right);
    const char* paint = band.is_at_fault ? svg::colour::fault : svg::colour::faint;
    if (to > from) {
      picture.fill("band", svg::path().box(from, top, to, bottom),
                   band.is_at_fault ? "rgba(196,22,28,0.15)" : "rgba(0,0,0,0.08)");
    } else {
      picture.stroke("band", svg::path().move(from, top).line(from, bottom), paint, 1.5, true);
    }
    // A label that would meet the last one goes a line lower.
    const double x = std::min(from + 3, right - svg::small_font.width_of(band.label));
    picture.text(x, top + (x < labelled_until ? 21 : 9), svg::anchor::start, svg::small_font, paint,
                 band.label);
    if (x >= labelled_until) labelled_until = x + svg::small_font.width_of(band.label);
  }

  picture.stroke("curve", line, svg::colour::accent);
  picture.text(left, 14, svg::anchor::start, font{13}, svg::colour::ink, content.title);
  label(left, top - 10, svg::anchor::start, content.y_label);
  label(right, bottom + 26, svg::anchor::end, content.x_label);
  return picture.finish(width, height, content.title);
}

}  // namespace afesim
