#include "testbenches/causes/capture_logic.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <optional>

#include <fmt/core.h>

#include "stimuli/util/text.hpp"
#include "testbenches/causes/data_wires.hpp"

namespace afesim {

namespace {

/// The logic shows a source's pixel this far to the right and down.
struct frame_shift {
  int pixels = 0, lines = 0;

  bool is_none() const { return pixels == 0 && lines == 0; }
};

/// The nearest first.
std::vector<frame_shift> shifts_within(int most_pixels, int most_lines) {
  std::vector<frame_shift> all;
  for (int lines = -most_lines; lines <= most_lines; ++lines) {
    const int reach = std::abs(lines) <= 2 ? most_pixels : std::min(most_pixels, 24);
    for (int pixels = -reach; pixels <= reach; ++pixels) all.push_back({pixels, lines});
  }
  const auto distance = [](frame_shift each) {
    return 2 * std::abs(each.pixels) + 3 * std::abs(each.lines);
  };
  std::stable_sort(all.begin(), all.end(), [&](frame_shift one, frame_shift other) {
    return distance(one) < distance(other);
  });
  return all;
}

/// Holds guesses at what the logic does against some telling pixels of one source frame.
class logic_trial {
 public:
  logic_trial(inquiry& search, const logic_case& logic, const frame_buffer& source)
      : search_(search), logic_(logic), source_(source) {
    choose_points();
  }

  bool has_fault() const { return !groups_[0].empty(); }

  bool try_shift(frame_shift shift) {
    if (!is_shifted(shift, true)) return false;
    name_shift(shift);
    return true;
  }

  /// With `needs_blanking`, what the shift brings in from beyond the picture must look blank.
  bool is_shifted(frame_shift shift, bool needs_blanking) const {
    const auto is_same = [this](std::uint32_t given, std::uint32_t shown, point) {
      return is_close(given, shown, logic_.slack_lsb);
    };
    return fits(shift, is_same, needs_blanking);
  }

  bool try_wires(frame_shift shift) {
    const std::uint32_t moving = ones_ & zeros_ & all_bits_;
    // A flat picture that is only a little off would fit any stuck bits.
    if (moving == 0 && logic_.slack_lsb != 0) return false;
    data_wires wires(search_, shape_.planes, moving);
    std::size_t wrong_words = 0;
    for (const std::vector<point>& group : groups_) {
      for (const point at : group) {
        const std::uint32_t given = given_at(at, shift).value_or(flags);
        if ((given & flags) != 0) continue;
        wires.add(given, shown_at(at));
        wrong_words += &group == &groups_[0] ? 1 : 0;
      }
    }
    const std::vector<data_wires::fault> faults =
        wrong_words == 0 ? std::vector<data_wires::fault>{} : wires.faults();
    if (faults.empty() && !try_noisy_planes(shift)) return false;
    name_shift(shift);
    for (const data_wires::fault& each : faults) {
      suspect& added = add(each.id, each.message);
      if (each.bit) show_bit(added, *each.bit, wires.bit_name(*each.bit));
    }
    return true;
  }

  /// Each bit is its pixel's, or else a neighbour's.
  bool try_capture_edge(frame_shift shift) {
    const frame_shift other{shift.pixels + 1, shift.lines};
    const auto is_mixed = [&](std::uint32_t given, std::uint32_t shown, point at) {
      const std::optional<std::uint32_t> next = given_at(at, other);
      // Where U and V share a bus, their neighbour in time is the other one.
      const std::uint32_t judged = next && ((given | *next) & flags) != 0 ? 0xff : all_bits_;
      return !next || ((given ^ shown) & ~(given ^ *next) & judged) == 0;
    };
    if (!fits(shift, is_mixed) || has_first_plane(shift) || has_first_plane(other)) return false;
    add("capture_edge",
        "the logic takes the data while they change: wherever two words differ, it shows a mix of "
        "their bits. Capture at the other edge of the clock, or take delay out of the data's way.");
    return true;
  }

  frame_shift named_shift;

 private:
  struct point {
    unsigned row, column;
  };
  static constexpr std::size_t per_group = data_wires::most_words / 3;
  static constexpr std::uint32_t flags = frame_buffer::missing | frame_buffer::repeats_chroma;

