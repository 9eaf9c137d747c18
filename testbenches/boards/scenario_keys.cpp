#include "testbenches/boards/scenario_keys.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "stimuli/recordings/colour_bars.hpp"
#include "stimuli/util/text.hpp"

namespace afesim {

namespace {

constexpr double latest_time_s = 1e4;

/// Full ids, from ids or their last parts.
std::vector<std::string> full_ids(const key_table& keys, const std::string& key, const part& chosen,
                                  const std::vector<std::string>& names) {
  std::vector<std::string> ids = chosen.chip->violation_ids();
  ids.emplace_back(unknown_input_id);
  std::vector<std::string> short_ids;
  short_ids.reserve(ids.size());
  for (const std::string& id : ids) short_ids.push_back(id.substr(id.rfind('/') + 1));

  std::vector<std::string> found;
  for (const std::string& name : names) {
    const std::vector<std::string>& form = name.find('/') == std::string::npos ? short_ids : ids;
    const auto match = std::find(form.begin(), form.end(), lower_case(name));
    if (match == form.end()) {
      keys.refuse(key, fmt::format("no check is named {}; did you mean {}?", in_quotes(name),
                                   nearest(name, form)));
    }
    found.push_back(ids[static_cast<std::size_t>(match - form.begin())]);
  }
  return found;
}

/// "1", or "1 + corner".
void read_max_error(key_table& keys, expectations& expected) {
  const std::string key = "expect.max_error_lsb";
  const std::vector<std::string> terms = split(keys.text(key).value_or(""), "+");
  expected.adds_corner_error = terms.size() == 2;
  if (!expected.adds_corner_error) {
    expected.max_error_lsb = keys.count(key, 0, 65535);
    return;
  }
  const bool is_count =
      terms[0].size() <= 5 && terms[0].find_first_not_of("0123456789") == std::string::npos;
  if (!is_count || lower_case(terms[1]) != "corner") {
    keys.refuse(key, "takes a whole number, or a sum like '1 + corner'");
  }
  expected.max_error_lsb = static_cast<unsigned>(std::stoul(terms[0]));
}

std::optional<std::vector<std::string>> read_cause_ids(key_table& keys) {
  const std::string key = "expect.causes";
  std::optional<std::vector<std::string>> ids = keys.words(key);
  if (!ids) return {};
  for (std::string& id : *ids) id = lower_case(id);
  if (*ids == std::vector<std::string>{"none"}) ids->clear();
  const std::vector<std::string> known(cause_ids.begin(), cause_ids.end());
  for (const std::string& id : *ids) {
    if (std::count(known.begin(), known.end(), id) != 0) continue;
    keys.refuse(key, fmt::format("no cause is named {}; did you mean {}?", in_quotes(id),
                                 nearest(id, known)));
  }
  return ids;
}

/// Puts each key's value in place of its "{key}", so that each case of a sweep has its own file.
std::filesystem::path with_values(key_table& keys, const std::string& key,
                                  const std::filesystem::path& file) {
  if (std::error_code missing; std::filesystem::exists(file, missing)) return file;
  std::string text = file.string();
  // The scenario's own folder may have braces.
  std::size_t open = text.size() - std::min(text.size(), keys.text(key).value_or("").size());
  while ((open = text.find('{', open)) != std::string::npos) {
    const std::size_t close = text.find('}', open);
    if (close == std::string::npos) break;
    const std::string name = lower_case(text.substr(open + 1, close - open - 1));
    const auto found = keys.settings().find(name);
    if (found == keys.settings().end() || found->second.shape != setting::kind::scalar) {
      // A folder of the scenario's, if a sweep has put that in front.
      if (std::error_code missing;
          std::filesystem::exists(text.substr(0, text.find('/', close)), missing)) {
        open = close;
        continue;
      }
      keys.refuse(key, fmt::format("{{{}}} needs that key to be set or swept, to one value", name));
    }
    const std::string& given = found->second.text;
    const std::string value = replaced(
        names_a_file(name, given) ? std::filesystem::path(given).stem().string() : given, "/", "_");
    text.replace(open, close - open + 1, value);
    open += value.size();
  }
  return text;
}

std::optional<golden_picture> read_golden(key_table& keys) {
  const std::string key = "expect.golden";
  const unsigned tolerance_lsb = keys.count("expect.golden_tolerance_lsb", 0, 65535).value_or(0);
  const bool may_make_it = keys.flag("expect.make_golden").value_or(false);
  const std::optional<std::filesystem::path> given = keys.path(key);
  if (!given || !names_a_file(key, keys.text(key).value_or(""))) return {};
  const std::filesystem::path file = with_values(keys, key, *given);
  if (std::error_code missing; !std::filesystem::exists(file, missing)) {
    if (may_make_it) return golden_picture{file, {}, tolerance_lsb};
    keys.refuse(key, file.string() +
                         " is missing; make it with --set expect.make_golden=true, or do without "
                         "with --set expect.golden=none");
  }
  return golden_picture{file, keys.blame(key, [&] { return read_picture(file); }), tolerance_lsb};
}

}  // namespace

bool names_a_file(const std::string& key, const std::string& value) {
  return !value.empty() && (is_among(key, {"source.image", "rtl.files", "rtl.includes"}) ||
                            (key == "source.recording" && value != builtin_recording) ||
                            (key == "expect.golden" && lower_case(value) != "none"));
}

std::vector<std::filesystem::path> input_files(key_table& keys) {
  std::vector<std::filesystem::path> files;
  for (const char* key : {"source.image", "source.recording", "expect.golden"}) {
    if (names_a_file(key, keys.text(key).value_or("")))
      files.push_back(keys.required(key, keys.path(key)));
  }
  if (!keys.has_section("rtl")) return files;
  for (const std::filesystem::path& file : keys.paths("rtl.files")) files.push_back(file);
  return files;
}

check_policy without_unknown_input(check_policy checks) {
  for (std::vector<std::string>* ids : {&checks.silence, &checks.fatal})
    ids->erase(std::remove(ids->begin(), ids->end(), unknown_input_id), ids->end());
  return checks;
}

const part& part_in(key_table& keys) {
  const std::string name = keys.text("chip.part").value_or("tda8752b");
  return *keys.blame("chip.part", [&] { return &find_part(name); });
}

common_options read_common_options(key_table& keys, const part& chosen) {
  common_options options;
  options.part = chosen.name;
  options.corner = keys.choice<corner_mode>("chip.corner", {{"ideal", corner_mode::ideal},
                                                            {"typical", corner_mode::typical},
                                                            {"worst", corner_mode::worst}})
                       .value_or(options.corner);
  options.timing = keys.choice<timing_mode>("chip.timing", {{"datasheet", timing_mode::datasheet},
                                                            {"cycle", timing_mode::cycle}})
                       .value_or(options.timing);
  options.start = keys.choice<start_mode>("chip.start", {{"cold", start_mode::cold},
                                                         {"settled", start_mode::settled}})
                      .value_or(options.start);
  options.seed = keys.count("chip.seed", 0, ~0U).value_or(1);
  const auto ids_at = [&](const std::string& key) {
    return full_ids(keys, key, chosen, keys.words(key).value_or(std::vector<std::string>{}));
  };
  options.checks = {ids_at("checks.silence"), ids_at("checks.fatal")};
  return options;
}

void read_parameter_keys(key_table& keys, const parameter_table& table) {
  for (const parameter& row : table) {
    const std::string key = "chip." + std::string(row.key);
    const auto [unit, min, max, any_positive] = row.allowed;
    if (const auto* choice = std::get_if<parameter::choice>(&row.value)) {
      const auto index = keys.index_among(key, {choice->names.begin(), choice->names.end()});
      if (index) choice->select(*index);
    } else if (const auto* flag = std::get_if<bool*>(&row.value)) {
      **flag = keys.flag(key).value_or(**flag);
    } else if (const auto* count = std::get_if<unsigned*>(&row.value)) {
      **count =
          keys.count(key, static_cast<unsigned>(min), static_cast<unsigned>(max)).value_or(**count);
    } else if (const std::optional<double> value = keys.quantity(key, unit, min, max)) {
      if (const auto* plain = std::get_if<double*>(&row.value)) **plain = *value;
      if (const auto* optional = std::get_if<std::optional<double>*>(&row.value))
        **optional = value;
    }
  }
}

expectations read_expectations(key_table& keys, const part& chosen, bool with_picture) {
  expectations expected;
  expected.locked = keys.flag("expect.locked");
  if (with_picture) {
    read_max_error(keys, expected);
    expected.min_error_lsb = keys.count("expect.min_error_lsb", 0, 65535);
    expected.max_error_behind_pins_lsb = keys.count("expect.max_error_behind_pins_lsb", 0, 65535);
    expected.golden = read_golden(keys);
  }
  expected.cause_ids = read_cause_ids(keys);
  const std::string key = "expect.violations";
  if (const auto words = keys.words(key)) {
    const bool is_count = words->size() == 1 && !words->front().empty() &&
                          words->front().find_first_not_of("0123456789") == std::string::npos;
    if (is_count) {
      expected.violation_kinds = keys.count(key, 0, 1000);
    } else if (*words == std::vector<std::string>{"none"}) {
      expected.violation_kinds = 0;
    } else {
      expected.violation_ids = full_ids(keys, key, chosen, *words);
    }
  }
  return expected;
}

run_request read_run_request(key_table& keys, const part& chosen) {
  keys.set_subject("the " + chosen.name);
  common_options options = read_common_options(keys, chosen);
  options.level = read_run_level(keys);
  options.frames = keys.count("run.frames", 1, 100'000).value_or(1);
  options.picture_latency_s = keys.quantity("run.picture_latency", "s", 0, 1).value_or(0);
  for (const char* key : {"expect.max_error_lsb", "expect.min_error_lsb"}) {
    if (!keys.has_key("source.recording") || !keys.has_key(key)) continue;
    // A scenario may be given a recording in place of its picture, with --set.
    if (keys.is_overridden(key) || !keys.is_overridden("source.recording"))
      keys.refuse(key, "needs a reference picture, which a recording lacks; use expect.golden");
    keys.keep_one_of("source.recording", key);
  }
  expectations expected = read_expectations(keys, chosen, true);
  expected.locks_by_default = true;
  options.tolerance_lsb = expected.max_error_lsb.value_or(1);
  options.tolerance_adds_corner = expected.adds_corner_error;
  options.tolerance_behind_pins_lsb = expected.max_error_behind_pins_lsb.value_or(0);
  return {options, expected, read_trace_options(keys),
          keys.quantity("run.time_limit", "s", 1e-6, 5000).value_or(3600)};
}

run_level read_run_level(key_table& keys) {
  return keys
      .choice<run_level>("run.level", {{"pin", run_level::pin}, {"stream", run_level::stream}})
      .value_or(run_level::pin);
}

trace_options read_trace_options(key_table& keys) {
  trace_options options;
  options.enabled = keys.flag("trace.enabled").value_or(true);
  options.is_fst =
      keys.choice<bool>("trace.format", {{"vcd", false}, {"fst", true}}).value_or(false);
  options.signals = keys.words("trace.signals").value_or(options.signals);
  options.from_s = keys.quantity("trace.from", "s", 0, latest_time_s);
  options.to_s = keys.quantity("trace.to", "s", 0, latest_time_s);
  if (options.to_s && *options.to_s <= options.from_s.value_or(0)) {
    keys.refuse("trace.to", "leaves an empty window; make it later than trace.from");
  }
  return options;
}

picture_choice::picture_choice(key_table& keys, std::uint64_t seed) : keys_(keys), seed_(seed) {
  keys.keep_one_of("source.image", "source.pattern");
  file_ = keys.path("source.image");
  pattern_ = keys.text("source.pattern").value_or("testcard");
  fit_ =
      keys.choice<fit>("source.fit",
                       {{"auto", fit::automatic}, {"scale", fit::scale}, {"centre", fit::centre}})
          .value_or(fit::automatic);
}

picture_choice::fitted picture_choice::make(unsigned width, unsigned height,
                                            unsigned top_code) const {
  if (!file_) {
    const auto draw = [&] { return make_pattern(pattern_, width, height, seed_, top_code); };
    return {keys_.blame("source.pattern", draw), "pattern " + lower_case(pattern_)};
  }
  picture image = keys_.blame("source.image", [&] { return read_picture(*file_); });
  std::string description = fmt::format("{} ({}x{})", file_->string(), image.width, image.height);
  if (image.width != width || image.height != height) {
    const bool too_large = image.width > width || image.height > height;
    if (fit_ == fit::scale || (fit_ == fit::automatic && too_large)) {
      image = scaled_to_fit(image, width, height);
      description += fmt::format(", scaled to {}x{}", image.width, image.height);
    } else {
      description += too_large ? ", centred and cropped" : ", centred";
    }
  }
  return {with_top_code(centred(image, width, height), top_code), description};
}

}  // namespace afesim
