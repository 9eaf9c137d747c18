#include "testbenches/diagrams/svg_canvas.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>

#include <fmt/core.h>

namespace afesim::svg {

namespace {

/// Rounds to 0.1 px. The small offset makes ties round the same way on every machine.
double round_to_tenth(double px) {
  return std::round(px * 10 + 1e-3) / 10;
}

std::string with_subscript(std::string_view content) {
  if (content.size() < 3 || std::isalpha(static_cast<unsigned char>(content[0])) == 0 ||
      content[1] != '_') {
    return escaped(content);
  }
  const std::size_t end = std::min(content.find(' '), content.size());
  return fmt::format(
      R"({}<tspan dy="3" font-size="85%">{}</tspan><tspan dy="-3" xml:space="preserve">{}</tspan>)",
      content[0], escaped(content.substr(2, end - 2)), escaped(content.substr(end)));
}

}  // namespace

path& path::add(char command, double x, double y) {
  std::string point = fmt::format("{} {}", round_to_tenth(x), round_to_tenth(y));
  if (point != last_point_) text_ += command + point;
  last_point_ = std::move(point);
  return *this;
}

path& path::box(double left, double top, double right, double bottom) {
  return move(left, top).line(right, top).line(right, bottom).line(left, bottom).close();
}

path& path::close() {
  text_ += 'Z';
  last_point_.clear();
  return *this;
}

void canvas::stroke(const char* role, const path& shape, const char* paint, double width_px,
                    bool dashed) {
  if (shape.text().empty()) return;
  body_ += fmt::format(
      "<path class=\"{}\" fill=\"none\" stroke=\"{}\" stroke-width=\"{}\"{} "
      "d=\"{}\"/>\n",
      role, paint, width_px, dashed ? " stroke-dasharray=\"3 2\"" : "", shape.text());
}

void canvas::fill(const char* role, const path& shape, const std::string& paint) {
  if (shape.text().empty()) return;
  body_ += fmt::format("<path class=\"{}\" fill=\"{}\" d=\"{}\"/>\n", role, paint, shape.text());
}

void canvas::text(double x, double y, anchor side, const font& face, const char* paint,
                  std::string_view content, bool subscripts) {
  constexpr std::array<const char*, 3> anchors{"start", "middle", "end"};
  if (content.empty()) return;
  body_ += fmt::format(
      "<text x=\"{}\" y=\"{}\" text-anchor=\"{}\" font-size=\"{}\"{} fill=\"{}\">{}</text>\n",
      round_to_tenth(x), round_to_tenth(y + 0.35 * face.size_px),
      anchors.at(static_cast<std::size_t>(side)), face.size_px,
      face.is_mono ? " font-family=\"DejaVu Sans Mono,Menlo,monospace\"" : "", paint,
      subscripts ? with_subscript(content) : escaped(content));
}

void canvas::begin(const char* role, std::string_view name) {
  body_ += fmt::format("<g class=\"{}\"><title>{}</title>\n", role, escaped(name));
}

std::string canvas::finish(double width_px, double height_px, std::string_view title) const {
  return fmt::format(
      R"svg(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}" role="img" font-family="Helvetica,Arial,Liberation Sans,DejaVu Sans,sans-serif" stroke-linejoin="round">
<title>{2}</title>
<defs><pattern id="{3}-hatch" width="4" height="4" patternUnits="userSpaceOnUse"><path d="M-1 1L1 -1M0 4L4 0M3 5L5 3" stroke="{4}" stroke-width="0.8"/></pattern></defs>
<rect width="{0}" height="{1}" fill="#fff"/>
{5}</svg>
)svg",
      std::ceil(width_px), std::ceil(height_px), escaped(title), id_, colour::faint, body_);
}

double round_step(double least) {
  const double power = std::pow(10, std::floor(std::log10(least)));
  for (const double factor : {1, 2, 5}) {
    if (factor * power >= least * (1 - 1e-9)) return factor * power;
  }
  return 10 * power;
}

}  // namespace afesim::svg
