#include "testbenches/diagrams/svg_lanes.hpp"

#include <array>
#include <utility>

namespace afesim::svg {

namespace {

constexpr double digital_px = 20;
constexpr double curve_px = 64;
constexpr double slant_px = 2;
constexpr double min_cell_px = 2;     // closer edges would blur into each other
constexpr double min_unknown_px = 6;  // hides the brief X between two words of a bus
constexpr double max_plotted = 1e100;
constexpr font value_font{11, true};

/// A part of a digital lane that is drawn in one style.
struct cell {
  enum class style { low, high, floating, nothing, unknown, busy, data, framing, fault };

  double left;
  double right;
  style kind;
  std::string text = {};

  bool is_box() const { return kind >= style::unknown; }
  /// From 0 at the top to 1 at the bottom.
  double depth() const { return kind == style::high ? 0 : (kind == style::low ? 1 : 0.5); }
  double room() const { return right - left - 2 * slant_px; }
};
using style = cell::style;

/// Merges three or more narrow cells in a row, counted in `narrow_run`, into one busy band.
void append(std::vector<cell>& cells, std::size_t& narrow_run, cell next) {
  narrow_run = next.right - next.left < min_cell_px ? narrow_run + 1 : 0;
  if (narrow_run == 3) cells.pop_back();
  if (narrow_run >= 3) {
    cells.back() = {cells.back().left, next.right, style::busy};
  } else {
    cells.push_back(std::move(next));
  }
}

style style_of(std::string_view bits) {
  if (bits.find('x') != std::string_view::npos) return style::unknown;
  if (is_floating(bits)) return style::floating;
  if (bits.size() > 1) return style::data;
  return bits == "1" ? style::high : style::low;
}

/// Shortens a value to fit: it drops leading zeros first, and then the most significant digits.
std::string fitted_value(std::string digits, double room) {
  if (value_font.width_of(digits) > room) {
    digits.erase(0, std::min(digits.find_first_not_of('0'), digits.size() - 1));
  }
  return value_font.fitted(digits, room, true);
}

std::vector<cell> value_cells(const diagram::lane& lane, const axis_segment& axis) {
  std::vector<cell> cells;
  std::size_t narrow_run = 0;
  const wave& values = lane.values;
  for (std::size_t i = values.index_at(axis.from_s); values.time_s(i) <= axis.to_s; ++i) {
    cell next{axis.x(values.time_s(i)), axis.x(values.time_s(i + 1)), style_of(values.bits(i))};
    if (next.kind == style::data && next.room() > 0) {
      const std::string text = values.text(i, lane.base);
      next.text = values.has_texts() ? value_font.fitted(text, next.room(), false)
                                     : fitted_value(text, next.room());
    }
    append(cells, narrow_run, std::move(next));
  }
  return cells;
}

std::vector<cell> note_cells(const diagram::lane& lane, const axis_segment& axis) {
  constexpr std::array styles{style::data, style::framing, style::fault};
  std::vector<cell> cells;
  std::size_t narrow_run = 0;
  double reached = axis.left;
  for (const annotation& note : lane.notes) {
    if (note.to_s <= axis.from_s || note.from_s >= axis.to_s) continue;
    cell next{axis.x(note.from_s), axis.x(note.to_s),
              styles.at(static_cast<std::size_t>(note.role))};
    if (next.left > reached) append(cells, narrow_run, {reached, next.left, style::nothing});
    next.text = value_font.width_of(note.text) <= next.room()
                    ? note.text
                    : value_font.fitted(note.brief, next.room());
    reached = next.right;
    append(cells, narrow_run, std::move(next));
  }
  if (reached < axis.right) cells.push_back({reached, axis.right, style::nothing});
  return cells;
}

/// Transitions are drawn slanted, and cross mid-level at their true time.
void paint_cells(canvas& picture, const std::vector<cell>& cells, double top) {
  const auto y = [&](double depth) { return top + depth * digital_px; };
  const auto slant = [&](std::size_t boundary) {
    if (boundary == 0 || boundary == cells.size()) return 0.0;
    const cell& before = cells[boundary - 1];
    const cell& after = cells[boundary];
    if (before.kind == style::busy || after.kind == style::busy) return 0.0;
    return std::min({slant_px, (before.right - before.left) / 4, (after.right - after.left) / 4});
  };
  const auto crossing = [&](std::size_t boundary, double depth) {
    if (boundary == 0 || boundary == cells.size()) return y(depth);
    const cell& before = cells[boundary - 1];
    const cell& after = cells[boundary];
    return y(before.is_box() || after.is_box() ? 0.5 : (before.depth() + after.depth()) / 2);
  };

  path outline;
  path idle;
  std::array<path, 9> fills;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    const cell& here = cells[i];
    const auto trace = [&](path& shape, double depth) {
      shape.move(here.left, crossing(i, depth)).line(here.left + slant(i), y(depth));
      shape.line(here.right - slant(i + 1), y(depth)).line(here.right, crossing(i + 1, depth));
    };
    if (!here.is_box()) {
      trace(here.kind == style::nothing ? idle : outline, here.depth());
      continue;
    }
    trace(outline, 0);
    trace(outline, 1);
    path& inside = fills.at(static_cast<std::size_t>(here.kind));
    trace(inside, 0);
    inside.line(here.right, crossing(i + 1, 1)).line(here.right - slant(i + 1), y(1));
    inside.line(here.left + slant(i), y(1)).line(here.left, crossing(i, 1)).close();
  }

