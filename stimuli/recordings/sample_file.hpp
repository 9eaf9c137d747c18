#pragma once

#include <array>
#include <cstddef>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace afesim {

/// Of raw samples. Those of two or four bytes are little-endian.
inline constexpr std::array<std::string_view, 5> sample_formats{"u8", "s8", "u16", "s16", "f32"};

/// Where recorded video is, and what the user says of it.
struct recording_file {
  std::filesystem::path path;
  std::optional<double> rate_hz = {};
  std::string format = {};  ///< one of `sample_formats`; if empty, the file's name or content tells
  std::string channel = {};  ///< a signal's name, or a WAV channel's number from 1
  bool is_inverted = false;
};

/// One channel's evenly spaced samples, read once from start to end.
class sample_file {
 public:
  virtual ~sample_file() = default;

  /// Gives fewer than `count` only at the end, or where the file is damaged.
  virtual std::size_t read(float* samples, std::size_t count) = 0;

  double rate_hz = 0;
  std::string format;  ///< one of `sample_formats`, or what else it is
  bool is_raw = false, has_times = false;
  double length_s = 0;  ///< if it is known before it is read
  std::string damage;   ///< why it ended early, if it did
};

/// Opens raw samples, a WAV or FLAC file, a table or dump, or the built-in bars. Throws
/// input_error.
std::unique_ptr<sample_file> open_samples(const recording_file& given);

}  // namespace afesim
