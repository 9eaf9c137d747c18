#include <algorithm>
#include <array>
#include <optional>

#include <fmt/core.h>

#include "models/core/quantity_text.hpp"
#include "models/tda8752/evidence.hpp"
#include "testbenches/boards/picture_bench.hpp"
#include "testbenches/boards/tda8752/circuit.hpp"
#include "testbenches/boards/tda8752/part.hpp"

namespace afesim::tda8752 {

namespace {

picture checkerboard_for(const stage& mode) {
  return make_pattern("checkerboard", mode.timing.h.active, mode.timing.v.active);
}

/// The middle of the longest run of phases, around the circle, that come within an LSB of the best.
unsigned sharpest_phase(const std::vector<double>& contrast_lsb) {
  const double good_lsb = *std::max_element(contrast_lsb.begin(), contrast_lsb.end()) - 1;
  unsigned best = 0;
  unsigned longest = 0;
  for (unsigned first = 0; first < phase_steps; ++first) {
    unsigned length = 0;
    while (length < phase_steps && contrast_lsb[(first + length) % phase_steps] >= good_lsb)
      ++length;
    if (length <= longest) continue;
    longest = length;
    best = (first + length / 2) % phase_steps;
  }
  return best;
}

/// The board's firmware: programs the chips, waits for their loops, and captures frames.
class bench : public picture_bench {
 public:
  bench(const sc_core::sc_module_name& name, plan wanted)
      : picture_bench(name, pixel_rate_signals()),
        plan_(std::move(wanted)),
        board_("board", plan_,
               plan_.sweeps_phase ? checkerboard_for(plan_.stages.front())
                                  : plan_.stages.front().codes),
        raw_groups_left_(plan_.raw_writes.size()) {
    bound_errors(plan_.run);
    thread("firmware", [this] { run(); });
    if (plan_.recorded.tape) thread("watch", [this] { watch_recording(); });
    thread("raw_writes", [this] { send_raw_writes(); });
    if (board_.is_programmed_by_guest()) plan_.derives_settings = false;
    if (plan_.run.guest != nullptr && plan_.passes() > 1)
      thread("toggle_inv", [this] { toggle_inv(); });
  }

  bool loses_a_setting() const { return plan_.overrides_a_setting && !plan_.derives_settings; }

  void add_signals(tracer& trace) override {
    trace.add_chip(master(), "chip");
    if (board_.lanes.size() > 1) trace.add_chip(board_.lanes[1]->device, "slave");
    trace.add(board_.source.vsync(), "source.VSYNC");
    if (plan_.run.level == run_level::stream) drop_pixel_rate_signals(trace);
  }

  double expected_end_s() const override {
    if (judge_.has_begun()) return judge_.expected_end_s();
    if (plan_.recorded.tape) return recording_end_s(plan_.recorded);
    double end_s = stage_start_s_;
    for (std::size_t i = stages_done_; i < plan_.stages.size(); ++i) {
      end_s += (1 + plan_.run.frames * plan_.passes()) / plan_.stages[i].timing.frame_hz();
    }
    return std::max(end_s, plan_.raw_writes.empty() ? 0 : plan_.raw_writes.back().time_s);
  }

