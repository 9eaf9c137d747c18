#include "testbenches/hdl/picture_checker.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "stimuli/scenario/scenario.hpp"
#include "testbenches/hdl/parameters.hpp"

namespace afesim::hdl {

namespace {

/// Frame times without a new pixel, after which none is expected.
constexpr double patience_frames = 4;

/// The chip's keys, and the checker's own over them.
key_table keys_for(const picture_checker::parameters& given, const chip_instance& chip) {
  key_table keys = chip.keys();
  const std::vector<std::string> of_chip = assignments_in(chip.given().set);
  for (const std::string& each : assignments_in(given.set)) {
    apply_override(keys, each, "SET");
    const std::string key = each.substr(0, each.find('='));
    keys.reject_unknown();
    if (starts_with(key, "expect.") || starts_with(key, "trace.") ||
        is_among(key, {"run.frames", "diagram"}) ||
        std::count(of_chip.begin(), of_chip.end(), each) != 0) {
      continue;
    }
    keys.refuse(key, "belongs to the chip; give it in the SET of " + chip.given().path);
  }
  take_unknown_input(keys, "checks.silence");
  take_unknown_input(keys, "checks.fatal");
  return keys;
}

run_request request_in(key_table& keys, const part& chosen) {
  run_request request = read_run_request(keys, chosen);
  request.options.level = run_level::pin;
  expectations& expected = request.expected;
  // Or `passed` would be high for any picture.
  if (!expected.max_error_lsb && !expected.min_error_lsb && !expected.golden) {
    expected.max_error_lsb = 1;
    expected.adds_corner_error = true;
  }
  return request;
}

std::vector<std::filesystem::path> inputs_of(key_table& keys, const chip_instance& chip) {
  std::vector<std::filesystem::path> inputs = input_files(keys);
  inputs.emplace_back(chip.given().scenario);
  return inputs;
}

}  // namespace

picture_checker::picture_checker(const sc_core::sc_module_name& name, const parameters& given,
                                 chip_instance& chip)
    : picture_bench(name, chip.source()->pixel_rate_signals()),
      chip_(chip),
      source_(*chip.source()),
      pace_(source_.pace()),
      keys_(keys_for(given, chip)),
      request_(request_in(keys_, chip.chosen())),
      folder_({given.folder, "FOLDER"}, keys_, chip.chosen(), inputs_of(keys_, chip)),
      frame_(source_.expected()),
      score_(source_.expected(), request_.options.tolerance_lsb) {
  const trace_options& tracing = request_.tracing;
  tracer* trace = folder_.start_trace(keys_, tracing, [this](tracer& to) { add_signals(to); });
  if (trace != nullptr && !tracing.from_s && !tracing.to_s) choose_window(*trace);
  folder_.prepare();
}

void picture_checker::add_signals(tracer& trace) {
  trace.add_chip(source_.chip().module(), "chip");
  source_.add_signals(trace);
}

void picture_checker::poll(ticks time, bool hold) {
  const double now_s = time_.seconds(time);
  const double before_s = std::exchange(last_poll_s_, now_s);
  if (!in_frame_ && frames_ == 0) {
    if (hold) released_s_ = now_s;
    const bool is_overdue = now_s > released_s_ + pace_.startup_limit_s;
    const bool was_written =
        std::exchange(writes_seen_, source_.register_writes()) != source_.register_writes();
    if (hold || (was_written && !is_overdue)) judges_from_s_ = unlimited;
    if (!hold && judges_from_s_ == unlimited && (is_overdue || source_.is_settled())) {
      if (!source_.is_settled()) {
        failures_.push_back(
            fmt::format("the chip had not started up within run.startup_limit ({}); raise that, or "
                        "keep `hold` high until it is programmed",
                        quantity_text(pace_.startup_limit_s, "s")));
      }
      judges_from_s_ = before_s + std::min(pace_.settling_s, pace_.startup_limit_s);
      if (const auto first_s = pace_.first_frame_s) {
        judges_from_s_ =
            *first_s + std::ceil((judges_from_s_ - *first_s) / pace_.frame_s) * pace_.frame_s;
      }
      progress_s_ = judges_from_s_;
    }
  }
  if (now_s > closes_at_s_) return close_frame();
  if (now_s > std::max(progress_s_, judges_from_s_) + patience_frames * pace_.frame_s) give_up();
}

unsigned picture_checker::field_at(double time_s) const {
  if (!pace_.interlaced) return 0;
  return static_cast<unsigned>((time_s - pace_.first_frame_s.value_or(0)) / pace_.frame_s * 2) % 2;
}

void picture_checker::take_pixel(ticks time, unsigned controls, std::uint32_t data, unsigned line,
                                 unsigned pixel) {
  const std::optional<pixel_stream::place> place = stream_.take(controls, line, pixel);
  const double now_s = time_.seconds(time);
  if (now_s < judges_from_s_) return;
  ++clocks_;
  if ((controls & AFESIM_CONTROL_UNKNOWN) != 0 && !unknown_control_s_) unknown_control_s_ = now_s;
  if ((controls & (AFESIM_DE | AFESIM_TVALID | AFESIM_VALID)) != 0) ++pixels_;
  if (!place) return;
  if (place->is_first()) {
    field_ = place->is_counted ? 0 : field_at(now_s);
    if (field_ == 0 && in_frame_) close_frame();
    if (field_ == 0 && !has_finished_) open_frame(now_s);
  }
  if (!in_frame_) return;

  const unsigned row =
      pace_.interlaced && !place->is_counted ? 2 * place->line + field_ : place->line;
  if (!frame_.holds(row, place->column)) {
    if (surplus_ || place->is_counted) return;
    surplus_ = fmt::format("the stream has a pixel {} in line {}, but the picture is {}x{}",
                           place->column, row, frame_.codes().width, frame_.codes().height);
  } else if ((controls & AFESIM_DATA_UNKNOWN) != 0) {
    ++unknown_pixels_;
  } else {
    frame_.store(row, place->column, data, time);
    if (!frame_.is_full()) return;
    // A surplus line may follow.
    closes_at_s_ = now_s + 2 * pace_.line_s;
    if (place->is_counted) close_frame();
  }
}

void picture_checker::open_frame(double time_s) {
  frame_.clear();
  in_frame_ = true;
  progress_s_ = time_s;
  if (frames_ == 0) losses_before_ = source_.describe().lock_losses;
  const unsigned telling_line = frame_.codes().height / (pace_.interlaced ? 6 : 3);
  trace_lines_from(time_s + (telling_line - 0.4) * pace_.line_s, pace_.line_s);
}

void picture_checker::close_frame() {
  in_frame_ = false;
  closes_at_s_ = unlimited;
  frame_.score(score_, source_.chroma_step());
  note_frame(score_);
  has_finished_ = ++frames_ == request_.options.frames;
}

void picture_checker::give_up() {
  const char* cause = "no frame began; look at `vsync`, `tuser` and `tready`, or the counters";
  if (pixels_ == 0) cause = "no pixel came; look at `de`, `tvalid` or `valid`";
  if (clocks_ == 0) cause = "`clock` did not rise";
  if (in_frame_) cause = "the frame did not end";
  failures_.push_back(fmt::format("in {} from {}, {}",
                                  quantity_text(patience_frames * pace_.frame_s, "s", 3),
                                  quantity_text(progress_s_, "s", 4), cause));
  if (in_frame_) close_frame();
  has_finished_ = true;
}

outcome picture_checker::finish() {
  outcome result = source_.describe();
  if (result.locked && result.lock_losses > losses_before_.value_or(result.lock_losses))
    result.locked = false;
  if (const auto& unknown = chip_.unknown_inputs()) result.violations.push_back(*unknown);
  result.failures = failures_;
  if (surplus_) result.failures.push_back(*surplus_);
  if (unknown_control_s_) {
    result.failures.push_back("a control input or a counter was X at " +
                              quantity_text(*unknown_control_s_, "s", 9));
  }
  if (unknown_pixels_ != 0) {
    result.failures.push_back(fmt::format("`data` had X or Z bits in {} pixels", unknown_pixels_));
  }
  if (frames_ == 0) return result;
  describe_picture(result, score_, source_.fit_to_look_at(frame_.codes()));
  result.source = source_.fit_to_look_at(source_.expected());
  return result;
}

run_folder::conclusion picture_checker::conclude() {
  std::optional<std::string> cut_short;
  if (in_frame_ && frame_.is_full()) close_frame();
  if (!has_finished_) {
    cut_short =
        fmt::format("the simulation ended at {}, before the picture was judged; wait for `done`",
                    quantity_text(time_.now_s(), "s", 4));
    if (in_frame_) close_frame();
    outcome fatal = source_.describe();
    note_fatal_violations(fatal, request_.options.checks);
    if (!fatal.passed()) cut_short = fatal.failures.front();
  }
  folder_.close_trace();
  return folder_.conclude(finish(), request_.expected, request_.options, cut_short);
}

}  // namespace afesim::hdl
