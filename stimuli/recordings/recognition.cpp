#include "stimuli/recordings/recognition.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include <fmt/core.h>

#include "afesim/error.hpp"

#include "models/core/quantity_text.hpp"
#include "stimuli/util/text.hpp"

namespace afesim {

namespace {

constexpr double rate_tolerance = 0.01;

/// Averages groups of samples, so that a fast oscilloscope costs no more than a video digitiser.
class thinned_file : public sample_file {
 public:
  static constexpr double highest_hz = 160e6;

  explicit thinned_file(std::unique_ptr<sample_file> file)
      : file_(std::move(file)),
        group_(static_cast<std::size_t>(std::ceil(file_->rate_hz / highest_hz))) {
    rate_hz = file_->rate_hz / static_cast<double>(group_.size());
    format = file_->format;
    is_raw = file_->is_raw;
    has_times = file_->has_times;
    length_s = file_->length_s;
  }

  std::size_t read(float* samples, std::size_t count) override {
    std::size_t done = 0;
    for (; done < count && file_->read(group_.data(), group_.size()) == group_.size(); ++done)
      samples[done] = static_cast<float>(std::accumulate(group_.begin(), group_.end(), 0.0) /
                                         static_cast<double>(group_.size()));
    damage = file_->damage;
    return done;
  }

 private:
  std::unique_ptr<sample_file> file_;
  std::vector<float> group_;
};

double field_lines_of(const video_timing& mode) {
  return mode.v.total() / (mode.interlaced ? 2.0 : 1.0);
}

/// One way to read a file.
struct reading {
  explicit reading(const recording_file& given)
      : file(open_samples(given)), stated_hz(file->rate_hz) {
    if (stated_hz > 1e11)
      throw input_error(given.path.string() +
                        ": its samples are less than 10 ps apart; give its times their unit");
    if (stated_hz > thinned_file::highest_hz)
      file = std::make_unique<thinned_file>(std::move(file));
    // Three fields, even if the rate is far off.
    constexpr double least_samples = 2e6;
    window = static_cast<std::size_t>(std::max(surveyed_s * file->rate_hz, least_samples));
    fill();
    sync = survey_sync(samples, file->rate_hz);
  }

  void fill() {
    const std::size_t held = samples.size();
    samples.resize(window);
    samples.resize(held + file->read(samples.data() + held, window - held));
  }

  /// Where the first stretch of some tens of lines that has a sync starts.
  std::optional<std::size_t> first_sync() const {
    const std::size_t stretch = window / 32;
    for (std::size_t first = 0; first < samples.size(); first += stretch) {
      const float* from = &samples[first];
      if (survey_sync({from, from + std::min(stretch, samples.size() - first)}, file->rate_hz))
        return first;
    }
    return {};
  }

  /// Drops the blank or the snow that a tape starts with.
  void skip_leader() {
    constexpr std::size_t most_samples = 100'000'000;
    std::optional<std::size_t> first = first_sync();
    while (!first && !sync && samples.size() == window && skipped + window < most_samples) {
      skipped += window;
      samples.clear();
      fill();
      first = first_sync();
    }
    if (!first) return;
    if (*first + skipped != 0) drop(*first);
    if (!sync) return;
    // A chip that runs free through the rest of it would start at the wrong point of a line.
    const double start = first_steady_pulse(samples, *sync).value_or(0);
    if (start > 2 * sync->line) drop(static_cast<std::size_t>(start - sync->line / 8));
  }

  void drop(std::size_t count) {
    skipped += count;
    samples.erase(samples.begin(), samples.begin() + static_cast<std::ptrdiff_t>(count));
    fill();
    sync = survey_sync(samples, file->rate_hz);
  }

  double line_hz() const { return file->rate_hz / sync->line; }

  /// By the lines in a field, or else by their rate.
  const video_timing& nearest_of(const std::vector<video_timing>& modes) const {
    const auto distance = [&](const video_timing& mode) {
      if (!sync->field_lines)
        return std::abs(std::log(line_hz() / mode.line_hz())) + (mode.interlaced ? 0 : 1e-3);
      const bool is_interlaced = *sync->field_lines != std::floor(*sync->field_lines);
      return std::abs(*sync->field_lines - field_lines_of(mode)) +
             (is_interlaced == mode.interlaced ? 0 : 8) +
             std::abs(std::log(line_hz() / mode.line_hz())) / 8;
    };
    return *std::min_element(modes.begin(), modes.end(), [&](const auto& one, const auto& other) {
      return distance(one) < distance(other);
    });
  }
  bool has_lines_of(const video_timing& mode) const {
    return !sync->field_lines ||
           std::abs(*sync->field_lines - field_lines_of(mode)) <= (mode.interlaced ? 0 : 3);
  }
  bool fits(const std::vector<video_timing>& modes) const {
    return sync && has_lines_of(nearest_of(modes)) &&
           std::abs(line_hz() / nearest_of(modes).line_hz() - 1) <= rate_tolerance;
  }
  /// True if the values jump from end to end of their range, as when the bytes are taken wrongly.
  bool is_garbled() const {
    const auto [lowest, highest] = std::minmax_element(samples.begin(), samples.end());
    std::size_t jumps = 0;
    for (std::size_t i = 1; i < samples.size(); ++i)
      jumps += std::abs(samples[i] - samples[i - 1]) > 0.9F * (*highest - *lowest) ? 1 : 0;
    return jumps > samples.size() / 10'000;
  }

