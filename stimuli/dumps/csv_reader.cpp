// Reads a CSV table, and decides which column is the time and which are signals.

#include <algorithm>
#include <cmath>
#include <functional>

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

bool always_rises(const number_column& values) {
  return std::adjacent_find(values.begin(), values.end(), std::greater_equal<>()) == values.end();
}

double mean_step(const number_column& values) {
  return (values.back() - values.front()) / std::max(static_cast<double>(values.size() - 1), 1.0);
}

/// Only "mostly", so that a time column with a bad row is not mistaken for a signal.
bool mostly_steps_by(const number_column& values, double step) {
  std::size_t count = 0;
  for (std::size_t i = 1; i < values.size(); ++i) {
    if (std::abs(values[i] - values[i - 1] - step) < step / 10) ++count;
  }
  return 2 * count >= values.size();
}

bool are_integers(const number_column& values) {
  return std::all_of(values.begin(), values.end(), [](double v) { return v == std::floor(v); });
}

/// True if each row is one edge of one signal. A clock's edges are evenly spaced without being
/// samples.
bool is_list_of_edges(const sample_table& table) {
  for (const sample_table::column& each : table.columns) {
    if (!each.is_logic()) return false;
  }
  for (std::size_t row = 1; row < table.times_s.size(); ++row) {
    unsigned moved_bits = 0;
    for (const sample_table::column& each : table.columns) {
      const auto words = each.values.begin() + static_cast<std::ptrdiff_t>(row * each.words);
      if (!std::equal(words, words + each.words, words - each.words)) moved_bits += each.width;
    }
    if (moved_bits != 1) return false;
  }
  return true;
}

/// The step between rows if they are samples; otherwise 0.
double interval_shown_by(const sample_table& table) {
  const number_column& times = table.times_s;
  const double step_s = mean_step(times);
  for (std::size_t row = 1; row < times.size(); ++row) {
    if (std::abs(times[row] - times[row - 1] - step_s) > step_s / 10) return 0;
  }
  return times.size() > 4 && !is_list_of_edges(table) ? step_s : 0;
}

/// How strongly a column's heading and unit suggest that it is the time; 0 for not at all.
int time_score(const series& each) {
  if (each.bus || each.is_text) return 0;
  if (each.parsed_title.names_time || each.has_clock_times) return 5;
  const bool is_t_or_x =
      each.parsed_title.may_name_time && each.kind == dimension::unknown && !each.has_only_bits;
  if (is_t_or_x) return each.index == 0 ? 4 : 1;
  return each.kind == dimension::seconds ? 3 : (each.kind == dimension::count ? 2 : 0);
}

class table_builder {
 public:
  table_builder(token_stream& file, const dump_hints& hints)
      : file_(file), needs_times_(hints.needs_times) {
    std::vector<line> head = read_head(file);
    note_numbered_channels(head, file);
    layout_ = find_layout(head, file);
    first_line_ = head[layout_.first_sample].number;
    columns_ = read_rows(head, file, layout_, store_);
    interval_s_ = layout_.metadata.interval_s;
    if (!interval_s_ && hints.sample_rate_hz) interval_s_ = 1 / *hints.sample_rate_hz;
  }

  sample_table build() {
    if (const auto axis = find_time_column(); axis != columns_.end()) {
      series times = std::move(*axis);
      columns_.erase(axis);
      find_restarts();
      drop_copies_of(times);
      set_times(times);
    } else {
      table_.times_s = number_column(store_);
      for (std::size_t row = 0;
           row < columns_.front().values().size() / columns_.front().content.words; ++row)
        table_.times_s.push_back(static_cast<double>(row));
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
    if (table_.interval_s == 0)
      table_.interval_s = layout_.metadata.interval_s.value_or(interval_shown_by(table_));
    if (layout_.metadata.interval_s) table_.interval_source = sample_table::source::notes;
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
      refuse(fmt::format(
          "column {} has no numbers; give the times as seconds, or like 2026-03-04T10:15:00.5Z",
          in_quotes(each.title)));
    }
    return columns_.size() > 1 && looks_like_time(columns_.front()) ? columns_.begin()
                                                                    : columns_.end();
  }

