#include "testbenches/diagrams/diagram.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include <fmt/core.h>

#include "models/core/quantity_text.hpp"
#include "stimuli/util/text.hpp"
#include "testbenches/diagrams/excerpt.hpp"
#include "testbenches/diagrams/long_waits.hpp"
#include "testbenches/diagrams/measurement.hpp"

namespace afesim {

namespace {

constexpr std::size_t max_lanes = 256;
constexpr std::size_t max_breaks = 12;

std::string path_suffix(const std::string& path, std::size_t count) {
  std::vector<std::string> parts = split(path, ".");
  parts.erase(parts.begin(), parts.end() - static_cast<long>(std::min(count, parts.size())));
  return parts.empty() ? path : joined(parts, ".");
}

/// The lanes that a request needs, and what to read for each.
class lane_plan {
 public:
  lane_plan(const diagram_request& request, const dump_reader& dump)
      : signals_(dump.signals()),
        real_shape_(dump.table() != nullptr ? curve::lines : curve::steps) {
    for (const diagram_request::signal& wanted : request.signals) {
      for (const signal_slice& found : find_slices(signals_, wanted.name)) add(found, wanted);
    }
    for (const diagram_request::decoder& bus : request.decoders) {
      for (const std::string& pin : bus.pins) {
        signal_slice& line = slices[lane_of(pin)];
        line.with_context = true;
        if (line.width == 1) continue;
        throw input_error(line.path + " is not one bit, which a decoder needs; name another");
      }
    }
    for (const interval& each : request.measures) {
      for (const std::string& name : {each.from.signal, each.to.signal, each.clock}) {
        if (!name.empty()) lane_of(name);
      }
    }
  }

  /// Adds the lane if it is not there yet.
  std::size_t lane_of(const std::string& name) {
    for (std::size_t i = 0; i < lanes.size(); ++i) {
      if (lanes[i].name == name) return i;
    }
    const signal_slice found = find_slice(signals_, name);
    for (std::size_t i = 0; i < slices.size(); ++i) {
      if (slices[i].channel == found.channel && slices[i].first_bit == found.first_bit &&
          slices[i].width == found.width) {
        return i;
      }
    }
    add(found, {name, {}});
    return slices.size() - 1;
  }

  std::vector<signal_slice> slices;
  std::vector<diagram::lane> lanes;

 private:
  void add(signal_slice found, const diagram_request::signal& wanted) {
    if (lanes.size() == max_lanes) {
      throw input_error(fmt::format("more than {} signals match; name fewer", max_lanes));
    }
    const bool is_decimal = wanted.base == radix::dec || wanted.base == radix::signed_dec;
    if (found.width > 64 && (is_decimal || wanted.shape != curve::none)) {
      throw input_error(found.path + " has more than 64 bits; show it as hex, or take a range");
    }
    diagram::lane lane{wanted.label, found.path, wave(), wanted.base,
                       found.is_text ? curve::none : wanted.shape};
    if (lane.name.empty()) lane.name = name_for(found, wanted.name);
    if (found.width == 0) {
      lane.unit = unit_of(found.path);
      if (lane.shape == curve::none) lane.shape = real_shape_;
    }
    found.with_context = lane.shape == curve::lines;
    slices.push_back(found);
    lanes.push_back(lane);
  }

  /// The end of the path: as many components as were asked for, or as make a pattern's matches
  /// unique.
  std::string name_for(const signal_slice& found, const std::string& asked) const {
    std::size_t parts = std::max<std::size_t>(split(asked, ".").size(), 1);
    const auto has_same_name = [&](const dump_signal& other) {
      return other.channel != found.channel && other.path != found.path &&
             path_suffix(other.path, parts) == path_suffix(found.path, parts);
    };
    while (contains(asked, "*") && parts < split(found.path, ".").size() &&
           std::any_of(signals_.begin(), signals_.end(), has_same_name)) {
      ++parts;
    }
    return path_suffix(found.path, parts);
  }

