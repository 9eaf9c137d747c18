#include "stimuli/recordings/sample_file.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <fstream>
#include <map>
#include <sndfile.h>
#include <utility>
#include <vector>

#include <fmt/core.h>

#include "stimuli/dumps/dump.hpp"
#include "stimuli/recordings/colour_bars.hpp"
#include "stimuli/util/files.hpp"
#include "stimuli/util/text.hpp"

namespace afesim {

namespace {

[[noreturn]] void refuse_file(const recording_file& given, const std::string& cause) {
  throw input_error(given.path.string() + ": " + cause);
}

class sound_file : public sample_file {
 public:
  /// With an empty `raw_format`, the file has a header.
  sound_file(const recording_file& given, const std::string& raw_format)
      : sign_(given.is_inverted ? -1 : 1), wrap_(raw_format == "u16" ? 65536 : 0) {
    static const std::map<std::string, int> encodings{{"u8", SF_FORMAT_PCM_U8},
                                                      {"s8", SF_FORMAT_PCM_S8},
                                                      {"u16", SF_FORMAT_PCM_16},
                                                      {"s16", SF_FORMAT_PCM_16},
                                                      {"f32", SF_FORMAT_FLOAT}};
    SF_INFO info{};
    is_raw = !raw_format.empty();
    if (is_raw) info = {0, 1, 1, SF_FORMAT_RAW | SF_ENDIAN_LITTLE | encodings.at(raw_format), 0, 0};
    if (is_raw && !given.rate_hz)
      refuse_file(given, "raw samples do not say their rate; set source.sample_rate, as in 20MHz");
    file_.reset(sf_open(given.path.c_str(), SFM_READ, &info));
    if (!file_)
      refuse_file(given, fmt::format("it cannot be read as {}: {}",
                                     is_raw ? raw_format : "WAV or FLAC", sf_strerror(nullptr)));
    sf_command(file_.get(), SFC_SET_NORM_FLOAT, nullptr, SF_FALSE);
    rate_hz = given.rate_hz.value_or(info.samplerate);
    format = is_raw                                                 ? raw_format
             : (info.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_FLAC ? "FLAC"
                                                                    : "WAV";
    if (info.seekable != 0) length_s = static_cast<double>(info.frames) / rate_hz;
    channels_ = static_cast<std::size_t>(info.channels);
    channel_ = given.channel.empty() ? 0 : number_in<std::size_t>(given.channel).value_or(0) - 1;
    if (channel_ >= channels_)
      refuse_file(given, fmt::format("it has no channel {}; give a number from 1 to {}",
                                     in_quotes(given.channel), channels_));
  }

  std::size_t read(float* samples, std::size_t count) override {
    constexpr std::size_t block = 4096;
    frames_.resize(block * channels_);
    std::size_t done = 0;
    while (done < count && damage.empty()) {
      const auto got = static_cast<std::size_t>(sf_readf_float(
          file_.get(), frames_.data(), static_cast<sf_count_t>(std::min(count - done, block))));
      if (sf_error(file_.get()) != 0) damage = sf_strerror(file_.get());
      if (got == 0) break;
      for (std::size_t i = 0; i < got; ++i, ++position_) {
        const float value = frames_[i * channels_ + channel_];
        if (!(std::abs(value) < 1e12F)) {
          damage = fmt::format("sample {} is {:g}, which no converter gives", position_, value);
          break;
        }
        samples[done++] = sign_ * (value < 0 ? value + wrap_ : value);
      }
    }
    return done;
  }

 private:
  float sign_;
  float wrap_;  // the library has no unsigned 16-bit encoding

  std::unique_ptr<SNDFILE, int (*)(SNDFILE*)> file_{nullptr, sf_close};
  std::size_t channels_ = 1, channel_ = 0, position_ = 0;
  std::vector<float> frames_;
};

/// A signal of a dump. A table's is straight between its samples, and any other holds its value.
class resampled_signal : public sample_file {
 public:
  explicit resampled_signal(const recording_file& given)
      : dump_(open_dump(given.path, {given.rate_hz})),
        signal_(chosen_signal(given)),
        sign_(given.is_inverted ? -1 : 1) {
    constexpr std::size_t surveyed_points = 1024;
    constexpr double fallback_hz = 80e6;
    while (points_.size() < surveyed_points && read_point()) {
    }
    if (!damage.empty()) throw input_error(damage);
    if (points_.size() < 2)
      refuse_file(given, signal_.path + " never changes; choose another with source.channel");
    start_s_ = points_.front().time_s;
    const double step_s =
        (points_.back().time_s - start_s_) / static_cast<double>(points_.size() - 1);
    const auto is_uneven = [&](const point& one, const point& next) {
      return std::abs(next.time_s - one.time_s - step_s) >= step_s / 2;
    };
    const bool is_even =
        std::adjacent_find(points_.begin(), points_.end(), is_uneven) == points_.end();
    rate_hz = is_even && is_straight() ? 1 / step_s : fallback_hz;
    format = "signal " + signal_.path;
    has_times = !given.rate_hz;
    if (given.rate_hz && !(is_even && std::abs(step_s * *given.rate_hz - 1) < 1e-3))
      refuse_file(given,
                  "it has times of its own, which do not fit source.sample_rate; remove that");
  }