  bool looks_like_time(const series& first) const {
    if (first.bus || first.is_text || first.kind != dimension::unknown ||
        !first.parsed_title.unknown_unit.empty())
      return false;
    const bool rises = always_rises(first.values()) && first.values().size() > 1;
    const double step = mean_step(first.values());
    if (!interval_s_) {
      // Under an unknown name it could be a voltage ramp, whose steps are usually larger.
      constexpr double slowest_step_s = 1e-3;
      return first.title.empty() || (rises && step < slowest_step_s);
    }
    if (first.has_only_bits) return false;
    if (is_from(notes::maker::sigrok) && first.title.empty() &&
        columns_.size() > layout_.metadata.signal_names.size() && rises)
      return true;
    if (mostly_steps_by(first.values(), *interval_s_)) return true;
    if (first.first_decrease_line == 0 && std::abs(step / *interval_s_ - 1) < 0.01) return true;
    if (!rises || !first.title.empty()) return false;
    if (step == 1 && are_integers(first.values())) return true;
    refuse("column 1 rises like a time, but not at the sample rate; add a row of names");
  }

  bool is_from(notes::maker tool) const { return layout_.metadata.tool == tool; }

  /// Each of an ILA's windows waited for its own trigger.
  void find_restarts() {
    if (!is_from(notes::maker::vivado) || columns_.empty() ||
        !matches("sample in window", columns_.front().title))
      return;
    const number_column& counts = columns_.front().values();
    for (std::size_t row = 1; row < counts.size(); ++row) {
      if (counts[row] <= counts[row - 1]) table_.restarts.push_back(row);
    }
    columns_.erase(columns_.begin());
  }

  /// Some tools repeat the time before each signal, or number the rows.
  void drop_copies_of(const series& times) {
    const auto is_copy = [&](const series& each) {
      const bool same = std::equal(each.values().begin(), each.values().end(),
                                   times.values().begin(), times.values().end());
      if (each.parsed_title.names_time && !same) {
        refuse("the table has two different time columns; save each signal in its own file");
      }
      return (each.kind == dimension::count && always_rises(each.values())) ||
             (same &&
              (each.parsed_title.names_time || (each.title.empty() && each.values().size() > 2)));
    };
    columns_.erase(std::remove_if(columns_.begin(), columns_.end(), is_copy), columns_.end());
  }

