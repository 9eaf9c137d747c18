#include "testbenches/diagrams/svg_lanes.hpp"

#include <array>

namespace afesim::svg {

namespace {

constexpr double digital_px = 20;
constexpr double curve_px = 64;
constexpr double slant_px = 2;
constexpr double finest_px = 2;      // closer edges would blur into each other
constexpr double least_hole_px = 6;  // a bus passes through X between any two words
constexpr double largest_number = 1e100;
constexpr font value_font{11, true};

/// A stretch of a digital lane with one look.
struct cell {
  enum class look { low, high, floating, nothing, unknown, busy, data, framing, fault };

  double left;
  double right;
  look kind;
  std::string text = {};

  bool is_box() const { return kind >= look::unknown; }
  /// From 0 at the top to 1 at the bottom.
  double depth() const { return kind == look::high ? 0 : (kind == look::low ? 1 : 0.5); }
  double room() const { return right - left - 2 * slant_px; }
};
using look = cell::look;

/// Three or more slivers in a row become one band. `slivers` counts those at the end.
void append(std::vector<cell>& cells, std::size_t& slivers, cell next) {
  slivers = next.right - next.left < finest_px ? slivers + 1 : 0;
  if (slivers == 3) cells.pop_back();
  if (slivers >= 3) {
    cells.back() = {cells.back().left, next.right, look::busy};
  } else {
    cells.push_back(std::move(next));
  }
}

look look_of(std::string_view bits) {
  if (bits.find('x') != std::string_view::npos) return look::unknown;
  if (bits.find_first_not_of('z') == std::string_view::npos) return look::floating;
  if (bits.size() > 1) return look::data;
  return bits == "1" ? look::high : look::low;
}

/// Leading zeros go first, and then the digits that change least often.
std::string fitted_value(std::string digits, double room) {
  if (value_font.width_of(digits) > room) {
    digits.erase(0, std::min(digits.find_first_not_of('0'), digits.size() - 1));
  }
  return value_font.fitted(digits, room, true);
}

std::vector<cell> value_cells(const diagram::lane& lane, const stretch& axis) {
  std::vector<cell> cells;
  std::size_t slivers = 0;
  const wave& values = lane.values;
  for (std::size_t i = values.index_at(axis.from_s); values.time_s(i) <= axis.to_s; ++i) {
    cell next{axis.x(values.time_s(i)), axis.x(values.time_s(i + 1)), look_of(values.bits(i))};
    if (next.kind == look::data && next.room() > 0) {
      next.text = fitted_value(value_text(values.bits(i), lane.base), next.room());
    }
    append(cells, slivers, std::move(next));
  }
  return cells;
}

std::vector<cell> note_cells(const diagram::lane& lane, const stretch& axis) {
  constexpr std::array looks{look::data, look::framing, look::fault};
  std::vector<cell> cells;
  std::size_t slivers = 0;
  double reached = axis.left;
  for (const annotation& note : lane.notes) {
    if (note.to_s <= axis.from_s || note.from_s >= axis.to_s) continue;
    cell next{axis.x(note.from_s), axis.x(note.to_s),
              looks.at(static_cast<std::size_t>(note.role))};
    if (next.left > reached) append(cells, slivers, {reached, next.left, look::nothing});
    next.text = value_font.width_of(note.text) <= next.room()
                    ? note.text
                    : value_font.fitted(note.brief, next.room());
    reached = next.right;
    append(cells, slivers, std::move(next));
  }
  if (reached < axis.right) cells.push_back({reached, axis.right, look::nothing});
  return cells;
}

/// Each transition slants about its true time, which is where it crosses halfway.
void paint_cells(canvas& picture, const std::vector<cell>& cells, double top) {
  const auto y = [&](double depth) { return top + depth * digital_px; };
  const auto slant = [&](std::size_t border) {
    if (border == 0 || border == cells.size()) return 0.0;
    const cell& before = cells[border - 1];
    const cell& after = cells[border];
    if (before.kind == look::busy || after.kind == look::busy) return 0.0;
    return std::min({slant_px, (before.right - before.left) / 4, (after.right - after.left) / 4});
  };
  const auto crossing = [&](std::size_t border, double depth) {
    if (border == 0 || border == cells.size()) return y(depth);
    const cell& before = cells[border - 1];
    const cell& after = cells[border];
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
      trace(here.kind == look::nothing ? idle : outline, here.depth());
      continue;
    }
    trace(outline, 0);
    trace(outline, 1);
    path& inside = fills.at(static_cast<std::size_t>(here.kind));
    trace(inside, 0);
    inside.line(here.right, crossing(i + 1, 1)).line(here.right - slant(i + 1), y(1));
    inside.line(here.left + slant(i), y(1)).line(here.left, crossing(i, 1)).close();
  }

