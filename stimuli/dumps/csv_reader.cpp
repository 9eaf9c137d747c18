// Reads a CSV table, and decides which column is the time and which are signals.

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include <fmt/core.h>

#include "models/core/quantity_text.hpp"
#include "stimuli/dumps/csv.hpp"
#include "stimuli/dumps/dump_formats.hpp"
#include "stimuli/util/limits.hpp"
#include "stimuli/util/text.hpp"

namespace afesim {
namespace csv {
namespace {

std::string symbol_of(dimension what) {
  if (what == dimension::seconds) return "s";
  return what == dimension::volts ? "V" : (what == dimension::amperes ? "A" : "");
}

/// A spreadsheet's cell may hold a line break.
bool ends_inside_quotes(std::string_view text) {
  const std::size_t last = text.rfind('"');
  return std::count(text.begin(), text.end(), '"') % 2 == 1 &&
         (last == 0 || contains(",;\t", text.substr(last - 1, 1)));
}

std::vector<line> read_head(token_stream& file) {
  std::vector<line> head;
  std::size_t bytes = 0;
  for (std::size_t i = 0; i < limits::table_head_lines && bytes < 2 * limits::token_bytes; ++i) {
    const std::optional<std::string_view> text = file.next_line();
    if (!text) break;
    bytes += text->size();
    if (starts_with(*text, "```")) continue;  // pasted from a web page
    if (!head.empty() && ends_inside_quotes(head.back().text) && contains(*text, "\"")) {
      head.back().text += " " + with_plain_signs(*text);
    } else {
      head.push_back({file.line_number(), with_plain_signs(*text)});
    }
  }
  if (head.empty()) file.refuse("the file is empty; export it again");
  return head;
}

bool always_rises(const std::vector<double>& values) {
  return std::adjacent_find(values.begin(), values.end(), std::greater_equal<>()) == values.end();
}

double mean_step(const std::vector<double>& values) {
  return (values.back() - values.front()) / std::max(static_cast<double>(values.size() - 1), 1.0);
}

/// Only "mostly", so that a time column with a bad row is not mistaken for a signal.
bool mostly_steps_by(const std::vector<double>& values, double step) {
  std::size_t count = 0;
  for (std::size_t i = 1; i < values.size(); ++i) {
    if (std::abs(values[i] - values[i - 1] - step) < step / 10) ++count;
  }
  return 2 * count >= values.size();
}

bool are_integers(const std::vector<double>& values) {
  return std::all_of(values.begin(), values.end(), [](double v) { return v == std::floor(v); });
}

bool is_binary(const std::vector<double>& values) {
  return std::all_of(values.begin(), values.end(), [](double v) { return v == 0 || v == 1; });
}

/// How strongly a column's heading and unit suggest that it is the time; 0 for not at all.
int time_score(const series& each) {
  if (each.parsed_title.names_time) return 5;
  const bool is_t_or_x =
      each.parsed_title.may_name_time && each.kind == dimension::unknown && !is_binary(each.values);
  if (is_t_or_x) return each.index == 0 ? 4 : 1;
  return each.kind == dimension::seconds ? 3 : (each.kind == dimension::count ? 2 : 0);
}

class table_builder {
 public:
  table_builder(token_stream& file, std::optional<double> sample_rate_hz) : file_(file) {
    const std::vector<line> head = read_head(file);
    layout_ = find_layout(head, file);
    first_line_ = head[layout_.first_sample].number;
    columns_ = read_rows(head, file, layout_);
    interval_s_ = layout_.metadata.interval_s;
    if (!interval_s_ && sample_rate_hz) interval_s_ = 1 / *sample_rate_hz;
  }

  sample_table build() {
    if (const auto axis = find_time_column(); axis != columns_.end()) {
      series times = std::move(*axis);
      columns_.erase(axis);
      drop_copies_of(times);
      set_times(times);
    } else {
      table_.times_s.resize(columns_.front().values.size());
      std::iota(table_.times_s.begin(), table_.times_s.end(), 0.0);
      convert_counts_to_times("no column is the time");
    }
    require_time_fits(file_, table_.times_s.front());
    require_time_fits(file_, table_.times_s.back());
    if (columns_.empty()) refuse("the table has times, but no signal");
    const std::vector<std::string>& units = layout_.metadata.signal_units;
    for (const std::string& each : units) {
      if (units.size() == columns_.size() || parse_unit(each).value_or(unit{}).power == 0) continue;
      refuse("the notes do not say which columns are in " + in_quotes(each) + "; give each a unit");
    }
    for (std::size_t i = 0; i < columns_.size(); ++i) add_signal(i);
    for (const column& each : layout_.skipped) table_.skipped.push_back(each.title);
    return std::move(table_);
  }

 private:
  [[noreturn]] void refuse(const std::string& cause) const { file_.refuse_at(first_line_, cause); }

  std::vector<series>::iterator find_time_column() {
    const auto by_score = [](const auto& a, const auto& b) {
      return time_score(a) < time_score(b);
    };
    const auto found = std::max_element(columns_.begin(), columns_.end(), by_score);
    if (time_score(*found) > 0) return found;
    for (const column& each : layout_.skipped) {
      if (interval_s_ || !heading(each.title).names_time) continue;
      refuse(fmt::format("column {} has no numbers; give the times as seconds, not as dates",
                         in_quotes(each.title)));
    }
    return columns_.size() > 1 && looks_like_time(columns_.front()) ? columns_.begin()
                                                                    : columns_.end();
  }