  void set_times(series& times) {
    const bool is_guess = !times.parsed_title.is_axis() && times.kind == dimension::unknown;
    const std::string remedy = is_guess ? "; if no column is the time, give --sample-rate" : "";
    if (times.first_decrease_line != 0) {
      file_.refuse_at(times.first_decrease_line, "time goes back in " + times.label() + remedy);
    }
    if (times.values().size() > 1 && times.values().front() == times.values().back()) {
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
    table_.times_s = std::move(times.values());
    table_.time_base = times.label();
    if (times.kind == dimension::count) {
      convert_counts_to_times(times.label() + " counts samples");
    } else if (is_from(notes::maker::signaltap) && interval_s_ && table_.times_s.size() > 1) {
      // SignalTap does not know its clock's period unless it is told.
      table_.times_s.transform(
          [step = mean_step(table_.times_s)](double time) { return time / step; });
      convert_counts_to_times("");
    } else if (has_sigrok_times(times)) {
      convert_counts_to_times("");
    } else if (has_no_unit && stated && stated->power != 0) {
      table_.times_s.transform([&](double time) { return times_ten_to(time, stated->power); });
    } else if (has_no_unit && interval_s_ && are_integers(table_.times_s)) {
      set_times_from_integers(times.label());
    } else if (has_no_unit && !stated) {
      if (may_be_bare_sigrok(times)) {
        refuse(times.label() +
               " could be in seconds, or be sigrok's, whose unit depends on its rate; "
               "give --sample-rate, or head it 'Time (s)'");
      }
      table_.time_base += ", taken as seconds";
    }
  }

  /// Without its notes, sigrok's time column has no unit. It starts at one period, a whole number
  /// up to 1000, and holds only multiples of that.
  bool may_be_bare_sigrok(const series& times) const {
    const double period = table_.times_s.front();
    const auto is_multiple = [period](double time) { return std::fmod(time, period) == 0; };
    const auto is_channel = [](const series& each) {
      return (each.has_only_bits && !each.bus && each.kind == dimension::unknown) ||
             each.title == "A0";
    };
    return times.index == 0 && times.kind == dimension::unknown &&
           is_among(times.title, {"Time", ""}) && table_.times_s.size() > 2 && period >= 1 &&
           period <= 1000 && period == std::floor(period) &&
           std::any_of(columns_.begin(), columns_.end(), is_channel) &&
           std::all_of(table_.times_s.begin(), table_.times_s.end(), is_multiple);
  }

  /// sigrok rounds the period down to a whole unit, and adds that up. This turns such times into
  /// counts.
  bool has_sigrok_times(const series& times) {
    if (!interval_s_ || !(is_from(notes::maker::sigrok) || matches("*seconds", times.title) ||
                          may_be_bare_sigrok(times)))
      return false;
    int power = 0;
    while (power < 12 && times_ten_to(*interval_s_, power) < 1 - 1e-9) power += 3;
    const double step = std::floor(times_ten_to(*interval_s_, power) + 1e-9),
                 scale = times.kind == dimension::seconds ? times_ten_to(1, power) : 1;
    const auto is_count = [&](double time) {
      return std::abs(std::remainder(time * scale / step, 1)) < 1e-6;
    };
    if (!std::all_of(table_.times_s.begin(), table_.times_s.end(), is_count)) return false;
    table_.times_s.transform([&](double time) { return std::round(time * scale / step); });
    return true;
  }

  /// With a sample rate, whole numbers are sample counts, or sigrok's times in an unstated unit.
  void set_times_from_integers(const std::string& label) {
    number_column& counts = table_.times_s;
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
    counts.transform([step](double count) { return count / step; });
    convert_counts_to_times("");
  }

  void convert_counts_to_times(const std::string& why) {
    if (!interval_s_ && !needs_times_ && is_from(notes::maker::vivado)) {
      table_.times_s.transform([](double count) { return count * 1e-9; });
      table_.has_times = false;
      return;
    }
    if (!interval_s_) {
      refuse("the table has no time base, as " + why +
             "; give its sample rate with --sample-rate, or in a first line like 'Sample rate: "
             "100 MHz'");
    }
    table_.times_s.transform(
        [&](double count) { return layout_.metadata.start_s.value_or(0) + count * *interval_s_; });
    table_.interval_s = *interval_s_;
    table_.interval_source = sample_table::source::user;
    table_.time_base =
        fmt::format("{} sample rate, {}", layout_.metadata.interval_s ? "the file's" : "the given",
                    quantity_text(1 / *interval_s_, "Hz"));
  }

  void add_signal(std::size_t index) {
    series& source = columns_[index];
    // A list in the notes applies only if it has one entry for each signal.
    const auto from_notes = [&](const std::vector<std::string>& list) {
      if (is_from(notes::maker::sigrok) && list.size() + 1 == columns_.size() && !list.empty())
        return index < list.size() ? list[index] : "Trigger";
      return list.size() == columns_.size() ? list[index] : "";
    };
    sample_table::column& signal = table_.columns.emplace_back(std::move(source.content));
    const std::string default_name = fmt::format("column{}", source.index + 1);
    const std::string noted_name = from_notes(layout_.metadata.signal_names);
    // Siglent heads each channel "Value".
    signal.name = source.title.empty() || (source.title == "Value" && !noted_name.empty())
                      ? noted_name
                      : source.parsed_title.name;
    signal.scope = source.scope;
    if (signal.name.empty()) signal.name = default_name;
    signal.other_names = {default_name, source.title};
    add_node_name(signal);
    if (const auto given = parse_unit(from_notes(layout_.metadata.signal_units));
        given && source.kind == dimension::unknown && !source.bus && !source.is_text &&
        !signal.has_unknowns) {
      source.kind = given->kind;
      signal.values.transform([&](double value) { return times_ten_to(value, given->power); });
    }
    signal.unit = symbol_of(source.kind);
    if (!source.bus && signal.unit.empty() && source.has_only_bits) signal.width = 1;
  }

  token_stream& file_;
  bool needs_times_;
  std::shared_ptr<page_store> store_ = std::make_shared<page_store>();
  layout layout_;
  std::size_t first_line_ = 0;
  std::vector<series> columns_;
  std::optional<double> interval_s_;
  sample_table table_;
};

}  // namespace
}  // namespace csv

sample_table read_csv(token_stream& lines, const dump_hints& hints) {
  return csv::table_builder(lines, hints).build();
}

}  // namespace afesim
