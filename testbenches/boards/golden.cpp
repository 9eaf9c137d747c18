#include "testbenches/boards/golden.hpp"

#include <algorithm>
#include <cstdlib>

#include <fmt/core.h>

#include "stimuli/util/files.hpp"
#include "testbenches/boards/outcome.hpp"

namespace afesim {

namespace {

std::string format_text(const picture& image, bool is_grey) {
  return fmt::format("{}x{} in {}-bit {}", image.width, image.height, image.top_code > 255 ? 16 : 8,
                     is_grey ? "grey" : "colour");
}

/// A picture is read as RGB and as if its codes filled the file's depth, whatever was written.
std::optional<picture> in_layout_of(const picture& captured, const picture& read) {
  if (read.width != captured.width || read.height != captured.height ||
      (read.top_code > 255) != (captured.top_code > 255)) {
    return {};
  }
  picture same(read.width, read.height, captured.planes, captured.top_code);
  const std::size_t copies = read.planes / captured.planes;
  for (std::size_t i = 0; i < read.codes.size(); ++i) {
    if (i % copies != 0 && read.codes[i] != read.codes[i - 1]) return {};
    same.codes[i / copies] = read.codes[i];
  }
  return same;
}

}  // namespace

void golden_picture::make(outcome& result) const {
  if (image || !result.capture || !result.passed()) return;
  make_output_folder(std::filesystem::absolute(file).parent_path());
  write_png(*result.capture, file);
  result.summary.emplace_back("golden", "made " + file.string());
}

void golden_picture::judge(outcome& result) const {
  const std::string name = "the golden picture " + file.string();
  if (!result.capture) {
    result.failures.push_back("there is no capture to hold against " + name);
    return;
  }
  if (!image) return;
  const picture& captured = *result.capture;
  result.golden = in_layout_of(captured, *image);
  if (!result.golden) {
    bool is_grey = captured.planes == 1;
    for (std::size_t i = 0; i < image->codes.size(); ++i)
      is_grey = is_grey && image->codes[i] == image->codes[i - i % image->planes];
    result.failures.push_back(fmt::format("the capture is {}, but {} is {}",
                                          format_text(captured, captured.planes == 1), name,
                                          format_text(*image, is_grey)));
    return;
  }

  const std::vector<std::uint16_t>& wanted = result.golden->codes;
  unsigned largest_lsb = 0;
  std::optional<std::size_t> first;
  for (std::size_t i = 0; i < wanted.size(); ++i) {
    const auto error_lsb = static_cast<unsigned>(std::abs(captured.codes[i] - wanted[i]));
    largest_lsb = std::max(largest_lsb, error_lsb);
    if (error_lsb > tolerance_lsb && !first) first = i;
  }
  result.facts.emplace_back("golden_error_lsb", std::uint64_t{largest_lsb});
  result.summary.emplace_back(
      "golden", fmt::format("largest difference {} LSB from {}", largest_lsb, file.string()));
  if (!first) return;
  const std::size_t pixel = *first / captured.planes;
  result.failures.push_back(fmt::format(
      "the capture is up to {} LSB from {}; first above {} at line {}, pixel {}, plane {}: got {}, "
      "expected {}",
      largest_lsb, name, tolerance_lsb, pixel / captured.width, pixel % captured.width,
      *first % captured.planes, captured.codes[*first], wanted[*first]));
}

}  // namespace afesim