  outcome finish() override {
    outcome result;
    const stage& last = plan_.stages.back();
    describe_source(plan_, result);
    describe(master(), result);
    result.locked = *result.locked && held_lock_;
    result.failures.insert(result.failures.end(), failures_.begin(), failures_.end());
    note_unplayed_faults(result, plan_.source.sync_faults, time_.now_s() * last.timing.frame_hz());
    if (!plan_.derives_settings && !board_.is_programmed_by_guest())
      result.summary.emplace_back("program", "raw writes alone, as program.derive is false");
    if (const auto [before, after] = last.coast_margins;
        plan_.coast && before + after != 0 &&
        (plan_.run.guest == nullptr || !plan_.run.guest->drives("COAST")))
      result.summary.emplace_back(
          "COAST",
          fmt::format("from {} lines before the vertical sync to {} after it", before, after));
    if (board_.lanes.size() > 1) describe_slave(board_.lanes[1]->device, result);
    if (!contrast_lsb_.empty()) {
      const unsigned best = sharpest_phase(contrast_lsb_);
      result.facts.emplace_back("phase_contrast_lsb", contrast_lsb_);
      result.facts.emplace_back("best_phase", std::uint64_t{best});
      result.summary.emplace_back("sweep", fmt::format("phase {} is the sharpest", best));
    }
    if (plan_.recorded.tape)
      describe_clamp_pulses(result, *plan_.recorded.tape, child_of<evidence>(master()).clp);
    if (frame_) {
      const monitor_setup shown = plan_.monitoring(last, 0);
      describe_picture(result, *frame_, shown.fit_to_look_at(frame_->captured()));
      if (shown.is_ypbpr) result.source = shown.fit_to_look_at(frame_->expected());
    }
    describe_judged(result);
    return result;
  }

 private:
  chip& master() { return board_.lanes.front()->device; }

  static void describe_slave(const chip& slave, outcome& result) {
    result.clocks += slave.measure().clocks;
    result.facts.emplace_back("slave_registers", register_list_of(slave));
    result.violations.insert(result.violations.end(), slave.violations().begin(),
                             slave.violations().end());
  }

  void run() {
    for (const stage& mode : plan_.stages) {
      if (&mode != &plan_.stages.front()) {
        picture_start_s_ = board_.source.card().play(
            mode.played, plan_.sweeps_phase ? checkerboard_for(mode) : mode.codes);
        time_.wait_until(picture_start_s_);
        wait_lines(mode, 16);  // to notice the new mode
      }
      board_.set_up_for(mode, mode.fields);
      if (plan_.derives_settings) program(mode.fields);
      if (plan_.recorded.tape) return;
      wait_until_ready(mode);
      if (plan_.derives_settings && mode.fields.cka) switch_to_external_clock(mode.fields);
      if (plan_.sweeps_phase) sweep_phases(mode);
      plan_.run.guest != nullptr ? judge_guest(*plan_.run.guest, monitor_for(mode), rules_for(mode))
                                 : capture_frames(mode);
      if (judge_.surrender()) break;
      ++stages_done_;
    }
    sc_core::sc_stop();
  }

  // The recording does not wait for the firmware.
  void watch_recording() {
    play_recording(plan_.recorded, plan_.run, monitor_for(plan_.stages.front()),
                   rules_for(plan_.stages.front()));
    sc_core::sc_stop();
  }

  void wait_lines(const stage& mode, double lines) {
    wait(lines / mode.timing.line_hz(), sc_core::SC_SEC);
  }

  void note_refusal(bool accepted) {
    if (accepted || refused_) return;
    refused_ = true;
    failures_.emplace_back("a register write was refused or got no ACK");
  }

  /// A capturing PLL overshoots, so no chip runs on the master's CKBO until that has locked.
  static settings settings_for(std::size_t chip_index, settings fields) {
    fields.cka = false;
    if (chip_index > 0) fields.ckb = fields.ckab = false;
    return fields;
  }

  void switch_to_external_clock(const settings& fields) {
    for (std::size_t i = 0; i < board_.lanes.size(); ++i) {
      note_refusal(board_.write(i, {{reg::phasea, encode(fields)[reg::phasea]}}));
    }
  }

  void program(const settings& wanted) {
    is_programming_ = true;
    for (std::size_t i = board_.lanes.size(); i-- > 0;) {
      const settings fields = settings_for(i, wanted);
      if (plan_.via == bus::i2c && plan_.i2c_mode_1) {
        // Di0 comes after DIVIDER in the sequence, so it takes a second pass to latch it.
        for (int pass = 0; pass < 2; ++pass)
          note_refusal(board_.load_in_sequence(i, encode(fields)));
      } else {
        note_refusal(board_.write(i, all_writes(fields)));
      }
    }
    is_programming_ = false;
    programmed_.notify();
  }

