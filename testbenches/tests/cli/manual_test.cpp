// The manual against the keys that the boards read.

#include "stimuli/util/text.hpp"
#include "testbenches/boards/scenario_keys.hpp"
#include "testbenches/tests/support/program.hpp"

using namespace afesim;
using namespace afesim::test;

namespace {

void require_named(const std::string& page, const std::string& name) {
  INFO("`" << name << "` is not in the manual");
  CHECK(lower_case(page).find("`" + name + "`") != std::string::npos);
}

void require_complete_page(const std::string& part_name, const std::string& page_name) {
  const part& chosen = find_part(part_name);
  const std::string page = project_file("docs/" + page_name);
  key_table keys;
  const common_options options = read_common_options(keys, chosen);
  read_expectations(keys, chosen, true);
  read_trace_options(keys);
  const auto bench = chosen.make_testbench(keys, options);
  const std::string pages =
      page + project_file("docs/scenarios.md") + project_file("docs/sources.md");
  for (const std::string& key : keys.known_keys()) require_named(pages, key);
}

}  // namespace

TEST_CASE("manual: the TDA8752's page names every key of its board") {
  require_complete_page("tda8752b", "tda8752.md");
}

TEST_CASE("manual: the TLC5733A's page names every key of its board") {
  require_complete_page("tlc5733a", "tlc5733a.md");
}

TEST_CASE("manual: the TDA8784's page names every key of its board") {
  require_complete_page("tda8784", "tda8784.md");
}
