#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/format.h>

#include "afesim/error.hpp"
#include "afesim/picture.hpp"

#include "models/core/noise.hpp"
#include "stimuli/util/text.hpp"

namespace afesim {

namespace {

/// Red, green and blue from 0 to 1.
using colour = std::array<double, 3>;

struct position {
  unsigned x, y, width, height;
  const noise& random;
};

colour grey(double level) {
  return {level, level, level};
}

/// White, yellow, cyan, green, magenta, red, blue, black.
colour bar_at(double across) {
  const auto bar = static_cast<unsigned>(across * 8);
  return {(bar & 2) == 0 ? 1.0 : 0.0, (bar & 4) == 0 ? 1.0 : 0.0, (bar & 1) == 0 ? 1.0 : 0.0};
}

colour bars(const position& at) {
  return bar_at(static_cast<double>(at.x) / at.width);
}

colour ramp(const position& at) {
  return grey(static_cast<double>(at.x) / std::max(at.width - 1, 1U));
}

colour checkerboard(const position& at) {
  return grey((at.x + at.y) % 2);
}

colour random_pixels(const position& at) {
  const std::uint64_t bits = at.random.bits(std::uint64_t{at.y} * at.width + at.x);
  const auto level = [bits](int shift) {
    return static_cast<double>(bits >> shift & 0xffff) / 65535;
  };
  return {level(0), level(16), level(32)};
}

/// The project's name, so that a mirrored or shifted picture shows at a glance.
bool in_lettering(double across, double down) {
  constexpr std::array<std::string_view, 7> rows{
      ".......##............#......",  "......#.....................",
      ".##..###..##...###..##..####.", "...#..#..#..#.#......#..#.#.#",
      ".###..#..####..##....#..#.#.#", "#..#..#..#.......#...#..#.#.#",
      ".###..#...###.###...###.#.#.#"};
  if (across < 0 || down < 0 || down >= 1) return false;
  const std::string_view row = rows.at(static_cast<std::size_t>(down * rows.size()));
  const auto column = static_cast<std::size_t>(across * 29);
  return column < row.size() && row[column] == '#';
}

/// The inside of the test card's circle. `across` and `down` run from 0 to 1.
colour card_centre(const position& at, double across, double down) {
  if (down < 0.20) return grey(in_lettering((across - 0.3) / 0.4, (down - 0.075) / 0.097) ? 1 : 0);
  if (down < 0.40) return bar_at(across);
  if (down < 0.50) return grey(std::floor(across * 8) / 7);
  if (down < 0.65) {
    // Stripes 8, 4, 2 and 1 pixels wide: the last turn grey first when the phase is wrong.
    return grey(at.x >> (3 - std::min(static_cast<unsigned>(across * 4), 3U)) & 1);
  }
  if (down >= 0.85) return checkerboard(at);
  colour gradient = grey(down >= 0.80 ? across : 0);
  if (down < 0.80) gradient.at(static_cast<std::size_t>((down - 0.65) / 0.0501)) = across;
  return gradient;
}

colour test_card(const position& at) {
  if (at.x == 0 || at.y == 0 || at.x + 1 == at.width || at.y + 1 == at.height) return grey(1);
  const double radius = 0.45 * std::min(at.width, at.height);
  const double dx = at.x + 0.5 - at.width / 2.0;
  const double dy = at.y + 0.5 - at.height / 2.0;
  const double distance = std::hypot(dx, dy);
  if (distance < radius - 2) return card_centre(at, (dx / radius + 1) / 2, (dy / radius + 1) / 2);
  const unsigned cell = std::max(at.height / 12, 2U);
  if (distance < radius || at.x % cell == at.width / 2 % cell || at.y % cell == 0) return grey(1);
  return {0.15 + 0.3 * at.x / at.width, 0.3, 0.45 - 0.3 * at.y / at.height};
}

struct pattern {
  std::string_view name;
  colour (*colour_at)(const position&);
};

constexpr std::array<pattern, 5> patterns{{{"testcard", test_card},
                                           {"bars", bars},
                                           {"ramp", ramp},
                                           {"checkerboard", checkerboard},
                                           {"noise", random_pixels}}};

}  // namespace

std::vector<std::string_view> pattern_names() {
  std::vector<std::string_view> names;
  names.reserve(patterns.size());
  for (const pattern& each : patterns) names.push_back(each.name);
  return names;
}

picture make_pattern(std::string_view name, unsigned width, unsigned height, std::uint64_t seed,
                     unsigned top_code) {
  const auto* found = std::find_if(patterns.begin(), patterns.end(), [&](const pattern& each) {
    return each.name == lower_case(name);
  });
  if (found == patterns.end()) {
    throw input_error(fmt::format("no pattern is named {}; choose one of {}", in_quotes(name),
                                  fmt::join(pattern_names(), ", ")));
  }
  const noise random(seed, 0);
  picture image(width, height, 3, top_code);
  for (unsigned y = 0; y < height; ++y) {
    for (unsigned x = 0; x < width; ++x) {
      const colour levels = found->colour_at({x, y, width, height, random});
      std::transform(levels.begin(), levels.end(), image.pixel(x, y), [&](double level) {
        return static_cast<std::uint16_t>(std::lround(level * top_code));
      });
    }
  }
  return image;
}

}  // namespace afesim
