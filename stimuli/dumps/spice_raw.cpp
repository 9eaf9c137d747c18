// The ASCII form of SPICE 3's raw file, which ngspice and LTspice write.

#include <cmath>

#include <fmt/core.h>

#include "stimuli/dumps/dump_formats.hpp"
#include "stimuli/util/quantity.hpp"
#include "stimuli/util/text.hpp"

namespace afesim {

namespace {

struct plot_header {
  std::string name;
  std::size_t variable_count = 0;
  std::size_t point_count = 0;
  double offset_s = 0;
  bool is_ltspice = false;
  bool is_stepped = false;
  bool is_transient = false;
  std::vector<sample_table::column> variables;
};

class raw_reader {
 public:
  explicit raw_reader(token_stream& text) : text_(text) {}

  /// A file may hold several analyses, one after the other.
  sample_table read() {
    std::optional<sample_table> transient;
    std::string other = "nothing";
    while (std::optional<plot_header> plot = next_header()) {
      if (!plot->is_transient) {
        other = in_quotes(plot->name);
      } else if (transient || plot->is_stepped) {
        text_.refuse("the file holds more than one transient run; write only one");
      } else {
        transient = read_points(*plot);
      }
    }
    if (!transient) text_.refuse("the file holds " + other + ", but no transient; run .tran");
    return std::move(*transient);
  }

 private:
  double number(std::string_view word) const {
    const std::optional<written_number> found = leading_number(word);
    if (!found || !found->rest.empty()) text_.refuse(in_quotes(word) + " is not a number");
    return found->value;
  }

  std::size_t count(std::string_view word) const {
    const std::optional<std::size_t> found = number_in<std::size_t>(word);
    if (!found) text_.refuse(in_quotes(word) + " is not a count");
    return *found;
  }

  /// Also skips the values of a preceding analysis that was not read.
  std::optional<plot_header> next_header() {
    std::optional<plot_header> plot;
    while (const std::optional<std::string_view> line = text_.next_line()) {
      const std::size_t colon = line->find(':');
      if (colon == std::string_view::npos) continue;
      const std::string key = lower_case(trimmed(line->substr(0, colon)));
      const std::string value(trimmed(line->substr(colon + 1)));
      if (!plot) plot.emplace();
      if (key == "plotname") plot->name = value;
      if (key == "flags") plot->is_stepped = contains(lower_case(value), "stepped");
      if (key == "command") plot->is_ltspice |= contains(lower_case(value), "ltspice");
      if (key == "offset") plot->offset_s = number(value);
      if (key == "no. variables") plot->variable_count = count(value);
      if (key == "no. points") plot->point_count = count(value);
      if (key == "variables") read_variables(*plot);
      if (key == "values") return plot;
      if (key == "binary") {
        text_.refuse(
            "a binary raw file; write it as text, with ngspice's 'set filetype=ascii' or "
            "LTspice's -ascii");
      }
    }
    if (plot) text_.truncated("before 'Values:'");
    return {};
  }

  void read_variables(plot_header& plot) {
    if (plot.variable_count == 0) text_.refuse("'No. Variables:' must come first, and not be 0");
    require_table_fits(text_, 0, plot.variable_count);
    plot.variables.clear();
    for (std::size_t i = 0; i < plot.variable_count; ++i) {
      const std::optional<std::string_view> line = text_.next_line();
      if (!line) text_.truncated("among the variables");
      const std::vector<std::string> words = split(*line, " \t");
      if (words.size() < 3 || number_in<std::size_t>(words[0]) != i) {
        text_.refuse(fmt::format("expected variable {}, with its name and type", i));
      }
      const std::string type = lower_case(words[2]);
      if (i == 0) plot.is_transient = type == "time";
      sample_table::column& variable = plot.variables.emplace_back();
      variable.name = words[1];
      variable.other_names = {fmt::format("column{}", i + 1)};
      variable.unit = type == "voltage" ? "V" : (contains(type, "current") ? "A" : "");
    }
  }

  double next_value() {
    const std::string_view word = text_.next_word();
    // SPICE writes every value with the same number of digits, so a shorter last one was cut.
    const std::size_t length = word.size() - (starts_with(word, "-") ? 1 : 0);
    constexpr std::size_t full_length = 12;
    const bool is_cut =
        text_.last_was_unterminated() && last_length_ >= full_length && length < last_length_;
    if (word.empty() || is_cut) text_.truncated("in the middle of a point");
    last_length_ = length;
    return number(word);
  }

  sample_table read_points(plot_header& plot) {
    require_table_fits(text_, plot.point_count, plot.variables.size());
    if (plot.point_count == 0) text_.refuse("the run has no points; did the simulation finish?");
    if (plot.variables.size() == 1) text_.refuse("the run has no signal beside the time");
    sample_table table;
    table.time_base = "the variable " + in_quotes(plot.variables.front().name);
    table.columns.assign(plot.variables.begin() + 1, plot.variables.end());
    for (std::size_t point = 0; point < plot.point_count; ++point) {
      const std::string_view index = text_.next_word();
      if (index.empty())
        text_.truncated(fmt::format("after {} of {} points", point, plot.point_count));
      if (number_in<std::size_t>(index) != point) {
        text_.refuse(fmt::format("{} stands where point {} should start", in_quotes(index), point));
      }
      // LTspice writes some times with a minus sign, which is a flag and not part of the value.
      const double written_s = next_value();
      const double time_s = plot.offset_s + (plot.is_ltspice ? std::abs(written_s) : written_s);
      if (point > 0 && time_s < table.times_s.back()) text_.refuse("time goes back; write one run");
      require_time_fits(text_, time_s);
      table.times_s.push_back(time_s);
      for (sample_table::column& each : table.columns) each.values.push_back(next_value());
    }
    if (const std::string_view word = text_.next_word(); leading_number(word)) {
      text_.refuse(fmt::format("more than the {} points that the header gives", plot.point_count));
    }
    return table;
  }

  token_stream& text_;
  std::size_t last_length_ = 0;
};

}  // namespace

sample_table read_spice_raw(token_stream& text) {
  return raw_reader(text).read();
}

}  // namespace afesim
