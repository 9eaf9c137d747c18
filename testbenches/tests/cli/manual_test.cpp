// The manual's tables against the code.

#include "afesim/pins.hpp"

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

void require_probes_named(const std::string& page, const sc_core::sc_object& parent) {
  for (const sc_core::sc_object* child : parent.get_child_objects()) {
    if (std::string(child->kind()) == "afesim::probe") {
      INFO(child->name());
      CHECK(page.find(std::string(child->basename()) + "`") != std::string::npos);
    }
    require_probes_named(page, *child);
  }
}

void require_complete_page(const std::string& part_name, const std::string& page_name) {
  const part& chosen = find_part(part_name);
  const std::string page = project_file("docs/" + page_name);
  for (const std::string& id : chosen.violation_ids())
    require_named(page, id.substr(id.rfind('/') + 1));

  key_table keys;
  const common_options options = read_common_options(keys, chosen);
  read_expectations(keys, chosen, true);
  read_trace_options(keys);
  const auto device = chosen.make_chip(keys, options);
  const auto bench = chosen.make_testbench(keys, options);
  const std::string both_pages = page + project_file("docs/scenarios.md");
  for (const std::string& key : keys.known_keys()) require_named(both_pages, key);

  for (const sc_core::sc_object* child : device->module().get_child_objects()) {
    if (dynamic_cast<const pin*>(child) != nullptr) require_named(page, child->basename());
  }
  require_probes_named(page, device->module());
}

}  // namespace

TEST_CASE("manual: the TDA8752's page names every pin, probe, check and key") {
  require_complete_page("tda8752b", "tda8752.md");
}

TEST_CASE("manual: the TLC5733A's page names every pin, probe, check and key") {
  require_complete_page("tlc5733a", "tlc5733a.md");
}

TEST_CASE("manual: the TDA8784's page names every pin, probe, check and key") {
  require_complete_page("tda8784", "tda8784.md");
}
