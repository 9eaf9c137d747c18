// The tables of each chip's page are made from its description. AFESIM_UPDATE_MANUAL=1 rewrites
// them.

#include <cmath>
#include <cstdlib>
#include <map>

#include <fmt/core.h>

#include "models/core/quantity_text.hpp"
#include "stimuli/scenario/scenario.hpp"
#include "stimuli/util/files.hpp"
#include "stimuli/util/text.hpp"
#include "testbenches/boards/scenario_keys.hpp"
#include "testbenches/diagrams/diagram.hpp"
#include "testbenches/tests/support/program.hpp"

using namespace afesim;
using namespace afesim::test;

namespace {

std::string table_head(const words& headings) {
  return "| " + joined(headings, " | ") + " |\n| " + joined(words(headings.size(), "---"), " | ") +
         " |\n";
}

std::string figure_text(double value, std::string_view unit) {
  if (unit.empty() || unit == "C") return fmt::format("{:g}{}", value, unit.empty() ? "" : " °C");
  return replaced(typeset_quantity(value, std::string(unit)), "ohm", "Ω");
}

std::string pin_rows(const pin_table& table) {
  std::string inputs = table_head({"input", "rests at", "role"});
  std::string outputs = table_head({"output", "type", "role"});
  for (const pin_group& group : table) {
    words pin_names;
    for (const chip_pin& each : group.pins)
      pin_names.push_back(fmt::format("`{}`", each.port->basename()));
    const chip_pin& first = group.pins.front();
    const bool is_analog = first.carries == chip_pin::kind::analog;
    std::string kind = is_analog ? "`double`" : "`bool`";
    if (first.carries == chip_pin::kind::three_state) {
      kind = first.width == 1 ? "`sc_logic`" : fmt::format("`sc_lv<{}>`", first.width);
    }
    if (first.is_input) kind = first.rest != 0 ? "high" : "low";
    if (first.is_input && is_analog) kind = fmt::format("{:g} V", first.rest);
    (first.is_input ? inputs : outputs) +=
        fmt::format("| {} | {} | {} |\n", joined(pin_names), kind, group.role);
  }
  return inputs + "\n" + outputs;
}

std::string bit_range(unsigned lowest, unsigned width) {
  return width == 1 ? std::to_string(lowest) : fmt::format("{}..{}", lowest + width - 1, lowest);
}

std::string register_rows(const field_table& fields, const chip_description& chip) {
  std::string text = table_head({"address", "name", "default", "bits", "field", "meaning"});
  for (unsigned address = 0; address < chip.register_names.size(); ++address) {
    std::string opening = fmt::format("{} | {} | {}", address, chip.register_names[address],
                                      hex_text(register_value(fields, address)));
    for (const register_field& field : fields) {
      for (const register_field::slice& bits : field.slices) {
        if (bits.address != address) continue;
        std::string name = fmt::format("`{}`", field.member);
        if (field.slices.size() > 1) name += " " + bit_range(bits.field_bit, bits.width);
        for (const part_description& each : chip.parts) {
          if (bits.parts != all_parts && each.sheet.covers(bits.parts))
            name += " (" + each.name + ")";
        }
        text += fmt::format("| {} | {} | {} | {} |\n", std::exchange(opening, "| |"),
                            bit_range(bits.register_bit, bits.width), name, field.meaning);
      }
    }
  }
  return text;
}

/// Its default and its range.
std::string value_cells(const parameter& row) {
  if (const auto* choice = std::get_if<parameter::choice>(&row.value)) {
    return fmt::format("`{}` | `{}`", choice->names[choice->present],
                       joined({choice->names.begin(), choice->names.end()}, "`, `"));
  }
  if (const auto* flag = std::get_if<bool*>(&row.value))
    return fmt::format("`{}` | `true`, `false`", **flag);
  const auto figure = [&](double value) { return figure_text(value, row.allowed.unit); };
  std::string usual = "by part";
  if (const auto* number = std::get_if<double*>(&row.value)) usual = figure(**number);
  if (const auto* count = std::get_if<unsigned*>(&row.value)) usual = figure(**count);
  if (const auto& corners = row.corners) {
    const auto in = [&](corner_mode corner, assumed alone) {
      const bool is_assumed = corners->in_corners == alone || corners->in_corners == assumed::both;
      return figure(corners->in(corner)) + (is_assumed ? " †" : "");
    };
    usual =
        in(corner_mode::typical, assumed::typical) + " | " + in(corner_mode::worst, assumed::worst);
  }
  return usual + " | " + figure(row.allowed.min) + " to " + figure(row.allowed.max);
}

std::string parameter_rows(const parameter_table& table, bool errors) {
  std::string text = errors ? table_head({"member of `errors`", "scenario key", "typical", "worst",
                                          "range", "meaning"})
                            : table_head({"member of `parameters`", "scenario key", "default",
                                          "the key's range", "meaning"});
  for (const parameter& row : table) {
    if (row.corners.has_value() != errors) continue;
    text += fmt::format("| `{}` | `chip.{}` | {} | {} |\n", row.member, row.key, value_cells(row),
                        row.meaning);
  }
  return text;
}

std::string range_text(const limit& allowed) {
  const auto figure = [&](double value) { return figure_text(value, allowed.unit); };
  if (!std::isfinite(allowed.max)) return "at least " + figure(allowed.min);
  if (!std::isfinite(allowed.min) || allowed.min == 0) return "at most " + figure(allowed.max);
  return figure(allowed.min) + " to " + figure(allowed.max);
}

/// What the rows say of a rule, for each part where the parts differ.
std::string limit_text(const chip_description& chip, std::string_view rule) {
  std::string what;
  std::map<std::string, words> parts_by_range;
  for (const part_description& each : chip.parts) {
    std::string range;
    each.sheet.for_each_row([&](const sheet_row& row) {
      if (row.use.how != treatment::kind::check || row.use.subject != rule) return;
      if (row.use.limit_from == bound::by_model) return;
      what = row.use.note;
      if (range.empty()) range = range_text(row.allowed());
      if (row.conditions == i2c_fast_mode)
        range += ", or " + range_text(row.allowed()) + " in Fast-mode";
    });
    parts_by_range[range].push_back(each.name);
  }
  words ranges;
  for (const auto& [range, part_names] : parts_by_range) {
    ranges.push_back(parts_by_range.size() == 1 ? range : range + " (" + joined(part_names) + ")");
  }
  return what.empty() ? "" : what + ": " + joined(ranges);
}

std::string check_rows(const chip_description& chip) {
  std::string text = table_head({"name", "limit"});
  for (const rule_description& rule : chip.rules) {
    const std::string numbers = limit_text(chip, rule.name);
    text += fmt::format("| `{}` | {}{}{} |\n", rule.name, numbers,
                        numbers.empty() || rule.meaning.empty() ? "" : "; ", rule.meaning);
  }
  return text;
}

void put_table(std::string& page, const std::string& name, const std::string& table) {
  const std::string opening = "<!-- " + name + ": made from the chip's description -->\n";
  INFO("the page lacks " << opening);
  REQUIRE(contains(page, opening));
  const std::size_t start = page.find(opening) + opening.size();
  page.replace(start, page.find("<!-- end -->", start) - start, table);
}

void require_probes_named(const std::string& page, const sc_core::sc_object& parent) {
  for (const sc_core::sc_object* child : parent.get_child_objects()) {
    if (std::string(child->kind()) == "afesim::probe") {
      CHECK_THAT(page, Contains(std::string(child->basename()) + "`"));
    }
    require_probes_named(page, *child);
  }
}

/// Visits the first part of each family, with its chip.
template <class Visit>
void for_each_family(Visit visit) {
  for (const part& chosen : parts()) {
    if (chosen.name != chosen.chip->parts.front().name) continue;
    INFO(chosen.name);
    key_table keys;
    const common_options options = read_common_options(keys, chosen);
    visit(chosen, *chosen.make_chip(keys, options), "docs/" + chosen.chip->family + ".md");
  }
}

}  // namespace

