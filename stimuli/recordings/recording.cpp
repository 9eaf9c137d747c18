#include "stimuli/recordings/recording.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/core.h>

#include "afesim/error.hpp"

#include "models/core/data_sheet.hpp"
#include "models/core/quantity_text.hpp"
#include "stimuli/recordings/recognition.hpp"
#include "stimuli/util/text.hpp"

namespace afesim {

namespace {
constexpr double longest_dropout_s = 10e-3;
}

recording::recording(const recording_file& given, const std::vector<video_timing>& modes,
                     const levels& wanted)
    : name_(given.path.string()) {
  recognised_video found = recognise(given, modes);
  file_ = std::move(found.file);
  samples_ = std::move(found.samples);
  rate_hz_ = file_->rate_hz;
  leader_s_ = found.leader_s;
  line_s_ = found.sync.line / rate_hz_;
  const float depth = found.sync.blanking - found.sync.tip;
  volts_per_count_ = wanted.volts_per_count.value_or(wanted.sync_depth_v / depth);
  sync_depth_v_ = depth * volts_per_count_;
  recorded_depth_ = depth;
  peak_v_ = (*std::max_element(samples_.begin(), samples_.end()) - found.sync.blanking) *
            volts_per_count_;
  zero_v_ = wanted.blanking_v - found.sync.blanking * volts_per_count_;
  description_ = fmt::format("{} ({} at {})", name_, file_->format, quantity_text(rate_hz_, "Hz"));

  filter_.emplace(found.sync.filter_width);
  slicer_.emplace(found.sync.tip, depth / 2, found.sync.line);
  lines_ = std::make_shared<recorded_lines>(found.mode, line_s_,
                                            [this](double time_s) { read_to(time_s); });
  slice_from(0);
  if (!lines_->has_begun())
    throw input_error(fmt::format("{}: its sync pulses are too narrow for {}; set source.modeline",
                                  name_, found.mode.name));
  lines_->fix_numbers();
}

void recording::slice_from(std::size_t first) const {
  for (std::size_t i = first; i < samples_.size(); ++i) {
    const std::optional<sliced_pulse> sliced = slicer_->take(filter_->take(samples_[i]));
    if (!sliced) continue;
    const pulse& found = pulses_.emplace_back(pulse{(sliced->start - filter_->delay()) / rate_hz_,
                                                    (sliced->end - filter_->delay()) / rate_hz_});
    // A tri-level sync's line starts where its negative half ends.
    const bool starts_at_end =
        lines_->timing().has_tri_level_sync && found.end_s - found.start_s < line_s_ / 4;
    const double width_s = found.end_s - found.start_s;
    if (starts_at_end) pulses_.back() = {found.end_s, found.end_s + width_s};
    lines_->take(found.start_s, width_s);
  }
}

void recording::read_to(double time_s) const {
  constexpr std::size_t block = 1 << 16;
  constexpr double memory_s = 45e-3 + longest_dropout_s;
  while (!is_read_ && end_s() <= time_s) {
    const auto kept = static_cast<std::size_t>(memory_s * rate_hz_) + block;
    // Room for the survey's samples is there already, and is used again.
    if (samples_.size() + block > samples_.capacity() && samples_.size() > kept + 2 * block) {
      forgotten_ += samples_.size() - kept;
      samples_.erase(samples_.begin(), samples_.end() - static_cast<std::ptrdiff_t>(kept));
      lines_->forget_before(static_cast<double>(forgotten_) / rate_hz_);
    }
    const std::size_t first = samples_.size();
    samples_.resize(first + block);
    samples_.resize(first + file_->read(&samples_[first], block));
    is_read_ = samples_.size() < first + block;
    slice_from(first);
  }
}

waveform::piece recording::piece_at(double time_s) const {
  const auto time_of = [this](double index) { return index / rate_hz_; };
  // Rounding can put the product one sample off.
  double index = std::floor(time_s * rate_hz_);
  if (time_s < time_of(index)) --index;
  if (time_s >= time_of(index + 1)) ++index;
  const auto first = static_cast<double>(forgotten_);
  if (index < first) return {0, time_of(first), zero_v_ + samples_.front() * volts_per_count_, 0};
  if (index + 2 > first + static_cast<double>(samples_.size())) read_to(time_of(index + 1));
  const std::size_t place = static_cast<std::size_t>(index) - forgotten_;
  if (place + 1 >= samples_.size()) {
    return {time_of(static_cast<double>(forgotten_ + samples_.size() - 1)), unlimited,
            zero_v_ + samples_.back() * volts_per_count_, 0};
  }
  return {time_of(index), time_of(index + 1), zero_v_ + samples_[place] * volts_per_count_,
          (samples_[place + 1] - samples_[place]) * volts_per_count_ * rate_hz_};
}

std::optional<recording::pulse> recording::next_pulse(double by_s) {
  read_to(by_s);
  if (pulses_.empty()) return {};
  const pulse next = pulses_.front();
  pulses_.pop_front();
  return next;
}

bool recording::is_ending(double time_s) const {
  read_to(time_s + longest_dropout_s);
  return time_s + line_s_ / 2 >= sync_end_s().value_or(is_read_ ? end_s() : unlimited);
}

std::optional<double> recording::sync_end_s() const {
  const double last_s = lines_->last_sync_s() + line_s_;
  return end_s() - last_s > (is_read_ ? 2 * line_s_ : longest_dropout_s) ? std::optional(last_s)
                                                                         : std::nullopt;
}

std::string recording::damage() const {
  return file_->damage.empty() || starts_with(file_->damage, name_) ? file_->damage
                                                                    : name_ + ": " + file_->damage;
}

}  // namespace afesim
