// Scenario files, and what a user types: overrides, quantities and modelines.

#include <cmath>

#include "afesim/video_timing.hpp"

#include "stimuli/scenario/scenario.hpp"
#include "stimuli/util/quantity.hpp"
#include "testbenches/fuzz/harness.hpp"

void afesim::fuzz::read(const std::filesystem::path& file, std::string_view bytes) {
  attempt([&] { require(std::isfinite(parse_quantity(bytes, "Hz")), "a quantity is finite"); });
  attempt([&] { require(parse_modeline(bytes).frame_hz() > 0, "a mode has a frame rate"); });
  key_table keys;
  attempt([&] { keys = load_scenario(file.string()); });
  attempt([&] { apply_override(keys, bytes); });
  attempt([&] { keys.count("chip.seed", 0, 1000); });
  attempt([&] { keys.flag("trace.enabled"); });
  attempt([&] { keys.quantity("trace.to", "s", 0, 1); });
  attempt([&] { keys.words("trace.signals"); });
  attempt([&] { keys.path("source.image"); });
  attempt([&] { keys.tables("diagram"); });
  keys.reject_unknown();
}