TEST_CASE("manual: each chip's page has the tables of its description, and names its probes") {
  for_each_family([](const part& chosen, loose_chip& device, const std::string& file) {
    std::string page = project_file(file);
    put_table(page, "pins", pin_rows(device.pins()));
    put_table(page, "registers", register_rows(device.fields(), *chosen.chip));
    put_table(page, "parameters", parameter_rows(device.parameters(), false));
    put_table(page, "errors", parameter_rows(device.parameters(), true));
    put_table(page, "checks", check_rows(*chosen.chip));
    if (std::getenv("AFESIM_UPDATE_MANUAL") != nullptr)
      write_file(AFESIM_SOURCE_DIR "/" + file, page);
    INFO("to rewrite the tables: AFESIM_UPDATE_MANUAL=1 scripts/test -R manual");
    CHECK(split(project_file(file), "\n") == split(page, "\n"));
    require_probes_named(page, device.module());
  });
}

TEST_CASE(
    "description: a chip's pin table has each of its pins once, and each logic input's "
    "thresholds") {
  for_each_family([](const part& /*chosen*/, loose_chip& device, const std::string& /*file*/) {
    words ports, listed;
    for (const sc_core::sc_object* child : device.module().get_child_objects()) {
      if (dynamic_cast<const pin*>(child) != nullptr) ports.emplace_back(child->basename());
    }
    for (const pin_group& group : device.pins()) {
      for (const chip_pin& each : group.pins) {
        listed.emplace_back(each.port->basename());
        if (!each.is_input || each.carries != chip_pin::kind::digital) continue;
        // V_IL and V_IH in all four data sheets, and 0.3 and 0.7 of 5 V for I²C.
        const bool is_i2c = listed.back() == "scl" || listed.back() == "sda";
        CHECK(group.thresholds.low_v == Approx(is_i2c ? 1.5 : 0.8));
        CHECK(group.thresholds.high_v == Approx(is_i2c ? 3.5 : 2.0));
      }
    }
    CHECK(listed == ports);
  });
}

TEST_CASE("description: each parameter's key takes both ends of its range, and nothing beyond") {
  for_each_family([](const part& chosen, loose_chip& device, const std::string& /*file*/) {
    for (const parameter& row : device.parameters()) {
      if (row.allowed.min == row.allowed.max) continue;
      const auto read = [&](double value) {
        key_table keys;
        apply_override(keys, fmt::format("chip.{}={}", row.key, value));
        read_parameter_keys(keys, {row});
      };
      INFO(chosen.name << " " << row.key);
      for (const double end : {row.allowed.min, row.allowed.max}) {
        read(end);
        CHECK_NOTHROW(check_ranges({row}));
      }
      CHECK_THROWS_WITH(read(2 * row.allowed.max + 1), Contains("chip." + std::string(row.key)));
    }
  });
}
