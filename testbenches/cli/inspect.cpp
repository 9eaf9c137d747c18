#include <optional>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "afesim/error.hpp"

#include "models/blocks/quantity_text.hpp"
#include "stimuli/src/dump.hpp"
#include "testbenches/cli/arguments.hpp"
#include "testbenches/cli/commands.hpp"

namespace afesim::cli {

namespace {

using json = nlohmann::ordered_json;

void print_json(const dump_reader& dump, const std::vector<std::uint64_t>& changes) {
  json signals = json::array();
  for (const dump_signal& signal : dump.signals()) {
    signals.push_back({{"name", signal.name},
                       {"path", signal.path},
                       {"type", signal.is_real ? "real" : "logic"},
                       {"width", signal.width},
                       {"changes", changes[signal.channel]}});
  }
  const json all{{"start_s", dump.seconds(dump.start_time())},
                 {"end_s", dump.seconds(dump.end_time())},
                 {"timescale_s", dump.seconds(1)},
                 {"signals", signals}};
  fmt::print("{}\n", all.dump(2, ' ', false, json::error_handler_t::replace));
}

void print_text(const dump_reader& dump, const std::vector<std::uint64_t>& changes) {
  fmt::print("{} signals from {} to {}, in steps of {}\n\n{:>8} {:>10}  signal\n",
             dump.signals().size(), quantity_text(dump.seconds(dump.start_time()), "s"),
             quantity_text(dump.seconds(dump.end_time()), "s"), quantity_text(dump.seconds(1), "s"),
             "bits", "changes");
  for (const dump_signal& signal : dump.signals()) {
    fmt::print("{:>8} {:>10}  {}\n", signal.is_real ? "real" : std::to_string(signal.width),
               changes[signal.channel], signal.path);
  }
}

}  // namespace

int inspect(const std::vector<std::string>& words) {
  const arguments given(
      {"inspect",
       "FILE [--json]",
       "Lists the signals of a VCD, plain or gzipped, and the time that it spans.",
       {{"json", nullptr, "print JSON"}},
       1,
       1},
      words);
  const std::unique_ptr<dump_reader> dump = open_dump(given.operands().front());
  std::vector<std::uint64_t> changes(dump->signals().size());
  std::optional<std::string> damage;
  try {
    for (dump_change change; dump->next(change);) ++changes[change.channel];
  } catch (const input_error& fault) {
    damage = fault.what();
  }
  (given.has("json") ? print_json : print_text)(*dump, changes);
  if (damage) throw input_error(*damage + "; the figures cover the part before it");
  return done;
}

}  // namespace afesim::cli