  bool looks_like_time(const series& first) const {
    if (first.kind != dimension::unknown || !first.parsed_title.unknown_unit.empty()) return false;
    const bool rises = always_rises(first.values) && first.values.size() > 1;
    const double step = mean_step(first.values);
    if (!interval_s_) {
      // Under an unknown name it could be a voltage ramp, whose steps are usually larger.
      constexpr double slowest_step_s = 1e-3;
      return first.title.empty() || (rises && step < slowest_step_s);
    }
    if (is_binary(first.values)) return false;
    if (mostly_steps_by(first.values, *interval_s_)) return true;
    if (first.first_decrease_line == 0 && std::abs(step / *interval_s_ - 1) < 0.01) return true;
    if (!rises || !first.title.empty()) return false;
    if (step == 1 && are_integers(first.values)) return true;
    refuse("column 1 rises like a time, but not at the sample rate; add a row of names");
  }

  /// Some tools repeat the time before each signal, or number the rows.
  void drop_copies_of(const series& times) {
    const auto is_copy = [&](const series& each) {
      const bool same = each.values == times.values;
      if (each.parsed_title.names_time && !same) {
        refuse("the table has two different time columns; save each signal in its own file");
      }
      return (each.kind == dimension::count && always_rises(each.values)) ||
             (same &&
              (each.parsed_title.names_time || (each.title.empty() && each.values.size() > 2)));
    };
    columns_.erase(std::remove_if(columns_.begin(), columns_.end(), is_copy), columns_.end());
  }

  void set_times(series& times) {
    const bool is_guess = !times.parsed_title.is_axis() && times.kind == dimension::unknown;
    const std::string remedy = is_guess ? "; if no column is the time, give --sample-rate" : "";
    if (times.first_decrease_line != 0) {
      file_.refuse_at(times.first_decrease_line, "time goes back in " + times.label() + remedy);
    }
    if (times.values.size() > 1 && times.values.front() == times.values.back()) {
      refuse("time stands still in " + times.label() + remedy);
    }
    const bool has_no_unit = times.kind == dimension::unknown;
    const std::optional<unit>& stated = layout_.metadata.time_unit;
    if (has_no_unit ? !times.parsed_title.unknown_unit.empty() ||
                          (stated && stated->kind != dimension::seconds)
                    : times.kind != dimension::seconds && times.kind != dimension::count) {
      refuse(fmt::format("{} has a unit that is no time's; give it in s, ms, us, ns or ps",
                         times.label()));
    }
    table_.times_s = std::move(times.values);
    table_.time_base = times.label();
    if (times.kind == dimension::count) {
      convert_counts_to_times(times.label() + " counts samples");
    } else if (has_no_unit && stated && stated->power != 0) {
      for (double& time : table_.times_s) time = times_ten_to(time, stated->power);
    } else if (has_no_unit && interval_s_ && are_integers(table_.times_s)) {
      set_times_from_integers(times.label());
    } else if (has_no_unit && !stated) {
      table_.time_base += ", taken as seconds";
    }
  }

  /// With a sample rate, whole numbers are sample counts, or sigrok's times in an unstated unit.
  void set_times_from_integers(const std::string& label) {
    std::vector<double>& counts = table_.times_s;
    const double step = counts.size() > 1 ? counts[1] - counts[0] : 1;
    bool fits_rate = step == 1;
    for (int power = 0; power <= 12; power += 3) {
      fits_rate |= step > 0 && std::abs(times_ten_to(*interval_s_, power) - step) < 1;
    }
    const auto is_other_step = [step](double a, double b) { return b - a != step; };
    if (!fits_rate ||
        std::adjacent_find(counts.begin(), counts.end(), is_other_step) != counts.end()) {
      refuse(label +
             " has whole numbers and no unit; head it 'time (us)', or the like, or 'sample'");
    }
    for (double& count : counts) count /= step;
    convert_counts_to_times("");
  }

  void convert_counts_to_times(const std::string& why) {
    if (!interval_s_) {
      refuse("the table has no time base, as " + why +
             "; give its sample rate with --sample-rate, or in a first line like 'Sample rate: "
             "100 MHz'");
    }
    for (double& time : table_.times_s)
      time = layout_.metadata.start_s.value_or(0) + time * *interval_s_;
    table_.time_base =
        fmt::format("{} sample rate, {}", layout_.metadata.interval_s ? "the file's" : "the given",
                    quantity_text(1 / *interval_s_, "Hz"));
  }

  void add_signal(std::size_t index) {
    series& source = columns_[index];
    // A list in the notes applies only if it has one entry for each signal.
    const auto from_notes = [&](const std::vector<std::string>& list) {
      return list.size() == columns_.size() ? list[index] : "";
    };
    sample_table::column& signal = table_.columns.emplace_back();
    const std::string default_name = fmt::format("column{}", source.index + 1);
    signal.name =
        source.title.empty() ? from_notes(layout_.metadata.signal_names) : source.parsed_title.name;
    if (signal.name.empty()) signal.name = default_name;
    signal.other_names = {default_name, source.title};
    if (const auto given = parse_unit(from_notes(layout_.metadata.signal_units));
        given && source.kind == dimension::unknown) {
      source.kind = given->kind;
      for (double& value : source.values) value = times_ten_to(value, given->power);
    }
    signal.unit = symbol_of(source.kind);
    signal.is_logic = signal.unit.empty() && is_binary(source.values);
    signal.values = std::move(source.values);
  }

  token_stream& file_;
  layout layout_;
  std::size_t first_line_ = 0;
  std::vector<series> columns_;
  std::optional<double> interval_s_;
  sample_table table_;
};

}  // namespace
}  // namespace csv

sample_table read_csv(token_stream& lines, std::optional<double> sample_rate_hz) {
  return csv::table_builder(lines, sample_rate_hz).build();
}

}  // namespace afesim
