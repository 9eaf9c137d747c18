#include "testbenches/diagrams/diagram_request.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "stimuli/util/quantity.hpp"
#include "stimuli/util/text.hpp"

namespace afesim {

namespace {

constexpr double max_time_s = 1e12;

const std::vector<std::pair<std::string, radix>>& radix_names() {
  static const std::vector<std::pair<std::string, radix>> names{{"hex", radix::hex},
                                                                {"dec", radix::dec},
                                                                {"signed", radix::signed_dec},
                                                                {"oct", radix::oct},
                                                                {"bin", radix::bin}};
  return names;
}

diagram_request::decoder decoder_named(const std::string& name,
                                       const std::vector<shift_format>& formats) {
  if (name == "i2c") return {{"SCL", "SDA"}, {}};
  std::vector<std::string> names{"i2c"};
  for (const shift_format& format : formats) {
    if (format.name == name) return {format.pins, format};
    if (std::count(names.begin(), names.end(), format.name) == 0) names.push_back(format.name);
  }
  throw input_error(
      fmt::format("no bus is named {}; choose one of {}", in_quotes(name), joined(names)));
}

diagram_request::decoder parse_decoder(const std::string& text,
                                       const std::vector<shift_format>& formats) {
  const std::size_t colon = text.find(':');
  diagram_request::decoder result =
      decoder_named(lower_case(trimmed(text.substr(0, colon))), formats);
  if (colon == std::string::npos) return result;
  const std::vector<std::string> pins = split(text.substr(colon + 1), ",");
  if (pins.size() != result.pins.size()) {
    throw input_error(fmt::format("{} needs a signal for each of {}; separate them with commas",
                                  in_quotes(text), joined(result.pins)));
  }
  result.pins = pins;
  if (result.shifts && pins.front().front() == '~') {
    result.pins.front().erase(0, 1);
    result.shifts->enable_level = !result.shifts->enable_level;
  }
  return result;
}

time_range parse_break(const std::string& text) {
  const std::size_t dots = text.find("..");
  if (dots != std::string::npos) {
    const time_range range{parse_quantity(text.substr(0, dots), "s"),
                           parse_quantity(text.substr(dots + 2), "s")};
    if (range.from_s < range.to_s) return range;
  }
  throw input_error(in_quotes(text) + " is no stretch of time; write one like 2us..9us, or auto");
}

}  // namespace

diagram_request::signal parse_signal(const std::string& text, radix base) {
  const std::size_t equals = text.find('=');
  diagram_request::signal result{std::string(trimmed(text.substr(0, equals))), {}, base};
  if (equals != std::string::npos) result.label = trimmed(text.substr(equals + 1));

  // Any other word after a colon is part of the name, as in R[7:4].
  const std::size_t colon = result.name.rfind(':');
  if (colon == std::string::npos) return result;
  const std::string format = lower_case(result.name.substr(colon + 1));
  const auto named = std::find_if(radix_names().begin(), radix_names().end(),
                                  [&](const auto& each) { return each.first == format; });
  if (named != radix_names().end()) result.base = named->second;
  if (format == "steps") result.shape = curve::steps;
  if (format == "lines") result.shape = curve::lines;
  if (named != radix_names().end() || result.shape != curve::none) result.name.erase(colon);
  return result;
}

diagram_request read_diagram_request(key_table& keys, const std::vector<shift_format>& formats) {
  const auto for_each_word = [&](const std::string& key, auto take) {
    for (const std::string& word : keys.words(key).value_or(std::vector<std::string>{})) {
      keys.blame(key, [&] { take(word); });
    }
  };
  diagram_request request;
  request.title = keys.text("title").value_or("");
  request.width_px = keys.count("width", 600, 10'000).value_or(request.width_px);
  const radix base = keys.choice("radix", radix_names()).value_or(radix::hex);
  for_each_word("signals",
                [&](auto& word) { request.signals.push_back(parse_signal(word, base)); });
  for_each_word("decode",
                [&](auto& word) { request.decoders.push_back(parse_decoder(word, formats)); });
  for_each_word("measure", [&](auto& word) { request.measures.push_back(parse_interval(word)); });
  for_each_word("trigger", [&](auto& word) {
    request.trigger.push_back(parse_edge(word));
    if (request.trigger.back().ordinal < 0) throw input_error("it cannot count backwards");
  });
  for_each_word("break", [&](auto& word) {
    if (lower_case(word) == "auto") {
      request.auto_breaks = true;
    } else {
      request.breaks.push_back(parse_break(word));
    }
  });
  request.from_s = keys.quantity("from", "s", -max_time_s, max_time_s);
  request.to_s = keys.quantity("to", "s", -max_time_s, max_time_s);
  keys.reject_unknown();
  if (request.signals.empty() && request.decoders.empty() && request.measures.empty()) {
    keys.refuse("signals", "is missing; name the signals to draw, like CLK,D");
  }
  return request;
}

}  // namespace afesim
