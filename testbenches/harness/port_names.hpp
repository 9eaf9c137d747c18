#pragma once

#include <optional>
#include <string>
#include <vector>

#include <fmt/core.h>

#include "testbenches/harness/wiring.hpp"

namespace afesim::rtl {

/// "name", "name[3]" or "name[7:0]", with a "!" in front if it is inverted. Throws input_error.
struct selection {
  explicit selection(std::string_view written) {
    std::string_view text = trimmed(written);
    is_inverted = starts_with(text, "!") || starts_with(text, "~");
    text = trimmed(text.substr(is_inverted ? 1 : 0));
    const std::size_t open = text.find_first_of("[(");
    name = trimmed(text.substr(0, open));
    if (open == std::string_view::npos) return;
    const std::string inside(text.substr(open + 1, text.size() - open - 2));
    const std::vector<std::string> ends = split(replaced(lower_case(inside), "downto", ":"), ":");
    const auto left = number_in<int>(ends.empty() ? "" : ends.front());
    const auto right = number_in<int>(ends.empty() ? "" : ends.back());
    if (!left || !right || ends.size() > 2 || !is_among(text.substr(text.size() - 1), {"]", ")"}))
      throw input_error(in_quotes(written) + " is no slice; write name[3] or name[7:0]");
    range = {*left, *right};
  }

  /// Its bits, in a vector that is declared [left:right].
  bit_field within(int left, int right) const {
    const auto position = [&](int index) {
      return (std::int64_t{index} - right) * (left < right ? -1 : 1);
    };
    const std::int64_t high = position(range ? range->first : left);
    const std::int64_t low = position(range ? range->second : right);
    if (low < 0 || high < low || high > position(left)) {
      throw input_error(fmt::format("{} is [{}:{}], so it has no bits [{}:{}]", name, left, right,
                                    range->first, range->second));
    }
    return {0, static_cast<unsigned>(low), static_cast<unsigned>(high - low + 1), is_inverted};
  }

  std::string name;
  bool is_inverted = false;
  std::optional<std::pair<int, int>> range;
};

/// The port of that name, or else the one that has it in another letter case.
inline std::optional<std::size_t> find_port(const std::vector<design_port>& ports,
                                            const std::string& name) {
  std::optional<std::size_t> found;
  for (std::size_t i = 0; i < ports.size(); ++i) {
    if (ports[i].name == name) return i;
    if (lower_case(replaced(ports[i].name, "\\", "")) == lower_case(name)) found = i;
  }
  return found;
}

/// Throws input_error.
inline bit_field field_named(const std::vector<design_port>& ports, const std::string& written) {
  const selection wanted(written);
  const std::optional<std::size_t> index = find_port(ports, wanted.name);
  if (!index) {
    std::vector<std::string> names;
    names.reserve(ports.size());
    for (const design_port& each : ports) names.push_back(each.name);
    throw input_error(fmt::format("the design has no port {}; did you mean {}?",
                                  in_quotes(wanted.name), nearest(wanted.name, names)));
  }
  const design_port& port = ports[*index];
  if (port.width() == 0)
    throw input_error(
        port.name +
        " is neither a bit nor a vector of bits; wrap the design in a module that converts it");
  bit_field bits = wanted.within(port.left, port.right);
  bits.port = *index;
  return bits;
}

/// An integer takes any width. Throws input_error if other bits are not as many as `other` has.
inline bit_field fitted(const std::vector<design_port>& ports, bit_field bits, unsigned width,
                        const std::string& other) {
  const design_port& port = ports[bits.port];
  if (port.kind == design_port::type::integer && bits.width == 32) bits.width = width;
  if (bits.width == width) return bits;
  throw input_error(fmt::format(
      "{}{} has {} bit{}, but {} has {}; give a slice of the wider one, like name[{}:0]",
      bits.width == port.width() ? "" : "that slice of ", port.name, bits.width,
      bits.width == 1 ? "" : "s", other, width, std::min(width, bits.width) - 1));
}

/// [rtl.picture], if the scenario has it. Throws input_error.
std::optional<picture_fields> read_picture_fields(key_table& keys,
                                                  const std::vector<design_port>& ports,
                                                  const std::vector<net>& nets);

}  // namespace afesim::rtl
