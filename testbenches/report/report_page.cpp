#include "testbenches/report/report_page.hpp"

#include <algorithm>
#include <cstdlib>

#include <boost/archive/iterators/base64_from_binary.hpp>
#include <boost/archive/iterators/transform_width.hpp>
#include <fmt/core.h>

#include "models/core/quantity_text.hpp"
#include "stimuli/pictures/picture_formats.hpp"
#include "stimuli/util/text.hpp"
#include "testbenches/diagrams/markup.hpp"
#include "testbenches/report/plot_svg.hpp"
#include "testbenches/report/report_diagrams.hpp"

namespace afesim {

namespace {

constexpr const char* style = R"css(
body { max-width: 920px; overflow-wrap: anywhere }
h3 { font: bold 1em monospace; margin: 1.5em 0 0 }
.cause { border-left: 6px solid #ddd; padding-left: 1em; margin: 1em 0 }
.cause strong { font-family: monospace; font-size: 1.1em }
.failures { color: #c4161c; margin: .3em 0 }
.failures + table { margin-top: 1em }
th, td { padding: .15em 1.2em .15em 0; white-space: pre-line }
th, .code { white-space: nowrap }
figcaption, .note { color: #666 }
.code { font-family: monospace; vertical-align: baseline }
.code ~ td { vertical-align: baseline }
figure { margin: 1em 0 }
img { display: block; outline: 1px solid #ddd }
.pictures { display: flex; flex-wrap: wrap; gap: 0 1em }
.pictures figure { flex: 1 1 14em; min-width: 0; cursor: zoom-in }
.pictures figure:focus { flex-basis: 100%; order: 1; overflow: auto; outline: 0; cursor: auto }
.pictures figure:focus img { max-width: none; image-rendering: pixelated }
)css";

std::string base64(const std::string& bytes) {
  namespace it = boost::archive::iterators;
  using encoder = it::base64_from_binary<it::transform_width<const char*, 6, 8>>;
  std::string text(encoder(bytes.data()), encoder(bytes.data() + bytes.size()));
  return text.append((3 - bytes.size() % 3) % 3, '=');
}

std::string picture_figure(const std::string& png, const std::string& caption) {
  return fmt::format(
      "<figure tabindex=\"0\"><img alt=\"{0}\" src=\"data:image/png;base64,{1}\"/>"
      "<figcaption>{0}</figcaption></figure>\n",
      caption, base64(png));
}

/// Scales to 8 bits, since a browser shows 10-bit codes in a 16-bit PNG as nearly black.
std::string eight_bit_png(const picture& image) {
  return image.top_code == 255 ? encode_png(image) : encode_png(with_top_code(image, 255));
}

std::string difference_figure(const picture& expected, const picture& captured) {
  const auto error_at = [&](std::size_t i) {
    return std::abs(expected.codes[i] - captured.codes[i]);
  };
  int largest = 0;
  for (std::size_t i = 0; i < captured.codes.size(); ++i) largest = std::max(largest, error_at(i));
  picture errors(captured.width, captured.height, largest == 0 ? 1 : captured.planes);
  for (std::size_t i = 0; largest != 0 && i < errors.codes.size(); ++i) {
    errors.codes[i] = static_cast<std::uint16_t>((error_at(i) * 255 + largest - 1) / largest);
  }
  return picture_figure(
      encode_png(errors),
      largest == 0 ? "Difference: none" : fmt::format("Difference: full scale is {} LSB", largest));
}

std::string section(const char* heading, const std::string& body) {
  return body.empty() ? body : fmt::format("<h2>{}</h2>\n{}", heading, body);
}

}  // namespace

report_page::report_page(const outcome& result, const chip_sheet& sheet, const recorder& record,
                         double end_s)
    : result_(result),
      sheet_(sheet),
      record_(record),
      end_s_(end_s),
      capture_png_(result.capture ? encode_png(*result.capture) : ""),
      viewable_png_(
          result.capture && result.capture->top_code != 255 ? eight_bit_png(*result.capture) : "") {
}

std::string report_page::figure(const diagram& content) {
  return "<figure>" + diagram_svg(content, fmt::format("d{}", ++figures_)) + "</figure>\n";
}

std::string report_page::causes() const {
  std::string text;
  std::size_t plots = 0;
  for (const finding& each : result_.causes) {
    text += fmt::format(
        "<section class=\"cause\">\n<p><strong>{}</strong>: {}<br/><span class=\"note\">Look at "
        "{}</span></p>\n",
        each.id, escaped(each.message), typeset_quantity(each.time_s, "s", 9));
    if (each.graph) text += "<figure>" + plot_svg(*each.graph, ++plots) + "</figure>\n";
    if (each.image) text += picture_figure(encode_png(*each.image), escaped(each.caption));
    text += "</section>\n";
  }
  return text;
}

std::string report_page::verdict() const {
  std::string text;
  for (const std::string& failure : result_.failures) {
    text += "<p class=\"failures\">" + escaped(failure) + "</p>\n";
  }
  text += "<table>\n";
  for (const auto& [label, lines] : result_.summary) {
    std::vector<std::string> rows = split(lines, "\n");
    for (std::string& row : rows) row = escaped(row);
    text += fmt::format("<tr><th>{}</th><td>{}</td></tr>\n", escaped(label), joined(rows, "\n"));
  }
  return text + "</table>\n";
}

std::string report_page::violations() {
  std::string text = result_.violations.empty() ? "<p>None.</p>\n" : "";
  for (const violation& each : result_.violations) {
    text += fmt::format("<h3>{}</h3>\n<p>{}<br/><span class=\"note\">{} at {}</span></p>\n",
                        escaped(each.id), escaped(each.message),
                        each.count == 1 ? "Once," : fmt::format("{} times, first", each.count),
                        typeset_quantity(each.time_s, "s", 9));
    if (const auto content = violation_diagram(each, sheet_, record_, end_s_)) {
      text += figure(*content);
    }
  }
  return text;
}

std::string report_page::pictures() const {
  if (!result_.capture) return {};
  const picture& captured = *result_.capture;
  const std::string& shown = viewable_png_.empty() ? capture_png_ : viewable_png_;
  std::string text = picture_figure(shown, "Capture");
  if (const auto& score = result_.score) {
    const picture& source = result_.source ? *result_.source : score->expected();
    text =
        picture_figure(source.codes == captured.codes ? shown : eight_bit_png(source), "Source") +
        text + difference_figure(score->expected(), score->captured());
  }
  return "<div class=\"pictures\">\n" + text + "</div>\n";
}

std::string report_page::golden() const {
  if (!result_.capture || !result_.golden || result_.golden->codes == result_.capture->codes)
    return {};
  return "<div class=\"pictures\">\n" + picture_figure(eight_bit_png(*result_.golden), "Golden") +
         difference_figure(*result_.golden, *result_.capture) + "</div>\n";
}

std::string report_page::plots() {
  std::string text;
  for (const recorder::chip_log& chip : record_.chips()) {
    for (const settling_plot& plot : sheet_.plots) {
      if (const auto content = settling_diagram(plot, record_, chip, end_s_))
        text += figure(*content);
    }
  }
  return text;
}

std::string report_page::writes() const {
  std::string text;
  for (const recorder::chip_log& chip : record_.chips()) {
    if (chip.writes.empty()) continue;
    if (record_.chips().size() > 1) text += "<h3>" + escaped(chip.scope) + "</h3>\n";
    text += "<table>\n<tr><th>time</th><th>register</th><th>value</th><th>meaning</th></tr>\n";
    const std::vector<write_meaning> meanings = sheet_.explain(chip.writes);
    for (std::size_t i = 0; i < meanings.size(); ++i) {
      text += fmt::format(
          "<tr><td class=\"code\">{}</td><td class=\"code\">{}</td><td class=\"code\">{}</td>"
          "<td>{}</td></tr>\n",
          typeset_quantity(chip.writes[i].time_s, "s", 7), meanings[i].name,
          hex_text(chip.writes[i].value), escaped(meanings[i].fields));
    }
    text += "</table>\n";
    if (const std::size_t more = chip.write_count - chip.writes.size()) {
      text += fmt::format("<p class=\"note\">{} more writes follow.</p>\n", more);
    }
  }
  return text;
}

std::string report_page::html() {
  std::string text = causes() + verdict();
  text += section("Picture", pictures());
  text += section("Golden picture", golden());
  text += section("Violations", violations());
  text += section("Diagrams", diagrams_);
  text += section("Settling", plots());
  text += section("Register writes", writes());
  if (result_.passed() && result_.ending != outcome::finish::sound)
    return headed_page(result_.verdict(), "noted", style, text);
  return verdict_page("", result_.passed(), result_.interrupted, style, text);
}

}  // namespace afesim
