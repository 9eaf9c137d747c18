#pragma once

// What the rest of afesim knows about a chip. Each chip's description.cpp defines, in its
// namespace:
//
//     const chip_description& description();
//     pin_table pins_of(chip&);
//     field_table fields_of(settings&);
//     parameter_table parameters_of(parameters&);
//
// The last three point into the public types, so a name, a type, a resting level or a default
// stands only in the public header.

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "afesim/pins.hpp"

#include "models/core/data_sheet.hpp"
#include "models/core/parameter.hpp"
#include "models/core/register_field.hpp"

namespace afesim {

/// One port of a chip. Its direction and kind come from the port's type.
struct chip_pin {
  enum class kind { digital, analog, three_state };

  chip_pin(input<bool>& pin) : port(&pin), rest(pin.rest_level() ? 1 : 0) {}
  chip_pin(input<double>& pin) : port(&pin), carries(kind::analog), rest(pin.rest_level()) {}
  chip_pin(output<bool>& pin) : port(&pin), is_input(false) {}
  chip_pin(output<double>& pin) : port(&pin), is_input(false), carries(kind::analog) {}
  chip_pin(output<sc_dt::sc_logic>& pin)
      : port(&pin), is_input(false), carries(kind::three_state) {}
  template <int Width>
  chip_pin(output<sc_dt::sc_lv<Width>>& pin)
      : port(&pin), is_input(false), carries(kind::three_state), width(Width) {}
  /// An open-drain line: the chip senses it on one port, and pulls it low with the other.
  chip_pin(input<bool>& sense, output<bool>& pull_down) : chip_pin(sense) { pull = &pull_down; }

  sc_core::sc_port_base* port;
  bool is_input = true;
  kind carries = kind::digital;
  unsigned width = 1;
  double rest = 0;  ///< of an unbound input: volts, or 0 or 1
  output<bool>* pull = nullptr;
};

/// A digital input is low up to `low_v` and high from `high_v`. Between them it keeps its level.
struct logic_thresholds {
  double low_v = 0, high_v = 0;

  std::optional<bool> level_of(double volts) const {
    if (volts <= low_v || volts >= high_v) return volts >= high_v;
    return {};
  }
};
constexpr logic_thresholds thresholds_in(const data_sheet& sheet, std::string_view low = "V_IL",
                                         std::string_view high = "V_IH") {
  return {sheet.row(low).highest(), sheet.row(high).lowest()};
}

/// Pins with one role. The table lists the pins in the order of the public header.
struct pin_group {
  std::vector<chip_pin> pins;
  std::string_view role;
  logic_thresholds thresholds = {};
  std::function<bool()> matters = {};  ///< for an input that the chip does not always use
  bool is_clocked = false;  ///< it has a set-up time to the chip's clock, and no hold time
  /// For a pin that has other thresholds while that one is low.
  const sc_core::sc_port_base* mode_pin = nullptr;
  logic_thresholds low_mode_thresholds = {};
};
using pin_table = std::vector<pin_group>;

struct part_description {
  std::string name;  ///< as chip.part takes it
  std::string summary;
  data_sheet sheet;
  bool in_conformance = true;  ///< false for another name or grade of a part that is
};

/// A violation that the chip can report. Its numbers are in the rows that name it.
struct rule_description {
  std::string_view name;
  std::string meaning = {};  ///< what the manual says besides those numbers
};

struct chip_description {
  std::string family;  ///< in the violations' ids, and the name of the manual's page
  std::vector<part_description> parts;
  std::vector<rule_description> rules;
  std::vector<std::string> register_names;  ///< by address
  unsigned register_bits = 8;

  unsigned bytes_per_register() const { return (register_bits + 7) / 8; }
  /// "/afesim/<family>/<rule>".
  std::string id_of(std::string_view rule) const {
    return "/afesim/" + family + "/" + std::string(rule);
  }
  std::vector<std::string> violation_ids() const {
    std::vector<std::string> ids;
    ids.reserve(rules.size());
    for (const rule_description& rule : rules) ids.push_back(id_of(rule.name));
    return ids;
  }
};

}  // namespace afesim
