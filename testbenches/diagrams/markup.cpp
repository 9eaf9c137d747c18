#include "testbenches/diagrams/markup.hpp"

#include <algorithm>
#include <cctype>

#include <boost/algorithm/string/replace.hpp>
#include <boost/locale/encoding_utf.hpp>
#include <fmt/core.h>

namespace afesim {

namespace {

using boost::locale::conv::utf_to_utf;
using utf8 = boost::locale::utf::utf_traits<char>;
constexpr char32_t replacement = 0xfffd;
constexpr char32_t ellipsis = 0x2026;

constexpr const char* page_style = R"css(
body { font: 15px/1.45 system-ui, sans-serif; color: #1a1a1a; background: #fff;
       margin: 2em auto; padding: 0 1em }
h1 { font-size: 1.5em; padding: .4em .7em; border-left: 6px solid }
h1.passed { color: #17642e; background: #e9f6ec }
h1.failed { color: #c4161c; background: #fdeced }
h1.interrupted, h1.noted { color: #7a5200; background: #fff6dd }
h2 { font-size: 1.2em; margin-top: 2em; border-bottom: 1px solid #ddd }
table { border-collapse: collapse }
th, td { text-align: left; vertical-align: top }
th { color: #666; font-weight: normal }
svg, img { max-width: 100%; height: auto })css";

/// Decodes UTF-8. Each invalid byte, and each character that XML forbids, becomes U+FFFD.
std::u32string code_points(std::string_view text) {
  std::u32string characters;
  for (const char* next = text.data(); next != text.data() + text.size();) {
    const char* start = next;
    const char32_t character = utf8::decode(next, text.data() + text.size());
    const bool is_broken = character > 0x10ffff;
    const bool is_allowed = character >= ' ' && character != 0x7f && (character | 1) != 0xffff;
    characters += is_allowed && !is_broken ? character : replacement;
    if (is_broken) next = start + 1;
  }
  return characters;
}

/// A character's width, as a fraction of the font size.
double width_em(char32_t character, bool is_mono) {
  const auto among = [&](std::u32string_view set) { return set.find(character) != set.npos; };
  if (character > 0xff) return 1.1;
  if (is_mono) return 0.603;
  if (among(U" .,:;'|!ijlIJ/\\-()[]frt")) return 0.42;
  if (among(U"mwMW@%") || character > 0xb5) return 1;
  return (character >= 'A' && character <= 'Z') || among(U"=<>+#&~^") ? 0.84 : 0.64;
}

}  // namespace

std::string escaped(std::string_view text) {
  std::string result = printable(text);
  boost::replace_all(result, "&", "&amp;");
  boost::replace_all(result, "<", "&lt;");
  boost::replace_all(result, ">", "&gt;");
  boost::replace_all(result, "\"", "&quot;");
  return result;
}

std::string printable(std::string_view text) {
  return utf_to_utf<char>(code_points(text));
}

std::string verdict_page(std::string_view subject, bool passed, bool interrupted,
                         std::string_view style, std::string_view body) {
  const std::string verdict = interrupted ? "interrupted" : passed ? "passed" : "failed";
  return headed_page(subject.empty() ? verdict : std::string(subject) + " " + verdict, verdict,
                     style, body);
}

std::string headed_page(std::string_view title, std::string_view role, std::string_view style,
                        std::string_view body) {
  std::string heading = escaped(title);
  heading[0] = static_cast<char>(std::toupper(heading[0]));
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8"/>
<meta name="viewport" content="width=device-width, initial-scale=1"/>
<title>afesim: {0}</title>
<style>{1}{2}</style>
</head>
<body>
<h1 class="{3}">{0}</h1>
{4}</body>
</html>
)",
                     heading, page_style, style, role, body);
}

double font::width_of(std::string_view text) const {
  double ems = 0;
  for (const char32_t character : code_points(text)) ems += width_em(character, is_mono);
  return ems * size_px;
}

std::string font::fitted(std::string_view text, double room_px, bool keep_end) const {
  if (width_of(text) <= room_px) return std::string(text);
  std::u32string characters = code_points(text);
  if (keep_end) std::reverse(characters.begin(), characters.end());
  std::size_t count = 0;
  for (double remaining_em = room_px / size_px - width_em(ellipsis, is_mono);
       count < characters.size(); ++count) {
    remaining_em -= width_em(characters[count], is_mono);
    if (remaining_em < 0) break;
  }
  if (count == 0) return {};
  characters = characters.substr(0, count) + ellipsis;
  if (keep_end) std::reverse(characters.begin(), characters.end());
  return utf_to_utf<char>(characters);
}

}  // namespace afesim
