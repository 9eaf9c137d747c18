#include "stimuli/dumps/spice.hpp"

#include <cmath>

#include <fmt/core.h>

#include "stimuli/util/quantity.hpp"

namespace afesim::spice {

namespace {

std::size_t count(const token_stream& text, std::string_view word) {
  const std::optional<std::size_t> found = number_in<std::size_t>(word);
  if (!found) text.refuse(in_quotes(word) + " is not a count");
  return *found;
}

void read_variables(token_stream& text, plot_header& plot) {
  if (plot.variable_count == 0) text.refuse("'No. Variables:' must come first, and not be 0");
  require_table_fits(text, 0, plot.variable_count);
  plot.variables.clear();
  for (std::size_t i = 0; i < plot.variable_count; ++i) {
    const std::optional<std::string_view> line = text.next_line();
    if (!line) text.truncated("among the variables");
    const std::vector<std::string> words = split(*line, " \t");
    if (words.size() < 3 || number_in<std::size_t>(words[0]) != i) {
      text.refuse(fmt::format("expected variable {}, with its name and type", i));
    }
    const std::string type = lower_case(words[2]);
    if (i == 0) plot.is_transient = type == "time";
    sample_table::column& variable = plot.variables.emplace_back();
    variable.name = words[1];
    variable.other_names = {fmt::format("column{}", i + 1)};
    add_node_name(variable);
    variable.unit = type == "voltage" ? "V" : (contains(type, "current") ? "A" : "");
  }
}

}  // namespace

double number(const token_stream& text, std::string_view word) {
  const std::optional<written_number> found = leading_number(word);
  if (!found || !found->rest.empty()) text.refuse(in_quotes(word) + " is not a number");
  return found->value;
}

std::optional<plot_header> next_header(token_stream& text) {
  std::optional<plot_header> plot;
  while (const std::optional<std::string_view> line = text.next_line()) {
    const std::size_t colon = line->find(':');
    if (colon == std::string_view::npos) continue;
    const std::string key = lower_case(trimmed(line->substr(0, colon)));
    const std::string value(trimmed(line->substr(colon + 1)));
    if (!plot) plot.emplace();
    if (key == "plotname") plot->name = value;
    if (key == "flags") plot->flags = lower_case(value);
    if (key == "command") plot->is_ltspice |= contains(lower_case(value), "ltspice");
    if (key == "offset") plot->offset_s = number(text, value);
    if (key == "no. variables") plot->variable_count = count(text, value);
    if (key == "no. points") plot->point_count = count(text, value);
    if (key == "variables") read_variables(text, *plot);
    if (key == "values" || key == "binary") return plot;
  }
  if (plot) text.truncated("before 'Values:'");
  return {};
}

bool run_picker::begin(const plot_header& plot, const token_stream& place) {
  if (!plot.is_transient) {
    other_ = in_quotes(plot.name);
    return false;
  }
  require_table_fits(place, plot.point_count, plot.variables.size());
  if (plot.point_count == 0) place.refuse("the run has no points; did the simulation finish?");
  if (plot.variables.size() == 1) place.refuse("the run has no signal beside the time");
  plot_ = &plot;
  place_ = &place;
  begin_run();
  return true;
}

void run_picker::begin_run() {
  last_time_s_.reset();
  if (++runs_ != step_.value_or(1)) return;
  const auto store = std::make_shared<page_store>();
  table_.times_s = number_column(store);
  table_.time_base = "the variable " + in_quotes(plot_->variables.front().name);
  if (step_) table_.time_base += fmt::format(", in run {}", runs_);
  table_.columns.assign(plot_->variables.begin() + 1, plot_->variables.end());
  for (sample_table::column& each : table_.columns) each.values = number_column(store);
}

bool run_picker::take_time(double written_s) {
  // LTspice writes some times with a minus sign, which is a flag and not part of the value.
  const double time_s = plot_->offset_s + (plot_->is_ltspice ? std::abs(written_s) : written_s);
  require_time_fits(*place_, time_s);
  if (time_s < last_time_s_) {
    if (!plot_->has_flag("stepped")) place_->refuse("time goes back; write one run");
    begin_run();
  }
  last_time_s_ = time_s;
  if (runs_ != step_.value_or(1)) return false;
  table_.times_s.push_back(time_s);
  return true;
}

void run_picker::take_value(std::size_t variable, double value) {
  sample_table::column& column = table_.columns[variable - 1];
  if (!std::isfinite(value))
    place_->refuse(fmt::format("{} is {} in point {}; did the simulation converge?", column.name,
                               value, column.values.size()));
  column.values.push_back(value);
}

sample_table run_picker::finish(const token_stream& place) {
  if (runs_ == 0) place.refuse("the file holds " + other_ + ", but no transient; run .tran");
  if (step_ ? *step_ > runs_ : runs_ > 1)
    place.refuse(fmt::format("the file holds {} transient run{}; choose with --step, from 1 to {}",
                             runs_, runs_ == 1 ? "" : "s", runs_));
  return std::move(table_);
}

}  // namespace afesim::spice
