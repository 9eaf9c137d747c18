#pragma once

#include <string>
#include <string_view>

#include "testbenches/diagrams/markup.hpp"

namespace afesim::svg {

namespace colour {
inline constexpr const char* ink = "#1a1a1a";
inline constexpr const char* faint = "#666";
inline constexpr const char* grid = "#e6e6e6";
inline constexpr const char* accent = "#0b57a4";
inline constexpr const char* fault = "#c4161c";
}  // namespace colour

inline constexpr font small_font{10};

/// SVG path data, rounded to a tenth of a pixel.
class path {
 public:
  path& move(double x, double y) { return add('M', x, y); }
  path& line(double x, double y) { return add('L', x, y); }
  path& box(double left, double top, double right, double bottom);
  path& close();
  const std::string& text() const { return text_; }

 private:
  path& add(char command, double x, double y);

  std::string text_;
  std::string last_point_;
};

enum class anchor { start, middle, end };

/// Collects the elements of a picture. Styles are attributes, as CSS would affect the whole page.
class canvas {
 public:
  explicit canvas(std::string id) : id_(std::move(id)) {}

  /// `role` is the element's CSS class, for users who restyle the picture.
  void stroke(const char* role, const path& shape, const char* paint, double width_px = 1,
              bool dashed = false);
  void fill(const char* role, const path& shape, const std::string& paint);
  void hatch(const path& shape) { fill("unknown", shape, "url(#" + id_ + "-hatch)"); }
  /// `y` is the middle of the line. With `subscripts`, "t_pd" is set as t and a lowered pd.
  void text(double x, double y, anchor side, const font& face, const char* paint,
            std::string_view content, bool subscripts = false);
  /// Opens a group. `name` becomes its title, which is its tooltip and can be searched for.
  void begin(const char* role, std::string_view name);
  void end() { body_ += "</g>\n"; }

  std::string finish(double width_px, double height_px, std::string_view title) const;

 private:
  std::string id_;
  std::string body_;
};

/// The smallest axis step of 1, 2 or 5 times a power of ten that is at least `least`.
double round_step(double least);

}  // namespace afesim::svg
