#include "testbenches/diagrams/markup.hpp"

#include <algorithm>
#include <iterator>

#include <boost/locale/utf.hpp>
#include <fmt/core.h>

namespace afesim {

namespace {

using utf8 = boost::locale::utf::utf_traits<char>;
constexpr char32_t replacement = 0xfffd;
constexpr char32_t ellipsis = 0x2026;

constexpr const char* page_style = R"css(
body { font: 15px/1.45 system-ui, sans-serif; color: #1a1a1a; background: #fff;
       margin: 2em auto; padding: 0 1em }
h1 { font-size: 1.5em; padding: .4em .7em; border-left: 6px solid }
h1.passed { color: #17642e; background: #e9f6ec }
h1.failed { color: #c4161c; background: #fdeced }
h1.interrupted { color: #7a5200; background: #fff6dd }
h2 { font-size: 1.2em; margin-top: 2em; border-bottom: 1px solid #ddd }
table { border-collapse: collapse }
th, td { text-align: left; vertical-align: top }
th { color: #666; font-weight: normal }
svg, img { max-width: 100%; height: auto })css";

std::u32string letters_of(std::string_view text) {
  std::u32string letters;
  for (const char* next = text.data(); next != text.data() + text.size();) {
    const char* start = next;
    const char32_t letter = utf8::decode(next, text.data() + text.size());
    const bool is_broken = letter > 0x10ffff;
    const bool is_allowed = letter >= ' ' && letter != 0x7f && (letter | 1) != 0xffff;
    letters += is_allowed && !is_broken ? letter : replacement;
    if (is_broken) next = start + 1;
  }
  return letters;
}

double em_of(char32_t letter, bool is_mono) {
  const auto among = [&](std::u32string_view set) { return set.find(letter) != set.npos; };
  if (letter > 0xff) return 1.1;
  if (is_mono) return 0.603;
  if (among(U" .,:;'|!ijlIJ/\\-()[]frt")) return 0.42;
  if (among(U"mwMW@%") || letter > 0xb5) return 1;
  return (letter >= 'A' && letter <= 'Z') || among(U"=<>+#&~^") ? 0.84 : 0.64;
}

}  // namespace

std::string escaped(std::string_view text) {
  std::string result;
  for (const char32_t letter : letters_of(text)) {
    if (letter == '&') {
      result += "&amp;";
    } else if (letter == '<') {
      result += "&lt;";
    } else if (letter == '>') {
      result += "&gt;";
    } else if (letter == '"') {
      result += "&quot;";
    } else {
      utf8::encode(letter, std::back_inserter(result));
    }
  }
  return result;
}

std::string printable(std::string_view text) {
  std::string result;
  for (const char32_t letter : letters_of(text)) utf8::encode(letter, std::back_inserter(result));
  return result;
}

std::string verdict_page(std::string_view subject, bool passed, bool interrupted,
                         std::string_view style, std::string_view body) {
  const std::string verdict = interrupted ? "interrupted" : passed ? "passed" : "failed";
  std::string heading = subject.empty() ? verdict : escaped(subject) + " " + verdict;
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
                     heading, page_style, style, verdict, body);
}

double font::width_of(std::string_view text) const {
  double ems = 0;
  for (const char32_t letter : letters_of(text)) ems += em_of(letter, is_mono);
  return ems * size_px;
}

std::string font::fitted(std::string_view text, double room_px, bool keep_end) const {
  if (width_of(text) <= room_px) return std::string(text);
  std::u32string letters = letters_of(text);
  if (keep_end) std::reverse(letters.begin(), letters.end());
  std::size_t count = 0;
  for (double left = room_px / size_px - em_of(ellipsis, is_mono); count < letters.size();
       ++count) {
    left -= em_of(letters[count], is_mono);
    if (left < 0) break;
  }
  if (count == 0) return {};
  letters = letters.substr(0, count) + ellipsis;
  if (keep_end) std::reverse(letters.begin(), letters.end());
  std::string result;
  for (const char32_t letter : letters) utf8::encode(letter, std::back_inserter(result));
  return result;
}

}  // namespace afesim
