#include <algorithm>
#include <optional>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "afesim/error.hpp"

#include "models/core/data_sheet.hpp"
#include "models/core/quantity_text.hpp"
#include "stimuli/dumps/dump.hpp"
#include "stimuli/dumps/sample_table.hpp"
#include "stimuli/util/text.hpp"
#include "testbenches/cli/commands.hpp"
#include "testbenches/cli/dump_options.hpp"

namespace afesim::cli {

namespace {

using json = nlohmann::ordered_json;

/// What a reading of the whole file shows of one channel.
struct channel_facts {
  std::uint64_t changes = 0;  ///< its first value counts as one
  double last = 0, low = unlimited, high = -unlimited;
  bool has_text = false, has_real = false;  ///< whatever it was declared as

  /// A table repeats a voltage in each row.
  void take(const dump_change& change, bool is_table) {
    has_text |= change.text.has_value();
    has_real |= !change.text && change.bits.empty();
    if (!is_table || change.text) return void(++changes);
    const std::optional<double> value =
        change.bits.empty() ? std::optional(change.real)
                            : std::optional<double>(number_in<std::uint64_t>(change.bits, 2));
    changes += !change.bits.empty() || changes == 0 || value != last ? 1 : 0;
    if (!value) return;
    last = *value;
    low = std::min(low, last);
    high = std::max(high, last);
  }
};
using counts = std::vector<channel_facts>;

/// "text" or "real", or else `logic`.
std::string type_of(const dump_signal& signal, const channel_facts& facts,
                    const std::string& logic) {
  if (signal.is_text || facts.has_text) return "text";
  return signal.is_real || facts.has_real ? "real" : logic;
}

std::string unit_in(const dump_reader& dump, const dump_signal& signal) {
  const sample_table::column* column = dump.column_of(signal);
  return column != nullptr ? column->unit : "";
}

/// A signal at a time, as there may be millions.
void print_json(const dump_reader& dump, const counts& seen, double resolution_s) {
  const auto text_of = [](const json& value) {
    return value.dump(2, ' ', false, json::error_handler_t::replace);
  };
  const sample_table* table = dump.table();
  json head{{"start_s", dump.seconds(dump.start_time())},
            {"end_s", dump.seconds(dump.end_time())},
            {"timescale_s", dump.unit_s()}};
  if (table != nullptr)
    head.update({{"samples", table->times_s.size()}, {"skipped", json(table->skipped)}});
  if (resolution_s > 0) head["sample_interval_s"] = resolution_s;
  if (table != nullptr && !table->has_times) {
    for (const char* field : {"start_s", "end_s", "timescale_s", "sample_interval_s"})
      head.erase(field);
  }
  if (!dump.gaps().empty()) head["gaps"] = dump.gaps().size();
  const std::string opening = text_of(head);
  fmt::print("{},\n  \"signals\": [", opening.substr(0, opening.rfind('\n')));
  for (const dump_signal& signal : dump.signals()) {
    const channel_facts& facts = seen[signal.channel];
    json entry{{"name", signal.name},
               {"path", signal.path},
               {"type", type_of(signal, facts, "logic")},
               {"width", signal.width},
               {"changes", facts.changes}};
    if (table != nullptr) entry["unit"] = unit_in(dump, signal);
    if (facts.low <= facts.high) entry.update({{"min", facts.low}, {"max", facts.high}});
    fmt::print("{}\n    {}", &signal == &dump.signals().front() ? "" : ",",
               replaced(text_of(entry), "\n", "\n    "));
  }
  fmt::print("{}]\n}}\n", dump.signals().empty() ? "" : "\n  ");
}

std::string signal_count(const dump_reader& dump) {
  return fmt::format("{} signal{}", dump.signals().size(), dump.signals().size() == 1 ? "" : "s");
}

std::string heading(const dump_reader& dump) {
  return fmt::format("{} from {} to {}", signal_count(dump),
                     quantity_text(dump.seconds(dump.start_time()), "s"),
                     quantity_text(dump.seconds(dump.end_time()), "s"));
}

void print_vcd(const dump_reader& dump, const counts& changes) {
  fmt::print("{}, in steps of {}\n\n{:>8} {:>10}  signal\n", heading(dump),
             quantity_text(dump.unit_s(), "s"), "bits", "changes");
  for (const dump_signal& signal : dump.signals()) {
    fmt::print("{:>8} {:>10}  {}\n",
               type_of(signal, changes[signal.channel], std::to_string(signal.width)),
               changes[signal.channel].changes, signal.path);
  }
}

void print_table(const dump_reader& dump, const counts& changes) {
  constexpr const char* row = "{:>8} {:>10} {:>12} {:>12}  {}\n";
  const sample_table& table = *dump.table();
  fmt::print("{}, in {} samples\ntime from {}\n\n",
             table.has_times ? heading(dump) : signal_count(dump), table.times_s.size(),
             table.has_times
                 ? table.time_base
                 : "the analyser's clock, whose rate replay and diagram need as --sample-rate");
  fmt::print(row, "type", "changes", "min", "max", "signal");
  for (const dump_signal& signal : dump.signals()) {
    const channel_facts& facts = changes[signal.channel];
    const auto text_of = [&](double value) {
      if (facts.low > facts.high) return std::string("-");
      return signal.is_real ? quantity_text(value, unit_in(dump, signal), 4)
                            : fmt::format("{:.0f}", value);
    };
    fmt::print(
        row,
        type_of(signal, facts, signal.width == 1 ? "logic" : fmt::format("{} bits", signal.width)),
        facts.changes, text_of(facts.low), text_of(facts.high), signal.path);
  }
  if (!table.skipped.empty()) fmt::print("\nskipped, without numbers: {}\n", joined(table.skipped));
}

}  // namespace

int inspect(const std::vector<std::string>& args) {
  const arguments given(
      {"inspect",
       "FILE [--sample-rate RATE] [--step N] [--json]",
       "Lists the signals of a VCD, an FST, a CSV table or a SPICE raw file, and its span of time.",
       {sample_rate_option, step_option, {"json", nullptr, "print JSON"}},
       1,
       1},
      args);
  dump_hints hints = hints_in(given);
  hints.needs_times = false;
  const std::unique_ptr<dump_reader> dump = open_dump(given.operands().front(), hints);
  counts changes(dump->signals().size());
  std::optional<std::string> parse_error;
  try {
    for (dump_change change; dump->next(change);)
      changes[change.channel].take(change, dump->table() != nullptr);
  } catch (const input_error& error) {
    parse_error = error.what();
  }
  if (given.has("json")) {
    print_json(*dump, changes, dump->resolution_s(hints.sample_rate_hz));
  } else {
    (dump->table() != nullptr ? print_table : print_vcd)(*dump, changes);
  }
  if (parse_error) throw input_error(*parse_error + "; the figures cover the part before it");
  return done;
}

}  // namespace afesim::cli
