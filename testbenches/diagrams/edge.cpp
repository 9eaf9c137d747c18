#include "testbenches/diagrams/edge.hpp"

#include <array>
#include <charconv>
#include <cstdint>
#include <utility>

#include <fmt/core.h>

#include "afesim/error.hpp"

#include "stimuli/util/text.hpp"

namespace afesim {

namespace {

constexpr std::size_t npos = std::string_view::npos;
constexpr std::array<std::pair<std::string_view, edge::kind>, 7> event_names{
    {{"rise", edge::kind::rise},
     {"fall", edge::kind::fall},
     {"change", edge::kind::change},
     {"valid", edge::kind::valid},
     {"invalid", edge::kind::invalid},
     {"float", edge::kind::floating},
     {"drive", edge::kind::driven}}};

template <class Number>
bool parse_integer(std::string_view text, Number& number, int base = 10) {
  const auto read = std::from_chars(text.data(), text.data() + text.size(), number, base);
  return read.ec == std::errc{} && read.ptr == text.data() + text.size();
}

bool parse_event(std::string_view word, edge& result) {
  for (const auto& [name, event] : event_names) {
    result.event = event;
    if (word == name) return true;
  }
  std::uint32_t value = 0;
  const bool is_hex = starts_with(word, "0x");
  if (!parse_integer(word.substr(is_hex ? 2 : 0), value, is_hex ? 16 : 10)) return false;
  result.event = edge::kind::value;
  result.value = value;
  return true;
}

}  // namespace

void edge::require_possible_on(const wave& values) const {
  if (values.is_real() && event != kind::change) {
    throw input_error(
        fmt::format("{}: the signal is analog; its only edge is change", in_quotes(text)));
  }
  if (values.width() > 1 && (event == kind::rise || event == kind::fall)) {
    throw input_error(
        fmt::format("{}: the signal has {} bits; take one, like {}[0], or use change or valid",
                    in_quotes(text), values.width(), signal));
  }
}

bool edge::happens_at(const wave& values, std::size_t index) const {
  if (index == 0) return false;
  if (values.is_real()) return values.real(index) != values.real(index - 1);
  const std::string_view before = values.bits(index - 1);
  const std::string_view after = values.bits(index);
  switch (event) {
    case kind::rise:
      return after == "1" && before != "x";
    case kind::fall:
      return after == "0" && before != "x";
    case kind::valid:
      return values.is_known(index);
    case kind::invalid:
      return values.is_known(index - 1);
    case kind::floating:
      return is_floating(after);
    case kind::driven:
      return is_floating(before);
    case kind::value:
      return number_at(values, index) == value;
    case kind::change:
      break;
  }
  return true;
}

std::optional<double> edge::find(const wave& values, double start_s, double limit_s) const {
  require_possible_on(values);
  int remaining = std::abs(ordinal);
  std::size_t index = values.index_at(start_s);
  if (ordinal < 0) {
    for (; index > 0 && values.time_s(index) >= limit_s; --index) {
      if (happens_at(values, index) && --remaining == 0) return values.time_s(index);
    }
    return {};
  }
  if (values.time_s(index) < start_s) ++index;
  for (; index < values.size() && values.time_s(index) <= limit_s; ++index) {
    if (happens_at(values, index) && --remaining == 0) return values.time_s(index);
  }
  return {};
}

edge parse_edge(std::string_view text) {
  edge result;
  result.text = text = trimmed(text);
  const std::size_t colon = text.rfind(':');
  const std::string event = lower_case(text.substr(colon + 1));
  const std::size_t hash = event.find('#');
  result.signal = trimmed(text.substr(0, colon));
  if (colon == npos || result.signal.empty() || !parse_event(event.substr(0, hash), result)) {
    throw input_error(in_quotes(text) +
                      " is not an edge; write SIGNAL:EDGE, where EDGE is rise, fall, change, "
                      "valid, invalid, float, drive or a value");
  }
  if (hash != npos && (!parse_integer(event.substr(hash + 1), result.ordinal) ||
                       result.ordinal == 0 || result.ordinal < -1'000'000'000)) {
    throw input_error(in_quotes(text) + " has no count after '#'; edges count from 1");
  }
  return result;
}

interval parse_interval(std::string_view text) {
  const std::size_t equals = text.find('=');
  const std::string_view edges = text.substr(0, equals);
  const std::size_t dots = edges.find("..");
  if (dots == npos) {
    throw input_error(in_quotes(text) + " is not two edges; write A:rise..B:fall[=LABEL]");
  }
  const std::string_view second = edges.substr(dots + 2);
  const std::size_t slash = second.find('/', second.rfind(':'));
  interval result{parse_edge(edges.substr(0, dots)), parse_edge(second.substr(0, slash)), {}, {}};
  if (slash != npos) result.clock = trimmed(second.substr(slash + 1));
  if (equals != npos) result.label = trimmed(text.substr(equals + 1));
  return result;
}

}  // namespace afesim
