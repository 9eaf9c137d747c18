// WaveDrom draws on a grid, so this first chooses the grid's columns.

#include <algorithm>
#include <map>

#include <boost/algorithm/string/replace.hpp>
#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "testbenches/diagrams/diagram.hpp"

namespace afesim {

namespace {

using json = nlohmann::ordered_json;

constexpr std::size_t max_uniform_columns = 100;
constexpr std::size_t max_columns = 500;

struct grid {
  std::vector<double> starts_s;
  double tolerance_s = 0;
  std::string caption;

  std::size_t column_of(double time_s) const {
    const auto later = std::upper_bound(starts_s.begin() + 1, starts_s.end(), time_s + tolerance_s);
    return static_cast<std::size_t>(later - starts_s.begin()) - 1;
  }
};

/// The window's start, and each time in it at which something changes.
std::vector<double> event_times(const diagram& content) {
  std::vector<double> times_s;
  for (const time_range& piece : content.shown()) {
    const auto note = [&](double time_s) {
      if (time_s >= piece.from_s && time_s < piece.to_s) times_s.push_back(time_s);
    };
    note(piece.from_s);
    for (const diagram::lane& lane : content.lanes) {
      for (std::size_t i = 1; i < lane.values.size(); ++i) note(lane.values.time_s(i));
      for (const annotation& each : lane.notes) {
        note(each.from_s);
        note(each.to_s);
      }
    }
  }
  for (const diagram::arrow& arrow : content.arrows) {
    times_s.insert(times_s.end(), {arrow.from_s, arrow.to_s});
  }
  std::sort(times_s.begin(), times_s.end());
  times_s.erase(std::unique(times_s.begin(), times_s.end()), times_s.end());
  return times_s;
}

grid uniform_grid(const time_range& window, std::size_t columns, const char* remark) {
  const double step_s = (window.to_s - window.from_s) / static_cast<double>(columns);
  grid result{{}, step_s / 1e6, "a step is " + typeset_quantity(step_s, "s") + remark};
  for (std::size_t i = 0; i < columns; ++i) {
    result.starts_s.push_back(window.from_s + static_cast<double>(i) * step_s);
  }
  return result;
}

grid choose_grid(const diagram& content) {
  const std::vector<double> events_s = event_times(content);
  if (events_s.size() > max_columns) {
    return uniform_grid(content.window, max_uniform_columns, "; x stands for several changes");
  }
  for (std::size_t columns = 1; columns <= max_uniform_columns && content.breaks.empty();
       ++columns) {
    grid uniform = uniform_grid(content.window, columns, "");
    const auto is_on_grid = [&](double time_s) {
      return time_s - uniform.starts_s[uniform.column_of(time_s)] <= uniform.tolerance_s;
    };
    if (std::all_of(events_s.begin(), events_s.end(), is_on_grid)) return uniform;
  }
  return {events_s, 0, "a step for each change, not to scale"};
}

/// WaveDrom takes <b> and the like for markup; a word joiner after the bracket stops that.
std::string without_markup(std::string text) {
  std::replace_if(
      text.begin(), text.end(), [](unsigned char c) { return c < ' '; }, ' ');
  return boost::replace_all_copy(text, "<", "<\u2060");
}

/// WaveDrom's term for one column of one lane.
struct brick {
  char symbol;
  std::string text = {};
  std::size_t source = 0;  ///< keeps equal annotations in a row from merging