  const auto inside_of = [&](look kind) { return fills.at(static_cast<std::size_t>(kind)); };
  picture.hatch(inside_of(look::unknown));
  picture.fill("busy", inside_of(look::busy), "#9aa3ad");
  picture.fill("data", inside_of(look::data), "#eef4fb");
  picture.fill("framing", inside_of(look::framing), "#f2f2f2");
  picture.fill("fault", inside_of(look::fault), "#fbd9da");
  picture.stroke("idle", idle, "#bbb");
  picture.stroke("wave", outline, colour::ink, 1.2);
  for (const cell& each : cells) {
    // A flat line alone does not show that it is at mid-level.
    if (each.kind == look::floating && each.room() > 2 * small_font.width_of("Hi-Z")) {
      picture.text((each.left + each.right) / 2, y(0.15), anchor::middle, small_font, colour::faint,
                   "Hi-Z");
    }
    picture.text((each.left + each.right) / 2, y(0.5), anchor::middle, value_font, colour::ink,
                 each.text);
  }
}

/// A polyline that keeps only the first, lowest, highest and last point of each half pixel.
class thinned_line {
 public:
  void add(double x, double y) {
    if (!column_.empty() && x - column_.front().x >= 0.5) flush();
    if (column_.empty()) column_.assign(4, {x, y});
    if (y < column_[1].y) column_[1] = {x, y};
    if (y > column_[2].y) column_[2] = {x, y};
    column_[3] = {x, y};
  }
  void lift() {
    flush();
    is_down_ = false;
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
      std::exchange(is_down_, true) ? shape.line(each.x, each.y) : shape.move(each.x, each.y);
    }
    column_.clear();
  }

  std::vector<point> column_;
  bool is_down_ = false;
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

/// The curve between one value and the next; NaN where it has no place on a scale.
double lane_painter::curve_at(std::size_t index, double time_s) const {
  const wave& values = lane_.values;
  const auto number = [&](std::size_t i) {
    const double value = i < values.size() ? number_at(values, i) : unknown_real;
    return std::abs(value) < largest_number ? value : unknown_real;
  };
  const double start_s = values.time_s(index);
  if (lane_.shape == curve::steps || index == 0 || std::isnan(number(index + 1))) {
    return number(index);
  }
  const double share = (time_s - start_s) / (values.time_s(index + 1) - start_s);
  return number(index) + share * (number(index + 1) - number(index));
}

void lane_painter::choose_scale(const std::vector<time_range>& shown) {
  const wave& values = lane_.values;
  double least = largest_number;
  double most = -largest_number;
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
  if (most - least <= 1e-6 * std::abs(most) + 1 / largest_number) {
    low_ = least - std::abs(least) - 1;
    high_ = least + std::abs(least) + 1;
    marks_.push_back({curve_px / 2, typeset_quantity(least, lane_.unit)});
    return;
  }
  double step = round_step((most - least) / 5);
  if (!values.is_real()) step = std::max(step, 1.0);
  // A round value just outside the curve is worth the room.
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

void lane_painter::paint_curve(canvas& picture, const stretch& axis, double top) const {
  path grid;
  for (const scale_mark& mark : marks_) {
    grid.move(axis.left, top + mark.depth_px).line(axis.right, top + mark.depth_px);
  }
  picture.stroke("grid", grid, colour::grid);

  const wave& values = lane_.values;
  thinned_line line;
  path unknown;
  for (std::size_t i = values.index_at(axis.from_s); values.time_s(i) < axis.to_s; ++i) {
    const double from_s = std::max(values.time_s(i), axis.from_s);
    const double to_s = std::min(values.time_s(i + 1), axis.to_s);
    if (!std::isnan(curve_at(i, from_s))) {
      for (const double time_s : {from_s, to_s}) {
        line.add(axis.x(time_s), top + curve_px * (high_ - curve_at(i, time_s)) / (high_ - low_));
      }
    } else if (axis.x(to_s) - axis.x(from_s) >= least_hole_px) {
      line.lift();
      unknown.box(axis.x(from_s), top, axis.x(to_s), top + curve_px);
    }
  }
  line.lift();
  picture.hatch(unknown);
  picture.stroke("curve", line.shape, colour::ink, 1.2);
}

void lane_painter::paint(canvas& picture, const stretch& axis, double top) const {
  if (lane_.shape != curve::none) {
    paint_curve(picture, axis, top);
  } else {
    paint_cells(picture, (lane_.is_decoded() ? note_cells : value_cells)(lane_, axis), top);
  }
}

}  // namespace afesim::svg