  const auto inside_of = [&](style kind) { return fills.at(static_cast<std::size_t>(kind)); };
  picture.hatch(inside_of(style::unknown));
  picture.fill("busy", inside_of(style::busy), "#9aa3ad");
  picture.fill("data", inside_of(style::data), "#eef4fb");
  picture.fill("framing", inside_of(style::framing), "#f2f2f2");
  picture.fill("fault", inside_of(style::fault), "#fbd9da");
  picture.stroke("idle", idle, "#bbb");
  picture.stroke("wave", outline, colour::ink, 1.2);
  for (const cell& each : cells) {
    // A flat line alone does not show that it is at mid-level.
    if (each.kind == style::floating && each.room() > 2 * small_font.width_of("Hi-Z")) {
      picture.text((each.left + each.right) / 2, y(0.15), anchor::middle, small_font, colour::faint,
                   "Hi-Z");
    }
    picture.text((each.left + each.right) / 2, y(0.5), anchor::middle, value_font, colour::ink,
                 each.text);
  }
}

/// A polyline that keeps only the first, lowest, highest and last point of each half pixel.
class decimated_line {
 public:
  void add(double x, double y) {
    if (!column_.empty() && x - column_.front().x >= 0.5) flush();
    if (column_.empty()) column_.assign(4, {x, y});
    if (y < column_[1].y) column_[1] = {x, y};
    if (y > column_[2].y) column_[2] = {x, y};
    column_[3] = {x, y};
  }
  void pen_up() {
    flush();
    pen_is_down_ = false;
  }

  path shape;

 private:
  struct point {
    double x;
    double y;
  };

  void flush() {
    if (!column_.empty() && column_[1].x > column_[2].x) std::swap(column_[1], column_[2]);
    for (const point& each : column_) {
      std::exchange(pen_is_down_, true) ? shape.line(each.x, each.y) : shape.move(each.x, each.y);
    }
    column_.clear();
  }

  std::vector<point> column_;
  bool pen_is_down_ = false;
};

}  // namespace

lane_painter::lane_painter(const diagram::lane& lane, const std::vector<time_range>& shown)
    : lane_(lane) {
  constexpr std::array radix_names{"hex", "dec", "signed", "oct", "bin"};
  if (lane.shape != curve::none) {
    choose_scale(shown);
  } else if (lane.values.width() > 1) {
    marks_.push_back({digital_px / 2, radix_names.at(static_cast<std::size_t>(lane.base))});
  }
}