  void send_raw_writes() {
    for (const timed_writes& group : plan_.raw_writes) {
      time_.wait_until(group.time_s);
      // The derived settings go first.
      wait(sc_core::SC_ZERO_TIME);
      while (is_programming_) wait(programmed_);
      for (std::size_t i = 0; i < group.writes.size(); ++i) {
        if (!group.writes[i].empty()) note_refusal(board_.write(i, group.writes[i]));
      }
      --raw_groups_left_;
    }
  }

  /// Raw writes within the first frame count as start-up; later ones land in a captured frame.
  bool startup_writes_pending() const {
    return raw_groups_left_ > 0 &&
           plan_.raw_writes[plan_.raw_writes.size() - raw_groups_left_].time_s *
                   plan_.stages.front().timing.frame_hz() <
               1;
  }

  void wait_until_ready(const stage& mode) {
    const auto gains_settled = [this] {
      return std::all_of(board_.lanes.begin(), board_.lanes.end(),
                         [](const auto& each) { return each->device.measure().gains_settled; });
    };
    do {
      wait_lines(mode, 1);
    } while (startup_writes_pending());
    // The judge of a guest's picture waits by itself.
    const bool has_more_to_do = plan_.derives_settings && (mode.fields.cka || plan_.sweeps_phase);
    if (plan_.run.guest != nullptr && !has_more_to_do) return;
    const double deadline_s = time_.now_s() + plan_.startup_limit_s;
    while (!(master().measure().locked && gains_settled()) && time_.now_s() < deadline_s) {
      wait_lines(mode, 1);
    }
    if (!gains_settled()) {
      failures_.push_back(fmt::format("the gains did not settle within run.startup_limit ({})",
                                      quantity_text(plan_.startup_limit_s, "s")));
    }
    wait_lines(mode, settling_lines);
  }

  /// The checkerboard's white pixels less its black ones, on average over about two lines.
  double measure_contrast_lsb(const stage& mode) {
    std::array<double, 2> sum{};
    std::array<double, 2> count{};
    board_.send_pixels_to(
        [&](unsigned row, unsigned column, unsigned step, const word_run& pixels) {
          for (std::size_t i = 0; i < pixels.count; ++i, column += step) {
            sum.at((row + column) % 2) += pixels.words[i] >> 8 & 0xff;
            ++count.at((row + column) % 2);
          }
        });
    for (unsigned line = 0; line < mode.timing.v.total(); ++line) {
      if (std::min(count[0], count[1]) >= mode.timing.h.active) break;
      wait_lines(mode, 1);
      board_.flush_pixels();
    }
    board_.send_pixels_to({});
    return sum[1] / std::max(count[1], 1.0) - sum[0] / std::max(count[0], 1.0);
  }

  void select_phase(const stage& mode, unsigned phase) {
    settings fields = master().active_settings();
    mode.geometry.set_clocks(fields, phase);
    const register_values values = encode(fields);
    std::vector<register_write> writes{{reg::phasea, values[reg::phasea]}};
    if (fields.ckb) writes.push_back({reg::phaseb, values[reg::phaseb]});
    note_refusal(board_.write(0, writes));
    board_.set_up_for(mode, fields);
    wait_lines(mode, 2);
  }

  void sweep_phases(const stage& mode) {
    time_.wait_until(
        board_.source.card().next_frame_s());  // the capture logic finds its line count
    contrast_lsb_.clear();
    for (unsigned phase = 0; phase < phase_steps; ++phase) {
      select_phase(mode, phase);
      contrast_lsb_.push_back(measure_contrast_lsb(mode));
    }
    select_phase(mode, sharpest_phase(contrast_lsb_));
    picture_start_s_ = board_.source.card().play(mode.played, mode.codes);
  }

