#include "afesim/video_timing.hpp"

#include <array>
#include <cmath>
#include <utility>

#include <fmt/core.h>

#include "afesim/error.hpp"

#include "stimuli/util/quantity.hpp"
#include "stimuli/util/text.hpp"

namespace afesim {

namespace {

constexpr const char* modeline_form =
    "write the clock in MHz, four horizontal and four vertical counts, then any flags, as in "
    "\"65 1024 1048 1184 1344 768 771 777 806 -hsync -vsync\"";

[[noreturn]] void refuse(const std::string& cause) {
  throw input_error(fmt::format("the modeline {}; {}", cause, modeline_form));
}

double modeline_number(const std::string& word) {
  try {
    return parse_quantity(word, "");
  } catch (const input_error& error) {
    if (contains(word, ",")) throw input_error(std::string("in the modeline, ") + error.what());
    refuse(fmt::format("has {} where a number belongs", in_quotes(word)));
  }
}

/// Reads a modeline's four counts for one axis: active, sync start, sync end and total. With
/// `overrun`, the sync may end past the total, but before the picture's middle.
video_axis axis_from(const std::vector<std::string>& words, std::size_t first, const char* which,
                     unsigned* overrun = nullptr) {
  constexpr double max_count = 16384;
  std::array<unsigned, 4> counts{};
  for (std::size_t i = 0; i < counts.size(); ++i) {
    const double count = modeline_number(words.at(first + i));
    if (count < 1 || count > max_count || count != std::floor(count)) {
      refuse(fmt::format("has {}, not a whole count from 1 to {}", words.at(first + i), max_count));
    }
    counts.at(i) = static_cast<unsigned>(count);
  }
  if (overrun != nullptr && counts[2] > counts[3] && counts[2] - counts[3] < counts[0] / 2)
    *overrun = std::exchange(counts[2], counts[3]) - counts[3];
  if (counts[1] < counts[0] || counts[2] <= counts[1] || counts[3] < counts[2]) {
    refuse(fmt::format("has {} counts that do not rise", which));
  }
  return {counts[0], counts[1] - counts[0], counts[2] - counts[1], counts[3] - counts[2]};
}

void apply_flag(video_timing& timing, const std::string& word) {
  const std::string flag = lower_case(word);
  if (flag == "+hsync" || flag == "-hsync") {
    timing.h.sync_is_high = flag[0] == '+';
  } else if (flag == "+vsync" || flag == "-vsync") {
    timing.v.sync_is_high = flag[0] == '+';
  } else if (flag == "interlace") {
    timing.interlaced = true;
  } else if (flag == "doublescan") {
    video_axis& v = timing.v;
    v = {2 * v.active, 2 * v.front_porch, 2 * v.sync, 2 * v.back_porch, v.sync_is_high};
  } else if (contains(flag, "csync") || flag == "composite") {
    throw input_error(
        fmt::format("the modeline has the flag {}; leave it out, and set source.sync to composite",
                    in_quotes(word)));
  } else {
    refuse(fmt::format("has the unknown flag {}", in_quotes(word)));
  }
}

}  // namespace

std::optional<unsigned> video_timing::row_of_line(unsigned line) const {
  if (!interlaced) {
    const unsigned row = line - v.first_active();
    return row < v.active ? std::optional(row) : std::nullopt;
  }
  // The second field's sync starts in mid-line, and its picture half a line later.
  const unsigned second_field = (v.total() + 1) / 2;
  const unsigned field = line >= second_field ? 1 : 0;
  const unsigned in_field = line - field * second_field;
  if (in_field < v.first_active() / 2) return {};
  const unsigned row = 2 * (in_field - v.first_active() / 2) + field;
  return row < v.active ? std::optional(row) : std::nullopt;
}

video_timing parse_modeline(std::string_view modeline) {
  // A quoted name may contain blanks.
  if (const std::size_t quote = modeline.rfind('"'); quote != std::string_view::npos) {
    modeline.remove_prefix(quote + 1);
  }
  std::vector<std::string> words = split(with_plain_signs(modeline), " \t\r\n");
  if (!words.empty() && lower_case(words.front()) == "modeline") words.erase(words.begin());
  if (!words.empty() && words.front().find_first_not_of("0123456789.,-") != std::string::npos) {
    words.erase(words.begin());
  }
  constexpr std::size_t numbers = 9;
  if (words.size() < numbers) refuse("has fewer than nine numbers");

  video_timing timing;
  timing.pixel_hz = modeline_number(words[0]) * 1e6;
  if (timing.pixel_hz < 1e6 || timing.pixel_hz > 1e10) refuse("has a clock outside 1 to 10000 MHz");
  timing.h = axis_from(words, 1, "horizontal", &timing.sync_overrun);
  timing.v = axis_from(words, 5, "vertical");
  for (std::size_t i = numbers; i < words.size(); ++i) apply_flag(timing, words[i]);
  if (timing.interlaced && (timing.v.total() % 2 == 0 || timing.v.front_porch == 0)) {
    refuse("is interlaced, which needs an odd line total and a front porch");
  }
  timing.name = fmt::format("{}x{}@{:.0f}{}", timing.h.active, timing.v.active, timing.frame_hz(),
                            timing.interlaced ? "i" : "");
  return timing;
}

}  // namespace afesim