double lane_painter::height() const {
  return lane_.shape == curve::none ? digital_px : curve_px;
}

/// The curve's value between one sample and the next; NaN if it is unknown or too large to plot.
double lane_painter::curve_at(std::size_t index, double time_s) const {
  const wave& values = lane_.values;
  const auto number = [&](std::size_t i) {
    const double value = i < values.size() ? number_at(values, i) : unknown_real;
    return std::abs(value) < max_plotted ? value : unknown_real;
  };
  const double start_s = values.time_s(index);
  if (lane_.shape == curve::steps || index == 0 || std::isnan(number(index + 1))) {
    return number(index);
  }
  const double fraction = (time_s - start_s) / (values.time_s(index + 1) - start_s);
  return number(index) + fraction * (number(index + 1) - number(index));
}

void lane_painter::choose_scale(const std::vector<time_range>& shown) {
  const wave& values = lane_.values;
  double least = max_plotted;
  double most = -max_plotted;
  for (const auto& [from_s, to_s] : shown) {
    for (std::size_t i = values.index_at(from_s); values.time_s(i) < to_s; ++i) {
      for (const double time_s : {values.time_s(i), values.time_s(i + 1)}) {
        const double value = curve_at(i, std::clamp(time_s, from_s, to_s));
        least = std::fmin(least, value);
        most = std::fmax(most, value);
      }
    }
  }
  if (least > most) return;
  if (most - least <= 1e-6 * std::abs(most) + 1 / max_plotted) {
    low_ = least - std::abs(least) - 1;
    high_ = least + std::abs(least) + 1;
    marks_.push_back({curve_px / 2, typeset_quantity(least, lane_.unit)});
    return;
  }
  double step = round_step((most - least) / 5);
  if (!values.is_real()) step = std::max(step, 1.0);
  // The scale extends to a round value that lies just outside the curve's range.
  const double first = std::ceil(least / step - 0.1);
  const int count = static_cast<int>(std::floor(most / step + 0.1) - first);
  low_ = std::min(least, first * step);
  high_ = std::max(most, (first + count) * step);
  for (int i = 0; i <= count; ++i) {
    const double value = (first + i) * step;
    marks_.push_back(
        {curve_px * (high_ - value) / (high_ - low_), typeset_quantity(value, lane_.unit, 9)});
  }
}

void lane_painter::paint_curve(canvas& picture, const axis_segment& axis, double top) const {
  path grid;
  for (const scale_mark& mark : marks_) {
    grid.move(axis.left, top + mark.depth_px).line(axis.right, top + mark.depth_px);
  }
  picture.stroke("grid", grid, colour::grid);

  const wave& values = lane_.values;
  decimated_line line;
  path unknown;
  for (std::size_t i = values.index_at(axis.from_s); values.time_s(i) < axis.to_s; ++i) {
    const double from_s = std::max(values.time_s(i), axis.from_s);
    const double to_s = std::min(values.time_s(i + 1), axis.to_s);
    if (!std::isnan(curve_at(i, from_s))) {
      for (const double time_s : {from_s, to_s}) {
        line.add(axis.x(time_s), top + curve_px * (high_ - curve_at(i, time_s)) / (high_ - low_));
      }
    } else if (axis.x(to_s) - axis.x(from_s) >= min_unknown_px) {
      line.pen_up();
      unknown.box(axis.x(from_s), top, axis.x(to_s), top + curve_px);
    }
  }
  line.pen_up();
  picture.hatch(unknown);
  picture.stroke("curve", line.shape, colour::ink, 1.2);
}

void lane_painter::paint(canvas& picture, const axis_segment& axis, double top) const {
  if (lane_.shape != curve::none) {
    paint_curve(picture, axis, top);
  } else {
    paint_cells(picture, (lane_.is_decoded() ? note_cells : value_cells)(lane_, axis), top);
  }
}

}  // namespace afesim::svg