  std::size_t read(float* samples, std::size_t count) override {
    for (std::size_t i = 0; i < count; ++i, ++position_) {
      const double time_s = start_s_ + static_cast<double>(position_) / rate_hz;
      while ((points_.size() > 1 || read_point()) && points_[1].time_s <= time_s)
        points_.pop_front();
      const point from = points_.front();
      if (points_.size() == 1 && (!damage.empty() || time_s > dump_->seconds(dump_->end_time())))
        return i;
      const double slope = points_.size() > 1 && is_straight()
                               ? (points_[1].value - from.value) / (points_[1].time_s - from.time_s)
                               : 0;
      samples[i] =
          static_cast<float>(std::clamp(from.value + slope * (time_s - from.time_s), -1e12, 1e12));
    }
    return count;
  }

 private:
  struct point {
    double time_s, value;
  };

  dump_signal chosen_signal(const recording_file& given) const {
    std::map<std::size_t, const dump_signal*> fitting;  // by channel
    std::vector<const dump_signal*> candidates;
    std::vector<std::string> names;
    for (const dump_signal& each : dump_->signals()) {
      if (!each.is_real && (each.width < 4 || each.width > 32)) continue;
      candidates.push_back(&each);
      if (names.size() < 8) names.push_back(each.path);
      if (given.channel.empty() || names_path(given.channel, each.path) ||
          each.is_also_named(given.channel))
        fitting.emplace(each.channel, &each);
    }
    if (const auto number = number_in<std::size_t>(given.channel);
        fitting.empty() && number && *number - 1 < candidates.size())
      return *candidates[*number - 1];
    if (fitting.size() == 1) return *fitting.begin()->second;
    if (names.empty())
      refuse_file(given, "it has no voltage, and no bus of codes; record the analog video");
    refuse_file(given,
                fmt::format("{}; set source.channel to one of {}",
                            fitting.empty() ? "no signal is named " + in_quotes(given.channel)
                                            : "several signals could be the video",
                            joined(names)));
  }

  bool is_straight() const { return dump_->table() != nullptr && signal_.is_real; }

  bool read_point() {
    try {
      for (dump_change change; damage.empty() && dump_->next(change);) {
        if (change.channel != signal_.channel || change.text) continue;
        const std::optional<double> value =
            change.bits.empty() ? std::optional(change.real)
                                : std::optional<double>(number_in<std::uint32_t>(change.bits, 2));
        if (!value || !std::isfinite(*value)) continue;
        points_.push_back({dump_->seconds(change.time), sign_ * *value});
        return true;
      }
    } catch (const input_error& fault) {
      damage = fault.what();
    }
    return false;
  }

  std::unique_ptr<dump_reader> dump_;
  dump_signal signal_;
  double sign_;
  std::deque<point> points_;
  double start_s_ = 0;
  std::uint64_t position_ = 0;
};

}  // namespace

std::unique_ptr<sample_file> open_samples(const recording_file& given) {
  if (given.path == builtin_recording) return make_colour_bars(given);
  // Tape-capture projects have names of their own.
  static const std::map<std::string, std::string> by_ending{
      {".u8", "u8"},   {".r8", "u8"},   {".s8", "s8"},   {".u16", "u16"},
      {".r16", "u16"}, {".tbc", "u16"}, {".s16", "s16"}, {".f32", "f32"}};
  const std::string ending = lower_case(given.path.extension().string());
  std::string start(1024, '\0');
  if (std::error_code missing; !std::filesystem::is_fifo(given.path, missing)) {
    if (std::filesystem::is_directory(given.path, missing)) throw unreadable(given.path, EISDIR);
    std::ifstream file(given.path, std::ios::binary);
    if (!file) throw unreadable(given.path);
    start.resize(static_cast<std::size_t>(
        file.read(start.data(), static_cast<std::streamsize>(start.size())).gcount()));
    if (start.empty()) refuse_file(given, "the file is empty");
  }
  if (is_among(start.substr(0, 4), {"RIFF", "RIFX", "RF64", "riff", "fLaC"}))
    return std::make_unique<sound_file>(given, "");
  if (!given.format.empty()) return std::make_unique<sound_file>(given, given.format);
  if (by_ending.count(ending) != 0)
    return std::make_unique<sound_file>(given, by_ending.at(ending));
  if (is_among(ending, {".wav", ".flac"})) return std::make_unique<sound_file>(given, "");
  try {
    return std::make_unique<resampled_signal>(given);
  } catch (const input_error& fault) {
    if (contains(fault.what(), "--sample-rate"))
      throw input_error(replaced(fault.what(), "--sample-rate", "source.sample_rate"));
    const auto is_control = [](char c) { return c > 0 && c < '\t'; };
    if (is_among(ending, {".csv", ".vcd", ".fst", ".gz"}) || contains(fault.what(), "source."))
      throw;
    if (std::any_of(start.begin(), start.end(), is_control) && !contains(start, "Plotname") &&
        !contains(start, std::string_view("P\0l\0o\0t", 7)))
      refuse_file(given,
                  "it is no WAV, table or dump; for raw samples, set source.sample_format to u8, "
                  "s8, u16, s16 or f32");
    throw input_error(std::string(fault.what()) + " (for raw samples, set source.sample_format)");
  }
}

}  // namespace afesim
