#pragma once

// Text for SVG and HTML.

#include <string>
#include <string_view>

namespace afesim {

/// Escapes text for an element or a quoted attribute. Control characters and broken UTF-8 become
/// U+FFFD.
std::string escaped(std::string_view text);

/// Makes text safe for a terminal: control characters and broken UTF-8 become U+FFFD.
std::string printable(std::string_view text);

/// An HTML page. `role` colours its heading: "passed", "failed", "interrupted" or "noted". `style`
/// is CSS that is added to the common style sheet.
std::string headed_page(std::string_view title, std::string_view role, std::string_view style,
                        std::string_view body);
/// One with the heading "`subject` passed", "failed" or "interrupted".
std::string verdict_page(std::string_view subject, bool passed, bool interrupted,
                         std::string_view style, std::string_view body);

struct font {
  double size_px = 12;
  bool is_mono = false;

  /// In pixels. Exact for monospaced ASCII; otherwise an upper bound for DejaVu, the widest common
  /// font.
  double width_of(std::string_view text) const;
  /// The text, or as much of it as fits with an ellipsis for the rest.
  std::string fitted(std::string_view text, double room_px, bool keep_end = false) const;
};

}  // namespace afesim
