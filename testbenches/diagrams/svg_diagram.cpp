// Lays a diagram out: names on the left, lanes with the arrows between them, and the time axis.

#include <algorithm>
#include <tuple>

#include "stimuli/util/text.hpp"
#include "testbenches/diagrams/svg_lanes.hpp"

namespace afesim {

namespace {

using namespace svg;

constexpr double margin_px = 12;
constexpr double lane_gap_px = 14;
constexpr double break_px = 12;
constexpr double row_px = 18;
constexpr double arrowhead_px = 6;
constexpr font title_font{14};
constexpr font name_font{12, true};
constexpr font arrow_font{11};

/// If the name is marked as active low, the name without the mark, to be drawn with an overbar.
std::optional<std::string> active_low_name(const std::string& name) {
  if (name.size() > 2 && matches("*_n", name)) return name.substr(0, name.size() - 2);
  if (name.size() > 1 && name.back() == '#') return name.substr(0, name.size() - 1);
  if (name.size() > 1 && (name.front() == '/' || name.front() == '~')) return name.substr(1);
  return {};
}

/// An arrow and its label, in the rows under one lane.
struct placed_arrow {
  const diagram::arrow* arrow;
  std::string text;
  double left = 0;
  double right = 0;
  double text_left = 0;
  double text_right = 0;
  anchor side = anchor::middle;
  std::size_t row = 0;
  std::size_t rows = 1;  ///< 2 if the label has to go under the arrow

  std::size_t lane() const { return std::min(arrow->from_lane, arrow->to_lane); }
  /// Too short for its heads, which then point inwards from outside.
  bool is_narrow() const { return right - left < 3 * arrowhead_px; }
  double overhang() const { return is_narrow() ? 2 * arrowhead_px : 0; }
  bool collides_with(const placed_arrow& other) const {
    const auto before = [](const placed_arrow& a, const placed_arrow& b) {
      return std::max(a.right + a.overhang(), a.text_right) <=
             std::min(b.left - b.overhang(), b.text_left) + 0.01;
    };
    return lane() == other.lane() && row < other.row + other.rows && other.row < row + rows &&
           !before(*this, other) && !before(other, *this);
  }
};

class layout {
 public:
  layout(const diagram& content, const std::string& id) : content_(content), picture_(id) {
    const std::vector<time_range> shown = content.shown();
    for (const diagram::lane& lane : content.lanes) painters_.emplace_back(lane, shown);
    place_columns(shown);
    for (const diagram::arrow& arrow : content.arrows) place(arrow);
    place_lanes();
  }

  std::string paint() {
    picture_.text(margin_px, margin_px + 7, anchor::start, title_font, colour::ink,
                  title_font.fitted(content_.title, content_.width_px - 2 * margin_px));
    paint_axis();
    for (std::size_t i = 0; i < painters_.size(); ++i) paint_lane(i);
    paint_guides();
    for (const placed_arrow& each : arrows_) paint_arrow(each);
    return picture_.finish(content_.width_px, axis_y_ + 40,
                           content_.title.empty() ? "Timing diagram" : content_.title);
  }

 private:
  double left() const { return axis_.front().left; }
  double right() const { return axis_.back().right; }
  double middle_of(std::size_t lane) const { return tops_[lane] + painters_[lane].height() / 2; }
  double row_y(std::size_t lane, std::size_t row) const {
    return tops_[lane] + painters_[lane].height() + 5 + (static_cast<double>(row) + 0.5) * row_px;
  }
  std::string name_of(std::size_t lane) const {
    const std::string& name = content_.lanes[lane].name;
    return name_font.fitted(active_low_name(name).value_or(name), content_.width_px / 4.0, true);
  }

  /// A time inside a break maps to the middle of the gap.
  double x_of(double time_s) const {
    const auto piece = std::find_if(axis_.begin(), axis_.end() - 1,
                                    [&](const axis_segment& each) { return time_s <= each.to_s; });
    return time_s < piece->from_s ? piece->left - break_px / 2 : piece->x(time_s);
  }

  void place_columns(const std::vector<time_range>& shown) {
    double names_px = 0;
    double marks_px = 0;
    for (std::size_t i = 0; i < painters_.size(); ++i) {
      names_px = std::max(names_px, name_font.width_of(name_of(i)));
      for (const auto& mark : painters_[i].marks()) {
        marks_px = std::max(marks_px, small_font.width_of(mark.text) + 4);
      }
    }
    names_right_ = margin_px + names_px;
    double x = std::ceil(names_right_ + marks_px + 10);
    double total_s = 0;
    for (const time_range& each : shown) total_s += each.to_s - each.from_s;
    const double gaps_px = break_px * static_cast<double>(shown.size() - 1);
    px_per_s_ = (content_.width_px - margin_px - x - gaps_px) / total_s;
    for (const time_range& each : shown) {
      axis_.push_back({each.from_s, each.to_s, x, x + (each.to_s - each.from_s) * px_per_s_});
      x = axis_.back().right + break_px;
    }
  }

