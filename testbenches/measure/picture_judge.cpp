#include "testbenches/measure/picture_judge.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "models/core/quantity_text.hpp"

namespace afesim {
namespace {

/// Frame times without a new pixel, after which none is expected.
constexpr double patience_frames = 4;
/// Start-up limits for which `hold` may stay high.
constexpr double longest_hold = 10;

std::string time_text(double time_s) {
  return quantity_text(time_s, "s", 9);
}

}  // namespace

void picture_judge::begin(std::unique_ptr<chip_monitor> monitor, rules given) {
  frame_.emplace(monitor->expected());
  score_.emplace(monitor->expected(), given.tolerance_lsb);
  monitor_ = std::move(monitor);
  rules_ = std::move(given);
  pace_ = monitor_->pace();
  // The frame being sampled, the one being judged, and one in a frame buffer that nobody mentioned.
  const double delayed = pace_.frame_s > 0 ? std::ceil(rules_.latency_s / pace_.frame_s) : 1;
  monitor_->pins().keep(3 + static_cast<std::size_t>(std::min(delayed, 16.0)));
  began_s_ = released_s_ = last_poll_s_ = time_.now_s();
  writes_at_begin_ = chip_.register_writes;
  judges_from_s_ = unlimited;
  frames_ = 0;
  has_finished_ = false;
}

double picture_judge::expected_end_s() const {
  const double from_s = judges_from_s_ == unlimited ? last_poll_s_ + pace_.frame_s : judges_from_s_;
  return from_s + rules_.frames * pace_.frame_s;
}

void picture_judge::poll(ticks time, bool hold) {
  if (has_finished_) return;
  const double now_s = time_.seconds(time);
  const std::uint64_t writes_before = std::exchange(chip_, monitor_->update()).register_writes;
  pace_ = monitor_->pace();
  if (!in_frame_ && frames_ == 0) {
    if (hold && now_s > began_s_ + longest_hold * rules_.startup_limit_s)
      return give_up(now_s, began_s_,
                     "`hold` did not fall; if it only needs longer, raise run.startup_limit");
    if (hold) released_s_ = now_s;
    const bool is_overdue = now_s > released_s_ + rules_.startup_limit_s;
    if (hold || (chip_.register_writes != writes_before && !is_overdue)) judges_from_s_ = unlimited;
    if (!hold && judges_from_s_ == unlimited) follow_start_up(now_s, is_overdue);
  }
  last_poll_s_ = now_s;
  if (rules_.takes_pins) take_frame_from_pins();
  if (now_s > closes_at_s_) return close_frame();
  if (!has_finished_ && monitor_->has_ended()) {
    if (in_frame_ && frame_->is_full()) close_frame();
    if (!has_finished_)
      give_up(now_s, began_s_, "the recording ended before the frames were judged");
    return;
  }
  const double deadline_s = std::max(progress_s_, judges_from_s_) + patience_frames * pace_.frame_s;
  if (!has_finished_ && now_s > std::max(deadline_s, released_s_ + rules_.startup_limit_s))
    give_up(now_s, progress_s_, why_no_frame());
}

void picture_judge::follow_start_up(double now_s, bool is_overdue) {
  const bool lacks_write = rules_.awaits_write && chip_.register_writes == writes_at_begin_;
  if (const char* lacks = lacks_write ? "it had taken no register write" : chip_.lacks) {
    if (!is_overdue) return;
    faults_.try_emplace(
        fault::start_up,
        fmt::format("the chip had not started up within run.startup_limit ({}): {}; if it only "
                    "needs longer, raise that, or keep `hold` high until it is programmed",
                    quantity_text(rules_.startup_limit_s, "s"), lacks));
  }
  judges_from_s_ = settled_s_ = std::min(now_s, last_poll_s_) + pace_.settling_s;
  if (const auto first_s = pace_.first_frame_s) {
    const double frames = std::max(std::ceil((settled_s_ - *first_s) / pace_.frame_s), 0.0);
    judges_from_s_ = *first_s + frames * pace_.frame_s;
  }
  if (!rules_.takes_pins) judges_from_s_ += rules_.latency_s;
  progress_s_ = judges_from_s_;
}

void picture_judge::take_frame_from_pins() {
  const std::deque<pin_frames::frame>& frames = monitor_->pins().frames();
  const auto next = std::find_if(frames.rbegin(), frames.rend(), [&](const auto& each) {
    return each.start > last_pin_frame_ && time_.seconds(each.start) >= judges_from_s_;
  });
  if (next == frames.rend()) return;
  if (!in_frame_) open_frame(time_.seconds(next->start));
  if (!next->pixels.is_full() && &*next == &frames.front()) return;
  last_pin_frame_ = next->start;
  frame_ = next->pixels;
  close_frame();
}

void picture_judge::take(ticks time, const stream_beat& beat) {
  const std::optional<pixel_stream::place> place = stream_.take(beat);
  const char* broken_rule = handshake_.take(beat);
  const double now_s = static_cast<double>(time) * time_.tick_s();
  if (now_s < judges_from_s_ || has_finished_) return;
  ++clocks_;
  if (broken_rule != nullptr && faults_.count(fault::handshake) == 0)
    faults_[fault::handshake] = fmt::format("{}, at {}", broken_rule, time_text(now_s));
  if (beat.has(AFESIM_CONTROL_UNKNOWN) && faults_.count(fault::unknown_control) == 0)
    faults_[fault::unknown_control] = "a control input or a counter was X at " + time_text(now_s);
  if ((beat.controls & (AFESIM_DE | AFESIM_TVALID | AFESIM_VALID)) != 0) pixels_ += beat.pixels();
  if (!place) return;

  // Counters may stay on a pixel for several clocks.
  const bool lingers = place->is_counted && in_frame_ && last_row_ == 0 &&
                       last_column_ < beat.pixels() && !frame_->is_full();
  if (place->is_first() && !lingers) {
    const double fields = (now_s - pace_.first_frame_s.value_or(0)) / pace_.frame_s * 2;
    field_ = pace_.interlaced && !place->is_counted ? static_cast<unsigned>(fields) % 2 : 0;
    if (field_ == 0 && in_frame_ && last_row_ + 2 < monitor_->expected().height) {
      faults_.try_emplace(
          fault::frame_length,
          fmt::format(
              "a new frame began after line {}, at {}; look at `vsync` or `tuser`, or the counters",
              last_row_, time_text(now_s)));
    }
    if (field_ == 0 && in_frame_) close_frame();
    if (field_ == 0 && !has_finished_) open_frame(now_s);
  }
  if (!in_frame_) return;
  store(time, beat, beat.data, *place);
  if (beat.next_data)
    store(time, beat, *beat.next_data, {place->line, place->column + 1, place->is_counted});
}

void picture_judge::store(ticks time, const stream_beat& beat, std::uint32_t data,
                          const pixel_stream::place& place) {
  const picture& shape = monitor_->expected();
  const unsigned row = pace_.interlaced && !place.is_counted ? 2 * place.line + field_ : place.line;
  const unsigned column = place.column;
  const auto note = [&](fault kind, const char* text) {
    if (faults_.count(kind) != 0) return;
    faults_[kind] =
        fmt::format(fmt::runtime(text), fmt::arg("row", row), fmt::arg("column", column),
                    fmt::arg("last_row", last_row_), fmt::arg("count", last_column_ + 1),
                    fmt::arg("width", shape.width), fmt::arg("height", shape.height),
                    fmt::arg("time", time_text(time_.seconds(time))));
  };
  const bool is_same_pixel = row == last_row_ && (column == last_column_ ||
                                                  (beat.next_data && (column ^ last_column_) == 1));
  if (row != last_row_) {
    if (!place.is_counted && last_column_ + 1 < shape.width)
      note(fault::line_length,
           "line {last_row} ended after {count} of its {width} pixels, at {time}");
    if (frame_->holds(row, 0) && frame_->time_of(row) == never) progress_s_ = time_.seconds(time);
  }
  if (column + 1 == shape.width && beat.has(AFESIM_TVALID) && !beat.has(AFESIM_TLAST))
    note(fault::line_length, "the last pixel of line {row} had no `tlast`, at {time}");
  last_row_ = row;
  last_column_ = column;
  columns_ = std::max(columns_, column + 1);
  rows_ = std::max(rows_, row + 1);

  const std::uint32_t word = shape.planes == 1 ? data & 0xffff : __builtin_bswap32(data) >> 8;
  if (!frame_->holds(row, column)) {
    note(fault::surplus,
         "the stream has a pixel {column} in line {row}, but the picture is {width}x{height}");
  } else if (beat.has(AFESIM_DATA_UNKNOWN)) {
    ++unknown_pixels_;
  } else if (const bool is_held = is_same_pixel && frame_->words(row)[column] == word;
             !frame_->store(row, column, word, time)) {
    if (!is_held) note(fault::surplus, "pixel {column} of line {row} came again, at {time}");
  } else if (frame_->is_full()) {
    // What happens in the blanking from here on is not in this frame.
    wanted_more_ = rules_.wants_more && rules_.wants_more();
    // A surplus line may come anywhere before the next frame.
    closes_at_s_ = std::max(time_.seconds(time) + 2 * pace_.line_s, opened_s_ + pace_.frame_s);
  }
}

void picture_judge::open_frame(double time_s) {
  frame_->clear();
  in_frame_ = true;
  opened_s_ = progress_s_ = time_s;
  last_row_ = last_column_ = columns_ = rows_ = 0;
  if (frames_ == 0) losses_at_first_frame_ = chip_.lock_losses;
  const unsigned telling_line = monitor_->expected().height / (pace_.interlaced ? 6 : 3);
  if (on_frame) on_frame(time_s + (telling_line - 0.4) * pace_.line_s, pace_.line_s);
}

void picture_judge::close_frame() {
  in_frame_ = false;
  closes_at_s_ = unlimited;
  chip_ = monitor_->update();
  held_lock_ = held_lock_ && chip_.lock_losses == losses_at_first_frame_;
  aligned_.reset();
  if (monitor_->judged_by() != chip_monitor::reference::played) {
    aligned_.emplace(monitor_->pins(), *frame_);
    score_.emplace(aligned_->reference, rules_.tolerance_lsb);
  }
  frame_->score(*score_, monitor_->chroma_step());
  const unsigned error_lsb =
      frame_->is_full() ? score_->max_error_lsb() : monitor_->expected().top_code;
  max_error_lsb_ = std::max(max_error_lsb_, error_lsb);
  if (!rules_.takes_pins) {
    compare_with_pins(error_lsb);
  } else if (on_judged) {
    on_judged({*monitor_, error_lsb, &*frame_, &score_->expected()});
  }
  if (handshake_.waits_for_ready()) {
    faults_.try_emplace(fault::handshake,
                        "`tvalid` is never high while `tready` is low, but must not wait for it");
  }
  has_finished_ = ++frames_ >= rules_.frames && !std::exchange(wanted_more_, false) &&
                  !(rules_.wants_more && rules_.wants_more());
  if (has_finished_) monitor_->stop();
}

void picture_judge::compare_with_pins(unsigned error_lsb) {
  const pin_frames& kept = aligned_ ? aligned_->pins : monitor_->pins();
  pin_frames::comparison found = kept.compare(*frame_, aligned_ ? 0 : time_.nearest(settled_s_));
  if (aligned_ && aligned_->early_row)
    found.early_row = aligned_->early_row, found.awaits_rows = true;
  const unsigned top_code = monitor_->expected().top_code;
  scoreboard at_pins(score_->expected(), top_code);
  found.at_pins.score(at_pins, monitor_->chroma_step());
  const bool lacks_words =
      !found.at_pins.is_full() && monitor_->sees_every_column() && !found.awaits_rows;
  const unsigned before_lsb = lacks_words ? top_code : at_pins.max_error_lsb();
  if (on_judged) {
    std::string miscount;
    for (const fault kind : {fault::frame_length, fault::line_length, fault::surplus}) {
      if (faults_.count(kind) != 0) miscount = faults_[kind];
    }
    on_judged({*monitor_, std::min(before_lsb, error_lsb), &found.at_pins, &score_->expected(),
               &*frame_, &kept, found.early_row ? top_code : found.error_lsb, found.lost_pixels,
               unknown_pixels_, miscount, columns_, rows_});
  }

  if (!halves_) halves_ = split{};
  split& sum = *halves_;
  sum.before_lsb = std::max(sum.before_lsb, before_lsb);
  sum.slips |= found.slips;
  sum.behind_lsb = std::max(sum.behind_lsb,
                            found.lost_pixels != 0 || found.early_row ? top_code : found.error_lsb);
  if (!sum.first_behind.empty()) return;
  if (found.lost_pixels != 0)
    sum.first_behind = fmt::format("{} of the chip's pixels did not come out", found.lost_pixels);
  else if (found.early_row && !found.first)
    sum.first_behind =
        fmt::format("line {} came out before the chip had sampled it", *found.early_row);
  if (const auto& first = found.first) {
    sum.first_behind += fmt::format(
        "{}at line {}, pixel {}, plane {}, the chip put out {}, and the logic {}, at {}",
        found.lost_pixels != 0 ? "; " : "", first->line, first->pixel, first->plane,
        first->expected, first->captured, time_text(first->time_s));
  }
}

const char* picture_judge::why_no_frame() const {
  if (in_frame_) return "the frame did not end";
  if (rules_.takes_pins) return "the chip sampled no picture; look at its clocks, and its source's";
  if (clocks_ == 0) return "`clock` did not rise";
  if (pixels_ == 0) return "no pixel came; look at the resets, and at `de`, `tvalid` or `valid`";
  return "no frame began; look at `vsync`, `tuser` and `tready`, or the counters";
}

void picture_judge::give_up(double now_s, double since_s, const char* cause) {
  surrender_ = fmt::format("in {} from {}, {}", quantity_text(now_s - since_s, "s", 3),
                           quantity_text(since_s, "s", 4), cause);
  *surrender_ += fmt::format(". The chip {}, and put out {} words",
                             faults_.count(fault::start_up) == 0 && chip_.lacks == nullptr
                                 ? "started up"
                                 : "did not start up",
                             chip_.words);
  if (!rules_.takes_pins)
    *surrender_ += fmt::format("; the stream had {} clocks and {} pixels", clocks_, pixels_);
  if (!in_frame_ && on_judged) on_judged({*monitor_, monitor_->expected().top_code});
  cut_short();
  has_finished_ = true;
  monitor_->stop();
}

void picture_judge::cut_short() {
  if (!in_frame_) return;
  if (rules_.takes_pins) frame_ = monitor_->pins().frames().front().pixels;
  const bool is_whole = frame_->is_full();
  close_frame();
  has_finished_ = has_finished_ && is_whole;
}

std::vector<std::string> picture_judge::faults() const {
  std::vector<std::string> all;
  all.reserve(faults_.size() + 1);
  for (const auto& [kind, text] : faults_) all.push_back(text);
  if (unknown_pixels_ != 0)
    all.push_back(fmt::format("`data` had X or Z bits in {} pixels", unknown_pixels_));
  return all;
}

std::vector<std::string> places_of_error(const picture_judge::split& halves, unsigned allowed_lsb,
                                         unsigned allowed_behind_lsb) {
  std::vector<std::string> places;
  if (halves.before_lsb > allowed_lsb) {
    places.push_back(fmt::format(
        "the picture went wrong before the pins: the chip's words are up to {} LSB off{}",
        halves.before_lsb, halves.slips ? ", and it does not sample each pixel once" : ""));
  }
  if (halves.behind_lsb > allowed_behind_lsb)
    places.push_back("the picture went wrong behind the pins: " + halves.first_behind);
  return places;
}

}  // namespace afesim
