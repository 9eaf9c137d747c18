#pragma once

#include <cstring>
#include <string>
#include <vector>

#include <fmt/core.h>

#include "testbenches/tests/support/program.hpp"

namespace afesim::test {

/// hacktv's test card as baseband video, in which blanking is 0.
inline std::vector<std::int16_t> hacktv_video(const std::string& standard, double rate_hz,
                                              double length_s, const std::string& options = "") {
  const sandbox box;
  std::vector<std::int16_t> samples(static_cast<std::size_t>(rate_hz * length_s));
  box.run({"sh", "-c",
           fmt::format("hacktv -m {} -s {:.0f} {} -t int16 -o file:- test | head -c {} >video",
                       standard, rate_hz, options, 2 * samples.size())});
  const std::string bytes = box.get("video");
  REQUIRE(bytes.size() == 2 * samples.size());
  std::memcpy(samples.data(), bytes.data(), bytes.size());
  return samples;
}

template <class Sample>
std::string bytes_of(const std::vector<Sample>& samples, std::size_t first = 0) {
  std::string bytes((samples.size() - first) * sizeof(Sample), '\0');
  std::memcpy(bytes.data(), &samples[first], bytes.size());
  return bytes;
}

}  // namespace afesim::test
