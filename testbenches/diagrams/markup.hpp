#pragma once

// Text for SVG and HTML.

#include <string>
#include <string_view>

namespace afesim {

/// Safe between tags and in quotes. Control characters and broken UTF-8 become U+FFFD.
std::string escaped(std::string_view text);

/// For a terminal: on one line, with U+FFFD as above.
std::string printable(std::string_view text);

/// A page under the heading "`subject` passed", or else failed or interrupted. `style` adds to what
/// all pages share.
std::string verdict_page(std::string_view subject, bool passed, bool interrupted,
                         std::string_view style, std::string_view body);

struct font {
  double size_px = 12;
  bool is_mono = false;

  /// Exact for ASCII in a monospaced face, and otherwise enough for DejaVu, the widest common one.
  double width_of(std::string_view text) const;
  /// The text, or as much of it as fits with an ellipsis for the rest.
  std::string fitted(std::string_view text, double room_px, bool keep_end = false) const;
};

}  // namespace afesim
