#include "testbenches/simulators/verilog_wrapper.hpp"

#include <cctype>
#include <cstdint>
#include <optional>

#include <fmt/core.h>

#include "stimuli/util/text.hpp"
#include "testbenches/simulators/simulator.hpp"

namespace afesim::rtl {
namespace {

bool is_made_of(std::string_view text, std::string_view letters) {
  return !text.empty() && text.find_first_not_of(letters) == std::string_view::npos;
}

/// Like 8'hff.
bool is_based_number(const std::string& text) {
  const std::size_t quote = text.find('\'');
  if (quote == std::string::npos ||
      (quote != 0 && !is_made_of(text.substr(0, quote), "0123456789")))
    return false;
  const std::string rest = lower_case(text.substr(quote + (text[quote + 1] == 's' ? 2 : 1)));
  return rest.find_first_of("bodh") == 0 && is_made_of(rest.substr(1), "0123456789abcdefxz_?");
}

/// For decimal digits, or those after 0x or 0b, with any underscores and of any length.
std::optional<std::string> whole_literal_of(const std::string& text) {
  const int base = starts_with(text, "0x") ? 16 : (starts_with(text, "0b") ? 2 : 10);
  const std::string digits = lower_case(replaced(text.substr(base == 10 ? 0 : 2), "_", ""));
  if (starts_with(text, "_")) return {};
  if (const auto whole = number_in<std::int64_t>(digits, base)) {
    if (*whole == static_cast<std::int32_t>(*whole)) return std::to_string(*whole);
    return fmt::format("64'sh{:x}", static_cast<std::uint64_t>(*whole));
  }
  const bool is_negative = base == 10 && starts_with(digits, "-");
  const std::string_view size = std::string_view(digits).substr(is_negative ? 1 : 0);
  if (!is_made_of(size,
                  std::string_view("0123456789abcdef").substr(0, static_cast<unsigned>(base))))
    return {};
  if (base == 10) return fmt::format("{}{}'sd{}", is_negative ? "-" : "", 4 * size.size(), size);
  return fmt::format("{}'{}{}", (base == 16 ? 4 : 1) * size.size(), base == 16 ? 'h' : 'b', size);
}

/// A number stays one. Anything else is a string, as is whatever stands in double quotes.
std::string literal_of(std::string text) {
  if (text == "true" || text == "false") return text == "true" ? "1" : "0";
  if (const std::optional<std::string> whole = whole_literal_of(text)) return *whole;
  if (is_based_number(text)) return text;
  if (const auto real = number_in<double>(text); real && is_made_of(text, "0123456789.eE+-"))
    return fmt::format("{:.17e}", *real);
  if (text.size() >= 2 && text.front() == '"' && text.back() == '"')
    text = text.substr(1, text.size() - 2);
  std::string quoted = "\"";
  for (const char letter : text) {
    const auto code = static_cast<unsigned char>(letter);
    quoted += std::isalnum(code) != 0 ? std::string(1, letter) : fmt::format("\\{:03o}", code);
  }
  return quoted + '"';
}

}  // namespace

std::string verilog_wrapper(const design& sources, const std::vector<design_port>& ports,
                            const std::set<std::size_t>& pulled_up, bool has_ports) {
  std::string body;
  std::vector<std::string> names, bindings;
  for (std::size_t i = 0; i < ports.size(); ++i) {
    if (ports[i].width() == 0) continue;
    body += fmt::format("  wire [{}:0] p{};\n", ports[i].width() - 1, i);
    if (pulled_up.count(i) != 0) body += fmt::format("  pullup (p{});\n", i);
    bindings.push_back(fmt::format(".\\{} (p{})", ports[i].name, i));
  }
  for (const port_word& word : words_of(ports)) {
    const std::string name = names.emplace_back(fmt::format("w{}", names.size()));
    const char* kind =
        word.goes_in ? (has_ports ? "input" : "reg") : (has_ports ? "output" : "wire");
    const std::string bits =
        ports[word.port].width() <= 32
            ? fmt::format("p{}", word.port)
            : fmt::format("p{}[{}:{}]", word.port, word.low + word.width - 1, word.low);
    const bool pulls = ports[word.port].direction == design_port::way::inout;
    const char* assignment =
        !word.goes_in ? "{0} = {1}" : (pulls ? "{1} = {0} ? 1'b0 : 1'bz" : "{1} = {0}");
    body += fmt::format("  {} [{}:0] {};\n", kind, word.width - 1, name);
    if (!word.goes_in || !pulls || pulled_up.count(word.port) != 0)
      body += fmt::format("  assign {};\n", fmt::format(fmt::runtime(assignment), name, bits));
  }
  if (!has_ports)
    body += "  initial $afesim_design" + (names.empty() ? "" : "(" + joined(names) + ")") + ";\n";

  const std::string defines = joined(sources.defines, "", [](const auto& each) {
    return fmt::format("`define {} {}\n", each.first, each.second);
  });
  const std::string parameters = joined(sources.parameters, ", ", [](const auto& each) {
    return fmt::format(".{}({})", each.first, literal_of(each.second));
  });
  // It is the first file, so those that have no timescale get this one.
  return fmt::format("`timescale 1ns / 1ps\n{}module {}({});\n{}  {} {} dut ({});\nendmodule\n",
                     defines, wrapper_name, has_ports ? joined(names) : "", body, sources.top,
                     parameters.empty() ? "" : "#(" + parameters + ")",
                     joined(bindings, ",\n      "));
}

}  // namespace afesim::rtl
