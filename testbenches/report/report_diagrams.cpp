#include "testbenches/report/report_diagrams.hpp"

#include <algorithm>

#include "models/core/quantity_text.hpp"
#include "stimuli/util/text.hpp"
#include "testbenches/diagrams/long_waits.hpp"

namespace afesim {

namespace {

diagram with_lanes(const std::string& names, const recorder& record,
                   const recorder::chip_log& chip) {
  diagram content;
  content.width_px = diagram_request().width_px;
  for (const std::string& name : split(names, ",")) {
    std::optional<wave> values = record.wave_of(chip.scope + "." + name);
    if (!values) continue;
    const curve shape = values->is_real() ? curve::steps : curve::none;
    content.lanes.push_back(
        {name, chip.scope + "." + name, std::move(*values), radix::hex, shape, unit_of(name)});
  }
  return content;
}

std::size_t lane_named(const diagram& content, const std::string& name) {
  const auto has_name = [&](const diagram::lane& lane) { return lane.name == name; };
  const auto found = std::find_if(content.lanes.begin(), content.lanes.end(), has_name);
  return static_cast<std::size_t>(found - content.lanes.begin());
}

/// How many values come before the recorder's first gap.
std::size_t known_count(const wave& values) {
  std::size_t count = 0;
  while (count < values.size() && values.is_known(count)) ++count;
  return count;
}

/// The settling time, to within 2 % of the swing around the final value. 0 if it never changes.
double settled_s(const wave& values) {
  const std::size_t count = known_count(values);
  double lowest = endless_s;
  double highest = -endless_s;
  for (std::size_t i = 0; i < count; ++i) {
    lowest = std::min(lowest, number_at(values, i));
    highest = std::max(highest, number_at(values, i));
  }
  for (std::size_t i = count; i-- > 0;) {
    const double distance = std::abs(number_at(values, i) - number_at(values, count - 1));
    if (distance > (highest - lowest) / 50) return values.time_s(i + 1);
  }
  return 0;
}

/// Measures the interval that ends at the violation, and centres the window on it.
bool show_interval(diagram& content, const rule_view& view) {
  if (view.interval.empty()) return false;
  interval wanted = parse_interval(view.interval);
  diagram::arrow arrow{lane_named(content, wanted.from.signal),
                       lane_named(content, wanted.to.signal),
                       0,
                       *content.fault_s,
                       wanted.label,
                       {}};
  // At the stream level the pixel-rate pins are not recorded.
  if (std::max(arrow.from_lane, arrow.to_lane) == content.lanes.size()) return false;
  const wave& last = content.lanes.at(arrow.to_lane).values;
  if (last.time_s(last.index_at(arrow.to_s)) != arrow.to_s) return false;
  wanted.from.ordinal = -wanted.to.ordinal;
  const auto from_s = wanted.from.find(
      content.lanes.at(arrow.from_lane).values,
      arrow.from_lane == arrow.to_lane ? std::nextafter(arrow.to_s, 0) : arrow.to_s, 0);
  if (!from_s) return false;

  arrow.from_s = *from_s;
  const double length_s = arrow.to_s - arrow.from_s;
  arrow.reading = typeset_quantity(length_s, "s", 7);
  arrow.broken = true;
  content.arrows.push_back(arrow);
  content.window = {arrow.from_s - 2 * length_s, arrow.to_s + 2 * length_s};
  return length_s > 0;
}

void set_window_by_changes(diagram& content, std::size_t changes) {
  constexpr double default_margin_s = 1e-6;
  const double fault_s = *content.fault_s;
  content.window = {fault_s - default_margin_s, fault_s + default_margin_s};
  for (const diagram::lane& lane : content.lanes) {
    const wave& values = lane.values;
    const std::size_t now = values.index_at(fault_s);
    const std::size_t first = now > changes ? now - changes : 1;
    if (values.time_s(first) >= fault_s) continue;
    const double before_s = fault_s - values.time_s(first);
    const double busy_s = std::max(values.time_s(now) - values.time_s(first), before_s / 1e4);
    content.window = {values.time_s(first) - busy_s / 20,
                      fault_s + (first == now ? before_s : busy_s) * (changes < 10 ? 1 : 0.3)};
    if (first == now) content.window.from_s -= before_s / 10;
    return;
  }
}

void add_bus_lanes(diagram& content, const chip_sheet& sheet) {
  const auto pin = [&](const std::string& name) -> const wave& {
    return content.lanes.at(lane_named(content, name)).values;
  };
  const auto add = [&](const diagram::lane& lane) {
    if (!lane.notes.empty()) content.lanes.push_back(lane);
  };
  if (sheet.has_i2c) add(i2c_lane(pin("SCL"), pin("SDA")));
  for (const shift_format& format : sheet.shift_formats) {
    add(shift_lane(format, pin(format.pins[0]), pin(format.pins[1]), pin(format.pins[2])));
  }
}

/// Each write lasts until the next, and simultaneous writes share a box.
diagram::lane write_lane(const chip_sheet& sheet, const recorder::chip_log& chip) {
  diagram::lane lane{"written", {}};
  const std::vector<write_meaning> meanings = sheet.explain(chip.writes);
  for (std::size_t i = 0; i < chip.writes.size(); ++i) {
    const logged_write& each = chip.writes[i];
    if (lane.notes.empty() || lane.notes.back().from_s != each.time_s) {
      if (!lane.notes.empty()) lane.notes.back().to_s = each.time_s;
      lane.notes.push_back({each.time_s, endless_s, {}, {}});
    }
    annotation& note = lane.notes.back();
    note.text += (note.text.empty() ? "" : " ") + meanings[i].name + "=" + hex_text(each.value);
    note.brief = note.text;
  }
  if (chip.write_count > chip.writes.size()) lane.notes.pop_back();
  return lane;
}

const recorder::chip_log& reporting_chip(const violation& broken, const recorder& record) {
  for (const recorder::chip_log& chip : record.chips()) {
    if (broken.message.rfind(chip.instance + ":", 0) == 0) return chip;
  }
  return record.chips().at(0);
}

const rule_view* view_of(const violation& broken, const chip_sheet& sheet) {
  for (const rule_view& view : sheet.views) {
    if (view.shows(broken.id.substr(broken.id.rfind('/') + 1))) return &view;
  }
  return nullptr;
}

}  // namespace

std::vector<std::string> signals_to_record(const chip_sheet& sheet) {
  std::string names;
  for (const settling_plot& plot : sheet.plots) names += plot.signals + "," + plot.pulse + ",";
  for (const rule_view& view : sheet.views) names += view.signals + ",";
  return split(names, ",");
}

std::optional<diagram> settling_diagram(const settling_plot& plot, const recorder& record,
                                        const recorder::chip_log& chip, double end_s) {
  diagram content = with_lanes(plot.pulse + "," + plot.signals, record, chip);
  content.title = plot.title + (record.chips().size() > 1 ? " (" + chip.scope + ")" : "");
  double recorded_s = endless_s;
  for (const diagram::lane& lane : content.lanes) {
    if (lane.name == plot.pulse) continue;
    recorded_s = std::min(recorded_s, lane.values.time_s(known_count(lane.values)));
    content.window.to_s = std::max(content.window.to_s, 1.3 * settled_s(lane.values));
  }
  if (content.window.to_s <= 0 || recorded_s <= 0) return {};
  if (!plot.pulse.empty()) {
    constexpr std::size_t min_edges = 9;
    content.window.to_s =
        std::max(content.window.to_s, content.lanes.front().values.time_s(min_edges));
  }
  content.window.to_s = std::min({content.window.to_s, end_s, recorded_s});
  return content;
}

std::optional<diagram> violation_diagram(const violation& broken, const chip_sheet& sheet,
                                         const recorder& record, double end_s) {
  const rule_view* view = view_of(broken, sheet);
  if (view == nullptr) return {};
  const recorder::chip_log& chip = reporting_chip(broken, record);
  diagram content = with_lanes(view->signals, record, chip);
  content.trigger_s = content.fault_s = broken.time_s;
  if (!show_interval(content, *view)) set_window_by_changes(content, view->changes);
  if (view->shows_bus) {
    add_bus_lanes(content, sheet);
    if (!chip.writes.empty()) content.lanes.push_back(write_lane(sheet, chip));
  }
  content.window = {std::max(content.window.from_s, 0.0), std::min(content.window.to_s, end_s)};
  if (content.lanes.empty() || content.window.to_s <= content.window.from_s) return {};

  // Some rules fire only after a long silence on the bus.
  if (view->shows_bus) {
    diagram before = content;
    before.window.to_s = broken.time_s;
    content.breaks = long_waits(before);
  }
  return content;
}

}  // namespace afesim