  std::unique_ptr<sample_file> file;
  double stated_hz;
  std::size_t window = 0, skipped = 0;
  std::vector<float> samples;
  std::optional<sync_survey> sync;
};

std::string why_other_rate(const reading& found, const std::vector<video_timing>& modes) {
  const video_timing& mode = found.nearest_of(modes);
  const std::string names = joined(modes, ", ", [](const video_timing& each) { return each.name; });
  if (!found.has_lines_of(mode)) {
    return fmt::format("its fields have {} lines{}, which does not fit {}; {}",
                       *found.sync->field_lines,
                       found.sync->field_lines == 312.5   ? ", as PAL's do"
                       : found.sync->field_lines == 262.5 ? ", as NTSC's do"
                                                          : "",
                       names, modes.size() == 1 ? "leave the mode out" : "set source.modeline");
  }
  const std::string facts =
      fmt::format("at {}, its lines last {}", quantity_text(found.stated_hz, "Hz"),
                  quantity_text(1 / found.line_hz(), "s", 4));
  const auto rate_for = [&](double line_hz) {
    return quantity_text(found.stated_hz * line_hz / found.line_hz(), "Hz", 4);
  };
  const std::string rate =
      found.sync->field_lines || modes.size() == 1
          ? rate_for(mode.line_hz())
          : rate_for(15734.27) + " for NTSC, or " + rate_for(15625) + " for PAL,";
  return fmt::format(
      "{}, {} {}, whose lines last {}. The sample rate is likely wrong: {} would fit{}", facts,
      found.sync->field_lines
          ? fmt::format("but its fields have {} of them, as in", *found.sync->field_lines)
          : "and the nearest mode is",
      mode.name, quantity_text(1 / mode.line_hz(), "s", 4), rate,
      found.file->has_times ? "; check the unit of its times" : "; set source.sample_rate");
}

std::string why_inverted(const recording_file& given) {
  return fmt::format(
      "its sync is inverted: the tips are its highest level. Set source.invert to {}",
      !given.is_inverted);
}

/// Tries the other ways to read the file, and names one that makes more sense of it.
std::optional<std::string> other_reading(const recording_file& given, const reading& stated,
                                         const std::vector<video_timing>& modes) {
  if (!std::filesystem::is_regular_file(given.path)) return {};
  std::optional<std::string> cause;
  std::vector<std::string> formats{stated.file->is_raw ? stated.file->format : ""};
  for (const std::string_view each : sample_formats) {
    if (stated.file->is_raw && each != formats[0]) formats.emplace_back(each);
  }
  const auto doubts_of = [&](const reading& each) {
    return !each.sync ? 4 : (each.is_garbled() ? 2 : 0) + (each.fits(modes) ? 0 : 1);
  };
  int least_doubts = doubts_of(stated);
  for (const std::string& format : formats) {
    for (const bool inverts : {false, true}) {
      const bool is_stated = format == formats[0];
      if (is_stated && !inverts) continue;
      const reading other(
          {given.path, given.rate_hz, format, given.channel, inverts != given.is_inverted});
      if (doubts_of(other) >= std::min(least_doubts, other.sync && other.sync->field_lines ? 2 : 1))
        continue;
      least_doubts = doubts_of(other);
      cause = is_stated ? why_inverted(given)
                        : fmt::format(
                              "read as {} it is no video, but as {} it is. The sample format is "
                              "likely wrong; set source.sample_format to {}",
                              formats[0], format, format);
      if (!is_stated && inverts) *cause += ". Also, " + why_inverted(given);
    }
  }
  return cause;
}

std::string why_no_sync(const recording_file& given, const reading& stated,
                        const std::vector<video_timing>& modes) {
  if (!stated.file->damage.empty()) return stated.file->damage;
  if (stated.skipped != 0 && std::filesystem::is_regular_file(given.path)) {
    reading inverted({given.path, given.rate_hz, given.format, given.channel, !given.is_inverted});
    inverted.skip_leader();
    if (inverted.fits(modes)) return why_inverted(given);
  }
  const std::size_t searched = stated.skipped + stated.samples.size();
  return fmt::format(
      "no line sync was found in its first {}, read as {}. It must be four lines or more of "
      "baseband composite or luma video, with its sync; demodulate RF or I/Q first{}",
      quantity_text(static_cast<double>(searched) / stated.file->rate_hz, "s", 3),
      stated.file->format,
      stated.samples.size() == stated.window ? ", or cut off a leader that is this long" : "");
}

}  // namespace

recognised_video recognise(const recording_file& given, const std::vector<video_timing>& modes) {
  const auto refusal = [&](const std::string& cause) {
    return input_error(given.path.string() + ": " + cause);
  };
  reading found(given);
  // This is quicker than a search for the end of a leader that is none.
  if (const auto cause = found.fits(modes) ? std::nullopt : other_reading(given, found, modes))
    throw refusal(*cause);
  found.skip_leader();
  if (!found.fits(modes))
    throw refusal(found.sync ? why_other_rate(found, modes) : why_no_sync(given, found, modes));
  video_timing mode = found.nearest_of(modes);
  if (found.sync->field_lines && !mode.interlaced) {
    const auto lines = static_cast<unsigned>(*found.sync->field_lines);
    mode.v.active = std::min(mode.v.active, lines - std::min(lines, mode.v.first_active() + 1));
    mode.v.front_porch = lines - mode.v.first_active() - mode.v.active;
  }
  mode.h.sync_is_high = mode.v.sync_is_high = false;
  const double leader_s = static_cast<double>(found.skipped) / found.file->rate_hz;
  return {std::move(found.file), std::move(found.samples), *found.sync, mode, leader_s};
}

}  // namespace afesim