  /// Wrong pixels, pixels on the source's edges, and any.
  void choose_points() {
    std::array<std::vector<point>, 3> all;
    for (unsigned row = 0; row < shape_.height; ++row) {
      const std::uint32_t *given = source_.words(row), *shown = logic_.shown.words(row);
      const std::uint32_t* above = source_.words(row == 0 ? 0 : row - 1);
      for (unsigned column = 0; column < shape_.width; ++column) {
        if ((shown[column] & frame_buffer::missing) != 0) continue;
        ones_ |= shown[column];
        zeros_ |= ~shown[column];
        if ((given[column] & frame_buffer::missing) != 0) continue;

        const bool is_edge = !is_close(given[column], given[column == 0 ? 0 : column - 1], 8) ||
                             !is_close(given[column], above[column], 8);
        const bool is_wrong = !is_close(given[column], shown[column], logic_.slack_lsb);
        all[is_wrong ? 0 : is_edge ? 1 : 2].push_back({row, column});
      }
    }
    for (std::size_t group = 0; group < all.size(); ++group) {
      const std::size_t size = all[group].size();
      constexpr std::size_t prime = 1'000'003;  // scatters them, so that a bad guess fails early
      for (std::size_t i = 0; i < std::min(size, per_group); ++i)
        groups_[group].push_back(all[group][i * prime % size]);
    }
  }

  bool is_close(std::uint32_t given, std::uint32_t shown, unsigned slack_lsb) const {
    const unsigned planes = (given & frame_buffer::repeats_chroma) != 0 ? 1 : shape_.planes;
    for (unsigned plane = 0; plane < planes; ++plane) {
      const unsigned one = source_.code_in(given, plane), other = source_.code_in(shown, plane);
      if (std::max(one, other) - std::min(one, other) > slack_lsb) return false;
    }
    return true;
  }

  std::uint32_t shown_at(point at) const { return logic_.shown.words(at.row)[at.column] & ~flags; }

  std::optional<std::uint32_t> given_at(point at, frame_shift shift) const {
    const unsigned row = at.row - static_cast<unsigned>(shift.lines);
    const unsigned column = at.column - static_cast<unsigned>(shift.pixels);
    if (!source_.holds(row, column) || (source_.words(row)[column] & frame_buffer::missing) != 0)
      return {};
    return source_.words(row)[column];
  }

  template <class Explains>
  bool fits(frame_shift shift, Explains explains, bool needs_blanking = true) const {
    std::size_t compared = 0, outside = 0;
    bool explains_a_fault = false;
    for (const std::vector<point>& group : groups_) {
      std::size_t misses = 0;
      for (const point at : group) {
        const std::optional<std::uint32_t> given = given_at(at, shift);
        ++(given ? compared : outside);
        if (given && !explains(*given, shown_at(at), at) && ++misses > group.size() / 100)
          return false;
      }
      if (&group == &groups_[0]) explains_a_fault = compared > misses;
    }
    // If all the wrong pixels came from beyond the picture, they must look like blanking.
    const auto is_blank = [&](point at) {
      return is_close(shown_at(groups_[0][0]), shown_at(at), shape_.top_code / 16);
    };
    return compared > outside / 4 && (explains_a_fault || !needs_blanking ||
                                      std::all_of(groups_[0].begin(), groups_[0].end(), is_blank));
  }

  bool has_first_plane(frame_shift shift) const {
    return fits(shift, [this](std::uint32_t given, std::uint32_t shown, point) {
      return source_.code_in(given, 0) == source_.code_in(shown, 0);
    });
  }

  /// For a source whose codes are only near the chip's.
  bool try_noisy_planes(frame_shift shift) {
    std::array<unsigned, 3> origins{0, 1, 2};
    while (logic_.slack_lsb != 0 && shape_.planes == 3 &&
           std::next_permutation(origins.begin(), origins.end())) {
      const auto is_crossed = [&](std::uint32_t given, std::uint32_t shown, point) {
        std::uint32_t crossed = 0;
        for (unsigned plane = 0; plane < 3; ++plane)
          crossed |= source_.code_in(given, origins[plane]) << 8 * plane;
        if ((given & flags) != 0 && origins[0] != 0) return true;
        return is_close(crossed | (given & flags), shown, logic_.slack_lsb);
      };
      if (!fits(shift, is_crossed)) continue;
      add("swapped_planes",
          fmt::format("the logic puts out {}, {}, {} where {}, {}, {} belong. Check the order of "
                      "its buses.",
                      search_.plane_name(origins[0]), search_.plane_name(origins[1]),
                      search_.plane_name(origins[2]), search_.plane_name(0), search_.plane_name(1),
                      search_.plane_name(2)));
      return true;
    }
    return false;
  }