  std::unique_ptr<chip_monitor> monitor_for(const stage& mode) {
    return make_monitor(board_.chips<chip>(), mode.timing, mode.image,
                        plan_.monitoring(mode, picture_start_s_));
  }

  picture_judge::rules rules_for(const stage& mode) {
    picture_judge::rules rules = rules_of(plan_.run, plan_.startup_limit_s);
    rules.awaits_write = board_.is_programmed_by_guest();
    rules.wants_more = [&] { return &mode == &plan_.stages.back() && raw_groups_left_ > 0; };
    return rules;
  }

  void toggle_inv() {
    for (bool inverted = true;; inverted = !inverted) {
      const stage& mode = plan_.stages[std::min(stages_done_, plan_.stages.size() - 1)];
      time_.wait_until(board_.source.card().next_frame_s());
      wait_lines(mode, 0.5);
      if (judge_.has_begun()) board_.set_up_for(mode, master().active_settings(), inverted);
    }
  }

  void capture_frames(const stage& mode) {
    const double frame_s = 1 / mode.timing.frame_hz();
    const double line_s = 1 / mode.timing.line_hz();
    const bool is_last_stage = &mode == &plan_.stages.back();
    double start_s = board_.source.card().next_frame_s();
    stage_start_s_ = start_s - frame_s;
    const std::shared_ptr<const line_times> lines = board_.source.lines();
    const unsigned telling_line = mode.timing.v.first_active() + mode.timing.v.active / 3;
    trace_lines_from(start_s + (telling_line - 0.1) * line_s, line_s);

    time_.wait_until(start_s);
    const measurements before = master().measure();
    frame_.emplace(mode.image, plan_.run.tolerance_lsb);
    for (unsigned frame = 0; frame < plan_.run.frames || (is_last_stage && raw_groups_left_ > 0);
         ++frame) {
      frame_->next_frame();
      for (unsigned pass = 0; pass < plan_.passes(); ++pass) {
        // Half a line in, the last frame's pixels have left the pipeline and INV can change.
        time_.wait_until(start_s + line_s / 2);
        board_.set_up_for(mode, master().active_settings(), pass == 1);
        board_.send_pixels_to(
            [this](unsigned row, unsigned column, unsigned step, const word_run& pixels) {
              frame_->record_words(row, column, step, pixels.words, pixels.edges, pixels.count);
            });
        start_s = lines->frame_start_s(lines->frame_at(start_s + line_s) + 1);
        time_.wait_until(start_s + line_s / 4);
      }
      board_.flush_pixels();
      const played_video played = plan_.monitoring(mode, picture_start_s_).played(mode.timing);
      note_frame(*frame_,
                 [&](inquiry& search) { examine(search, board_.chips<const chip>(), &played); });
    }
    board_.send_pixels_to({});
    stage_start_s_ = start_s;
    held_lock_ =
        held_lock_ && before.locked && master().measure().lock_losses == before.lock_losses;
  }

  plan plan_;
  circuit board_;
  std::size_t raw_groups_left_;
  std::size_t stages_done_ = 0;
  double picture_start_s_ = 0;
  double stage_start_s_ = 0;  // a frame before its capture
  std::optional<scoreboard> frame_;
  std::vector<double> contrast_lsb_;
  bool held_lock_ = true;
  bool refused_ = false;
  bool is_programming_ = false;
  sc_core::sc_event programmed_;
};

}  // namespace

std::unique_ptr<testbench> make_testbench(key_table& keys, const common_options& options) {
  auto made = std::make_unique<bench>("bench", make_plan(keys, options));
  if (made->loses_a_setting()) {
    keys.refuse("program",
                "the RTL drives SCL and programs the chip, so the settings here would be "
                "lost; remove them, or give them as program.writes");
  }
  return made;
}

}  // namespace afesim::tda8752
