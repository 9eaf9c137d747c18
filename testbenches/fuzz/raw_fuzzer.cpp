#include <algorithm>

#include "stimuli/dumps/dump_formats.hpp"
#include "testbenches/fuzz/harness.hpp"

void afesim::fuzz::read(const std::filesystem::path& file, std::string_view bytes) {
  byte_file stream(file);
  const sample_table table =
      read_binary_raw(file, stream, bytes.size() % 2 == 0 ? std::optional(2U) : std::nullopt);
  require(!table.times_s.empty() && std::is_sorted(table.times_s.begin(), table.times_s.end()),
          "time never goes back");
  for (const sample_table::column& column : table.columns)
    require(column.values.size() == table.times_s.size(), "each time has a value");
}