  /// The x of each other arrow's extension line that crosses the rows of this one.
  std::vector<double> guides_near(const placed_arrow& own) const {
    std::vector<double> places;
    for (const diagram::arrow& other : content_.arrows) {
      const std::size_t upper = std::min(other.from_lane, other.to_lane);
      if (&other == own.arrow || upper > own.lane()) continue;
      if (upper == own.lane() || other.from_lane > own.lane()) places.push_back(x_of(other.from_s));
      if (upper == own.lane() || other.to_lane > own.lane()) places.push_back(x_of(other.to_s));
    }
    return places;
  }

  /// Puts the label inside its arrow, or else beside it, or else under it. It prefers a place that
  /// hides no extension line.
  void place_label(placed_arrow& next, double width) const {
    constexpr double max_label_distance_px = 40;
    const std::vector<double> guides = guides_near(next);
    const double centred = (next.left + next.right - width) / 2;
    const double after = next.right + next.overhang() + 1;
    std::vector<std::pair<double, anchor>> candidates;
    if (width + 4 * arrowhead_px <= next.right - next.left)
      candidates.emplace_back(centred, anchor::middle);
    candidates.emplace_back(after, anchor::start);
    candidates.emplace_back(next.left - next.overhang() - width - 1, anchor::end);
    for (const double x : guides) {
      if (x > after && x < after + max_label_distance_px)
        candidates.emplace_back(x + 1, anchor::start);
    }
    for (const bool may_hide : {false, true}) {
      for (const auto& candidate : candidates) {
        const auto is_hidden = [&](double x) {
          return x > candidate.first && x < candidate.first + width;
        };
        if (candidate.first < left() || candidate.first + width > right()) continue;
        if (!may_hide && std::any_of(guides.begin(), guides.end(), is_hidden)) continue;
        std::tie(next.text_left, next.side) = candidate;
        return;
      }
    }
    next.text_left = std::max(left(), std::min(centred, right() - width));
    next.rows = 2;
  }

  void place(const diagram::arrow& arrow) {
    diagram::arrow shortened = arrow;
    const double room = right() - left() - 8;
    shortened.label =
        arrow_font.fitted(arrow.label, room - arrow_font.width_of(arrow.reading) - 20);
    placed_arrow next{&arrow, arrow_font.fitted(shortened.text(), room)};
    next.left = x_of(std::min(arrow.from_s, arrow.to_s));
    next.right = x_of(std::max(arrow.from_s, arrow.to_s));
    const double width = arrow_font.width_of(next.text) + 8;
    place_label(next, width);
    next.text_right = next.text_left + width;
    const auto is_in_the_way = [&](const placed_arrow& other) { return next.collides_with(other); };
    while (std::any_of(arrows_.begin(), arrows_.end(), is_in_the_way)) ++next.row;
    arrows_.push_back(next);
  }

  void place_lanes() {
    double y = margin_px + (content_.title.empty() ? 4 : 32) + 0.5;
    for (std::size_t i = 0; i < painters_.size(); ++i) {
      std::size_t rows = 0;
      for (const placed_arrow& each : arrows_) {
        if (each.lane() == i) rows = std::max(rows, each.row + each.rows);
      }
      tops_.push_back(y);
      y += painters_[i].height() + lane_gap_px + row_px * static_cast<double>(rows);
      if (content_.lanes[i].shape != curve::none) y += lane_gap_px / 2;  // for its scale
    }
    axis_y_ = y;
  }

  /// Times count from the trigger, or from a round time if they would need too many digits.
  double origin_s() const {
    const auto [from_s, to_s] = content_.window;
    if (content_.trigger_s) return *content_.trigger_s;
    if (from_s < 100 * (to_s - from_s)) return 0;
    const double round_s = std::pow(10, std::ceil(std::log10(to_s - from_s)));
    return std::floor(from_s / round_s + 1e-6) * round_s;
  }

