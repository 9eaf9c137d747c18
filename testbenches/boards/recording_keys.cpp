#include "testbenches/boards/recording_keys.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "models/core/quantity_text.hpp"
#include "stimuli/recordings/colour_bars.hpp"
#include "stimuli/recordings/recognition.hpp"
#include "stimuli/util/quantity.hpp"

namespace afesim {

bool recording_choice::is_brief() const {
  if (!tape) return false;
  // A frame may have begun just before the start-up ends.
  constexpr double start_up_s = 15e-3;
  const double needed_s = start_up_s + 2 / tape->lines()->timing().frame_hz();
  return tape->sync_end_s().value_or(tape->length_s()) < std::min(needed_s, 0.99 * surveyed_s);
}

recording_choice read_recording(key_table& keys, const std::vector<video_timing>& modes,
                                recording::levels wanted) {
  keys.keep_one_of("source.image", "source.recording");
  const std::optional<std::filesystem::path> file = keys.path("source.recording");
  if (!file) {
    for (const char* key : {"source.sample_rate", "source.sample_format", "source.scale",
                            "source.channel", "source.invert"}) {
      if (keys.text(key)) keys.refuse(key, "describes a recording; set source.recording too");
    }
    return {};
  }
  keys.set_subject("a recording on this board");
  recording_file given{keys.text("source.recording") == builtin_recording
                           ? std::filesystem::path(builtin_recording)
                           : *file};
  if (const auto rate = keys.text("source.sample_rate"))
    given.rate_hz = keys.blame("source.sample_rate", [&] { return parse_sample_rate(*rate); });
  if (const auto format =
          keys.index_among("source.sample_format", {sample_formats.begin(), sample_formats.end()}))
    given.format = sample_formats.at(*format);
  given.channel = keys.text("source.channel").value_or("");
  given.is_inverted = keys.flag("source.invert").value_or(false);
  wanted.volts_per_count = keys.quantity("source.scale", "V", 1e-12, 1e3);
  wanted.blanking_v += keys.quantity("source.offset", "V", -10, 10).value_or(0);
  return {keys.blame("source.recording",
                     [&] { return std::make_shared<recording>(given, modes, wanted); }),
          keys.count("run.frames", 1, 100'000)};
}

void describe_recording(outcome& result, const recording& tape) {
  const std::string& mode = tape.lines()->timing().name;
  result.summary.emplace_back(
      "source", fmt::format("{}\n{}, lines of {}, sync scaled from {:.4g} to {}",
                            tape.description(), mode, quantity_text(tape.line_s(), "s", 6),
                            tape.recorded_depth(), quantity_text(tape.sync_depth_v(), "V", 3)));
  result.facts.emplace_back("mode", mode);
  result.facts.emplace_back("line_s", tape.line_s());
  if (tape.leader_s() > 0) {
    result.facts.emplace_back("leader_s", tape.leader_s());
    result.summary.emplace_back(
        "leader", fmt::format("its first {} have no sync, and are skipped; times count from there",
                              seconds_text(tape.leader_s())));
  }
  if (const std::optional<double> end_s = tape.sync_end_s();
      end_s && tape.is_ending(timebase().now_s()))
    result.summary.emplace_back("end",
                                fmt::format("its sync stops at {}, and the rest is not played",
                                            quantity_text(*end_s, "s", 4)));
  if (!tape.damage().empty() && tape.is_ending(timebase().now_s()))
    result.failures.push_back(tape.damage() + "; the results up to there are kept");
}

void describe_clamp_pulses(outcome& result, const recording& tape, const edge_log& pulses) {
  const line_times& lines = *tape.lines();
  double earliest_s = unlimited, latest_s = 0;
  for (const time_span pulse :
       pulse_train(pulses, true, timebase().now_s() - 0.5 / lines.timing().frame_hz()).pulses) {
    const std::int64_t line = lines.line_at(pulse.from_s);
    // The last rows may have an equalising pulse.
    if (lines.timing().row_of_line(lines.place_of(line)).value_or(~0U) >=
        lines.timing().v.active - 2)
      continue;
    earliest_s = std::min(earliest_s, pulse.from_s - lines.time_of(line));
    latest_s = std::max(latest_s, pulse.to_s - lines.time_of(line));
  }
  if (latest_s == 0) return;
  result.facts.emplace_back("clamp_window_s", std::vector{earliest_s, latest_s});
  result.summary.emplace_back(
      "clamping", fmt::format("from {} to {} after the sync starts", seconds_text(earliest_s),
                              seconds_text(latest_s)));
}

}  // namespace afesim