  const std::vector<dump_signal>& signals_;
  curve real_shape_;
};

void place_breaks(const diagram_request& request, diagram& content) {
  std::vector<time_range> wanted;
  if (request.auto_breaks) wanted = long_waits(content);
  const double origin_s = content.trigger_s.value_or(0);
  for (const time_range& each : request.breaks) {
    wanted.push_back({origin_s + each.from_s, origin_s + each.to_s});
    if (wanted.back().from_s > content.window.from_s && wanted.back().to_s < content.window.to_s) {
      continue;
    }
    throw input_error(
        fmt::format("the break {}..{} is not inside the window; keep it within {}..{}",
                    quantity_text(each.from_s, "s"), quantity_text(each.to_s, "s"),
                    quantity_text(content.window.from_s - origin_s, "s"),
                    quantity_text(content.window.to_s - origin_s, "s")));
  }
  std::sort(wanted.begin(), wanted.end(), [](auto& a, auto& b) { return a.from_s < b.from_s; });
  for (const time_range& each : wanted) {
    if (content.breaks.empty() || each.from_s > content.breaks.back().to_s) {
      content.breaks.push_back(each);
    }
    content.breaks.back().to_s = std::max(content.breaks.back().to_s, each.to_s);
  }
  if (content.breaks.size() > max_breaks) {
    throw input_error(fmt::format("more than {} breaks do not fit; give fewer", max_breaks));
  }
}

void require_no_gap(const dump_reader& dump, const diagram& content, const diagram::arrow& arrow,
                    const interval& wanted) {
  const auto [from_s, to_s] = std::minmax(arrow.from_s, arrow.to_s);
  bool has_gap = false;
  for (const dump_gap& gap : dump.gaps())
    has_gap |= dump.seconds(gap.from) <= to_s && dump.seconds(gap.to) >= from_s;
  // In a table, an unknown cell is one too.
  const wave& values = content.lanes[arrow.to_lane].values;
  const bool is_level = wanted.to.event == edge::kind::rise || wanted.to.event == edge::kind::fall;
  for (std::size_t i = values.index_at(from_s) + 1;
       dump.table() != nullptr && is_level && values.time_s(i) < to_s; ++i)
    has_gap |= values.bits(i) == "x";
  if (!has_gap) return;
  throw input_error(
      fmt::format("the dump has a gap between {} and {}; choose a window or a trigger beside it",
                  in_quotes(wanted.from.text), in_quotes(wanted.to.text)));
}

diagram read_diagram(const diagram_request& request, const std::filesystem::path& file,
                     const std::vector<timing_limit>& limits, const dump_hints& hints) {
  const std::unique_ptr<dump_reader> dump = open_dump(file, hints);
  lane_plan plan(request, *dump);
  diagram content;
  content.title = request.title;
  content.width_px = request.width_px;

  double from_s = request.from_s.value_or(-endless_s);
  double to_s = request.to_s.value_or(endless_s);
  if (!request.trigger.empty()) {
    content.trigger_s = find_trigger(*open_dump(file, hints), request.trigger);
    // By default the window starts just before the trigger, so that its edge is visible.
    from_s = *content.trigger_s + request.from_s.value_or(-request.to_s.value_or(0) / 20);
    to_s += *content.trigger_s;
  }
  excerpt recorded = read_excerpt(*dump, plan.slices, from_s, to_s);
  content.window = {recorded.from_s, recorded.to_s};

  content.lanes = plan.lanes;
  for (const diagram_request::decoder& bus : request.decoders) {
    const auto pin = [&](std::size_t i) -> const wave& {
      const wave& values = recorded.waves[plan.lane_of(bus.pins[i])];
      if (values.width() == 1) return values;
      throw input_error(bus.pins[i] +
                        " has values that are no bits, which a decoder needs; name another");
    };
    content.lanes.push_back(bus.shifts ? shift_lane(*bus.shifts, pin(0), pin(1), pin(2))
                                       : i2c_lane(pin(0), pin(1)));
  }
  for (std::size_t i = 0; i < recorded.waves.size(); ++i) {
    if (recorded.waves[i].has_texts()) content.lanes[i].shape = curve::none;
    content.lanes[i].values = std::move(recorded.waves[i]);
  }
  for (const interval& each : request.measures) {
    const interval_lanes where{plan.lane_of(each.from.signal), plan.lane_of(each.to.signal),
                               each.clock.empty() ? 0 : plan.lane_of(each.clock)};
    content.arrows.push_back(measure(content, each, where, dump->unit_s(), limits,
                                     dump->resolution_s(hints.sample_rate_hz)));
    require_no_gap(*dump, content, content.arrows.back(), each);
  }
  place_breaks(request, content);
  return content;
}

}  // namespace

std::vector<time_range> diagram::shown() const {
  std::vector<time_range> pieces{window};
  for (const time_range& gap : breaks) {
    pieces.back().to_s = gap.from_s;
    pieces.push_back({gap.to_s, window.to_s});
  }
  return pieces;
}

std::string unit_of(const std::string& path) {
  constexpr std::array<std::pair<const char*, const char*>, 7> suffixes{{{"*_hz", "Hz"},
                                                                         {"*_s", "s"},
                                                                         {"*_lsb", "LSB"},
                                                                         {"*_db", "dB"},
                                                                         {"*_a", "A"},
                                                                         {"*_w", "W"},
                                                                         {"*gain", ""}}};
  const std::string name = path_suffix(path, 1);
  for (const auto& [suffix, unit] : suffixes) {
    if (name == lower_case(name) && matches(suffix, name)) return unit;
  }
  return "V";
}

diagram::lane i2c_lane(const wave& scl, const wave& sda) {
  diagram::lane lane{"I\u00b2C", {}};
  lane.notes = decode_i2c(scl, sda);
  return lane;
}

diagram::lane shift_lane(const shift_format& format, const wave& enable, const wave& clock,
                         const wave& data) {
  diagram::lane lane{format.name, {}};
  lane.notes = decode_shifts(format, enable, clock, data);
  return lane;
}

void check_names(const diagram_request& request, const std::vector<dump_signal>& signals) {
  std::vector<std::string> labels;
  for (const diagram_request::signal& each : request.signals) {
    find_slices(signals, each.name);
    labels.push_back(each.label);
  }
  for (const edge& each : request.trigger) find_slice(signals, each.signal);
  for (const interval& each : request.measures) {
    for (const std::string& name : {each.from.signal, each.to.signal}) {
      if (std::count(labels.begin(), labels.end(), name) == 0) find_slices(signals, name);
    }
  }
}

diagram make_diagram(const diagram_request& request, const std::filesystem::path& file,
                     const std::vector<timing_limit>& limits, const dump_hints& hints) {
  try {
    return read_diagram(request, file, limits, hints);
  } catch (const input_error& fault) {
    // The dump reader's errors already name the file.
    if (starts_with(fault.what(), file.string() + ":")) throw;
    throw input_error(file.string() + ": " + fault.what());
  }
}

std::string typeset_quantity(double value, const std::string& unit, int digits) {
  std::string text = quantity_text(value == 0 ? 0 : value, unit, digits);
  const std::size_t micro = text.find(" u");
  return micro == std::string::npos ? text : text.replace(micro + 1, 1, "\u00b5");
}

}  // namespace afesim