  void name_shift(frame_shift shift) {
    named_shift = shift;
    if (shift.is_none()) return;
    std::vector<std::string> places, cures;
    const auto note = [&](int count, const char* unit, const char* more, const char* less,
                          const char* what) {
      if (count == 0) return;
      const std::string amount =
          fmt::format("{} {}{}", std::abs(count), unit, std::abs(count) == 1 ? "" : "s");
      places.push_back(amount + " too far " + (count > 0 ? more : less));
      cures.push_back(fmt::format("each {} {} {}", what, amount, count > 0 ? "later" : "earlier"));
    };
    note(shift.pixels, "pixel", "right", "left", "line");
    note(shift.lines, "line", "down", "up", "frame");
    add("picture_shift",
        fmt::format("the picture is {}. Start {}{}.", joined(places, " and "),
                    joined(cures, ", and "),
                    std::abs(shift.pixels) == 1 && !logic_.is_ours
                        ? ", or see if the data are taken at the wrong edge of the clock"
                        : ""));
  }

  suspect& add(const char* id, const std::string& message) {
    const point at = *std::min_element(groups_[0].begin(), groups_[0].end(), [](point a, point b) {
      return std::pair(a.row, a.column) < std::pair(b.row, b.column);
    });
    return search_.add(standing::certain, id, message,
                       timebase().seconds(logic_.shown.time_of(at.row, at.column)));
  }

  void show_bit(suspect& about, unsigned bit, const std::string& name) const {
    constexpr unsigned gap = 8;
    picture image(2 * shape_.width + gap, shape_.height, 1);
    std::fill(image.codes.begin(), image.codes.end(), 128);
    for (unsigned row = 0; row < shape_.height; ++row) {
      for (unsigned column = 0; column < shape_.width; ++column) {
        *image.pixel(column, row) = (source_.words(row)[column] >> bit & 1) != 0 ? 255 : 0;
        *image.pixel(shape_.width + gap + column, row) =
            (shown_at({row, column}) >> bit & 1) != 0 ? 255 : 0;
      }
    }
    about.image = std::move(image);
    about.caption = "Left: " + name + " as it should be. Right: as the logic puts it out.";
  }

  inquiry& search_;
  const logic_case& logic_;
  const frame_buffer& source_;
  const picture& shape_ = source_.expected();
  std::uint32_t all_bits_ = shape_.planes == 1 ? 0x3ff : 0xffffff;
  std::uint32_t ones_ = 0, zeros_ = 0;  // the bits that were ever shown so

  std::array<std::vector<point>, 3> groups_;
};

}  // namespace

std::optional<std::size_t> examine_capture_logic(inquiry& search, const logic_case& logic) {
  search.examines("a shifted picture");
  if (!logic.is_ours) search.examines("stuck or crossed data wires");
  std::deque<logic_trial> trials;
  // A frame that has only begun would fit any guess.
  std::size_t most_pixels = 0;
  for (const frame_buffer* source : logic.sources)
    most_pixels = std::max(most_pixels, source->pixels());
  for (const frame_buffer* source : logic.sources) {
    if (source->pixels() < most_pixels - most_pixels / 10) continue;
    if (!trials.emplace_back(search, logic, *source).has_fault()) trials.pop_back();
  }
  const auto any = [&](const std::vector<frame_shift>& shifts,
                       bool (logic_trial::*attempt)(frame_shift)) {
    return std::any_of(shifts.begin(), shifts.end(), [&](frame_shift shift) {
      return std::any_of(trials.begin(), trials.end(),
                         [&](logic_trial& each) { return (each.*attempt)(shift); });
    });
  };
  for (suspect& each : search.suspects()) {
    if (!each.shift_pixels) continue;
    const auto fits = [pixels = *each.shift_pixels](const logic_trial& trial) {
      return trial.is_shifted({pixels, 0}, false) || trial.is_shifted({pixels, 1}, false) ||
             trial.is_shifted({pixels, -1}, false);
    };
    if (!logic.is_ours && std::none_of(trials.begin(), trials.end(), fits)) continue;
    each.kind = standing::certain;
    return logic.shown.expected().codes.size();
  }
  // One mistake is likelier than two.
  const bool is_explained =
      (!logic.is_ours && any({{}}, &logic_trial::try_wires)) ||
      any(shifts_within(512, 64), &logic_trial::try_shift) ||
      (!logic.is_ours && (any(shifts_within(2, 0), &logic_trial::try_capture_edge) ||
                          any(shifts_within(16, 4), &logic_trial::try_wires)));
  if (!is_explained) return {};
  std::size_t pushed_out = 0;
  const picture& shape = logic.shown.expected();
  for (const logic_trial& each : trials) {
    pushed_out += static_cast<std::size_t>(std::abs(each.named_shift.pixels)) * shape.height +
                  static_cast<std::size_t>(std::abs(each.named_shift.lines)) * shape.width;
  }
  return pushed_out;
}

}  // namespace afesim
