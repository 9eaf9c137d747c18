#include <algorithm>
#include <functional>
#include <numeric>
#include <optional>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "afesim/error.hpp"

#include "models/core/quantity_text.hpp"
#include "stimuli/dumps/dump.hpp"
#include "stimuli/dumps/sample_table.hpp"
#include "stimuli/util/text.hpp"
#include "testbenches/cli/commands.hpp"
#include "testbenches/cli/dump_options.hpp"

namespace afesim::cli {

namespace {

using json = nlohmann::ordered_json;
using counts = std::vector<std::uint64_t>;

/// The number of value changes in each column, counting its first value as one.
counts count_changes(const sample_table& table) {
  counts changes;
  for (const sample_table::column& column : table.columns) {
    const std::vector<double>& values = column.values;
    changes.push_back(std::inner_product(values.begin() + 1, values.end(), values.begin(),
                                         std::uint64_t{1}, std::plus<>(), std::not_equal_to<>()));
  }
  return changes;
}

std::pair<double, double> range_of(const sample_table::column& column) {
  const auto [low, high] = std::minmax_element(column.values.begin(), column.values.end());
  return {*low, *high};
}

void print_json(const dump_reader& dump, const counts& changes) {
  const sample_table* table = dump.table();
  json signals = json::array();
  for (const dump_signal& signal : dump.signals()) {
    signals.push_back({{"name", signal.name},
                       {"path", signal.path},
                       {"type", signal.is_real ? "real" : "logic"},
                       {"width", signal.width},
                       {"changes", changes[signal.channel]}});
    if (table == nullptr) continue;
    const sample_table::column& column = table->columns[signal.channel];
    const auto [low, high] = range_of(column);
    signals.back().update({{"unit", column.unit}, {"min", low}, {"max", high}});
  }
  json result{{"start_s", dump.seconds(dump.start_time())},
              {"end_s", dump.seconds(dump.end_time())},
              {"timescale_s", dump.unit_s()}};
  if (table != nullptr)
    result.update({{"samples", table->times_s.size()}, {"skipped", json(table->skipped)}});
  result["signals"] = std::move(signals);
  fmt::print("{}\n", result.dump(2, ' ', false, json::error_handler_t::replace));
}

std::string heading(const dump_reader& dump) {
  return fmt::format("{} signal{} from {} to {}", dump.signals().size(),
                     dump.signals().size() == 1 ? "" : "s",
                     quantity_text(dump.seconds(dump.start_time()), "s"),
                     quantity_text(dump.seconds(dump.end_time()), "s"));
}

void print_vcd(const dump_reader& dump, const counts& changes) {
  fmt::print("{}, in steps of {}\n\n{:>8} {:>10}  signal\n", heading(dump),
             quantity_text(dump.unit_s(), "s"), "bits", "changes");
  for (const dump_signal& signal : dump.signals()) {
    fmt::print("{:>8} {:>10}  {}\n", signal.is_real ? "real" : std::to_string(signal.width),
               changes[signal.channel], signal.path);
  }
}

void print_table(const dump_reader& dump, const counts& changes) {
  constexpr const char* row = "{:>8} {:>10} {:>12} {:>12}  {}\n";
  const sample_table& table = *dump.table();
  fmt::print("{}, in {} samples\ntime from {}\n\n", heading(dump), table.times_s.size(),
             table.time_base);
  fmt::print(row, "type", "changes", "min", "max", "signal");
  for (std::size_t i = 0; i < table.columns.size(); ++i) {
    const sample_table::column& column = table.columns[i];
    const auto [low, high] = range_of(column);
    fmt::print(row, column.is_logic ? "logic" : "real", changes[i],
               quantity_text(low, column.unit, 4), quantity_text(high, column.unit, 4),
               column.name);
  }
  if (!table.skipped.empty()) fmt::print("\nskipped, without numbers: {}\n", joined(table.skipped));
}

}  // namespace

int inspect(const std::vector<std::string>& args) {
  const arguments given(
      {"inspect",
       "FILE [--sample-rate RATE] [--json]",
       "Lists the signals of a VCD, a CSV table or a SPICE raw file, and the time that it spans.",
       {sample_rate_option, {"json", nullptr, "print JSON"}},
       1,
       1},
      args);
  const std::unique_ptr<dump_reader> dump =
      open_dump(given.operands().front(), sample_rate_in(given));
  if (const sample_table* table = dump->table()) {
    (given.has("json") ? print_json : print_table)(*dump, count_changes(*table));
    return done;
  }
  counts changes(dump->signals().size());
  std::optional<std::string> parse_error;
  try {
    for (dump_change change; dump->next(change);) ++changes[change.channel];
  } catch (const input_error& error) {
    parse_error = error.what();
  }
  (given.has("json") ? print_json : print_vcd)(*dump, changes);
  if (parse_error) throw input_error(*parse_error + "; the figures cover the part before it");
  return done;
}

}  // namespace afesim::cli
