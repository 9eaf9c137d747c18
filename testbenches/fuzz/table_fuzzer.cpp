// CSV tables and ASCII raw files.

#include <algorithm>
#include <cmath>

#include "stimuli/dumps/dump.hpp"
#include "stimuli/dumps/sample_table.hpp"
#include "testbenches/fuzz/harness.hpp"

void afesim::fuzz::read(const std::filesystem::path& file, std::string_view bytes) {
  const auto dump = open_dump(file, {bytes.size() % 2 == 0 ? std::optional(1e6) : std::nullopt,
                                     bytes.size() % 3 == 0 ? std::optional(2U) : std::nullopt});
  const sample_table* table = dump->table();
  if (table == nullptr) return;
  require(!table->times_s.empty() && !table->columns.empty(), "a table has a sample");
  require(std::is_sorted(table->times_s.begin(), table->times_s.end()), "time never goes back");
  for (const sample_table::column& column : table->columns) {
    require(column.values.size() == table->times_s.size() * column.words, "each time has a value");
    for (const double value : column.values) {
      require(std::isfinite(value), "values are finite");
      require(!column.is_text() || value < static_cast<double>(column.texts.size()),
              "each text is there");
    }
  }
  for (dump_change change; dump->next(change);) {
    require(change.bits.empty() || change.bits.size() == dump->signals().at(change.channel).width,
            "bits come at full width");
    require(dump->start_time() <= change.time && change.time <= dump->end_time(),
            "changes lie between the start and the end");
  }
}