  bool operator==(const brick& other) const {
    return symbol == other.symbol && text == other.text && source == other.source;
  }
};

brick value_brick(const diagram::lane& lane, std::size_t index) {
  const wave& values = lane.values;
  if (values.is_real()) {
    if (!values.is_known(index)) return {'x'};
    return {'=', typeset_quantity(values.real(index), lane.unit, 3)};
  }
  const std::string_view bits = values.bits(index);
  if (bits.find('x') != std::string_view::npos) return {'x'};
  if (is_floating(bits)) return {'z'};
  return bits.size() == 1 ? brick{bits[0]} : brick{'=', values.text(index, lane.base)};
}

std::vector<brick> bricks_of(const diagram::lane& lane, const diagram& content,
                             const grid& columns) {
  std::vector<brick> bricks(columns.starts_s.size(), {'z'});
  if (!lane.is_decoded()) {
    bricks.assign(bricks.size(), value_brick(lane, lane.values.index_at(content.window.from_s)));
  }
  // Each change fills the columns from its own to that of the next.
  std::size_t reached = 0;
  std::size_t changes = 0;
  brick held = bricks.front();
  const auto change = [&](double time_s, const brick& next) {
    const auto hides = [&](const time_range& gap) {
      return time_s >= gap.from_s && time_s < gap.to_s;
    };
    const auto gap = std::find_if(content.breaks.begin(), content.breaks.end(), hides);
    const bool is_hidden = gap != content.breaks.end() || time_s <= content.window.from_s;
    const std::size_t column = columns.column_of(gap == content.breaks.end() ? time_s : gap->to_s);
    for (; reached < column; changes = 0) bricks[++reached] = held;
    held = next;
    bricks[column] = !is_hidden && ++changes > 1 ? brick{'x'} : held;
  };
  for (std::size_t i = 1; lane.values.time_s(i) < content.window.to_s; ++i) {
    change(lane.values.time_s(i), value_brick(lane, i));
  }
  for (std::size_t i = 0; i < lane.notes.size() && lane.notes[i].from_s < content.window.to_s;
       ++i) {
    const annotation& note = lane.notes[i];
    change(note.from_s, {'=', note.brief, i});
    const bool next_is_adjacent =
        i + 1 < lane.notes.size() && lane.notes[i + 1].from_s == note.to_s;
    if (!next_is_adjacent && note.to_s < content.window.to_s) change(note.to_s, {'z'});
  }
  while (++reached < bricks.size()) bricks[reached] = held;
  return bricks;
}

json signal_of(const diagram::lane& lane, const diagram& content, const grid& columns) {
  const std::vector<brick> bricks = bricks_of(lane, content, columns);
  std::string symbols;
  json data = json::array();
  for (std::size_t i = 0; i < bricks.size(); ++i) {
    symbols += i > 0 && bricks[i] == bricks[i - 1] ? '.' : bricks[i].symbol;
    if (symbols.back() == '=') data.push_back(without_markup(bricks[i].text));
  }
  for (auto gap = content.breaks.rbegin(); gap != content.breaks.rend(); ++gap) {
    symbols.insert(columns.column_of(gap->to_s), "|");
  }
  json signal{{"name", without_markup(lane.name)}, {"wave", symbols}};
  if (!data.empty()) signal["data"] = data;
  return signal;
}

/// Adds the arrows' nodes to `signals`, in upper case, which WaveDrom does not label.
json arrows_of(const diagram& content, const grid& columns, json& signals) {
  std::map<std::pair<std::size_t, std::size_t>, char> nodes;
  const auto node_at = [&](std::size_t lane, double time_s) {
    const auto is_before = [&](const time_range& gap) { return gap.to_s <= time_s; };
    const auto gaps = std::count_if(content.breaks.begin(), content.breaks.end(), is_before);
    const std::size_t column = columns.column_of(time_s) + static_cast<std::size_t>(gaps);
    const char name = nodes.emplace(std::pair(lane, column), 'A' + nodes.size()).first->second;
    if (name > 'Z') throw input_error("WaveJSON has names for only 26 edges; measure fewer");
    std::string row = signals[lane].value("node", "");
    row.resize(std::max(row.size(), column + 1), '.');
    row[column] = name;
    signals[lane]["node"] = row;
    return name;
  };
  json arrows = json::array();
  for (const diagram::arrow& each : content.arrows) {
    const char from = node_at(each.from_lane, each.from_s);
    const char to = node_at(each.to_lane, each.to_s);
    arrows.push_back(fmt::format("{}<->{} {}", from, to, without_markup(each.text())));
  }
  return arrows;
}

}  // namespace

std::string diagram_wavejson(const diagram& content) {
  const grid columns = choose_grid(content);
  json signals = json::array();
  for (const diagram::lane& lane : content.lanes) {
    signals.push_back(signal_of(lane, content, columns));
  }
  const json arrows = arrows_of(content, columns, signals);
  json all{{"signal", signals}};
  if (!arrows.empty()) all["edge"] = arrows;
  if (!content.title.empty()) all["head"]["text"] = without_markup(content.title);
  all["foot"]["text"] =
      fmt::format("from {}; {}", typeset_quantity(content.window.from_s, "s", 10), columns.caption);
  return all.dump(2, ' ', false, json::error_handler_t::replace) + "\n";
}

}  // namespace afesim
