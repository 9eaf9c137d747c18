#pragma once

#include <memory>

#include "models/tda8784/description.hpp"
#include "testbenches/boards/examiners.hpp"
#include "testbenches/boards/parts.hpp"

namespace afesim::tda8784 {

board_family family();
std::unique_ptr<testbench> make_testbench(key_table& keys, const common_options& options);
std::unique_ptr<scenario_source> make_source(key_table& keys, const common_options& options);
void equip_lab(lab& bench, key_table& keys, const common_options& options);

/// Adds the chip's registers, violations and measurements.
void describe(const chip& device, outcome& result);

}  // namespace afesim::tda8784
