// An instrument's or a spreadsheet's table: which of its columns is the time, and which are
// signals.

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include <fmt/core.h>

#include "models/core/quantity_text.hpp"
#include "stimuli/dumps/csv_rows.hpp"
#include "stimuli/dumps/dump_formats.hpp"
#include "stimuli/util/limits.hpp"
#include "stimuli/util/text.hpp"

namespace afesim::csv {

namespace {

std::string symbol_of(measure what) {
  if (what == measure::seconds) return "s";
  return what == measure::volts ? "V" : (what == measure::amperes ? "A" : "");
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

/// A time column with one bad row is still that, and must not pass for a signal.
bool mostly_steps_by(const std::vector<double>& values, double step) {
  std::size_t count = 0;
  for (std::size_t i = 1; i < values.size(); ++i) {
    if (std::abs(values[i] - values[i - 1] - step) < step / 10) ++count;
  }
  return 2 * count >= values.size();
}

bool are_whole(const std::vector<double>& values) {
  return std::all_of(values.begin(), values.end(), [](double v) { return v == std::floor(v); });
}

bool is_bits(const std::vector<double>& values) {
  return std::all_of(values.begin(), values.end(), [](double v) { return v == 0 || v == 1; });
}

/// By its heading and unit; 0 if they do not suggest it.
int claim_to_be_time(const series& each) {
  if (each.meaning.names_time) return 5;
  const bool is_t_or_x =
      each.meaning.may_name_time && each.of == measure::unknown && !is_bits(each.values);
  if (is_t_or_x) return each.place == 0 ? 4 : 1;
  return each.of == measure::seconds ? 3 : (each.of == measure::count ? 2 : 0);
}

class table_builder {
 public:
  table_builder(token_stream& file, std::optional<double> sample_rate_hz) : file_(file) {
    const std::vector<line> head = read_head(file);
    plan_ = find_layout(head, file);
    first_line_ = head[plan_.first_sample].number;
    all_ = read_rows(head, file, plan_);
    interval_s_ = plan_.stated.interval_s;
    if (!interval_s_ && sample_rate_hz) interval_s_ = 1 / *sample_rate_hz;
  }

  sample_table build() {
    if (const auto axis = find_axis(); axis != all_.end()) {
      series times = std::move(*axis);
      all_.erase(axis);
      drop_copies_of(times);
      take_times(times);
    } else {
      table_.times_s.resize(all_.front().values.size());
      std::iota(table_.times_s.begin(), table_.times_s.end(), 0.0);
      turn_counts_into_times("no column is the time");
    }
    require_time_fits(file_, table_.times_s.front());
    require_time_fits(file_, table_.times_s.back());
    if (all_.empty()) refuse("the table has times, but no signal");
    for (const std::string& each : plan_.stated.signal_units) {
      if (plan_.stated.signal_units.size() == all_.size() ||
          unit_named(each).value_or(unit{}).power == 0)
        continue;
      refuse("the notes do not say which columns are in " + in_quotes(each) + "; give each a unit");
    }
    for (std::size_t i = 0; i < all_.size(); ++i) add_signal(i);
    for (const column& each : plan_.skipped) table_.skipped.push_back(each.title);
    return std::move(table_);
  }

 private:
  [[noreturn]] void refuse(const std::string& cause) const { file_.refuse_at(first_line_, cause); }

  std::vector<series>::iterator find_axis() {
    const auto found = std::max_element(all_.begin(), all_.end(), [](const auto& a, const auto& b) {
      return claim_to_be_time(a) < claim_to_be_time(b);
    });
    if (claim_to_be_time(*found) > 0) return found;
    for (const column& each : plan_.skipped) {
      if (interval_s_ || !heading(each.title).names_time) continue;
      refuse(fmt::format("column {} has no numbers; give the times as seconds, not as dates",
                         in_quotes(each.title)));
    }
    return all_.size() > 1 && looks_like_time(all_.front()) ? all_.begin() : all_.end();
  }

  bool looks_like_time(const series& first) const {
    if (first.of != measure::unknown || !first.meaning.strange_unit.empty()) return false;
    const bool rises = always_rises(first.values) && first.values.size() > 1;
    const double step = mean_step(first.values);
    if (!interval_s_) {
      // Under a name that we do not know, it could be a ramp. That would be a slow time base.
      constexpr double slowest_step_s = 1e-3;
      return first.title.empty() || (rises && step < slowest_step_s);
    }
    if (is_bits(first.values)) return false;
    if (mostly_steps_by(first.values, *interval_s_)) return true;
    if (first.first_fall_line == 0 && std::abs(step / *interval_s_ - 1) < 0.01) return true;
    if (!rises || !first.title.empty()) return false;
    if (step == 1 && are_whole(first.values)) return true;
    refuse("column 1 rises like a time, but not at the sample rate; add a row of names");
  }

  /// Some tools repeat the time before each signal, or number the rows.
  void drop_copies_of(const series& times) {
    const auto is_copy = [&](const series& each) {
      const bool same = each.values == times.values;
      if (each.meaning.names_time && !same) {
        refuse("the table has two different time columns; save each signal in its own file");
      }
      return (each.of == measure::count && always_rises(each.values)) ||
             (same && (each.meaning.names_time || (each.title.empty() && each.values.size() > 2)));
    };
    all_.erase(std::remove_if(all_.begin(), all_.end(), is_copy), all_.end());
  }

  void take_times(series& times) {
    const bool is_guess = !times.meaning.is_axis() && times.of == measure::unknown;
    const std::string remedy = is_guess ? "; if no column is the time, give --sample-rate" : "";
    if (times.first_fall_line != 0) {
      file_.refuse_at(times.first_fall_line, "time goes back in " + times.label() + remedy);
    }
    if (times.values.size() > 1 && times.values.front() == times.values.back()) {
      refuse("time stands still in " + times.label() + remedy);
    }
    const bool has_no_unit = times.of == measure::unknown;
    const std::optional<unit>& stated = plan_.stated.time_unit;
    if (has_no_unit
            ? !times.meaning.strange_unit.empty() || (stated && stated->of != measure::seconds)
            : times.of != measure::seconds && times.of != measure::count) {
      refuse(fmt::format("{} has a unit that is no time's; give it in s, ms, us, ns or ps",
                         times.label()));
    }
    table_.times_s = std::move(times.values);
    table_.time_base = times.label();
    if (times.of == measure::count) {
      turn_counts_into_times(times.label() + " counts samples");
    } else if (has_no_unit && stated && stated->power != 0) {
      for (double& time : table_.times_s) time = times_ten_to(time, stated->power);
    } else if (has_no_unit && interval_s_ && are_whole(table_.times_s)) {
      take_whole_numbers(times.label());
    } else if (has_no_unit && !stated) {
      table_.time_base += ", taken as seconds";
    }
  }

  /// Beside a sample rate, they count samples, or the interval in some unit that sigrok leaves out.
  void take_whole_numbers(const std::string& label) {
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
    turn_counts_into_times("");
  }

  void turn_counts_into_times(const std::string& why) {
    if (!interval_s_) {
      refuse("the table has no time base, as " + why +
             "; give its sample rate with --sample-rate, or in a first line like 'Sample rate: "
             "100 MHz'");
    }
    for (double& time : table_.times_s)
      time = plan_.stated.start_s.value_or(0) + time * *interval_s_;
    table_.time_base =
        fmt::format("{} sample rate, {}", plan_.stated.interval_s ? "the file's" : "the given",
                    quantity_text(1 / *interval_s_, "Hz"));
  }

  void add_signal(std::size_t index) {
    series& source = all_[index];
    // The notes' lists are of use only if they have one entry for each signal.
    const auto noted = [&](const std::vector<std::string>& list) {
      return list.size() == all_.size() ? list[index] : "";
    };
    sample_table::column& signal = table_.columns.emplace_back();
    const std::string by_place = fmt::format("column{}", source.place + 1);
    signal.name = source.title.empty() ? noted(plan_.stated.signal_names) : source.meaning.name;
    if (signal.name.empty()) signal.name = by_place;
    signal.other_names = {by_place, source.title};
    if (const auto given = unit_named(noted(plan_.stated.signal_units));
        given && source.of == measure::unknown) {
      source.of = given->of;
      for (double& value : source.values) value = times_ten_to(value, given->power);
    }
    signal.unit = symbol_of(source.of);
    signal.is_logic = signal.unit.empty() && is_bits(source.values);
    signal.values = std::move(source.values);
  }

  token_stream& file_;
  layout plan_;
  std::size_t first_line_ = 0;
  std::vector<series> all_;
  std::optional<double> interval_s_;
  sample_table table_;
};

}  // namespace

}  // namespace afesim::csv

namespace afesim {

sample_table read_csv(token_stream& lines, std::optional<double> sample_rate_hz) {
  return csv::table_builder(lines, sample_rate_hz).build();
}

}  // namespace afesim