  void paint_axis() {
    constexpr double min_tick_spacing_px = 64;
    const double step_s = round_step(min_tick_spacing_px / px_per_s_);
    const double zero_s = origin_s();
    path grid;
    path ruler;
    double free_from = 0;
    picture_.begin("axis", "time");
    for (const axis_segment& piece : axis_) {
      ruler.move(piece.left, axis_y_).line(piece.right, axis_y_);
      const double first = std::ceil((piece.from_s - zero_s) / step_s - 1e-6);
      const double ticks = (piece.to_s - zero_s) / step_s + 1e-6 - first;
      for (int i = 0; i <= ticks; ++i) {
        const double x = piece.x(zero_s + (first + i) * step_s);
        grid.move(x, tops_.front() - 4).line(x, axis_y_);
        ruler.move(x, axis_y_).line(x, axis_y_ + 4);
        const std::string text = typeset_quantity((first + i) * step_s, "s", 12);
        const double half = small_font.width_of(text) / 2;
        if (x - half < free_from || x + half > content_.width_px) continue;
        picture_.text(x, axis_y_ + 13, anchor::middle, small_font, colour::faint, text);
        free_from = x + half + 6;
      }
    }
    picture_.stroke("grid", grid, colour::grid);
    picture_.stroke("ruler", ruler, colour::faint);
    paint_breaks(axis_y_ - 5, axis_y_ + 5);
    if (zero_s != 0) {
      picture_.text(right(), axis_y_ + 28, anchor::end, small_font, colour::faint,
                    "time from " + typeset_quantity(zero_s, "s", 12));
    }
    picture_.end();
  }

  void paint_breaks(double top, double bottom) {
    path slashes;
    for (std::size_t i = 1; i < axis_.size(); ++i) {
      for (const double x : {axis_[i - 1].right + 3, axis_[i].left - 3}) {
        slashes.move(x - 2, bottom).line(x + 2, top);
      }
    }
    picture_.stroke("break", slashes, colour::faint);
  }

  void paint_lane(std::size_t index) {
    const diagram::lane& lane = content_.lanes[index];
    const std::string name = name_of(index);
    const double y = middle_of(index);
    picture_.begin("lane", lane.is_decoded() ? lane.name : lane.path);
    picture_.text(names_right_, y, anchor::end, name_font, colour::ink, name);
    if (active_low_name(lane.name)) {
      const double width = name_font.width_of(name.substr(name.rfind('.') + 1));
      picture_.stroke("overbar", path().move(names_right_ - width, y - 8).line(names_right_, y - 8),
                      colour::ink);
    }
    for (const auto& mark : painters_[index].marks()) {
      picture_.text(left() - 5, tops_[index] + mark.depth_px, anchor::end, small_font,
                    colour::faint, mark.text);
    }
    for (const axis_segment& piece : axis_) painters_[index].paint(picture_, piece, tops_[index]);
    paint_breaks(tops_[index] - 3, tops_[index] + painters_[index].height() + 3);
    picture_.end();
  }

  /// Draws the arrows' extension lines. They come before the labels, so that they cross none.
  void paint_guides() {
    if (content_.fault_s) {
      const double x = x_of(*content_.fault_s);
      picture_.stroke("marker", path().move(x, tops_.front() - 8).line(x, axis_y_), colour::fault,
                      1, true);
    }
    for (const placed_arrow& each : arrows_) {
      const double y = row_y(each.lane(), each.row);
      path guides;
      const auto join = [&](std::size_t lane, double time_s) {
        guides.move(x_of(time_s), middle_of(lane));
        guides.line(x_of(time_s), y + (lane == each.lane() ? 5 : -5));
      };
      join(each.arrow->from_lane, each.arrow->from_s);
      join(each.arrow->to_lane, each.arrow->to_s);
      picture_.stroke("guide", guides, each.arrow->broken ? colour::fault : colour::accent, 0.6);
    }
  }

  void paint_arrow(const placed_arrow& each) {
    const char* paint = each.arrow->broken ? colour::fault : colour::accent;
    const double y = row_y(each.lane(), each.row);
    const double inwards = each.is_narrow() ? -arrowhead_px : arrowhead_px;
    picture_.begin(each.arrow->broken ? "measure broken" : "measure", each.arrow->text());
    picture_.stroke(
        "shaft", path().move(each.left - each.overhang(), y).line(each.right + each.overhang(), y),
        paint);
    path heads;
    for (const auto& [tip, back] : {std::pair{each.left, inwards}, {each.right, -inwards}}) {
      heads.move(tip, y).line(tip + back, y - 2.5).line(tip + back, y + 2.5).close();
    }
    picture_.fill("heads", heads, paint);

    const double text_y = row_y(each.lane(), each.row + each.rows - 1);
    picture_.fill("backing", path().box(each.text_left, text_y - 7, each.text_right, text_y + 8),
                  "#fff");
    double x = (each.text_left + each.text_right) / 2;
    if (each.side == anchor::start) x = each.text_left + 4;
    if (each.side == anchor::end) x = each.text_right - 4;
    picture_.text(x, text_y, each.side, arrow_font, paint, each.text, true);
    picture_.end();
  }

  const diagram& content_;
  canvas picture_;
  std::vector<lane_painter> painters_;
  std::vector<axis_segment> axis_;
  std::vector<placed_arrow> arrows_;
  std::vector<double> tops_;
  double names_right_ = 0;
  double px_per_s_ = 0;
  double axis_y_ = 0;
};

}  // namespace

std::string diagram_svg(const diagram& content, const std::string& id) {
  return layout(content, id).paint();
}

}  // namespace afesim
